"""The first half of a move: one of several ways to take a cluster of deliveries off their ships."""

from memd_core.search.kernels.choosing import keep_few_waiting
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.insertion import append
from memd_core.search.kernels.linked_solution import has_craft, remove
from memd_core.search.kernels.picking import any_stop, overloaded_ship, roomy_ship, ship_of_class
from memd_core.search.kernels.random_numbers import below, uniform
from memd_core.search.kernels.removal import (
    LONGEST_STRING,
    list_unplaced,
    remove_any_string,
    remove_point,
    remove_points,
    remove_string,
    remove_strings,
    settle,
    settle_anew,
)
from memd_core.search.kernels.tabu_list import next_centre
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Trail, Workspace

_LARGEST_CLUSTER = 13
# Where each kind of move ends on a scale from 0 to 1. Strings take the rest, the last of them with a whole route.
_MOVE_ROUTE, _NEW_SHIP, _WHOLE_POINTS, _TAILS, _CHANGE_CLASS, _STRINGS = 0.01, 0.03, 0.14, 0.19, 0.26, 0.95
_SECOND_ROOMY_SHIP, _SQUEEZE_WHOLE_POINTS = 0.5, 0.5
_STOPS_WORTH_A_TAIL, _NEAR = 7, 12
_RECALL_RATE = 0.2
_MOST_REDRAWS = 8


@kernel
def remove_cluster(problem: Problem, work: Workspace, trail: Trail, solution: LinkedSolution) -> None:
    """Fill `work.removed` with any deliveries that were not placed, and with a cluster round one delivery."""
    control = work.control[0]
    list_unplaced(work, solution)
    crowded, unplaced = NONE, control.removed
    if unplaced == 0 and uniform(work) < control.squeeze_share:
        crowded = overloaded_ship(problem, work, solution)
    if crowded != NONE:
        centre = any_stop(work, solution, crowded)
    elif unplaced and not control.choosing:
        centre = work.removed[below(work, unplaced)]
    else:
        centre = _centre_off_the_trail(work, trail, solution)
        keep_few_waiting(problem, work, centre)
    wanted = control.removed + 1 + below(work, _LARGEST_CLUSTER)
    kind, slot = uniform(work), solution.visits[centre].ship
    ship, classes = solution.ships[slot], len(problem.classes)
    if slot == NONE and uniform(work) < _RECALL_RATE:
        _recall(problem, work, solution, below(work, len(problem.reserves)), below(work, classes))
    if crowded != NONE:
        _remove_for_squeeze(problem, work, solution, centre)
    elif kind < _MOVE_ROUTE and slot != NONE and len(problem.reserves) > 1:
        reserve = (ship.reserve + 1 + below(work, len(problem.reserves) - 1)) % len(problem.reserves)
        _send_anew(problem, work, solution, slot, reserve, ship.ship_class)
        wanted = 0
    elif kind < _WHOLE_POINTS:
        remove_points(problem, work, solution, centre, wanted)
        wanted = 0
        if kind < _NEW_SHIP:
            # Cheapest insertion alone never starts a ship that pays off only with its later stops.
            settle(problem, work, solution)
            append(problem, work, solution, centre, NONE, below(work, len(problem.reserves)), below(work, classes))
            settle_anew(problem, work, solution)
    elif kind < _TAILS and slot != NONE and ship.stops >= _STOPS_WORTH_A_TAIL:
        _exchange_tails(problem, work, solution, centre)
    elif kind < _CHANGE_CLASS and slot != NONE and classes > 1:
        ship_class = (ship.ship_class + 1 + below(work, classes - 1)) % classes
        _recall(problem, work, solution, ship.reserve, ship_class)
        _send_anew(problem, work, solution, slot, ship.reserve, ship_class)
        wanted += control.removed - 1
    elif kind > _STRINGS and slot != NONE:
        remove_string(work, solution, centre, min(ship.stops, 3 * LONGEST_STRING), 0)
    remove_strings(problem, work, solution, centre, wanted)
    settle(problem, work, solution)


@inlined
def _centre_off_the_trail(work: Workspace, trail: Trail, solution: LinkedSolution) -> int:
    """Good plans agree on an arc with much pheromone, so a move is more likely to gain elsewhere."""
    centre = NONE
    for _ in range(1 + _MOST_REDRAWS):
        centre, pheromone = next_centre(work), 0.0
        visit = solution.visits[centre]
        head = visit.after if visit.after != NONE else len(solution.visits) + solution.ships[visit.ship].reserve
        for arc in range(trail.offsets[centre], trail.offsets[centre + 1] if visit.ship != NONE else 0):
            pheromone += trail.amounts[arc] * (trail.targets[arc] == head)
        if uniform(work) >= work.control[0].redraw * pheromone:
            break
    return centre


