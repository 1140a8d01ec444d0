"""Recreate, the second half of a move: putting waiting deliveries back, each where it adds least."""

import numpy as np

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.classes import change_class, cheapest_class
from memd_core.search.kernels.formulas import added_load, charge, overload
from memd_core.search.kernels.linked_solution import has_craft, launch, level_stock, limits_levels, overdrawn, place
from memd_core.search.kernels.random_choices import uniform
from memd_core.search.kernels.time_windows import bears_delay, in_time, levels_rise, may_serve, supplier_of
from memd_core.search.records import FAR, NONE, SHORT_ROUTE, SLACK, LinkedSolution, Problem, Workspace

# Passing over the best place now and then is what lets equal removals end differently.
_BLINK_RATE = 0.015
# Lets chance decide between a new ship and a stop that costs the same.
_TIE_BREAK = 1e-8
_NEIGHBOURS = 30
_LONG_LEG = 2.0  # In a typical delivery's cost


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
def least_goods(problem: Problem, index: int) -> float:
    """The cost of the goods from the reserve where they are cheapest."""
    rate = FAR
    for reserve in range(len(problem.reserves)):
        rate = min(rate, problem.supply[index, reserve])
    return rate * problem.deliveries[index].units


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


@kernel
def _offer_stop(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, slot: int, before: int
) -> None:
    """Make this place the offer if it is cheaper and keeps the rules. It follows the stop `before`, or is the first."""
    rules, delivery, ship, offer = problem.rules[0], problem.deliveries[index], solution.ships[slot], work.offer[0]
    if before == NONE:
        after, position, arrival = ship.first, 0, 0.0
        from_site, to_site, skipped_nm = ship.reserve, problem.deliveries[after].site, solution.visits[after].leg_nm
    else:
        visit = solution.visits[before]
        after, position, arrival = visit.after, visit.position + 1, visit.sailed
        from_site, to_site, skipped_nm = problem.deliveries[before].site, visit.to_site, visit.next_nm
    craft = problem.classes[ship.ship_class]
    inward = problem.legs_in[craft.table, delivery.site, from_site]
    outward = problem.legs[craft.table, delivery.site, to_site]
    detour = inward.nm + outward.nm - skipped_nm
    cost = least = work.loading[slot] + craft.per_nm * detour
    arrival += inward.hours * craft.pace
    sailing, unloading = 0.0, delivery.units * rules.unload_h
    unloaded = ship.ready + ship.units * rules.unload_h
    if after != NONE and not rules.additive:
        visit = solution.visits[after]
        sailing, unloaded = arrival + outward.hours * craft.pace - visit.sailed, visit.unloaded
        # The time penalty is convex, so its tangent is a lower bound that rules out most places at once.
        least += visit.sail_slope * sailing + visit.unload_slope * unloading - visit.loss_ahead
    own = charge(rules, delivery, arrival, unloaded) if rules.timed else 0.0
    if least + own >= offer.cost or ship.nm + detour > craft.range + SLACK:
        return
    if rules.timed:
        cost += own + _delay_cost(problem, solution, after, sailing, unloading)
    if (
        cost < offer.cost
        and levels_rise(problem, before, index, after)
        and uniform(work) >= _BLINK_RATE
        and in_time(problem, solution, index, slot, position, arrival, unloaded)
        and bears_delay(problem, solution, after, sailing, unloading)
    ):
        offer.cost, offer.slot, offer.before = cost, slot, before


@inlined
def _try_beside(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, stop: int, ahead: bool, behind: bool
) -> None:
    """Offer the places just ahead of and just behind a stop, unless their detours alone rule them out."""
    visit, site, stop_site = solution.visits[stop], problem.deliveries[index].site, problem.deliveries[stop].site
    slot, offer = visit.ship, work.offer[0]
    craft = problem.classes[solution.ships[slot].ship_class]
    miles, least = problem.least_nm[craft.table, site], work.loading[slot] - solution.ships[slot].delay_saving
    to_stop = np.float64(miles[stop_site])
    if ahead and least + craft.per_nm * (to_stop + miles[visit.from_site] - visit.leg_nm) < offer.cost:
        _offer_stop(problem, work, solution, index, slot, visit.before)
    if behind and least + craft.per_nm * (to_stop + miles[visit.to_site] - visit.next_nm) < offer.cost:
        _offer_stop(problem, work, solution, index, slot, stop)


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


@kernel
def cheapest_launch(problem: Problem, work: Workspace, solution: LinkedSolution, index: int) -> tuple[float, int, int]:
    """The least cost of a new ship for the delivery; its reserve, or NONE; and its class."""
    rules, control, delivery = problem.rules[0], work.control[0], problem.deliveries[index]
    paid = rules.dispatch if solution.fleet[0].ships < control.fewest_ships else -control.surcharge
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
def _load_with(problem: Problem, solution: LinkedSolution, index: int, slot: int) -> float:
    ship, delivery, gamma = solution.ships[slot], problem.deliveries[index], problem.rules[0].gamma
    return ship.load + (added_load(ship, delivery, gamma) if gamma else delivery.units)


