"""The search: many short runs of annealing, each from a network that earlier runs found.

Run `n` is planned from the results of the runs up to `n − _LAG`, so the same seed gives the same network on any number
of workers.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np

from memd_core.limits import TOLERANCE, slack
from memd_core.sizing.annealing import AnnealingRun
from memd_core.sizing.problem import FIRST_ITEM, OPEN, Purchase, SizingProblem, least_on_time
from memd_core.sizing.runs import AnnealingTask, Finds, Found

_LAG = 4
_CURVE_SHARES = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 1.0)
_CURVE_EVERY = 5
_MOVES = 10_000
_FIRST_MOVES = 2_500
_CURVE_MOVES = 6_000
# A run ends after this much work even if it has moves left: a few seconds.
_MOST_WORK = 1_000_000_000
# Beyond so many incidents a run has few moves, and must stay cooler to make use of them.
_INCIDENTS_AT_FULL_HEAT = 3_000


class Goal(NamedTuple):
    """The least cost with `on_time` incidents served; or, with a finite `budget`, the most served within it."""

    on_time: int = 0
    budget: float = math.inf

    def best_of(self, found: Iterable[Found]) -> Found | None:
        fit = [each for each in found if each.on_time >= self.on_time and each.cost <= self.budget + slack(each.cost)]
        if math.isfinite(self.budget):
            return min(fit, key=lambda each: (-each.on_time, each.cost), default=None)
        return min(fit, key=lambda each: (each.cost, -each.on_time), default=None)


class Runner(Protocol):
    """Where runs are performed."""

    def submit(self, problem: SizingProblem, task: AnnealingTask) -> Any: ...

    def result(self, submitted: Any) -> Finds | None:
        """Waits for it. None if it was given up."""


class Search:
    """`front` holds the networks that no other beats in both cost and share, the cheapest first."""

    def __init__(self, problem: SizingProblem, goal: Goal, reachable: int, seed: int, runner: Runner) -> None:
        self.problem = problem
        self.goal = goal
        self.front: list[Found] = []
        self._reachable = reachable
        self._runner = runner
        self._random = np.random.default_rng(seed)
        self._scale = _money_scale(problem)
        self._best_by_reserves: dict[bytes, Found] = {}
        self._penalties: dict[int, float] = {}
        self._unfinished: Purchase | None = None
        self._under_way: deque[tuple[AnnealingTask, Any]] = deque()
        self._planned = 0
        incidents = len(problem.dated)
        self._curve = sorted({min(least_on_time(share, incidents), reachable) for share in _CURVE_SHARES})

    @property
    def best(self) -> Found | None:
        return self.goal.best_of(self.front)

    def compile(self) -> None:
        """Judge the reserves that are open already, which loads or compiles the search."""
        start = np.zeros(self.problem.market.held.shape, np.int64)
        start[:, OPEN] = self.problem.market.must_open
        self.try_start(start, only_judge=True)
        self.finish(lambda: None)

    def begin(self) -> None:
        """A first network, as soon as may be."""
        self._submit(self._from_cover(self._target(), _FIRST_MOVES, _MOST_WORK // 2))
        self.finish(lambda: None)

    def begin_curve(self) -> None:
        for target in self._curve:
            self._submit(self._from_cover(target, _CURVE_MOVES, _MOST_WORK))

    def try_start(self, purchase: Purchase, *, only_judge: bool = False) -> None:
        self._submit(self._task(self._target(), purchase, heat=0.4, moves=1 if only_judge else _MOVES))

    def step(self) -> None:
        """Take in the oldest run if enough are under way; otherwise plan one more."""
        if len(self._under_way) >= _LAG:
            self._take_in_oldest()
        else:
            self._submit(self._next_task())

    def finish(self, after_each: Callable[[], object]) -> None:
        while self._under_way:
            self._take_in_oldest()
            after_each()

    def polish(self) -> None:
        """Cool runs from the best network, to save the last few units."""
        if self.best is not None:
            for heat in (0.01, 0.04):
                self._submit(
                    self._task(self.best.on_time if self._has_budget else self._target(), self.best.purchase, heat)
                )

    @property
    def runs(self) -> int:
        return self._planned

    @property
    def _has_budget(self) -> bool:
        return math.isfinite(self.goal.budget)

    def _submit(self, task: AnnealingTask) -> None:
        self._planned += 1
        self._under_way.append((task, self._runner.submit(self.problem, task)))

    def _take_in_oldest(self) -> None:
        task, submitted = self._under_way.popleft()
        if (finds := self._runner.result(submitted)) is None:
            return
        self.front = _pareto_front([*self.front, *finds.kept])
        if not finds.kept:
            self._unfinished = finds.last
        if finds.best is not None and task.run.moves > 1:
            self._penalties[task.run.least_on_time] = math.sqrt(finds.penalty * task.run.penalty)
        for found in filter(None, [self.goal.best_of(finds.kept)]):
            reserves = found.purchase[:, OPEN].tobytes()
            same_reserves = [self._best_by_reserves.get(reserves, found), found]
            self._best_by_reserves[reserves] = self.goal.best_of(same_reserves) or found

    def _target(self) -> int:
        """Within a budget, a run aims at what the best network serves, or a little more."""
        if not self._has_budget:
            return min(self.goal.on_time, self._reachable)
        if self.best is None:
            return 0 if self.front else self._curve[0]
        spread = 2 + len(self.problem.dated) // 300
        return min(self.best.on_time + int(self._random.integers(spread + 1)), self._reachable)

    def _next_task(self) -> AnnealingTask:
        random = self._random
        if not self.front:
            if self._unfinished is not None and random.random() < 0.5:
                return self._task(self._target(), self._unfinished, heat=1.0, kicks=1)
            return self._from_cover(self._target(), _MOVES, _MOST_WORK)
        if self._planned % _CURVE_EVERY == 0:
            target = self._curve[self._planned // _CURVE_EVERY % len(self._curve)]
            return self._task(target, self._nearest(target).purchase, heat=0.5, moves=_CURVE_MOVES)
        target, choice = self._target(), random.random()
        heat = math.exp(random.uniform(math.log(0.15), math.log(1.2)))
        is_small = len(self.problem.dated) <= 2 * _INCIDENTS_AT_FULL_HEAT
        if choice < 0.15 and is_small:
            # A reserve that reaches nothing new may still be needed, to take work from the others.
            return self._from_cover(target, _MOVES, _MOST_WORK, opens_all=self.best is None)
        if choice < 0.65 and is_small:
            return self._task(target, self._promising(target).purchase, heat, kicks=int(random.integers(1, 3)))
        return self._task(target, self._promising(target).purchase, heat / 2)

    def _nearest(self, target: int) -> Found:
        return next((each for each in self.front if each.on_time >= target), self.front[-1])

    def _promising(self, target: int) -> Found:
        """The best network half of the time; otherwise the best for one of the next best sets of reserves."""
        others = list(self._best_by_reserves.values())
        chosen = self.best or self._nearest(target)
        while self._random.random() < 0.5 and len(self.problem.dated) <= 2 * _INCIDENTS_AT_FULL_HEAT:
            others = [each for each in others if (each.purchase[:, OPEN] != chosen.purchase[:, OPEN]).any()]
            chosen = self.goal.best_of(others) or chosen
        return chosen

    def _from_cover(self, target: int, moves: int, work: int, *, opens_all: bool = False) -> AnnealingTask:
        start = covering_reserves(self.problem, target, self._random, opens_all=opens_all)
        task = self._task(target, start, heat=0.6, moves=moves)
        return task._replace(run=task.run._replace(buys_plenty=True, work=work))

    def _task(self, target: int, start: Purchase, heat: float, moves: int = _MOVES, kicks: int = 0) -> AnnealingTask:
        incidents = max(1, len(self.problem.dated))
        heat *= min(1.0, _INCIDENTS_AT_FULL_HEAT / incidents)
        # A guess that each run corrects: about a sixtieth of the incidents is worth a reserve with a few craft.
        penalty = self._penalties.get(target, 5 * self._scale / max(1.0, incidents / 60))
        run = AnnealingRun(
            least_on_time=target,
            goal_on_time=self.goal.on_time,
            budget=float(self.goal.budget),
            first_temperature=self._scale * heat,
            last_temperature=self._scale * min(heat / 5, 0.008),
            penalty=penalty,
            kicks=kicks,
            buys_plenty=False,
            moves=moves,
            work=_MOST_WORK,
        )
        return AnnealingTask(run, start, int(self._random.integers(2**63)))


def covering_reserves(problem: SizingProblem, target: int, random: np.random.Generator, *, opens_all: bool) -> Purchase:
    """Open reserves greedily, by the incidents newly in reach for the money, until a few more than the target are.

    With `opens_all`, go on for as long as the rules allow.
    """
    market, demands = problem.market, problem.demands
    craft = slice(FIRST_ITEM, FIRST_ITEM + market.classes)
    can_have = ((market.held[:, craft] > 0) | market.is_for_sale[craft]) & (market.most_craft > 0)[:, None]
    is_in_time = problem.stations.lead_h <= demands.deadline_h[demands.start[:-1]] + TOLERANCE
    reaches = np.logical_or.reduce(is_in_time.reshape(*can_have.shape, -1) & can_have[:, :, None], axis=1)
    is_open = market.must_open.copy()
    outlay = (market.price[:, OPEN] + _money_scale(problem)) * random.uniform(0.8, 1.25, len(is_open))
    allowed_misses = (len(problem.dated) - target) * 2 // 3
    while is_open.sum() != market.reserve_count:
        is_left = ~reaches[is_open].any(axis=0)
        gain = reaches[:, is_left].sum(axis=1) + len(is_left) * reaches[:, problem.design[is_left[problem.design]]].sum(
            axis=1
        )
        is_enough = is_left[problem.dated].sum() <= allowed_misses and not is_left[problem.design].any()
        # What is left of the building budget must still pay for the cheapest of the reserves yet to open.
        further = np.sort(market.build_cost[~is_open])[: max(0, market.reserve_count - is_open.sum() - 1)].sum()
        spent = market.build_cost[is_open].sum() + further
        may_open = ~is_open & (spent + market.build_cost <= market.build_budget + TOLERANCE)
        may_stop = market.reserve_count < 0 and not opens_all
        if not may_open.any() or (may_stop and (is_enough or not gain[may_open].any())):
            break
        is_open[np.where(may_open, (gain + TOLERANCE) / outlay, -1.0).argmax()] = True
    purchase = np.zeros(market.held.shape, np.int64)
    purchase[:, OPEN] = is_open
    return purchase


def _money_scale(problem: SizingProblem) -> float:
    """What a typical move costs: the mean of a craft, a demand's stock and a quarter of a reserve."""
    market, demands = problem.market, problem.demands
    prices = market.price.max(axis=0, initial=0.0)
    craft, levels = prices[FIRST_ITEM : FIRST_ITEM + market.classes], prices[FIRST_ITEM + market.classes :]
    kinds = (craft, levels[demands.level] * demands.units, market.price[:, OPEN] / 4)
    typical = [float(np.median(costs[costs > 0])) for costs in kinds if costs.any()]
    return sum(typical) / len(typical) if typical else 1.0


def _pareto_front(found: list[Found]) -> list[Found]:
    front: list[Found] = []
    for each in sorted(found, key=lambda each: (each.cost, -each.on_time)):
        if not front or each.on_time > front[-1].on_time:
            front.append(each)
    return front
