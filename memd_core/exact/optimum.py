"""The leader's best set of reserves, each set being judged by the follower's best routes for it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from memd_core.exact.routes import members
from memd_core.exact.services import Services
from memd_core.exact.sharing import Bound, Party, Sharing
from memd_core.exact.work import Work
from memd_core.leader.covering import ReserveSets
from memd_core.limits import slack
from memd_core.model.costs import costs_of
from memd_core.model.instance import Solution
from memd_core.model.preference import comes_first
from memd_core.model.shortfall import Unmet, units_by_level
from memd_core.progress import ShouldStop

_STEPS_OF_A_COSTING = 30


class _Best(NamedTuple):
    """A plan with the two costs that a party ranks it by."""

    costs: Sequence[float] = (math.inf, math.inf)
    solution: Solution | None = None


def optimum(sets: ReserveSets, should_stop: ShouldStop) -> Solution | None:
    """None if there is proved to be no plan. Raises OutOfWorkError at the limit on work, or when told to stop."""
    work = Work(should_stop)
    services = Services(sets.instance, work)
    for loads in _loads_by_unmet(sets):
        if (solution := _Leader(sets, services, loads, work).best()) is not None:
            return solution
    return None


def _loads_by_unmet(sets: ReserveSets) -> list[list[int]]:
    """What a plan may deliver, in groups that leave as much unmet. Both parties put the least unmet first."""
    instance = sets.instance
    everything = 2 ** len(instance.deliveries) - 1
    # Of the equal loads of a split demand, it does not matter which are left out.
    distinct = {tuple(instance.deliveries[index] for index in members(load)): load for load in range(everything + 1)}
    unmet = {load: units_by_level(instance, members(everything ^ load)) for load in distinct.values()}
    groups: dict[Unmet, list[int]] = {}
    for load in unmet if sets.may_idle else [everything]:
        if not comes_first(unmet[load], sets.least_unmet):
            equal = (key for key in groups if not (comes_first(key, unmet[load]) or comes_first(unmet[load], key)))
            groups.setdefault(next(equal, unmet[load]), []).append(load)
    return [groups[key] for key in sorted(groups, key=lambda key: sum(comes_first(other, key) for other in groups))]


class _Leader:
    """The follower's answer to a set is one of the plans for that set, so the best of those plans bounds it.

    Only the sets of plans that would beat the best answer so far are therefore put to the follower.
    """

    def __init__(self, sets: ReserveSets, services: Services, loads: list[int], work: Work) -> None:
        self._sets, self._work = sets, work
        self._instance, self._policy = sets.instance, sets.instance.scenario.policy
        self._answers = [Sharing(sets.instance, services, load, "follower", work) for load in loads]
        self._forced = frozenset(np.flatnonzero(sets.forced).tolist())
        self._build_costs: list[float] = sets.build_costs.tolist()
        candidates = np.flatnonzero(sets.instance.may_open & ~sets.forced).tolist()
        self._candidates = sorted(candidates, key=self._build_costs.__getitem__)
        # The cheapest candidates make up a count, so one that sends adds only what it costs above the dearest of them.
        count = self._policy.reserve_count if sets.may_idle else None
        self._counted = self._candidates[: max(0, (count or 0) - len(self._forced))]
        paid = self._building(self._counted[-1:]).construction
        self._plans = [Sharing(sets.instance, services, load, "leader", work, paid) for load in loads]
        self._sunk = sets.construction(self._forced)
        self._reaches = [tuple(row) for row in sets.reach.direct[:, sets.twice_covered].tolist()]
        self._twice_covered = int(sets.twice_covered.sum())
        self._fewest_to_cover = cache(self._fewest_to_cover_of)
        self._answer = cache(self._answer_to)
        self._follower_costs = cache(lambda routes: self._costs(Solution(frozenset(), routes), "follower"))
        self._answered: set[frozenset[int]] = set()
        self._best = _Best()

    def best(self) -> Solution | None:
        forced, points = self._forced, len(self._sets.reach.points)
        # An idle reserve changes no answer, so it is built only to make up the count or the outage cover.
        most_idle = 2 * self._twice_covered
        sizes = range(points + most_idle + 1)
        if (count := self._policy.reserve_count) is not None:
            sizes, most_idle = range(max(0, count - len(forced)), count - len(forced) + 1), count
        for size in sizes:
            if size > len(self._candidates) or not self._may_win(self._building(self._candidates[:size]), (), size):
                continue
            for idle in range(max(0, size - points), 1 + (min(size, most_idle) if self._sets.may_idle else 0)):
                for plans in self._plans:
                    self._try(plans, size, idle)
        return self._best.solution

    def _try(self, plans: Sharing, size: int, idle: int) -> None:
        """Sets with so many candidates, of which `idle` send nothing."""
        least = self._building(self._counted or self._candidates[:idle])

        def is_wanted(bound: Bound, chosen: tuple[int, ...]) -> bool:
            return self._may_win(bound.plus(least), chosen, size)

        for routes in plans.routes(size - idle, self._instance.working(self._forced), is_wanted):
            plan = Solution(frozenset(route.reserve for route in routes) - self._forced, routes)
            if idle and self._is_bettered(plan):
                continue
            bound = Bound(*self._costs(plan, "leader"), self._sets.construction(plan.reserves))
            others = [row for row in self._candidates if row not in plan.reserves]
            for chosen in self._with_idle(plan, bound, tuple(plan.reserves), size, others):
                self._put_to_follower(self._forced.union(chosen))

    def _is_bettered(self, plan: Solution, *also_open: int) -> bool:
        """Whether the follower has better routes from the plan's reserves and these, and so from any more."""
        if self._policy.objective == "joint" or self._best.solution is None:
            return False  # The answer would then be worth having in any case.
        answer = self._answer(self._forced.union(plan.reserves, also_open))
        return comes_first(answer.costs, self._follower_costs(plan.routes))

    def _with_idle(
        self, plan: Solution, bound: Bound, chosen: tuple[int, ...], size: int, others: list[int]
    ) -> Iterator[tuple[int, ...]]:
        """Each way of making up the size from these other candidates, which come cheapest first."""
        if not (missing := size - len(chosen)):
            yield from [chosen] if self._may_win(bound, chosen, size) else []
            return
        # Any of them will do, unless a point lacks cover: one of those that reach it must then be built.
        lacking = self._lacking(chosen)
        for row in [row for row in others if not any(lacking) or self._reaches[row][lacking.index(max(lacking))]]:
            self._work.spend(3 + size // 10)
            others = [other for other in others if other != row]
            least = self._building([row, *others[: missing - 1]])
            if len(others) < missing - 1 or not self._may_win(bound.plus(least), chosen, size):
                return
            if not self._is_bettered(plan, row):
                yield from self._with_idle(plan, bound.plus(self._building([row])), (*chosen, row), size, others)

    def _building(self, reserves: Iterable[int]) -> Bound:
        construction = sum(self._build_costs[row] for row in reserves)
        return Bound(construction, 0.0, construction)

    def _may_win(self, bound: Bound, chosen: tuple[int, ...], size: int) -> bool:
        """For a set that has these candidates among `size` in all. The bound leaves out the forced reserves' cost."""
        budget = self._policy.build_budget
        if not comes_first((self._sunk + bound.first, bound.second), self._best.costs):
            return False
        if budget is not None and self._sunk + bound.construction > budget + 2 * slack(budget):
            return False
        is_known = len(chosen) == size and self._forced.union(chosen) in self._answered
        return not is_known and self._fewest_to_cover(self._lacking(chosen)) <= size - len(chosen)

    def _lacking(self, chosen: tuple[int, ...]) -> tuple[int, ...]:
        """For each point that two reserves must reach, how many more it needs."""
        reaches = [self._reaches[row] for row in (*self._forced, *chosen)]
        return tuple(max(0, 2 - sum(each[point] for each in reaches)) for point in range(self._twice_covered))

    def _fewest_to_cover_of(self, lacking: tuple[int, ...]) -> float:
        """A lower bound on the further reserves that reach each point so many more times."""
        if not any(lacking):
            return 0
        point = lacking.index(max(lacking))
        reaches = {self._reaches[row] for row in self._candidates if self._reaches[row][point]}
        self._work.spend(len(reaches))
        rests = (tuple(max(0, n - is_reached) for n, is_reached in zip(lacking, each, strict=True)) for each in reaches)
        return 1 + min(map(self._fewest_to_cover, rests), default=math.inf)

    def _put_to_follower(self, reserves: frozenset[int]) -> None:
        self._answered.add(reserves)
        budget = self._policy.build_budget
        if budget is not None and self._sets.construction(reserves) > budget + slack(budget):
            return
        answer = self._answer(reserves).solution
        if answer and comes_first(costs := self._costs(answer, "leader"), self._best.costs):
            self._best = _Best(costs, answer)

    def _answer_to(self, reserves: frozenset[int]) -> _Best:
        answer = _Best()

        def is_wanted(bound: Bound, _: tuple[int, ...]) -> bool:
            return comes_first(bound[:2], answer.costs)

        # The forced reserves come last, so that their bounds serve for every set.
        working = sorted(self._instance.working(reserves), key=self._forced.__contains__)
        for answers in self._answers:
            for routes in answers.routes(0, working, is_wanted):
                if comes_first(costs := self._follower_costs(routes), answer.costs):
                    answer = _Best(costs, Solution(reserves, tuple(sorted(routes))))
        return answer

    def _costs(self, solution: Solution, party: Party) -> tuple[float, float]:
        """By the plain model."""
        self._work.spend(_STEPS_OF_A_COSTING)
        costs = costs_of(self._instance, solution)
        if self._policy.objective == "joint":
            return costs.total, 0.0
        return (costs.upper, costs.lower) if party == "leader" else (costs.lower, costs.upper)
