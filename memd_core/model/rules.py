"""The rules that every plan must keep, each as a function that lists where it is broken."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from memd_core.language import english
from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import ALL_LEVELS, of_level, worst_load
from memd_core.model.instance import Instance, Solution
from memd_core.model.timing import arrivals_of, miles_of, response_hours


class Violation(NamedTuple):
    """A broken rule: its short name, and a sentence that says where."""

    rule: str
    message: str


def broken_rules(instance: Instance, solution: Solution) -> list[Violation]:
    """Everything that is wrong with the solution; empty if it is a valid plan."""
    return [Violation(name, message) for name, rule in _RULES.items() for message in rule(instance, solution)]


def _each_delivery_once(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equation 14. The equal loads of a split demand are counted together."""
    may_leave_out = instance.scenario.policy.serves_most
    made = Counter(delivery for route in solution.routes for delivery in instance.deliveries_on(route))
    for delivery in dict.fromkeys(instance.deliveries):
        if made[delivery] > delivery.parts or (made[delivery] < delivery.parts and not may_leave_out):
            what = {"point": instance.named.points[delivery.point].name, "level": delivery.level}
            if delivery.parts == 1:
                yield english(
                    "Point {point}, level {level} is delivered {times} times; it must be delivered once.",
                    times=made[delivery],
                    **what,
                )
            else:
                yield english(
                    "Point {point}, level {level} is delivered {times} times; it must be delivered in {parts} loads.",
                    times=made[delivery],
                    parts=delivery.parts,
                    **what,
                )
    for ship, route in enumerate(solution.routes, start=1):
        if not route.deliveries:
            yield english("Ship {ship} makes no delivery.", ship=ship)


