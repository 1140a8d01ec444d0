"""The sets of reserves that have been tried, ranked as the leader ranks them."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from memd_core.leader.construction import direct_routes
from memd_core.leader.covering import ReserveSets
from memd_core.leader.set_bounds import SetBounds
from memd_core.limits import slack
from memd_core.model.instance import Solution
from memd_core.model.preference import Score, comes_first, follower_prefers, score_of
from memd_core.model.rules import broken_rules
from memd_core.model.shortfall import Unmet
from memd_core.search.follower import Follower
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import Indices
from memd_core.search.tuning import Tuning

_SAVING_OF_A_SHIP = 0.8  # Of its dispatch cost, since the other ships then sail farther


class Candidate:
    """A set of reserves and its best routes. `solution` and `score` are None until some routes pass the rules."""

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
        self.new_follower = partial(Follower, arrays, reserves, wanted, (), suppliers, tuning=tuning)

    def go_on_with(self, follower: Follower) -> None:
        """Change to another search of the same set. The best routes so far are kept."""
        self.refresh()
        self.follower, self._version_seen = follower, 0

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


class Candidates:
    """Once `finalists` is set only they can lead: a set that was barely searched may only seem to suit the leader."""

    def __init__(self, sets: ReserveSets, bounds: SetBounds) -> None:
        self.by_set: dict[frozenset[int], Candidate] = {}
        self.finalists: list[Candidate] = []
        self._sets, self._bounds = sets, bounds
        self._joint = sets.instance.scenario.policy.objective == "joint"

    def ranked(self, among: Iterable[Candidate] | None = None) -> list[Candidate]:
        """Best first; those with no valid routes come last, by how near they are to having some."""
        by_set = list(self.by_set.values() if among is None else among)
        for candidate in by_set:
            candidate.refresh()
        return sorted(by_set, key=self._rank)

    def leader(self) -> Candidate | None:
        ranked = self.ranked(self.finalists or None)
        return ranked[0] if ranked and ranked[0].score is not None else None

    def may_serve_more(self) -> bool:
        """Whether some set might leave less unmet than the leading plan does."""
        best = self.leader()
        return best is not None and best.score is not None and comes_first(self._sets.target_unmet, best.score.unmet)

    def construction_rules_out(self, reserves: frozenset[int]) -> bool:
        """Whether construction alone rules out this set, and so every dearer one."""
        return self._beaten(self._sets.target_unmet, self._bounds.of_dearer_sets(self._sets.construction(reserves)))

    def is_open_question(self, reserves: frozenset[int]) -> bool:
        return reserves not in self.by_set and self._could_win(reserves)

    def is_worth_trying(self, reserves: frozenset[int]) -> bool:
        """Whether the set passes `is_open_question` and also the slower tests."""
        return (
            self.is_open_question(reserves)
            and not self._beaten(self._sets.least_unmet_of(reserves), self._bounds.of(reserves))
            and not self._sets.is_impossible(reserves)
        )

    def falls_short(self, candidate: Candidate) -> bool:
        """Whether limits or detours have so far kept the search from serving all that this set might."""
        score = candidate.score
        return score is None or comes_first(self._sets.least_unmet_of(candidate.reserves), score.unmet)

    def unsolved(self, among: Iterable[Candidate] | None = None) -> list[Candidate]:
        """Those that fall short, and could win if they did not."""
        return [each for each in self.ranked(among) if self.falls_short(each) and self._could_win(each.reserves)]

    def shortlist(self, among: Iterable[Candidate] | None, margin: float, most: int) -> list[Candidate]:
        """The best, and those that more search could still put ahead of it."""
        ranked = self.ranked(among)
        best = ranked[0].score
        if best is None:
            return ranked[:most]
        close = [each for each in ranked if each.score is not None and self._is_close(each.score, best, margin)]
        unsolved = self.unsolved(each for each in ranked if each not in close)[: most // 2]
        return self._by_promise(close)[: most - len(unsolved)] + unsolved

    def _by_promise(self, ranked: list[Candidate]) -> list[Candidate]:
        """The best stays first. The others get credit for extra ships, which a longer search usually saves."""
        ships = {each: len(each.solution.routes) for each in ranked if each.solution is not None}
        saving = _SAVING_OF_A_SHIP * min(craft.dispatch_cost for craft in self._sets.instance.classes)
        fewest = min(ships.values())

        def promise(candidate: Candidate) -> tuple[float, float]:
            *_, first, second = self._rank(candidate)
            credit = saving * (ships[candidate] - fewest)
            return (first - credit, second) if self._joint else (first, second - credit)

        return [ranked[0], *sorted(ranked[1:], key=promise)]

    def _is_close(self, score: Score, best_score: Score, margin: float) -> bool:
        costs, best = score.costs, best_score.costs
        if comes_first(best_score.unmet, score.unmet):
            return False
        if self._joint:
            return costs.total - best.total <= margin * (best.total - best.construction)
        if abs(costs.upper - best.upper) <= slack(best.upper):
            return costs.lower - best.lower <= margin * best.lower
        greatest_loss = self._bounds.greatest_loss(score.unmet)
        routes_matter = min(costs.satisfaction_loss, best.satisfaction_loss) < greatest_loss - slack(greatest_loss)
        # The follower does not aim at satisfaction, so it moves more than the follower's own cost does.
        return routes_matter and costs.upper - best.upper <= 3 * margin * costs.satisfaction_loss

    def _could_win(self, reserves: frozenset[int]) -> bool:
        unmet = self._sets.least_unmet_of(reserves, quickly=True)
        return not (self.construction_rules_out(reserves) or self._beaten(unmet, self._sets.construction(reserves)))

    def _beaten(self, unmet: Unmet, lower_bound: float) -> bool:
        best = self.leader()
        if best is None or best.score is None:
            return False
        return comes_first((*best.score.unmet, self._rank(best)[-2]), (*unmet, lower_bound))

    def _rank(self, candidate: Candidate) -> tuple[float, ...]:
        if candidate.score is None:
            return (True, *candidate.follower.violation)
        costs = candidate.score.costs
        unmet = map(_rounded, candidate.score.unmet)
        return (False, *unmet, *((costs.total, 0.0) if self._joint else (_rounded(costs.upper), costs.lower)))


def _rounded(amount: float) -> float:
    """Sums that differ only in their last bits then count as equal."""
    return float(f"{round(amount, 6):.13g}")
