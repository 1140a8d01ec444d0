"""An ant builds routes one after another, from the pheromone and the cost of each step."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.completion import complete
from memd_core.search.kernels.formulas import added_load, charge
from memd_core.search.kernels.insertion import append, may_follow, may_launch, supply_cost
from memd_core.search.kernels.random_choices import uniform
from memd_core.search.kernels.time_windows import may_serve
from memd_core.search.records import FAR, NONE, SLACK, LinkedSolution, Problem, Trail, Workspace


@inlined
def _attractiveness(work: Workspace, pheromone: float, cost: float) -> float:
    """τ · η⁴, where η falls as the step's cost grows against that of a typical delivery."""
    control = work.control[0]
    return (control.least_pheromone + pheromone) / (0.1 + max(cost, 0.0) / control.typical_cost) ** 4


@inlined
def _read_pheromone(work: Workspace, trail: Trail, node: int) -> None:
    """Spread the pheromone on the arcs out of a node into `work.weights`."""
    work.weights[:] = 0.0
    for arc in range(trail.offsets[node], trail.offsets[node + 1]):
        work.weights[trail.targets[arc]] = trail.amounts[arc]


@kernel
def _draw(work: Workspace, count: int) -> int:
    """One of the first nodes, with odds as in `work.weights`; NONE if they are all 0."""
    total, favourite = 0.0, 0
    for node in range(count):
        total += work.weights[node]
        if work.weights[node] > work.weights[favourite]:
            favourite = node
    if total == 0:
        return NONE
    if uniform(work) >= work.control[0].greed:
        total *= uniform(work)
        for node in range(count):
            total -= work.weights[node]
            if total < 0:
                return node
    return favourite


@kernel
def _first_stop(
    problem: Problem, work: Workspace, trail: Trail, solution: LinkedSolution, ship_class: int
) -> tuple[int, int]:
    """A reserve and the first delivery of its next ship."""
    rules, deliveries = problem.rules[0], len(problem.deliveries)
    craft = problem.classes[ship_class]
    total, chosen, chosen_reserve = 0.0, NONE, NONE
    for reserve in range(len(problem.reserves)):
        _read_pheromone(work, trail, deliveries + reserve)
        for index in range(deliveries):
            if may_serve(problem, solution, index, reserve) and may_launch(
                problem, solution, index, reserve, ship_class, True
            ):
                delivery = problem.deliveries[index]
                sailed = problem.legs[craft.table, reserve, delivery.site].hours * craft.pace
                cost = charge(rules, delivery, sailed, problem.stations[reserve, ship_class].ready)
                cost += craft.per_nm * _detour(problem, craft.table, reserve, delivery.site)
                attractiveness = _attractiveness(
                    work, work.weights[index], cost + supply_cost(problem, work, solution, index, reserve)
                )
                total += attractiveness
                if uniform(work) * total < attractiveness:
                    chosen, chosen_reserve = index, reserve
    return chosen, chosen_reserve


@inlined
def _detour(problem: Problem, table: int, reserve: int, site: int) -> float:
    """How much farther the site is from this reserve than from the nearest."""
    nearest = FAR
    for other in range(len(problem.reserves)):
        nearest = min(nearest, problem.legs[table, other, site].nm)
    return problem.legs[table, reserve, site].nm - nearest


@kernel
def _next_stop(problem: Problem, work: Workspace, trail: Trail, solution: LinkedSolution, slot: int) -> int:
    """The ship's next delivery, or NONE to sail home."""
    rules, ship, deliveries = problem.rules[0], solution.ships[slot], len(problem.deliveries)
    site, last = problem.deliveries[ship.last].site, solution.visits[ship.last]
    craft, unloaded = problem.classes[ship.ship_class], ship.ready + ship.units * rules.unload_h
    _read_pheromone(work, trail, ship.last)
    homeward = _attractiveness(work, work.weights[deliveries + ship.reserve], 0.0) - _attractiveness(work, 0.0, 0.0)
    for index in range(deliveries):
        delivery, pheromone = problem.deliveries[index], work.weights[index]
        work.weights[index] = 0.0
        if (
            may_serve(problem, solution, index, ship.reserve)
            and ship.load + added_load(ship, delivery, rules.gamma) <= ship.capacity + SLACK
            and may_follow(problem, solution, index, slot, True)
        ):
            leg = problem.legs[craft.table, site, delivery.site]
            cost = craft.per_nm * leg.nm + charge(rules, delivery, last.sailed + leg.hours * craft.pace, unloaded)
            work.weights[index] = _attractiveness(
                work, pheromone, cost + supply_cost(problem, work, solution, index, ship.reserve)
            )
    # Only the pheromone sends a ship home while it still has room.
    work.weights[deliveries] = homeward * 1e-4
    choice = _draw(work, deliveries + 1)
    return NONE if choice == deliveries else choice


@inlined
def _next_class(problem: Problem, work: Workspace, solution: LinkedSolution) -> int:
    """A class that has craft left, the more likely the less a full load costs a unit."""
    total, chosen = 0.0, 0
    for ship_class in range(len(problem.classes) if problem.rules[0].mixed else 0):
        craft = problem.classes[ship_class]
        if solution.sent[len(problem.reserves), ship_class] < craft.count:
            miles = 2 * min(problem.legs[craft.table, 0, problem.deliveries[0].site].nm, craft.range)
            odds = (craft.capacity / (craft.dispatch + craft.per_nm * miles + 1e-9)) ** 4
            total += odds
            chosen = ship_class if uniform(work) * total < odds else chosen
    return chosen


@kernel
def build(problem: Problem, work: Workspace, trail: Trail, solution: LinkedSolution) -> None:
    """Add ships up to the fewest that are thought enough, and then fit in whatever is left."""
    for _ in range(work.control[0].fewest_ships - solution.fleet[0].ships):
        ship_class = _next_class(problem, work, solution)
        index, reserve = _first_stop(problem, work, trail, solution, ship_class)
        slot = NONE
        while index != NONE:
            slot = append(problem, work, solution, index, slot, reserve, ship_class)
            index = _next_stop(problem, work, trail, solution, slot)
    complete(problem, work, solution)
