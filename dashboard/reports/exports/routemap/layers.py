"""The plan on the map: place names, then routes, then points and ports, then their names."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

import shapely

from dashboard.reports import palette, summary
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Symbol
from dashboard.reports.exports.drawing.lettering import Font
from dashboard.reports.exports.routemap import symbols
from dashboard.reports.exports.routemap.labels import Ink, Label, draw_labels, place_labels
from dashboard.reports.exports.routemap.place_names import draw_place_names
from dashboard.reports.exports.routemap.routes import BADGE_SIZE, draw_strokes, strokes_of
from dashboard.reports.exports.routemap.selection import MOST_CANDIDATES_SHOWN, Selection
from dashboard.reports.exports.routemap.symbols import Symbology
from dashboard.reports.exports.routemap.viewport import Viewport
from geodata.sphere import Floats
from memd_core.scenario import Reserve, Site

_CHOSEN_NAME = Font(8.5, bold=True)
_CANDIDATE_NAME = Font(7, colour=palette.CANDIDATE_PORT)
_POINT_NAME = Font(6.2, colour="#12406b")
# With fewer points of room each way than this, the names of points would bury the routes.
_ROOM_FOR_NAMES_PT = 30
_AREA_FOR_A_NAME = 25_000
_LAYERS = {
    symbols.NOT_VISITED: -2,
    symbols.PARTLY_SERVED: -1,
    symbols.CANDIDATE: 1,
    symbols.RULED_OUT: 1,
    symbols.LEFT_OUT: 2,
    symbols.TIGHTEST: 2,
    symbols.IDLE: 3,
    symbols.CHOSEN: 3,
}
_LONGEST_NAME_EMS = 16


class Sign(NamedTuple):
    """A site as drawn. `lettering` is None if it goes unnamed."""

    site: Site
    symbol: Symbol
    size: float
    lettering: Font | None
    essential: bool = False


def signs_of(selection: Selection, symbology: Symbology, tightest: str | None, *, small: bool = False) -> list[Sign]:
    """Every site's sign, the most important first. A small map shows only the sites of its own ship."""
    signs = [
        *_port_signs(selection, symbology, small=small),
        *_point_signs(selection, symbology, tightest, small=small),
    ]
    return sorted(signs, key=lambda sign: {symbols.CHOSEN: 0, symbols.IDLE: 0, symbols.TIGHTEST: 1}.get(sign.symbol, 2))


def _port_signs(selection: Selection, symbology: Symbology, *, small: bool) -> Iterator[Sign]:
    plan, reserves = selection.plan, selection.reserves.values()
    if small:
        yield from (Sign(reserve, symbols.CHOSEN, 5, None) for reserve in reserves if reserve == selection.home)
        return
    sending, few = {route.reserve for route in plan.routes}, len(reserves) <= MOST_CANDIDATES_SHOWN
    fine = 1.0 if few else 0.65
    chosen_scale = 1.0 if len(plan.open_reserves) <= 6 and symbology.area > 120_000 else 0.8
    for reserve in reserves:
        if reserve.id in plan.open_reserves:
            symbol = symbols.CHOSEN if reserve.id in sending else symbols.IDLE
            lettering = _CHOSEN_NAME._replace(size=chosen_scale * _CHOSEN_NAME.size)
            yield Sign(reserve, symbol, chosen_scale * symbols.CHOSEN_SIZE, lettering, essential=True)
        else:
            symbol = symbols.RULED_OUT if reserve.status == "closed" else symbols.CANDIDATE
            name = _CANDIDATE_NAME._replace(size=chosen_scale * _CANDIDATE_NAME.size)
            yield Sign(reserve, symbol, symbols.CANDIDATE_SIZE * fine, name if few else None, essential=few)


def _point_signs(selection: Selection, symbology: Symbology, tightest: str | None, *, small: bool) -> Iterator[Sign]:
    points, served_from = selection.points.values(), selection.served_from
    left_out, in_part = summary.unserved_points(selection.plan)
    name = _POINT_NAME._replace(size=5.2 if small else 7.5 if symbology.room > 4 * _ROOM_FOR_NAMES_PT else 6.2)
    # Long names need more room than numbers do.
    lengths = [min(len(point.name), 2 * _LONGEST_NAME_EMS) for point in points] or [1]
    named = selection.one_ship or symbology.room >= _ROOM_FOR_NAMES_PT * max(1.0, median(lengths) / 3) ** 0.5
    left_out_named = not selection.one_ship and (named or len(left_out) <= symbology.area / _AREA_FOR_A_NAME)
    for point in sorted(
        points, key=lambda point: (point.id not in left_out, point.id not in served_from, -point.units)
    ):
        if point.id in served_from:
            style, ringed = symbology.ports[served_from[point.id]], point.id == tightest
            size = style.point_scale * symbology.point_size(symbology.measure(point))
            if ringed:
                yield Sign(point, symbols.TIGHTEST, size + 4.5, name._replace(bold=True), essential=True)
            if point.id in in_part:
                yield Sign(point, symbols.PARTLY_SERVED, size + 2.5, None)
            yield Sign(point, style.point, size, name if named and not ringed else None, selection.one_ship)
        elif small:
            continue
        elif point.id in left_out:
            lettering = name._replace(colour=symbols.LEFT_OUT.edge.colour) if left_out_named else None
            yield Sign(point, symbols.LEFT_OUT, symbology.left_out_size, lettering)
        else:
            faint = name._replace(colour=palette.MUTED) if named and selection.home is None else None
            yield Sign(point, symbols.NOT_VISITED, symbols.NOT_VISITED_SIZE, faint if len(points) <= 100 else None)


