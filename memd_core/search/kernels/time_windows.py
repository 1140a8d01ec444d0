"""Deadlines and the priority rule, which the search never breaks."""

from memd_core.compiler import inlined
from memd_core.search.records import NONE, SLACK, LinkedSolution, Problem


@inlined
def supplier_of(problem: Problem, solution: LinkedSolution, index: int) -> int:
    """The reserve that already serves the delivery's point, or NONE."""
    delivery = problem.deliveries[index]
    for sibling in range(delivery.first_sibling, delivery.end_sibling):
        if solution.visits[sibling].ship != NONE:
            return solution.ships[solution.visits[sibling].ship].reserve
    return delivery.supplier


@inlined
def may_serve(problem: Problem, solution: LinkedSolution, index: int, reserve: int) -> bool:
    """Whether the delivery is waiting, and its point is not another reserve's."""
    if solution.visits[index].ship != NONE:
        return False
    supplier = supplier_of(problem, solution, index)
    return supplier in (NONE, reserve)


@inlined
def in_time(
    problem: Problem, solution: LinkedSolution, index: int, slot: int, position: int, sailed: float, unloaded: float
) -> bool:
    """Whether the delivery may be at this position of a ship, at this hour, given where its siblings are."""
    rules, delivery, hour = problem.rules[0], problem.deliveries[index], sailed + unloaded
    if not rules.clocked:
        return True
    if hour + sailed * rules.delay > delivery.deadline + SLACK or not delivery.earliest <= hour <= delivery.latest:
        return False
    if rules.point_order:
        for sibling in range(delivery.first_sibling, delivery.end_sibling):
            other, level = solution.visits[sibling], problem.deliveries[sibling].level
            if other.ship == NONE or level == delivery.level:
                continue
            # On one ship the order of the stops decides; equal hours can always be put in that order.
            lead = position - other.position - 0.5 if other.ship == slot else hour - other.sailed - other.unloaded
            if (lead if level < delivery.level else -lead) < -SLACK:
                return False
    return True


@inlined
def levels_rise(problem: Problem, before: int, index: int, after: int) -> bool:
    """The `ship` priority rule, for a delivery between two stops."""
    if not problem.rules[0].ship_order:
        return True
    level = problem.deliveries[index].level
    return (before == NONE or problem.deliveries[before].level <= level) and (
        after == NONE or level <= problem.deliveries[after].level
    )


@inlined
def bears_delay(problem: Problem, solution: LinkedSolution, first: int, sailing: float, unloading: float) -> bool:
    """Whether this stop and those after it stay in time when they are made so much later."""
    index = first if problem.rules[0].clocked else NONE
    while index != NONE:
        visit = solution.visits[index]
        if not in_time(
            problem, solution, index, visit.ship, visit.position, visit.sailed + sailing, visit.unloaded + unloading
        ):
            return False
        index = visit.after
    return True
