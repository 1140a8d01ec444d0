"""The land that maps draw. It lies just inside the shore that routes keep to, so no route appears to cross it."""

import math
from functools import cache, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.coast.rings import LAND_FILE, Rings, starts_of, unpack
from memd_core.language import marked

COASTLINE_CREDIT = marked("Coastline: GSHHG (Wessel and Smith), LGPL")
# Degrees by which each stored copy of the land may stray from the finest.
TOLERANCES = (0.0, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32)


@lru_cache(maxsize=8)
def land_in(west: float, south: float, east: float, north: float, tolerance: float = 0.0) -> shapely.MultiPolygon:
    """The land within a box whose longitudes may run past ±180°, as one valid shape, empty on the open ocean.

    With a `tolerance` in degrees, the coast may stray that far and islands about that small are left out.
    """
    if west >= east or south >= north:
        return shapely.MultiPolygon()
    land = _land(max(level for level, stored in enumerate(TOLERANCES) if stored <= max(tolerance, 0)))
    box = shapely.box(west, south, east, north)
    # Eurasia is stored in one piece, out to 191°E, so the turns on either side are looked at too.
    turns = range(math.floor(west / 360) - 1, math.ceil(east / 360) + 2)
    pieces = np.concatenate([land.within(box, 360.0 * turn) for turn in turns])
    # Antarctica meets itself at 180°.
    bounds = shapely.bounds(pieces)
    at_seam = (bounds[:, 1] < -78) & (bounds[:, [0, 2]] % 360 == 180).any(axis=1)
    return shapely.MultiPolygon([*pieces[~at_seam], *shapely.get_parts(shapely.union_all(pieces[at_seam]))])


class _Land:
    """One copy of the land. Polygons are made only for the boxes that are asked for."""

    def __init__(self, level: int) -> None:
        with np.load(LAND_FILE) as file:
            self._rings = Rings.unpack(file, f"land{level}")
            self._first_rings = starts_of(unpack(file[f"land{level}_rings"]))
        firsts = self._rings.starts[self._first_rings[:-1]]
        self._lows = np.minimum.reduceat(self._rings.positions, firsts)
        self._highs = np.maximum.reduceat(self._rings.positions, firsts)

    def within(self, box: shapely.Polygon, shift: float) -> NDArray[np.object_]:
        """The parts inside the box, of the land moved `shift` degrees east."""
        low, high = np.reshape(box.bounds, (2, 2)) - (shift, 0)
        chosen = np.flatnonzero(((self._lows < high) & (self._highs > low)).all(axis=1))
        if not len(chosen):
            return np.empty(0, dtype=object)
        polygons = self._polygons(chosen, shift)
        cut = ((self._lows[chosen] < low) | (self._highs[chosen] > high)).any(axis=1)
        polygons[cut] = shapely.intersection(polygons[cut], box)
        parts = shapely.get_parts(polygons[cut])
        return np.concatenate([polygons[~cut], parts[shapely.area(parts) > 0]])

    def _polygons(self, chosen: NDArray[np.intp], shift: float) -> NDArray[np.object_]:
        rings, polygon_of_ring = _runs(self._first_rings, chosen)
        vertices, ring_of_vertex = _runs(self._rings.starts, rings)
        outlines = shapely.linearrings(self._rings.positions[vertices] + (shift, 0), indices=ring_of_vertex)
        return shapely.polygons(outlines, indices=polygon_of_ring)


def _runs(starts: NDArray[np.int32], chosen: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every member of the chosen runs, and which of them it belongs to."""
    sizes = starts[chosen + 1] - starts[chosen]
    owners = np.repeat(np.arange(len(chosen)), sizes)
    return np.arange(len(owners)) + (starts[chosen] - starts_of(sizes)[:-1])[owners], owners


@cache
def _land(level: int) -> _Land:
    return _Land(level)
