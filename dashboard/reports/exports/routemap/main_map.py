"""One page: the map with its title, legend, caption and credit."""

from collections.abc import Iterator

import shapely
from matplotlib.figure import Figure

from dashboard.reports import summary
from dashboard.reports.exports import wording
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Paper
from dashboard.reports.exports.drawing.lettering import SMALL
from dashboard.reports.exports.routemap import backdrop, furniture, legend
from dashboard.reports.exports.routemap.layers import Sign, draw_plan, signs_in_view, signs_of
from dashboard.reports.exports.routemap.selection import Selection
from dashboard.reports.exports.routemap.symbols import Symbology
from dashboard.reports.exports.routemap.viewport import Viewport
from memd_core.scenario import Point

_GUTTER = 14.0
# Shares of the frame to leave round the plan: tried in turn, until the scale bar and the arrows hide nothing.
_PADDINGS = (0.075, 0.11, 0.15)


def main_map(selection: Selection, paper: Paper, title: str | None = None, *, short: bool = False) -> Iterator[Figure]:
    """With no title it is a figure for a document, whose own text gives the answer and the settings.

    A `short` one is for a part of a page: it has a narrow key, and no note on the projection or on names.
    """
    canvas, plan, alone = Canvas(paper), selection.plan, title is not None
    tightest = min(selection.deliveries, key=lambda row: row.spare_h, default=None)
    if title is not None:
        canvas.head(title, _lead(selection, tightest))
    canvas.foot(*wording.map_notes(plan, selection.routes) * alone, wording.map_credit(plan))
    note_y = canvas.free.bottom - 5 + SMALL.leading / 2
    free = canvas.free._replace(bottom=canvas.free.bottom + (-3 if short else SMALL.leading))

    symbology = Symbology(selection, 0.7 * free.width * free.height)
    signs = signs_of(selection, symbology, tightest and tightest.point_id)

    def legend_of(signs: list[Sign]) -> list[legend.Group]:
        if short:
            return legend.short_legend_of(selection, symbology, signs)
        return legend.legend_of(selection, symbology, signs, figures=alone)

    # The legend's size fixes the frame, which fixes what is in view: so make room for the fullest legend.
    frame, columns = _layout(free, legend_of(signs), short=short)
    view, corners = _fitted_view(selection, frame)
    visible = [sign for sign, _ in signs_in_view(signs, view)]
    for box, column in zip(columns, legend.columns_of(legend_of(visible), len(columns))[0], strict=False):
        legend.draw_legend(canvas, box, column)

    land = backdrop.draw_land(canvas, view)
    backdrop.draw_graticule(canvas, view)
    crowded_out = draw_plan(canvas, view, land, selection, symbology, signs, corners)
    furniture.draw_scale_bar(canvas, view, corners[0])
    furniture.draw_north_arrow(canvas, view, corners[1])
    if len(corners) > 2:
        furniture.draw_drift_arrow(canvas, view, corners[2], plan.scenario.sea_state.drift)
    backdrop.draw_frame(canvas, view)
    if not short:
        note = f"{view.description}. {_unnamed(selection, visible, crowded_out)}"
        canvas.text(free.left, note_y, SMALL.cut(note, free.width), SMALL)
    yield canvas.figure


def _lead(selection: Selection, tightest: summary.DeliveryRow | None) -> str:
    plan, home = selection.plan, selection.home
    if home is None:
        return wording.verdict(plan)
    if tightest is None:
        return f"{home.name} is open but sends no ship. {wording.caveat(plan)}"
    ships = f"{len(selection.ships):,} of the plan's {summary.counted(len(plan.routes), 'ship')}"
    if selection.one_ship:
        ships = f"Ship {tightest.ship} of {len(plan.routes):,}"
    sail = "sails" if len(selection.ships) == 1 else "sail"
    points = summary.counted(len(selection.served_from), "point")
    point = summary.point_label(selection.points[tightest.point_id])
    return f"{ships} {sail} from {home.name} to {points}; the tightest is {point}. {wording.caveat(plan)}"


def _layout(free: Box, groups: list[legend.Group], *, short: bool) -> tuple[Box, list[Box]]:
    """The map's frame, and the legend's columns."""
    left, bottom = free.left + backdrop.DEGREES_MARGIN, free.bottom + backdrop.DEGREES_MARGIN
    if not groups:
        return Box(left, bottom, free.right, free.top), []
    if short or free.width > 1.35 * free.height:
        column = Box(free.right - (legend.SHORT_WIDTH if short else legend.COLUMN_WIDTH), bottom, free.right, free.top)
        return Box(left, bottom, column.left - _GUTTER, free.top), [column]
    count = max(1, int((free.right - left + _GUTTER) // (0.9 * legend.COLUMN_WIDTH + _GUTTER)))
    width, height = (free.right - left + _GUTTER) / count - _GUTTER, legend.columns_of(groups, count)[1]
    lefts = [left + column * (width + _GUTTER) for column in range(count)]
    columns = [Box(x, free.bottom, x + width, free.bottom + height - 4) for x in lefts]
    return Box(left, bottom + height + 4, free.right, free.top), columns


def _fitted_view(selection: Selection, frame: Box) -> tuple[Viewport, list[Box]]:
    """The view, with the boxes of the scale bar, the north arrow and, if there is any drift, its arrow."""
    positions, drifting = selection.positions(), any(selection.plan.scenario.sea_state.drift)
    for padding in _PADDINGS:
        view = Viewport(positions, frame, (36.0, padding * min(frame.width, frame.height)))
        tracks = [track for route in selection.routes if len(route.path) > 1 for track in view.tracks(route.path)]
        content = shapely.GeometryCollection(
            [shapely.MultiPoint(view.places(positions)), shapely.MultiLineString(tracks)]
        )
        sizes = [furniture.scale_bar_size(view), furniture.NORTH_ARROW_SIZE, *[furniture.DRIFT_ARROW_SIZE] * drifting]
        corners: list[Box] = []
        all_clear = True
        for size in sizes:
            corner, clear = furniture.emptiest_corner(frame, size, content, corners, top_first=bool(corners))
            corners.append(corner)
            all_clear &= clear
        if all_clear:
            break
    return view, corners


def _unnamed(selection: Selection, signs: list[Sign], crowded_out: int) -> str:
    named = {sign.site.id for sign in signs if sign.lettering is not None and isinstance(sign.site, Point)}
    if not named.issuperset(selection.served_from):
        return "There is no room to name every site: a map of one reserve or one ship names more."
    return f"There is no room for {summary.counted(crowded_out, 'more name')}." if crowded_out else ""
