"""Choosing the next region of a large routing: ships that sail near each other."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from memd_core.search.records import NONE, Indices, Voyage
from memd_core.search.routing import Routing
from memd_core.search.tables import Tables

_FEWEST_SHIPS = 4
_HEAD_START, _HASTE = 3, 4
_PULL_OF_OVERLOAD = 0.3


class Regions:
    """Hands out regions in turn. Those that are out at one time share no point, so their results can be merged."""

    def __init__(self, tables: Tables, wanted: Indices, size: int, rng: np.random.Generator) -> None:
        self._tables, self._size, self._rng = tables, size, rng
        self._wanted = np.isin(np.arange(len(tables.loads)), wanted)
        self._sites = tables.loads["site"]
        self._locked = np.zeros(len(tables.instance.scenario.sites), bool)
        self._waited = np.ones(len(tables.loads))

    def lend(self, routing: Routing, overloaded: list[int], left_out: int = 0) -> tuple[Indices, list[Voyage]] | None:
        """The loads and voyages round the load that has waited longest, or None while too few are free.

        Loads that are overloaded, or unplaced and may not be, wait less. Up to `left_out` of those that may be join in.
        """
        urgency = self._waited + self._rng.random(len(self._waited))
        unplaced = [] if self._tables.serves_most else np.flatnonzero(routing.depot == NONE).tolist()
        troubled = [*overloaded, *unplaced]
        urgency[troubled] = (urgency[troubled] + _HEAD_START) * _HASTE
        free = self._wanted & ~self._locked[self._sites]
        centre = int(np.where(free, urgency, -1).argmax())
        voyages = [*routing.voyages, *(Voyage(NONE, (load,)) for load in unplaced)]
        chosen = self._nearest(voyages, centre, needs_room=centre in overloaded) if voyages else []
        members = _loads_of(chosen)
        if left_out:
            members = np.r_[
                members, self._near_and_urgent(np.flatnonzero(free & (routing.depot == NONE)), centre)[:left_out]
            ]
        members.sort()
        if self._locked.any() and len(members) < self._size // 2:
            return None
        self._waited += 1
        self._waited[members] = self._waited[centre] = 0
        self._locked[self._sites[members]] = True
        return members, [voyage for voyage in chosen if voyage.depot != NONE]

    def give_back(self, members: Indices) -> None:
        self._locked[self._sites[members]] = False

    def _near_and_urgent(self, loads: Indices, centre: int) -> Indices:
        miles = self._tables.instance.travel.nm[self._sites[centre], self._sites[loads]]
        apart = (1 + miles) * self._rng.uniform(1, 3, len(loads)) * 2.0 ** self._tables.loads["level"][loads]
        return loads[np.argsort(apart, kind="stable")]

    def _nearest(self, voyages: list[Voyage], centre: int, needs_room: bool) -> list[Voyage]:
        tables, loads = self._tables, _loads_of(voyages)
        stops = np.array([len(voyage.loads) for voyage in voyages])
        starts = np.cumsum(stops) - stops
        miles = tables.instance.travel.nm[self._sites[centre], self._sites[loads]]
        apart = np.minimum.reduceat(miles, starts) + np.add.reduceat(miles, starts) / stops
        # Ships with room to spare are drawn in from farther away: only together can their slack free a ship.
        units = np.add.reduceat(tables.loads["units"][loads], starts)
        apart *= self._rng.uniform(1, 1.5, len(voyages)) * np.clip(units / np.median(units), 0.01, 1.0) ** 2
        if needs_room:
            apart[units < np.median(units)] *= _PULL_OF_OVERLOAD
        free = np.flatnonzero(~np.logical_or.reduceat(self._locked[self._sites[loads]], starts))
        ranked = free[np.argsort(apart[free], kind="stable")]
        enough = max(int(np.searchsorted(np.cumsum(stops[ranked]), self._size)) + 1, _FEWEST_SHIPS)
        return [voyages[index] for index in ranked[:enough]]


def _loads_of(voyages: list[Voyage]) -> NDArray[np.int64]:
    return np.fromiter(chain.from_iterable(voyage.loads for voyage in voyages), np.int64)