def signs_in_view(signs: Sequence[Sign], view: Viewport) -> list[tuple[Sign, Floats]]:
    """The signs that lie wholly inside the frame, each with its place."""
    places = view.places([(sign.site.lon, sign.site.lat) for sign in signs])
    return [(sign, place) for sign, place in zip(signs, places, strict=True) if view.box.grown(-4).holds(place)]


def draw_plan(
    canvas: Canvas,
    view: Viewport,
    land: shapely.Geometry,
    selection: Selection,
    symbology: Symbology,
    signs: Sequence[Sign],
    taken: list[Box],
) -> int:
    """Draw place names, routes, signs and their names, keeping out of the `taken` boxes.

    Gives the number of signs' names that found no room.
    """
    shown = [(sign, place) for sign, place in signs_in_view(signs, view) if not _hidden(selection, sign, place, taken)]
    boxes = [Box(*place, *place).grown(_radius(sign)) for sign, place in shown]
    strokes = strokes_of(view, selection, symbology, [*taken, *boxes])
    lines = [line for stroke in strokes for line in stroke.lines if stroke.pen.opacity > 0.5]
    obstacles = [*taken, *boxes]
    if symbology.room >= _ROOM_FOR_NAMES_PT:
        obstacles += [
            Box(*head.min(axis=0), *head.max(axis=0)).grown(-1) for each in strokes for head in each.arrowheads
        ]
    obstacles += [Box(*place, *place).grown(BADGE_SIZE / 2) for each in strokes for place, _ in each.badges]
    labels = [
        Label(
            style.cut(sign.site.name, min(_LONGEST_NAME_EMS * style.size, view.box.width / 2.5)),
            style,
            *(place[0], place[1], _radius(sign), 5 if sign.essential else 3),
        )
        for sign, place in shown
        if (style := sign.lettering) is not None
    ]
    essential = [*taken, *(box for box, (sign, _) in zip(boxes, shown, strict=True) if sign.essential)]
    # A chosen port is named even if the name must cover some points.
    placed = place_labels(labels, view.box, obstacles, Ink(view.box, lines), last_resort=essential)
    named = {(each.label.x, each.label.y) for each in placed}
    reserves = [(sign.site, at) for sign, at in shown if isinstance(sign.site, Reserve)]
    ports = [(reserve.name if tuple(at) in named else "", at) for reserve, at in reserves]
    leaders = [each.leader for each in placed if each.leader is not None]
    draw_place_names(
        canvas, view, land, [*obstacles, *(each.box.grown(2) for each in placed)], [*lines, *leaders], ports
    )
    draw_strokes(canvas, view, strokes)
    # Ports lie over points, and small points over large ones, so that sites at one position can all be seen.
    # A long list of ports that were passed over would hide points, so it lies under them.
    layers = _LAYERS | ({symbols.CANDIDATE: -2} if len(selection.reserves) > MOST_CANDIDATES_SHOWN else {})
    for symbol in sorted(dict.fromkeys(sign.symbol for sign, _ in shown), key=lambda symbol: layers.get(symbol, 0)):
        group = [(sign.size, place) for sign, place in shown if sign.symbol == symbol]
        canvas.symbols([place for _, place in group], [size for size, _ in group], symbol)
    draw_labels(canvas, placed)
    return len(labels) - len(placed)


def _radius(sign: Sign) -> float:
    return sign.size * (0.7 if sign.symbol.shape == "D" else 0.5) + (0.4 if sign.symbol.shape == "s" else 0.0)


def _hidden(selection: Selection, sign: Sign, place: Floats, taken: Sequence[Box]) -> bool:
    """Whether this is a mere bystander that would show through the scale bar or an arrow."""
    under = any(box.holds(place) for box in taken)
    bystander = sign.symbol in (symbols.NOT_VISITED, symbols.CANDIDATE, symbols.RULED_OUT)
    return under and bystander and selection.home is not None
