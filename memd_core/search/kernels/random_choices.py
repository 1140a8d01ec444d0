"""Random numbers, ships and stops. Each colony has its own state, so threads and workers cannot disturb it."""

import numpy as np

from memd_core.compiler import inlined
from memd_core.search.kernels.formulas import overload
from memd_core.search.kernels.linked_solution import limits_levels, overdrawing_stop, overdrawn
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Workspace


@inlined
def uniform(work: Workspace) -> float:
    """A number in [0, 1), by SplitMix64."""
    work.random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = work.random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inlined
def below(work: Workspace, count: int) -> int:
    """A whole number from 0 to count − 1."""
    return int(uniform(work) * count)


@inlined
def overloaded_ship(problem: Problem, work: Workspace, solution: LinkedSolution) -> int:
    """Any ship that is over its capacity or draws on an overdrawn stock, or NONE."""
    count, chosen = 0, NONE
    for slot in range(solution.fleet[0].slots):
        ship = solution.ships[slot]
        if ship.stops and (
            overload(ship.load, ship.capacity, SLACK) + overdrawn(problem, solution, ship.reserve) > 0
            or (limits_levels(problem) and overdrawing_stop(problem, solution, slot) != NONE)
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
