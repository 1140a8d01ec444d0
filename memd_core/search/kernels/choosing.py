"""Choosing which deliveries to leave out, for a colony that may not overload anything."""

from memd_core.limits import MAX_LEVELS, ROUNDING
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.random_numbers import uniform
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem, Workspace

# A move tries about so many of the deliveries that are left out, and half of those that lie near its centre.
_WAITING_TRIED = 3.0
_NEAR = 8


@kernel
def more_unmet(problem: Problem, work: Workspace, solution: LinkedSolution, other: LinkedSolution) -> float:
    """How many more units the solution leaves out than the other, at the most urgent level where they differ."""
    work.by_level[:] = 0.0
    moved = 0.0
    for index in range(len(problem.deliveries)):
        change = int(solution.visits[index].ship == NONE) - int(other.visits[index].ship == NONE)
        if change:
            delivery = problem.deliveries[index]
            work.by_level[delivery.level - 1] += change * delivery.units
            moved += delivery.units
    for level in range(MAX_LEVELS):
        if abs(work.by_level[level]) > SLACK + ROUNDING * moved:
            return work.by_level[level]
    return 0.0


@inlined
def keep_few_waiting(problem: Problem, work: Workspace, centre: int) -> None:
    """Trying every delivery that is left out would make a move slow, and would seldom fit more."""
    control, kept = work.control[0], 0
    for rank in range(control.removed):
        index, odds = work.removed[rank], _WAITING_TRIED / control.removed
        for place in range(min(_NEAR, problem.near.shape[1])):
            if problem.near[centre, place] == index:
                odds += 1.0 if place == 0 else 0.5
        if uniform(work) < odds:
            work.removed[kept] = index
            kept += 1
    control.removed = kept