@inlined
def _offer_ships(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, may_enlarge: bool, short_route: int
) -> None:
    """Offer every place on a short route. On a long one, offer its two ends and the places beside near deliveries."""
    penalty, offer, slots = work.control[0].overload_penalty, work.offer[0], solution.fleet[0].slots
    supplier, first = supplier_of(problem, solution, index), _nearest_ship(problem, solution, index)
    reserve, goods, longest = NONE, 0.0, 0
    for turn in range(slots):
        # A good place found first rules out most of the other ships unseen.
        slot = first if turn == 0 else 0 if turn == first else turn
        ship = solution.ships[slot]
        if ship.stops == 0 or (supplier != NONE and ship.reserve != supplier):
            work.loading[slot] = FAR
            continue
        if ship.reserve != reserve:
            reserve, goods = ship.reserve, supply_cost(problem, work, solution, index, ship.reserve)
        load = _load_with(problem, solution, index, slot)
        cost = penalty * (overload(load, ship.capacity, SLACK) - overload(ship.load, ship.capacity, SLACK))
        if may_enlarge and cost > 0:
            cost = cheapest_class(problem, work, solution, slot, load)[0]
        work.loading[slot] = cost + goods
        longest = max(longest, ship.stops)
        if ship.stops <= short_route and cost + goods - ship.delay_saving < offer.cost:
            stop = ship.first
            while stop != NONE:
                _try_beside(problem, work, solution, index, stop, stop == ship.first, True)
                stop = solution.visits[stop].after
    if longest <= short_route:
        return
    # A place between two stops that are both this far away is cheap only if their leg is unusually long.
    miles, per_nm = problem.least_nm[0, problem.deliveries[index].site], problem.classes[0].per_nm
    long_leg = _LONG_LEG * work.control[0].typical_cost - least_goods(problem, index)
    for rank in range(1, min(_NEIGHBOURS, problem.near.shape[1])):
        stop = problem.near[index, rank]
        if 2 * per_nm * miles[problem.deliveries[stop].site] > offer.cost + long_leg:
            break
        if solution.visits[stop].ship != NONE:
            _try_beside(problem, work, solution, index, stop, True, True)
    for slot in range(slots):
        ship = solution.ships[slot]
        if work.loading[slot] - ship.delay_saving < offer.cost and ship.stops > short_route:
            _try_beside(problem, work, solution, index, ship.first, True, False)
            _try_beside(problem, work, solution, index, ship.last, False, True)


@kernel
def insert(
    problem: Problem, work: Workspace, solution: LinkedSolution, index: int, limit: float, everywhere: bool
) -> float:
    """Place the delivery where it adds least, with the penalty on overload, and return that.

    Returns FAR if it fits nowhere for less than `limit`. Unless it is to look `everywhere`, it tries only some of the
    places on a long route. A full ship may change to a larger class for it. That changes its hours, so the place is
    then sought again.
    """
    short_route = len(problem.deliveries) if everywhere else SHORT_ROUTE
    may_enlarge, enlarging, offer = problem.rules[0].mixed != 0, 0.0, work.offer[0]
    while True:
        offer.cost, reserve, new_class = cheapest_launch(problem, work, solution, index)
        offer.slot = offer.before = NONE
        if offer.cost >= limit:
            offer.cost, reserve = limit, NONE
        else:
            offer.cost += (uniform(work) - 0.5) * _TIE_BREAK
        _offer_ships(problem, work, solution, index, may_enlarge, short_route)
        slot = offer.slot
        if slot == NONE or not may_enlarge:
            break
        load = _load_with(problem, solution, index, slot)
        ship_class = cheapest_class(problem, work, solution, slot, load)[1]
        if load <= solution.ships[slot].capacity + SLACK or ship_class == solution.ships[slot].ship_class:
            break
        added = change_class(problem, work, solution, slot, ship_class, FAR)
        may_enlarge, enlarging = False, added if added < FAR else 0.0
        work.touched[slot] = work.control[0].step
    if slot == NONE:
        if reserve == NONE:
            return FAR
        slot = launch(problem, solution, reserve, new_class)
    place(problem, work, solution, index, slot, offer.before)
    return offer.cost + enlarging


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
        ship.nm
        - solution.visits[ship.last].next_nm
        + leg.nm
        + is_last * problem.legs[craft.table, site, ship.reserve].nm
        <= craft.range + SLACK
        and levels_rise(problem, ship.last, index, NONE)
        and in_time(problem, solution, index, slot, ship.stops, sailed, unloaded)
    )


@kernel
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
