"""Sheets with a small map for each ship."""

import math
from collections.abc import Iterator, Sequence

import shapely
from matplotlib.figure import Figure

from dashboard.reports import summary
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Paper
from dashboard.reports.exports.drawing.lettering import SMALL, Font
from dashboard.reports.exports.inputs import amount
from dashboard.reports.exports.routemap import backdrop, furniture, waters_layer
from dashboard.reports.exports.routemap.layers import draw_plan, signs_of
from dashboard.reports.exports.routemap.selection import Selection, one_ship
from dashboard.reports.exports.routemap.symbols import Symbology
from dashboard.reports.exports.routemap.viewport import Viewport
from dashboard.reports.exports.waters_used import closed_in_force
from memd_core.language import marked, tr
from memd_core.plan import Plan

_SMALLEST_CELL = (118.0, 104.0)
_HEAD_AND_FOOT, _GAP = 80.0, 7.0
_SHIP = Font(6.5, bold=True)
_DETAIL = SMALL._replace(size=5.6)
# Enough coast round a short trip to tell where it is.
_NARROWEST_VIEW_NM = 40.0
_KEY = marked(
    "The square is the ship's port; dots are its calls. The solid line leads out and the "
    "dashed line back. North is up at each map's centre."
)


def sheets_of(selection: Selection, paper: Paper) -> list[tuple[int, ...]]:
    """The ships on each sheet."""
    width, height = (side / paper.zoom - 2 * paper.margin for side in (paper.width, paper.height))
    each = int(width // _SMALLEST_CELL[0]) * int((height - _HEAD_AND_FOOT) // _SMALLEST_CELL[1])
    return [selection.ships[start : start + each] for start in range(0, len(selection.ships), each)]


def ship_sheets(selection: Selection, paper: Paper, title: str, only: int | None = None) -> Iterator[Figure]:
    """Every sheet, or `only` the one of that number."""
    plan, sheets = selection.plan, sheets_of(selection, paper)
    whole = len(sheets) == 1 and selection.home is None
    for number, ships in enumerate(sheets, start=1):
        if only in (None, number):
            canvas = Canvas(paper)
            which = tr(
                "Sheet {sheet} of {sheets}: {count} of the plan's {ships}.",
                sheet=number,
                sheets=len(sheets),
                count=len(ships),
                ships=summary.craft_count(plan),
            )
            canvas.head(
                title, file_notes.verdict(plan) if whole else summary.paragraph([which, file_notes.caveat(plan)])
            )
            notes = file_notes.map_notes(plan, [plan.routes[ship - 1] for ship in ships])
            canvas.foot(_key(selection), *notes, file_notes.map_credit(plan))
            _draw_ships(canvas, plan, ships, len(sheets[0]))
            yield canvas.figure


def _key(selection: Selection) -> str:
    sentences = [tr(_KEY)]
    if any(map(selection.flies, selection.routes)):
        sentences.append(tr("A double line is a flight."))
    if closed_in_force(selection.plan.scenario):
        sentences.append(tr("Hatched waters are closed to ships."))
    if any(route.channels for route in selection.routes):
        sentences.append(tr("A blue band is a channel."))
    if selection.approaches:
        sentences.append(tr("A dotted line is an approach to open water."))
    if summary.unserved_points(selection.plan)[1]:
        sentences.append(tr("An orange ring marks a point that is served only in part."))
    if summary.has_delay(selection.plan.scenario) or summary.has_surge(selection.plan.scenario):
        sentences.append(tr("Loads and times are those of the worst case."))
    return summary.paragraph(sentences)


def _draw_ships(canvas: Canvas, plan: Plan, ships: Sequence[int], cells: int) -> None:
    rows = summary.ship_rows(plan)
    for ship, cell in zip(ships, _cells(canvas.free, cells), strict=False):
        _draw_ship(canvas, cell, one_ship(plan, ship), rows[ship - 1])


def _cells(free: Box, count: int) -> list[Box]:
    """The grid, in reading order, that gives so many maps the most room."""

    def room(columns: int) -> float:
        return min(
            free.width / columns / _SMALLEST_CELL[0], free.height / math.ceil(count / columns) / _SMALLEST_CELL[1]
        )

    columns = max(range(1, count + 1), key=room)
    width, height = (free.width + _GAP) / columns, (free.height + _GAP / 2) / math.ceil(count / columns)
    corners = [(free.left + index % columns * width, free.top - index // columns * height) for index in range(count)]
    return [Box(left, top - height + _GAP, left + width - _GAP, top) for left, top in corners]


def _draw_ship(canvas: Canvas, cell: Box, selection: Selection, row: summary.ShipRow) -> None:
    miles, last = summary.number(row.distance_nm, 0), summary.hours(row.slowest_h)
    scenario = selection.plan.scenario
    figures = tr("{units} · {miles} nm · last call {time}", units=summary.units(row.worst_load), miles=miles, time=last)
    craft = [row.ship_class] if summary.uses_classes(scenario) else []
    if summary.uses_ready_time(scenario):
        craft.append(tr("leaves at {time}", time=amount(row.leaves_h, tr("h"))))
    top = canvas.paragraph(cell.left, cell.top, [_SHIP.cut(f"{row.title} · {row.reserve}", cell.width)], _SHIP)
    details = [_DETAIL.cut(line, cell.width) for line in (" · ".join(craft), figures) if line]
    top = canvas.paragraph(cell.left, top, details, _DETAIL)
    view = Viewport(selection.positions(), cell._replace(top=top - 1), (13.0, 9.0), _NARROWEST_VIEW_NM)
    track = shapely.MultiLineString([line for line in view.tracks(selection.routes[0].path) if len(line) > 1])
    corner, _ = furniture.emptiest_corner(
        view.box, furniture.scale_bar_size(view, small=True), track, [], top_first=False
    )
    symbology = Symbology(selection, view.box.width * view.box.height)
    backdrop.draw_sea(canvas, view)
    waters_layer.draw_closed_waters(canvas, view, scenario)
    land = backdrop.draw_land(canvas, view)
    taken = [corner, *waters_layer.draw_channels_and_names(canvas, view, scenario, selection.routes, land, [corner])]
    draw_plan(canvas, view, land, selection, symbology, signs_of(selection, symbology, None, small=True), taken)
    furniture.draw_small_scale_bar(canvas, view, corner)
    backdrop.draw_frame(canvas, view)
