"""Changing a solution, and bringing its times, loads and costs up to date."""

from memd_core.compiler import inlined, kernel
from memd_core.search.kernels.formulas import charge, overload, time_penalty, top
from memd_core.search.records import FAR, NONE, SHIP, SLACK, STOCK_BUDGETS, VISIT, LinkedSolution, Problem, Workspace

_WORDS_A_SHIP = SHIP.itemsize // 8
_WORDS_A_VISIT = VISIT.itemsize // 8


@kernel
def copy_solution(source: LinkedSolution, target: LinkedSolution) -> None:
    unused = len(source.ships) - source.fleet[0].slots
    words, copy = source.memory, target.memory
    for word in range(len(words) - unused * _WORDS_A_SHIP):
        copy[word] = words[word]


@kernel
def copy_changes(work: Workspace, source: LinkedSolution, target: LinkedSolution) -> None:
    """Make the target equal to the source, if they differ only in the ships that are marked as changed."""
    slots = max(source.fleet[0].slots, target.fleet[0].slots)
    if source.fleet[0].placed < len(source.visits):
        copy_solution(source, target)
        work.changed[:slots] = False
        return
    for word in range(len(source.memory) - len(source.ships) * _WORDS_A_SHIP - len(source.visits) * _WORDS_A_VISIT):
        target.memory[word] = source.memory[word]
    for slot in range(slots):
        if work.changed[slot] and slot < source.fleet[0].slots:
            target.ships[slot] = source.ships[slot]
            index = source.ships[slot].first
            while index != NONE:
                target.visits[index] = source.visits[index]
                index = source.visits[index].after
        work.changed[slot] = False


