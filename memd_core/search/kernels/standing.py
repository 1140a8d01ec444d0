"""How good a layout is: what it leaves undone, how far it is overloaded, and what it costs."""

from typing import Any

from memd_core.limits import TOLERANCE
from memd_core.search.kernels.choosing import more_unmet
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.layout import copy_layout, top_with_rivals
from memd_core.search.kernels.pricing import loss_rate, overload
from memd_core.search.records import LOSS_BUDGET, NONE, SLACK, SUPPLY_BUDGET, Layout, Problem, Records, Workspace


@inlined
def faults_of(problem: Problem, layout: Layout) -> int:
    """Loads that are not placed, and depots that must send a ship and do not."""
    faults = len(problem.loads) - layout.fleet[0].placed
    for depot in range(len(problem.depots)):
        faults += problem.depots[depot].must_send and layout.bases[depot].ships == 0
    return faults


@inlined
def measure(problem: Problem, layout: Layout) -> tuple[float, float]:
    """The units over ships' capacity and depots' stock, and the cost of the routes at nominal demand."""
    rules = problem.rules[0]
    excess, cost = 0.0, rules.dispatch * layout.fleet[0].ships
    for slot in range(layout.fleet[0].slots):
        ship = layout.ships[slot]
        if ship.stops:
            excess += overload(ship.load, rules.capacity, SLACK)
            cost += ship.cost
    for depot in range(len(problem.depots)):
        excess += overload(layout.bases[depot].load, problem.depots[depot].stock, SLACK)
    return excess, cost


@kernel
def surge_cost(problem: Problem, work: Workspace, layout: Layout) -> float:
    """The top() terms of the objective, which do not split by route."""
    rules = problem.rules[0]
    if rules.gamma == 0:
        return 0.0
    for index in range(len(problem.loads)):
        slot = layout.visits[index].ship
        rate = 0.0 if slot == NONE else problem.supply[index, layout.ships[slot].depot]
        work.values[index] = rate * problem.loads[index].surge
    cost = top_with_rivals(problem, work, len(problem.loads), SUPPLY_BUDGET)[0]
    return cost + _satisfaction_loss(problem, work, layout)[1] if rules.joint else cost


@kernel
def _satisfaction_loss(problem: Problem, work: Workspace, layout: Layout) -> tuple[float, float]:
    nominal = 0.0
    for index in range(len(problem.loads)):
        load, visit = problem.loads[index], layout.visits[index]
        rate = 0.0 if visit.ship == NONE else loss_rate(problem.rules[0], load, visit.sailed, visit.unloaded)
        nominal += rate * load.units
        work.values[index] = rate * load.surge
    return nominal, top_with_rivals(problem, work, len(problem.loads), LOSS_BUDGET)[0]


@inlined
def could_match(standing: Any, faults: int, excess: float, cost: float) -> bool:
    """Whether these figures are at least as good as the standing, in that order of importance."""
    if faults != standing.faults:
        return faults < standing.faults
    if abs(excess - standing.excess) > SLACK:
        return excess < standing.excess
    return cost <= standing.cost + TOLERANCE


@kernel
def keep_if_best(problem: Problem, work: Workspace, layout: Layout, best: Layout, standings: Records) -> bool:
    """Copy the layout to `best` if it is better. Between equal costs, the smaller satisfaction loss wins."""
    standing, faults = standings[1], faults_of(problem, layout)
    rank = faults
    if work.control[0].choosing and standing.faults <= len(problem.loads):
        change = more_unmet(problem, work, layout, best)
        rank = standing.faults + int(change > 0) - int(change < 0)
    excess, cost = measure(problem, layout)
    cost += surge_cost(problem, work, layout)
    if not could_match(standing, rank, excess, cost):
        return False
    nominal_loss, surge_loss = _satisfaction_loss(problem, work, layout)
    loss = nominal_loss + surge_loss
    if not could_match(standing, rank, excess, cost + 2 * TOLERANCE) and loss >= standing.loss - TOLERANCE:
        return False
    standing.faults, standing.ships = faults, layout.fleet[0].ships
    standing.excess, standing.cost, standing.loss = excess, cost, loss
    copy_layout(layout, best)
    return True
