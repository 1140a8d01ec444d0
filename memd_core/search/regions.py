"""Choosing the next region of a large solution: ships that sail near each other."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import NONE, Indices, SearchRoute
from memd_core.search.timed_solution import TimedSolution

_FEWEST_SHIPS = 4
_HEAD_START, _HASTE = 3, 4
_PULL_OF_OVERLOAD = 0.3


class Regions:
    """Hands out regions in turn. Those that are out at one time share no point, so their results can be merged."""

    def __init__(self, arrays: InstanceArrays, wanted: Indices, size: int, rng: np.random.Generator) -> None:
        self._arrays = arrays
        self._size = size
        self._rng = rng
        self._wanted = np.isin(np.arange(len(arrays.deliveries)), wanted)
        self._sites = arrays.deliveries["site"]
        self._locked = np.zeros(len(arrays.instance.scenario.sites), bool)
        self._waited = np.ones(len(arrays.deliveries))

    def lend(
        self, solution: TimedSolution, overloaded: list[int], left_out: int = 0
    ) -> tuple[Indices, list[SearchRoute]] | None:
        """The deliveries and routes round the delivery that has waited longest, or None while too few are free.

        A delivery is chosen sooner if it is overloaded or must still be placed. Up to `left_out` others are added.
        """
        urgency = self._waited + self._rng.random(len(self._waited))
        unplaced = [] if self._arrays.serves_most else np.flatnonzero(solution.reserve == NONE).tolist()
        violating = [*overloaded, *unplaced]
        urgency[violating] = (urgency[violating] + _HEAD_START) * _HASTE
        free = self._wanted & ~self._locked[self._sites]
        centre = int(np.where(free, urgency, -1).argmax())
        routes = [*solution.routes, *(SearchRoute(NONE, (delivery,)) for delivery in unplaced)]
        chosen = self._nearest(routes, centre, needs_room=centre in overloaded) if routes else []
        members = _deliveries_of(chosen)
        if left_out:
            waiting = np.flatnonzero(free & (solution.reserve == NONE))
            members = np.r_[members, self._near_and_urgent(waiting, centre)[:left_out]]
        members.sort()
        if self._locked.any() and len(members) < self._size // 2:
            return None
        self._waited += 1
        self._waited[members] = self._waited[centre] = 0
        self._locked[self._sites[members]] = True
        return members, [route for route in chosen if route.reserve != NONE]

    def give_back(self, members: Indices) -> None:
        self._locked[self._sites[members]] = False

    def _near_and_urgent(self, deliveries: Indices, centre: int) -> Indices:
        miles = self._arrays.nm[self._sites[centre], self._sites[deliveries]]
        levels = self._arrays.deliveries["level"][deliveries]
        apart = (1 + miles) * self._rng.uniform(1, 3, len(deliveries)) * 2.0**levels
        return deliveries[np.argsort(apart, kind="stable")]

    def _nearest(self, routes: list[SearchRoute], centre: int, needs_room: bool) -> list[SearchRoute]:
        arrays, deliveries = self._arrays, _deliveries_of(routes)
        stops = np.array([len(route.deliveries) for route in routes])
        starts = np.cumsum(stops) - stops
        miles = arrays.nm[self._sites[centre], self._sites[deliveries]]
        apart = np.minimum.reduceat(miles, starts) + np.add.reduceat(miles, starts) / stops
        # Ships with room to spare are drawn in from farther away: only together can their slack free a ship.
        units = np.add.reduceat(arrays.deliveries["units"][deliveries], starts)
        units /= arrays.classes["capacity"][[route.ship_class for route in routes]]
        apart *= self._rng.uniform(1, 1.5, len(routes)) * np.clip(units / np.median(units), 0.01, 1.0) ** 2
        if needs_room:
            apart[units < np.median(units)] *= _PULL_OF_OVERLOAD
        free = np.flatnonzero(~np.logical_or.reduceat(self._locked[self._sites[deliveries]], starts))
        ranked = free[np.argsort(apart[free], kind="stable")]
        enough = max(int(np.searchsorted(np.cumsum(stops[ranked]), self._size)) + 1, _FEWEST_SHIPS)
        return [routes[index] for index in ranked[:enough]]


def _deliveries_of(routes: list[SearchRoute]) -> NDArray[np.int64]:
    return np.fromiter(chain.from_iterable(route.deliveries for route in routes), np.int64)
