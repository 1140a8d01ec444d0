"""Putting waiting loads back, each where it adds least."""

from memd_core.search.kernels.chance import uniform
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.layout import launch, place
from memd_core.search.kernels.pricing import added_load, charge, overload
from memd_core.search.kernels.timetable import bears_delay, home_of, in_time, levels_rise, may_serve
from memd_core.search.records import FAR, NONE, SLACK, Layout, Problem, Workspace

# Passing over the best place now and then is what lets equal removals end differently.
_BLINK_RATE = 0.03
# Lets chance decide between a new ship and a stop that costs the same.
_HAIR = 1e-8


@inlined
def depot_price(problem: Problem, work: Workspace, layout: Layout, index: int, depot: int) -> float:
    """The cost of the goods from this depot, and of any stock that they overdraw."""
    load, base, stock = problem.loads[index], layout.bases[depot], problem.depots[depot].stock
    price = problem.supply[index, depot] * load.units
    if stock < FAR:
        more = overload(base.load + added_load(base, load, problem.rules[0].gamma), stock, SLACK)
        price += work.control[0].overload_price * (more - overload(base.load, stock, SLACK))
    return price


@inlined
def _delay_cost(problem: Problem, layout: Layout, first: int, sailing: float, unloading: float) -> float:
    cost, index = 0.0, first
    while index != NONE:
        visit = layout.visits[index]
        later = charge(problem.rules[0], problem.loads[index], visit.sailed + sailing, visit.unloaded + unloading)
        cost += later - visit.charge
        index = visit.after
    return cost


@inlined
def _cheapest_stop(
    problem: Problem, work: Workspace, layout: Layout, index: int, slot: int, limit: float
) -> tuple[float, int]:
    """The least cost under `limit` of a stop on this ship, and the stop that it would follow."""
    rules, load, ship = problem.rules[0], problem.loads[index], layout.ships[slot]
    unloading, chosen = load.units * rules.unload_h, NONE
    before, after, site, sailed = NONE, ship.first, ship.depot, 0.0
    for position in range(ship.stops + 1):
        next_site = ship.depot if after == NONE else problem.loads[after].site
        there, onward, skipped = (
            problem.legs[site, load.site],
            problem.legs[load.site, next_site],
            problem.legs[site, next_site],
        )
        arrival, sailing = sailed + there.hours, there.hours + onward.hours - skipped.hours
        unloaded = ship.units * rules.unload_h if after == NONE else layout.visits[after].unloaded
        cost = least = there.cost + onward.cost - skipped.cost
        if rules.timed:
            cost = least = cost + charge(rules, load, arrival, unloaded)
            if after != NONE:
                # The time penalty is convex, so its tangent is a floor that rules out most places at once.
                visit = layout.visits[after]
                least += visit.sail_slope * sailing + visit.unload_slope * unloading - visit.loss_ahead
        if least < limit and levels_rise(problem, before, index, after):
            if rules.timed:
                cost += _delay_cost(problem, layout, after, sailing, unloading)
            if (
                cost < limit
                and uniform(work) >= _BLINK_RATE
                and in_time(problem, layout, index, slot, position, arrival, unloaded)
                and bears_delay(problem, layout, after, sailing, unloading)
            ):
                limit, chosen = cost, before
        if after != NONE:
            before, site, sailed, after = after, next_site, layout.visits[after].sailed, layout.visits[after].after
    return limit, chosen


@inlined
def may_launch(problem: Problem, layout: Layout, index: int, depot: int) -> bool:
    """Whether a new ship from this depot may begin with the load."""
    sailed = problem.legs[depot, problem.loads[index].site].hours
    has_ship = layout.bases[depot].ships < problem.depots[depot].max_ships
    return has_ship and in_time(problem, layout, index, NONE, 0, sailed, 0.0)


