"""Passing plans between neighbouring settings.

Routes that are valid at a harsher setting are valid at a milder one, and cost no more there. So once no
setting can gain from a neighbour's routes, the cost for a given set of reserves never falls as δ, Γ or the
surge rises. The exceptions are where a demand is split into more loads, which makes it another problem, and
where `serve_most` leaves more out: plans are ranked by unmet first, so a cheaper one that serves less loses.
"""

from collections import deque
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from memd_core.limits import slack
from memd_core.model.instance import Instance, Solution
from memd_core.model.preference import Score, comes_first, follower_prefers, leader_prefers, score_of
from memd_core.model.rules import broken_rules
from memd_core.studies.sweeps.runs import RunResult


class Answer(NamedTuple):
    """A solution that keeps every rule of one problem, and its score there."""

    solution: Solution
    score: Score


class SweepProblem:
    """One distinct problem of a sweep, with the follower's best known answer to each set of reserves.

    Its `stand_in`, if any, gives the follower the same choice, and is searched in its place.
    """

    def __init__(self, name: str, instance: Instance) -> None:
        self.name = name
        self.instance = instance
        self.neighbours: list[SweepProblem] = []
        self.stand_in: SweepProblem | None = None
        self.outcomes: list[RunResult] = []
        self._answers: dict[frozenset[int], Answer] = {}
        self._deliveries = [(delivery.point, delivery.level, delivery.units) for delivery in instance.deliveries]

    @property
    def settled(self) -> bool:
        """Whether a proof has left nothing to search for."""
        return any(outcome.findings["status"] in ("infeasible", "optimal") for outcome in self.outcomes)

    @property
    def can_borrow(self) -> bool:
        """Whether any neighbour's routes could be valid here."""
        count = self.instance.scenario.policy.reserve_count
        return any(
            each._deliveries == self._deliveries and each.instance.scenario.policy.reserve_count == count
            for each in self.neighbours
        )

    def join(self, other: "SweepProblem") -> None:
        """Make the two neighbours."""
        if other is not self and other not in self.neighbours:
            self.neighbours.append(other)
            other.neighbours.append(self)

    def record(self, outcome: RunResult) -> None:
        """Take the outcome of one of this problem's own runs."""
        self.outcomes.append(outcome)
        if outcome.solution is not None:
            self.offer(outcome.solution)

    def offer(self, solution: Solution) -> None:
        """Keep the solution if it is better, and pass it on for as long as it is better for a neighbour."""
        offered = {self}
        queue = deque([self])
        while queue:
            problem = queue.popleft()
            if problem._take(solution):
                onward = [
                    each for each in problem.neighbours if each not in offered and each._deliveries == self._deliveries
                ]
                offered.update(onward)
                queue.extend(onward)

    def most_promising(self) -> Answer | None:
        """The answer that the leader would like best, wherever it came from."""
        return self._leaders_choice(self._answers.values())

    def chosen(self) -> Answer | None:
        """The leader's choice among the answers that the follower can be taken to give.

        Routes made for another setting may please the leader by chance, where the follower would change
        them. So a set that no run has chosen here cannot win by a smaller loss of satisfaction, and none
        can displace a proved optimum.
        """
        for outcome in self.outcomes:
            if outcome.findings.get("status") == "optimal" and outcome.solution is not None:
                return self._answers[outcome.solution.reserves]
        outcomes = [*self.outcomes, *(self.stand_in.outcomes if self.stand_in else ())]
        searched = {outcome.solution.reserves for outcome in outcomes if outcome.solution is not None}
        best = self._leaders_choice(answer for reserves, answer in self._answers.items() if reserves in searched)
        if best is None or self.instance.scenario.policy.objective == "joint":
            return self.most_promising()
        unmet, loss = best.score.unmet, best.score.costs.satisfaction_loss
        fair = (
            answer
            for answer in self._answers.values()
            if answer.score.costs.satisfaction_loss >= loss - slack(loss) or comes_first(answer.score.unmet, unmet)
        )
        return self._leaders_choice([best, *fair])

    @property
    def last_gain(self) -> float:
        """The share of the follower's cost that its latest run saved over the run before."""
        costs = [outcome.costs.lower for outcome in self.outcomes[-2:] if outcome.costs is not None]
        return 1 - costs[-1] / costs[0] if costs and costs[0] else 0.0

    def room(self) -> float:
        """About the greatest share of its cost that more search could save: it costs no less than a milder setting."""
        own = self.most_promising()
        rooms = [1.0]
        for other in filter(self._is_harsher_than, self.neighbours):
            milder = other.most_promising()
            if own and milder and own.solution.reserves == milder.solution.reserves and not any(own.score.unmet):
                rooms.append(_share_saved(own.score, milder.score))
        return min(rooms)

    def _is_harsher_than(self, other: "SweepProblem") -> bool:
        """Whether they differ only in that this one guards against more."""
        own, others = self.instance.scenario, other.instance.scenario
        return (
            self._deliveries == other._deliveries
            and all(getattr(own.uncertainty, name) >= value for name, value in others.uncertainty)
            and own.model_copy(update={"uncertainty": others.uncertainty}) == others
        )

    def _take(self, solution: Solution) -> bool:
        held = self._answers.get(solution.reserves)
        if (held and held.solution == solution) or broken_rules(self.instance, solution):
            return False
        score = score_of(self.instance, solution)
        if held and not follower_prefers(score, held.score, self.instance.scenario.policy):
            return False
        self._answers[solution.reserves] = Answer(solution, score)
        return True

    def _leaders_choice(self, answers: Iterable[Answer]) -> Answer | None:
        policy = self.instance.scenario.policy
        candidates = list(answers)
        if not candidates:
            return None
        return reduce(
            lambda best, other: other if leader_prefers(other.score, best.score, policy) else best, candidates
        )


def _share_saved(score: Score, other: Score) -> float:
    """By the party that would gain most."""
    pairs = (score.costs.upper, other.costs.upper), (score.costs.lower, other.costs.lower)
    return max(1 - less / more if more else 0.0 for more, less in pairs)
