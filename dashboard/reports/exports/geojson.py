"""Reserves, points and routes as one GeoJSON feature collection, to RFC 7946."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import shapely
from shapely.affinity import translate

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.waters_used import approaches_sailed, channels_used, closed_in_force, months_text, sails
from geodata.coast.frame import Frame, wrap
from geodata.polygons import polygon_parts, shape_of, vertices_of
from geodata.sea.approaches import approaches_of
from geodata.sea.channel_names import shown_name
from geodata.tables.declarations import POINTS, RESERVES
from geodata.tables.exporting import cell_of
from memd_core.language import tr
from memd_core.model.deliveries import deadline_of
from memd_core.plan import Plan
from memd_core.scenario import Site
from memd_core.travel import LonLat

Feature = dict[str, Any]

_WORLD = shapely.box(-180, -90, 180, 90)
_ROUTE_FIELDS = (
    "ship",
    "calls",
    "deliveries",
    "load",
    "distance_nm",
    "last_arrival_h",
    "spare_h",
    "worst_load",
    "slowest_h",
)


def geojson_bytes(plan: Plan) -> bytes:
    return json.dumps(feature_collection(plan), ensure_ascii=False, allow_nan=False).encode() + b"\n"


def feature_collection(plan: Plan) -> dict[str, Any]:
    """Attributes are flat, with units in their names, so that any GIS shows them as columns."""
    scenario = plan.scenario
    idle = {row.class_id: row.idle for row in summary.craft_rows(plan) if row.idle}
    return {
        "type": "FeatureCollection",
        "name": summary.case_name(scenario),
        "description": summary.paragraph([file_notes.verdict(plan), tr(file_notes.NOT_FOR_NAVIGATION)]),
        **({"assumptions": assumed} if (assumed := assumption_sentence(scenario)) else {}),
        **({"bbox": _bounds(plan)} if scenario.sites else {}),
        "currency": scenario.currency,
        "costs": plan.costs and plan.costs.model_dump(),
        **({"idle_craft": idle} if idle else {}),
        "features": [
            *_reserves(plan),
            *_points(plan),
            *_routes(plan),
            *_approaches(plan),
            *_closed_waters(plan),
            *_channels(plan),
        ],
    }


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
    parts = [part for area in closed_in_force(plan.scenario) for part in polygon_parts(shape_of(area.polygons))]
    outlines = [vertices_of(part.exterior.segmentize(90), decimals=12) for part in parts]
    channels = [each.line for each in channels_used(plan.scenario, plan.routes)]
    for line in (*(route.path for route in plan.routes), *outlines, *channels):
        frame = frame.including(line)
    if frame.east - frame.west >= 360:
        return [-180.0, frame.south, 180.0, frame.north]
    # Across 180°, the standard has the west edge's number greater than the east edge's.
    return [wrap(frame.west), frame.south, wrap(frame.east), frame.north]


def _site(kind: str, site: Site, label: str, attributes: dict[str, Any]) -> Feature:
    geometry = {"type": "Point", "coordinates": [site.lon, site.lat]}
    # The label of a built-in port is translated. The id that tells apart two sites of one name is no part of the name.
    name = site.name if label == site.name else label.removesuffix(f" [{site.id}]")
    properties = {"kind": kind, "id": site.id, "name": name, "label": label, **attributes}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _reserves(plan: Plan) -> Iterator[Feature]:
    labels = summary.display_names(plan.scenario.reserves)
    approaches = approaches_of(plan.scenario)
    stock = {row.reserve_id: row for row in summary.stock_rows(plan)}
    classes = summary.craft_rows(plan) if summary.uses_classes(plan.scenario) else []
    # The others are given below as the plan uses them.
    fields = RESERVES.shown_fields(plan.scenario.reserves, besides=("ships", "ready_h", "approach_nm"))
    for reserve in plan.scenario.reserves:
        routes = [route for route in plan.routes if route.reserve == reserve.id]
        attributes = {
            "open": reserve.id in plan.open_reserves,
            **{
                field.key: cell_of(reserve, field.key) if field.type == "months" else getattr(reserve, field.key)
                for field in fields
            },
            **{f"stock_{level}": units for level, units in enumerate(reserve.stocks or (), start=1)},
            "ships": len(routes),
            "units": sum((route.load for route in routes), 0.0),
        }
        if held := stock.get(reserve.id):
            attributes["worst_units"] = held.total.worst
            for level, (nominal, worst) in enumerate(held.levels, start=1):
                attributes |= {f"level_{level}_units": nominal, f"level_{level}_worst_units": worst}
        if summary.uses_ready_time(plan.scenario):
            attributes["ready_h"] = reserve.ready_h
        attributes |= {f"ships_{each.class_id}": each.stationed.get(reserve.id, 0) for each in classes}
        if approach := approaches.get(reserve.id):
            attributes |= {"approach_nm": approach.nm, "approach_estimated": not approach.given}
        yield _site("reserve", reserve, labels[reserve.id], attributes)


def _points(plan: Plan) -> Iterator[Feature]:
    deliveries = defaultdict(list)
    for row in summary.delivery_rows(plan):
        deliveries[row.point_id].append(row)
    unserved = defaultdict(list)
    for each in summary.unserved_rows(plan):
        unserved[each.point_id].append(each)
    fields = POINTS.shown_fields(plan.scenario.points, besides=["weight"])
    for point, shown in zip(plan.scenario.points, summary.with_display_names(plan.scenario).points, strict=True):
        rows, left_out = deliveries[point.id], unserved[point.id]
        attributes: dict[str, Any] = {field.key: getattr(shown, field.key) for field in fields}
        attributes |= {"units": float(point.units), "weight": point.weight}
        attributes["served"] = ("part" if rows else "none") if left_out else "all" if rows else None
        if left_out:
            attributes |= {
                "unserved_units": sum(each.units for each in left_out),
                "unserved_cause": left_out[0].cause,
                "unserved_reason": summary.paragraph(dict.fromkeys(each.reason for each in left_out)),
            }
        if rows:
            attributes |= {
                "reserve": plan.routes[rows[0].ship - 1].reserve,
                "reserve_name": rows[0].reserve,
                "served_by": ", ".join(
                    tr("ship {number}", number=ship) for ship in dict.fromkeys(row.ship for row in rows)
                ),
                "first_arrival_h": min(row.arrival_h for row in rows),
                "last_arrival_h": max(row.arrival_h for row in rows),
                "slowest_h": max(row.slowest_h for row in rows),
                "spare_h": min(row.spare_h for row in rows),
            }
        for demand in point.demands:
            figures = {
                "units": demand.units,
                "expected_h": demand.expected_h,
                "deadline_h": deadline_of(demand, plan.scenario),
                "arrival_h": max((row.arrival_h for row in rows if row.level == demand.level), default=None),
            }
            if left_out:
                figures["unserved_units"] = sum((each.units for each in left_out if each.level == demand.level), 0.0)
            attributes |= {f"level_{demand.level}_{name}": value for name, value in figures.items()}
        yield _site("point", point, shown.name, attributes)


def _routes(plan: Plan) -> Iterator[Feature]:
    approaches = approaches_sailed(plan)
    for row, route in zip(summary.ship_rows(plan), plan.routes, strict=True):
        properties = {
            "kind": "route",
            "id": str(row.ship),
            "name": row.title,
            "reserve": row.reserve_id,
            "reserve_name": row.reserve,
            **{field: getattr(row, field) for field in _ROUTE_FIELDS},
        }
        if summary.uses_classes(plan.scenario):
            properties |= {"ship_class": row.class_id, "class_name": row.ship_class, "flies": row.flies}
        if summary.uses_ready_time(plan.scenario):
            properties["leaves_h"] = row.leaves_h
        if route.channels:
            properties["channels"] = ", ".join(shown_name(name, plan.scenario) for name in route.channels)
        if sails(route, approaches, plan):
            properties["approach_estimated"] = not approaches[route.reserve].given
        yield _line(route.path, properties)


def _approaches(plan: Plan) -> Iterator[Feature]:
    """Routes hold these lines too. They come again so that a GIS can draw them dotted."""
    names = summary.display_names(plan.scenario.reserves)
    for reserve, approach in approaches_sailed(plan).items():
        if approach.start != approach.mouth:
            properties = {"kind": "approach", "id": reserve, "name": names[reserve], "reserve": reserve}
            figures = {"approach_nm": approach.nm, "approach_estimated": not approach.given}
            yield _line([approach.start, approach.mouth], properties | figures)


def _closed_waters(plan: Plan) -> Iterator[Feature]:
    """Cut at 180°, with outlines that run anticlockwise."""
    for number, area in enumerate(closed_in_force(plan.scenario), start=1):
        whole = shape_of(area.polygons)
        parts = [part for turn in (-360, 0, 360) for part in polygon_parts(translate(whole, turn) & _WORLD)]
        shape = shapely.orient_polygons(parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts))
        properties = {"kind": "closed_waters", "id": str(number), "name": area.name}
        if area.months:
            properties["months"] = months_text(area)
        yield {"type": "Feature", "geometry": shapely.geometry.mapping(shape), "properties": properties}


def _channels(plan: Plan) -> Iterator[Feature]:
    for number, each in enumerate(channels_used(plan.scenario, plan.routes), start=1):
        about = {"built_in": each.built_in, "approximate": each.approximate, "speed_kn": each.speed_kn}
        name = shown_name(each.name, plan.scenario)
        yield _line(each.line, {"kind": "channel", "id": str(number), "name": name, **about})


def _line(path: Sequence[LonLat], properties: dict[str, Any]) -> Feature:
    parts = cut_at_antimeridian(path)
    shape, coordinates = ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}