@inlined
def cheapest_launch(problem: Problem, work: Workspace, layout: Layout, index: int, home: int) -> tuple[float, int]:
    """The least cost of a new ship for the load, and its depot or NONE."""
    rules, load = problem.rules[0], problem.loads[index]
    dispatch = rules.dispatch if layout.fleet[0].ships >= work.control[0].fewest_ships else 0.0
    least, chosen = FAR, NONE
    for depot in range(len(problem.depots)):
        if (home == NONE or depot == home) and may_launch(problem, layout, index, depot):
            out = problem.legs[depot, load.site]
            cost = dispatch + out.cost + problem.legs[load.site, depot].cost + charge(rules, load, out.hours, 0.0)
            cost += depot_price(problem, work, layout, index, depot)
            if problem.depots[depot].must_send and layout.bases[depot].ships == 0:
                cost -= FAR / 1e3
            if cost < least:
                least, chosen = cost, depot
    return least, chosen


@inlined
def insert(problem: Problem, work: Workspace, layout: Layout, index: int) -> float:
    """Place the load where it adds least, overload priced in, and return that; FAR if it fits nowhere."""
    rules, load, price = problem.rules[0], problem.loads[index], work.control[0].overload_price
    home = home_of(problem, layout, index)
    least, depot = cheapest_launch(problem, work, layout, index, home)
    if depot != NONE:
        least += (uniform(work) - 0.5) * _HAIR
    chosen_slot = chosen_stop = NONE
    for slot in range(layout.fleet[0].slots):
        ship = layout.ships[slot]
        if ship.stops == 0 or (home != NONE and ship.depot != home):
            continue
        more = overload(ship.load + added_load(ship, load, rules.gamma), rules.capacity, SLACK)
        fixed = price * (more - overload(ship.load, rules.capacity, SLACK))
        fixed += depot_price(problem, work, layout, index, ship.depot)
        limit = least - fixed
        if limit > -ship.relief:
            cost, stop = _cheapest_stop(problem, work, layout, index, slot, limit)
            if cost < limit:
                least, chosen_slot, chosen_stop = fixed + cost, slot, stop
    if chosen_slot != NONE:
        place(problem, work, layout, index, chosen_slot, chosen_stop)
    elif depot != NONE:
        place(problem, work, layout, index, launch(layout, depot), NONE)
    return least


@kernel
def append(problem: Problem, work: Workspace, layout: Layout, index: int, slot: int, depot: int) -> int:
    """Add the load at the end of a ship, or on a new one if `slot` is NONE, unless a rule forbids it.

    Returns the ship's slot.
    """
    if not may_serve(problem, layout, index, depot):
        return slot
    if slot == NONE:
        if not may_launch(problem, layout, index, depot):
            return slot
        slot = launch(layout, depot)
    elif not may_follow(problem, layout, index, slot):
        return slot
    place(problem, work, layout, index, slot, layout.ships[slot].last)
    return slot


@inlined
def may_follow(problem: Problem, layout: Layout, index: int, slot: int) -> bool:
    """Whether the load may be the ship's next stop, capacity aside."""
    ship = layout.ships[slot]
    sailed = (
        layout.visits[ship.last].sailed + problem.legs[problem.loads[ship.last].site, problem.loads[index].site].hours
    )
    unloaded = ship.units * problem.rules[0].unload_h
    return levels_rise(problem, ship.last, index, NONE) and in_time(
        problem, layout, index, slot, ship.stops, sailed, unloaded
    )


@inlined
def order_waiting(problem: Problem, work: Workspace, urgent_first: bool) -> None:
    """Sort the waiting loads by one of several keys, chosen at random; if `urgent_first`, within each level."""
    rule, keys = uniform(work), work.weights
    for rank in range(work.control[0].removed):
        index = work.removed[rank]
        load, key = problem.loads[index], uniform(work)
        if rule < 0.35:
            key -= load.units * 1e3
        elif rule < 0.5:
            key += load.expected * 1e3
        elif rule < 0.65:
            key -= _hours_from_depots(problem, load.site) * 1e6
        while rank > 0:
            less_urgent = problem.loads[work.removed[rank - 1]].level - load.level if urgent_first else 0
            if less_urgent < 0 or (less_urgent == 0 and keys[rank - 1] <= key):
                break
            keys[rank], work.removed[rank] = keys[rank - 1], work.removed[rank - 1]
            rank -= 1
        keys[rank], work.removed[rank] = key, index


@inlined
def _hours_from_depots(problem: Problem, site: int) -> float:
    hours = FAR
    for depot in range(len(problem.depots)):
        hours = min(hours, problem.legs[depot, site].hours)
    return hours
