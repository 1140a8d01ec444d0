"""Reserves, points and routes as one GeoJSON feature collection, to RFC 7946."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from dashboard import summary
from dashboard.exports import wording
from geodata.coast.frame import Frame, wrap
from memd_core.model.deliveries import deadline_of
from memd_core.plan import Plan
from memd_core.scenario import Site
from memd_core.travel import LonLat

Feature = dict[str, Any]


def geojson_bytes(plan: Plan) -> bytes:
    """Attributes are flat, with units in their names, so that any GIS shows them as columns."""
    scenario = plan.scenario
    collection = {
        "type": "FeatureCollection",
        "name": scenario.name,
        "description": f"{wording.verdict(plan)} {wording.NOT_FOR_NAVIGATION}",
        **({"bbox": _bounds(plan)} if scenario.sites else {}),
        "currency": scenario.currency,
        "costs": plan.costs and plan.costs.model_dump(),
        "features": [*_reserves(plan), *_points(plan), *_routes(plan)],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def cut_at_antimeridian(path: Sequence[LonLat]) -> list[list[LonLat]]:
    """The path in parts, none of which crosses 180°. Each step goes the short way round."""
    parts = [[path[0]]]
    for lon, lat in path[1:]:
        last_lon, last_lat = parts[-1][-1]
        if abs(lon - last_lon) > 180:
            edge = 180.0 if last_lon > 0 else -180.0
            beyond = lon + 2 * edge
            if beyond == edge:  # It ends on the meridian, which has a number on this side too.
                lon = edge
            else:
                crossing = last_lat + (lat - last_lat) * (edge - last_lon) / (beyond - last_lon)
                if last_lon != edge:
                    parts[-1].append((edge, crossing))
                parts.append([(-edge, crossing)])
        parts[-1].append((lon, lat))
    # A line needs two positions, even that of a ship whose only call is at its own quay.
    return [part for part in parts if len(part) > 1] or [[path[0], path[0]]]


def _bounds(plan: Plan) -> list[float]:
    frame = Frame.around((site.lon, site.lat) for site in plan.scenario.sites)
    for route in plan.routes:
        frame = frame.including(route.path)
    if frame.east - frame.west >= 360:
        return [-180.0, frame.south, 180.0, frame.north]
    # Across 180°, the standard has the west edge's number greater than the east edge's.
    return [wrap(frame.west), frame.south, wrap(frame.east), frame.north]


def _site(kind: str, site: Site, attributes: dict[str, Any]) -> Feature:
    geometry = {"type": "Point", "coordinates": [site.lon, site.lat]}
    properties = {"kind": kind, "id": site.id, "name": site.name, **attributes}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _reserves(plan: Plan) -> Iterator[Feature]:
    for reserve in plan.scenario.reserves:
        routes = [route for route in plan.routes if route.reserve == reserve.id]
        attributes = {
            "open": reserve.id in plan.open_reserves,
            **reserve.model_dump(include={"status", "build_cost", "stock", "max_ships"}),
            "ships": len(routes),
            "units": sum((route.load for route in routes), 0.0),
        }
        yield _site("reserve", reserve, attributes)


def _points(plan: Plan) -> Iterator[Feature]:
    deliveries = defaultdict(list)
    for row in summary.delivery_rows(plan):
        deliveries[row.point_id].append(row)
    for point in plan.scenario.points:
        rows = deliveries[point.id]
        attributes: dict[str, Any] = {"severity": point.severity, "units": float(point.units)}
        if rows:
            attributes |= {
                "reserve": plan.routes[rows[0].ship - 1].reserve,
                "reserve_name": rows[0].reserve,
                "served_by": ", ".join(f"ship {ship}" for ship in dict.fromkeys(row.ship for row in rows)),
                "first_arrival_h": min(row.arrival_h for row in rows),
                "last_arrival_h": max(row.arrival_h for row in rows),
                "spare_h": min(row.spare_h for row in rows),
            }
        for demand in point.demands:
            figures = {
                "units": demand.units,
                "expected_h": demand.expected_h,
                "deadline_h": deadline_of(demand, plan.scenario),
                "arrival_h": max((row.arrival_h for row in rows if row.level == demand.level), default=None),
            }
            attributes |= {f"level_{demand.level}_{name}": value for name, value in figures.items()}
        yield _site("point", point, attributes)


def _routes(plan: Plan) -> Iterator[Feature]:
    for row, route in zip(summary.ship_rows(plan), plan.routes, strict=True):
        parts = cut_at_antimeridian(route.path)
        shape, coordinates = ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)
        figures = row._asdict()
        properties = {
            "kind": "route",
            "id": str(row.ship),
            "name": f"Ship {row.ship}",
            "reserve": figures.pop("reserve_id"),
            "reserve_name": figures.pop("reserve"),
            **figures,
        }
        yield {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}
