"""Which reserves can reach which points in time."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import TOLERANCE
from memd_core.model.instance import Instance
from memd_core.travel import Matrix


@dataclass(frozen=True, eq=False)
class Reach:
    """Rows are all the reserves; columns are the points with demand, whose scenario indices are `points`.

    `direct` is enough to serve a point, with one ship a delivery. `possible` is needed to serve it: it also
    counts ways through other points, which are quicker where times break the triangle inequality.
    """

    points: NDArray[np.intp]
    deadline_h: NDArray[np.float64]
    direct_h: Matrix
    quickest_h: Matrix
    direct: NDArray[np.bool_]
    possible: NDArray[np.bool_]

    @classmethod
    def of(cls, instance: Instance) -> Self:
        scenario, hours = instance.scenario, instance.travel.hours
        deadlines = np.full(len(scenario.points), np.inf)
        for delivery in instance.deliveries:
            deadlines[delivery.point] = min(deadlines[delivery.point], delivery.deadline_h)
        points = np.flatnonzero(np.isfinite(deadlines))
        sites = len(scenario.reserves) + points
        direct_h = hours[: len(scenario.reserves), sites]
        quickest_h = shortest_via_points(direct_h, hours[np.ix_(sites, sites)])
        slowdown, due = 1 + scenario.uncertainty.time_ratio, deadlines[points] + TOLERANCE
        return cls(
            points, deadlines[points], direct_h, quickest_h, direct_h * slowdown <= due, quickest_h * slowdown <= due
        )


def shortest_via_points(direct_h: Matrix, between_points: Matrix) -> Matrix:
    """Bellman and Ford's relaxation, of hours or miles. It ends after one pass where direct trips are best."""
    quickest = direct_h.copy()
    for hours in quickest:
        changed = np.flatnonzero(np.isfinite(hours))
        while len(changed):
            by_detour = np.full(len(hours), np.inf)
            for block in np.array_split(changed, 1 + len(changed) // 64):  # Blocks stay in the CPU's cache.
                np.minimum(by_detour, (hours[block, None] + between_points[block]).min(axis=0), out=by_detour)
            changed = np.flatnonzero(by_detour < hours - TOLERANCE**2)
            hours[changed] = by_detour[changed]
    return quickest
