"""Putting waiting deliveries back, each where it adds least."""

from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.formulas import added_load, charge, overload
from memd_core.search.kernels.linked_solution import launch, place
from memd_core.search.kernels.random_numbers import uniform
from memd_core.search.kernels.time_windows import bears_delay, in_time, levels_rise, may_serve, supplier_of
from memd_core.search.records import FAR, NONE, SLACK, LinkedSolution, Problem, Workspace

# Passing over the best place now and then is what lets equal removals end differently.
_BLINK_RATE = 0.03
# Lets chance decide between a new ship and a stop that costs the same.
_HAIR = 1e-8


@inlined
def reserve_price(problem: Problem, work: Workspace, solution: LinkedSolution, index: int, reserve: int) -> float:
    """The cost of the goods from this reserve, and of any stock that they overdraw."""
    delivery, use, stock = problem.deliveries[index], solution.reserve_use[reserve], problem.reserves[reserve].stock
    price = problem.supply[index, reserve] * delivery.units
    if stock < FAR:
        more = overload(use.load + added_load(use, delivery, problem.rules[0].gamma), stock, SLACK)
        price += work.control[0].overload_price * (more - overload(use.load, stock, SLACK))
    return price


@inlined
def _delay_cost(problem: Problem, solution: LinkedSolution, first: int, sailing: float, unloading: float) -> float:
    cost, index = 0.0, first
    while index != NONE:
        visit = solution.visits[index]
        later = charge(problem.rules[0], problem.deliveries[index], visit.sailed + sailing, visit.unloaded + unloading)
        cost += later - visit.charge
        index = visit.after
    return cost


@inlined
def _cheapest_stop(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, slot: int, limit: float
) -> tuple[float, int]:
    """The least cost under `limit` of a stop on this ship, and the stop that it would follow."""
    rules, delivery, ship = problem.rules[0], problem.deliveries[index], solution.ships[slot]
    unloading, chosen = delivery.units * rules.unload_h, NONE
    before, after, site, sailed = NONE, ship.first, ship.reserve, 0.0
    for position in range(ship.stops + 1):
        next_site = ship.reserve if after == NONE else problem.deliveries[after].site
        there, onward, skipped = (
            problem.legs[site, delivery.site],
            problem.legs[delivery.site, next_site],
            problem.legs[site, next_site],
        )
        arrival, sailing = sailed + there.hours, there.hours + onward.hours - skipped.hours
        unloaded = ship.units * rules.unload_h if after == NONE else solution.visits[after].unloaded
        cost = least = there.cost + onward.cost - skipped.cost
        if rules.timed:
            cost = least = cost + charge(rules, delivery, arrival, unloaded)
            if after != NONE:
                # The time penalty is convex, so its tangent is a floor that rules out most places at once.
                visit = solution.visits[after]
                least += visit.sail_slope * sailing + visit.unload_slope * unloading - visit.loss_ahead
        if least < limit and levels_rise(problem, before, index, after):
            if rules.timed:
                cost += _delay_cost(problem, solution, after, sailing, unloading)
            if (
                cost < limit
                and uniform(work) >= _BLINK_RATE
                and in_time(problem, solution, index, slot, position, arrival, unloaded)
                and bears_delay(problem, solution, after, sailing, unloading)
            ):
                limit, chosen = cost, before
        if after != NONE:
            before, site, sailed, after = after, next_site, solution.visits[after].sailed, solution.visits[after].after
    return limit, chosen


@inlined
def may_launch(problem: Problem, solution: LinkedSolution, index: int, reserve: int) -> bool:
    """Whether a new ship from this reserve may begin with the delivery."""
    sailed = problem.legs[reserve, problem.deliveries[index].site].hours
    has_ship = solution.reserve_use[reserve].ships < problem.reserves[reserve].max_ships
    return has_ship and in_time(problem, solution, index, NONE, 0, sailed, 0.0)


@inlined
def cheapest_launch(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, supplier: int
) -> tuple[float, int]:
    """The least cost of a new ship for the delivery, and its reserve or NONE."""
    rules, delivery = problem.rules[0], problem.deliveries[index]
    dispatch = rules.dispatch if solution.fleet[0].ships >= work.control[0].fewest_ships else 0.0
    least, chosen = FAR, NONE
    for reserve in range(len(problem.reserves)):
        if (supplier == NONE or reserve == supplier) and may_launch(problem, solution, index, reserve):
            out = problem.legs[reserve, delivery.site]
            cost = (
                dispatch
                + out.cost
                + problem.legs[delivery.site, reserve].cost
                + charge(rules, delivery, out.hours, 0.0)
            )
            cost += reserve_price(problem, work, solution, index, reserve)
            if problem.reserves[reserve].must_send and solution.reserve_use[reserve].ships == 0:
                cost -= FAR / 1e3
            if cost < least:
                least, chosen = cost, reserve
    return least, chosen


