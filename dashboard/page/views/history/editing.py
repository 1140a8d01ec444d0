"""The History view's edits to a scenario, as plain functions. Each gives a checked copy or raises InputError."""

from collections.abc import Sequence
from itertools import count, pairwise
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from dashboard.api.solving import placement_problem
from dashboard.reports.history.sentences import incident_name
from dashboard.reports.summary import case_name
from memd_core.errors import InputError
from memd_core.fleet import STANDARD
from memd_core.incidents import Incident, IncidentList
from memd_core.language import tr
from memd_core.replay.figures import Day
from memd_core.replay.network import Network, network_of, too_many_craft, with_network
from memd_core.scenario import Demand, Point, Scenario
from memd_core.settings import with_settings

# The tiers for facilities in 33 CFR 154.1045. Its caps on the amounts double from each tier to the next.
US_TIERS_H = (12.0, 36.0, 60.0)


class DemandStep(NamedTuple):
    """All the units of each level that are due by this hour, those of earlier steps included."""

    hour: float
    due: tuple[float, ...]


def with_holding(scenario: Scenario, reserve_id: str, field: str, amount: float | None) -> Scenario:
    """`field` is `stock`, or is like `ships.tug` or `stocks.1`."""
    reserve = next(each for each in scenario.reserves if each.id == reserve_id)
    kind, _, part = field.partition(".")
    if kind == "ships":
        ships = {STANDARD: reserve.max_ships or 0} if reserve.ships is None else reserve.ships
        return _with_reserve(scenario, reserve_id, ships=None if amount is None else {**ships, part: amount})
    if kind == "stocks":
        stocks = list(reserve.stocks or [None] * len(scenario.levels))
        stocks[int(part) - 1] = amount
        return _with_reserve(scenario, reserve_id, stocks=stocks)
    return _with_reserve(scenario, reserve_id, stock=amount)


def _with_reserve(scenario: Scenario, reserve_id: str, **fields: Any) -> Scenario:
    """Refuses more craft of a class than there are, unless the network already had too many and is being mended."""
    changed = scenario.changed(
        reserves=[each.changed(**fields) if each.id == reserve_id else each for each in scenario.reserves]
    )
    if not any(too_many_craft(scenario)) and (problems := list(too_many_craft(changed))):
        raise InputError(*problems)
    return changed


def with_port_opened(scenario: Scenario, reserve_id: str) -> Scenario:
    """Unless the port says what it holds, it starts like the typical open reserve, as far as the craft go round."""
    port = next(each for each in scenario.reserves if each.id == reserve_id)
    network = network_of(scenario).values()
    ships = {}
    for index, ship_class in enumerate(scenario.classes):
        held = [holding.craft[index] for holding in network]
        typical = median_low(held) if held else int(ship_class.id == STANDARD)
        spare = typical if ship_class.count is None else ship_class.count - sum(held)
        ships[ship_class.id] = 1 if min(typical, spare) == float("inf") else int(min(typical, spare))
    stocks = [each.stocks for each in scenario.reserves if each.status == "open" and each.stocks is not None]
    return _with_reserve(
        scenario,
        reserve_id,
        status="open",
        ships=ships if port.ships is None else port.ships,
        stocks=port.stocks or (stocks[0] if stocks else None),
    )


def with_reserve_closed(scenario: Scenario, reserve_id: str) -> Scenario:
    """Its craft and stock go too, since a sizing would take them to be there for nothing."""
    return _with_reserve(scenario, reserve_id, status="candidate", ships=None, stocks=None)


def network_case(scenario: Scenario, network: Network) -> Scenario:
    """A case with no points that states a plan's network, so that it can be changed with no new plan undoing that."""
    distance = scenario.distance.changed(mode="great_circle", nm=None) if scenario.distance.nm else scenario.distance
    name = tr("{case}: network", case=case_name(scenario))
    return with_network(scenario.changed(name=name, points=(), distance=distance), network)


def day_case(scenario: Scenario, day: Day) -> tuple[Scenario, int]:
    """A case whose points are one day's incidents, and how many of them lie where no point can.

    A point has one demand of each level, so the tiers of an incident are all due by its first deadline.
    """
    incidents = [scenario.incidents[row] for row in day.rows]
    points = [
        Point(id=each.id, name=each.name, lon=each.lon, lat=each.lat, severity=each.kind, demands=_by_level(each))
        for each in incidents
        if not placement_problem(scenario, each.name, each.lon, each.lat)
    ]
    if not points:
        raise InputError(tr("All of that day's incidents lie too far inland for a ship."))
    settings = {"policy.shortfall": "serve_most", "sea_state.month": day.day.month}
    if scenario.distance.mode == "matrix":
        settings["distance.mode"] = "great_circle"
    case = with_settings(scenario, settings).changed(
        name=f"{case_name(scenario)}, {day.day.isoformat()}",
        points=points,
        incidents=(),
        incident_list=IncidentList(),
    )
    return case, len(incidents) - len(points)


