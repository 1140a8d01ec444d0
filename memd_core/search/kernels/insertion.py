"""Recreate, the second half of a move: putting waiting deliveries back, each where it adds least."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.classes import change_class, cheapest_class
from memd_core.search.kernels.formulas import added_load, charge, overload
from memd_core.search.kernels.linked_solution import has_craft, launch, level_stock, limits_levels, overdrawn, place
from memd_core.search.kernels.random_choices import uniform
from memd_core.search.kernels.time_windows import bears_delay, in_time, levels_rise, may_serve, supplier_of
from memd_core.search.records import FAR, NONE, SLACK, LinkedSolution, Problem, Workspace

# Passing over the best place now and then is what lets equal removals end differently.
_BLINK_RATE = 0.03
# Lets chance decide between a new ship and a stop that costs the same.
_TIE_BREAK = 1e-8


@inlined
def supply_cost(problem: Problem, work: Workspace, solution: LinkedSolution, index: int, reserve: int) -> float:
    """The cost of the goods from this reserve, and of any stock that they overdraw."""
    cost = problem.supply[index, reserve] * problem.deliveries[index].units
    if problem.stocks[reserve] < FAR:
        cost += _overdrawing_cost(problem, work, solution, index, reserve)
    if limits_levels(problem):
        cost += _overdrawing_cost(problem, work, solution, index, level_stock(problem, index, reserve))
    return cost


@inlined
def _overdrawing_cost(problem: Problem, work: Workspace, solution: LinkedSolution, index: int, stock: int) -> float:
    use = solution.reserve_use[stock]
    load = use.load + added_load(use, problem.deliveries[index], problem.rules[0].gamma)
    more = overload(load, problem.stocks[stock], SLACK) - overdrawn(problem, solution, stock)
    return work.control[0].overload_penalty * more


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
    craft, unloading, chosen = problem.classes[ship.ship_class], delivery.units * rules.unload_h, NONE
    inward, outward = problem.legs_in[craft.table, delivery.site], problem.legs[craft.table, delivery.site]
    per_nm, delay_saving, spare_nm = craft.per_nm, ship.delay_saving, craft.range + SLACK - ship.nm
    before, after, site = NONE, ship.first, ship.reserve
    for position in range(ship.stops + 1):
        next_site, skipped_nm = ship.reserve, ship.home_nm
        if after != NONE:
            next_site, skipped_nm = problem.deliveries[after].site, solution.visits[after].leg_nm
        detour = inward[site].nm + outward[next_site].nm - skipped_nm
        cost = least = per_nm * detour
        if (cost - delay_saving < limit or detour < 0) and detour <= spare_nm:
            arrival = inward[site].hours * craft.pace + (0.0 if before == NONE else solution.visits[before].sailed)
            sailing, unloaded = 0.0, ship.ready + ship.units * rules.unload_h
            if after != NONE:
                visit = solution.visits[after]
                sailing, unloaded = arrival + outward[next_site].hours * craft.pace - visit.sailed, visit.unloaded
                # The time penalty is convex, so its tangent is a lower bound that rules out most places at once.
                least += visit.sail_slope * sailing + visit.unload_slope * unloading - visit.loss_ahead
            own = charge(rules, delivery, arrival, unloaded) if rules.timed else 0.0
            if least + own < limit and levels_rise(problem, before, index, after):
                if rules.timed:
                    cost += own + _delay_cost(problem, solution, after, sailing, unloading)
                if (
                    cost < limit
                    and uniform(work) >= _BLINK_RATE
                    and in_time(problem, solution, index, slot, position, arrival, unloaded)
                    and bears_delay(problem, solution, after, sailing, unloading)
                ):
                    limit, chosen = cost, before
        if after != NONE:
            before, site, after = after, next_site, solution.visits[after].after
    return limit, chosen


@inlined
def may_launch(
    problem: Problem, solution: LinkedSolution, index: int, reserve: int, ship_class: int, is_last: bool
) -> bool:
    """Whether a new ship of this class and reserve may begin with the delivery, and if `is_last` get home from it."""
    craft, site = problem.classes[ship_class], problem.deliveries[index].site
    out, ready = problem.legs_in[craft.table, site, reserve], problem.stations[reserve, ship_class].ready
    return (
        solution.reserve_use[reserve].ships < problem.reserves[reserve].max_ships
        and has_craft(problem, solution, reserve, ship_class)
        and out.nm + is_last * problem.legs[craft.table, site, reserve].nm <= craft.range + SLACK
        and in_time(problem, solution, index, NONE, 0, out.hours * craft.pace, ready)
    )


@inlined
def cheapest_launch(problem: Problem, work: Workspace, solution: LinkedSolution, index: int) -> tuple[float, int, int]:
    """The least cost of a new ship for the delivery; its reserve, or NONE; and its class."""
    rules, control, delivery = problem.rules[0], work.control[0], problem.deliveries[index]
    paid = rules.dispatch if solution.fleet[0].ships < control.fewest_ships else 0.0
    load = delivery.units + min(rules.gamma, 1.0) * delivery.surge
    supplier = supplier_of(problem, solution, index)
    least, chosen, chosen_class = FAR, NONE, 0
    for reserve in range(len(problem.reserves)):
        if supplier != NONE and reserve != supplier:
            continue
        fixed = supply_cost(problem, work, solution, index, reserve) - paid
        if problem.reserves[reserve].must_send and solution.reserve_use[reserve].ships == 0:
            fixed -= FAR / 1e3
        for ship_class in range(len(problem.classes)):
            craft = problem.classes[ship_class]
            out = problem.legs_in[craft.table, delivery.site, reserve]
            home = problem.legs[craft.table, delivery.site, reserve]
            cost = fixed + craft.dispatch + craft.per_nm * (out.nm + home.nm)
            cost += control.overload_penalty * overload(load, craft.capacity, SLACK)
            if rules.timed:
                cost += charge(rules, delivery, out.hours * craft.pace, problem.stations[reserve, ship_class].ready)
            if cost < least and may_launch(problem, solution, index, reserve, ship_class, True):
                least, chosen, chosen_class = cost, reserve, ship_class
    return least, chosen, chosen_class


@inlined
def _nearest_ship(problem: Problem, solution: LinkedSolution, index: int) -> int:
    for rank in range(problem.near.shape[1]):
        slot = solution.visits[problem.near[index, rank]].ship
        if slot != NONE:
            return slot
    return 0


@inlined
def _cheapest_ship(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, least: float, may_enlarge: bool
) -> tuple[float, int, int, int]:
    """The least cost under `least` of a stop on any ship; that ship, or NONE; the stop before; and its class."""
    rules, delivery, penalty = problem.rules[0], problem.deliveries[index], work.control[0].overload_penalty
    supplier, first = supplier_of(problem, solution, index), _nearest_ship(problem, solution, index)
    chosen_slot = chosen_stop = chosen_class = NONE
    for turn in range(solution.fleet[0].slots):
        # A good place found first rules out most of the other ships unseen.
        slot = first if turn == 0 else 0 if turn == first else turn
        ship = solution.ships[slot]
        if ship.stops == 0 or (supplier != NONE and ship.reserve != supplier):
            continue
        load, ship_class = ship.load + added_load(ship, delivery, rules.gamma), ship.ship_class
        fixed = penalty * (overload(load, ship.capacity, SLACK) - overload(ship.load, ship.capacity, SLACK))
        if may_enlarge and fixed > 0:
            fixed, ship_class = cheapest_class(problem, work, solution, slot, load)
        fixed += supply_cost(problem, work, solution, index, ship.reserve)
        limit = least - fixed
        if limit > -ship.delay_saving:
            cost, stop = _cheapest_stop(problem, work, solution, index, slot, limit)
            if cost < limit:
                least, chosen_slot, chosen_stop, chosen_class = fixed + cost, slot, stop, ship_class
    return least, chosen_slot, chosen_stop, chosen_class


@inlined
def insert(problem: Problem, work: Workspace, solution: LinkedSolution, index: int) -> float:
    """Place the delivery where it adds least, with the penalty on overload, and return that; FAR if it fits nowhere.

    A full ship may change to a larger class for it. That changes its hours, so the place is then sought again.
    """
    may_enlarge, enlarging = problem.rules[0].mixed != 0, 0.0
    while True:
        least, reserve, new_class = cheapest_launch(problem, work, solution, index)
        if reserve != NONE:
            least += (uniform(work) - 0.5) * _TIE_BREAK
        least, slot, stop, ship_class = _cheapest_ship(problem, work, solution, index, least, may_enlarge)
        if slot == NONE or ship_class == solution.ships[slot].ship_class:
            break
        added = change_class(problem, work, solution, slot, ship_class, FAR)
        may_enlarge, enlarging = False, added if added < FAR else 0.0
        work.touched[slot] = work.control[0].step
    if slot == NONE:
        if reserve == NONE:
            return FAR
        slot = launch(problem, solution, reserve, new_class)
    place(problem, work, solution, index, slot, stop)
    return least + enlarging


@kernel
def append(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, slot: int, reserve: int, ship_class: int
) -> int:
    """Add the delivery at the end of a ship, or on a new one if `slot` is NONE, unless a rule forbids it.

    Returns the ship's slot. A later stop may have a shorter way home, so the range is left for `settle` to check.
    """
    if not may_serve(problem, solution, index, reserve):
        return slot
    if slot == NONE:
        if not may_launch(problem, solution, index, reserve, ship_class, False):
            return slot
        slot = launch(problem, solution, reserve, ship_class)
    elif not may_follow(problem, solution, index, slot, False):
        return slot
    place(problem, work, solution, index, slot, solution.ships[slot].last)
    return slot


@inlined
def may_follow(problem: Problem, solution: LinkedSolution, index: int, slot: int, is_last: bool) -> bool:
    """Whether the delivery may be the ship's next stop, capacity aside."""
    ship, site = solution.ships[slot], problem.deliveries[index].site
    craft = problem.classes[ship.ship_class]
    leg = problem.legs[craft.table, problem.deliveries[ship.last].site, site]
    sailed = solution.visits[ship.last].sailed + leg.hours * craft.pace
    unloaded = ship.ready + ship.units * problem.rules[0].unload_h
    return (
        ship.nm - ship.home_nm + leg.nm + is_last * problem.legs[craft.table, site, ship.reserve].nm
        <= craft.range + SLACK
        and levels_rise(problem, ship.last, index, NONE)
        and in_time(problem, solution, index, slot, ship.stops, sailed, unloaded)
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
        hours = min(hours, problem.legs_in[0, site, reserve].hours)
    return hours
