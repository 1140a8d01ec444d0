"""An ant builds a whole layout, one route after another, from the pheromone and the cost of each step."""

from memd_core.search.kernels.chance import uniform
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.completion import complete
from memd_core.search.kernels.insertion import append, depot_price, may_follow, may_launch
from memd_core.search.kernels.layout import clear
from memd_core.search.kernels.pricing import added_load, charge
from memd_core.search.kernels.timetable import may_serve
from memd_core.search.records import FAR, NONE, SLACK, Layout, Problem, Trail, Workspace


@inlined
def _appeal(work: Workspace, pheromone: float, cost: float) -> float:
    """τ · η⁴, where η falls as the step's cost grows against that of a typical delivery."""
    control = work.control[0]
    return (control.trail_floor + pheromone) / (0.1 + max(cost, 0.0) / control.typical_cost) ** 4


@inlined
def _smell(work: Workspace, trail: Trail, node: int) -> None:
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
def _first_stop(problem: Problem, work: Workspace, trail: Trail, layout: Layout) -> tuple[int, int]:
    """A depot and the first load of its next ship."""
    rules, loads = problem.rules[0], len(problem.loads)
    total, chosen, chosen_depot = 0.0, NONE, NONE
    for depot in range(len(problem.depots)):
        _smell(work, trail, loads + depot)
        for index in range(loads):
            if may_serve(problem, layout, index, depot) and may_launch(problem, layout, index, depot):
                load = problem.loads[index]
                leg = problem.legs[depot, load.site]
                cost = _detour(problem, depot, load.site) + charge(rules, load, leg.hours, 0.0)
                appeal = _appeal(work, work.weights[index], cost + depot_price(problem, work, layout, index, depot))
                total += appeal
                if uniform(work) * total < appeal:
                    chosen, chosen_depot = index, depot
    return chosen, chosen_depot


@inlined
def _detour(problem: Problem, depot: int, site: int) -> float:
    """How much dearer it is to reach the site from this depot than from the nearest."""
    nearest = FAR
    for other in range(len(problem.depots)):
        nearest = min(nearest, problem.legs[other, site].cost)
    return problem.legs[depot, site].cost - nearest


@kernel
def _next_stop(problem: Problem, work: Workspace, trail: Trail, layout: Layout, slot: int) -> int:
    """The ship's next load, or NONE to sail home."""
    rules, ship, loads = problem.rules[0], layout.ships[slot], len(problem.loads)
    site, last = problem.loads[ship.last].site, layout.visits[ship.last]
    _smell(work, trail, ship.last)
    homeward = _appeal(work, work.weights[loads + ship.depot], 0.0) - _appeal(work, 0.0, 0.0)
    for index in range(loads):
        load, pheromone = problem.loads[index], work.weights[index]
        work.weights[index] = 0.0
        if (
            may_serve(problem, layout, index, ship.depot)
            and ship.load + added_load(ship, load, rules.gamma) <= rules.capacity + SLACK
            and may_follow(problem, layout, index, slot)
        ):
            leg = problem.legs[site, load.site]
            cost = leg.cost + charge(rules, load, last.sailed + leg.hours, ship.units * rules.unload_h)
            work.weights[index] = _appeal(work, pheromone, cost + depot_price(problem, work, layout, index, ship.depot))
    # Only the pheromone sends a ship home while it still has room.
    work.weights[loads] = homeward * 1e-4
    choice = _draw(work, loads + 1)
    return NONE if choice == loads else choice


@kernel
def build(problem: Problem, work: Workspace, trail: Trail, layout: Layout) -> None:
    """Build the fewest ships that are thought enough, and then fit in whatever is left."""
    clear(problem, work, layout)
    for _ in range(work.control[0].fewest_ships):
        index, depot = _first_stop(problem, work, trail, layout)
        slot = NONE
        while index != NONE:
            slot = append(problem, work, layout, index, slot, depot)
            index = _next_stop(problem, work, trail, layout, slot)
    complete(problem, work, layout)
