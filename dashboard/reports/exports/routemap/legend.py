"""The legend and the key figures: beside the map on a wide page, under it on a tall one."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dashboard.reports import palette, summary
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Pen, Symbol
from dashboard.reports.exports.drawing.lettering import BODY, HEADING
from dashboard.reports.exports.inputs import amount
from dashboard.reports.exports.routemap import symbols
from dashboard.reports.exports.routemap.layers import Sign
from dashboard.reports.exports.routemap.routes import aircraft, arrowhead, draw_badge, flight_pens
from dashboard.reports.exports.routemap.selection import Selection
from dashboard.reports.exports.routemap.symbols import Symbology
from memd_core.language import tr

COLUMN_WIDTH, SHORT_WIDTH = 150.0, 104.0

_ROW = 12.5
_BETWEEN_GROUPS = 8.0
_SAMPLE = 27.0
_SHORT_SAMPLE = 16.0
_MOST_ROWS, _MOST_PORTS_IN_SHORT = 9, 5


class LegendRow(NamedTuple):
    """A row: a sample of a line, a symbol or both, what it means, and a figure at the right."""

    text: str
    figure: str = ""
    pen: Pen | None = None
    symbol: Symbol | None = None
    size: float = 0.0
    arrow: bool = False
    flown: bool = False
    badge: str = ""


class Group(NamedTuple):
    heading: str
    entries: list[LegendRow]

    @property
    def height(self) -> float:
        return _ROW * (1 + len(self.entries)) + _BETWEEN_GROUPS


def legend_of(selection: Selection, symbology: Symbology, signs: Sequence[Sign], *, figures: bool) -> list[Group]:
    """A row for each kind of thing that is in view, and for nothing else."""
    delayed = summary.has_delay(selection.plan.scenario)
    groups = [
        Group(tr("Ports"), _ports(signs)),
        Group(tr("Routes"), _routes(selection, symbology)),
        Group(tr("Classes"), _classes(selection, symbology)),
        Group(tr("Routes and points of each port"), _each_port(selection, symbology)),
        Group(tr("Accident points"), [*_sizes(selection, symbology), *_special_points(selection, signs)]),
        Group(tr("Calls, with worst-case arrival") if delayed else tr("Calls, with arrival"), _calls(selection)),
    ]
    if figures:
        what_if = delayed or summary.has_surge(selection.plan.scenario)
        groups.append(Group(tr("In figures, worst case") if what_if else tr("In figures"), _figures(selection)))
    return [group for group in groups if group.entries]


def short_legend_of(selection: Selection, symbology: Symbology, signs: Sequence[Sign]) -> list[Group]:
    """One narrow group, for a small map."""
    served = [LegendRow(tr("Point served"), symbol=symbols.POINT, size=6)] if symbology.ports else []
    classes = [entry._replace(figure="") for entry in _classes(selection, symbology)]
    if 1 < len(symbology.ports) <= _MOST_PORTS_IN_SHORT:
        served = [
            LegendRow(
                tr("From {port}", port=selection.reserves[reserve].name), symbol=style.point, size=6 * style.point_scale
            )
            for reserve, style in symbology.ports.items()
        ]
    entries = [*_ports(signs), *_routes(selection, symbology), *classes, *served, *_special_points(selection, signs)]
    return [Group(tr("Legend"), entries)]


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


def _draw_entry(canvas: Canvas, box: Box, y: float, entry: LegendRow) -> None:
    sample = _SAMPLE if box.width > SHORT_WIDTH + 1 else _SHORT_SAMPLE
    left = box.left + (sample + 5 if entry.pen or entry.symbol else 0)
    middle, east = np.array([box.left + sample / 2, y]), np.array([1.0, 0.0])
    if entry.pen is not None:
        for pen in flight_pens(entry.pen) if entry.flown else [entry.pen]:
            canvas.lines([[(box.left, y), (box.left + sample, y)]], pen)
        if entry.arrow:
            canvas.shapes([aircraft(middle, east) if entry.flown else arrowhead(middle, east, 5.5)], entry.pen.colour)
        if entry.badge:
            draw_badge(canvas, middle, entry.badge, entry.pen.colour)
    if entry.symbol is not None:
        canvas.symbols((box.left + sample / (1.08 if entry.pen else 2), y), entry.size, entry.symbol)
    if entry.symbol == symbols.PARTLY_SERVED:
        canvas.symbols((box.left + sample / 2, y), entry.size - 3, symbols.POINT)
    figure = BODY.cut(entry.figure, 0.6 * box.width)
    canvas.text(left, y, BODY.cut(entry.text, box.right - left - BODY.width(figure) - (4 if figure else 0)), BODY)
    if figure:
        canvas.text(box.right, y, figure, BODY, "right")


def _in_view(entries: Sequence[LegendRow], signs: Sequence[Sign]) -> list[LegendRow]:
    used = {sign.symbol for sign in signs}
    return [entry for entry in entries if entry.symbol in used]


def _ports(signs: Sequence[Sign]) -> list[LegendRow]:
    entries = [
        LegendRow(tr("Chosen for a reserve"), symbol=symbols.CHOSEN, size=7.5),
        LegendRow(tr("Open, sends no ship"), symbol=symbols.IDLE, size=7.5),
        LegendRow(tr("Not chosen"), symbol=symbols.CANDIDATE, size=symbols.CANDIDATE_SIZE),
        LegendRow(tr("Ruled out"), symbol=symbols.RULED_OUT, size=symbols.CANDIDATE_SIZE),
    ]
    return _in_view(entries, signs)


def _special_points(selection: Selection, signs: Sequence[Sign]) -> list[LegendRow]:
    whole = selection.home is None
    entries = [
        LegendRow(tr("Left out"), symbol=symbols.LEFT_OUT, size=6.5),
        LegendRow(tr("Served in part"), symbol=symbols.PARTLY_SERVED, size=8.5),
        LegendRow(tr("Least time to spare"), symbol=symbols.TIGHTEST, size=9),
        LegendRow(
            tr("No demand") if whole else tr("Other points"), symbol=symbols.NOT_VISITED, size=symbols.NOT_VISITED_SIZE
        ),
    ]
    return _in_view(entries, signs)


def _sizes(selection: Selection, symbology: Symbology) -> list[LegendRow]:
    measures = sorted({symbology.measure(selection.points[point]) for point in selection.served_from})
    if not measures:
        return []
    middle = min(measures, key=lambda measure: abs(2 * measure - measures[0] - measures[-1]))
    return [
        LegendRow(
            tr("Weight {weight}", weight=summary.number(measure))
            if symbology.by_weight
            else tr("Needs {units}", units=summary.units(measure)),
            symbol=symbols.POINT,
            size=symbology.point_size(measure),
        )
        for measure in dict.fromkeys([measures[-1], middle, measures[0]])
    ]


def _routes(selection: Selection, symbology: Symbology) -> list[LegendRow]:
    if not symbology.ports:
        return []
    first = next(iter(symbology.ports.values()))
    colour = first.outward.colour if len(symbology.ports) == 1 else palette.INK
    pen, flown = first.outward._replace(colour=colour), {selection.flies(route) for route in selection.routes}
    entries = [LegendRow(tr("Out, with supplies"), pen=pen, arrow=symbology.detailed)] if False in flown else []
    if True in flown:
        entries.append(LegendRow(tr("Flight out"), pen=pen, arrow=True, flown=True))
    if symbology.detailed:
        entries.append(
            LegendRow(tr("Back to port"), pen=first.homeward._replace(colour=colour), arrow=selection.one_ship)
        )
    if selection.approaches:
        given = all(approach.given for approach in selection.approaches.values())
        entries.append(LegendRow(tr("Approach") if given else tr("Estimated approach"), pen=symbols.APPROACH))
    return entries


def _classes(selection: Selection, symbology: Symbology) -> list[LegendRow]:
    names, sent = summary.class_names(selection.plan.scenario), [route.ship_class for route in selection.routes]
    if selection.one_ship:
        return [LegendRow(names[key], pen=Pen(symbology.class_colours[key], 1.4)) for key in selection.class_letters]
    return [
        LegendRow(names[key], f"× {sent.count(key):,}", Pen(symbology.class_colours[key], 1.0), badge=letter)
        for key, letter in selection.class_letters.items()
    ]


def _each_port(selection: Selection, symbology: Symbology) -> list[LegendRow]:
    if len(symbology.ports) < 2:
        return []
    if len(symbology.ports) > _MOST_ROWS:
        return [LegendRow(tr("Colours and shapes vary by port."))]
    entries = []
    names = summary.reserve_names(selection.plan.scenario, list(symbology.ports))
    for name, (reserve, style) in zip(names, symbology.ports.items(), strict=True):
        own = tuple(route for route in selection.routes if route.reserve == reserve)
        ships = summary.craft_count(selection.plan.model_copy(update={"routes": own}))
        entries.append(LegendRow(name, ships, style.outward._replace(width=1.0), style.point, 6 * style.point_scale))
    return entries


def _calls(selection: Selection) -> list[LegendRow]:
    if not selection.one_ship:
        return []
    calls = [list(stops) for _, stops in groupby(selection.deliveries, key=lambda stop: stop.point_id)]
    entries = [
        LegendRow(f"{order}. {summary.point_label(selection.points[first.point_id])}", summary.hours(first.slowest_h))
        for order, (first, *_) in enumerate(calls, start=1)
    ]
    if len(entries) > _MOST_ROWS + 1:
        return [*entries[:_MOST_ROWS], LegendRow(tr("and {count:,} more", count=len(entries) - _MOST_ROWS))]
    return entries


def _figures(selection: Selection) -> list[LegendRow]:
    routes = selection.routes
    costs = selection.plan.costs
    currency = selection.plan.scenario.currency
    if not routes or costs is None:
        return []
    scenario, stops = selection.plan.scenario, selection.deliveries
    # Each reserve holds its own worst case, so this agrees with the stock to order.
    stock = sum(
        summary.worst_units([stop.units for route in routes if route.reserve == home for stop in route.stops], scenario)
        for home in {route.reserve for route in routes}
    )
    entries = [
        LegendRow(tr("Supplies"), summary.units(stock)),
        LegendRow(
            tr("Distance covered"),
            tr("{miles} nm", miles=summary.number(sum(route.distance_nm for route in routes), 0)),
        ),
        LegendRow(tr("Last delivery"), summary.hours(max(stop.slowest_h for stop in stops))),
    ]
    if selection.one_ship and summary.uses_ready_time(scenario):
        entries.insert(2, LegendRow(tr("Leaves"), amount(summary.leaves_h(routes[0], scenario), tr("h"))))
    if selection.home is not None:
        return entries
    parts = [
        LegendRow(tr(summary.COST_LABELS[key]), summary.money(getattr(costs, key), currency))
        for key in ("upper", "lower")
    ]
    return [*parts, *entries]
