"""`size`: from a scenario and its legs to the cheapest network found, confirmed by the plain rule."""

import math
import time
from concurrent.futures import Future
from dataclasses import replace

import numpy as np

from memd_core.cluster import connected
from memd_core.progress import ShouldStop, never
from memd_core.replay.kernel import Indices
from memd_core.replay.legs import SortieLegs
from memd_core.replay.result import Period, rows_in_turn
from memd_core.scenario import Scenario
from memd_core.sizing.problem import SizingProblem, least_on_time, problem_of
from memd_core.sizing.program import Relaxed, SizingProgram
from memd_core.sizing.reporting import OnSizing, Reporter, thinned
from memd_core.sizing.requirements import out_of_reach, requirements_of, size_allowance
from memd_core.sizing.result import Sizing, SizingQuestion, Status
from memd_core.sizing.runners import Cluster, Threads, threads
from memd_core.sizing.search import Goal, Runner, Search
from memd_core.worker_pool import available_cores

# At an effort of 1.
_RUNS = 48
_NODES = 500
# The program's own network becomes a start once this part of the search is done.
_WAIT_FOR_PROGRAM = 0.75
_POLISH_FROM = 0.93
# A longer record is first searched on a sample of this size, in stretches that keep its busy spells whole.
_SAMPLE = 4_000
_STRETCHES = 8
_PART_FOR_SAMPLE = 0.5


def size(
    scenario: Scenario,
    legs: SortieLegs,
    question: SizingQuestion,
    *,
    seed: int = 0,
    effort: float = 1.0,
    seconds: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnSizing | None = None,
    should_stop: ShouldStop = never,
) -> Sizing:
    """`legs` must have each reserve that is not closed, and the rest must pass `check_question` and `check_search`.

    The search does a fixed amount of work, times `effort`, and then the same seed gives the same network on any number
    of `workers`; or it runs for `seconds`, compiling aside. `on_progress` hears the fraction done, and the best so far.
    With the address of a Dask `scheduler`, the runs are performed there.
    """
    sizer = _Sizer(scenario, legs, question, seed, effort, seconds, should_stop, on_progress)
    with threads(workers or min(available_cores(), 6), sizer.must_end) as local:
        if scheduler is None:
            return sizer.run(local, local)
        with connected(scheduler) as client:
            return sizer.run(local, Cluster(client, sizer.must_end))


