"""Choosing which loads to leave out, for a colony that may not overload anything."""

from memd_core.limits import MAX_LEVELS, ROUNDING
from memd_core.search.kernels.chance import uniform
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.records import NONE, SLACK, Layout, Problem, Workspace

# A move tries about so many of the loads that are left out, and half of those that lie near its centre.
_WAITING_TRIED = 3.0
_NEAR = 8


@kernel
def more_unmet(problem: Problem, work: Workspace, layout: Layout, other: Layout) -> float:
    """How many more units the layout leaves out than the other, at the most urgent level where they differ."""
    work.by_level[:] = 0.0
    moved = 0.0
    for index in range(len(problem.loads)):
        change = int(layout.visits[index].ship == NONE) - int(other.visits[index].ship == NONE)
        if change:
            load = problem.loads[index]
            work.by_level[load.level - 1] += change * load.units
            moved += load.units
    for level in range(MAX_LEVELS):
        if abs(work.by_level[level]) > SLACK + ROUNDING * moved:
            return work.by_level[level]
    return 0.0


@inlined
def keep_few_waiting(problem: Problem, work: Workspace, centre: int) -> None:
    """Trying every load that is left out would make a move slow, and would seldom fit more."""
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
