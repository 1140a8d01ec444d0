"""The routes that a follower holds between colonies."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from memd_core.model.deliveries import worst_load
from memd_core.search.records import NONE, SLACK, Indices, Numbers, Voyage
from memd_core.search.tables import Tables


@dataclass(eq=False)
class Routing:
    """Voyages over an instance's deliveries, and for each delivery its depot, planned hour and loss rate."""

    voyages: list[Voyage]
    depot: Indices
    hour: Numbers
    loss_rate: Numbers

    @classmethod
    def empty(cls, deliveries: int) -> Self:
        return cls([], np.full(deliveries, NONE, np.int64), np.zeros(deliveries), np.zeros(deliveries))

    def with_voyages(self, members: Indices, voyages: list[Voyage], hour: Numbers, loss_rate: Numbers) -> "Routing":
        """A copy in which these voyages are all that serve `members`."""
        replaced = set(members.tolist())
        kept = [voyage for voyage in self.voyages if voyage.loads[0] not in replaced]
        routing = Routing(kept + voyages, self.depot.copy(), self.hour.copy(), self.loss_rate.copy())
        routing.depot[members], routing.hour[members], routing.loss_rate[members] = NONE, hour, loss_rate
        for depot, loads in voyages:
            routing.depot[list(loads)] = depot
        return routing

    def trouble(self, tables: Tables, reserves: Sequence[int]) -> tuple[int, float]:
        """Ships over a limit, and any unplaced loads and idle reserves that are not allowed; and the overload."""
        ships = Counter(voyage.depot for voyage in self.voyages)
        faults = 0 if tables.serves_most else int(np.count_nonzero(self.depot == NONE)) + len(reserves) - len(ships)
        for depot, row in enumerate(reserves):
            limit = tables.instance.scenario.reserves[row].max_ships
            faults += 0 if limit is None else max(0, ships[depot] - limit)
        return faults, sum(units for _, units in self.overloads(tables, reserves))

    def overloads(self, tables: Tables, reserves: Sequence[int]) -> Iterator[tuple[Sequence[int], float]]:
        """The loads of each ship or stock that is over its limit, and by how many units."""
        instance = tables.instance
        holds = [(voyage.loads, instance.scenario.fleet.capacity) for voyage in self.voyages]
        for depot, row in enumerate(reserves):
            if (stock := instance.scenario.reserves[row].stock) is not None:
                holds.append((tuple(np.flatnonzero(self.depot == depot)), stock))
        for loads, limit in holds:
            units = worst_load((instance.deliveries[load] for load in loads), tables.gamma) - limit
            if units > SLACK:
                yield loads, units
