"""A sweep: rounds of searches over a grid of settings, with plans passed on after every search.

A round's runs are fixed before it starts and their outcomes are taken in order, so the result is the
same on one worker, on many, and on a cluster.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from memd_core.limits import check_effort
from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.plan import Algorithm, Plan, SearchRecord
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.studies.sweeps.board import Board, Result
from memd_core.studies.sweeps.grid import Axes
from memd_core.studies.sweeps.passing import SweepProblem
from memd_core.studies.sweeps.runners import LocalRunner, Runner
from memd_core.studies.sweeps.runs import FinishedRuns, RunResult, SweepRun, fingerprint
from memd_core.travel import Travel
from memd_core.version import VERSION

# Each round's share of the effort. The first only sketches the curves. Later ones start from the best plan known,
# which is often a neighbour's, and the last ones pass over the settings that have little left to gain.
_ROUNDS = (0.02, 0.08, 0.2, 0.25)
_ROUNDS_FOR_ALL = 2
_LEAST_ROOM = 0.008
_MORE_WHEN_ALONE = 2
# A problem that has a stand-in is run only for what can be proved of its own ports.
_SHARE_WITH_STAND_IN = 0.005
# Drawing plans for a report of progress may take at most this share of the time.
_REPORTING_SHARE = 0.1
_ALMOST = 0.999


@dataclass(frozen=True)
class Sweep:
    """The results so far, the last axis changing fastest. `fraction` is 1 once every run has ended."""

    axes: Axes
    results: tuple[Result, ...]
    fraction: float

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
    on_progress: Callable[[Sweep], object] | None = None,
    should_stop: ShouldStop = never,
) -> Sweep:
    """Solve the scenario at every combination of the axes' values. Bad input is refused before any search.

    `finished` spares the runs that an earlier sweep made, and never changes the result. `known` plans are
    offered to every setting at the start. If stopped, the results so far are returned.
    """
    check_effort(effort)
    search = SearchRecord(algorithm=algorithm, seed=seed, effort=effort, version=VERSION, warm_start=True)
    board = Board(scenario, axes, travel_for, search)
    board.offer(known)
    runner = runner or LocalRunner()
    finished = finished or FinishedRuns()
    fraction = 0.0
    report_at = 0.0
    for number in range(len(_ROUNDS)):
        shares = {problem: share for problem in board.problems if (share := _share_of(problem, number))}
        problems = list(shares)
        runs = [_run_of(problem, number, share, search) for problem, share in shares.items()]
        done = 0
        for position, outcome in _outcomes(runs, runner, finished, should_stop):
            problems[position].record(outcome)
            done += 1
            fraction = min(_ALMOST, (sum(_ROUNDS[:number]) + _ROUNDS[number] * done / len(runs)) / sum(_ROUNDS))
            is_whole = number == 0 and done == len(runs)
            if on_progress and ((began := time.monotonic()) >= report_at or is_whole):
                on_progress(Sweep(axes, board.results(), fraction))
                report_at = began + (time.monotonic() - began) / _REPORTING_SHARE
        if done < len(runs):
            break
    else:
        fraction = 1.0
    return Sweep(axes, board.results(), fraction)


def _share_of(problem: SweepProblem, number: int) -> float:
    """The problem's share of the effort in this round."""
    if problem.settled:
        return 0.0
    if problem.stand_in is not None:
        is_due = number == len(_ROUNDS) - 1 or (problem.stand_in.settled and not problem.outcomes)
        return _SHARE_WITH_STAND_IN if is_due else 0.0
    if number == _ROUNDS_FOR_ALL and problem.most_promising() is None:
        return 1.0  # Short searches can miss a plan that one of the usual length would find.
    if number >= _ROUNDS_FOR_ALL and max(problem.room(), problem.last_gain) < _LEAST_ROOM:
        return 0.0
    return _ROUNDS[number] * (1 if problem.can_borrow else _MORE_WHEN_ALONE)


def _run_of(problem: SweepProblem, number: int, share: float, search: SearchRecord) -> SweepRun:
    instance = Instance(problem.instance.scenario, problem.instance.travel.without_tracks())
    best = problem.most_promising()
    start = best and plan_of(instance, best.solution, search)
    # Settings that differ only slightly would repeat one another's search if they shared a seed.
    seed = int(fingerprint(problem.name, number, search.seed)[:7], 16)
    effort = search.effort * share
    refining = number >= _ROUNDS_FOR_ALL and start is not None and problem.can_borrow
    return SweepRun(problem.name, instance.scenario, instance.travel, search.algorithm, seed, effort, start, refining)


def _outcomes(
    runs: Sequence[SweepRun], runner: Runner, finished: FinishedRuns, should_stop: ShouldStop
) -> Iterator[tuple[int, RunResult]]:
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