@kernel
def clear(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    solution.memory[:] = 0
    for index in range(len(solution.visits)):
        solution.visits[index].ship = NONE
    for stock in range(len(problem.stocks)):
        restock(problem, work, solution, stock)


@inlined
def launch(problem: Problem, solution: LinkedSolution, reserve: int, ship_class: int) -> int:
    """A slot for a new ship. It counts as sailing once it has a stop."""
    fleet, slot = solution.fleet[0], 0
    while slot < fleet.slots and solution.ships[slot].stops:
        slot += 1
    fleet.slots = max(fleet.slots, slot + 1)
    ship = solution.ships[slot]
    ship.reserve, ship.first, ship.last, ship.stops = reserve, NONE, NONE, 0
    ship.load, ship.last_full_surge, ship.next_surge = 0.0, FAR, 0.0
    ship.cost, ship.nm, ship.units = problem.classes[ship_class].dispatch, 0.0, 0.0
    set_class(problem, solution, slot, ship_class)
    return slot


@inlined
def set_class(problem: Problem, solution: LinkedSolution, slot: int, ship_class: int) -> None:
    """The ship must then be retimed."""
    ship = solution.ships[slot]
    if ship.stops:
        _count_craft(solution, slot, -1)
    ship.ship_class, ship.capacity = ship_class, problem.classes[ship_class].capacity
    ship.ready = problem.stations[ship.reserve, ship_class].ready
    if ship.stops:
        _count_craft(solution, slot, 1)


@inlined
def has_craft(problem: Problem, solution: LinkedSolution, reserve: int, ship_class: int) -> bool:
    """Whether one more of the class may be sent from the reserve."""
    is_owned = solution.sent[len(problem.reserves), ship_class] < problem.classes[ship_class].count
    return is_owned and solution.sent[reserve, ship_class] < problem.stations[reserve, ship_class].most


@inlined
def _count_craft(solution: LinkedSolution, slot: int, change: int) -> None:
    ship = solution.ships[slot]
    solution.sent[ship.reserve, ship.ship_class] += change
    solution.sent[len(solution.sent) - 1, ship.ship_class] += change


@inlined
def _join(problem: Problem, solution: LinkedSolution, slot: int, before: int, after: int) -> float:
    """Let one stop follow another, where NONE is the reserve. Returns the miles between them."""
    ship = solution.ships[slot]
    from_site = ship.reserve if before == NONE else problem.deliveries[before].site
    to_site = ship.reserve if after == NONE else problem.deliveries[after].site
    miles = 0.0 if before == after else problem.legs[problem.classes[ship.ship_class].table, from_site, to_site].nm
    if before == NONE:
        ship.first = after
    else:
        visit = solution.visits[before]
        visit.after, visit.to_site, visit.next_nm = after, to_site, miles
    if after == NONE:
        ship.last = before
    else:
        visit = solution.visits[after]
        visit.before, visit.from_site, visit.leg_nm = before, from_site, miles
    return miles


@inlined
def _count_stop(solution: LinkedSolution, slot: int, change: int) -> None:
    ship = solution.ships[slot]
    if ship.stops == 0 or ship.stops + change == 0:
        solution.fleet[0].ships += change
        solution.reserve_use[ship.reserve].ships += change
        _count_craft(solution, slot, change)
    ship.stops += change
    solution.fleet[0].placed += change


@kernel
def place(problem: Problem, work: Workspace, solution: LinkedSolution, index: int, slot: int, before: int) -> None:
    """Put a delivery on a ship, after the stop `before` or else first."""
    if before == NONE:
        after = solution.ships[slot].first
        skipped_nm = 0.0 if after == NONE else solution.visits[after].leg_nm
    else:
        after, skipped_nm = solution.visits[before].after, solution.visits[before].next_nm
    miles = _join(problem, solution, slot, before, index) + _join(problem, solution, slot, index, after)
    solution.visits[index].ship = slot
    _count_stop(solution, slot, 1)
    work.touched[slot], work.changed[slot] = work.control[0].step, True
    if problem.rules[0].additive:
        _add_to_ship(problem, solution, slot, index, 1, miles - skipped_nm)
    else:
        retime(problem, work, solution, slot)
    restock(problem, work, solution, solution.ships[slot].reserve)
    if limits_levels(problem):
        restock(problem, work, solution, level_stock(problem, index, solution.ships[slot].reserve))


@kernel
def remove(problem: Problem, work: Workspace, solution: LinkedSolution, index: int) -> None:
    """Take a delivery off its ship, to wait in `work.removed`. The ship is marked to be retimed later."""
    visit, control = solution.visits[index], work.control[0]
    if visit.ship != NONE:
        miles = _join(problem, solution, visit.ship, visit.before, visit.after)
        if problem.rules[0].additive:
            _add_to_ship(problem, solution, visit.ship, index, -1, miles - visit.leg_nm - visit.next_nm)
        _count_stop(solution, visit.ship, -1)
        work.touched[visit.ship], work.changed[visit.ship] = control.step, True
        visit.ship = NONE
        work.removed[control.removed] = index
        control.removed += 1


@inlined
def _add_to_ship(problem: Problem, solution: LinkedSolution, slot: int, index: int, sign: int, miles: float) -> None:
    """Where the rules are additive, this stands in for retiming after a stop is added or removed."""
    ship, units = solution.ships[slot], sign * problem.deliveries[index].units
    ship.nm += miles
    ship.units += units
    ship.load = ship.units
    ship.cost += problem.classes[ship.ship_class].per_nm * miles + problem.supply[index, ship.reserve] * units


@kernel
def retime_changes(problem: Problem, work: Workspace, solution: LinkedSolution) -> None:
    """Under additive rules, bring hours and positions up to date, and clear the rounding errors of running sums."""
    for slot in range(solution.fleet[0].slots if problem.rules[0].additive else 0):
        if work.changed[slot]:
            retime(problem, work, solution, slot)


@kernel
def retime(problem: Problem, work: Workspace, solution: LinkedSolution, slot: int) -> None:
    """Sail the route from its reserve and back, and note each stop's hour and the ship's load and cost."""
    rules, ship = problem.rules[0], solution.ships[slot]
    craft, site, index, position = problem.classes[ship.ship_class], ship.reserve, ship.first, 0
    sailed = miles = units = cost = 0.0
    work.changed[slot] = True
    while index != NONE:
        delivery, visit = problem.deliveries[index], solution.visits[index]
        leg = problem.legs[craft.table, site, delivery.site]
        sailed += leg.hours * craft.pace
        miles += leg.nm
        visit.position, visit.leg_nm = position, leg.nm
        if position:
            solution.visits[visit.before].next_nm = leg.nm
        visit.sailed, visit.unloaded = sailed, ship.ready + units * rules.unload_h
        if rules.timed:
            visit.charge = charge(rules, delivery, sailed, visit.unloaded)
            cost += visit.charge
        cost += problem.supply[index, ship.reserve] * delivery.units
        units += delivery.units
        visit.delivered = units
        work.values[position] = delivery.surge
        site, index, position = delivery.site, visit.after, position + 1
    if position:
        solution.visits[ship.last].next_nm = problem.legs[craft.table, site, ship.reserve].nm
        miles += solution.visits[ship.last].next_nm
    ship.nm, ship.units, ship.load = miles, units, units
    ship.cost = cost + craft.dispatch + craft.per_nm * ship.nm
    if rules.gamma > 0:
        surge, ship.last_full_surge, ship.next_surge = top(work.values, position, rules.gamma)
        ship.load += surge
    if rules.timed:
        _note_slopes(problem, solution, slot)


@inlined
def _note_slopes(problem: Problem, solution: LinkedSolution, slot: int) -> None:
    rules, ship = problem.rules[0], solution.ships[slot]
    sail_slope = unload_slope = loss = earliness = 0.0
    index = ship.last
    while index != NONE:
        delivery, visit = problem.deliveries[index], solution.visits[index]
        penalty = time_penalty(rules, delivery, visit.sailed, visit.unloaded)
        if time_penalty(rules, delivery, visit.sailed, visit.unloaded + 1e-9) < penalty:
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
    ship.delay_saving = earliness + loss


@inlined
def limits_levels(problem: Problem) -> bool:
    return len(problem.stocks) > len(problem.reserves)


@inlined
def level_stock(problem: Problem, index: int, reserve: int) -> int:
    """The position in `problem.stocks` of the delivery's level at the reserve, if the problem `limits_levels`."""
    return problem.deliveries[index].level * len(problem.reserves) + reserve


@inlined
def overdrawn(problem: Problem, solution: LinkedSolution, stock: int) -> float:
    return overload(solution.reserve_use[stock].load, problem.stocks[stock], SLACK)


@kernel
def overdrawing_stop(problem: Problem, solution: LinkedSolution, slot: int) -> int:
    """The ship's first stop whose level's stock is overdrawn, or NONE."""
    ship = solution.ships[slot]
    index = ship.first if limits_levels(problem) else NONE
    while index != NONE and not overdrawn(problem, solution, level_stock(problem, index, ship.reserve)):
        index = solution.visits[index].after
    return index


@inlined
def restock(problem: Problem, work: Workspace, solution: LinkedSolution, stock: int) -> None:
    """Bring the use of one of `problem.stocks` up to date."""
    if problem.stocks[stock] < FAR:
        _add_up_stock(problem, work, solution, stock)


@kernel
def _add_up_stock(problem: Problem, work: Workspace, solution: LinkedSolution, stock: int) -> None:
    use, level, reserve = solution.reserve_use[stock], stock // len(problem.reserves), stock % len(problem.reserves)
    if level:
        use.load, count = _gather_level(problem, work, solution, reserve, level)
    else:
        use.load, count = _gather_all(problem, work, solution, reserve)
    if problem.rules[0].gamma > 0:
        surge, use.last_full_surge, use.next_surge = top_with_outside(problem, work, count, STOCK_BUDGETS + stock)
        use.load += surge


@inlined
def _gather_all(problem: Problem, work: Workspace, solution: LinkedSolution, reserve: int) -> tuple[float, int]:
    """The units that the reserve sends, and the number of their surges, which are put in `work.values`."""
    units, count = 0.0, 0
    for slot in range(solution.fleet[0].slots):
        if solution.ships[slot].reserve == reserve and solution.ships[slot].stops:
            units += solution.ships[slot].units
    if problem.rules[0].gamma > 0:
        for index in range(len(problem.deliveries)):
            slot = solution.visits[index].ship
            if slot != NONE and solution.ships[slot].reserve == reserve:
                work.values[count] = problem.deliveries[index].surge
                count += 1
    return units, count


@inlined
def _gather_level(
    problem: Problem, work: Workspace, solution: LinkedSolution, reserve: int, level: int
) -> tuple[float, int]:
    """The same for one level. A ship keeps no total by level, so its stops are walked."""
    units, count = 0.0, 0
    for slot in range(solution.fleet[0].slots):
        index = solution.ships[slot].first if solution.ships[slot].reserve == reserve else NONE
        while index != NONE:
            if problem.deliveries[index].level == level:
                units += problem.deliveries[index].units
                work.values[count] = problem.deliveries[index].surge
                count += 1
            index = solution.visits[index].after
    return units, count


@kernel
def top_with_outside(problem: Problem, work: Workspace, count: int, budget: int) -> tuple[float, float, float]:
    """top() over the first `work.values` and the surges outside the problem that share their budget."""
    outside = problem.outside_surges.shape[1]
    for rank in range(outside):
        work.values[count + rank] = problem.outside_surges[budget, rank]
    return top(work.values, count + outside, problem.budgets[budget])
