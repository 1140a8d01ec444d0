"""Compiled: one run of simulated annealing over purchases.

It minimises the cost plus a penalty for each incident missed beyond those allowed. The penalty rises while too many are
missed and falls while they are not, so the run keeps near its target from both sides.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.compiler import entry_point, kernel
from memd_core.limits import ROUNDING, TOLERANCE
from memd_core.replay.kernel import ON_TIME, Floats, Indices
from memd_core.sizing.judging import (
    Bench,
    cost_of,
    count_missed,
    design_shortfall,
    drop_unused,
    is_allowed,
    set_out,
)
from memd_core.sizing.moves import buy_plenty, change_items, change_reserves, uniform
from memd_core.sizing.problem import Purchase, SizingProblem

# The places in an archive that come before those for each band of shares.
FOR_GOAL, FOR_RUN, MOST_SERVED, FIRST_BAND = range(4)
BANDS = 200

_MOVES_OF_RESERVES = 0.15
_PENALTY_STEP = 1.005
# The part of the penalty that an incident served beyond the target earns, at the start of a run.
_SURPLUS_WORTH = 0.6
# After a forced change of reserves their number is kept for this part of the run, so that the rest can adapt.
_ADAPTING = 0.3
# A replay is ended once it could pass only by serving more than this part of the misses that lay ahead before.
_MOST_REGAINED = 0.3


class AnnealingRun(NamedTuple):
    """`least_on_time` is this run's target. The goal of the whole search is `goal_on_time` within `budget`.

    Temperatures and the penalty are in money. `kicks` changes of reserves are forced at the start, and
    `buys_plenty` first stocks the start with all that it could use.
    """

    least_on_time: int
    goal_on_time: int
    budget: float
    first_temperature: float
    last_temperature: float
    penalty: float
    kicks: int
    buys_plenty: bool
    moves: int
    work: int


class Archive(NamedTuple):
    """The best purchases seen that serve every design incident. An infinite cost marks an empty place."""

    purchases: NDArray[np.int64]
    cost: Floats
    on_time: Indices


class AnnealingState(NamedTuple):
    """The present purchase, the incidents that it misses, and how many it has missed up to each dated incident."""

    purchase: Purchase
    trial: Purchase
    missed: Indices
    missed_so_far: Indices


@kernel
def _copy(source: Purchase, goal: Purchase) -> None:
    for reserve in range(len(source)):
        for column in range(source.shape[1]):
            goal[reserve, column] = source[reserve, column]


@kernel
def _compare(before: Purchase, after: Purchase) -> tuple[bool, bool]:
    """Whether there is now more of anything, and whether there is less of anything."""
    is_more = is_less = False
    for reserve in range(len(before)):
        for column in range(before.shape[1]):
            is_more = is_more or after[reserve, column] > before[reserve, column]
            is_less = is_less or after[reserve, column] < before[reserve, column]
    return is_more, is_less


@kernel
def _keep(archive: Archive, place: int, purchase: Purchase, cost: float, on_time: int, by_share: bool) -> None:
    """If it is the cheaper, or `by_share` if it serves more. The other measure settles a tie."""
    is_cheaper, is_as_cheap = cost < archive.cost[place], cost <= archive.cost[place]
    serves_more, serves_as_many = on_time > archive.on_time[place], on_time >= archive.on_time[place]
    if (serves_more or (serves_as_many and is_cheaper)) if by_share else (is_cheaper or (is_as_cheap and serves_more)):
        _copy(purchase, archive.purchases[place])
        archive.cost[place] = cost
        archive.on_time[place] = on_time


@kernel
def _archive(
    archive: Archive, run: AnnealingRun, purchase: Purchase, cost: float, on_time: int, incidents: int
) -> None:
    if on_time >= run.goal_on_time and cost <= run.budget + TOLERANCE + ROUNDING * cost:
        _keep(archive, FOR_GOAL, purchase, cost, on_time, run.budget < np.inf)
    if on_time >= run.least_on_time:
        _keep(archive, FOR_RUN, purchase, cost, on_time, False)
    _keep(archive, MOST_SERVED, purchase, cost, on_time, True)
    _keep(archive, FIRST_BAND + BANDS * on_time // max(1, incidents), purchase, cost, on_time, False)


@kernel
def _note_misses(problem: SizingProblem, bench: Bench, walk: AnnealingState) -> int:
    """Returns the number of incidents missed, design incidents among them."""
    count = 0
    for row in range(len(problem.demands.hour)):
        if bench.state.results[row] != ON_TIME:
            walk.missed[count] = row
            count += 1
        walk.missed_so_far[row] = count
    return count


@kernel
def _limit_misses(bench: Bench, walk: AnnealingState, missed: int, most: float, regained: float) -> None:
    for place in range(len(bench.most_missed)):
        ahead = missed - walk.missed_so_far[place]
        bench.most_missed[place] = int(min(most, most + 2 - (1 - regained) * ahead))


@kernel
def _charge(excess: float, penalty: float, surplus_worth: float) -> float:
    return penalty * excess if excess > 0 else penalty * surplus_worth * excess


@entry_point
def anneal(
    problem: SizingProblem, run: AnnealingRun, bench: Bench, walk: AnnealingState, archive: Archive, stop: Indices
) -> float:
    """Start from `walk.purchase`, and return the penalty at the end. `stop[0]` may be set from another thread."""
    market, incidents = problem.market, len(problem.dated)
    allowed_misses = incidents - run.least_on_time
    penalty, kicks = run.penalty, run.kicks
    cost, shortfall = 0.0, np.inf
    missed = listed = 0
    if run.buys_plenty:
        buy_plenty(market, walk.purchase)
    for move in range(run.moves):
        progress = max(move / run.moves, bench.work[0] / run.work)
        is_forced = move == 0 or (kicks > 0 and move < run.moves // 10)
        if move > 0 and (progress >= 1 or stop[0]):
            break
        _copy(walk.purchase, walk.trial)
        if move > 0 and (is_forced or uniform(bench) < _MOVES_OF_RESERVES):
            keep_number = not is_forced and run.kicks > 0 and progress < _ADAPTING
            change_reserves(problem, walk.trial, bench, walk.missed[:listed], keep_number)
        elif move > 0:
            change_items(problem, walk.trial, bench, walk.missed[:listed])
        is_more, is_less = _compare(walk.purchase, walk.trial)
        if move > 0 and not ((is_more or is_less) and is_allowed(market, walk.trial)):
            continue

        penalty = penalty * _PENALTY_STEP if missed > allowed_misses else penalty / _PENALTY_STEP
        penalty = min(max(penalty, run.penalty / 100), run.penalty * 100)
        surplus_worth = _SURPLUS_WORTH * (1 - progress) + 1e-6
        temperature = run.first_temperature * (run.last_temperature / run.first_temperature) ** progress
        threshold = cost + _charge(missed - allowed_misses, penalty, surplus_worth)
        threshold -= temperature * math.log(1 - uniform(bench))

        set_out(market, walk.trial, bench)
        trial_shortfall = design_shortfall(problem, bench)
        if move == 0 and not is_allowed(market, walk.trial):
            trial_shortfall = np.inf
        is_forced = is_forced or trial_shortfall < shortfall - TOLERANCE
        if trial_shortfall > shortfall + TOLERANCE and not is_forced:
            continue
        # What a move buys may be dropped again, so only what it gives up is sure to count.
        spare = threshold - min(cost, cost_of(market, walk.trial))
        most = allowed_misses + spare / (penalty if spare > 0 else penalty * surplus_worth)
        if most < 0 and not is_forced:
            continue
        _limit_misses(bench, walk, missed, min(most, float(incidents)), _MOST_REGAINED if is_more else 0.0)
        trial_missed = count_missed(
            problem, bench, problem.dated, False, bench.any_number if is_forced else bench.most_missed
        )
        if trial_missed > incidents:
            continue

        if trial_shortfall == 0:
            drop_unused(market, walk.trial, bench)
        trial_cost = cost_of(market, walk.trial)
        if trial_shortfall == 0:
            _archive(archive, run, walk.trial, trial_cost, incidents - trial_missed, incidents)
        if is_forced or trial_cost + _charge(trial_missed - allowed_misses, penalty, surplus_worth) <= threshold:
            _copy(walk.trial, walk.purchase)
            cost, missed, shortfall = trial_cost, trial_missed, trial_shortfall
            listed = _note_misses(problem, bench, walk)
            if move > 0:
                kicks -= 1
    return penalty
