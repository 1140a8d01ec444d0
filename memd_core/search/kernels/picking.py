"""Random choices among the ships and stops of a solution."""

from memd_core.search.kernels.compiler import inlined
from memd_core.search.kernels.formulas import overload
from memd_core.search.kernels.random_numbers import below, uniform
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Workspace


@inlined
def overloaded_ship(problem: Problem, work: Workspace, solution: LinkedSolution) -> int:
    """Any ship that is over its capacity or draws on an overdrawn stock, or NONE."""
    count, chosen = 0, NONE
    for slot in range(solution.fleet[0].slots):
        ship = solution.ships[slot]
        excess = overload(ship.load, ship.capacity, SLACK)
        if ship.stops and excess + overload(
            solution.reserve_use[ship.reserve].load, problem.reserves[ship.reserve].stock, SLACK
        ):
            count += 1
            chosen = slot if below(work, count) == 0 else chosen
    return chosen


@inlined
def roomy_ship(problem: Problem, work: Workspace, solution: LinkedSolution) -> int:
    """A ship that this move has not touched, with odds in proportion to its room; or NONE."""
    total, chosen = 0.0, NONE
    for slot in range(solution.fleet[0].slots):
        room = solution.ships[slot].capacity - solution.ships[slot].load
        if solution.ships[slot].stops and room > 0 and work.touched[slot] != work.control[0].step:
            total += room
            chosen = slot if uniform(work) * total < room else chosen
    return chosen


@inlined
def any_stop(work: Workspace, solution: LinkedSolution, slot: int) -> int:
    index = solution.ships[slot].first
    for _ in range(below(work, solution.ships[slot].stops)):
        index = solution.visits[index].after
    return index


@inlined
def ship_of_class(work: Workspace, solution: LinkedSolution, ship_class: int) -> int:
    """Any ship of the class, or NONE."""
    count, chosen = 0, NONE
    for slot in range(solution.fleet[0].slots):
        if solution.ships[slot].stops and solution.ships[slot].ship_class == ship_class:
            count += 1
            chosen = slot if below(work, count) == 0 else chosen
    return chosen
