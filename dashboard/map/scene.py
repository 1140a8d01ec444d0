"""What the map draws, as plain data. All text in it is shown through `textContent`, never as markup."""

import math
from collections import defaultdict
from typing import Any, Literal

from dashboard import palette, summary
from dashboard.map.land import WORLD, Window, land_of, window_round
from dashboard.summary import DeliveryRow, hours, number
from geodata.coast.frame import Frame
from geodata.coast.land import COASTLINE_CREDIT
from memd_core.model.deliveries import deadline_of
from memd_core.plan import OutOfReach, Plan, Route
from memd_core.scenario import Point, Reserve, Scenario, Site
from memd_core.travel import LonLat

Scene = dict[str, Any]
SiteKind = Literal["reserve", "point"]

_SMALLEST_POINT_PX = 3.5
_LARGEST_POINT_PX = 8.5
_MANY_POINTS = 150


def site_key(kind: SiteKind, site_id: str) -> str:
    """A reserve and a point may share an id, so the map knows them by this."""
    return f"{kind}:{site_id}"


def frame_of(scenario: Scenario, plan: Plan | None = None) -> Frame:
    """The box round the sites and, with a plan, round its routes too."""
    frame = Frame.around((site.lon, site.lat) for site in scenario.sites)
    for route in plan.routes if plan else ():
        frame = frame.including(route.path)
    return frame


def scene_of(scenario: Scenario, plan: Plan | None, *windows: Window) -> Scene:
    """The scenario's sites and the plan's routes. A plan for other inputs is drawn faded, and marked so."""
    current = plan if plan is not None and plan.scenario == scenario else None
    frame = frame_of(scenario, current)
    wanted = {window_round(frame), *windows}
    sea = scenario.sea_state
    return {
        "bounds": [[frame.south, frame.west], [frame.north, frame.east]],
        "land": [land_of(window) for window in sorted(wanted, key=lambda window: -window.tolerance) if _finer(window)],
        "caveat": "Not for navigation" if scenario.distance.mode == "sea" else "Straight legs may cross land",
        "credit": COASTLINE_CREDIT,
        "sites": [*_reserves(scenario, plan, frame), *_points(scenario, current, frame)],
        "routes": _routes(plan, frame) if plan else [],
        "homes": _homes(plan) if plan else [],
        "levels": [level.name for level in scenario.levels],
        "stale": plan is not None and plan.found and current is None,
        "drift": [
            {"towards": towards % 360, "text": f"{name} {number(knots)} kn {words} {bearing:03.0f}°"}
            for name, knots, words, bearing, towards in (
                ("Wind", sea.wind_kn, "from", sea.wind_from_deg, sea.wind_from_deg + 180),
                ("Current", sea.current_kn, "towards", sea.current_to_deg, sea.current_to_deg),
            )
            if knots
        ],
    }


def _finer(window: Window) -> bool:
    return window.tolerance < WORLD.tolerance


def _site(kind: SiteKind, site: Site, frame: Frame) -> Scene:
    names = {"name": site.name, "title": summary.site_title(site)}
    return {"key": site_key(kind, site.id), "kind": kind, "at": [site.lat, frame.unwrap(site.lon)], **names}


def _reserves(scenario: Scenario, plan: Plan | None, frame: Frame) -> list[Scene]:
    def described(reserve: Reserve) -> Scene:
        ships = sum(route.reserve == reserve.id for route in plan.routes) if plan else 0
        standing = {"candidate": "Candidate port", "open": "Must be built", "closed": "Ruled out"}[reserve.status]
        notes = [f"Chosen: {summary.counted(ships, 'ship')}" if ships else standing]
        notes.append(f"Costs {summary.money(reserve.build_cost, scenario.currency)} to build")
        if reserve.stock is not None:
            notes.append(f"Stock {number(reserve.stock)} units")
        if reserve.max_ships is not None:
            notes.append(f"At most {summary.counted(reserve.max_ships, 'ship')}")
        look = "chosen" if ships else "closed" if reserve.status == "closed" else "candidate"
        size = {"look": look, "radius": 8 if ships else 6}
        return {**_site("reserve", reserve, frame), **size, "notes": notes}

    return [described(reserve) for reserve in scenario.reserves]


