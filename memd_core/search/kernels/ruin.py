"""Ruin, the first half of a move: choosing where in the plan to make it, and of which kind."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.insertion import append
from memd_core.search.kernels.random_choices import any_stop, below, overloaded_ship, uniform
from memd_core.search.kernels.removal import (
    LONGEST_STRING,
    remove_for_exchange,
    remove_for_squeeze,
    remove_points,
    remove_string,
    remove_strings,
)
from memd_core.search.kernels.rerouting import best_tails, exchange_tails, recall, send_anew
from memd_core.search.kernels.settling import list_unplaced, settle, settle_anew
from memd_core.search.records import NONE, SHORT_ROUTE, LinkedSolution, Problem, Trail, Workspace

# Cumulative odds of each kind of ruin. Strings take the rest, and above _STRINGS a whole route goes with them.
_MOVE_ROUTE, _NEW_SHIP, _WHOLE_POINTS, _EXCHANGE, _CHANGE_CLASS, _STRINGS = 0.01, 0.03, 0.12, 0.37, 0.44, 0.97
_SQUEEZE_BY_EXCHANGE = 0.4
_TAILS_ALONE = 0.4
_RECALL_RATE = 0.2
_MOST_REDRAWS = 8
_DRAWS_FOR_A_CENTRE = 3
# A move tries about this many of the deliveries that are left out, and half of those that lie near its centre.
_WAITING_TRIED = 3.0
_NEAR_CENTRE = 8


@kernel
def ruin(problem: Problem, work: Workspace, trail: Trail, solution: LinkedSolution) -> None:
    """Fill `work.removed` with any deliveries that were not placed, and with some that lie round one delivery."""
    control = work.control[0]
    list_unplaced(work, solution)
    crowded = NONE if control.removed else _ship_to_squeeze(problem, work, solution)
    if crowded != NONE:
        centre = any_stop(work, solution, crowded)
    elif control.removed and not control.choosing:
        centre = work.removed[below(work, control.removed)]
    else:
        centre = _centre_off_the_trail(work, trail, solution)
        _keep_few_waiting(problem, work, centre)
    wanted = control.removed + 1 + below(work, control.most_removed)
    if crowded == NONE:
        wanted = _begin_ruin(problem, work, solution, centre, wanted)
    elif uniform(work) < _SQUEEZE_BY_EXCHANGE:
        remove_for_exchange(problem, work, solution, centre)
        wanted = 0
    else:
        remove_for_squeeze(problem, work, solution, centre)
    remove_strings(problem, work, solution, centre, wanted)
    settle(problem, work, solution)


@inlined
def _ship_to_squeeze(problem: Problem, work: Workspace, solution: LinkedSolution) -> int:
    """An overloaded ship, or NONE. A long route is seldom chosen, since it has many neighbours to pass its load to."""
    slot = overloaded_ship(problem, work, solution) if uniform(work) < work.control[0].squeeze_share else NONE
    return slot if slot == NONE or uniform(work) * solution.ships[slot].stops ** 2 < SHORT_ROUTE**2 else NONE


@inlined
def _begin_ruin(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int, wanted: int) -> int:
    """Make a ruin of a kind chosen at random. Returns how many deliveries are to wait once strings are removed too."""
    kind, slot = uniform(work), solution.visits[centre].ship
    reserves, classes = len(problem.reserves), len(problem.classes)
    if slot == NONE and uniform(work) < _RECALL_RATE:
        recall(problem, work, solution, below(work, reserves), below(work, classes))
    if kind < _MOVE_ROUTE and slot != NONE and reserves > 1:
        reserve = (solution.ships[slot].reserve + 1 + below(work, reserves - 1)) % reserves
        send_anew(problem, work, solution, slot, reserve, solution.ships[slot].ship_class)
        return 0
    if kind < _WHOLE_POINTS:
        remove_points(problem, work, solution, centre, wanted)
        if kind < _NEW_SHIP:
            # Cheapest insertion alone never starts a ship that pays off only with its later stops.
            settle(problem, work, solution)
            append(problem, work, solution, centre, NONE, below(work, reserves), below(work, classes))
            settle_anew(problem, work, solution)
        return 0
    if slot == NONE:
        return wanted
    ship = solution.ships[slot]
    if kind < _EXCHANGE and ship.stops < SHORT_ROUTE:
        remove_for_exchange(problem, work, solution, centre)
        return 0
    if kind < _EXCHANGE:
        other, backwards = best_tails(problem, work, solution, centre)
        if other != NONE:
            exchange_tails(problem, work, solution, centre, other, backwards)
            return 0 if uniform(work) < _TAILS_ALONE else wanted
    elif kind < _CHANGE_CLASS and classes > 1:
        ship_class = (ship.ship_class + 1 + below(work, classes - 1)) % classes
        recall(problem, work, solution, ship.reserve, ship_class)
        send_anew(problem, work, solution, slot, ship.reserve, ship_class)
        return wanted + work.control[0].removed - 1
    elif kind > _STRINGS:
        remove_string(problem, work, solution, centre, min(ship.stops, 3 * LONGEST_STRING), 0)
    return wanted


@inlined
def _next_centre(work: Workspace) -> int:
    """The centre of the next ruin. If possible, it is not one that was used within the tabu tenure."""
    control, deliveries = work.control[0], len(work.centre_tabu)
    centre = 0
    for _ in range(_DRAWS_FOR_A_CENTRE):
        centre = below(work, deliveries)
        if work.centre_tabu[centre] <= control.step:
            break
    work.centre_tabu[centre] = control.step + control.tenure
    return centre


@inlined
def _centre_off_the_trail(work: Workspace, trail: Trail, solution: LinkedSolution) -> int:
    """Good plans agree on an arc with much pheromone, so a move is more likely to gain elsewhere."""
    centre = NONE
    for _ in range(1 + _MOST_REDRAWS):
        centre, pheromone = _next_centre(work), 0.0
        visit = solution.visits[centre]
        if visit.ship == NONE:
            break
        head = visit.after if visit.after != NONE else len(solution.visits) + solution.ships[visit.ship].reserve
        for arc in range(trail.offsets[centre], trail.offsets[centre + 1]):
            pheromone += trail.amounts[arc] if trail.targets[arc] == head else 0.0
        if uniform(work) >= work.control[0].redraw * pheromone:
            break
    return centre


@inlined
def _keep_few_waiting(problem: Problem, work: Workspace, centre: int) -> None:
    """Trying every delivery that is left out would make a move slow, and would seldom fit more."""
    control, kept = work.control[0], 0
    for rank in range(control.removed):
        index, odds = work.removed[rank], _WAITING_TRIED / control.removed
        for place in range(min(_NEAR_CENTRE, problem.near.shape[1])):
            if problem.near[centre, place] == index:
                odds += 1.0 if place == 0 else 0.5
        if uniform(work) < odds:
            work.removed[kept] = index
            kept += 1
    control.removed = kept
