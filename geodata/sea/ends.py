"""Very many positions that ways lead to, and where each meets the water."""

from typing import NamedTuple

import numpy as np

from geodata.coast.rings import Ints
from geodata.sea.berths import berth_of
from geodata.sea.closed import Polygons, enters
from geodata.sea.legs import NONE, grained
from geodata.sea.locating import world_triangles_holding
from geodata.sea.placement import MAX_INLAND_NM, MAX_LATITUDE, landfall_of
from geodata.sea.waterways import waterways_near
from geodata.sea.ways import ashore_reach
from geodata.sphere import Floats, arc_nm, positions_of, vectors_of
from memd_core.waters import Channel


class Ends(NamedTuple):
    """By position: its vector, its berth, that berth's triangle in the world's mesh, and `Sites.reach_nm`.

    The triangle is NONE where open water is too far off. The reach is negative where channels are, too.
    """

    vectors: Floats
    berths: Floats
    triangles: Ints
    reach_nm: Floats

    @classmethod
    def at(cls, positions: Floats, own: tuple[Channel, ...]) -> "Ends":
        """By the rule for points: a position ashore is joined to any water or channel within 3 nm."""
        vectors = vectors_of(positions)
        berths, triangles = vectors.copy(), np.full(len(vectors), NONE, dtype=np.int32)
        charted = np.abs(positions[:, 1]) <= MAX_LATITUDE
        triangles[charted] = world_triangles_holding(vectors[charted])
        for row in np.flatnonzero(charted & (triangles == NONE)).tolist():
            position = tuple(positions[row].tolist())
            landfall = landfall_of(position)
            if not landfall.inland or landfall.nm <= MAX_INLAND_NM:
                berths[row], triangles[row] = berth_of(position)
        reach_nm = np.where(triangles == NONE, -1.0, ashore_reach(arc_nm(vectors, berths), ()))
        inland = np.flatnonzero(charted & (triangles == NONE))
        for waterway in waterways_near(vectors[inland], MAX_INLAND_NM, own):
            near, _, _ = waterway.line.nearest_to(vectors[inland], MAX_INLAND_NM)
            reach_nm[inland[near]] = MAX_INLAND_NM
        return cls(vectors, berths, triangles, reach_nm)

    @property
    def ashore_nm(self) -> Floats:
        """From each berth to its position."""
        return grained(arc_nm(self.berths, self.vectors))

    def triangles_open(self, closed: Polygons) -> Ints:
        """As `triangles`, but NONE where the line from the berth to the position meets closed waters."""
        triangles, ashore = self.triangles.copy(), np.flatnonzero(self.ashore_nm)
        lines = np.stack([positions_of(self.vectors[ashore]), positions_of(self.berths[ashore])], axis=1)
        triangles[ashore[enters(closed, lines)]] = NONE
        return triangles
