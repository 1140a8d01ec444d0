"""Changing the class of a ship that keeps its stops."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.formulas import charge, overload
from memd_core.search.kernels.linked_solution import has_craft, retime, set_class
from memd_core.search.kernels.time_windows import in_time
from memd_core.search.records import FAR, NONE, SLACK, LinkedSolution, Problem, Workspace


@inlined
def estimated_change(
    problem: Problem, work: Workspace, solution: LinkedSolution, slot: int, ship_class: int, load: float
) -> float:
    """What the ship would cost more in this class with this load, if its miles and hours stayed the same."""
    ship, new = solution.ships[slot], problem.classes[ship_class]
    old = problem.classes[ship.ship_class]
    more = overload(load, new.capacity, SLACK) - overload(ship.load, old.capacity, SLACK)
    return new.dispatch - old.dispatch + (new.per_nm - old.per_nm) * ship.nm + work.control[0].overload_penalty * more


@inlined
def cheapest_class(
    problem: Problem, work: Workspace, solution: LinkedSolution, slot: int, load: float
) -> tuple[float, int]:
    """By that estimate, the least change and its class, among the ship's own and those with craft to spare."""
    ship = solution.ships[slot]
    least, chosen = estimated_change(problem, work, solution, slot, ship.ship_class, load), ship.ship_class
    for ship_class in range(len(problem.classes)):
        change = estimated_change(problem, work, solution, slot, ship_class, load)
        if (
            change < least
            and ship.nm <= problem.classes[ship_class].range
            and has_craft(problem, solution, ship.reserve, ship_class)
        ):
            least, chosen = change, ship_class
    return least, chosen


@kernel
def change_class(
    problem: Problem, work: Workspace, solution: LinkedSolution, slot: int, ship_class: int, limit: float
) -> float:
    """Change it if that breaks no rule of time or range and adds less than `limit`. Returns what it adds, or FAR."""
    rules, ship, new = problem.rules[0], solution.ships[slot], problem.classes[ship_class]
    site, index, ready = ship.reserve, ship.first, problem.stations[ship.reserve, ship_class].ready
    added, sailed, miles = estimated_change(problem, work, solution, slot, ship_class, ship.load), 0.0, 0.0
    while index != NONE:
        delivery, visit = problem.deliveries[index], solution.visits[index]
        leg, unloaded = problem.legs[new.table, site, delivery.site], visit.unloaded - ship.ready + ready
        sailed += leg.hours * new.pace
        miles += leg.nm
        if not in_time(problem, solution, index, slot, visit.position, sailed, unloaded):
            return FAR
        if rules.timed:
            added += charge(rules, delivery, sailed, unloaded) - visit.charge
        site, index = delivery.site, visit.after
    miles += problem.legs[new.table, site, ship.reserve].nm
    added += new.per_nm * (miles - ship.nm)
    if miles > new.range + SLACK or added >= limit:
        return FAR
    set_class(problem, solution, slot, ship_class)
    retime(problem, work, solution, slot)
    return added


@inlined
def saving_in_sight(problem: Problem, work: Workspace, solution: LinkedSolution) -> float:
    """What cheaper classes might save on the ships that this move has touched."""
    saving = 0.0
    for slot in range(solution.fleet[0].slots):
        if solution.ships[slot].stops and work.touched[slot] == work.control[0].step:
            saving -= cheapest_class(problem, work, solution, slot, solution.ships[slot].load)[0]
    return saving


@inlined
def _may_exchange(problem: Problem, solution: LinkedSolution, slot: int, other: int) -> bool:
    one, two = solution.ships[slot], solution.ships[other]
    return one.reserve == two.reserve or (
        solution.sent[one.reserve, two.ship_class] < problem.stations[one.reserve, two.ship_class].most
        and solution.sent[two.reserve, one.ship_class] < problem.stations[two.reserve, one.ship_class].most
    )


@inlined
def _best_exchange(problem: Problem, work: Workspace, solution: LinkedSolution, slot: int) -> int:
    """The ship with which an exchange of classes promises most, where its class has no craft to spare; or NONE."""
    ship, least, chosen = solution.ships[slot], -SLACK, NONE
    for other in range(solution.fleet[0].slots):
        partner = solution.ships[other]
        if (
            partner.stops
            and partner.ship_class != ship.ship_class
            and not (
                has_craft(problem, solution, ship.reserve, partner.ship_class)
                and has_craft(problem, solution, partner.reserve, ship.ship_class)
            )
        ):
            change = estimated_change(problem, work, solution, slot, partner.ship_class, ship.load)
            change += estimated_change(problem, work, solution, other, ship.ship_class, partner.load)
            if change < least and _may_exchange(problem, solution, slot, other):
                least, chosen = change, other
    return chosen


@kernel
def refit(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Give each ship that this move has touched a cheaper class, from the spare craft or by an exchange."""
    for slot in range(solution.fleet[0].slots):
        ship = solution.ships[slot]
        if ship.stops == 0 or work.touched[slot] != work.control[0].step:
            continue
        ship_class = cheapest_class(problem, work, solution, slot, ship.load)[1]
        if ship_class != ship.ship_class:
            change_class(problem, work, solution, slot, ship_class, 0.0)
        other, own = _best_exchange(problem, work, solution, slot), ship.ship_class
        if other != NONE:
            added = change_class(problem, work, solution, slot, solution.ships[other].ship_class, FAR)
            if added < FAR and change_class(problem, work, solution, other, own, -added) >= FAR:
                set_class(problem, solution, slot, own)
                retime(problem, work, solution, slot)
