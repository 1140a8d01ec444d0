"""Taking deliveries off their ships."""

from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.linked_solution import remove, restock, retime
from memd_core.search.kernels.random_numbers import below, uniform
from memd_core.search.kernels.time_windows import in_time
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Workspace

LONGEST_STRING = 10
_SKIP_RATE = 0.2
_SPLIT_RATE = 0.3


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
def remove_points(problem: Problem, work: Workspace, solution: LinkedSolution, centre: int, wanted: int) -> None:
    remove_point(problem, work, solution, centre)
    for rank in range(problem.near.shape[1]):
        if work.control[0].removed >= wanted:
            break
        if uniform(work) < 0.5:
            remove_point(problem, work, solution, problem.near[centre, rank])


@kernel
def remove_string(work: Workspace, solution: LinkedSolution, index: int, length: int, kept: int) -> None:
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
def remove_any_string(work: Workspace, solution: LinkedSolution, index: int, longest: int) -> None:
    stops = solution.ships[solution.visits[index].ship].stops
    length = 1 + below(work, min(stops, longest))
    is_split = 1 < length < stops - 2 and uniform(work) < _SPLIT_RATE
    remove_string(work, solution, index, length, 1 + below(work, stops - length) if is_split else 0)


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
            remove_any_string(work, solution, index, longest)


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
    for reserve in range(len(problem.reserves)):
        restock(problem, work, solution, reserve)


@inlined
def settle_anew(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """After stops were appended: check their ships, and begin a step with whatever is still on none."""
    work.control[0].removed = 0
    settle(problem, work, solution)
    list_unplaced(work, solution)
