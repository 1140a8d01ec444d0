"""Edits to a scenario, as plain functions. Each gives a checked copy or raises InputError."""

from collections.abc import Sequence
from itertools import compress, count
from statistics import median_low
from typing import Any

from dashboard.api.solving import placement_problem
from dashboard.reports.map.scene import SiteKind, site_key
from geodata.ports import Port
from geodata.sphere import arc_nm, vectors_of
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_RESERVES
from memd_core.scenario import Assumption, Demand, Point, Reserve, Scenario

# The first sites of an empty case get these figures. Later ones are like those already there.
_FIRST_BUILD_COST = 100_000.0
_FIRST_DEMAND = Demand(level=1, units=5, expected_h=2, latest_h=12)
_SAME_PORT_NM = 3


def find_site(scenario: Scenario, key: str | None) -> Reserve | Point | None:
    """The site that the map knows by this key."""
    return _by_key(scenario).get(key or "")


def with_site_changed(scenario: Scenario, key: str, **fields: Any) -> Scenario:
    sites = _by_key(scenario)
    if key not in sites:
        raise InputError(tr("That site has been deleted."))
    sites[key] = sites[key].changed(**fields)
    return scenario.changed(**_lists(list(sites.values())))


def without_site(scenario: Scenario, key: str) -> Scenario:
    """Its row and column of any distance table go with it."""
    kept = [row for row, own_key in enumerate(_by_key(scenario)) if own_key != key]
    distance = scenario.distance
    sites = scenario.sites
    if (table := distance.nm) is not None:
        distance = distance.changed(nm=[[table[row][column] for column in kept] for row in kept])
    return scenario.changed(distance=distance, **_lists([sites[row] for row in kept]))


def next_id(scenario: Scenario, kind: SiteKind) -> str:
    """The number after the highest in use, so that a new site is not mistaken for a deleted one."""
    ids = {site.id for site in (scenario.reserves if kind == "reserve" else scenario.points)}
    highest = max((int(site_id) for site_id in ids if site_id.isdecimal() and len(site_id) < 10), default=len(ids))
    return next(str(number) for number in count(highest + 1) if str(number) not in ids)


def with_new_site(scenario: Scenario, kind: SiteKind, lon: float, lat: float) -> Scenario:
    """One more port or point, with the cost or the demands that are typical of the others."""
    if scenario.distance.mode == "matrix":
        raise InputError(
            tr(
                "This scenario's distances come from its own table, which has no row for a new site. "
                "To add one, first choose another way to measure distances, under Sea and weather."
            )
        )
    place = {"id": next_id(scenario, kind), "lon": lon, "lat": lat}
    if kind == "reserve":
        cost = median_low([reserve.build_cost for reserve in scenario.reserves] or [_FIRST_BUILD_COST])
        reserve = Reserve.from_data({**place, "name": tr("Port {id}", id=place["id"]), "build_cost": cost})
        return scenario.changed(reserves=(*scenario.reserves, reserve))
    typical = [typical_demand(scenario, level) for level in range(1, len(scenario.levels) + 1)]
    point = Point.from_data({**place, "demands": list(filter(None, typical)) or [_FIRST_DEMAND]})
    return scenario.changed(points=(*scenario.points, point))


def with_ports(scenario: Scenario, ports: Sequence[Port]) -> Scenario:
    """With a candidate at each of these ports that has no reserve near it, and that ships can reach."""
    if scenario.reserves and ports:
        held, offered = (vectors_of([(each.lon, each.lat) for each in sites]) for sites in (scenario.reserves, ports))
        ports = list(compress(ports, arc_nm(offered[:, None], held[None]).min(axis=1) > _SAME_PORT_NM))
    if len(scenario.reserves) + len(ports) > MAX_RESERVES:
        raise InputError(
            tr(
                "{count:,} more ports would pass the limit of {limit} reserves. Zoom in, or choose larger harbours.",
                count=len(ports),
                limit=MAX_RESERVES,
            )
        )
    ports = [port for port in ports if not placement_problem(scenario, port.name, port.lon, port.lat, reserve=True)]
    if not ports:
        raise InputError(tr("This view has no further ports of these sizes. Zoom out, or choose smaller harbours."))
    typical = with_new_site(scenario, "reserve", ports[0].lon, ports[0].lat).reserves[-1]
    scenario = scenario.changed(
        assumed=[*scenario.assumed, Assumption(key="reserves.build_cost", value=typical.build_cost, rows=len(ports))]
    )
    for port in ports:
        added = typical.changed(id=next_id(scenario, "reserve"), name=port.name, lon=port.lon, lat=port.lat)
        scenario = scenario.changed(reserves=(*scenario.reserves, added))
    return scenario


def typical_demand(scenario: Scenario, level: int) -> Demand | None:
    """The median size and window of a level's demands, or None if it has none."""
    demands = [due for point in scenario.points for due in point.demands if due.level == level and due.units]
    if not demands:
        return None
    medians = {name: median_low(getattr(due, name) for due in demands) for name in ("units", "expected_h", "latest_h")}
    return Demand(level=level, **medians)


def with_level_window(scenario: Scenario, level: int, expected_h: float, latest_h: float) -> Scenario:
    """Move the level's typical window to these hours, and every other window of that level by as much."""
    typical = typical_demand(scenario, level)
    if typical is None:
        return scenario

    def moved(demand: Demand) -> Demand:
        if demand.level != level:
            return demand
        expected = max(0.0, round(demand.expected_h + expected_h - typical.expected_h, 9))
        latest = max(expected, round(demand.latest_h + latest_h - typical.latest_h, 9))
        return demand.changed(expected_h=expected, latest_h=latest)

    return scenario.changed(
        points=[point.changed(demands=list(map(moved, point.demands))) for point in scenario.points]
    )


def _by_key(scenario: Scenario) -> dict[str, Reserve | Point]:
    return {
        **{site_key("reserve", reserve.id): reserve for reserve in scenario.reserves},
        **{site_key("point", point.id): point for point in scenario.points},
    }


def _lists(sites: Sequence[object]) -> dict[str, Any]:
    return {
        "reserves": [site for site in sites if isinstance(site, Reserve)],
        "points": [site for site in sites if isinstance(site, Point)],
    }
