"""Closed waters, and whether a line meets them. Their sides are straight in degrees of longitude and latitude."""

from collections.abc import Sequence

import numpy as np

from geodata.sphere import Floats
from memd_core.travel import LonLat
from memd_core.waters import ClosedWaters, Polygons


def polygons_of(areas: Sequence[ClosedWaters]) -> Polygons:
    """All that routes depend on: not the names, nor the order."""
    return tuple(sorted({rings for area in areas for rings in area.polygons}))


def enters(polygons: Polygons, lines: Sequence[Sequence[LonLat] | Floats] | Floats) -> np.ndarray:
    """For each line of short pieces, whether it meets any of the polygons."""
    if not polygons or not len(lines):
        return np.zeros(len(lines), dtype=bool)
    import shapely  # It is loaded only here, since most cases close nothing.

    from geodata.sea.closed_shapes import closed_shape

    shapes = []
    for line in map(np.array, lines):
        line[:, 0] = np.unwrap(line[:, 0], period=360)
        shapes.append(shapely.LineString(line) if np.ptp(line, axis=0).any() else shapely.Point(line[0]))
    return shapely.intersects(closed_shape(polygons), shapes)
