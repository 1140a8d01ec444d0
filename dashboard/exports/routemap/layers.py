"""The plan on the map: routes with their direction, then points and ports, then their names."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from dashboard import palette
from dashboard.exports.drawing.canvas import Box, Canvas, Pen, Symbol
from dashboard.exports.drawing.lettering import Type
from dashboard.exports.routemap import symbols
from dashboard.exports.routemap.labels import Label, draw_labels, place_labels
from dashboard.exports.routemap.selection import Leg, Selection
from dashboard.exports.routemap.symbols import Symbology
from dashboard.exports.routemap.viewport import Viewport
from geodata.sphere import Floats
from memd_core.scenario import Site

_CHOSEN_NAME = Type(8.5, bold=True)
_CANDIDATE_NAME = Type(7, colour=palette.CANDIDATE_PORT)
_POINT_NAME = Type(6.2, colour="#12406b")
# With fewer points of room each way than this, the names of points would bury the routes.
_ROOM_FOR_NAMES_PT = 30
# With fewer still, there is no gap between points for any name, and the chosen ports' must cover some.
_ROOM_FOR_GAPS_PT = 16
_LONGEST_NAME_EMS = 16


class Sign(NamedTuple):
    """A site as drawn. `lettering` is None if it goes unnamed."""

    site: Site
    symbol: Symbol
    size: float
    lettering: Type | None
    essential: bool = False


def signs_of(selection: Selection, symbology: Symbology, tightest: str | None, *, small: bool = False) -> list[Sign]:
    """Every site's sign, the most important first. A small map shows only the sites of its own ship."""
    plan, chosen, others, points = selection.plan, [], [], []
    for reserve in plan.scenario.reserves:
        if small and reserve == selection.home:
            chosen.append(Sign(reserve, symbols.CHOSEN, 5, None))
        elif reserve.id in plan.open_reserves and not small:
            chosen.append(Sign(reserve, symbols.CHOSEN, symbols.CHOSEN_SIZE, _CHOSEN_NAME, essential=True))
        elif not small:
            symbol = symbols.RULED_OUT if reserve.status == "closed" else symbols.CANDIDATE
            fine = 0.8 if len(plan.scenario.reserves) > 20 else 1.0
            name = _CANDIDATE_NAME._replace(size=_CANDIDATE_NAME.size * fine)
            lettering = name if symbology.room >= _ROOM_FOR_GAPS_PT or fine == 1 else None
            others.append(Sign(reserve, symbol, symbols.CANDIDATE_SIZE * fine, lettering, essential=fine == 1))
    named = selection.one_ship or symbology.room >= _ROOM_FOR_NAMES_PT
    point_name = _POINT_NAME._replace(
        size=5.2 if small else 7.5 if symbology.room > 4 * _ROOM_FOR_NAMES_PT else _POINT_NAME.size
    )
    for point in sorted(plan.scenario.points, key=lambda point: (point.id not in selection.served_from, -point.units)):
        if point.id in selection.served_from:
            style, ringed = symbology.ports[selection.served_from[point.id]], point.id == tightest
            size = style.point_scale * symbology.point_size(point.units)
            if ringed:
                chosen.append(Sign(point, symbols.TIGHTEST, size + 4.5, point_name._replace(bold=True), essential=True))
            points.append(
                Sign(point, style.point, size, point_name if named and not ringed else None, selection.one_ship)
            )
        elif not small:
            listed = selection.home is None and len(plan.scenario.points) <= 100
            faint = point_name._replace(colour=palette.MUTED) if listed else None
            points.append(Sign(point, symbols.NOT_VISITED, symbols.NOT_VISITED_SIZE, faint))
    return [*chosen, *others, *points]


def signs_in_view(signs: Sequence[Sign], view: Viewport) -> list[tuple[Sign, Floats]]:
    """The signs that lie wholly inside the frame, each with its place."""
    places = view.places([(sign.site.lon, sign.site.lat) for sign in signs])
    inner = view.box.grown(-4)
    return [
        (sign, place)
        for sign, place in zip(signs, places, strict=True)
        if inner.left < place[0] < inner.right and inner.bottom < place[1] < inner.top
    ]


def draw_plan(
    canvas: Canvas, view: Viewport, selection: Selection, symbology: Symbology, signs: Sequence[Sign], taken: list[Box]
) -> int:
    """Draw routes, signs and names, keeping out of the `taken` boxes. Gives the number of names that found no room."""
    shown = [(sign, place) for sign, place in signs_in_view(signs, view) if not _hidden(selection, sign, place, taken)]
    obstacles = [*taken, *(Box(*place, *place).grown(_radius(sign)) for sign, place in shown)]
    lines = _draw_routes(canvas, view, selection, symbology, obstacles)
    if symbology.room < _ROOM_FOR_GAPS_PT:
        obstacles = [*taken, *(Box(*place, *place).grown(_radius(sign)) for sign, place in shown if sign.essential)]
    # Ports lie over points, and small points over large ones, so that sites at one position can all be seen.
    for symbol in sorted(dict.fromkeys(sign.symbol for sign, _ in shown), key=_layer):
        group = [(sign.size, place) for sign, place in shown if sign.symbol == symbol]
        canvas.symbols([place for _, place in group], [size for size, _ in group], symbol)
    labels = [
        Label(
            style.cut(sign.site.name, min(_LONGEST_NAME_EMS * style.size, view.box.width / 2.5)),
            style,
            *(place[0], place[1], _radius(sign), sign.essential),
        )
        for sign, place in shown
        if (style := sign.lettering) is not None
    ]
    placed = place_labels(labels, view.box, obstacles, lines)
    draw_labels(canvas, placed)
    return len(labels) - len(placed)


