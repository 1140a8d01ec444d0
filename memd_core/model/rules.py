"""The rules that every plan must keep, each as a function that lists where it is broken."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import Instance, Solution
from memd_core.model.timing import arrivals_of, miles_of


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
            what = f"Point {instance.named.points[delivery.point].name}, level {delivery.level}"
            due = "once" if delivery.parts == 1 else f"in {delivery.parts} loads"
            yield f"{what} is delivered {made[delivery]} times; it must be delivered {due}."
    for ship, route in enumerate(solution.routes, start=1):
        if not route.deliveries:
            yield f"Ship {ship} makes no delivery."


def _one_reserve_a_point(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equation 10."""
    suppliers = defaultdict(set)
    for route in solution.routes:
        for delivery in instance.deliveries_on(route):
            suppliers[delivery.point].add(route.reserve)
    for point, reserves in suppliers.items():
        if len(reserves) > 1:
            names = " and ".join(instance.named.reserves[index].name for index in sorted(reserves))
            yield f"Point {instance.named.points[point].name} is served from more than one reserve: {names}."


def _open_reserves_send_ships(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equations 7 and 11."""
    sending = {route.reserve for route in solution.routes}
    for index in sorted(sending - solution.reserves):
        yield f"{instance.named.reserves[index].name} sends ships but is not open."
    if instance.scenario.policy.serves_most:
        return
    for index in sorted(solution.reserves - sending):
        yield f"{instance.named.reserves[index].name} is open but sends no ship."


def _status_and_count(instance: Instance, solution: Solution) -> Iterator[str]:
    for index, reserve in enumerate(instance.named.reserves):
        if reserve.status == ("closed" if index in solution.reserves else "open"):
            yield f"{reserve.name} must be {reserve.status}, by its status."
    count = instance.scenario.policy.reserve_count
    if count is not None and count != len(solution.reserves):
        yield f"{len(solution.reserves)} reserves are open, but policy.reserve_count is {count}."


def _build_budget(instance: Instance, solution: Solution) -> Iterator[str]:
    budget = instance.scenario.policy.build_budget
    construction = math.fsum(instance.scenario.reserves[index].build_cost for index in solution.reserves)
    if budget is not None and construction > budget + slack(budget):
        yield f"The open reserves cost {construction:,.10g} to build, over policy.build_budget of {budget:,.10g}."


def _capacity(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equation 92."""
    capacity = instance.scenario.fleet.capacity
    for ship, route in enumerate(solution.routes, start=1):
        load = worst_load(instance.deliveries_on(route), instance.scenario.uncertainty.gamma)
        if load > capacity + slack(capacity):
            yield f"Ship {ship} may have to carry {load:g} units, over its capacity of {capacity:g}."


def _waterways(instance: Instance, solution: Solution) -> Iterator[str]:
    for ship, route in enumerate(solution.routes, start=1):
        if math.isinf(miles_of(instance, route)):
            yield f"Ship {ship} has a leg with no way by water."


def _deadlines(instance: Instance, solution: Solution) -> Iterator[str]:
    """Equations 22 and 64."""
    for ship, route in enumerate(solution.routes, start=1):
        for arrival in arrivals_of(instance, route):
            delivery = arrival.delivery
            if delivery.deadline_h + TOLERANCE < arrival.slowest < math.inf:
                yield (
                    f"Ship {ship} may reach point {instance.named.points[delivery.point].name} with level "
                    f"{delivery.level} at {arrival.slowest:.2f} h, after its deadline of {delivery.deadline_h:g} h."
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
                yield (
                    f"At point {instance.named.points[point].name}, level {later} arrives at {first:.2f} h, "
                    f"before the more urgent level {urgent} at {last:.2f} h."
                )


def _priority_on_ships(instance: Instance, solution: Solution) -> Iterator[str]:
    if instance.scenario.policy.priority != "ship":
        return
    for ship, route in enumerate(solution.routes, start=1):
        for before, after in pairwise(instance.deliveries_on(route)):
            if after.level < before.level:
                yield f"Ship {ship} delivers level {before.level} before the more urgent level {after.level}."


def _stock(instance: Instance, solution: Solution) -> Iterator[str]:
    for index, reserve in enumerate(instance.named.reserves):
        if reserve.stock is not None:
            deliveries = [
                delivery
                for route in solution.routes
                if route.reserve == index
                for delivery in instance.deliveries_on(route)
            ]
            need = worst_load(deliveries, instance.scenario.uncertainty.gamma)
            if need > reserve.stock + slack(reserve.stock):
                yield f"{reserve.name} may have to supply {need:g} units, over its stock of {reserve.stock:g}."


def _ship_limits(instance: Instance, solution: Solution) -> Iterator[str]:
    for index, ships in Counter(route.reserve for route in solution.routes).items():
        reserve = instance.named.reserves[index]
        if reserve.max_ships is not None and ships > reserve.max_ships:
            yield f"{reserve.name} sends {ships} ships, over its max_ships of {reserve.max_ships}."


def _outage_cover(instance: Instance, solution: Solution) -> Iterator[str]:
    """Under `serve_most`, only where two reserves that may open could reach the point."""
    scenario = instance.scenario
    if not scenario.policy.survive_outage:
        return
    slowdown = 1 + scenario.uncertainty.time_ratio
    allowed = [index for index, reserve in enumerate(scenario.reserves) if reserve.status != "closed"]
    tightest = {
        delivery.point: delivery for delivery in sorted(instance.deliveries, key=lambda delivery: -delivery.deadline_h)
    }
    for point, delivery in sorted(tightest.items()):
        in_time = instance.travel.hours[:, instance.site_of(delivery)] * slowdown <= delivery.deadline_h + TOLERANCE
        is_excused = scenario.policy.serves_most and in_time[allowed].sum() < 2
        if in_time[list(solution.reserves)].sum() < 2 and not is_excused:
            yield f"Point {instance.named.points[point].name} is not within reach of two open reserves."


_RULES = {
    "delivery": _each_delivery_once,
    "one reserve": _one_reserve_a_point,
    "open reserves": _open_reserves_send_ships,
    "reserve choice": _status_and_count,
    "build budget": _build_budget,
    "capacity": _capacity,
    "waterway": _waterways,
    "deadline": _deadlines,
    "priority": _priority_at_points,
    "ship priority": _priority_on_ships,
    "stock": _stock,
    "max ships": _ship_limits,
    "outage": _outage_cover,
}
