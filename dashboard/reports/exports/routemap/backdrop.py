"""Sea, land, and the graticule with its degrees round the frame."""

import math

import numpy as np
import shapely

from dashboard.reports import palette
from dashboard.reports.exports.drawing.canvas import Canvas, Pen
from dashboard.reports.exports.drawing.lettering import SMALL
from dashboard.reports.exports.routemap.viewport import Viewport
from geodata.coast.frame import wrap
from geodata.coast.land import land_in
from geodata.coordinates import Axis, format_degrees
from geodata.sphere import Floats

# Further apart in tone than on the screen, so that a photocopy still tells land from sea.
_SEA, _LAND = "#f1f7fb", "#e0dac8"
_COAST = Pen("#8b9490", 0.35)
_GRATICULE = Pen("#6f8ba0", 0.3, opacity=0.45)
_FRAME = Pen(palette.INK, 0.6)
_FINEST_DETAIL_PT = 0.2
_LINE_SPACING_PT = 56
_STEPS_IN_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600)

# The labels of the degrees need this much room, left of and below the frame.
DEGREES_MARGIN = 12.0


def draw_sea(canvas: Canvas, view: Viewport) -> None:
    canvas.rectangle(view.mapped, _SEA)


def draw_land(canvas: Canvas, view: Viewport) -> shapely.Geometry:
    """With as much detail as the scale can show. Gives the land as it lies on the page."""
    extent, surround = view.extent(), view.box.grown(2)
    tolerance = _FINEST_DETAIL_PT / view.points_per_nm / 60
    land = land_in(extent.west, extent.south, extent.east, extent.north, tolerance)
    # Long straight edges, such as those of the cut, must bend with the parallels.
    land = shapely.transform(shapely.segmentize(land, min(2.0, (extent.east - extent.west) / 60)), view.project)
    parts = shapely.get_parts(shapely.clip_by_rect(land, *surround))
    parts = shapely.simplify(parts[shapely.area(parts) > 0.25], _FINEST_DETAIL_PT / 2, preserve_topology=False)
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(parts)))
    canvas.shapes((shapely.get_coordinates(ring)[:-1] for ring in rings), _LAND, _COAST, view.box)
    return shapely.multipolygons(shapely.get_parts(parts[~shapely.is_empty(parts)])) or shapely.MultiPolygon()


def draw_frame(canvas: Canvas, view: Viewport) -> None:
    canvas.rectangle(view.box, "none", _FRAME)


def draw_graticule(canvas: Canvas, view: Viewport) -> None:
    """Meridians named along the bottom, and parallels up the left side."""
    extent, box = view.extent(), view.box
    degrees_apart = _LINE_SPACING_PT / view.points_per_nm / 60
    narrowing = math.cos(math.radians(view.position_at(box.centre)[0, 1])) if view.regional else 1.0
    narrowing = 1.0 if narrowing > 0.7 else narrowing  # One step for both, until the meridians crowd.
    along = np.linspace(extent.west, extent.east, 181)
    up = np.linspace(extent.south, extent.north, 61)
    meridians = {
        lon: view.project(np.column_stack([np.full_like(up, lon), up]))
        for lon in _round_values(extent.west, extent.east, degrees_apart / max(narrowing, degrees_apart / 30))
    }
    parallels = {
        lat: view.project(np.column_stack([along, np.full_like(along, lat)]))
        for lat in _round_values(extent.south, extent.north, degrees_apart)
    }
    canvas.lines([*meridians.values(), *parallels.values()], _GRATICULE, box)

    names = [(_crossing(line, 1, box.bottom), _name(wrap(lon), "lon")) for lon, line in meridians.items()]
    for x, name in _spaced(names, box.left, box.right):
        canvas.lines([[(x, box.bottom), (x, box.bottom - 2.5)]], _FRAME)
        canvas.text(x, box.bottom - 7.5, name, SMALL, "center")
    names = [(_crossing(line, 0, box.left), _name(lat, "lat")) for lat, line in parallels.items()]
    for y, name in _spaced(names, box.bottom, box.top):
        canvas.lines([[(box.left, y), (box.left - 2.5, y)]], _FRAME)
        canvas.text(box.left - 7.5, y, name, SMALL, "center", upright=True)


def _round_values(low: float, high: float, least_step: float) -> list[float]:
    step = next((step for step in _STEPS_IN_MINUTES if step >= 60 * least_step), _STEPS_IN_MINUTES[-1])
    return [count * step / 60 for count in range(math.ceil(low * 60 / step), math.floor(high * 60 / step) + 1)]


def _name(degrees: float, axis: Axis) -> str:
    name = format_degrees(degrees, axis).replace("°00′", "°")
    return name[:-1] if degrees in (0, 180, -180) else name


def _crossing(line: Floats, axis: int, level: float) -> float | None:
    """The other coordinate of the place where the line first meets this level."""
    offset = line[:, axis] - level
    changes = np.flatnonzero((offset[:-1] < 0) != (offset[1:] < 0))
    if not len(changes):
        return None
    first = changes[0]
    share = offset[first] / (offset[first] - offset[first + 1])
    return float(line[first, 1 - axis] + share * (line[first + 1, 1 - axis] - line[first, 1 - axis]))


def _spaced(names: list[tuple[float | None, str]], start: float, end: float) -> list[tuple[float, str]]:
    """The names that fit along an edge without touching."""
    kept = []
    for place, name in sorted((place, name) for place, name in names if place is not None):
        half = SMALL.width(name) / 2
        if start <= place - half and place + half <= end:
            kept.append((place, name))
            start = place + half + 6
    return kept