def _by_level(incident: Incident) -> tuple[Demand, ...]:
    needed = sorted((each for each in incident.demands if each.units), key=lambda each: each.latest_h, reverse=True)
    first = {each.level: each for each in needed}
    return tuple(
        first[level].changed(units=sum(each.units for each in needed if each.level == level)) for level in sorted(first)
    )


def new_spill(scenario: Scenario, lon: float, lat: float) -> Incident:
    """An example to edit. It starts at the largest incident on record, or ends at what all the points need."""
    columns = scenario.incidents.demands
    is_dated = np.repeat(scenario.incidents.years > 0, np.diff(columns.start))
    at_points = [demand for point in scenario.points for demand in point.demands]
    most = [
        max(
            float(columns.units[is_dated & (columns.level == level)].max(initial=0)),
            sum(demand.units for demand in at_points if demand.level == level) // 4,
        )
        for level in range(1, len(scenario.levels) + 1)
    ]
    if not any(most):
        most = [scenario.fleet.capacity] * len(most)
    steps = [DemandStep(hour, tuple(units * 2**tier for units in most)) for tier, hour in enumerate(US_TIERS_H)]
    serial = next(each for each in count(1) if f"spill-{each}" not in scenario.incidents.row_of)
    name = tr("Design spill {number}", number=serial)
    return Incident(id=f"spill-{serial}", name=name, lon=lon, lat=lat, demands=_demands(steps, ()))


def with_spill(scenario: Scenario, spill: Incident) -> Scenario:
    """With this design incident added, or in the place of the one that has its id."""
    incidents = scenario.incidents
    row = incidents.row_of.get(spill.id, len(incidents))
    is_moved = row == len(incidents) or (spill.lon, spill.lat) != (incidents[row].lon, incidents[row].lat)
    if is_moved and (problem := placement_problem(scenario, incident_name(spill), spill.lon, spill.lat)):
        raise InputError(problem)
    return scenario.changed(incidents=incidents.spliced(row, [spill]))


def without_spill(scenario: Scenario, spill_id: str) -> Scenario:
    return scenario.changed(incidents=scenario.incidents.spliced(scenario.incidents.row_of[spill_id], []))


def steps_of(spill: Incident, levels: int) -> list[DemandStep]:
    def due(level: int, hour: float) -> float:
        return round(sum(each.units for each in spill.demands if each.level == level and each.latest_h <= hour), 9)

    deadlines = sorted({demand.latest_h for demand in spill.demands})
    return [DemandStep(hour, tuple(due(level, hour) for level in range(1, levels + 1))) for hour in deadlines]


def with_due(spill: Incident, units: float, *, step: int, level: int, levels: int) -> Incident:
    """The amounts are totals, so later ones rise to this one if they are less, and earlier ones fall to it."""
    if units < 0:
        raise InputError(tr("An amount cannot be less than 0."))
    steps = steps_of(spill, levels)
    for at, (hour, due) in enumerate(steps):
        own = units if at == step else min(due[level - 1], units) if at < step else max(due[level - 1], units)
        steps[at] = DemandStep(hour, (*due[: level - 1], own, *due[level:]))
    return with_steps(spill, steps)


def with_hour(spill: Incident, hour: float, *, step: int, levels: int) -> Incident:
    steps = [each._replace(hour=hour) if at == step else each for at, each in enumerate(steps_of(spill, levels))]
    if hour <= 0 or any(earlier.hour >= later.hour for earlier, later in pairwise(steps)):
        raise InputError(tr("Each hour must be more than 0, and later than the one above it."))
    return with_steps(spill, steps)


def with_steps(spill: Incident, steps: Sequence[DemandStep]) -> Incident:
    return spill.changed(demands=_demands(steps, spill.demands))


def _demands(steps: Sequence[DemandStep], before: Sequence[Demand]) -> tuple[Demand, ...]:
    """A new deadline has no window, so the scale of the time windows leaves it at the hour that was typed."""
    expected = {(each.level, each.latest_h): each.expected_h for each in before}
    demands = []
    for at, (hour, due) in enumerate(steps):
        for level, units in enumerate(due, start=1):
            further = round(units - (steps[at - 1].due[level - 1] if at else 0), 9)
            window = {"expected_h": expected.get((level, hour), hour), "latest_h": hour}
            demands.append(Demand.from_data({"level": level, "units": further, **window}))
    return tuple(demands)