def arrowhead(place: Floats, heading: Floats, size: float) -> Floats:
    """A dart centred on `place`, along a unit vector."""
    dart = np.array([(0.55, 0), (-0.5, 0.36), (-0.25, 0), (-0.5, -0.36)])
    return place + size * dart @ np.array([heading, (-heading[1], heading[0])])


def _radius(sign: Sign) -> float:
    return sign.size * (0.7 if sign.symbol.shape == "D" else 0.5) + (0.4 if sign.symbol.shape == "s" else 0.0)


def _layer(symbol: Symbol) -> int:
    return {symbols.NOT_VISITED: -1, symbols.CANDIDATE: 1, symbols.RULED_OUT: 1, symbols.CHOSEN: 2}.get(symbol, 0)


def _hidden(selection: Selection, sign: Sign, place: Floats, taken: Sequence[Box]) -> bool:
    """Whether this is a mere bystander that would show through the scale bar or an arrow."""
    under = any(box.left < place[0] < box.right and box.bottom < place[1] < box.top for box in taken)
    bystander = sign.symbol in (symbols.NOT_VISITED, symbols.CANDIDATE, symbols.RULED_OUT)
    return under and bystander and selection.home is not None


def _draw_routes(
    canvas: Canvas, view: Viewport, selection: Selection, symbology: Symbology, obstacles: list[Box]
) -> list[Floats]:
    """Gives the lines that names should keep off. Arrowheads join the `obstacles` where there is room for both."""
    strokes: list[tuple[Pen, list[Leg], list[Floats]]] = []
    for reserve, style in symbology.ports.items():
        trips = [selection.legs_of(route) for route in selection.routes if route.reserve == reserve]
        outward = list(dict.fromkeys(leg for legs in trips for leg in legs[:-1] if len(leg) > 1))
        homeward = list(dict.fromkeys(legs[-1] for legs in trips if len(legs[-1]) > 1))
        sailed = _pieces(view, outward)
        strokes.insert(
            0, (style.homeward, homeward if selection.one_ship else [], _joined(_pieces(view, homeward) - sailed))
        )
        strokes.append((style.outward, outward, _joined(sailed)))
    for pen, _, lines in strokes:
        canvas.lines(lines, pen, view.box)
    clear_of = list(obstacles)
    for pen, legs, _ in reversed(strokes):
        tracks = [track for leg in legs for track in view.tracks(leg)]
        canvas.shapes(_arrowheads(tracks, symbology.arrow_size, clear_of), pen.colour, clip=view.box)
    if symbology.room >= _ROOM_FOR_NAMES_PT:
        obstacles += [box.grown(-symbology.arrow_size / 3) for box in clear_of[len(obstacles) :]]
    return [line for pen, _, lines in strokes for line in lines if pen.opacity > 0.5]


def _pieces(view: Viewport, legs: Sequence[Leg]) -> set[tuple[tuple[float, ...], ...]]:
    """Each straight piece once, however many ships sail it: dashes drawn over dashes would look solid."""
    tracks = [map(tuple, np.round(track, 2).tolist()) for leg in legs for track in view.tracks(leg)]
    return {tuple(sorted(piece)) for track in tracks for piece in pairwise(track) if piece[0] != piece[1]}


def _joined(pieces: set[tuple[tuple[float, ...], ...]]) -> list[Floats]:
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(sorted(pieces))))
    return [shapely.get_coordinates(line) for line in lines]


def _arrowheads(tracks: Sequence[Floats], size: float, clear_of: list[Box]) -> list[Floats]:
    """One for each track that has a place clear of signs and of other arrowheads, which is then taken."""
    heads, taken = [], np.array(clear_of).reshape(-1, 4)
    for line in map(shapely.LineString, tracks):
        for share in (0.6, 0.5, 0.7, 0.4, 0.8, 0.3) if line.length > 2 * size else ():
            along = share * line.length
            behind, ahead = shapely.get_coordinates(shapely.line_interpolate_point(line, [along - 0.5, along + 0.5]))
            box = Box(*ahead, *ahead).grown(0.6 * size)
            if not ((taken[:, :2] < box[2:]) & (taken[:, 2:] > box[:2])).all(axis=1).any():
                heads.append(arrowhead(ahead, (ahead - behind) / np.hypot(*(ahead - behind)), size))
                clear_of.append(box)
                taken = np.vstack([taken, box])
                break
    return heads
