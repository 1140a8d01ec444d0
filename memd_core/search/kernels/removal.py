"""The first half of a move: taking a cluster of deliveries off their ships."""

from memd_core.search.kernels.choosing import keep_few_waiting
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.insertion import append
from memd_core.search.kernels.linked_solution import remove, restock, retime
from memd_core.search.kernels.picking import any_stop, overloaded_ship, roomy_ship
from memd_core.search.kernels.random_numbers import below, uniform
from memd_core.search.kernels.tabu_list import next_centre
from memd_core.search.kernels.time_windows import in_time
from memd_core.search.records import NONE, LinkedSolution, Problem, Workspace

_LARGEST_CLUSTER = 13
_LONGEST_STRING = 10
_SKIP_RATE = 0.2
# Where each kind of move ends on a scale from 0 to 1. Strings take the rest, the last of them with a whole route.
_MOVE_ROUTE, _NEW_SHIP, _WHOLE_POINTS, _STRINGS = 0.01, 0.03, 0.14, 0.95
_SECOND_ROOMY_SHIP, _SQUEEZE_WHOLE_POINTS = 0.5, 0.5


@kernel
def remove_cluster(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Fill `work.removed` with any deliveries that were not placed, and with a cluster round one delivery."""
    control = work.control[0]
    list_unplaced(work, solution)
    crowded = NONE
    if control.removed == 0 and uniform(work) < control.squeeze_share:
        crowded = overloaded_ship(problem, work, solution)
    if crowded != NONE:
        centre = any_stop(work, solution, crowded)
    elif control.removed and not control.choosing:
        centre = work.removed[below(work, control.removed)]
    else:
        centre = next_centre(work)
        keep_few_waiting(problem, work, centre)
    wanted = control.removed + 1 + below(work, _LARGEST_CLUSTER)
    kind, slot = uniform(work), solution.visits[centre].ship
    if crowded != NONE:
        _remove_for_squeeze(problem, work, solution, centre)
        _remove_strings(problem, work, solution, centre, wanted)
    elif kind < _MOVE_ROUTE and slot != NONE and len(problem.reserves) > 1:
        _move_route(problem, work, solution, slot)
    elif kind < _WHOLE_POINTS:
        _remove_points(problem, work, solution, centre, wanted)
        if kind < _NEW_SHIP:
            # Cheapest insertion alone never starts a ship that pays off only with its later stops.
            settle(problem, work, solution)
            append(problem, work, solution, centre, NONE, below(work, len(problem.reserves)))
            list_unplaced(work, solution)
    else:
        if kind > _STRINGS and slot != NONE:
            _remove_string(work, solution, centre, min(solution.ships[slot].stops, 3 * _LONGEST_STRING))
        _remove_strings(problem, work, solution, centre, wanted)
    settle(problem, work, solution)


@kernel
def list_unplaced(work: Workspace, solution: LinkedSolution) -> None:
    """Begin a step: nothing is touched, and only the deliveries on no ship are waiting."""
    control = work.control[0]
    control.step += 1
    control.removed = 0
    if solution.fleet[0].placed < len(solution.visits):
        for index in range(len(solution.visits)):
            if solution.visits[index].ship == NONE:
                work.removed[control.removed] = index
                control.removed += 1


@inlined
def remove_point(problem: Problem, work: Workspace, solution: LinkedSolution, index: int) -> None:
    """All of a point's levels, which frees the point to change reserve."""
    for sibling in range(problem.deliveries[index].first_sibling, problem.deliveries[index].end_sibling):
        remove(work, solution, sibling)


@inlined
def _remove_points(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int, wanted: int) -> None:
    remove_point(problem, work, solution, centre)
    for rank in range(problem.near.shape[1]):
        if work.control[0].removed >= wanted:
            break
        if uniform(work) < 0.5:
            remove_point(problem, work, solution, problem.near[centre, rank])


@kernel
def _remove_string(work: Workspace, solution: LinkedSolution, index: int, length: int) -> None:
    """Consecutive stops that include this one."""
    visit = solution.visits[index]
    last_start = solution.ships[visit.ship].stops - length
    start = min(max(visit.position - below(work, length), 0), last_start)
    for _ in range(visit.position - start):
        index = solution.visits[index].before
    for _ in range(length):
        after = solution.visits[index].after
        remove(work, solution, index)
        index = after


@inlined
def _remove_any_string(work: Workspace, solution: LinkedSolution, index: int, longest: int) -> None:
    stops = solution.ships[solution.visits[index].ship].stops
    _remove_string(work, solution, index, 1 + below(work, min(stops, longest)))


@inlined
def _remove_strings(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int, wanted: int) -> None:
    """One string from each ship that passes near the centre (Christiaens and Vanden Berghe, 2020)."""
    control = work.control[0]
    longest = 1 + below(work, _LONGEST_STRING)
    for rank in range(problem.near.shape[1]):
        if control.removed >= wanted:
            break
        index = problem.near[centre, rank]
        slot = solution.visits[index].ship
        if slot != NONE and work.touched[slot] != control.step and uniform(work) >= _SKIP_RATE:
            _remove_any_string(work, solution, index, longest)


@kernel
def _remove_for_squeeze(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int) -> None:
    """Strings from an overloaded ship and from ships with room, however far apart.

    In a nearly full fleet the room is seldom nearby, and overload takes too long to drift there.
    """
    _remove_any_string(work, solution, centre, _LONGEST_STRING)
    for _ in range(1 + (uniform(work) < _SECOND_ROOMY_SHIP)):
        slot = roomy_ship(problem, work, solution)
        if slot != NONE:
            _remove_any_string(work, solution, any_stop(work, solution, slot), _LONGEST_STRING)
    if len(problem.reserves) > 1 and uniform(work) < _SQUEEZE_WHOLE_POINTS:
        for rank in range(work.control[0].removed):
            remove_point(problem, work, solution, work.removed[rank])


@kernel
def _move_route(problem: Problem, work: Workspace, solution: LinkedSolution, slot: int) -> None:
    """Sail a route from another reserve. Its points' other deliveries must follow, and are left waiting."""
    control, ship = work.control[0], solution.ships[slot]
    reserve = (ship.reserve + 1 + below(work, len(problem.reserves) - 1)) % len(problem.reserves)
    begin = control.removed
    while ship.stops:
        remove(work, solution, ship.first)
    end = control.removed
    for rank in range(begin, end):
        remove_point(problem, work, solution, work.removed[rank])
    settle(problem, work, solution)
    slot = NONE
    for rank in range(begin, end):
        slot = append(problem, work, solution, work.removed[rank], slot, reserve)
    list_unplaced(work, solution)


@kernel
def settle(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Retime the ships that lost a delivery. A stop that now overtakes a more urgent level is removed too."""
    step = work.control[0].step
    for slot in range(solution.fleet[0].slots):
        if work.touched[slot] == step:
            retime(problem, work, solution, slot)
    for slot in range(solution.fleet[0].slots):
        index = solution.ships[slot].first if work.touched[slot] == step else NONE
        while index != NONE:
            visit = solution.visits[index]
            if in_time(problem, solution, index, slot, visit.position, visit.sailed, visit.unloaded):
                index = visit.after
            else:
                remove(work, solution, index)
                retime(problem, work, solution, slot)
                index = solution.ships[slot].first
    for reserve in range(len(problem.reserves)):
        restock(problem, work, solution, reserve)
