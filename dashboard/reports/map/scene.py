"""What the map draws, as plain data. All text in it is shown through `textContent`, never as markup."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Literal

from dashboard.reports import palette, summary
from dashboard.reports.map import cards
from dashboard.reports.map.land import WORLD, Window, land_of, window_round
from dashboard.reports.map.water_shapes import cut_off_sites, waters_of
from dashboard.reports.summary import DeliveryRow, UnservedRow, number
from geodata.coast.frame import Frame
from geodata.coast.land import COASTLINE_CREDIT
from geodata.places import PLACES_CREDIT
from geodata.sea.approaches import Approach, approaches_of
from memd_core.language import tr
from memd_core.plan import Plan, Route
from memd_core.scenario import Point, Reserve, Scenario, SeaState, Site
from memd_core.travel import LonLat

Scene = dict[str, Any]
SiteKind = Literal["reserve", "point"]

_SMALLEST_POINT_PX = 3.5
_LARGEST_POINT_PX = 8.5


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
    finer = [window for window in {window_round(frame), *windows} if window.tolerance < WORLD.tolerance]
    named = summary.with_display_names(scenario)
    # This is done only once there is a plan, so that the first map does not wait for the shore to load.
    approaches = approaches_of(plan.scenario) if plan else {}
    sites = [*_reserves(named, plan, approaches if current else {}, frame), *_points(named, current, frame)]
    for row, area in cut_off_sites(current).items():
        if not any(area in note for note in sites[row]["notes"]):
            sites[row]["notes"].append(tr("Cut off for ships by {area}", area=area))
    return {
        "bounds": [[frame.south, frame.west], [frame.north, frame.east]],
        "land": [land_of(window) for window in sorted(finer, key=lambda window: -window.tolerance)],
        "caveat": tr("Not for navigation") if scenario.distance.mode == "sea" else tr("Straight legs may cross land"),
        "credit": f"{tr(COASTLINE_CREDIT)} · {tr(PLACES_CREDIT)}",
        "sites": sites,
        "waters": waters_of(scenario, plan, frame),
        "routes": _routes(plan, approaches, frame) if plan else [],
        "approaches": _approaches(plan, approaches, frame) if plan else [],
        "homes": _homes(plan) if plan else [],
        "classes": _classes(plan) if plan else [],
        "levels": [level.name for level in named.levels],
        "stale": plan is not None and plan.found and current is None,
        "drift": _drift(scenario.sea_state),
    }


def _drift(sea: SeaState) -> list[Scene]:
    wind = tr("Wind {knots} kn from {bearing:03.0f}°", knots=number(sea.wind_kn), bearing=sea.wind_from_deg)
    current = tr(
        "Current {knots} kn towards {bearing:03.0f}°", knots=number(sea.current_kn), bearing=sea.current_to_deg
    )
    flows = ((sea.wind_kn, sea.wind_from_deg + 180, wind), (sea.current_kn, sea.current_to_deg, current))
    return [{"towards": towards % 360, "text": text} for knots, towards, text in flows if knots]


def _site(kind: SiteKind, site: Site, frame: Frame) -> Scene:
    names = {"name": site.name, "title": summary.site_title(site)}
    return {"key": site_key(kind, site.id), "kind": kind, "at": [site.lat, frame.unwrap(site.lon)], **names}


def _reserves(scenario: Scenario, plan: Plan | None, approaches: dict[str, Approach], frame: Frame) -> list[Scene]:
    stocks = {row.reserve_id: row for row in summary.stock_rows(plan)} if plan else {}
    craft = summary.craft_rows(plan) if plan else []

    def look(reserve: Reserve) -> str:
        if reserve.status != "closed" and scenario.is_closed_this_month(reserve):
            return "closed-this-month"
        return "chosen" if reserve.id in stocks else "closed" if reserve.status == "closed" else "candidate"

    def described(reserve: Reserve) -> Scene:
        stock = stocks.get(reserve.id)
        return {
            **_site("reserve", reserve, frame),
            "look": look(reserve),
            "radius": 8 if stock else 6,
            "notes": cards.reserve_notes(reserve, scenario, stock, craft, approaches.get(reserve.id)),
        }

    return [described(reserve) for reserve in scenario.reserves]


def _points(scenario: Scenario, plan: Plan | None, frame: Frame) -> list[Scene]:
    served: dict[str, list[DeliveryRow]] = defaultdict(list)
    for row in summary.delivery_rows(plan) if plan else ():
        served[row.point_id].append(row)
    unserved: dict[str, list[UnservedRow]] = defaultdict(list)
    for left_out in summary.unserved_rows(plan) if plan else ():
        unserved[left_out.point_id].append(left_out)
    missed = {each.point: summary.stored_text(each.remedy, plan.scenario) for each in plan.out_of_reach} if plan else {}
    most_units = max((point.units for point in scenario.points), default=0.0) or 1.0

    def look(point: Point) -> str:
        if unserved[point.id]:
            return "part-served" if served[point.id] else "unserved"
        return "missed" if point.id in missed else "demand" if point.units else "idle"

    return [
        {
            **_site("point", point, frame),
            "look": look(point),
            "radius": round(max(_SMALLEST_POINT_PX, _LARGEST_POINT_PX * math.sqrt(point.units / most_units)), 1),
            "levels": [demand.level for demand in point.demands if demand.units],
            "notes": cards.point_notes(point, served[point.id], unserved[point.id], missed.get(point.id, "")),
            "table": cards.point_table(point, served[point.id], unserved[point.id], scenario),
        }
        for point in scenario.points
    ]


def _homes(plan: Plan) -> list[Scene]:
    colours, names = palette.reserve_colours(plan), summary.reserve_names(plan.scenario, plan.open_reserves)
    sending = {route.reserve for route in plan.routes}
    return [
        {"key": site_key("reserve", reserve_id), "name": name, "colour": colours[reserve_id]}
        for reserve_id, name in zip(plan.open_reserves, names, strict=True)
        if reserve_id in sending
    ]


def _classes(plan: Plan) -> list[Scene]:
    """Those that are sent. Where there are any, colours tell classes apart and no longer ports."""
    rows = summary.craft_rows(plan) if summary.uses_classes(plan.scenario) else []
    return [
        {"key": row.class_id, "name": row.ship_class, "flies": row.flies, "colour": palette.series_colour(index)}
        for index, row in enumerate(rows)
        if row.used
    ]


def _approaches(plan: Plan, approaches: dict[str, Approach], frame: Frame) -> list[Scene]:
    colours = {} if summary.uses_classes(plan.scenario) else palette.reserve_colours(plan)
    sending = {route.reserve for route in plan.routes if not summary.class_of(route, plan.scenario).flies}
    return [
        {
            "path": _drawn((each.start, each.mouth), frame),
            "colour": colours.get(reserve_id, palette.MUTED),
            "estimated": not each.given,
        }
        for reserve_id, each in approaches.items()
        if reserve_id in sending and each.start != each.mouth
    ]


def _routes(plan: Plan, approaches: dict[str, Approach], frame: Frame) -> list[Scene]:
    colours, class_colours = palette.reserve_colours(plan), {each["key"]: each["colour"] for each in _classes(plan)}
    positions = {point.id: (point.lon, point.lat) for point in plan.scenario.points}
    routes = []
    for row in summary.ship_rows(plan):
        route = plan.routes[row.ship - 1]
        approach = None if row.flies else approaches.get(route.reserve)
        afloat = _afloat(route, approach)
        path, turn = _drawn(afloat, frame), _last_visit(afloat, positions[route.stops[-1].point])
        routes.append(
            {
                "ship": row.ship,
                "home": site_key("reserve", route.reserve),
                "craft": row.class_id,
                "flies": row.flies,
                "colour": class_colours.get(row.class_id, colours[route.reserve]),
                "out": path[: turn + 1],
                "back": path[turn:],
                "stops": [site_key("point", stop.point) for stop in route.stops],
                "levels": sorted({stop.level for stop in route.stops}),
                "name": row.title,
                "title": cards.ship_title(row),
                "notes": [row.calls, *cards.ship_notes(row, plan.scenario, approach)],
            }
        )
    return routes


def _afloat(route: Route, approach: Approach | None) -> Sequence[LonLat]:
    """The route's path without its approach, which is drawn apart."""
    inland = approach is not None and approach.start != approach.mouth and len(route.path) > 2
    return route.path[1:-1] if inland else route.path


def _drawn(path: Sequence[LonLat], frame: Frame) -> list[list[float]]:
    return [[round(lat, 5), round(lon, 5)] for lon, lat in frame.unwrap_path(path)]


def _last_visit(path: Sequence[LonLat], position: LonLat) -> int:
    """Where on its path the ship turns for home."""
    return min(reversed(range(len(path))), key=lambda index: math.dist(path[index], position))
