"""One page: the map with its title, legend, caption and credit."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from dashboard.reports import summary
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.drawing.canvas import Canvas, Paper
from dashboard.reports.exports.routemap import legend
from dashboard.reports.exports.routemap.layers import Sign, draw_plan, signs_in_view, signs_of
from dashboard.reports.exports.routemap.map_page import MapPage
from dashboard.reports.exports.routemap.selection import Selection
from dashboard.reports.exports.routemap.symbols import Symbology
from memd_core.language import tr, trn
from memd_core.scenario import Point


def main_map(selection: Selection, paper: Paper, title: str | None = None, *, short: bool = False) -> Iterator[Figure]:
    """With no title it is a figure for a document, whose own text gives the answer and the settings.

    A `short` one is for a part of a page: it has a narrow key, and no note on the projection or on names.
    """
    canvas = Canvas(paper)
    plan = selection.plan
    alone = title is not None
    tightest = min(selection.deliveries, key=lambda row: row.spare_h, default=None)
    if title is not None:
        canvas.head(title, _lead(selection, tightest))
    notes = file_notes.map_notes(plan, selection.routes) if alone else []
    canvas.foot(*notes, file_notes.map_credit(plan, alone=alone))
    symbology = Symbology(selection, 0.7 * canvas.free.width * canvas.free.height)
    signs = signs_of(selection, symbology, tightest and tightest.point_id)

    def legend_of(signs: list[Sign]) -> list[legend.Group]:
        if short:
            return legend.short_legend_of(selection, symbology, signs)
        return legend.legend_of(selection, symbology, signs, figures=alone)

    # The legend's size fixes the frame, which fixes what is in view: so make room for the fullest legend.
    page = MapPage(canvas, plan.scenario, selection.positions(), legend_of(signs), routes=selection.routes, short=short)
    visible = [sign for sign, _ in signs_in_view(signs, page.view)]
    land = page.draw_land()
    crowded_out = draw_plan(canvas, page.view, land, selection, symbology, signs, page.corners)
    yield page.finish(legend_of(visible), _unnamed(selection, visible, crowded_out))


def _lead(selection: Selection, tightest: summary.DeliveryRow | None) -> str:
    plan, home = selection.plan, selection.home
    if home is None:
        return file_notes.verdict(plan)
    if tightest is None:
        idle = trn("{ports} is open but sends no ship.", "{ports} are open but send no ship.", 1, ports=home.name)
        return summary.paragraph([idle, file_notes.caveat(plan)])
    words = {
        "port": home.name,
        "points": trn("{count:,} point", "{count:,} points", len(selection.served_from)),
        "point": summary.point_label(selection.points[tightest.point_id]),
    }
    if selection.one_ship:
        ship = summary.ship_rows(plan)[tightest.ship - 1].title
        said = tr(
            "{ship} of {total:,} goes from {port} to {points}; the tightest is {point}.",
            ship=ship,
            total=len(plan.routes),
            **words,
        )
    else:
        said = trn(
            "{count:,} of the plan's {ships} goes from {port} to {points}; the tightest is {point}.",
            "{count:,} of the plan's {ships} go from {port} to {points}; the tightest is {point}.",
            len(selection.ships),
            ships=summary.craft_count(plan),
            **words,
        )
    return summary.paragraph([said, file_notes.caveat(plan)])


def _unnamed(selection: Selection, signs: list[Sign], crowded_out: int) -> str:
    named = {sign.site.id for sign in signs if sign.lettering is not None and isinstance(sign.site, Point)}
    beyond = len(selection.reserves) - sum(not isinstance(sign.site, Point) for sign in signs)
    outside = trn(
        "{count:,} port that is not chosen lies outside the map.",
        "{count:,} ports that are not chosen lie outside the map.",
        beyond,
    )
    unnamed = trn(
        "There is no room for {count:,} more name.", "There is no room for {count:,} more names.", crowded_out
    )
    if not named.issuperset(selection.served_from):
        unnamed = tr("A map of one reserve or one ship names more sites.")
    elif not crowded_out:
        unnamed = ""
    return summary.paragraph([outside if beyond and selection.home is None else "", unnamed])
