"""Tabu search over moves that remove a cluster of deliveries and put it back."""

import math

from memd_core.search.kernels.choosing import more_unmet
from memd_core.search.kernels.classes import refit, saving_in_sight
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.insertion import insert, order_waiting
from memd_core.search.kernels.linked_solution import copy_solution
from memd_core.search.kernels.moves import remove_cluster
from memd_core.search.kernels.random_numbers import uniform
from memd_core.search.kernels.score import could_match, faults_of, keep_if_best, measure, surge_cost
from memd_core.search.kernels.tabu_list import forbid_return, is_tabu
from memd_core.search.records import FAR, Colony, LinkedSolution, Problem, Workspace

_MOVES_BETWEEN_PRICES = 25
_PRICE_STEP = 1.08
# A later insertion can make early stops less early, so a half-done move may still win back this much.
_HOPE = 0.3
# Otherwise an urgent delivery always takes its cheapest place, even the only one that suits a less urgent delivery.
_URGENT_FIRST = 0.7


@inlined
def _guide(problem: Problem, work: Workspace, solution: LinkedSolution, excess: float, cost: float) -> float:
    """What the search minimises: the cost, with overload priced in and no reward for too few ships."""
    control = work.control[0]
    spare = max(0, control.fewest_ships - solution.fleet[0].ships)
    return cost + problem.rules[0].dispatch * spare + control.overload_price * excess


@inlined
def _refill(problem: Problem, work: Workspace, solution: LinkedSolution, faults: int, limit: float) -> bool:
    """Re-insert the waiting deliveries; give up once the move passes the limit, unless it may repair a fault."""
    rules = problem.rules[0]
    excess, cost = measure(problem, solution)
    value = _guide(problem, work, solution, excess, cost) - _HOPE * work.control[0].typical_cost * rules.timed
    if rules.mixed:
        value -= saving_in_sight(problem, work, solution)
    unplaced, choosing = 0, work.control[0].choosing != 0
    order_waiting(problem, work, choosing and uniform(work) < _URGENT_FIRST)
    if choosing and faults:
        faults = len(problem.deliveries)  # Units count, not deliveries: one may be worth several.
    for rank in range(work.control[0].removed):
        added = insert(problem, work, solution, work.removed[rank])
        if added >= FAR:
            unplaced += 1
        else:
            value += added
        if unplaced > faults or (faults == 0 and value > limit):
            return False
    if rules.mixed:
        refit(problem, work, solution)
    return True


@inlined
def _reprice(work: Workspace, valid_moves: int) -> None:
    """Strategic oscillation: overload grows dearer while the walk stays invalid, and cheaper otherwise."""
    control = work.control[0]
    haste = min(max(10_000 / control.moves, 1.0), 8.0)  # A short walk must find the right price too.
    too_few = valid_moves < control.valid_share * _MOVES_BETWEEN_PRICES
    factor = _PRICE_STEP ** (haste * (control.valid_share if too_few else control.valid_share - 1))
    control.overload_price = min(max(control.overload_price * factor, 1e-9), 1e12)


@kernel
def tabu_search(colony: Colony) -> None:
    """Walk on from `colony.current`, and keep the best solution met in `colony.best`.

    A move is taken if it is within a random threshold that falls as the walk goes on, and is not tabu.
    Aspiration: a tabu move is taken all the same if it gives the best solution yet.
    A choosing walk holds the units that it leaves out to the same threshold, a typical delivery for a typical cost.
    """
    problem, work, current, trial = colony.problem, colony.work, colony.current, colony.trial
    control, varies = work.control[0], problem.rules[0].surge_cost_varies
    temperature, cooling = (
        control.first_temperature,
        (control.last_temperature / control.first_temperature) ** (1 / max(control.moves, 1)),
    )
    faults, surge = faults_of(problem, current), surge_cost(problem, work, current)
    excess, cost = measure(problem, current)
    valid_moves, units_a_cost = 0, 0.0
    for index in range(len(problem.deliveries)):
        units_a_cost += problem.deliveries[index].units / len(problem.deliveries) / control.typical_cost
    for move in range(1, control.moves + 1):
        temperature *= cooling
        threshold = -temperature * math.log(1 - uniform(work))
        limit = _guide(problem, work, current, excess, cost) + surge + threshold
        copy_solution(current, trial)
        remove_cluster(problem, work, colony.trail, trial)
        if _refill(problem, work, trial, faults, limit if varies else limit - surge):
            new_faults, (new_excess, new_cost) = faults_of(problem, trial), measure(problem, trial)
            new_surge = surge_cost(problem, work, trial) if varies or faults or new_faults else surge
            value = _guide(problem, work, trial, new_excess, new_cost) + new_surge
            if control.choosing:
                worse = more_unmet(problem, work, trial, current) if new_excess <= excess else FAR
                good_enough = value <= limit if worse == 0 else worse < threshold * units_a_cost
                is_best = good_enough and worse <= 0
            else:
                good_enough = new_faults < faults or (new_faults == faults and value <= limit)
                is_best = could_match(colony.scores[1], new_faults, new_excess, new_cost + new_surge)
            is_best = is_best and keep_if_best(problem, work, trial, colony.best, colony.scores)
            if good_enough and (is_best or not is_tabu(work, current, trial)):
                forbid_return(work, current, trial)
                copy_solution(trial, current)
                faults, excess, cost, surge = new_faults, new_excess, new_cost, new_surge
        valid_moves += excess == 0
        if move % _MOVES_BETWEEN_PRICES == 0 and not control.choosing:
            _reprice(work, valid_moves)
            valid_moves = 0
