"""How good a solution is: what it leaves undone, how far it is overloaded, and what it costs."""

from typing import Any

from memd_core.compiler import inlined, kernel
from memd_core.limits import MAX_LEVELS, ROUNDING, TOLERANCE
from memd_core.search.kernels.formulas import loss_rate, overload
from memd_core.search.kernels.linked_solution import copy_solution, overdrawn, top_with_outside
from memd_core.search.records import (
    LOSS_BUDGET,
    NONE,
    SLACK,
    SUPPLY_BUDGET,
    LinkedSolution,
    Problem,
    Records,
    Workspace,
)


@inlined
def faults_of(problem: Problem, solution: LinkedSolution) -> int:
    """Deliveries that are not placed, and reserves that must send a ship and do not."""
    faults = len(problem.deliveries) - solution.fleet[0].placed
    for reserve in range(len(problem.reserves)):
        faults += problem.reserves[reserve].must_send and solution.reserve_use[reserve].ships == 0
    return faults


@inlined
def measure(problem: Problem, solution: LinkedSolution) -> tuple[float, float]:
    """The units over ships' capacity and reserves' stock, and the cost of the routes at nominal demand."""
    excess = cost = 0.0
    for slot in range(solution.fleet[0].slots):
        ship = solution.ships[slot]
        if ship.stops:
            excess += overload(ship.load, ship.capacity, SLACK)
            cost += ship.cost
    for stock in range(len(problem.stocks)):
        excess += overdrawn(problem, solution, stock)
    return excess, cost


@kernel
def surge_cost(problem: Problem, work: Workspace, solution: LinkedSolution) -> float:
    """The top() terms of the objective, which do not split by route."""
    rules = problem.rules[0]
    if rules.gamma == 0:
        return 0.0
    for index in range(len(problem.deliveries)):
        slot = solution.visits[index].ship
        rate = 0.0 if slot == NONE else problem.supply[index, solution.ships[slot].reserve]
        work.values[index] = rate * problem.deliveries[index].surge
    cost = top_with_outside(problem, work, len(problem.deliveries), SUPPLY_BUDGET)[0]
    return cost + _satisfaction_loss(problem, work, solution)[1] if rules.joint else cost


@kernel
def _satisfaction_loss(problem: Problem, work: Workspace, solution: LinkedSolution) -> tuple[float, float]:
    nominal = 0.0
    for index in range(len(problem.deliveries)):
        delivery, visit = problem.deliveries[index], solution.visits[index]
        rate = 0.0 if visit.ship == NONE else loss_rate(problem.rules[0], delivery, visit.sailed, visit.unloaded)
        nominal += rate * delivery.units
        work.values[index] = rate * delivery.surge
    return nominal, top_with_outside(problem, work, len(problem.deliveries), LOSS_BUDGET)[0]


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
def could_match(score: Any, faults: int, excess: float, cost: float) -> bool:
    """Whether these figures are at least as good as the score, in that order of importance."""
    if faults != score.faults:
        return faults < score.faults
    if abs(excess - score.excess) > SLACK:
        return excess < score.excess
    return cost <= score.cost + TOLERANCE


@kernel
def keep_if_best(
    problem: Problem, work: Workspace, solution: LinkedSolution, best: LinkedSolution, scores: Records
) -> bool:
    """Copy the solution to `best` if it is better. Between equal costs, the smaller satisfaction loss wins."""
    score, faults = scores[1], faults_of(problem, solution)
    rank = faults
    if work.control[0].choosing and score.faults <= len(problem.deliveries):
        change = more_unmet(problem, work, solution, best)
        rank = score.faults + int(change > 0) - int(change < 0)
    excess, cost = measure(problem, solution)
    cost += surge_cost(problem, work, solution)
    if not could_match(score, rank, excess, cost):
        return False
    nominal_loss, surge_loss = _satisfaction_loss(problem, work, solution)
    loss = nominal_loss + surge_loss
    if not could_match(score, rank, excess, cost + 2 * TOLERANCE) and loss >= score.loss - TOLERANCE:
        return False
    score.faults, score.ships = faults, solution.fleet[0].ships
    score.excess, score.cost, score.loss = excess, cost, loss
    copy_solution(solution, best)
    return True