def _points(scenario: Scenario, plan: Plan | None, frame: Frame) -> list[Scene]:
    served: dict[str, list[DeliveryRow]] = defaultdict(list)
    for row in summary.delivery_rows(plan) if plan else ():
        served[row.point_id].append(row)
    missed = {miss.point: miss for miss in plan.out_of_reach} if plan else {}
    most_units = max((point.units for point in scenario.points), default=0.0) or 1.0
    largest = _LARGEST_POINT_PX * (0.7 if len(scenario.points) > _MANY_POINTS else 1.0)
    return [
        {
            **_site("point", point, frame),
            "look": "missed" if point.id in missed else "demand" if point.units else "idle",
            "radius": round(max(_SMALLEST_POINT_PX, largest * math.sqrt(point.units / most_units)), 1),
            "levels": [demand.level for demand in point.demands if demand.units],
            "notes": _point_notes(point, served[point.id], missed.get(point.id)),
            "table": _point_table(point, served[point.id], scenario),
        }
        for point in scenario.points
    ]


def _point_notes(point: Point, rows: list[DeliveryRow], miss: OutOfReach | None) -> list[str]:
    facts = [point.severity, f"{number(point.units)} units" if point.units else "No demand"]
    facts += [f"from {row.reserve}" for row in rows[:1]]
    return [" · ".join(filter(None, facts)), *([f"Out of reach. {miss.remedy}"] if miss else [])]


def _point_table(point: Point, rows: list[DeliveryRow], scenario: Scenario) -> list[list[str]]:
    heads = ["Level", "Units", "Expected", "Deadline"]
    if rows:
        return [[*heads, "Arrives", "Ship"]] + [
            [
                scenario.levels[row.level - 1].name,
                number(row.units),
                *map(hours, (row.expected_h, row.deadline_h, row.arrival_h)),
                str(row.ship),
            ]
            for row in sorted(rows, key=lambda row: (row.level, row.arrival_h))
        ]
    lines = [
        [
            scenario.levels[due.level - 1].name,
            number(due.units),
            *map(hours, (due.expected_h, deadline_of(due, scenario))),
        ]
        for due in point.demands
        if due.units
    ]
    return [heads, *lines] if lines else []


def _homes(plan: Plan) -> list[Scene]:
    colours, names = palette.reserve_colours(plan), summary.reserve_names(plan.scenario, plan.open_reserves)
    return [
        {"key": site_key("reserve", reserve_id), "name": name, "colour": colours[reserve_id]}
        for reserve_id, name in zip(plan.open_reserves, names, strict=True)
    ]


def _routes(plan: Plan, frame: Frame) -> list[Scene]:
    colours = palette.reserve_colours(plan)
    positions = {point.id: (point.lon, point.lat) for point in plan.scenario.points}
    routes = []
    for row in summary.ship_rows(plan):
        route = plan.routes[row.ship - 1]
        path = [[round(lat, 5), round(lon, 5)] for lon, lat in frame.unwrap_path(route.path)]
        turn = _last_visit(route, positions[route.stops[-1].point])
        routes.append(
            {
                "ship": row.ship,
                "home": site_key("reserve", route.reserve),
                "colour": colours[route.reserve],
                "out": path[: turn + 1],
                "back": path[turn:],
                "stops": [site_key("point", stop.point) for stop in route.stops],
                "levels": sorted({stop.level for stop in route.stops}),
                "title": f"Ship {row.ship} from {row.reserve}",
                "notes": [row.calls, f"{number(row.load)} units · {number(row.distance_nm, 0)} nm"],
            }
        )
    return routes


def _last_visit(route: Route, position: LonLat) -> int:
    """Where on its path the ship turns for home."""
    return min(reversed(range(len(route.path))), key=lambda index: math.dist(route.path[index], position))