def _one_reserve_a_point(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equation 10."""
    suppliers = defaultdict(set)
    for route in solution.routes:
        for delivery in instance.deliveries_on(route):
            suppliers[delivery.point].add(route.reserve)
    for point, reserves in suppliers.items():
        if len(reserves) > 1:
            *others, last = (instance.named.reserves[index].name for index in sorted(reserves))
            yield english(
                "Point {point} is served from more than one reserve: {others} and {last}.",
                point=instance.named.points[point].name,
                others=others,
                last=last,
            )


def _open_reserves_send_ships(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equations 7 and 11."""
    sending = {route.reserve for route in solution.routes}
    for index in sorted(sending - solution.reserves):
        yield english("{reserve} sends ships but is not open.", reserve=instance.named.reserves[index].name)
    if instance.scenario.policy.serves_most:
        return
    for index in instance.working(solution.reserves - sending):
        yield english("{reserve} is open but sends no ship.", reserve=instance.named.reserves[index].name)


def _status_and_count(instance: Instance, solution: Solution) -> Iterator[str]:
    for index, reserve in enumerate(instance.named.reserves):
        if reserve.status == "closed" and index in solution.reserves:
            yield english("{reserve} must be closed, by its status.", reserve=reserve.name)
        if reserve.status == "open" and index not in solution.reserves:
            yield english("{reserve} must be open, by its status.", reserve=reserve.name)
    wanted, opened = instance.scenario.policy.reserve_count, len(solution.reserves)
    if wanted is not None and wanted != opened:
        yield english("{opened} reserves are open, but policy.reserve_count is {wanted}.", opened=opened, wanted=wanted)


def _build_budget(instance: Instance, solution: Solution) -> Iterator[str]:
    budget = instance.scenario.policy.build_budget
    construction = math.fsum(instance.scenario.reserves[index].build_cost for index in solution.reserves)
    if budget is not None and construction > budget + slack(budget):
        yield english(
            "The open reserves cost {cost:,.10g} to build, over policy.build_budget of {budget:,.10g}.",
            cost=construction,
            budget=budget,
        )


def _capacity(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equation 92."""
    for ship, route in enumerate(solution.routes, start=1):
        capacity = instance.classes[route.ship_class].capacity
        load = worst_load(instance.deliveries_on(route), instance.scenario.uncertainty.gamma)
        if load > capacity + slack(capacity):
            yield english(
                "Ship {ship} may have to carry {load:g} units, over its capacity of {capacity:g}.",
                ship=ship,
                load=load,
                capacity=capacity,
            )


def _waterways(instance: Instance, solution: Solution) -> Iterator[str]:
    for ship, route in enumerate(solution.routes, start=1):
        if math.isinf(miles_of(instance, route)):
            yield english("Ship {ship} has a leg with no way by water.", ship=ship)


def _range(instance: Instance, solution: Solution) -> Iterator[str]:
    for ship, route in enumerate(solution.routes, start=1):
        most = instance.classes[route.ship_class].range_nm
        if most is not None and most + TOLERANCE < (miles := miles_of(instance, route)) < math.inf:
            yield english(
                "Ship {ship} goes {miles:,.1f} nm with the way home, over its range of {most:g} nm.",
                ship=ship,
                miles=miles,
                most=most,
            )


def _deadlines(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equations 22 and 64."""
    for ship, route in enumerate(solution.routes, start=1):
        for arrival in arrivals_of(instance, route):
            delivery = arrival.delivery
            if delivery.deadline_h + TOLERANCE < arrival.slowest < math.inf:
                yield english(
                    "Ship {ship} may reach point {point} with level {level} at {hour:.2f} h, "
                    "after its deadline of {deadline:g} h.",
                    ship=ship,
                    point=instance.named.points[delivery.point].name,
                    level=delivery.level,
                    hour=arrival.slowest,
                    deadline=delivery.deadline_h,
                )


def _priority_at_points(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equation 20, on planned times."""
    if instance.scenario.policy.priority == "none":
        return
    hours: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for route in solution.routes:
        for arrival in arrivals_of(instance, route):
            hours[arrival.delivery.point][arrival.delivery.level].append(arrival.planned)
    for point, by_level in hours.items():
        for urgent, later in combinations(sorted(by_level), 2):
            first, last = min(by_level[later]), max(by_level[urgent])
            if first < last - TOLERANCE:
                yield english(
                    "At point {point}, level {later} arrives at {first:.2f} h, "
                    "before the more urgent level {urgent} at {last:.2f} h.",
                    point=instance.named.points[point].name,
                    later=later,
                    first=first,
                    urgent=urgent,
                    last=last,
                )


def _priority_on_ships(instance: Instance, solution: Solution) -> Iterator[str]:
    if instance.scenario.policy.priority != "ship":
        return
    for ship, route in enumerate(solution.routes, start=1):
        for before, after in pairwise(instance.deliveries_on(route)):
            if after.level < before.level:
                yield english(
                    "Ship {ship} delivers level {later} before the more urgent level {urgent}.",
                    ship=ship,
                    later=before.level,
                    urgent=after.level,
                )


def _stock(instance: Instance, solution: Solution) -> Iterator[str]:
    for index, reserve in enumerate(instance.named.reserves):
        for level, stock in instance.limited_stocks(index):
            routes = [route for route in solution.routes if route.reserve == index]
            deliveries = [delivery for route in routes for delivery in instance.deliveries_on(route)]
            need = worst_load(of_level(deliveries, level), instance.scenario.uncertainty.gamma)
            if need <= stock + slack(stock):
                continue
            what = {"reserve": reserve.name, "need": need, "stock": stock}
            if level == ALL_LEVELS:
                yield english("{reserve} may have to supply {need:g} units, over its stock of {stock:g}.", **what)
            else:
                yield english(
                    "{reserve} may have to supply {need:g} units of level {level}, over its stock of {stock:g}.",
                    level=level,
                    **what,
                )


def _ship_limits(instance: Instance, solution: Solution) -> Iterator[str]:
    for index, ships in Counter(route.reserve for route in solution.routes).items():
        reserve = instance.named.reserves[index]
        if reserve.max_ships is not None and ships > reserve.max_ships:
            yield english(
                "{reserve} sends {ships} ships, over its max_ships of {most}.",
                reserve=reserve.name,
                ships=ships,
                most=reserve.max_ships,
            )


def _class_limits(instance: Instance, solution: Solution) -> Iterator[str]:
    for index, ships in Counter(route.ship_class for route in solution.routes).items():
        craft = instance.classes[index]
        if craft.count is not None and ships > craft.count:
            yield english(
                "The plan uses {ships} craft of class {craft}, over its count of {most}.",
                ships=ships,
                craft=craft.name,
                most=craft.count,
            )
    for (row, index), ships in Counter((route.reserve, route.ship_class) for route in solution.routes).items():
        reserve, craft = instance.named.reserves[row], instance.classes[index]
        if reserve.ships is not None and ships > (most := reserve.ships.get(craft.id, 0)):
            yield english(
                "{reserve} sends {ships} craft of class {craft}, but may send {most}.",
                reserve=reserve.name,
                ships=ships,
                craft=craft.name,
                most=most,
            )


def _month(instance: Instance, solution: Solution) -> Iterator[str]:
    for row in sorted({route.reserve for route in solution.routes}):
        if instance.scenario.is_closed_this_month(reserve := instance.named.reserves[row]):
            yield english(
                "{reserve} sends ships, but is closed in month {month}.",
                reserve=reserve.name,
                month=instance.scenario.sea_state.month,
            )


def _wind(instance: Instance, solution: Solution) -> Iterator[str]:
    for index in sorted({route.ship_class for route in solution.routes}):
        if instance.scenario.is_too_windy_for(craft := instance.classes[index]):
            yield english(
                "The plan uses class {craft} in a wind of {wind:g} kn, over its limit of {most:g} kn.",
                craft=craft.name,
                wind=instance.scenario.sea_state.wind_kn,
                most=craft.max_wind_kn,
            )


def _outage_cover(instance: Instance, solution: Solution) -> Iterator[str]:
    """Under `serve_most`, only where two reserves that may open could reach the point."""
    scenario = instance.scenario
    if not scenario.policy.survive_outage:
        return
    response_h = response_hours(instance)
    by_deadline = sorted(instance.deliveries, key=lambda delivery: -delivery.deadline_h)
    tightest = {delivery.point: delivery for delivery in by_deadline}
    for point, delivery in sorted(tightest.items()):
        in_time = response_h[:, point] <= delivery.deadline_h + TOLERANCE
        is_excused = scenario.policy.serves_most and in_time[instance.may_open].sum() < 2
        if in_time[list(solution.reserves)].sum() < 2 and not is_excused:
            yield english(
                "Point {point} is not within reach of two open reserves.", point=instance.named.points[point].name
            )


_RULES = {
    "delivery": _each_delivery_once,
    "one reserve": _one_reserve_a_point,
    "open reserves": _open_reserves_send_ships,
    "reserve choice": _status_and_count,
    "build budget": _build_budget,
    "capacity": _capacity,
    "waterway": _waterways,
    "range": _range,
    "deadline": _deadlines,
    "priority": _priority_at_points,
    "ship priority": _priority_on_ships,
    "stock": _stock,
    "max ships": _ship_limits,
    "class count": _class_limits,
    "month": _month,
    "wind": _wind,
    "outage": _outage_cover,
}
