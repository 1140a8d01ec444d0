"""The routes that a follower holds between colonies."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from memd_core.model.deliveries import worst_load
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import NONE, SLACK, Indices, Numbers, SearchRoute


@dataclass(eq=False)
class TimedSolution:
    """Routes over an instance's deliveries, and for each delivery its reserve, planned hour and loss rate."""

    routes: list[SearchRoute]
    reserve: Indices
    hour: Numbers
    loss_rate: Numbers

    @classmethod
    def empty(cls, deliveries: int) -> Self:
        return cls([], np.full(deliveries, NONE, np.int64), np.zeros(deliveries), np.zeros(deliveries))

    def with_routes(
        self, members: Indices, routes: list[SearchRoute], hour: Numbers, loss_rate: Numbers
    ) -> "TimedSolution":
        """A copy in which these routes are all that serve `members`."""
        replaced = set(members.tolist())
        kept = [route for route in self.routes if route.deliveries[0] not in replaced]
        solution = TimedSolution(kept + routes, self.reserve.copy(), self.hour.copy(), self.loss_rate.copy())
        solution.reserve[members], solution.hour[members], solution.loss_rate[members] = NONE, hour, loss_rate
        for reserve, deliveries, _ in routes:
            solution.reserve[list(deliveries)] = reserve
        return solution

    def violation(self, arrays: InstanceArrays, reserves: Sequence[int]) -> tuple[int, float]:
        """Ships over a limit, and any unplaced deliveries and idle reserves that are not allowed; and the overload."""
        ships = Counter(route.reserve for route in self.routes)
        idle = len(arrays.instance.working(reserves)) - len(ships)
        faults = 0 if arrays.serves_most else int(np.count_nonzero(self.reserve == NONE)) + idle
        for reserve, row in enumerate(reserves):
            limit = arrays.instance.scenario.reserves[row].max_ships
            faults += 0 if limit is None else max(0, ships[reserve] - limit)
        sent = count_ships(self.routes, len(reserves), len(arrays.classes)).T
        faults += int(np.maximum(0, sent - arrays.instance.most_craft[:, reserves]).sum())
        faults += int(np.maximum(0, sent.sum(axis=1) - arrays.classes["count"]).sum())
        return faults, sum(units for _, units in self.overloads(arrays, reserves))

    def overloads(self, arrays: InstanceArrays, reserves: Sequence[int]) -> Iterator[tuple[Sequence[int], float]]:
        """The deliveries of each ship or stock that is over its limit, and by how many units."""
        instance = arrays.instance
        holds = [(route.deliveries, instance.classes[route.ship_class].capacity) for route in self.routes]
        for reserve, row in enumerate(reserves):
            for level, stock in instance.limited_stocks(row):
                holds.append((tuple(np.flatnonzero((self.reserve == reserve) & instance.draws_on[level])), stock))
        # A large plan is checked after each colony, and this quick sum clears most of its ships.
        at_most = (arrays.deliveries["units"] + min(arrays.gamma, 1.0) * arrays.deliveries["surge"]).tolist()
        for deliveries, limit in holds:
            if sum(map(at_most.__getitem__, deliveries)) <= limit:
                continue
            units = worst_load((instance.deliveries[delivery] for delivery in deliveries), arrays.gamma) - limit
            if units > SLACK:
                yield deliveries, units


def count_ships(routes: Iterable[SearchRoute], reserves: int, classes: int) -> Indices:
    """By reserve and class."""
    cells = np.array([route.reserve * classes + route.ship_class for route in routes], np.int64)
    return np.bincount(cells, minlength=reserves * classes).reshape(reserves, classes)
