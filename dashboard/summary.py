"""A plan in words and rows, worded once for the page, the command line and the exported files."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil
from typing import NamedTuple

from memd_core.model.deliveries import deadline_of
from memd_core.plan import Plan, Route
from memd_core.progress import Stage
from memd_core.scenario import Point, Scenario, Site

COST_LABELS = {
    "construction": "Building reserves",
    "satisfaction_loss": "Satisfaction loss",
    "upper": "Authority's cost",
    "distribution": "Distribution",
    "dispatch": "Dispatching ships",
    "sailing": "Sailing",
    "time_penalty": "Early and late penalties",
    "lower": "Rescue unit's cost",
    "total": "Total",
}
COST_PARTS = {
    "upper": ("construction", "satisfaction_loss"),
    "lower": ("distribution", "dispatch", "sailing", "time_penalty"),
}
STAGE_LABELS: dict[Stage, str] = {
    "charting": "Charting sea routes",
    "compiling": "Compiling the solver (first start only)",
    "choosing": "Choosing ports",
    "routing": "Routing ships",
    "proving": "Proving the bound",
}
DISTANCE_LABELS = {"sea": "By sea, round the coast", "great_circle": "Great circle", "matrix": "The scenario's table"}
PRIORITY_LABELS = {"point": "Urgent first at each point", "ship": "Urgent first on each ship", "none": "No order"}


class DeliveryRow(NamedTuple):
    """One stop. Ships count from 1; `slowest_h` is the arrival at the scenario's full sailing delay."""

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

    @property
    def spare_h(self) -> float:
        return max(0.0, self.deadline_h - self.slowest_h)


class ShipRow(NamedTuple):
    """One route. `calls` reads like "12 (1, 2) → 7 (3)": each point with the levels delivered there."""

    ship: int
    reserve_id: str
    reserve: str
    calls: str
    deliveries: int
    load: float
    distance_nm: float
    last_arrival_h: float
    spare_h: float


def number(value: float, decimals: int = 2) -> str:
    """With thousands separated and no trailing zeros: 1,234.5."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def money(value: float, currency: str = "") -> str:
    """Whole units, except for small sums, where the cents matter."""
    return f"{number(value, 0 if abs(value) >= 100 else 2)} {currency}".rstrip()


def hours(value: float) -> str:
    return f"{round(value, 1) + 0.0:,.1f} h"


def percent(share: float, decimals: int = 1) -> str:
    return f"{number(100 * share, decimals)}%"


def counted(count: int, singular: str, plural: str = "") -> str:
    """Such as "1 ship" or "21 ships"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """Such as "A, B and C"; past `most` names, "A, B and 7 more"."""
    if most is not None and len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def point_label(point: Point) -> str:
    """A point in a sentence: "point 38" where it has only an id, else its name."""
    return f"point {point.name}" if point.name == point.id else point.name


def site_title(site: Site) -> str:
    """A site as a heading: "Point 38" or "Port 4" where it has only an id, else its name."""
    return f"{'Point' if isinstance(site, Point) else 'Port'} {site.name}" if site.name == site.id else site.name


def reserve_names(scenario: Scenario, ids: Sequence[str]) -> list[str]:
    names = {reserve.id: reserve.name for reserve in scenario.reserves}
    return [names.get(reserve_id, reserve_id) for reserve_id in ids]


def delivery_rows(plan: Plan) -> list[DeliveryRow]:
    """Every stop, ship by ship in sailing order."""
    scenario = plan.scenario
    points = {point.id: point for point in scenario.points}
    homes = reserve_names(scenario, [route.reserve for route in plan.routes])
    rows = []
    for ship, (route, home) in enumerate(zip(plan.routes, homes, strict=True), start=1):
        for stop, slowest_h in zip(route.stops, _slowest_arrivals(route, scenario), strict=True):
            point = points[stop.point]
            demand = next(demand for demand in point.demands if demand.level == stop.level)
            times = (stop.arrival_h, slowest_h, demand.expected_h, deadline_of(demand, scenario))
            rows.append(DeliveryRow(ship, home, point.id, point.name, stop.level, stop.units, *times))
    return rows


def ship_rows(plan: Plan) -> list[ShipRow]:
    """One row for each route: the paper's Table 4."""
    rows = []
    for ship, group in groupby(delivery_rows(plan), key=lambda row: row.ship):
        stops, route = list(group), plan.routes[ship - 1]
        calls = " → ".join(
            f"{name} ({', '.join(str(stop.level) for stop in call)})"
            for (_, name), call in groupby(stops, key=lambda stop: (stop.point_id, stop.point))
        )
        figures = (route.load, route.distance_nm, stops[-1].arrival_h, min(stop.spare_h for stop in stops))
        rows.append(ShipRow(ship, route.reserve, stops[0].reserve, calls, len(stops), *figures))
    return rows


