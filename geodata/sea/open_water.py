"""The water that is left to ships when some polygons are closed, and where in it each site lies."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geodata.coast.rings import Ints
from geodata.sea.berths import berth_of
from geodata.sea.closed import Polygons, enters
from geodata.sea.cutting import cut_out
from geodata.sea.legs import NONE
from geodata.sea.locating import triangles_holding
from geodata.sea.mesh import SHORE, Mesh, world_mesh
from geodata.sea.placement import MAX_INLAND_NM, landfall_of
from geodata.sea.shore import world_shore
from geodata.sphere import Floats, positions_of
from memd_core.travel import LonLat


class Berths(NamedTuple):
    """By site. The body of water is NONE where the berth cannot be used: it is closed, or too far from the site."""

    vectors: Floats
    triangles: Ints
    bodies: Ints


class OpenWater:
    def __init__(self, closed: Polygons) -> None:
        self._closed = closed
        self._cut = cut_out(closed) if closed else None
        self.mesh = self._cut.mesh if self._cut else world_mesh()
        self._bodies = _bodies_of(self.mesh) if self._cut else None

    def berths(self, positions: Sequence[LonLat], on_site: Callable[[int], None] = lambda _: None) -> Berths:
        """Closing water moves no berth, so it can never shorten a way."""
        found, too_far = [], []
        for row, position in enumerate(positions):
            on_site(row)
            found.append(berth_of(position))
            too_far.append((landfall := landfall_of(position)).inland and landfall.nm > MAX_INLAND_NM)
        vectors = np.reshape([berth.vector for berth in found], (-1, 3))
        berths = self.afloat_in(vectors, np.array([berth.triangle for berth in found], dtype=np.int32))
        approaches = np.stack([np.reshape(positions, (-1, 2)), positions_of(vectors)], axis=1)
        berths.bodies[np.array(too_far, dtype=bool) | enters(self._closed, approaches)] = NONE
        return berths

    def afloat_in(self, places: Floats, world_triangles: Ints) -> Berths:
        """For places whose triangles in the world's mesh are known, or are NONE."""
        triangles = world_triangles.copy()
        if self._cut is None or self._bodies is None:
            bodies = world_shore().bodies_at(self.mesh.origin[3 * triangles])
        else:
            added = self._cut.added
            moved = np.isin(triangles, self._cut.removed)
            corners = self.mesh.vectors[self.mesh.origin.reshape(-1, 3)[added]]
            triangles[moved] = triangles_holding(places[moved], lambda _: (added, corners))
            bodies = self._bodies[triangles]
        return Berths(places, triangles, np.where(triangles == NONE, NONE, bodies))


@lru_cache(maxsize=2)
def open_water(closed: Polygons) -> OpenWater:
    """Only two are kept, since a mesh with closed waters takes about 80 MB."""
    return OpenWater(closed)


def _bodies_of(mesh: Mesh) -> Ints:
    """By triangle. A closed polygon may part a bay from the sea."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    inner = mesh.across != SHORE
    firsts = np.concatenate([[0], np.cumsum(inner, dtype=np.int32)[2::3]], dtype=np.int32)
    neighbours = csr_array((np.ones(firsts[-1]), mesh.across[inner] // 3, firsts), shape=(len(firsts) - 1,) * 2)
    # Every link runs both ways, and asking for strong components spares transposing them.
    return connected_components(neighbours, connection="strong")[1]
