"""Tabu search over ruin-and-recreate moves, with threshold accepting."""

import math

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.classes import refit, saving_in_sight
from memd_core.search.kernels.insertion import insert, least_goods, order_waiting
from memd_core.search.kernels.linked_solution import copy_changes, copy_solution, retime_changes
from memd_core.search.kernels.random_choices import below, uniform
from memd_core.search.kernels.ruin import ruin
from memd_core.search.kernels.score import could_match, faults_of, keep_if_best, measure, more_unmet, surge_cost
from memd_core.search.records import FAR, NONE, TABU_SLOTS, Colony, LinkedSolution, Problem, Workspace

_MOVES_BETWEEN_ADJUSTMENTS = 25
_PENALTY_STEP = 1.08
# A colony with a surcharge caps its penalty, and raises the cap this many times over. A penalty that rose at once
# would hold the overload where it is.
_RISE_OF_THE_CAP = 30.0
_LOOK_EVERYWHERE = 0.005
# Where hours cost something, a waiting delivery seldom adds less than this share of a typical delivery's cost.
_LEAST_INSERTION = 0.05
# A later insertion can make early stops less early, so a half-done move may still win back this much.
_LATER_SAVING = 0.3
# Below 1, since an urgent delivery that goes first may take the only place that suits a less urgent one.
_URGENT_FIRST = 0.7


@inlined
def _entry(index: int, slot: int) -> int:
    return (slot * 40503 + index * 131) % TABU_SLOTS


@inlined
def _changes_ship(current: LinkedSolution, trial: LinkedSolution, index: int) -> bool:
    old, new = current.visits[index].ship, trial.visits[index].ship
    return old != new and old != NONE and new != NONE


@kernel
def _is_tabu(work: Workspace, current: LinkedSolution, trial: LinkedSolution) -> bool:
    """Whether the move only undoes recent ones: each delivery that changes ship goes back to one that it left."""
    returns = False
    for index in work.removed[: work.control[0].removed]:
        if _changes_ship(current, trial, index):
            if work.return_tabu[_entry(index, trial.visits[index].ship)] <= work.control[0].step:
                return False
            returns = True
    return returns


@kernel
def _forbid_return(work: Workspace, current: LinkedSolution, trial: LinkedSolution) -> None:
    control = work.control[0]
    until = control.step + control.return_tenure // 2 + below(work, control.return_tenure)
    for index in work.removed[: control.removed]:
        if _changes_ship(current, trial, index):
            work.return_tabu[_entry(index, current.visits[index].ship)] = until


@inlined
def _penalised_cost(problem: Problem, work: Workspace, solution: LinkedSolution, excess: float, cost: float) -> float:
    """What the search minimises: the cost, with the penalty on overload and any surcharge on too many ships.

    There is no reward for too few ships.
    """
    control = work.control[0]
    spare = control.fewest_ships - solution.fleet[0].ships
    return cost + max(problem.rules[0].dispatch * spare, -control.surcharge * spare) + control.overload_penalty * excess


@kernel
def _is_unchanged(work: Workspace, current: LinkedSolution, trial: LinkedSolution) -> bool:
    """Whether every delivery is back in its old place, after a ruin that did nothing but remove some."""
    for rank in range(work.control[0].removed):
        old, new = current.visits[work.removed[rank]], trial.visits[work.removed[rank]]
        if old.ship != new.ship:
            return False
        if old.ship != NONE:
            was, now = current.ships[old.ship], trial.ships[old.ship]
            if old.before != new.before or was.reserve != now.reserve or was.ship_class != now.ship_class:
                return False
    return True


@kernel
def _recreate(problem: Problem, work: Workspace, solution: LinkedSolution, faults: int, limit: float) -> bool:
    """Re-insert the waiting deliveries; give up once the move passes the limit, unless it may repair a fault."""
    rules, control = problem.rules[0], work.control[0]
    excess, cost = measure(problem, solution)
    value = _penalised_cost(problem, work, solution, excess, cost)
    if rules.timed:
        value -= _LATER_SAVING * control.typical_cost
    if rules.mixed:
        value -= saving_in_sight(problem, work, solution)
    unplaced, choosing = 0, control.choosing != 0
    order_waiting(problem, work, choosing and uniform(work) < _URGENT_FIRST)
    if choosing and faults:
        faults = len(problem.deliveries)  # Units count, not deliveries: one may be worth several.
    # The goods are sure to be paid for again, so counting them now ends a hopeless move sooner.
    for rank in range(control.removed):
        value += least_goods(problem, work.removed[rank])
    everywhere = faults > 0 or uniform(work) < _LOOK_EVERYWHERE
    least_insertion = _LEAST_INSERTION * control.typical_cost if rules.timed else 0.0
    for rank in range(control.removed):
        index = work.removed[rank]
        value -= least_goods(problem, index)
        still_to_pay = least_insertion * (control.removed - rank - 1)
        added = insert(problem, work, solution, index, FAR if faults else limit - value - still_to_pay, everywhere)
        if added >= FAR:
            unplaced += 1
        else:
            value += added
        if unplaced > faults:
            return False
    if rules.mixed:
        refit(problem, work, solution)
    return True


