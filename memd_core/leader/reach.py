"""Which reserves can reach which points in time."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import Instance
from memd_core.model.timing import direct_sailing_hours, slowest_hours
from memd_core.travel import Matrix, Travel


@dataclass(frozen=True, eq=False)
class Reach:
    """Rows are all the reserves; columns are the points with demand, whose scenario indices are `points`.

    `direct` is the reach of the outage rule: some class gets there in time, going direct. `possible` is needed to
    serve a point. It asks for a class large enough for each delivery, and also counts ways through other points,
    which are quicker where times break the triangle inequality. `reaches` is the same by delivery.
    """

    points: NDArray[np.intp]
    columns: NDArray[np.intp]  # Each delivery's column
    deadline_h: NDArray[np.float64]
    # By class first. Sailing is nominal, and infinite where limits on numbers or range bar the class.
    direct_sailing_h: Matrix
    quickest_sailing_h: Matrix
    class_reaches: NDArray[np.bool_]
    # The slowest arrival of the quickest class: direct, and by any way.
    response_h: Matrix
    earliest_h: Matrix
    direct: NDArray[np.bool_]
    possible: NDArray[np.bool_]
    reaches: NDArray[np.bool_]

    @classmethod
    def of(cls, instance: Instance) -> Self:
        points = np.unique(np.array([delivery.point for delivery in instance.deliveries], np.intp))
        quickest = [_quickest_sailing(instance, index, points) for index in range(len(instance.classes))]
        return cls._timed(instance, points, direct_sailing_hours(instance)[:, :, points], np.array(quickest))

    def under(self, instance: Instance) -> Self:
        """For an instance that differs only in delay, windows, surge or times to get under way."""
        return self._timed(instance, self.points, self.direct_sailing_h, self.quickest_sailing_h)

    @classmethod
    def _timed(cls, instance: Instance, points: NDArray[np.intp], direct: Matrix, quickest: Matrix) -> Self:
        deliveries, gamma = instance.deliveries, instance.scenario.uncertainty.gamma
        columns = np.searchsorted(points, [delivery.point for delivery in deliveries])
        due, deadline_h = np.array([delivery.deadline_h for delivery in deliveries]), np.full(len(points), np.inf)
        np.minimum.at(deadline_h, columns, due)
        response_h, earliest_h = slowest_hours(instance, direct).min(axis=0), slowest_hours(instance, quickest)
        room = np.array([craft.capacity + slack(craft.capacity) for craft in instance.classes])
        fits = np.array([worst_load([delivery], gamma) for delivery in deliveries]) <= room[:, None, None]
        class_reaches = fits & (earliest_h[:, :, columns] <= due + TOLERANCE)
        reaches, possible = class_reaches.any(axis=0), np.ones(response_h.shape, bool)
        np.logical_and.at(possible.T, columns, reaches.T)
        return cls(
            points=points,
            columns=columns,
            deadline_h=deadline_h,
            direct_sailing_h=direct,
            quickest_sailing_h=quickest,
            class_reaches=class_reaches,
            response_h=response_h,
            earliest_h=earliest_h.min(axis=0),
            direct=response_h <= deadline_h + TOLERANCE,
            possible=possible,
            reaches=reaches,
        )


def _quickest_sailing(instance: Instance, ship_class: int, points: NDArray[np.intp]) -> Matrix:
    travel, reserves = instance.travel.of_class(ship_class), len(instance.scenario.reserves)
    sites, range_nm = reserves + points, instance.classes[ship_class].range_nm
    may_go = instance.most_craft[ship_class, :, None] > 0
    if range_nm is not None:
        round_trip = _shortest(travel.nm, reserves, sites) + _shortest(travel.nm.T, reserves, sites)
        may_go = may_go & (round_trip <= range_nm + 2 * TOLERANCE)
    return np.where(may_go, _shortest_hours(travel, reserves, tuple(sites.tolist())), np.inf)


@lru_cache(maxsize=2)
def _shortest_hours(travel: Travel, reserves: int, sites: tuple[int, ...]) -> Matrix:
    """Each study in a report asks again."""
    return _shortest(travel.hours, reserves, np.array(sites, np.intp))


def _shortest(matrix: Matrix, reserves: int, sites: NDArray[np.intp]) -> Matrix:
    return shortest_via_points(matrix[:reserves, sites], matrix[np.ix_(sites, sites)])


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
