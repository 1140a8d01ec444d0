"""A set of reserves in the running, with the best valid routes known for it."""

import numpy as np

from memd_core.leader.construction import direct_routes
from memd_core.leader.covering import ReserveSets
from memd_core.model.instance import Solution
from memd_core.model.preference import Score, follower_prefers, score_of
from memd_core.model.rules import broken_rules
from memd_core.search.follower import Follower
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import Indices
from memd_core.search.tuning import Tuning


class Candidate:
    """`solution` and `score` are None until some routes have passed the plain model's rules."""

    def __init__(
        self,
        sets: ReserveSets,
        arrays: InstanceArrays,
        reserves: frozenset[int],
        start: Solution | None,
        seed: int,
        tuning: Tuning,
        suppliers: Indices | None = None,
    ) -> None:
        """`suppliers` gives each delivery its first reserve. Without them, `sets` may share points out."""
        self.reserves = reserves
        self.solution: Solution | None = None
        self.score: Score | None = None
        self._instance, self._sets = sets.instance, sets
        self._version_seen = 0
        if start is not None and start.reserves == reserves:
            self.offer(start)
        # Under tight limits, only the assignment model is sure to find a way of sharing the points.
        if suppliers is None and sets.supply.limited and self.solution is None and not sets.may_idle:
            suppliers = sets.direct_suppliers(reserves)
        wanted, routes = np.flatnonzero(sets.within_reach(reserves)), start.routes if start is not None else ()
        self.follower = Follower(arrays, reserves, wanted, routes, suppliers, seed, tuning)

    def refresh(self) -> None:
        """Take over the follower's routes if they are new, valid and better."""
        if self._version_seen != self.follower.version and self.follower.violation == (0, 0):
            self._version_seen = self.follower.version
            self.offer(self.follower.solution)

    def fall_back_on_direct_routes(self) -> None:
        """One ship for each delivery: dear, but valid wherever covering is a proof."""
        if self.solution is None and (suppliers := self._sets.direct_suppliers(self.reserves)) is not None:
            self.offer(Solution(self.reserves, direct_routes(self._instance, suppliers)))

    def offer(self, solution: Solution) -> None:
        if not broken_rules(self._instance, solution):
            score = score_of(self._instance, solution)
            if self.score is None or follower_prefers(score, self.score, self._instance.scenario.policy):
                self.solution, self.score = solution, score
