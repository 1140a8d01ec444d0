"""Closed waters and channels as the map draws them."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import shapely
from shapely.affinity import translate

from geodata.channels import channels_in
from geodata.coast.frame import Frame
from geodata.polygons import polygon_parts, shape_of
from geodata.sea.channel_names import lines_named, shown_name
from geodata.sea.lines import Line
from geodata.sphere import Floats, positions_of, vectors_of
from geodata.travel import travel_for
from memd_core.outlines import unwrapped
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

Shape = dict[str, Any]
ShapeKind = Literal["closed_waters", "channels"]

_ON_THE_LINE_NM = 1.0


def shape_key(kind: ShapeKind, row: int) -> str:
    """Two shapes may share a name, so the map knows them by this."""
    return f"{kind}:{row}"


def waters_of(scenario: Scenario, plan: Plan | None, frame: Frame) -> list[Shape]:
    """The built-in channels that the plan uses, and all the scenario's own shapes. `at` is where a name goes.

    `corners` get handles. An area with holes or in pieces is drawn from its `rings` instead.
    """
    by_sea = scenario.distance.mode == "sea"
    shapes = _built_in_used(plan, frame) if plan and by_sea else []
    for row, area in enumerate(scenario.closed_waters):
        corners = unwrapped(area.polygon)
        middle = (corners[:, 0].min() + corners[:, 0].max()) / 2
        turn = frame.unwrap(middle) - middle
        corners[:, 0] += turn
        parts = polygon_parts(translate(shape_of(area.polygons), turn))
        outline = max(parts, key=lambda part: part.area)
        inside = outline.centroid if outline.contains(outline.centroid) else outline.point_on_surface()
        is_closed = by_sea and area.is_closed_in(scenario.sea_state.month)
        own: Shape = {"key": shape_key("closed_waters", row), "name": area.name, "active": is_closed}
        if area.holes or area.pieces:
            own["rings"] = [shapely.get_coordinates(ring)[:-1, ::-1].tolist() for ring in shapely.get_rings(parts)]
        shapes.append({**own, "closed": True, "corners": corners[:, ::-1].tolist(), "at": [inside.y, inside.x]})
    for row, channel in enumerate(scenario.channels):
        line = Line.through(channel.line)
        shape = _channel(channel.name, positions_of(line.vectors), line.at(line.ends[1:] / 2), frame)
        vertices = [[lat, lon] for lon, lat in frame.unwrap_path(channel.line)]
        shapes.append(shape | {"key": shape_key("channels", row), "corners": vertices, "active": by_sea})
    return shapes


def built_in_within(frame: Frame) -> list[Shape]:
    """Unnamed, to show a planner what need not be drawn."""
    margin = 1.0
    box = frame.west - margin, frame.south - margin, frame.east + margin, frame.north + margin
    return [_channel(each.name, each.line, None, frame) for each in channels_in(*box)]


def cut_off_sites(plan: Plan | None) -> Mapping[int, str]:
    """As `Travel.cut_off`. With a plan, the ways are charted already."""
    if plan is None or not plan.scenario.waters_closed_now:
        return {}
    return travel_for(plan.scenario).cut_off


def _built_in_used(plan: Plan, frame: Frame) -> list[Shape]:
    """Each is named once, half way along the part of it that a ship sails."""
    paths = {name: route.path for route in plan.routes for name in route.channels}
    shapes, named = [], set()
    for each in lines_named(plan.scenario, paths):
        if each.built_in:
            line, label = Line(vectors_of(each.line)), None
            _, sailed, _ = line.nearest_to(vectors_of(paths[each.name]), _ON_THE_LINE_NM)
            if each.name not in named and len(sailed) and np.ptp(sailed) > 0:
                named.add(each.name)
                label = line.at(np.array([(sailed.min() + sailed.max()) / 2]))
            shapes.append(_channel(shown_name(each.name), each.line, label, frame))
    return shapes


def _channel(name: str, line: Sequence[LonLat] | Floats, label: Floats | None, frame: Frame) -> Shape:
    path = frame.unwrap_path((lon, lat) for lon, lat in np.asarray(line).tolist())
    at = None if label is None else frame.unwrap_path(positions_of(label).tolist())[0][::-1]
    drawn = [[round(lat, 5), round(lon, 5)] for lon, lat in path]
    return {"name": name, "closed": False, "active": True, "path": drawn, "at": at}
