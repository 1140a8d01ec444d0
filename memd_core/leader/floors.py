"""What a set of reserves must cost at least, whatever its routes: the grounds for pruning it."""

from collections.abc import Collection

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.limits import TOLERANCE
from memd_core.model.costs import dissatisfaction, time_penalty, worst_total
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.tables import Tables


class Floors:
    """Proved limits on the leader's objective: `upper`, or `total` when the objective is joint."""

    def __init__(self, sets: ReserveSets, tables: Tables) -> None:
        self._sets, self._tables = sets, tables
        scenario = sets.instance.scenario
        self._joint = scenario.policy.objective == "joint"
        self._column = np.searchsorted(sets.reach.points, [load.point for load in sets.instance.deliveries])
        self._ships = fewest_ships(tables.loads, scenario.fleet.capacity, tables.gamma)
        rates = [(scenario.policy.satisfaction_weight, load) for load in sets.instance.deliveries]
        self.greatest_loss = worst_total(rates, scenario.uncertainty.gamma)
        self._beyond_construction = self._routing(np.flatnonzero(sets.usable).tolist(), self._ships)

    def of_dearer_sets(self, construction: float) -> float:
        """For every set that costs at least this much to build."""
        return construction + self._beyond_construction

    def of(self, reserves: Collection[int]) -> float:
        return self._sets.construction(reserves) + self._routing(reserves, max(self._ships, len(reserves)))

    def least_loss(self, reserves: Collection[int]) -> float:
        """A floor on the satisfaction loss: some deliveries cannot be on time from any of these reserves."""
        scenario = self._sets.instance.scenario
        policy, delay = scenario.policy, scenario.uncertainty.time_ratio
        rates = []
        for load, hours in zip(self._sets.instance.deliveries, self._quickest(reserves), strict=True):
            slowest = hours * (1 + delay)
            unmet = dissatisfaction(slowest, load, policy) if slowest > load.expected_h else 0.0
            if policy.satisfaction == "step" and hours * delay > policy.on_time_h + TOLERANCE:
                unmet = 1.0  # The fastest and the slowest arrival cannot both be on time.
            rates.append((policy.satisfaction_weight * unmet, load))
        return worst_total(rates, scenario.uncertainty.gamma)

    def least_lower(self, reserves: Collection[int], ships: int) -> float:
        """A plain floor on `lower`: the cheapest goods, the fewest ships, and lateness that none can avoid."""
        scenario, deliveries = self._sets.instance.scenario, self._sets.instance.deliveries
        cheapest = self._tables.unit_costs[sorted(reserves)].min(axis=0)
        goods = worst_total([(cheapest[load.level - 1], load) for load in deliveries], scenario.uncertainty.gamma)
        slowdown = 1 + scenario.uncertainty.time_ratio
        lateness = sum(
            time_penalty(max(hours * slowdown, load.expected_h), load, scenario.penalty)
            for load, hours in zip(deliveries, self._quickest(reserves), strict=True)
        )
        return float(goods + scenario.fleet.dispatch_cost * ships + lateness)

    def _routing(self, reserves: Collection[int], ships: int) -> float:
        return self.least_loss(reserves) + (self.least_lower(reserves, ships) if self._joint else 0.0)

    def _quickest(self, reserves: Collection[int]) -> list[float]:
        return self._sets.reach.quickest_h[sorted(reserves)].min(axis=0)[self._column].tolist()