@inlined
def _recall(problem: Problem, work: Workspace, solution: LinkedSolution, reserve: int, ship_class: int) -> None:
    """If the class has no craft to spare, free one, however far away it is."""
    if not has_craft(problem, solution, reserve, ship_class):
        slot = ship_of_class(work, solution, ship_class)
        while slot != NONE and solution.ships[slot].stops:
            remove(work, solution, solution.ships[slot].first)


@kernel
def _remove_for_squeeze(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int) -> None:
    """Strings from an overloaded ship and from ships with room, however far apart.

    In a nearly full fleet the room is seldom nearby, and overload takes too long to drift there.
    """
    remove_any_string(work, solution, centre, LONGEST_STRING)
    for _ in range(1 + (uniform(work) < _SECOND_ROOMY_SHIP)):
        slot = roomy_ship(problem, work, solution)
        if slot != NONE:
            remove_any_string(work, solution, any_stop(work, solution, slot), LONGEST_STRING)
    if len(problem.reserves) > 1 and uniform(work) < _SQUEEZE_WHOLE_POINTS:
        for rank in range(work.control[0].removed):
            remove_point(problem, work, solution, work.removed[rank])


@kernel
def _send_anew(
    problem: Problem, work: Workspace, solution: LinkedSolution, slot: int, reserve: int, ship_class: int
) -> None:
    """Sail a route from this reserve in this class. What no longer fits is left waiting.

    So are its points' other deliveries, if they must follow it to another reserve.
    """
    control, ship = work.control[0], solution.ships[slot]
    begin = control.removed
    while ship.stops:
        remove(work, solution, ship.first)
    end = control.removed
    for rank in range(begin, end if reserve != ship.reserve else begin):
        remove_point(problem, work, solution, work.removed[rank])
    settle(problem, work, solution)
    slot = NONE
    for rank in range(begin, end):
        slot = append(problem, work, solution, work.removed[rank], slot, reserve, ship_class)
    settle_anew(problem, work, solution)
    while (
        slot != NONE
        and solution.ships[slot].stops
        and solution.ships[slot].load > solution.ships[slot].capacity + SLACK
    ):
        remove_any_string(work, solution, any_stop(work, solution, slot), 3)
        settle(problem, work, solution)


@kernel
def _exchange_tails(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int) -> None:
    """2-opt*: the centre's ship goes on to a neighbour, and the two ships finish each other's routes.

    Half the time it follows the neighbour's route backwards. Within one ship that is 2-opt.
    """
    control, other = work.control[0], problem.near[centre, below(work, min(_NEAR, problem.near.shape[1]))]
    slot, other_slot = solution.visits[centre].ship, solution.visits[other].ship
    if other_slot == NONE or other == centre:
        return
    if other_slot == slot and solution.visits[other].position < solution.visits[centre].position:
        centre, other = other, centre
    ship, partner, begin = solution.ships[slot], solution.ships[other_slot], control.removed
    while ship.last != centre:
        remove(work, solution, ship.last)
    middle, backwards = control.removed, uniform(work) < 0.5
    if other_slot == slot:
        cut = begin
        while work.removed[cut] != other:
            cut += 1
        spans = (cut, middle, 1), (cut - 1, begin - 1, -1)
    else:
        # Each tail waits with its last stop first.
        while partner.stops and (backwards or solution.visits[other].ship != NONE):
            remove(work, solution, partner.last)
        cut = middle
        while work.removed[cut] != other:
            cut += 1
        spans = (cut, control.removed, 1) if backwards else (cut, middle - 1, -1), (middle - 1, begin - 1, -1)
    reserve, ship_class = partner.reserve, partner.ship_class
    settle(problem, work, solution)
    if ship.stops:
        for rank in range(*spans[0]):
            append(problem, work, solution, work.removed[rank], slot, ship.reserve, ship.ship_class)
    other_slot = other_slot if partner.stops else NONE
    if other_slot != slot and backwards:
        for rank in range(begin, middle):
            other_slot = append(problem, work, solution, work.removed[rank], other_slot, reserve, ship_class)
        spans = spans[0], (cut - 1, middle - 1, -1)
    for rank in range(*spans[1]):
        other_slot = append(problem, work, solution, work.removed[rank], other_slot, reserve, ship_class)
    settle_anew(problem, work, solution)
