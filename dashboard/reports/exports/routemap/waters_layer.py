"""Closed waters and channels on a map, with their names."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.affinity import translate

from dashboard.reports import palette
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Pen, Symbol
from dashboard.reports.exports.drawing.lettering import Font
from dashboard.reports.exports.routemap.labels import Ink, Label, draw_labels, place_labels
from dashboard.reports.exports.routemap.legend import LegendRow
from dashboard.reports.exports.routemap.viewport import Viewport
from dashboard.reports.exports.waters_used import channels_used, closed_in_force
from geodata.polygons import shape_of
from geodata.sea.channel_names import shown_name
from geodata.sphere import Floats
from memd_core.language import tr
from memd_core.plan import Route
from memd_core.scenario import Scenario

_CLOSED = Symbol("s", f"{palette.BAD}1f", Pen(palette.BAD, 0.6))
_HATCHING = Pen(palette.BAD, 0.3, opacity=0.5)
_HATCHING_APART = 5.0
_CHANNEL = Pen("#8cc4e8", 3.2)
_CLOSED_NAME, _CHANNEL_NAME = Font(6.5, colour=palette.BAD, italic=True), Font(6.2, colour=palette.ACCENT, italic=True)
_LONGEST_NAME_PT = 130
_ON_A_CHANNEL_PT = 2


def waters_entries(scenario: Scenario, routes: Sequence[Route]) -> list[LegendRow]:
    closed = [LegendRow(tr("Closed waters"), symbol=_CLOSED, size=8)] if closed_in_force(scenario) else []
    return [*closed, LegendRow(tr("Channel"), pen=_CHANNEL)] if any(route.channels for route in routes) else closed


def draw_closed_waters(canvas: Canvas, view: Viewport, scenario: Scenario) -> None:
    """Before the land, which covers any part that is ashore. They are hatched, so as to show in greyscale."""
    box = view.box
    starts = np.arange(box.left - box.height, box.right, _HATCHING_APART)
    hatching = shapely.MultiLineString([[(x, box.bottom), (x + box.height, box.top)] for x in starts])
    for _, area in _closed_in_view(view, scenario):
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
        canvas.shapes([shapely.get_coordinates(ring)[:-1] for ring in rings], _CLOSED.fill, _CLOSED.edge, box)
        canvas.lines(_lines_of(shapely.intersection(hatching, area)), _HATCHING, box)


def draw_channels_and_names(
    canvas: Canvas,
    view: Viewport,
    scenario: Scenario,
    routes: Sequence[Route],
    land: shapely.Geometry,
    taken: Sequence[Box],
) -> list[Box]:
    """The channels that these routes use, and the names of all waters. Gives the boxes that the names took."""
    channels: dict[str, list[Floats]] = {}
    for each in channels_used(scenario, routes):
        channels.setdefault(shown_name(each.name, scenario), []).extend(view.tracks(each.line))
    closed = list(_closed_in_view(view, scenario))
    if not channels and not closed:
        return []
    canvas.lines([line for lines in channels.values() for line in lines], _CHANNEL, view.box)
    tracks = [track for route in routes if len(route.path) > 1 for track in view.tracks(route.path)]
    labels = []
    for name, area in closed:
        afloat = shapely.difference(area, shapely.make_valid(land))
        spot = shapely.maximum_inscribed_circle(_areas_of(area if afloat.area == 0 else afloat), 1.0)
        labels.append(_label(name, _CLOSED_NAME, spot.coords[0], view))
    pieces = _pieces_of(tracks if channels else [])
    for name, lines in channels.items():
        visible = shapely.clip_by_rect(shapely.MultiLineString(lines), *view.box)
        if parts := _sailed_parts(visible, pieces) or _lines_of(visible):
            longest = max(map(shapely.LineString, parts), key=shapely.length)
            labels.append(_label(name, _CHANNEL_NAME, longest.interpolate(0.5, normalized=True).coords[0], view))
    sites = [Box(*place, *place).grown(5) for place in view.places([(site.lon, site.lat) for site in scenario.sites])]
    placed = place_labels(labels, view.box, [*taken, *sites], Ink(view.box, tracks), last_resort=taken)
    draw_labels(canvas, placed)
    return [each.box for each in placed]


def _pieces_of(tracks: Sequence[Floats]) -> np.ndarray:
    """Widening hundreds of tracks as one shape takes seconds, since they overlap."""
    legs = np.vstack([np.empty((0, 2, 2)), *(np.stack([track[:-1], track[1:]], axis=1) for track in tracks)])
    return np.asarray(shapely.linestrings(np.unique(legs, axis=0)))


def _sailed_parts(channel: shapely.Geometry, pieces: np.ndarray) -> list[Floats]:
    near = pieces[shapely.dwithin(pieces, channel, _ON_A_CHANNEL_PT)]
    return _lines_of(shapely.intersection(channel, shapely.union_all(shapely.buffer(near, _ON_A_CHANNEL_PT))))


def _label(name: str, style: Font, place: Sequence[float], view: Viewport) -> Label:
    style = style._replace(size=5) if view.box.width < 2 * _LONGEST_NAME_PT else style
    return Label(style.cut(name, min(_LONGEST_NAME_PT, 0.6 * view.box.width)), style, place[0], place[1], 1.5, 5)


def _closed_in_view(view: Viewport, scenario: Scenario) -> Iterator[tuple[str, shapely.Geometry]]:
    """Each as it lies on the page. It is cut to the view first, since the projection fails far outside it."""
    if not (areas := closed_in_force(scenario)):
        return
    extent = view.extent()
    for area in areas:
        shape = shape_of(area.polygons)
        window = shapely.box(extent.west, extent.south, extent.east, extent.north)
        copies = shapely.union_all([translate(shape, turn) for turn in (-720, -360, 0, 360, 720)])
        near = _areas_of(shapely.intersection(copies, window))
        if not near.is_empty:
            on_page = shapely.make_valid(shapely.transform(shapely.segmentize(near, 0.25), view.project))
            if not (shown := _areas_of(shapely.intersection(on_page, shapely.box(*view.box.grown(1))))).is_empty:
                yield area.name, shown


def _areas_of(shape: shapely.Geometry) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area])


def _lines_of(shape: shapely.Geometry) -> list[Floats]:
    return [shapely.get_coordinates(part) for part in shapely.get_parts(shape) if part.length]