class _Sizer:
    """Shares the time or the work between the integer program and the annealing."""

    def __init__(
        self,
        scenario: Scenario,
        legs: SortieLegs,
        question: SizingQuestion,
        seed: int,
        effort: float,
        seconds: float | None,
        should_stop: ShouldStop,
        on_progress: OnSizing | None,
    ) -> None:
        self._should_stop = should_stop
        self._began: float | None = None
        self._dated, self._design = rows_in_turn(
            scenario.incidents, Period(None, question.until).holds(scenario.incidents)
        )
        self._problem = problem_of(scenario, legs, self._dated, self._design)
        obstacles = out_of_reach(self._problem)
        self._is_design_in_reach = bool((obstacles < len(self._dated)).all())
        self._sizing = Sizing(
            case=scenario,
            legs=legs,
            question=question,
            status="unknown",
            chosen=None,
            curve=(),
            today=None,
            incidents=len(self._dated),
            most_on_time=len(self._dated) - int((obstacles < len(self._dated)).sum()),
            obstacles=tuple(sorted(np.concatenate([self._dated, self._design])[obstacles].tolist())),
            seed=seed,
            effort=effort,
            seconds=seconds,
            is_final=False,
        )
        self._reporter = Reporter(self._sizing, on_progress)

    def must_end(self) -> bool:
        return self._should_stop() or self._time_spent() >= 1

    def run(self, local: Threads, runner: Runner) -> Sizing:
        sizing, problem = self._sizing, self._problem
        search = Search(problem, self._goal(problem), sizing.most_on_time, sizing.seed, runner)
        if not self._is_design_in_reach:
            return self._without_network(search, local, None, is_proved=True)
        search.compile()
        self._began = time.monotonic()
        search.begin()
        self._reporter.report(search, 0.0)
        is_in_reach = search.goal.on_time <= sizing.most_on_time
        runs = math.ceil(sizing.effort * _RUNS)
        if len(self._dated) > 2 * _SAMPLE:
            program = local.start(lambda: self._relaxed(search.goal, local))
            self._search_sample(search, runner, runs // 2)
            self._search(search, runs // 2, program, local, since=_PART_FOR_SAMPLE)
        else:
            search.begin_curve()
            program = local.start(lambda: self._relaxed(search.goal, local))
            # A target out of reach needs no long search: only the curve is of use.
            self._search(search, runs if is_in_reach else 0, program, local)
        relaxed = local.result(program)
        if search.best is None:
            # For a target out of reach, the program was asked for the most that can be served.
            most = None if is_in_reach else relaxed
            return self._without_network(search, local, most, is_proved=not is_in_reach or relaxed.is_infeasible)
        return self._final(self._reporter.confirmed(search, relaxed))

    def _goal(self, problem: SizingProblem) -> Goal:
        question = self._sizing.question
        if question.budget is not None:
            return Goal(budget=question.budget)
        return Goal(on_time=least_on_time(question.target or 0.0, len(problem.dated)))

    def _time_spent(self) -> float:
        if self._sizing.seconds is None or self._began is None:
            return 0.0
        return (time.monotonic() - self._began) / self._sizing.seconds

    def _search(self, search: Search, runs: int, program: Future[Relaxed], local: Threads, since: float = 0.0) -> None:
        first = search.runs
        is_timed = self._sizing.seconds is not None and runs > 0
        has_start = False

        def done() -> float:
            return self._time_spent() if is_timed else since + (1 - since) * (search.runs - first) / max(runs, 1e-9)

        while runs and done() < _POLISH_FROM and not self.must_end():
            # With a fixed amount of work, the program's network must come in at a fixed point.
            if not has_start and (program.done() if is_timed else done() >= _WAIT_FOR_PROGRAM):
                has_start = True
                relaxed = local.result(program)
                if relaxed.is_infeasible:
                    break
                if relaxed.purchase is not None:
                    search.try_start(relaxed.purchase)
            search.step()
            self._reporter.report(search, done())
        search.finish(lambda: self._reporter.report(search, min(done(), _POLISH_FROM)))
        search.polish()
        search.finish(lambda: None)

    def _search_sample(self, search: Search, runner: Runner, runs: int) -> None:
        """Find networks on a sample, and judge them on the whole record."""
        sizing = self._sizing
        starts = np.linspace(0, len(self._dated) - _SAMPLE // _STRETCHES, _STRETCHES).astype(int)
        dated: Indices = self._dated[np.add.outer(starts, np.arange(_SAMPLE // _STRETCHES)).ravel()]
        problem = problem_of(sizing.case, sizing.legs, dated, self._design)
        sample = Search(problem, self._goal(problem), len(dated) - len(out_of_reach(problem)), sizing.seed, runner)
        sample.begin_curve()
        first = sample.runs
        while not self.must_end():
            done = self._time_spent() if sizing.seconds else _PART_FOR_SAMPLE * (sample.runs - first + 1) / (runs + 1)
            if done >= _PART_FOR_SAMPLE:
                break
            sample.step()
            self._reporter.report(search, done)
        sample.finish(lambda: None)
        for found in thinned(sample.front, sample.best):
            search.try_start(found.purchase, only_judge=True)
        search.finish(lambda: None)
        if sample.best is not None:
            search.try_start(sample.best.purchase)

    def _program(self, local: Threads) -> SizingProgram:
        nodes = (
            _NODES * 20
            if self._sizing.seconds
            else math.ceil(_NODES * self._sizing.effort * size_allowance(self._problem))
        )

        def should_stop() -> bool:
            return bool(local.stop[0]) or self._time_spent() >= _WAIT_FOR_PROGRAM

        return SizingProgram(self._problem, requirements_of(self._problem), should_stop, min(nodes, 2**31 - 1))

    def _relaxed(self, goal: Goal, local: Threads) -> Relaxed:
        program = self._program(local)
        if math.isfinite(goal.budget) or goal.on_time > self._sizing.most_on_time:
            return program.most_on_time(goal.budget)
        return program.cheapest(goal.on_time)

    def _without_network(self, search: Search, local: Threads, relaxed: Relaxed | None, *, is_proved: bool) -> Sizing:
        sizing = self._reporter.so_far(search)
        most = sizing.most_on_time
        if relaxed is None and search.front and not self.must_end():
            self._began = time.monotonic()
            relaxed = local.result(local.start(lambda: self._program(local).most_on_time(math.inf)))
        if relaxed is not None and not relaxed.is_infeasible:
            most = min(most, int(relaxed.bound))
        status: Status = "infeasible" if is_proved or most < search.goal.on_time else "unknown"
        return self._final(replace(sizing, status=status, most_on_time=most))

    def _final(self, sizing: Sizing) -> Sizing:
        return replace(sizing, is_stopped=self._should_stop(), is_final=True)
