"""Merging points that lie close together, so that a long record of accidents fits a scenario."""

from collections.abc import Sequence

import numpy as np

from geodata.sphere import RADIUS_NM, vectors_of
from memd_core.scenario import Point

_MOST_COUNTED = 5_000


def gathered(points: Sequence[Point], nm: float) -> list[Point]:
    """Centres, in the list's order, each with the weight of the points that are nearest to it.

    Every point is within `nm` of its centre by great circle, and no two centres are that close. A centre keeps its
    own demands, since past accidents did not all happen at once.
    """
    from scipy.spatial import KDTree  # It takes a third of a second to load, so it is loaded only here.

    vectors = vectors_of([(point.lon, point.lat) for point in points])
    chord = 2 * np.sin(min(nm / RADIUS_NM, np.pi) / 2)
    counted = KDTree(vectors[:: len(points) // _MOST_COUNTED + 1])
    neighbours = counted.query_ball_point(vectors, chord, return_length=True)
    tree = KDTree(vectors)
    free = np.ones(len(points), dtype=bool)
    centres = []
    # Crowded points become centres first. Points with no demand come last, as they would hide the demands near them.
    for place in np.lexsort((-neighbours, [not point.units for point in points])).tolist():
        if free[place]:
            centres.append(place)
            free[tree.query_ball_point(vectors[place], chord)] = False
    centres.sort()
    nearest = KDTree(vectors[centres]).query(vectors)[1]
    weights = np.bincount(nearest, [point.weight for point in points], len(centres)).tolist()
    return [points[place].changed(weight=weight) for place, weight in zip(centres, weights, strict=True)]
