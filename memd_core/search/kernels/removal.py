"""Ways to choose the deliveries that a ruin takes off their ships."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.linked_solution import remove
from memd_core.search.kernels.random_choices import any_stop, below, roomy_ship, uniform
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Workspace

LONGEST_STRING = 10
_SKIP_RATE = 0.1
_SPLIT_RATE = 0.6
_SECOND_ROOMY_SHIP = 0.5
_SQUEEZE_WHOLE_POINTS = 0.5
_MOST_PARTNERS = 3


@kernel
def remove_point(problem: Problem, work: Workspace, solution: LinkedSolution, index: int) -> None:
    """All of a point's levels, which frees the point to change reserve."""
    for sibling in range(problem.deliveries[index].first_sibling, problem.deliveries[index].end_sibling):
        remove(problem, work, solution, sibling)


@inlined
def remove_points(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int, wanted: int) -> None:
    remove_point(problem, work, solution, centre)
    for rank in range(problem.near.shape[1]):
        if work.control[0].removed >= wanted:
            break
        if uniform(work) < 0.5:
            remove_point(problem, work, solution, problem.near[centre, rank])


@kernel
def remove_string(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, length: int, kept: int
) -> None:
    """So many stops round this one. They are consecutive, but for a run of `kept` among them."""
    for _ in range(below(work, length + kept)):
        index = index if solution.visits[index].after == NONE else solution.visits[index].after
    for _ in range(length + kept - 1):
        index = index if solution.visits[index].before == NONE else solution.visits[index].before
    gap = 1 + below(work, length - 1) if kept else length
    for rank in range(length + kept):
        after = solution.visits[index].after
        if not gap <= rank < gap + kept:
            remove(problem, work, solution, index)
        index = after


@kernel
def remove_any_string(problem: Problem, work: Workspace, solution: LinkedSolution, index: int, longest: int) -> None:
    stops = solution.ships[solution.visits[index].ship].stops
    length = 1 + below(work, min(stops, longest))
    is_split = 1 < length < stops - 2 and uniform(work) < _SPLIT_RATE
    remove_string(problem, work, solution, index, length, 1 + below(work, stops - length) if is_split else 0)


@inlined
def remove_strings(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int, wanted: int) -> None:
    """One string from each ship that passes near the centre (Christiaens and Vanden Berghe, 2020)."""
    control = work.control[0]
    longest = 1 + below(work, LONGEST_STRING)
    for rank in range(problem.near.shape[1]):
        if control.removed >= wanted:
            break
        index = problem.near[centre, rank]
        slot = solution.visits[index].ship
        if slot != NONE and work.touched[slot] != control.step and uniform(work) >= _SKIP_RATE:
            remove_any_string(problem, work, solution, index, longest)


@kernel
def remove_for_squeeze(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int) -> None:
    """Strings from an overloaded ship and from ships with room, however far apart.

    In a nearly full fleet the room is seldom nearby, and overload takes too long to drift there.
    """
    remove_any_string(problem, work, solution, centre, LONGEST_STRING)
    for _ in range(2 if uniform(work) < _SECOND_ROOMY_SHIP else 1):
        slot = roomy_ship(problem, work, solution)
        if slot != NONE:
            remove_any_string(problem, work, solution, any_stop(work, solution, slot), LONGEST_STRING)
    if len(problem.reserves) > 1 and uniform(work) < _SQUEEZE_WHOLE_POINTS:
        for rank in range(work.control[0].removed):
            remove_point(problem, work, solution, work.removed[rank])


@kernel
def remove_for_exchange(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int) -> None:
    """One or two stops from the centre's ship and from each of a few others, chosen so that they could change places.

    Among full ships, a string of any other weight seldom fits anywhere but where it came from.
    """
    ship = solution.ships[solution.visits[centre].ship]
    room, units = ship.capacity - ship.load, problem.deliveries[centre].units
    second = any_stop(work, solution, solution.visits[centre].ship)
    if second != centre and uniform(work) < 0.5:
        units += problem.deliveries[second].units
        remove(problem, work, solution, second)
    remove(problem, work, solution, centre)
    # An overloaded ship must get back less than it gives.
    most = units + room + SLACK if room >= -SLACK else units - SLACK
    partners = 1 + below(work, _MOST_PARTNERS)
    for index in problem.near[centre]:
        slot = solution.visits[index].ship
        if slot == NONE or work.touched[slot] == work.control[0].step or solution.ships[slot].reserve != ship.reserve:
            continue
        least = units - max(solution.ships[slot].capacity - solution.ships[slot].load, 0.0) - SLACK
        second = _second_stop(problem, solution, index, least, most)
        if second != NONE and uniform(work) < 0.5:
            remove(problem, work, solution, index)
            remove(problem, work, solution, second)
            partners -= 1
            if partners == 0:
                break


@inlined
def _second_stop(problem: Problem, solution: LinkedSolution, index: int, least: float, most: float) -> int:
    """A stop on the same ship with which this one weighs from `least` to `most`: itself if it does alone; or NONE."""
    units = problem.deliveries[index].units
    if units >= least:
        return index if units <= most else NONE
    second = solution.ships[solution.visits[index].ship].first
    while second != NONE and (second == index or not least <= units + problem.deliveries[second].units <= most):
        second = solution.visits[second].after
    return second
