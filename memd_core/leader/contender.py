"""A set of reserves in the running, with the best valid routes known for it."""

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.model.costs import costs_of
from memd_core.model.instance import Decision, Trip
from memd_core.model.preference import follower_prefers
from memd_core.model.rules import broken_rules
from memd_core.plan import Costs
from memd_core.search.follower import Follower
from memd_core.search.tables import Tables
from memd_core.search.tuning import Tuning


class Contender:
    """`decision` and `costs` are None until some routes have passed the plain model's rules."""

    def __init__(
        self,
        sets: ReserveSets,
        tables: Tables,
        reserves: frozenset[int],
        start: Decision | None,
        seed: int,
        tuning: Tuning,
    ) -> None:
        self.reserves = reserves
        self.decision: Decision | None = None
        self.costs: Costs | None = None
        self._instance = sets.instance
        self._version_seen = 0
        if start is not None and start.reserves == reserves:
            self._offer(start)
        reserve_of = sets.assignment(reserves).reserve_of
        columns = np.searchsorted(sets.reach.points, [load.point for load in sets.instance.deliveries])
        self._homes = None if reserve_of is None else reserve_of[columns]
        # Under tight limits, only the assignment model is sure to find a way of sharing the points.
        pinned = sets.supply.limited and self.decision is None
        trips = start.trips if start is not None else ()
        self.follower = Follower(tables, reserves, trips, self._homes if pinned else None, seed, tuning)

    def refresh(self) -> None:
        """Take over the follower's routes if they are new, valid and better."""
        if self._version_seen != self.follower.version and self.follower.trouble == (0, 0):
            self._version_seen = self.follower.version
            self._offer(self.follower.decision)

    def fall_back_on_direct_trips(self) -> None:
        """One ship for each delivery: dear, but valid wherever covering is a proof."""
        if self.decision is None and self._homes is not None:
            trips = tuple(Trip(home, (delivery,)) for delivery, home in enumerate(self._homes.tolist()))
            self._offer(Decision(self.reserves, trips))

    def _offer(self, decision: Decision) -> None:
        if not broken_rules(self._instance, decision):
            costs = costs_of(self._instance, decision)
            if self.costs is None or follower_prefers(costs, self.costs, self._instance.scenario.policy):
                self.decision, self.costs = decision, costs
