"""Ruin, the first half of a move: several ways to take neighbouring deliveries off their ships."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.insertion import append
from memd_core.search.kernels.linked_solution import has_craft, remove, restock, retime
from memd_core.search.kernels.random_choices import any_stop, below, overloaded_ship, roomy_ship, ship_of_class, uniform
from memd_core.search.kernels.time_windows import in_time
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Trail, Workspace

_LONGEST_STRING = 10
_SKIP_RATE = 0.2
_SPLIT_RATE = 0.3
_MOST_REMOVED = 13
# Cumulative odds of each kind of ruin. Strings take the rest, and above _STRINGS a whole route goes with them.
_MOVE_ROUTE, _NEW_SHIP, _WHOLE_POINTS, _TAILS, _CHANGE_CLASS, _STRINGS = 0.01, 0.03, 0.14, 0.19, 0.26, 0.95
_SECOND_ROOMY_SHIP, _SQUEEZE_WHOLE_POINTS = 0.5, 0.5
_STOPS_WORTH_A_TAIL, _NEAR = 7, 12
_RECALL_RATE = 0.2
_MOST_REDRAWS = 8
_DRAWS_FOR_A_CENTRE = 8
# A move tries about this many of the deliveries that are left out, and half of those that lie near its centre.
_WAITING_TRIED = 3.0
_NEAR_CENTRE = 8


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
def _remove_string(work: Workspace, solution: LinkedSolution, index: int, length: int, kept: int) -> None:
    """So many stops round this one. They are consecutive, but for a run of `kept` among them."""
    visit = solution.visits[index]
    last_start = solution.ships[visit.ship].stops - length - kept
    start = min(max(visit.position - below(work, length + kept), 0), last_start)
    for _ in range(visit.position - start):
        index = solution.visits[index].before
    gap = 1 + below(work, length - 1) if kept else length
    for rank in range(length + kept):
        after = solution.visits[index].after
        if not gap <= rank < gap + kept:
            remove(work, solution, index)
        index = after


@inlined
def _remove_any_string(work: Workspace, solution: LinkedSolution, index: int, longest: int) -> None:
    stops = solution.ships[solution.visits[index].ship].stops
    length = 1 + below(work, min(stops, longest))
    is_split = 1 < length < stops - 2 and uniform(work) < _SPLIT_RATE
    _remove_string(work, solution, index, length, 1 + below(work, stops - length) if is_split else 0)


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
def settle(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Retime the ships that lost a delivery. A stop that now breaks a rule of time or range is removed too."""
    step = work.control[0].step
    for slot in range(solution.fleet[0].slots):
        if work.touched[slot] == step:
            retime(problem, work, solution, slot)
    for slot in range(solution.fleet[0].slots):
        index = solution.ships[slot].first if work.touched[slot] == step else NONE
        while index != NONE:
            visit = solution.visits[index]
            in_range = solution.ships[slot].nm <= problem.classes[solution.ships[slot].ship_class].range + SLACK
            if in_range and in_time(problem, solution, index, slot, visit.position, visit.sailed, visit.unloaded):
                index = visit.after if problem.rules[0].clocked else NONE
            else:
                remove(work, solution, index)
                retime(problem, work, solution, slot)
                index = solution.ships[slot].first
    for stock in range(len(problem.stocks)):
        restock(problem, work, solution, stock)


@inlined
def settle_anew(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """After stops were appended: check their ships, and begin a step with whatever is still on none."""
    work.control[0].removed = 0
    settle(problem, work, solution)
    list_unplaced(work, solution)


@kernel
def ruin(problem: Problem, work: Workspace, trail: Trail, solution: LinkedSolution) -> None:
    """Fill `work.removed` with any deliveries that were not placed, and with some that lie round one delivery."""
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
        _keep_few_waiting(problem, work, centre)
    wanted = control.removed + 1 + below(work, _MOST_REMOVED)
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
        _remove_points(problem, work, solution, centre, wanted)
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
        _remove_string(work, solution, centre, min(ship.stops, 3 * _LONGEST_STRING), 0)
    _remove_strings(problem, work, solution, centre, wanted)
    settle(problem, work, solution)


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
        head = visit.after if visit.after != NONE else len(solution.visits) + solution.ships[visit.ship].reserve
        for arc in range(trail.offsets[centre], trail.offsets[centre + 1] if visit.ship != NONE else 0):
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
    _remove_any_string(work, solution, centre, _LONGEST_STRING)
    for _ in range(2 if uniform(work) < _SECOND_ROOMY_SHIP else 1):
        slot = roomy_ship(problem, work, solution)
        if slot != NONE:
            _remove_any_string(work, solution, any_stop(work, solution, slot), _LONGEST_STRING)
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
        _remove_any_string(work, solution, any_stop(work, solution, slot), 3)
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
