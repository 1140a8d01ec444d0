"""Closed waters as shapes in degrees, in which their sides are straight."""

from functools import lru_cache

import numpy as np
import shapely
from shapely.affinity import translate

from geodata.polygons import shape_of, valid
from geodata.sphere import Floats
from memd_core.waters import MAX_CLOSED_WATERS, Polygons, Rings

# About 20 m. Routes keep this far off, so that they clear a polygon on any map, and two that touch leave no gap.
_CLEARANCE = 0.0002
# As on the shore: a side this short is the same line on the sphere and on any map.
_LONGEST_SIDE = 0.1
# About a centimetre. The search needs vertices of which no three lie on one great circle.
_NUDGE = 1e-7
# The mesh has no water nearer to a pole.
_CHARTED = shapely.box(-1000, -86, 1000, 86)


@lru_cache(maxsize=2 * MAX_CLOSED_WATERS)
def closed_shape(polygons: Polygons) -> shapely.Geometry:
    """Their union with the clearance, repeated on either side of 180°."""
    shape = shapely.disjoint_subset_union_all([copy for polygon in polygons for copy in _copies_of(polygon)])
    shapely.prepare(shape)
    return shape


def nudged(shape: shapely.Geometry, seed: int) -> shapely.Geometry:
    """With every vertex moved by an amount too small to matter."""

    def moved(positions: Floats) -> Floats:
        # By position, so that a ring's first vertex and its last stay one.
        distinct, index = np.unique(positions, axis=0, return_inverse=True)
        return (distinct + np.random.default_rng(seed).uniform(-_NUDGE, _NUDGE, distinct.shape))[index]

    return valid(shapely.transform(shape, moved))


@lru_cache(maxsize=2 * MAX_CLOSED_WATERS)
def _copies_of(polygon: Rings) -> list[shapely.Geometry]:
    grown = shape_of((polygon,)).buffer(_CLEARANCE, join_style="mitre", mitre_limit=2)
    if (charted := grown & _CHARTED).area == 0:
        return []
    shape = nudged(shapely.segmentize(charted, _LONGEST_SIDE), seed=0)
    return [translate(shape, turn) for turn in (-720, -360, 0, 360, 720)]
