"""The names of seas and cities, in the room that the plan leaves."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from dashboard.reports.exports.drawing.canvas import Box, Canvas, Pen, Symbol
from dashboard.reports.exports.drawing.lettering import Font
from dashboard.reports.exports.routemap.labels import Ink, Label, overlaps, place_labels, within
from dashboard.reports.exports.routemap.viewport import Viewport
from geodata.places import Place, last_rank_for, places_in
from geodata.sphere import Floats
from memd_core.language import language

_SEA_NAME = Font(7.5, colour="#5580a0", italic=True)
_CITY_NAME = Font(5.8, colour="#6b6452")
_CITY = Symbol("o", _CITY_NAME.colour, Pen("none", 0))
_CITY_SIZE = 1.8
_SQUARE_POINTS_A_CITY = 9000
# The ranks suit a map of this width; a narrower one names less.
_FULL_WIDTH_PT = 500
_CLEARANCE_PT = 3.0
# How far a sea's name may move from its position to find open water.
_SHIFTS = np.array(sorted(product(range(-48, 49, 6), repeat=2), key=lambda shift: math.hypot(*shift)), dtype=np.float64)


def draw_place_names(
    canvas: Canvas,
    view: Viewport,
    land: shapely.Geometry,
    taken: Sequence[Box],
    lines: Sequence[Floats],
    ports: Sequence[tuple[str, Floats]],
) -> None:
    """Keeps out of the `taken` boxes. `ports` have their names as drawn, or none; a city is not named twice."""
    extent = view.extent()
    span = view.box.width / view.points_per_nm / 60 * max(1.0, _FULL_WIDTH_PT / view.box.width) ** 0.5
    places = places_in(extent.west, extent.south, extent.east, extent.north, last_rank_for(span))
    if language() == "zh":
        places = [replace(place, name=place.name_zh) for place in places if place.name_zh]
    spots = view.project([(place.lon, place.lat) for place in places])
    in_view = [(place, spot) for place, spot in zip(places, spots, strict=True) if view.box.grown(-4).holds(spot)]
    obstacles, ink = list(taken), Ink(view.box, lines)
    shapely.prepare(land)
    for place, spot in in_view:
        if place.kind == "sea":
            obstacles += _draw_sea(canvas, view, place, spot, land, obstacles, ink)
    room = max(2, round(view.box.width * view.box.height / _SQUARE_POINTS_A_CITY))
    cities = [(place, spot) for place, spot in in_view if place.kind == "city" and not _is_port(place, spot, ports)]
    for place, spot in cities[: 4 * room]:
        dot = Box(*spot, *spot).grown(_CITY_SIZE)
        covered = overlaps(np.array([dot]), np.reshape(obstacles, (-1, 4))).any()
        # An unnamed port's square serves as the city's dot.
        at_port = any(not name and np.hypot(*(spot - at)) < _CLEARANCE_PT for name, at in ports)
        if not room or (covered and not at_port):
            continue
        label = Label(place.name, _CITY_NAME, spot[0], spot[1], 4.5 if covered else _CITY_SIZE / 2, rings=1)
        for placed in place_labels([label], view.box, obstacles, ink):
            if ink.share_of(np.array([placed.box]))[0] == 0:
                canvas.symbols([] if covered else spot, _CITY_SIZE, _CITY)
                canvas.text(*placed.box.centre, place.name, _CITY_NAME, "center")
                obstacles += [placed.box.grown(2 * _CLEARANCE_PT), dot.grown(2 * _CLEARANCE_PT)]
                room -= 1


def _is_port(city: Place, spot: Floats, ports: Sequence[tuple[str, Floats]]) -> bool:
    distances = [(name, np.hypot(*(spot - at))) for name, at in ports if name]
    return any(far < _CLEARANCE_PT or (far < 80 and city.name.casefold() in name.casefold()) for name, far in distances)


def _draw_sea(
    canvas: Canvas, view: Viewport, sea: Place, spot: Floats, land: shapely.Geometry, taken: Sequence[Box], ink: Ink
) -> list[Box]:
    """Wholly on the water, as near its position as can be, and on two lines if need be. Gives the box that it took."""
    small = sea.rank > 5 or view.box.width < _FULL_WIDTH_PT / 2
    style = _SEA_NAME._replace(size=6.0) if small else _SEA_NAME
    centres = spot + _SHIFTS * min(1.0, view.box.width / _FULL_WIDTH_PT)
    # A name that moved across land would name some other water.
    centres = centres[~shapely.intersects(land, shapely.linestrings([(spot, centre) for centre in centres]))]
    choices = []
    for rows in ([sea.name], sea.name.rsplit(" ", 1)):
        half = np.array([max(map(style.width, rows)), len(rows) * style.leading]) / 2
        boxes = np.hstack([centres - half, centres + half])
        boxes = boxes[within(boxes, view.box.grown(-3)) & ~overlaps(boxes, np.reshape(taken, (-1, 4))).any(axis=1)]
        boxes = boxes[~shapely.intersects(land, shapely.box(*boxes.T))]
        moved = np.hypot(*((boxes[:, :2] + half) - spot).T)
        costs = moved + 150 * ink.share_of(boxes) + 10 * len(rows)
        choices += [(cost, Box(*box), rows) for cost, box in zip(costs, boxes, strict=True)]
    if not choices:
        return []
    _, box, rows = min(choices)
    for row, text in enumerate(rows):
        canvas.text(box.centre[0], box.top - (row + 0.5) * style.leading, text, style, "center")
    return [box.grown(_CLEARANCE_PT)]
