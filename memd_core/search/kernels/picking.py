"""Random choices among the ships and stops of a layout."""

from memd_core.search.kernels.chance import below, uniform
from memd_core.search.kernels.compiler import inlined
from memd_core.search.kernels.pricing import overload
from memd_core.search.records import NONE, SLACK, Layout, Problem, Workspace


@inlined
def overloaded_ship(problem: Problem, work: Workspace, layout: Layout) -> int:
    """Any ship that is over its capacity or draws on an overdrawn stock, or NONE."""
    count, chosen = 0, NONE
    for slot in range(layout.fleet[0].slots):
        ship = layout.ships[slot]
        excess = overload(ship.load, problem.rules[0].capacity, SLACK)
        if ship.stops and excess + overload(layout.bases[ship.depot].load, problem.depots[ship.depot].stock, SLACK):
            count += 1
            chosen = slot if below(work, count) == 0 else chosen
    return chosen


@inlined
def roomy_ship(problem: Problem, work: Workspace, layout: Layout) -> int:
    """A ship that this move has not touched, with odds in proportion to its room; or NONE."""
    total, chosen = 0.0, NONE
    for slot in range(layout.fleet[0].slots):
        room = problem.rules[0].capacity - layout.ships[slot].load
        if layout.ships[slot].stops and room > 0 and work.touched[slot] != work.control[0].step:
            total += room
            chosen = slot if uniform(work) * total < room else chosen
    return chosen


@inlined
def any_stop(work: Workspace, layout: Layout, slot: int) -> int:
    index = layout.ships[slot].first
    for _ in range(below(work, layout.ships[slot].stops)):
        index = layout.visits[index].after
    return index
