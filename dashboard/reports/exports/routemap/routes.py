"""The ships' tracks on the map, with their direction, and the river approaches at their ends."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from dashboard.reports.exports.drawing.canvas import Box, Canvas, Pen
from dashboard.reports.exports.routemap import symbols
from dashboard.reports.exports.routemap.selection import Leg, Selection
from dashboard.reports.exports.routemap.symbols import Symbology
from dashboard.reports.exports.routemap.viewport import Viewport
from geodata.sphere import Floats

_Piece = tuple[tuple[float, ...], ...]


class Stroke(NamedTuple):
    """Lines in one pen, with their arrowheads."""

    pen: Pen
    lines: list[Floats]
    arrowheads: list[Floats]


def strokes_of(view: Viewport, selection: Selection, symbology: Symbology, signs: Sequence[Box]) -> list[Stroke]:
    """From the lowest up. Arrowheads keep clear of the `signs` and of each other."""
    homeward: list[Stroke] = []
    outward: list[Stroke] = []
    taken = list(signs)

    def arrowheads(legs: Sequence[Leg]) -> list[Floats]:
        tracks = [track for leg in legs for track in view.tracks(leg)] if symbology.detailed else []
        return _arrowheads(tracks, symbology.arrow_size, taken)

    for reserve, style in symbology.ports.items():
        trips = [selection.legs_of(route) for route in selection.routes if route.reserve == reserve]
        out = list(dict.fromkeys(leg for legs in trips for leg in legs[:-1] if len(leg) > 1))
        back = list(dict.fromkeys(legs[-1] for legs in trips if len(legs[-1]) > 1))
        sailed = _pieces(view, out)
        outward.append(Stroke(style.outward, _joined(sailed), arrowheads(out)))
        if symbology.detailed:
            heads = arrowheads(back if selection.one_ship else [])
            homeward.append(Stroke(style.homeward, _joined(_pieces(view, back) - sailed), heads))
    rivers = [line for each in selection.approaches.values() for line in view.tracks((each.start, each.mouth))]
    return [*homeward, *outward, Stroke(symbols.APPROACH, rivers, [])]


def draw_strokes(canvas: Canvas, view: Viewport, strokes: Sequence[Stroke]) -> None:
    for stroke in strokes:
        canvas.lines(stroke.lines, stroke.pen, view.box)
    for stroke in strokes:
        canvas.shapes(stroke.arrowheads, stroke.pen.colour, clip=view.box)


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
