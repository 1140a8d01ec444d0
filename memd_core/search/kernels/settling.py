"""Bringing a solution back within the rules after deliveries were taken off it or appended to it."""

from memd_core.compiler import kernel
from memd_core.search.kernels.linked_solution import remove, restock, retime
from memd_core.search.kernels.time_windows import in_time
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Workspace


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


@kernel
def settle(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Retime the ships that lost a delivery. A stop that now breaks a rule of time or range is removed too."""
    step = work.control[0].step
    for slot in range(0 if problem.rules[0].additive else solution.fleet[0].slots):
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
                remove(problem, work, solution, index)
                retime(problem, work, solution, slot)
                index = solution.ships[slot].first
    for stock in range(len(problem.stocks)):
        restock(problem, work, solution, stock)


@kernel
def settle_anew(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """After stops were appended: check their ships, and begin a step with whatever is still on none."""
    work.control[0].removed = 0
    settle(problem, work, solution)
    list_unplaced(work, solution)