def tightest(plan: Plan) -> DeliveryRow | None:
    """The delivery with the least time to spare in the worst case."""
    return min(delivery_rows(plan), key=lambda row: row.spare_h, default=None)


def latest_arrival_h(plan: Plan) -> float:
    """When the last delivery is made, as planned."""
    return max((stop.arrival_h for route in plan.routes for stop in route.stops), default=0.0)


def answer(plan: Plan) -> str:
    """The answer in a sentence or two."""
    return " ".join(answer_parts(plan))


def answer_parts(plan: Plan) -> tuple[str, str]:
    """The decision ("Build at Qinhuangdao.") and what follows from it."""
    if not plan.found:
        return _no_plan(plan)
    tight = tightest(plan)
    if tight is None:
        return "Nothing to deliver.", "No point has any demand, so no reserve or ship is needed."
    points = [point for point in plan.scenario.points if point.units > 0]
    ports = listed(reserve_names(plan.scenario, plan.open_reserves), most=8)
    ships = "1 ship reaches" if len(plan.routes) == 1 else f"{len(plan.routes):,} ships reach"
    binding = point_label(next(point for point in points if point.id == tight.point_id))
    reached = f"all {len(points):,} points" if len(points) > 2 else "both points"
    outcome = f"{reached} in time; the tightest is {binding}" if len(points) > 1 else f"{binding} in time"
    spare = hours(tight.spare_h) if tight.spare_h >= 0.1 else "under 0.1 h"
    return f"Build at {ports}.", f"{ships} {outcome}, with {spare} to spare."


def proof_sentences(plan: Plan) -> list[str]:
    """What is proved of a found plan: first of its ports, then of its routes."""
    ports = (
        plan.ports_note or f"The choice of ports is {'' if plan.ports_proved else 'the best found, but not '}proved."
    )
    if plan.status == "optimal" or plan.gap == 0:
        return [ports, "The rescue unit's cost is proved the least possible for these ports."]
    if plan.gap is None:
        return [ports, "The routes are the best found; how close they are to the best possible is not proved."]
    gap = percent(ceil(plan.gap * 10_000) / 10_000, 2)  # Rounded up, so that "at most" stays true.
    return [ports, f"The rescue unit's cost is at most {gap} above the best possible for these ports."]


def settings_caption(scenario: Scenario) -> str:
    """The settings that shape a plan, on one line."""
    uncertainty, policy, sea = scenario.uncertainty, scenario.policy, scenario.sea_state
    parts = [
        f"Sailing delay δ {percent(uncertainty.time_ratio)}",
        f"demand surge {percent(uncertainty.demand_ratio)}",
        f"budget Γ {number(uncertainty.gamma)}",
        f"time windows ×{number(policy.window_scale)}",
        f"priority: {PRIORITY_LABELS[policy.priority].lower()}",
        f"ships of {number(scenario.fleet.capacity)} units at {number(scenario.fleet.speed_kn)} kn",
        f"distances: {DISTANCE_LABELS[scenario.distance.mode].lower()}",
    ]
    if sea.wind_kn:
        parts.append(f"wind {number(sea.wind_kn)} kn from {sea.wind_from_deg:03.0f}°")
    if sea.current_kn:
        parts.append(f"current {number(sea.current_kn)} kn towards {sea.current_to_deg:03.0f}°")
    if policy.reserve_count is not None:
        parts.append(f"exactly {counted(policy.reserve_count, 'reserve')}")
    if policy.survive_outage:
        parts.append("survives the loss of any one port")
    if policy.objective == "joint":
        parts.append("least total cost")
    return " · ".join(parts)


def _no_plan(plan: Plan) -> tuple[str, str]:
    if plan.status == "unknown":
        return "No plan was found.", "That does not prove that none exists: a longer search may find one."
    if plan.out_of_reach:
        return "No plan is possible.", f"{counted(len(plan.out_of_reach), 'point')} cannot be reached in time."
    return "No plan is possible.", "These requirements cannot all be met."


def _slowest_arrivals(route: Route, scenario: Scenario) -> list[float]:
    # A plan file keeps only planned times, of which the delay stretches the sailing and not the unloading.
    slowest, unloading_h = [], 0.0
    for stop in route.stops:
        slowest.append(stop.arrival_h + (stop.arrival_h - unloading_h) * scenario.uncertainty.time_ratio)
        unloading_h += scenario.fleet.unload_h_per_unit * stop.units
    return slowest