@inlined
def insert(problem: Problem, work: Workspace, solution: LinkedSolution, index: int) -> float:
    """Place the delivery where it adds least, overload priced in, and return that; FAR if it fits nowhere."""
    rules, delivery, price = problem.rules[0], problem.deliveries[index], work.control[0].overload_price
    supplier = supplier_of(problem, solution, index)
    least, reserve = cheapest_launch(problem, work, solution, index, supplier)
    if reserve != NONE:
        least += (uniform(work) - 0.5) * _HAIR
    chosen_slot = chosen_stop = NONE
    for slot in range(solution.fleet[0].slots):
        ship = solution.ships[slot]
        if ship.stops == 0 or (supplier != NONE and ship.reserve != supplier):
            continue
        more = overload(ship.load + added_load(ship, delivery, rules.gamma), rules.capacity, SLACK)
        fixed = price * (more - overload(ship.load, rules.capacity, SLACK))
        fixed += reserve_price(problem, work, solution, index, ship.reserve)
        limit = least - fixed
        if limit > -ship.relief:
            cost, stop = _cheapest_stop(problem, work, solution, index, slot, limit)
            if cost < limit:
                least, chosen_slot, chosen_stop = fixed + cost, slot, stop
    if chosen_slot != NONE:
        place(problem, work, solution, index, chosen_slot, chosen_stop)
    elif reserve != NONE:
        place(problem, work, solution, index, launch(solution, reserve), NONE)
    return least


@kernel
def append(problem: Problem, work: Workspace, solution: LinkedSolution, index: int, slot: int, reserve: int) -> int:
    """Add the delivery at the end of a ship, or on a new one if `slot` is NONE, unless a rule forbids it.

    Returns the ship's slot.
    """
    if not may_serve(problem, solution, index, reserve):
        return slot
    if slot == NONE:
        if not may_launch(problem, solution, index, reserve):
            return slot
        slot = launch(solution, reserve)
    elif not may_follow(problem, solution, index, slot):
        return slot
    place(problem, work, solution, index, slot, solution.ships[slot].last)
    return slot


@inlined
def may_follow(problem: Problem, solution: LinkedSolution, index: int, slot: int) -> bool:
    """Whether the delivery may be the ship's next stop, capacity aside."""
    ship = solution.ships[slot]
    sailed = (
        solution.visits[ship.last].sailed
        + problem.legs[problem.deliveries[ship.last].site, problem.deliveries[index].site].hours
    )
    unloaded = ship.units * problem.rules[0].unload_h
    return levels_rise(problem, ship.last, index, NONE) and in_time(
        problem, solution, index, slot, ship.stops, sailed, unloaded
    )


@inlined
def order_waiting(problem: Problem, work: Workspace, urgent_first: bool) -> None:
    """Sort the waiting deliveries by one of several keys, chosen at random; if `urgent_first`, within each level."""
    rule, keys = uniform(work), work.weights
    for rank in range(work.control[0].removed):
        index = work.removed[rank]
        delivery, key = problem.deliveries[index], uniform(work)
        if rule < 0.35:
            key -= delivery.units * 1e3
        elif rule < 0.5:
            key += delivery.expected * 1e3
        elif rule < 0.65:
            key -= _hours_from_reserves(problem, delivery.site) * 1e6
        while rank > 0:
            less_urgent = problem.deliveries[work.removed[rank - 1]].level - delivery.level if urgent_first else 0
            if less_urgent < 0 or (less_urgent == 0 and keys[rank - 1] <= key):
                break
            keys[rank], work.removed[rank] = keys[rank - 1], work.removed[rank - 1]
            rank -= 1
        keys[rank], work.removed[rank] = key, index


@inlined
def _hours_from_reserves(problem: Problem, site: int) -> float:
    hours = FAR
    for reserve in range(len(problem.reserves)):
        hours = min(hours, problem.legs[reserve, site].hours)
    return hours
