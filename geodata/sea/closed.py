"""Closed waters, and whether a line meets them. Their sides are straight in degrees of longitude and latitude."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from geodata.sphere import Floats
from memd_core.outlines import unwrapped
from memd_core.travel import LonLat
from memd_core.waters import ClosedWaters, Vertices

Polygons = tuple[Vertices, ...]

_DRAWN_SIDE = 0.25


def polygons_of(areas: Sequence[ClosedWaters]) -> Polygons:
    """All that routes depend on: not the names, nor the order."""
    return tuple(sorted({area.polygon for area in areas}))


def outline_of(area: ClosedWaters) -> list[LonLat]:
    """The ring to draw, closed, in pieces that suit any projection. Its longitudes run on past 180°."""
    corners = unwrapped(area.polygon)
    sides = (
        np.linspace(start, end, math.ceil(math.dist(start, end) / _DRAWN_SIDE), endpoint=False)
        for start, end in pairwise([*corners, corners[0]])
    )
    return [(lon, lat) for lon, lat in np.concatenate([*sides, corners[:1]]).tolist()]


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
