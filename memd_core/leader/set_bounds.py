"""What a set of reserves must cost at least, whatever its routes: the grounds for pruning it."""

from collections.abc import Collection, Iterator
from itertools import compress

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.limits import TOLERANCE
from memd_core.model.costs import dissatisfaction, time_penalty, worst_total
from memd_core.model.deliveries import Delivery
from memd_core.model.shortfall import Unmet
from memd_core.search.fleet_size import fewest_ships


class SetBounds:
    """Proved limits on the leader's objective: `upper`, or `total` when the objective is joint.

    They hold for plans that leave no more unmet than their set must, and so make its `required` deliveries.
    """

    def __init__(self, sets: ReserveSets) -> None:
        self._sets = sets
        scenario = sets.instance.scenario
        self._joint = scenario.policy.objective == "joint"
        everyone = np.flatnonzero(sets.usable).tolist()
        deliveries, reached = sets.instance.deliveries, sets.within_reach(everyone)
        rates = [(scenario.policy.satisfaction_weight, delivery) for delivery in compress(deliveries, reached)]
        self._loss_of_all = worst_total(rates, scenario.uncertainty.gamma)
        self._beyond_reach = sum(delivery.units for delivery in compress(deliveries, ~reached))
        self._beyond_construction = self._routing(everyone, 0)

    def greatest_loss(self, unmet: Unmet) -> float:
        """An upper bound on the satisfaction loss of any plan that leaves so much out."""
        weight = self._sets.instance.scenario.policy.satisfaction_weight
        return self._loss_of_all - weight * max(0.0, sum(unmet) - self._beyond_reach)

    def of_dearer_sets(self, construction: float) -> float:
        """For every set that costs at least this much to build."""
        return construction + self._beyond_construction

    def of(self, reserves: Collection[int]) -> float:
        ships = 0 if self._sets.may_idle else len(self._sets.instance.working(reserves))
        return self._sets.construction(reserves) + self._routing(reserves, ships)

    def least_loss(self, reserves: Collection[int]) -> float:
        """A lower bound on the satisfaction loss: some deliveries cannot be on time from any of these reserves."""
        scenario = self._sets.instance.scenario
        policy, delay = scenario.policy, scenario.uncertainty.time_ratio
        rates = []
        for delivery, slowest, sailing in self._quickest(reserves):
            missed = dissatisfaction(slowest, delivery, policy) if slowest > delivery.expected_h else 0.0
            if policy.satisfaction == "step" and sailing * delay > policy.on_time_h + TOLERANCE:
                missed = 1.0  # The fastest and the slowest arrival cannot both be on time.
            rates.append((policy.satisfaction_weight * missed, delivery))
        return worst_total(rates, scenario.uncertainty.gamma)

    def least_lower(self, reserves: Collection[int], ships: int) -> float:
        """A simple lower bound on `lower`: the cheapest goods, the fewest ships, and lateness that none can avoid."""
        scenario, arrays = self._sets.instance.scenario, self._sets.arrays
        if not (quickest := list(self._quickest(reserves))):
            return 0.0
        deliveries = arrays.deliveries[self._sets.required(reserves)]
        ships = max(ships, fewest_ships(deliveries, arrays.classes["capacity"].max(), arrays.gamma))
        cheapest = arrays.unit_costs[sorted(reserves)].min(axis=0)
        goods = worst_total([(cheapest[each.level - 1], each) for each, *_ in quickest], scenario.uncertainty.gamma)
        lateness = sum(time_penalty(max(hour, each.expected_h), each, scenario.penalty) for each, hour, _ in quickest)
        return float(goods + arrays.classes["dispatch"].min() * ships + lateness)

    def _routing(self, reserves: Collection[int], ships: int) -> float:
        return self.least_loss(reserves) + (self.least_lower(reserves, ships) if self._joint else 0.0)

    def _quickest(self, reserves: Collection[int]) -> Iterator[tuple[Delivery, float, float]]:
        """Each required delivery, with lower bounds on its slowest arrival and on the hours sailed to it."""
        sets, rows = self._sets, sorted(reserves)
        slowest = sets.reach.earliest_h[rows].min(axis=0, initial=np.inf)[sets.reach.columns]
        sailing = sets.reach.quickest_sailing_h[:, rows].min(axis=(0, 1), initial=np.inf)[sets.reach.columns]
        quickest = zip(sets.instance.deliveries, slowest.tolist(), sailing.tolist(), strict=True)
        return compress(quickest, sets.required(reserves))
