"""One page: the map with its title, legend, caption and credit."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from dashboard.reports import summary
from dashboard.reports.exports import wording
from dashboard.reports.exports.drawing.canvas import Canvas, Paper
from dashboard.reports.exports.routemap import legend
from dashboard.reports.exports.routemap.layers import Sign, draw_plan, signs_in_view, signs_of
from dashboard.reports.exports.routemap.map_page import MapPage
from dashboard.reports.exports.routemap.selection import Selection
from dashboard.reports.exports.routemap.symbols import Symbology
from memd_core.scenario import Point


def main_map(selection: Selection, paper: Paper, title: str | None = None, *, short: bool = False) -> Iterator[Figure]:
    """With no title it is a figure for a document, whose own text gives the answer and the settings.

    A `short` one is for a part of a page: it has a narrow key, and no note on the projection or on names.
    """
    canvas, plan, alone = Canvas(paper), selection.plan, title is not None
    tightest = min(selection.deliveries, key=lambda row: row.spare_h, default=None)
    if title is not None:
        canvas.head(title, _lead(selection, tightest))
    canvas.foot(*wording.map_notes(plan, selection.routes) * alone, wording.map_credit(plan))
    symbology = Symbology(selection, 0.7 * canvas.free.width * canvas.free.height)
    signs = signs_of(selection, symbology, tightest and tightest.point_id)

    def legend_of(signs: list[Sign]) -> list[legend.Group]:
        if short:
            return legend.short_legend_of(selection, symbology, signs)
        return legend.legend_of(selection, symbology, signs, figures=alone)

    # The legend's size fixes the frame, which fixes what is in view: so make room for the fullest legend.
    paths = [route.path for route in selection.routes]
    page = MapPage(canvas, plan.scenario, selection.positions(), legend_of(signs), paths, short=short)
    visible = [sign for sign, _ in signs_in_view(signs, page.view)]
    crowded_out = draw_plan(canvas, page.view, page.draw_land(), selection, symbology, signs, page.corners)
    yield page.finish(legend_of(visible), _unnamed(selection, visible, crowded_out))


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


def _unnamed(selection: Selection, signs: list[Sign], crowded_out: int) -> str:
    named = {sign.site.id for sign in signs if sign.lettering is not None and isinstance(sign.site, Point)}
    if not named.issuperset(selection.served_from):
        return "There is no room to name every site: a map of one reserve or one ship names more."
    return f"There is no room for {summary.counted(crowded_out, 'more name')}." if crowded_out else ""
