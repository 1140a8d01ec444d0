"""The coverage map as a page to print."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.path import Path

from dashboard.reports import palette, summary
from dashboard.reports.coverage import description
from dashboard.reports.coverage.colours import HATCH, colours_of
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Paper, Pen, Symbol
from dashboard.reports.exports.drawing.lettering import Font
from dashboard.reports.exports.file_notes import credit, sentence
from dashboard.reports.exports.options import Shading
from dashboard.reports.exports.routemap import symbols
from dashboard.reports.exports.routemap.labels import Ink, Label, draw_labels, place_labels
from dashboard.reports.exports.routemap.legend import Group, LegendRow
from dashboard.reports.exports.routemap.map_page import MapPage
from dashboard.reports.exports.routemap.place_names import draw_place_names
from dashboard.reports.exports.routemap.viewport import Viewport
from geodata.coverage.bands import Band
from geodata.coverage.measured import Coverage
from geodata.polygons import polygon_parts, vertices_of
from geodata.sphere import Floats, arc_nm, vectors_of
from memd_core.coverage.response import weights_of
from memd_core.language import tr
from memd_core.travel import LonLat

_OUTLINE = Pen(palette.INK, 0.7, (4, 2))
_BAND_EDGE = Pen("white", 0.3)
_HATCH, _HATCH_GAP_PT = Pen(HATCH, 0.3, opacity=0.7), 5.0
_REACHED = Symbol("o", "#12406b", Pen("white", 0.3))
_MISSED = symbols.LEFT_OUT
_HATCHED_SQUARE = Path.make_compound_path(
    Path([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], closed=True),
    *(Path(stroke) for stroke in ([(-1, 0), (0, 1)], [(-1, -1), (1, 1)], [(0, -1), (1, 0)])),
)
# More names than these would bury the bands.
_MOST_NAMED, _MOST_OPEN_NAMED = 20, 40
_MOST_DOTS_AVOIDED = 200


def coverage_map(
    coverage: Coverage, paper: Paper, shading: Shading = "time", title: str | None = None
) -> Iterator[Figure]:
    """With no title it is a figure for a document, whose own text gives the answer and the method."""
    canvas = Canvas(paper)
    scenario = coverage.scenario
    water = coverage.water
    notes = []
    if title is not None:
        canvas.head(title, summary.paragraph([description.ports_sentence(coverage), description.answer(coverage)]))
        method = summary.paragraph([*description.method_sentences(coverage), *description.notices(coverage)])
        notes = [sentence(summary.settings_caption(scenario)), method]
    canvas.foot(*notes, credit())

    bands = [] if water is None else water.by_time if shading == "time" else water.by_count
    outlines = shapely.get_rings(shapely.get_parts(water.area.outline.segmentize(0.5))) if water else []
    rings = [vertices_of(outline) for outline in outlines]
    corners = [corner for ring in rings for corner in ring]
    groups = [group for group in _legend(coverage, bands) if group.entries]
    page = MapPage(canvas, scenario, [*corners, *_sites_to_show(coverage, corners)], groups, rings)
    # Longitudes as the view numbers them, which may be a turn away from the area's.
    turn = 360 * round((page.view.extent().centre[0] - water.area.outline.centroid.x) / 360) if water else 0
    for band, colour in zip(bands, colours_of(bands), strict=True):
        _draw_band(canvas, page.view, band, colour, turn)
    land = page.draw_land()
    lines = [line for ring in rings for line in page.view.tracks(ring)]
    canvas.lines(lines, _OUTLINE, page.view.box)
    _draw_sites(page, coverage, land, lines)
    yield page.finish(groups)


def _sites_to_show(coverage: Coverage, outline: Sequence[LonLat]) -> list[LonLat]:
    """The area is the subject: beyond it, only the open ports that are no farther off than it is wide."""
    if not outline:
        return [(site.lon, site.lat) for site in coverage.scenario.sites]
    corners = vectors_of(outline)
    width_nm = arc_nm(corners[0], corners).max()
    ports = [(each.lon, each.lat) for each in coverage.scenario.reserves if each.id in coverage.reserves]
    return [at for at in ports if arc_nm(vectors_of(at), corners).min() <= width_nm]


def _legend(coverage: Coverage, bands: Sequence[Band]) -> Iterator[Group]:
    if (water := coverage.water) is not None:
        swatches = [
            LegendRow(
                description.band_name(band),
                description.share(band.km2 / water.area.km2, 0),
                symbol=_swatch(band, fill),
                size=9,
            )
            for band, fill in zip(bands, colours_of(bands), strict=True)
        ]
        yield Group(tr("Share of the water"), [*swatches, LegendRow(description.area_name(coverage), pen=_OUTLINE)])
    if (shares := coverage.shares) is not None:
        reached = LegendRow(tr("Reached in time"), description.share(shares.once), symbol=_REACHED, size=4.5)
        missed = LegendRow(tr("Not reached"), description.share(1 - shares.once), symbol=_MISSED, size=6)
        yield Group(tr("Share of the points"), [reached, missed])
    opened, others = len(coverage.reserves), len(coverage.scenario.reserves) - len(coverage.reserves)
    ports = [
        LegendRow(tr("With a reserve"), f"{opened:,}", symbol=symbols.CHOSEN, size=7.5),
        LegendRow(tr("Other ports"), f"{others:,}", symbol=symbols.CANDIDATE, size=symbols.CANDIDATE_SIZE),
    ]
    yield Group(tr("Ports"), [entry for entry, count in zip(ports, (opened, others), strict=True) if count])


def _swatch(band: Band, fill: str) -> Symbol:
    if band.kind == "not_reached":
        return Symbol(_HATCHED_SQUARE, fill, Pen(HATCH, 0.4))
    return Symbol("s", fill, Pen(palette.MUTED, 0.5))


def _draw_band(canvas: Canvas, view: Viewport, band: Band, colour: str, turn: float) -> None:
    if band.shape.is_empty:
        return
    shape = shapely.transform(band.shape.segmentize(0.5), lambda at: view.project(at + np.array([turn, 0])))
    parts = shapely.orient_polygons(polygon_parts(shape.simplify(0.05, preserve_topology=False)))
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(parts)] if len(parts) else []
    canvas.shapes(rings, colour, _BAND_EDGE, view.box)
    if band.kind == "not_reached":
        left, bottom, right, top = shape.bounds
        starts = np.arange(left - (top - bottom), right, _HATCH_GAP_PT)
        strokes = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
        inside = shapely.get_parts(strokes.intersection(shapely.make_valid(shape, method="structure")))
        canvas.lines([shapely.get_coordinates(line) for line in inside if line.length], _HATCH, view.box)


def _draw_sites(page: MapPage, coverage: Coverage, land: shapely.Geometry, lines: Sequence[Floats]) -> None:
    canvas = page.canvas
    view = page.view
    scenario = summary.with_display_names(coverage.scenario)
    places = view.places([(site.lon, site.lat) for site in scenario.sites])
    in_view = np.array([view.box.grown(-3).holds(place) for place in places], dtype=bool)
    count, weights = len(scenario.reserves), weights_of(scenario)
    few, reached = count <= _MOST_NAMED, np.array(coverage.times_reached) > 0
    largest = float(np.clip(0.07 * np.sqrt(view.box.width * view.box.height / max(1, len(weights))), 2.2, 5.0))
    sizes = np.full(len(weights), largest)
    if len(set(weights)) > 1:
        sizes *= np.sqrt(4 * weights / weights.max()).clip(min=0.7)
    for chosen, symbol, scale in ((reached, _REACHED, 0.9), (~reached, _MISSED, 1.3)):
        shown = chosen & in_view[count:]
        canvas.symbols(places[count:][shown], scale * sizes[shown], symbol)

    ports = [(reserve, places[row]) for row, reserve in enumerate(scenario.reserves) if in_view[row]]
    opened = [(reserve, at) for reserve, at in ports if reserve.id in coverage.reserves]
    others = [(reserve, at) for reserve, at in ports if reserve.id not in coverage.reserves]
    size, lettering = (symbols.CHOSEN_SIZE, Font(8.5, bold=True)) if len(opened) <= 6 else (6.0, Font(6.5, bold=True))
    to_name = opened if len(opened) <= _MOST_OPEN_NAMED else []
    quiet = Font(7, colour=palette.CANDIDATE_PORT)
    labels = [
        *(
            Label(lettering.cut(each.name, 120), lettering, at[0], at[1], size / 2, 5 if few else 3)
            for each, at in to_name
        ),
        *(
            Label(quiet.cut(each.name, 110), quiet, at[0], at[1], symbols.CANDIDATE_SIZE / 2)
            for each, at in others
            if few
        ),
    ]
    essential = [*page.corners, *(Box(*at, *at).grown(size / 2) for _, at in opened)]
    dots = [Box(*at, *at).grown(largest / 2) for at in places[in_view]]
    avoided = essential + dots if len(dots) < _MOST_DOTS_AVOIDED else essential
    named = place_labels(labels, view.box, avoided, Ink(view.box, lines), essential)
    spots = {(each.label.x, each.label.y) for each in named}
    taken = [*essential, *dots, *(each.box.grown(2) for each in named)]
    port_names = [(each.name if tuple(at) in spots else "", at) for each, at in ports]
    draw_place_names(canvas, view, land, taken, lines, port_names)
    canvas.symbols([at for _, at in others], symbols.CANDIDATE_SIZE * (1 if few else 0.65), symbols.CANDIDATE)
    canvas.symbols([at for _, at in opened], size, symbols.CHOSEN)
    draw_labels(canvas, named)
