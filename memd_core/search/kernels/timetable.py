"""Deadlines and the priority rule, which the search never breaks."""

from memd_core.search.kernels.compiler import inlined
from memd_core.search.records import NONE, SLACK, Layout, Problem


@inlined
def home_of(problem: Problem, layout: Layout, index: int) -> int:
    """The depot that already serves the load's point, or NONE."""
    load = problem.loads[index]
    for sibling in range(load.first_sibling, load.end_sibling):
        if layout.visits[sibling].ship != NONE:
            return layout.ships[layout.visits[sibling].ship].depot
    return load.home


@inlined
def may_serve(problem: Problem, layout: Layout, index: int, depot: int) -> bool:
    """Whether the load is waiting, and its point is not another depot's."""
    if layout.visits[index].ship != NONE:
        return False
    home = home_of(problem, layout, index)
    return home in (NONE, depot)


@inlined
def in_time(
    problem: Problem, layout: Layout, index: int, slot: int, position: int, sailed: float, unloaded: float
) -> bool:
    """Whether the load may be at this position of a ship, at this hour, given where its siblings are."""
    rules, load, hour = problem.rules[0], problem.loads[index], sailed + unloaded
    if hour + sailed * rules.delay > load.deadline + SLACK or not load.earliest <= hour <= load.latest:
        return False
    if rules.point_order:
        for sibling in range(load.first_sibling, load.end_sibling):
            other, level = layout.visits[sibling], problem.loads[sibling].level
            if other.ship == NONE or level == load.level:
                continue
            # On one ship the order of the stops decides; equal hours can always be put in that order.
            lead = position - other.position - 0.5 if other.ship == slot else hour - other.sailed - other.unloaded
            if (lead if level < load.level else -lead) < -SLACK:
                return False
    return True


@inlined
def levels_rise(problem: Problem, before: int, index: int, after: int) -> bool:
    """The `ship` priority rule, for a load between two stops."""
    if not problem.rules[0].ship_order:
        return True
    level = problem.loads[index].level
    return (before == NONE or problem.loads[before].level <= level) and (
        after == NONE or level <= problem.loads[after].level
    )


@inlined
def bears_delay(problem: Problem, layout: Layout, first: int, sailing: float, unloading: float) -> bool:
    """Whether this stop and those after it stay in time when they are made so much later."""
    index = first
    while index != NONE:
        visit = layout.visits[index]
        if not in_time(
            problem, layout, index, visit.ship, visit.position, visit.sailed + sailing, visit.unloaded + unloading
        ):
            return False
        index = visit.after
    return True
