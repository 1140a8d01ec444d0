"""Changing a layout, and bringing its times, loads and costs up to date."""

from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.pricing import charge, time_penalty, top
from memd_core.search.records import FAR, NONE, SHIP, STOCK_BUDGETS, Layout, Problem, Workspace

_WORDS_A_SHIP = SHIP.itemsize // 8


@kernel
def copy_layout(source: Layout, target: Layout) -> None:
    unused = len(source.ships) - source.fleet[0].slots
    words, copy = source.memory, target.memory
    for word in range(len(words) - unused * _WORDS_A_SHIP):
        copy[word] = words[word]


@kernel
def clear(problem: Problem, work: Workspace, layout: Layout) -> None:
    layout.memory[:] = 0
    for index in range(len(layout.visits)):
        layout.visits[index].ship = NONE
    for depot in range(len(layout.bases)):
        restock(problem, work, layout, depot)


@inlined
def launch(layout: Layout, depot: int) -> int:
    """A slot for a new ship. It counts as sailing once it has a stop."""
    fleet, slot = layout.fleet[0], 0
    while slot < fleet.slots and layout.ships[slot].stops:
        slot += 1
    fleet.slots = max(fleet.slots, slot + 1)
    ship = layout.ships[slot]
    ship.depot, ship.first, ship.last, ship.stops = depot, NONE, NONE, 0
    ship.load, ship.whole_bar, ship.part_bar = 0.0, FAR, 0.0
    return slot


@inlined
def _join(layout: Layout, slot: int, before: int, after: int) -> None:
    if before == NONE:
        layout.ships[slot].first = after
    else:
        layout.visits[before].after = after
    if after == NONE:
        layout.ships[slot].last = before
    else:
        layout.visits[after].before = before


@inlined
def _count_stop(layout: Layout, slot: int, change: int) -> None:
    ship = layout.ships[slot]
    if ship.stops == 0 or ship.stops + change == 0:
        layout.fleet[0].ships += change
        layout.bases[ship.depot].ships += change
    ship.stops += change
    layout.fleet[0].placed += change


@inlined
def place(problem: Problem, work: Workspace, layout: Layout, index: int, slot: int, before: int) -> None:
    """Put a load on a ship, after the stop `before` or else first."""
    after = layout.ships[slot].first if before == NONE else layout.visits[before].after
    _join(layout, slot, before, index)
    _join(layout, slot, index, after)
    layout.visits[index].ship = slot
    _count_stop(layout, slot, 1)
    retime(problem, work, layout, slot)
    restock(problem, work, layout, layout.ships[slot].depot)


@kernel
def lift(work: Workspace, layout: Layout, index: int) -> None:
    """Take a load off its ship, to wait in `work.removed`. The ship is marked to be retimed later."""
    visit, control = layout.visits[index], work.control[0]
    if visit.ship != NONE:
        _join(layout, visit.ship, visit.before, visit.after)
        _count_stop(layout, visit.ship, -1)
        work.touched[visit.ship] = control.step
        visit.ship = NONE
        work.removed[control.removed] = index
        control.removed += 1


@inlined
def retime(problem: Problem, work: Workspace, layout: Layout, slot: int) -> None:
    """Sail the route from its depot and back, and note each stop's hour and the ship's load and cost."""
    rules, ship = problem.rules[0], layout.ships[slot]
    site, index, position = ship.depot, ship.first, 0
    sailed = units = cost = 0.0
    while index != NONE:
        load, visit = problem.loads[index], layout.visits[index]
        leg = problem.legs[site, load.site]
        sailed += leg.hours
        visit.position, visit.sailed, visit.unloaded = position, sailed, units * rules.unload_h
        visit.charge = charge(rules, load, sailed, visit.unloaded)
        cost += leg.cost + visit.charge + problem.supply[index, ship.depot] * load.units
        units += load.units
        work.values[position] = load.surge
        site, index, position = load.site, visit.after, position + 1
    ship.cost, ship.units, ship.load = cost + problem.legs[site, ship.depot].cost, units, units
    if rules.gamma > 0:
        surge, ship.whole_bar, ship.part_bar = top(work.values, position, rules.gamma)
        ship.load += surge
    _note_slopes(problem, layout, slot)


@inlined
def _note_slopes(problem: Problem, layout: Layout, slot: int) -> None:
    rules, ship = problem.rules[0], layout.ships[slot]
    sail_slope = unload_slope = loss = earliness = 0.0
    index = ship.last
    while index != NONE:
        load, visit = problem.loads[index], layout.visits[index]
        penalty = time_penalty(rules, load, visit.sailed, visit.unloaded)
        if time_penalty(rules, load, visit.sailed, visit.unloaded + 1e-9) < penalty:
            sail_slope -= rules.early * (1 - rules.delay)
            unload_slope -= rules.early
            earliness += penalty
        else:
            sail_slope += rules.late * (1 + rules.delay)
            unload_slope += rules.late
        visit.loss = visit.charge - penalty
        loss += visit.loss
        visit.sail_slope, visit.unload_slope, visit.loss_ahead = sail_slope, unload_slope, loss
        index = visit.before
    ship.relief = earliness + loss


@inlined
def restock(problem: Problem, work: Workspace, layout: Layout, depot: int) -> None:
    if problem.depots[depot].stock < FAR:
        _add_up_stock(problem, work, layout, depot)


@kernel
def _add_up_stock(problem: Problem, work: Workspace, layout: Layout, depot: int) -> None:
    base = layout.bases[depot]
    base.load = 0.0
    for slot in range(layout.fleet[0].slots):
        if layout.ships[slot].depot == depot and layout.ships[slot].stops:
            base.load += layout.ships[slot].units
    if problem.rules[0].gamma > 0:
        count = 0
        for index in range(len(problem.loads)):
            slot = layout.visits[index].ship
            if slot != NONE and layout.ships[slot].depot == depot:
                work.values[count] = problem.loads[index].surge
                count += 1
        surge, base.whole_bar, base.part_bar = top_with_rivals(problem, work, count, STOCK_BUDGETS + depot)
        base.load += surge


@kernel
def top_with_rivals(problem: Problem, work: Workspace, count: int, budget: int) -> tuple[float, float, float]:
    """top() over the first `work.values` and the surges outside the problem that share their budget."""
    rivals = problem.rivals.shape[1]
    for rival in range(rivals):
        work.values[count + rival] = problem.rivals[budget, rival]
    return top(work.values, count + rivals, problem.budgets[budget])
