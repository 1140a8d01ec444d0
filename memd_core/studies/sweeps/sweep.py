"""A sweep: rounds of searches over a grid of settings, with plans passed on after every search.

A round's runs are fixed before it starts and their outcomes are taken in order, so the result is the
same on one worker, on many, and on a cluster.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

from memd_core.limits import check_effort
from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.model.preference import comes_first
from memd_core.model.shortfall import left_out, unmet_of
from memd_core.model.verdict import solution_of
from memd_core.plan import Algorithm, Plan, SearchRecord
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.studies.sweeps.grid import Axes, combinations_of, neighbours_of, plainest, settings_of
from memd_core.studies.sweeps.local import LocalRunner, Runner
from memd_core.studies.sweeps.passing import Answer, Problem
from memd_core.studies.sweeps.runs import FinishedRuns, Outcome, Run, fingerprint
from memd_core.travel import Travel
from memd_core.version import VERSION

# Each round's share of the effort. The first starts cold; later ones start from the best plan known,
# which is often a neighbour's. They sum to under 1 because neighbours share what they find.
_ROUNDS = (0.15, 0.2, 0.25)
_MORE_WHEN_ALONE = 3
# Drawing plans for a report of progress may take at most this share of the time.
_REPORTING_SHARE = 0.2


class Result(NamedTuple):
    """One combination. `plan` is None until it has been run; a setting with no plan has a Plan that says why."""

    settings: dict[str, Any]
    plan: Plan | None


@dataclass(frozen=True)
class Sweep:
    """The results so far, the last axis changing fastest. `fraction` is 1 once every run has ended."""

    axes: Axes
    results: tuple[Result, ...]
    fraction: float

    @classmethod
    def not_begun(cls, axes: Axes) -> "Sweep":
        return cls(axes, tuple(Result(settings, None) for settings in settings_of(axes)), 0.0)

    @property
    def complete(self) -> bool:
        return self.fraction == 1


def sweep(
    scenario: Scenario,
    axes: Axes,
    travel_for: Callable[[Scenario], Travel],
    *,
    seed: int = 0,
    effort: float = 1.0,
    algorithm: Algorithm = "aco-ts",
    runner: Runner | None = None,
    finished: FinishedRuns | None = None,
    known: Sequence[Plan] = (),
    on_progress: Callable[[Sweep], None] | None = None,
    should_stop: ShouldStop = never,
) -> Sweep:
    """Solve the scenario at every combination of the axes' values. Bad input is refused before any search.

    `finished` spares the runs that an earlier sweep made, and never changes the result. `known` plans are
    offered to every setting at the end. If stopped, the results so far are returned.
    """
    check_effort(effort)
    search = SearchRecord(algorithm=algorithm, seed=seed, effort=effort, version=VERSION, warm_start=True)
    board = _Board(scenario, axes, travel_for, search)
    runner, finished = runner or LocalRunner(), finished or FinishedRuns()
    fraction, report_at = 0.0, 0.0
    for number in range(len(_ROUNDS)):
        problems = [problem for problem in board.problems if not problem.settled]
        runs = [_run_of(problem, number, search) for problem in problems]
        done = 0
        for position, outcome in _outcomes(runs, runner, finished, should_stop):
            problems[position].record(outcome)
            done += 1
            fraction = (number + done / len(runs)) / len(_ROUNDS)
            if on_progress and fraction < 1 and (began := time.monotonic()) >= report_at:
                on_progress(board.results(fraction))
                report_at = began + (time.monotonic() - began) / _REPORTING_SHARE
        if done < len(runs):
            break
    else:
        fraction = 1.0
    board.offer(known)
    return board.results(fraction)


def _run_of(problem: Problem, number: int, search: SearchRecord) -> Run:
    instance = Instance(problem.instance.scenario, problem.instance.travel.without_tracks())
    best = problem.most_promising()
    start = best and plan_of(instance, best.solution, search)
    # Settings that differ only slightly would repeat one another's search if they shared a seed.
    seed = int(fingerprint(problem.name, number, search.seed)[:7], 16)
    effort = search.effort * _ROUNDS[number] * (1 if problem.can_borrow else _MORE_WHEN_ALONE)
    return Run(problem.name, instance.scenario, instance.travel, search.algorithm, seed, effort, start or None)


def _outcomes(
    runs: Sequence[Run], runner: Runner, finished: FinishedRuns, should_stop: ShouldStop
) -> Iterator[tuple[int, Outcome]]:
    """(position, outcome) in the order of the runs, whichever ends first. After a stop, some are missing."""
    ready = {position: outcome for position, run in enumerate(runs) if (outcome := finished.get(run))}
    fresh = [position for position in range(len(runs)) if position not in ready]
    with closing(runner([runs[position] for position in fresh], should_stop)) as arrivals:
        for position in range(len(runs)):
            while position not in ready and (arrival := next(arrivals, None)):
                ready[fresh[arrival[0]]] = arrival[1]
                finished.add(runs[fresh[arrival[0]]], arrival[1])
            if position in ready:
                yield position, ready.pop(position)


class _Board:
    """The combinations, the distinct problems behind them, and their plans as last drawn."""

    def __init__(
        self, scenario: Scenario, axes: Axes, travel_for: Callable[[Scenario], Travel], search: SearchRecord
    ) -> None:
        self._axes, self._search = axes, search
        self._combinations = combinations_of(scenario, axes)
        distinct: dict[str, Problem] = {}
        self._problem_at: list[Problem] = []
        for _, changed in self._combinations:
            plain = plainest(changed)
            name = fingerprint(plain.model_dump_json(exclude={"name", "currency"}))
            if name not in distinct:
                distinct[name] = Problem(name, Instance(plain, travel_for(plain)))
            self._problem_at.append(distinct[name])
        for low, high in neighbours_of(axes):
            one, other = self._problem_at[low], self._problem_at[high]
            if one is not other and other not in one.neighbours:
                one.neighbours.append(other)
                other.neighbours.append(one)
        self.problems = list(distinct.values())
        self._drawn: dict[int, tuple[object, Plan]] = {}

    def offer(self, plans: Sequence[Plan]) -> None:
        for plan in plans:
            for problem in self.problems if plan.found else ():
                solution, mismatches = solution_of(problem.instance, plan)
                if not mismatches:
                    problem.offer(solution)

    def results(self, fraction: float) -> Sweep:
        results = (Result(settings, self._plan_at(index)) for index, (settings, _) in enumerate(self._combinations))
        return Sweep(self._axes, tuple(results), fraction)

    def _plan_at(self, position: int) -> Plan | None:
        problem = self._problem_at[position]
        if not problem.outcomes:
            return None
        state = problem.chosen(), len(problem.outcomes)
        if position not in self._drawn or self._drawn[position][0] != state:
            self._drawn[position] = state, _drawn(problem, self._combinations[position][1], self._search)
        return self._drawn[position][1]


def _drawn(problem: Problem, scenario: Scenario, search: SearchRecord) -> Plan:
    """The problem's chosen answer, checked and costed afresh under the scenario as it was asked for."""
    search = search.changed(
        work=sum(outcome.search.work for outcome in problem.outcomes),
        seconds=sum(outcome.search.seconds for outcome in problem.outcomes),
    )
    answer = problem.chosen()
    if answer is None:
        return Plan(scenario=scenario, search=search, **problem.outcomes[-1].findings)
    plan = plan_of(Instance(scenario, problem.instance.travel), answer.solution, search)
    assert plan is not None, "the plainest form of a scenario has the same rules"
    return plan.model_copy(update=_still_proved(problem, answer))


def _still_proved(problem: Problem, answer: Answer) -> dict[str, Any]:
    """The findings of the problem's own runs that hold for this answer too."""
    instance, findings = problem.instance, dict[str, Any]()
    for outcome in problem.outcomes:
        if outcome.solution is None or outcome.costs is None:
            continue
        # What a run proved of some ports and deliveries holds for better routes, unless they cost the leader more.
        if (
            outcome.solution.reserves == answer.solution.reserves
            and left_out(instance, outcome.solution) == left_out(instance, answer.solution)
            and not comes_first([outcome.costs.upper], [answer.score.costs.upper])
        ):
            findings |= outcome.findings
        elif outcome.findings["unmet_proved"] and not comes_first(
            unmet_of(instance, outcome.solution), answer.score.unmet
        ):
            findings["unmet_proved"] = True
    return findings
