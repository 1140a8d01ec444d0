"""The legend and the key figures: beside the map on a wide page, under it on a tall one."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dashboard import palette, summary
from dashboard.exports import wording
from dashboard.exports.drawing.canvas import Box, Canvas, Pen, Symbol
from dashboard.exports.drawing.lettering import BODY, HEADING
from dashboard.exports.routemap import symbols
from dashboard.exports.routemap.layers import Sign, arrowhead
from dashboard.exports.routemap.selection import Selection
from dashboard.exports.routemap.symbols import Symbology

COLUMN_WIDTH = 150.0

_ROW, _BETWEEN_GROUPS, _SAMPLE = 12.5, 8.0, 27.0
_MOST_ROWS = 9


class Entry(NamedTuple):
    """A row: a sample of a line, a symbol or both, what it means, and a figure at the right."""

    text: str
    figure: str = ""
    pen: Pen | None = None
    symbol: Symbol | None = None
    size: float = 0.0


class Group(NamedTuple):
    heading: str
    entries: list[Entry]

    @property
    def height(self) -> float:
        return _ROW * (1 + len(self.entries)) + _BETWEEN_GROUPS


def legend_of(selection: Selection, symbology: Symbology, signs: Sequence[Sign], *, figures: bool) -> list[Group]:
    """A row for each kind of thing that is in view, and for nothing else."""
    used = {sign.symbol for sign in signs}
    ports = [
        Entry("Chosen for a reserve", symbol=symbols.CHOSEN, size=7.5),
        Entry("Not chosen", symbol=symbols.CANDIDATE, size=symbols.CANDIDATE_SIZE),
        Entry("Ruled out", symbol=symbols.RULED_OUT, size=symbols.CANDIDATE_SIZE),
    ]
    elsewhere = "No demand" if selection.home is None else "Other points"
    special = [
        Entry("Least time to spare", symbol=symbols.TIGHTEST, size=9),
        Entry(elsewhere, symbol=symbols.NOT_VISITED, size=symbols.NOT_VISITED_SIZE),
    ]
    groups = [
        Group("Ports", [entry for entry in ports if entry.symbol in used]),
        Group("Routes", _routes(symbology)),
        Group("Routes and points of each port", _each_port(selection, symbology)),
        Group("Accident points", _demands(selection, symbology) + [entry for entry in special if entry.symbol in used]),
        Group("Calls, with planned arrival", _calls(selection)),
        Group("In figures", _figures(selection) if figures else []),
    ]
    return [group for group in groups if group.entries]


def columns_of(groups: Sequence[Group], count: int) -> tuple[list[list[Group]], float]:
    """The groups in order, in at most so many columns, as short as can be; and their height."""
    for height in np.arange(_ROW, sum(group.height for group in groups) + _ROW, _ROW / 2):
        columns: list[list[Group]] = [[]]
        for group in groups:
            if columns[-1] and sum(each.height for each in columns[-1]) + group.height > height:
                columns.append([])
            columns[-1].append(group)
        if len(columns) <= count:
            return columns, max(sum(group.height for group in column) for column in columns)
    return [], 0.0


def draw_legend(canvas: Canvas, box: Box, groups: Sequence[Group]) -> None:
    """One column, closed up if the box is short."""
    squeeze = min(1.0, (box.height + _BETWEEN_GROUPS) / max(1.0, sum(group.height for group in groups)))
    y = box.top - 4
    for group in groups:
        canvas.text(box.left, y, group.heading, HEADING)
        for entry in group.entries:
            y -= _ROW * squeeze
            _draw_entry(canvas, box, y, entry)
        y -= (_ROW + _BETWEEN_GROUPS) * squeeze


def _draw_entry(canvas: Canvas, box: Box, y: float, entry: Entry) -> None:
    left = box.left + (_SAMPLE + 5 if entry.pen or entry.symbol else 0)
    if entry.pen is not None:
        canvas.lines([[(box.left, y), (box.left + _SAMPLE, y)]], entry.pen)
        if entry.pen.opacity > 0.5 and entry.symbol is None:
            place = np.array([box.left + _SAMPLE / 2, y])
            canvas.shapes([arrowhead(place, np.array([1.0, 0.0]), 5.5)], entry.pen.colour)
    if entry.symbol is not None:
        canvas.symbols((box.left + _SAMPLE / (1.08 if entry.pen else 2), y), entry.size, entry.symbol)
    figure = BODY.cut(entry.figure, 0.6 * box.width)
    canvas.text(left, y, BODY.cut(entry.text, box.right - left - BODY.width(figure) - 4 * bool(figure)), BODY)
    if figure:
        canvas.text(box.right, y, figure, BODY, "right")


def _demands(selection: Selection, symbology: Symbology) -> list[Entry]:
    units = sorted({selection.points[point].units for point in selection.served_from})
    if not units:
        return []
    middle = min(units, key=lambda amount: abs(2 * amount - units[0] - units[-1]))
    return [
        Entry(f"Needs {wording.units(amount)}", symbol=symbols.POINT, size=symbology.point_size(amount))
        for amount in dict.fromkeys([units[-1], middle, units[0]])
    ]


def _routes(symbology: Symbology) -> list[Entry]:
    if not symbology.ports:
        return []
    first = next(iter(symbology.ports.values()))
    colour = first.outward.colour if len(symbology.ports) == 1 else palette.INK
    return [
        Entry("Out, with supplies", pen=first.outward._replace(colour=colour)),
        Entry("Back to port", pen=first.homeward._replace(colour=colour)),
    ]


def _each_port(selection: Selection, symbology: Symbology) -> list[Entry]:
    if len(symbology.ports) < 2:
        return []
    if len(symbology.ports) > _MOST_ROWS:
        return [Entry("Colours, dashes and shapes vary by port.")]
    entries = []
    names = summary.reserve_names(selection.plan.scenario, list(symbology.ports))
    for name, (reserve, style) in zip(names, symbology.ports.items(), strict=True):
        ships = summary.counted(sum(route.reserve == reserve for route in selection.routes), "ship")
        entries.append(Entry(name, ships, style.outward._replace(width=1.0), style.point, 6 * style.point_scale))
    return entries


def _calls(selection: Selection) -> list[Entry]:
    if not selection.one_ship:
        return []
    calls = [list(stops) for _, stops in groupby(selection.routes[0].stops, key=lambda stop: stop.point)]
    entries = [
        Entry(f"{order}. {summary.point_label(selection.points[first.point])}", summary.hours(first.arrival_h))
        for order, (first, *_) in enumerate(calls, start=1)
    ]
    if len(entries) > _MOST_ROWS + 1:
        return [*entries[:_MOST_ROWS], Entry(f"and {len(entries) - _MOST_ROWS:,} more")]
    return entries


def _figures(selection: Selection) -> list[Entry]:
    routes, costs, currency = selection.routes, selection.plan.costs, selection.plan.scenario.currency
    if not routes or costs is None:
        return []
    entries = [
        Entry("Supplies", wording.units(sum(route.load for route in routes))),
        Entry("Distance sailed", f"{summary.number(sum(route.distance_nm for route in routes), 0)} nm"),
        Entry("Last delivery", summary.hours(max(route.stops[-1].arrival_h for route in routes))),
    ]
    if selection.home is not None:
        return entries
    parts = [
        Entry(summary.COST_LABELS[key], summary.money(getattr(costs, key), currency)) for key in ("upper", "lower")
    ]
    return [*parts, *entries]