@kernel
def _adjust_penalty(work: Workspace, valid_moves: int) -> None:
    """Strategic oscillation: the penalty rises while the walk stays overloaded, and falls otherwise."""
    control = work.control[0]
    haste = min(max(10_000 / control.moves, 1.0), 8.0)  # A short walk must find the right penalty too.
    too_few = valid_moves < control.valid_share * _MOVES_BETWEEN_ADJUSTMENTS
    factor = _PENALTY_STEP ** (haste * (control.valid_share if too_few else control.valid_share - 1))
    control.overload_penalty = min(max(control.overload_penalty * factor, 1e-9), control.most_penalty)


@kernel
def tabu_search(colony: Colony) -> None:
    """Walk on from `colony.current`, and keep the best solution met in `colony.best`.

    A move is taken if it is within a random threshold that falls as the walk goes on, and is not tabu.
    Aspiration: a tabu move is taken all the same if it gives the best solution yet.
    A choosing walk applies the threshold to the units left out too: a typical delivery counts as a typical cost.
    """
    problem, work, current, trial = colony.problem, colony.work, colony.current, colony.trial
    control, varies = work.control[0], problem.rules[0].surge_cost_varies
    temperature = control.first_temperature
    cooling = (control.last_temperature / temperature) ** (1 / max(control.moves, 1))
    faults, surge = faults_of(problem, current), surge_cost(problem, work, current)
    excess, cost = measure(problem, current)
    valid_moves, units_a_cost = 0, 0.0
    for index in range(len(problem.deliveries)):
        units_a_cost += problem.deliveries[index].units / len(problem.deliveries) / control.typical_cost
    control.most_penalty, rise = 1e12, 1.0
    if control.surcharge:
        control.most_penalty = control.overload_penalty
        rise = _RISE_OF_THE_CAP ** (_MOVES_BETWEEN_ADJUSTMENTS / max(control.moves, 1))
    copy_solution(current, trial)
    for move in range(1, control.moves + 1):
        temperature *= cooling
        threshold = -temperature * math.log(1 - uniform(work))
        limit = _penalised_cost(problem, work, current, excess, cost) + surge + threshold
        step = control.step
        ruin(problem, work, colony.trail, trial)
        only_removed = control.step == step + 1
        is_recreated = _recreate(problem, work, trial, faults, limit if varies else limit - surge)
        if is_recreated and not (only_removed and _is_unchanged(work, current, trial)):
            retime_changes(problem, work, trial)
            new_faults, (new_excess, new_cost) = faults_of(problem, trial), measure(problem, trial)
            new_surge = surge_cost(problem, work, trial) if varies or faults or new_faults else surge
            value = _penalised_cost(problem, work, trial, new_excess, new_cost) + new_surge
            if control.choosing:
                worse = more_unmet(problem, work, trial, current) if new_excess <= excess else FAR
                good_enough = value <= limit if worse == 0 else worse < threshold * units_a_cost
                is_best = good_enough and worse <= 0
            else:
                good_enough = new_faults < faults or (new_faults == faults and value <= limit)
                is_best = could_match(colony.scores[1], new_faults, new_excess, new_cost + new_surge)
            is_best = is_best and keep_if_best(problem, work, trial, colony.best, colony.scores)
            if good_enough and (is_best or not _is_tabu(work, current, trial)):
                _forbid_return(work, current, trial)
                copy_changes(work, trial, current)
                faults, excess, cost, surge = new_faults, new_excess, new_cost, new_surge
        copy_changes(work, current, trial)
        valid_moves += excess == 0
        if move % _MOVES_BETWEEN_ADJUSTMENTS == 0 and not control.choosing:
            control.most_penalty *= rise
            _adjust_penalty(work, valid_moves)
            valid_moves = 0
