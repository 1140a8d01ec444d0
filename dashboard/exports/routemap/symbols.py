"""How ports, points and routes look. Colour never stands alone: shapes and dashes say the same in greyscale."""

import math
from typing import NamedTuple

from dashboard import palette
from dashboard.exports.drawing.canvas import Pen, Symbol
from dashboard.exports.routemap.selection import Selection

CHOSEN = Symbol("s", palette.CHOSEN_PORT, Pen(palette.INK, 0.8))
CANDIDATE = Symbol("s", "white", Pen(palette.CANDIDATE_PORT, 0.8))
RULED_OUT = Symbol("X", "white", Pen(palette.CANDIDATE_PORT, 0.7))
NOT_VISITED = Symbol("o", "white", Pen(palette.MUTED, 0.5))
TIGHTEST = Symbol("o", "none", Pen(palette.INK, 0.8))
POINT = Symbol("o", palette.POINT, Pen("white", 0.5))

CHOSEN_SIZE, CANDIDATE_SIZE, NOT_VISITED_SIZE = 8.5, 5.5, 2.8

_DASHES = ((), (4.5, 1.8), (1.1, 1.3), (6, 1.5, 1.2, 1.5), (2.4, 2.4), (9, 2), (5, 1.3, 1, 1.3, 1, 1.3))
# Each with the size at which it looks as large as a circle of size 1.
_SHAPES = (("o", 1.0), ("^", 1.2), ("D", 0.85), ("v", 1.2), ("P", 1.2), ("*", 1.6), ("<", 1.2), (">", 1.2), ("p", 1.15))


class PortStyle(NamedTuple):
    """The look of one reserve's routes, and of the points that it serves."""

    outward: Pen
    homeward: Pen
    point: Symbol
    point_scale: float


class Symbology:
    """The symbols of one map, finer the more crowded it is. `area` is the map's, in square points."""

    def __init__(self, selection: Selection, area: float) -> None:
        self.most_units = max((point.units for point in selection.points.values()), default=1.0)
        self.room = math.sqrt(area / max(1, len(selection.served_from)))
        self._largest = min(9.0, max(3.0, 0.2 * self.room), math.sqrt(area) / 18)
        width = 1.4 if selection.one_ship and area > 60_000 else min(1.0, max(0.45, self.room / 75))
        self.arrow_size = 2.6 + 2.6 * width
        colours, homes = palette.reserve_colours(selection.plan), {route.reserve for route in selection.routes}
        self.ports: dict[str, PortStyle] = {}
        for index, reserve in enumerate(reserve for reserve in selection.plan.open_reserves if reserve in homes):
            pen = Pen(colours[reserve], width, _DASHES[index % len(_DASHES)])
            homeward = pen._replace(width=0.6 * width, opacity=0.75 if selection.one_ship else 0.42)
            if selection.one_ship:
                homeward = homeward._replace(dashes=(2.5, 2))
            shape, scale = _SHAPES[index % len(_SHAPES)]
            self.ports[reserve] = PortStyle(pen, homeward, POINT._replace(shape=shape), scale)

    def point_size(self, units: float) -> float:
        """Area in proportion to demand, down to the smallest size that prints."""
        return self._largest * max(0.4, math.sqrt(units / self.most_units))
