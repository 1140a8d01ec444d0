"""Placing lines on a pair of axes."""

import math
from itertools import cycle, groupby
from typing import get_args

from dashboard.reports import palette
from dashboard.reports.studies.chart import Curves
from dashboard.reports.studies.placement.drawing import (
    Drawing,
    Label,
    Marker,
    Rectangle,
    Shape,
    Stroke,
    Target,
    round_step,
    ticks,
)
from dashboard.reports.summary import number

_TOP, _BOTTOM = 2.4, 18.0
_INSET = 1.0


def place_curves(drawing: Drawing, curves: Curves, left: float, right: float) -> float:
    """Gives the height at which the panel ends."""
    west, east = _span([x for series in curves.series for x in series.x])
    low, high = _span([y for series in curves.series for y in series.y if y is not None])
    step = round_step((high - low) / 6)
    low, high = step * math.floor(low / step), step * math.ceil(high / step)
    levels = {tick: number(tick, 6) for tick in ticks(low, high, step)}
    axis_x = left + max(map(drawing.measure, levels.values())) + 0.5
    length = right - axis_x - 3 * _INSET

    def at(x: float, y: float) -> tuple[float, float]:
        return axis_x + _INSET + (x - west) / (east - west) * length, _BOTTOM - (y - low) / (high - low) * (
            _BOTTOM - _TOP
        )

    drawing.write(Label(left, 0.9, curves.y.title), right - left)
    for tick, text in levels.items():
        y = at(west, tick)[1]
        drawing.shapes.append(Stroke(((axis_x, y), (right, y)), palette.MUTED if tick == low else palette.GRID))
        drawing.labels.append(Label(axis_x - 0.4, y, text, "right", palette.MUTED))
    room = drawing.measure(number(east, 0)) + 1.2
    for tick in ticks(west, east, round_step((east - west) * max(0.1, room / length))):
        drawing.labels.append(Label(at(tick, low)[0], _BOTTOM + 1.1, number(tick, 6), "center", palette.MUTED))
    drawing.write(Label((axis_x + right) / 2, _BOTTOM + 2.6, curves.x.title, "center"), right - axis_x)

    shaped = list(zip(curves.series, cycle(get_args(Shape)), strict=False))
    for series, shape in shaped:
        places = [None if y is None else at(x, y) for x, y in zip(series.x, series.y, strict=True)]
        unbroken = (tuple(filter(None, run)) for known, run in groupby(places, key=bool) if known)
        drawing.shapes += [Stroke(line, series.colour, 0.16) for line in unbroken if len(line) > 1]
        for place, hover, plan in zip(places, series.hover, series.plans, strict=False):
            if place is not None:
                x, y = place
                drawing.markers.append(Marker(x, y, shape, series.colour))
                drawing.targets.append(Target(Rectangle(x - 0.6, y - 0.7, x + 0.6, y + 0.7), hover, plan))
    keyed = [(series.name, shape, series.colour) for series, shape in shaped if series.name]
    return drawing.key(keyed, axis_x, right, _BOTTOM + 3.5)


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values, default=0.0), max(values, default=1.0)
    return (low, high) if high - low > 1e-4 else (low - 1, high + 1)
