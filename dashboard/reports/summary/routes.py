"""A plan's ships and stops as rows, as planned and in the worst case."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from dashboard.reports.summary.formatting import hours, number, units
from dashboard.reports.summary.names import class_names, display_names, reserve_names
from geodata.sea.channel_names import shown_name
from memd_core.fleet import ShipClass
from memd_core.language import tr
from memd_core.model.deliveries import deadline_of
from memd_core.model.surge import surge_of, top
from memd_core.plan import Plan, Route
from memd_core.scenario import Scenario


class DeliveryRow(NamedTuple):
    """One stop. Ships, and the `order` of their stops, count from 1; `slowest_h` is the arrival at the full delay."""

    ship: int
    reserve: str
    point_id: str
    point: str
    level: int
    units: float
    arrival_h: float
    slowest_h: float
    expected_h: float
    deadline_h: float
    order: int

    @property
    def spare_h(self) -> float:
        return max(0.0, self.deadline_h - self.slowest_h)


class ShipRow(NamedTuple):
    """One route. `calls` reads like "12 (1, 2) → 7 (3)": each point with the levels delivered there.

    `load` and `last_arrival_h` are as planned; `worst_load`, `slowest_h` and `spare_h` are the worst case.
    `capacity` is that of the route's class, and `leaves_h` the hour at which it gets under way.
    """

    ship: int
    reserve_id: str
    reserve: str
    calls: str
    deliveries: int
    load: float
    distance_nm: float
    last_arrival_h: float
    spare_h: float
    worst_load: float
    slowest_h: float
    class_id: str
    ship_class: str
    flies: bool
    capacity: float
    leaves_h: float
    channels: tuple[str, ...]

    @property
    def title(self) -> str:
        """Such as "Ship 3", or "Flight 3". Ships and flights are numbered together."""
        return tr("Flight {number}", number=self.ship) if self.flies else tr("Ship {number}", number=self.ship)


def delivery_rows(plan: Plan) -> list[DeliveryRow]:
    """Every stop, ship by ship in sailing order."""
    scenario = plan.scenario
    points = {point.id: point for point in scenario.points}
    names = display_names(scenario.points)
    homes = reserve_names(scenario, [route.reserve for route in plan.routes])
    rows = []
    for ship, (route, home) in enumerate(zip(plan.routes, homes, strict=True), start=1):
        slowest = _slowest_arrivals(route, scenario)
        for order, (stop, slowest_h) in enumerate(zip(route.stops, slowest, strict=True), start=1):
            point = points[stop.point]
            demand = next(demand for demand in point.demands if demand.level == stop.level)
            times = (stop.arrival_h, slowest_h, demand.expected_h, deadline_of(demand, scenario))
            rows.append(DeliveryRow(ship, home, point.id, names[point.id], stop.level, stop.units, *times, order))
    return rows


def ship_rows(plan: Plan) -> list[ShipRow]:
    """One row for each route: the paper's Table 4."""
    rows, names = [], class_names(plan.scenario)
    for ship, group in groupby(delivery_rows(plan), key=lambda row: row.ship):
        stops, route = list(group), plan.routes[ship - 1]
        calls = " → ".join(
            f"{name} ({', '.join(str(stop.level) for stop in call)})"
            for (_, name), call in groupby(stops, key=lambda stop: (stop.point_id, stop.point))
        )
        figures = (route.load, route.distance_nm, stops[-1].arrival_h, min(stop.spare_h for stop in stops))
        worst = (worst_units([stop.units for stop in stops], plan.scenario), stops[-1].slowest_h)
        own = class_of(route, plan.scenario)
        craft = (own.id, names[own.id], own.flies, own.capacity, leaves_h(route, plan.scenario))
        counted = (ship, route.reserve, stops[0].reserve, calls, len(stops), *figures, *worst)
        channels = tuple(shown_name(name, plan.scenario) for name in route.channels)
        rows.append(ShipRow._make((*counted, *craft, channels)))
    return rows


def class_of(route: Route, scenario: Scenario) -> ShipClass:
    return next(each for each in scenario.classes if each.id == route.ship_class)


def leaves_h(route: Route, scenario: Scenario) -> float:
    """The hour at which the route gets under way: its class's time and its reserve's."""
    home = next(each for each in scenario.reserves if each.id == route.reserve)
    return class_of(route, scenario).ready_h + home.ready_h


def tightest(plan: Plan) -> DeliveryRow | None:
    """The delivery with the least time to spare in the worst case."""
    return min(delivery_rows(plan), key=lambda row: row.spare_h, default=None)


def latest_arrival_h(plan: Plan, *, planned: bool = False) -> float:
    """When the last delivery is made: at the full sailing delay, unless `planned`."""
    if planned:
        return max((stop.arrival_h for route in plan.routes for stop in route.stops), default=0.0)
    return max((max(_slowest_arrivals(route, plan.scenario), default=0.0) for route in plan.routes), default=0.0)


def has_delay(scenario: Scenario) -> bool:
    """Whether worst-case times differ from planned ones."""
    return scenario.uncertainty.time_ratio > 0


def has_surge(scenario: Scenario) -> bool:
    """Whether worst-case loads differ from nominal ones."""
    return scenario.uncertainty.demand_ratio > 0 and scenario.uncertainty.gamma > 0


def worst_units(sizes: Sequence[float], scenario: Scenario) -> float:
    """Σ D + top(D̂) over deliveries of these sizes, with the whole budget Γ."""
    uncertainty = scenario.uncertainty
    return sum(sizes) + top((surge_of(each, uncertainty) for each in sizes), uncertainty.gamma)


def hours_with_worst(planned_h: float, slowest_h: float) -> str:
    """Such as "7.9 h in the worst case (6.1 h as planned)", or "6.1 h" where the two read the same."""
    planned, slowest = hours(planned_h), hours(slowest_h)
    if planned == slowest:
        return planned
    return tr("{slowest} in the worst case ({planned} as planned)", slowest=slowest, planned=planned)


def units_with_worst(nominal: float, worst: float) -> str:
    """Such as "30 units in the worst case (26 nominal)", or "26 units" where the two read the same."""
    if number(nominal) == number(worst):
        return units(nominal)
    return tr("{worst} units in the worst case ({nominal} nominal)", worst=number(worst), nominal=number(nominal))


def _slowest_arrivals(route: Route, scenario: Scenario) -> list[float]:
    # A plan file keeps only planned times, of which the delay stretches only the sailing.
    slowest, not_sailing_h = [], leaves_h(route, scenario)
    for stop in route.stops:
        slowest.append(stop.arrival_h + (stop.arrival_h - not_sailing_h) * scenario.uncertainty.time_ratio)
        not_sailing_h += scenario.fleet.unload_h_per_unit * stop.units
    return slowest
