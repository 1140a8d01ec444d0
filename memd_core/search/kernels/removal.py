"""The first half of a move: taking a cluster of loads off their ships."""

from memd_core.search.kernels.chance import below, uniform
from memd_core.search.kernels.choosing import keep_few_waiting
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.insertion import append
from memd_core.search.kernels.layout import lift, restock, retime
from memd_core.search.kernels.memory import next_centre
from memd_core.search.kernels.picking import any_stop, overloaded_ship, roomy_ship
from memd_core.search.kernels.timetable import in_time
from memd_core.search.records import NONE, Layout, Problem, Workspace

_LARGEST_CLUSTER = 13
_LONGEST_STRING = 10
_SKIP_RATE = 0.2
# Where each kind of move ends on a scale from 0 to 1. Strings take the rest, the last of them with a whole route.
_MOVE_ROUTE, _NEW_SHIP, _WHOLE_POINTS, _STRINGS = 0.01, 0.03, 0.14, 0.95
_SECOND_ROOMY_SHIP, _SQUEEZE_WHOLE_POINTS = 0.5, 0.5


@kernel
def remove_cluster(problem: Problem, work: Workspace, layout: Layout) -> None:
    """Fill `work.removed` with any loads that were not placed, and with a cluster round one load."""
    control = work.control[0]
    list_unplaced(work, layout)
    crowded = NONE
    if control.removed == 0 and uniform(work) < control.squeeze_share:
        crowded = overloaded_ship(problem, work, layout)
    if crowded != NONE:
        centre = any_stop(work, layout, crowded)
    elif control.removed and not control.choosing:
        centre = work.removed[below(work, control.removed)]
    else:
        centre = next_centre(work)
        keep_few_waiting(problem, work, centre)
    wanted = control.removed + 1 + below(work, _LARGEST_CLUSTER)
    kind, slot = uniform(work), layout.visits[centre].ship
    if crowded != NONE:
        _lift_for_squeeze(problem, work, layout, centre)
        _lift_strings(problem, work, layout, centre, wanted)
    elif kind < _MOVE_ROUTE and slot != NONE and len(problem.depots) > 1:
        _move_route(problem, work, layout, slot)
    elif kind < _WHOLE_POINTS:
        _lift_points(problem, work, layout, centre, wanted)
        if kind < _NEW_SHIP:
            # Cheapest insertion alone never starts a ship that pays off only with its later stops.
            settle(problem, work, layout)
            append(problem, work, layout, centre, NONE, below(work, len(problem.depots)))
            list_unplaced(work, layout)
    else:
        if kind > _STRINGS and slot != NONE:
            _lift_string(work, layout, centre, min(layout.ships[slot].stops, 3 * _LONGEST_STRING))
        _lift_strings(problem, work, layout, centre, wanted)
    settle(problem, work, layout)


@kernel
def list_unplaced(work: Workspace, layout: Layout) -> None:
    """Begin a step: nothing is touched, and only the loads on no ship are waiting."""
    control = work.control[0]
    control.step += 1
    control.removed = 0
    if layout.fleet[0].placed < len(layout.visits):
        for index in range(len(layout.visits)):
            if layout.visits[index].ship == NONE:
                work.removed[control.removed] = index
                control.removed += 1


@inlined
def lift_point(problem: Problem, work: Workspace, layout: Layout, index: int) -> None:
    """All of a point's levels, which frees the point to change depot."""
    for sibling in range(problem.loads[index].first_sibling, problem.loads[index].end_sibling):
        lift(work, layout, sibling)


@inlined
def _lift_points(problem: Problem, work: Workspace, layout: Layout, centre: int, wanted: int) -> None:
    lift_point(problem, work, layout, centre)
    for rank in range(problem.near.shape[1]):
        if work.control[0].removed >= wanted:
            break
        if uniform(work) < 0.5:
            lift_point(problem, work, layout, problem.near[centre, rank])


@kernel
def _lift_string(work: Workspace, layout: Layout, index: int, length: int) -> None:
    """Consecutive stops that include this one."""
    visit = layout.visits[index]
    last_start = layout.ships[visit.ship].stops - length
    start = min(max(visit.position - below(work, length), 0), last_start)
    for _ in range(visit.position - start):
        index = layout.visits[index].before
    for _ in range(length):
        after = layout.visits[index].after
        lift(work, layout, index)
        index = after


@inlined
def _lift_any_string(work: Workspace, layout: Layout, index: int, longest: int) -> None:
    stops = layout.ships[layout.visits[index].ship].stops
    _lift_string(work, layout, index, 1 + below(work, min(stops, longest)))


@inlined
def _lift_strings(problem: Problem, work: Workspace, layout: Layout, centre: int, wanted: int) -> None:
    """One string from each ship that passes near the centre (Christiaens and Vanden Berghe, 2020)."""
    control = work.control[0]
    longest = 1 + below(work, _LONGEST_STRING)
    for rank in range(problem.near.shape[1]):
        if control.removed >= wanted:
            break
        index = problem.near[centre, rank]
        slot = layout.visits[index].ship
        if slot != NONE and work.touched[slot] != control.step and uniform(work) >= _SKIP_RATE:
            _lift_any_string(work, layout, index, longest)


@kernel
def _lift_for_squeeze(problem: Problem, work: Workspace, layout: Layout, centre: int) -> None:
    """Strings from an overloaded ship and from ships with room, however far apart.

    In a nearly full fleet the room is seldom nearby, and overload takes too long to drift there.
    """
    _lift_any_string(work, layout, centre, _LONGEST_STRING)
    for _ in range(1 + (uniform(work) < _SECOND_ROOMY_SHIP)):
        slot = roomy_ship(problem, work, layout)
        if slot != NONE:
            _lift_any_string(work, layout, any_stop(work, layout, slot), _LONGEST_STRING)
    if len(problem.depots) > 1 and uniform(work) < _SQUEEZE_WHOLE_POINTS:
        for rank in range(work.control[0].removed):
            lift_point(problem, work, layout, work.removed[rank])


@kernel
def _move_route(problem: Problem, work: Workspace, layout: Layout, slot: int) -> None:
    """Sail a route from another depot. Its points' other loads must follow, and are left waiting."""
    control, ship = work.control[0], layout.ships[slot]
    depot = (ship.depot + 1 + below(work, len(problem.depots) - 1)) % len(problem.depots)
    begin = control.removed
    while ship.stops:
        lift(work, layout, ship.first)
    end = control.removed
    for rank in range(begin, end):
        lift_point(problem, work, layout, work.removed[rank])
    settle(problem, work, layout)
    slot = NONE
    for rank in range(begin, end):
        slot = append(problem, work, layout, work.removed[rank], slot, depot)
    list_unplaced(work, layout)


@kernel
def settle(problem: Problem, work: Workspace, layout: Layout) -> None:
    """Retime the ships that lost a load. A stop that now overtakes a more urgent level is lifted too."""
    step = work.control[0].step
    for slot in range(layout.fleet[0].slots):
        if work.touched[slot] == step:
            retime(problem, work, layout, slot)
    for slot in range(layout.fleet[0].slots):
        index = layout.ships[slot].first if work.touched[slot] == step else NONE
        while index != NONE:
            visit = layout.visits[index]
            if in_time(problem, layout, index, slot, visit.position, visit.sailed, visit.unloaded):
                index = visit.after
            else:
                lift(work, layout, index)
                retime(problem, work, layout, slot)
                index = layout.ships[slot].first
    for depot in range(len(problem.depots)):
        restock(problem, work, layout, depot)
