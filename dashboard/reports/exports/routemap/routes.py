"""The routes on the map, with their direction and class, and the river approaches at their ends."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from dashboard.reports import palette
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Pen, Symbol
from dashboard.reports.exports.drawing.lettering import Font
from dashboard.reports.exports.routemap import symbols
from dashboard.reports.exports.routemap.selection import Selection
from dashboard.reports.exports.routemap.symbols import Symbology
from dashboard.reports.exports.routemap.viewport import Viewport
from dashboard.reports.exports.tracks import Leg
from geodata.sphere import Floats
from memd_core.plan import Route

_Piece = tuple[tuple[float, ...], ...]


BADGE_SIZE = 7.0
# Arrowheads and badges are tried at these shares of a leg's length, in order.
_ARROW_SHARES, _BADGE_SHARES = (0.6, 0.5, 0.7, 0.4, 0.8, 0.3), (0.8, 0.7, 0.88, 0.6, 0.5, 0.4, 0.3)
_BADGE_LETTER = Font(5, bold=True)
_AIRCRAFT_SIZE = 10.0
# Half of an aircraft's outline, from nose to tail.
_HALF_AIRCRAFT = (
    (0.55, 0),
    (0.42, 0.07),
    (0.16, 0.07),
    (-0.14, 0.55),
    (-0.26, 0.55),
    (-0.1, 0.07),
    (-0.34, 0.06),
    (-0.48, 0.23),
    (-0.56, 0.23),
    (-0.5, 0),
)


class Stroke(NamedTuple):
    """Lines in one pen, with their arrowheads and the letters of their classes. Flights have a double line."""

    pen: Pen
    lines: list[Floats]
    arrowheads: list[Floats]
    badges: Sequence[tuple[Floats, str]] = ()
    flown: bool = False


def strokes_of(view: Viewport, selection: Selection, symbology: Symbology, signs: Sequence[Box]) -> list[Stroke]:
    """From the lowest up. Arrowheads and badges keep clear of the `signs` and of each other."""
    homeward: list[Stroke] = []
    outward: list[Stroke] = []
    taken = list(signs)

    def tracks_of(legs: Sequence[Leg]) -> list[Floats]:
        return [track for leg in legs if len(leg) > 1 for track in view.tracks(leg)]

    def arrowheads(legs: Sequence[Leg], *, flown: bool) -> list[Floats]:
        if flown:
            return [aircraft(*found) for found in _places_on(tracks_of(legs), _AIRCRAFT_SIZE, taken)]
        size = symbology.arrow_size
        tracks = tracks_of(legs) if symbology.detailed else []
        return [arrowhead(*found, size) for found in _places_on(tracks, size, taken)]

    def badges(trips: Sequence[tuple[Route, list[Leg]]]) -> Iterator[tuple[Floats, str]]:
        for route, legs in trips if selection.class_letters and not selection.one_ship else ():
            longest_first = sorted(tracks_of(legs[:-1]), key=lambda track: -np.hypot(*np.ptp(track, axis=0)))
            for place, _ in islice(_places_on(longest_first, BADGE_SIZE, taken, _BADGE_SHARES), 1):
                yield place, selection.class_letters[route.ship_class]

    groups: dict[tuple[str, str], list[Route]] = {}
    # Flights come first, so that their aircraft find room.
    for route in sorted(selection.routes, key=lambda route: not selection.flies(route)):
        groups.setdefault((route.reserve, route.ship_class), []).append(route)
    for (reserve, ship_class), routes in groups.items():
        style, flown = symbology.ports[reserve], selection.flies(routes[0])
        colour = symbology.class_colours.get(ship_class, style.outward.colour)
        trips = [(route, selection.legs_of(route)) for route in routes]
        out = list(dict.fromkeys(leg for _, legs in trips for leg in legs[:-1] if len(leg) > 1))
        back = list(dict.fromkeys(legs[-1] for _, legs in trips if len(legs[-1]) > 1))
        sailed, letters = _pieces(view, out), [*badges(trips)]
        pen = style.outward._replace(colour=colour)
        outward.append(Stroke(pen, _joined(sailed), arrowheads(out, flown=flown), letters, flown))
        if symbology.detailed:
            heads = arrowheads(back if selection.one_ship else [], flown=flown)
            homeward.append(
                Stroke(style.homeward._replace(colour=colour), _joined(_pieces(view, back) - sailed), heads)
            )
    rivers = [line for each in selection.approaches.values() for line in view.tracks((each.start, each.mouth))]
    return [*homeward, *sorted(outward, key=lambda stroke: stroke.flown), Stroke(symbols.APPROACH, rivers, [])]


def draw_strokes(canvas: Canvas, view: Viewport, strokes: Sequence[Stroke]) -> None:
    for stroke in strokes:
        for pen in flight_pens(stroke.pen) if stroke.flown else [stroke.pen]:
            canvas.lines(stroke.lines, pen, view.box)
    for stroke in strokes:
        canvas.shapes(stroke.arrowheads, palette.INK if stroke.flown else stroke.pen.colour, clip=view.box)
        for place, letter in stroke.badges:
            draw_badge(canvas, place, letter, stroke.pen.colour)


def flight_pens(pen: Pen) -> list[Pen]:
    """A double line is a white one drawn over a wider one."""
    return [Pen(pen.colour, 1.7), Pen("white", 0.8)]


def draw_badge(canvas: Canvas, place: Floats, letter: str, colour: str) -> None:
    canvas.symbols(place, BADGE_SIZE, Symbol("o", "white", Pen(colour, 0.6)))
    canvas.text(place[0], place[1], letter, _BADGE_LETTER, "center")


def aircraft(place: Floats, heading: Floats) -> Floats:
    """An outline centred on `place`, along a unit vector."""
    half = np.array(_HALF_AIRCRAFT)
    outline = np.vstack([half, half[-2:0:-1] * (1, -1)])
    return place + _AIRCRAFT_SIZE * outline @ np.array([heading, (-heading[1], heading[0])])


def arrowhead(place: Floats, heading: Floats, size: float) -> Floats:
    """A dart centred on `place`, along a unit vector."""
    dart = np.array([(0.55, 0), (-0.5, 0.36), (-0.25, 0), (-0.5, -0.36)])
    return place + size * dart @ np.array([heading, (-heading[1], heading[0])])


def _pieces(view: Viewport, legs: Sequence[Leg]) -> set[_Piece]:
    """Each straight piece once, however many ships sail it: dashes drawn over dashes would look solid."""
    tracks = [map(tuple, np.round(track, 2).tolist()) for leg in legs for track in view.tracks(leg)]
    return {tuple(sorted(piece)) for track in tracks for piece in pairwise(track) if piece[0] != piece[1]}


def _joined(pieces: set[_Piece]) -> list[Floats]:
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(sorted(pieces))))
    return [shapely.get_coordinates(line) for line in lines]


def _places_on(
    tracks: Sequence[Floats], size: float, clear_of: list[Box], shares: Sequence[float] = _ARROW_SHARES
) -> Iterator[tuple[Floats, Floats]]:
    """A place and the heading there, for each track that has one clear of these boxes, to which it is added."""
    taken = np.array(clear_of).reshape(-1, 4)
    for line in map(shapely.LineString, tracks):
        for share in shares if line.length > 2 * size else ():
            along = share * line.length
            behind, ahead = shapely.get_coordinates(shapely.line_interpolate_point(line, [along - 0.5, along + 0.5]))
            box = Box(*ahead, *ahead).grown(0.6 * size)
            if not ((taken[:, :2] < box[2:]) & (taken[:, 2:] > box[:2])).all(axis=1).any():
                clear_of.append(box)
                taken = np.vstack([taken, box])
                yield ahead, (ahead - behind) / np.hypot(*(ahead - behind))
                break
