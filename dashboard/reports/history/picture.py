"""A replay's map as a page to print."""

from collections.abc import Iterator

import numpy as np
import shapely
from matplotlib.figure import Figure

from dashboard.reports import palette, summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Paper, Pen, Symbol
from dashboard.reports.exports.drawing.lettering import Font
from dashboard.reports.exports.file_notes import credit
from dashboard.reports.exports.routemap import symbols
from dashboard.reports.exports.routemap.labels import Ink, Label, draw_labels, place_labels
from dashboard.reports.exports.routemap.legend import Group, LegendRow
from dashboard.reports.exports.routemap.map_page import MapPage
from dashboard.reports.exports.routemap.place_names import draw_place_names
from dashboard.reports.history import basis
from dashboard.reports.history.verdicts import SYMBOLS
from memd_core.language import tr
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Replay

_MARKERS = {"circle": "o", "cross": "X", "triangle": "^", "square": "s", "ring": "o"}
_TO_BUILD = Symbol("D", "white", Pen(palette.CHOSEN_PORT, 1.6))
_DESIGN = {
    True: Symbol("*", SYMBOLS[IncidentVerdict.ON_TIME].colour, Pen(palette.INK, 0.5)),
    False: Symbol("*", SYMBOLS[IncidentVerdict.TOO_BIG].colour, Pen(palette.INK, 0.5)),
}
_MOST_NAMED = 40
# So many incidents, with the outermost, are enough to fit the view to.
_MOST_FITTED = 400


def replay_map(
    replayed: Replay, paper: Paper, title: str | None = None, lead: str = "", *, is_proposal: bool = False
) -> Iterator[Figure]:
    """With no title it is a figure for a document. A proposal's map tells the reserves to build from those to keep."""
    canvas, scenario = Canvas(paper), replayed.scenario
    if title is not None:
        canvas.head(title, lead)
        canvas.foot(
            summary.paragraph([*basis.record_sentences(replayed), assumption_sentence(scenario) or ""]), credit()
        )
    incidents = scenario.incidents
    kept = incidents.positions[replayed.is_kept]
    outermost = kept[[*kept.argmin(axis=0), *kept.argmax(axis=0)]] if len(kept) else kept
    fitted = np.vstack([kept[:: 1 + len(kept) // _MOST_FITTED], outermost]).tolist()
    ports = [(scenario.reserves[row].lon, scenario.reserves[row].lat) for row in replayed.network]
    to_build = [is_proposal and scenario.reserves[row].status != "open" for row in replayed.network]
    groups = [group for group in _legend(replayed, to_build) if group.entries]
    in_view = [*ports, *map(tuple, fitted)] or [(each.lon, each.lat) for each in (*scenario.sites, *incidents[:1])]
    page = MapPage(canvas, scenario, in_view, groups, short=title is None)
    land = page.draw_land()
    _draw_sites(page, replayed, land, to_build)
    yield page.finish(groups)


def _symbol(verdict: IncidentVerdict) -> Symbol:
    look = SYMBOLS[verdict]
    return Symbol(_MARKERS[look.shape], look.colour, Pen("white", 0.15))


def _legend(replayed: Replay, to_build: list[bool]) -> Iterator[Group]:
    tally = replayed.tally
    counted = [verdict for verdict in (IncidentVerdict.ON_TIME, *CAUSES) if tally[verdict]]
    yield Group(
        tr("Incidents"),
        [LegendRow(tr(SYMBOLS[each].name), f"{tally[each]:,}", symbol=_symbol(each), size=5) for each in counted],
    )
    passes = (replayed.verdicts[replayed.design_rows] == IncidentVerdict.ON_TIME).tolist()
    names = {True: tr("On time"), False: tr("Missed")}
    yield Group(
        tr("Design spills"),
        [
            LegendRow(names[each], f"{passes.count(each):,}", symbol=_DESIGN[each], size=9)
            for each in names
            if each in passes
        ],
    )
    looks = {False: (tr("Keep") if any(to_build) else tr("Open"), symbols.CHOSEN), True: (tr("Build"), _TO_BUILD)}
    yield Group(
        tr("Reserves"),
        [
            LegendRow(name, f"{to_build.count(each):,}", symbol=symbol, size=6.5)
            for each, (name, symbol) in looks.items()
            if each in to_build
        ],
    )


def _draw_sites(page: MapPage, replayed: Replay, land: shapely.Geometry, to_build: list[bool]) -> None:
    canvas = page.canvas
    view = page.view
    scenario = summary.with_display_names(replayed.scenario)
    reserves = [scenario.reserves[row] for row in replayed.network]
    ports = view.places([(each.lon, each.lat) for each in reserves]) if reserves else np.zeros((0, 2))
    size = 7.0 if len(reserves) <= 12 else 5.0
    lettering = Font(size + 0.5, bold=True)
    named = zip(reserves if len(reserves) <= _MOST_NAMED else [], ports, strict=False)
    labels = [Label(lettering.cut(each.name, 120), lettering, at[0], at[1], size / 2, 5) for each, at in named]
    essential = [*page.corners, *(Box(*at, *at).grown(size / 2) for at in ports)]
    placed = place_labels(labels, view.box, essential, Ink(view.box, []), essential)
    places = view.places(scenario.incidents.positions.tolist())
    dots = [Box(*at, *at).grown(2) for at in places[replayed.is_kept][:: 1 + len(places) // _MOST_FITTED]]
    taken = [*essential, *dots, *(each.box.grown(2) for each in placed)]
    draw_place_names(canvas, view, land, taken, [], [(each.name, at) for each, at in zip(reserves, ports, strict=True)])
    dot = float(np.clip(0.22 * np.sqrt(view.box.width * view.box.height / max(1, replayed.tally.incidents)), 1.2, 5.5))
    for verdict in (IncidentVerdict.ON_TIME, *CAUSES):
        shown = places[replayed.is_counted & (replayed.verdicts == verdict)]
        canvas.symbols(shown, dot if verdict == IncidentVerdict.ON_TIME else 1.25 * dot, _symbol(verdict))
    for row in replayed.design_rows:
        canvas.symbols(places[row], 11, _DESIGN[bool(replayed.verdicts[row] == IncidentVerdict.ON_TIME)])
    for at, is_new in zip(ports, to_build, strict=True):
        canvas.symbols(at, size, _TO_BUILD if is_new else symbols.CHOSEN)
    draw_labels(canvas, placed)
