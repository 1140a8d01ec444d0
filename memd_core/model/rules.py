"""The rules that every plan must keep, each as a function that lists where it is broken."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import Decision, Instance
from memd_core.model.timing import arrivals_of, miles_of


class Violation(NamedTuple):
    """A broken rule: its short name, and a sentence that says where."""

    rule: str
    message: str


def broken_rules(instance: Instance, decision: Decision) -> list[Violation]:
    """Everything that is wrong with the decision; empty if it is a valid plan."""
    return [Violation(name, message) for name, rule in _RULES.items() for message in rule(instance, decision)]


def _each_delivery_once(instance: Instance, decision: Decision) -> Iterator[str]:
    """Equation 14. The equal loads of a split demand are counted together."""
    may_leave_out = instance.scenario.policy.serves_most
    made = Counter(load for trip in decision.trips for load in instance.loads_of(trip))
    for load in dict.fromkeys(instance.deliveries):
        if made[load] > load.parts or (made[load] < load.parts and not may_leave_out):
            what = f"Point {instance.named.points[load.point].name}, level {load.level}"
            due = "once" if load.parts == 1 else f"in {load.parts} loads"
            yield f"{what} is delivered {made[load]} times; it must be delivered {due}."
    for ship, trip in enumerate(decision.trips, start=1):
        if not trip.deliveries:
            yield f"Ship {ship} makes no delivery."


def _one_reserve_a_point(instance: Instance, decision: Decision) -> Iterator[str]:
    """Equation 10."""
    suppliers = defaultdict(set)
    for trip in decision.trips:
        for load in instance.loads_of(trip):
            suppliers[load.point].add(trip.reserve)
    for point, reserves in suppliers.items():
        if len(reserves) > 1:
            names = " and ".join(instance.named.reserves[index].name for index in sorted(reserves))
            yield f"Point {instance.named.points[point].name} is served from more than one reserve: {names}."


def _open_reserves_send_ships(instance: Instance, decision: Decision) -> Iterator[str]:
    """Equations 7 and 11."""
    sending = {trip.reserve for trip in decision.trips}
    for index in sorted(sending - decision.reserves):
        yield f"{instance.named.reserves[index].name} sends ships but is not open."
    if instance.scenario.policy.serves_most:
        return
    for index in sorted(decision.reserves - sending):
        yield f"{instance.named.reserves[index].name} is open but sends no ship."


def _status_and_count(instance: Instance, decision: Decision) -> Iterator[str]:
    for index, reserve in enumerate(instance.named.reserves):
        if reserve.status == ("closed" if index in decision.reserves else "open"):
            yield f"{reserve.name} must be {reserve.status}, by its status."
    count = instance.scenario.policy.reserve_count
    if count is not None and count != len(decision.reserves):
        yield f"{len(decision.reserves)} reserves are open, but policy.reserve_count is {count}."


def _build_budget(instance: Instance, decision: Decision) -> Iterator[str]:
    budget = instance.scenario.policy.build_budget
    construction = math.fsum(instance.scenario.reserves[index].build_cost for index in decision.reserves)
    if budget is not None and construction > budget + slack(budget):
        yield f"The open reserves cost {construction:,.10g} to build, over policy.build_budget of {budget:,.10g}."


def _capacity(instance: Instance, decision: Decision) -> Iterator[str]:
    """Equation 92."""
    capacity = instance.scenario.fleet.capacity
    for ship, trip in enumerate(decision.trips, start=1):
        load = worst_load(instance.loads_of(trip), instance.scenario.uncertainty.gamma)
        if load > capacity + slack(capacity):
            yield f"Ship {ship} may have to carry {load:g} units, over its capacity of {capacity:g}."


def _waterways(instance: Instance, decision: Decision) -> Iterator[str]:
    for ship, trip in enumerate(decision.trips, start=1):
        if math.isinf(miles_of(instance, trip)):
            yield f"Ship {ship} has a leg with no way by water."


def _deadlines(instance: Instance, decision: Decision) -> Iterator[str]:
    """Equations 22 and 64."""
    for ship, trip in enumerate(decision.trips, start=1):
        for arrival in arrivals_of(instance, trip):
            load = arrival.delivery
            if load.deadline_h + TOLERANCE < arrival.slowest < math.inf:
                yield (
                    f"Ship {ship} may reach point {instance.named.points[load.point].name} with level "
                    f"{load.level} at {arrival.slowest:.2f} h, after its deadline of {load.deadline_h:g} h."
                )


def _priority_at_points(instance: Instance, decision: Decision) -> Iterator[str]:
    """Equation 20, on planned times."""
    if instance.scenario.policy.priority == "none":
        return
    hours: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for trip in decision.trips:
        for arrival in arrivals_of(instance, trip):
            hours[arrival.delivery.point][arrival.delivery.level].append(arrival.planned)
    for point, by_level in hours.items():
        for urgent, later in combinations(sorted(by_level), 2):
            first, last = min(by_level[later]), max(by_level[urgent])
            if first < last - TOLERANCE:
                yield (
                    f"At point {instance.named.points[point].name}, level {later} arrives at {first:.2f} h, "
                    f"before the more urgent level {urgent} at {last:.2f} h."
                )


def _priority_on_ships(instance: Instance, decision: Decision) -> Iterator[str]:
    if instance.scenario.policy.priority != "ship":
        return
    for ship, trip in enumerate(decision.trips, start=1):
        for before, after in pairwise(instance.loads_of(trip)):
            if after.level < before.level:
                yield f"Ship {ship} delivers level {before.level} before the more urgent level {after.level}."


def _stock(instance: Instance, decision: Decision) -> Iterator[str]:
    for index, reserve in enumerate(instance.named.reserves):
        if reserve.stock is not None:
            loads = [load for trip in decision.trips if trip.reserve == index for load in instance.loads_of(trip)]
            need = worst_load(loads, instance.scenario.uncertainty.gamma)
            if need > reserve.stock + slack(reserve.stock):
                yield f"{reserve.name} may have to supply {need:g} units, over its stock of {reserve.stock:g}."


def _ship_limits(instance: Instance, decision: Decision) -> Iterator[str]:
    for index, ships in Counter(trip.reserve for trip in decision.trips).items():
        reserve = instance.named.reserves[index]
        if reserve.max_ships is not None and ships > reserve.max_ships:
            yield f"{reserve.name} sends {ships} ships, over its max_ships of {reserve.max_ships}."


def _outage_cover(instance: Instance, decision: Decision) -> Iterator[str]:
    """Under `serve_most`, only where two reserves that may open could reach the point."""
    scenario = instance.scenario
    if not scenario.policy.survive_outage:
        return
    slowdown = 1 + scenario.uncertainty.time_ratio
    allowed = [index for index, reserve in enumerate(scenario.reserves) if reserve.status != "closed"]
    tightest = {load.point: load for load in sorted(instance.deliveries, key=lambda load: -load.deadline_h)}
    for point, load in sorted(tightest.items()):
        in_time = instance.travel.hours[:, instance.site_of(load)] * slowdown <= load.deadline_h + TOLERANCE
        is_excused = scenario.policy.serves_most and in_time[allowed].sum() < 2
        if in_time[list(decision.reserves)].sum() < 2 and not is_excused:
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
