"""A set of reserves in the running, with the best valid routes known for it."""

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.model.instance import Decision, Trip
from memd_core.model.preference import Score, follower_prefers, score_of
from memd_core.model.rules import broken_rules
from memd_core.search.follower import Follower
from memd_core.search.records import Indices
from memd_core.search.tables import Tables
from memd_core.search.tuning import Tuning


class Contender:
    """`decision` and `score` are None until some routes have passed the plain model's rules."""

    def __init__(
        self,
        sets: ReserveSets,
        tables: Tables,
        reserves: frozenset[int],
        start: Decision | None,
        seed: int,
        tuning: Tuning,
        homes: Indices | None = None,
    ) -> None:
        """`homes` gives each delivery its reserve in the first plan. Without them, `sets` may share out the points."""
        self.reserves = reserves
        self.decision: Decision | None = None
        self.score: Score | None = None
        self._instance, self._sets = sets.instance, sets
        self._version_seen = 0
        if start is not None and start.reserves == reserves:
            self.offer(start)
        # Under tight limits, only the assignment model is sure to find a way of sharing the points.
        if homes is None and sets.supply.limited and self.decision is None and not sets.may_idle:
            homes = sets.direct_homes(reserves)
        wanted, trips = np.flatnonzero(sets.within_reach(reserves)), start.trips if start is not None else ()
        self.follower = Follower(tables, reserves, wanted, trips, homes, seed, tuning)

    def refresh(self) -> None:
        """Take over the follower's routes if they are new, valid and better."""
        if self._version_seen != self.follower.version and self.follower.trouble == (0, 0):
            self._version_seen = self.follower.version
            self.offer(self.follower.decision)

    def fall_back_on_direct_trips(self) -> None:
        """One ship for each delivery: dear, but valid wherever covering is a proof."""
        if self.decision is None and (homes := self._sets.direct_homes(self.reserves)) is not None:
            trips = tuple(Trip(home, (delivery,)) for delivery, home in enumerate(homes.tolist()) if home >= 0)
            self.offer(Decision(self.reserves, trips))

    def offer(self, decision: Decision) -> None:
        if not broken_rules(self._instance, decision):
            score = score_of(self._instance, decision)
            if self.score is None or follower_prefers(score, self.score, self._instance.scenario.policy):
                self.decision, self.score = decision, score
