"""How ports, points and routes look. Colour never stands alone: shapes and dashes say the same in greyscale."""

import math
from typing import NamedTuple

import numpy as np

from dashboard.reports import palette
from dashboard.reports.exports.drawing.canvas import Pen, Symbol
from dashboard.reports.exports.routemap.selection import Selection
from geodata.sphere import vectors_of
from memd_core.scenario import Point

CHOSEN = Symbol("s", palette.CHOSEN_PORT, Pen(palette.INK, 0.8))
IDLE = Symbol("s", "#f3b9b3", Pen(palette.CHOSEN_PORT, 1.0))
CANDIDATE = Symbol("s", "white", Pen(palette.CANDIDATE_PORT, 0.8))
RULED_OUT = Symbol("X", "white", Pen(palette.CANDIDATE_PORT, 0.7))
NOT_VISITED = Symbol("o", "white", Pen(palette.MUTED, 0.5))
TIGHTEST = Symbol("o", "none", Pen(palette.INK, 0.8))
LEFT_OUT = Symbol("X", palette.OUT_OF_REACH, Pen("#7a4a00", 0.4))
PARTLY_SERVED = Symbol("o", palette.OUT_OF_REACH, Pen("#7a4a00", 0.4))
POINT = Symbol("o", palette.POINT, Pen("white", 0.5))
APPROACH = Pen(palette.INK, 1.2, (0, 2.2))

CHOSEN_SIZE = 8.5
CANDIDATE_SIZE = 5.5
NOT_VISITED_SIZE = 2.8

# No route is dotted, since a dotted line means an approach.
_DASHES = ((), (4.5, 1.8), (6, 1.5, 1.2, 1.5), (2.6, 2.4), (9, 2), (7, 1.3, 3, 1.3), (5, 1.3, 1, 1.3, 1, 1.3))
# Each shape comes with the size at which it looks as large as a circle of size 1.
_SHAPES = (("o", 1.0), ("^", 1.2), ("D", 0.85), ("v", 1.2), ("P", 1.2), ("*", 1.6), ("<", 1.2), (">", 1.2), ("p", 1.15))
_ROOM_FOR_DETAIL_PT = 20
_FEWEST_IN_A_CROWD = 15


class PortStyle(NamedTuple):
    """The look of one reserve's routes, and of the points that it serves."""

    outward: Pen
    homeward: Pen
    point: Symbol
    point_scale: float


class Symbology:
    """The symbols of one map, finer the more crowded it is. `area` is the map's, in square points."""

    def __init__(self, selection: Selection, area: float) -> None:
        points = selection.points.values()
        # Gathered points often have one demand, and differ only in the accidents that they stand for.
        self.by_weight = len({point.units for point in points}) == 1 and len({point.weight for point in points}) > 1
        self._most = max(map(self.measure, points), default=1.0)
        self.area = area
        self.room = _room(selection, area)
        self._largest = min(9.0, max(3.0, 0.2 * self.room), math.sqrt(area) / 18)
        # On a crowded map, arrowheads and the ways home would bury the points.
        self.detailed = selection.one_ship or self.room >= _ROOM_FOR_DETAIL_PT
        self.left_out_size = min(6.5, max(3.2, 0.08 * math.sqrt(area / max(1, len(selection.left_out)))))
        width = (
            1.4
            if selection.one_ship and area > 60_000
            else min(1.0, max(0.45 if self.detailed else 0.3, self.room / 75))
        )
        self.arrow_size = 2.6 + 2.6 * width
        colours, homes = palette.reserve_colours(selection.plan), {route.reserve for route in selection.routes}
        edge = POINT.edge if self.detailed else POINT.edge._replace(width=0.25)
        # Where there are several classes, a route's colour tells its class, as on the page, and its dashes its port.
        self.class_colours = {
            each.id: palette.series_colour(index)
            for index, each in enumerate(selection.plan.scenario.classes)
            if each.id in selection.class_letters
        }
        if self.class_colours:
            colours = dict.fromkeys(colours, palette.INK)
        self.ports: dict[str, PortStyle] = {}
        for index, reserve in enumerate(reserve for reserve in selection.plan.open_reserves if reserve in homes):
            pen = Pen(colours[reserve], width, _DASHES[index % len(_DASHES)] if self.detailed else ())
            homeward = pen._replace(width=0.6 * width, opacity=0.75 if selection.one_ship else 0.42)
            if selection.one_ship:
                homeward = homeward._replace(dashes=(2.5, 2))
            shape, scale = _SHAPES[index % len(_SHAPES)]
            self.ports[reserve] = PortStyle(pen, homeward, POINT._replace(shape=shape, edge=edge), scale)

    def measure(self, point: Point) -> float:
        """What a point's size shows."""
        return point.weight if self.by_weight else point.units

    def point_size(self, measure: float) -> float:
        """Area in proportion to the measure, down to the smallest size that prints."""
        return self._largest * max(0.4, math.sqrt(measure / self._most))


def _room(selection: Selection, area: float) -> float:
    """The points of paper that a served point has each way. Accidents gather along coasts, which leaves them less."""
    served = [selection.points[point] for point in selection.served_from]
    even = math.sqrt(area / max(1, len(served)))
    if len(served) < _FEWEST_IN_A_CROWD:
        return even
    span = np.linalg.norm(np.ptp(vectors_of(selection.positions()), axis=0))
    vectors = vectors_of([(point.lon, point.lat) for point in served])
    sample = vectors[:: math.ceil(len(served) / 200)]
    to_third_nearest = np.partition(np.linalg.norm(sample[:, None] - vectors, axis=2), 3, axis=1)[:, 3]
    local = 3.2 * float(np.median(to_third_nearest)) * math.sqrt(area) / max(float(span), 1e-9)
    return min(even, max(local, even / 2.2))
