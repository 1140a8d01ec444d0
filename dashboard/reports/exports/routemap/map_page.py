"""What every full map has round its own layers: the frame, the land, the legend, the scale bar and the arrows."""

from collections.abc import Sequence

import shapely
from matplotlib.figure import Figure

from dashboard.reports.exports.drawing.canvas import Box, Canvas
from dashboard.reports.exports.drawing.lettering import SMALL
from dashboard.reports.exports.routemap import backdrop, furniture, legend, waters_layer
from dashboard.reports.exports.routemap.viewport import Viewport
from dashboard.reports.summary import paragraph
from memd_core.language import tr
from memd_core.plan import Route
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

_GUTTER = 14.0
# Shares of the frame to leave round the content: tried in turn, until the scale bar and the arrows hide nothing.
_PADDINGS = (0.075, 0.11, 0.15)


class MapPage:
    """A map in the room that a canvas's heading and small print have left, begun with its sea.

    Draw what lies on the water, then `draw_land`, then what lies over both, and `finish`. `positions` must be in
    view, and `groups` is the fullest legend that the map may need. The scale bar and the arrows stand in `corners`,
    clear of the positions, `paths` and `routes`; once the land is drawn, these hold the names of waters too. A
    `short` map is for a part of a page: it has a narrow key and no note.
    """

    def __init__(
        self,
        canvas: Canvas,
        scenario: Scenario,
        positions: Sequence[LonLat],
        groups: Sequence[legend.Group],
        paths: Sequence[Sequence[LonLat]] = (),
        *,
        routes: Sequence[Route] = (),
        short: bool = False,
    ) -> None:
        self.canvas = canvas
        self._scenario = scenario
        self._routes = routes
        self._short = short
        free = canvas.free._replace(bottom=canvas.free.bottom + (-3 if short else SMALL.leading))
        frame, self._columns = _layout(free, self._with_waters(groups), short=short)
        paths = [*paths, *(route.path for route in routes)]
        self.view, self.corners = _fitted_view(positions, paths, frame, drifting=any(scenario.sea_state.drift))
        backdrop.draw_sea(canvas, self.view)

    def draw_land(self) -> shapely.Geometry:
        """With closed waters, the routes' channels and the graticule. Gives the land as it lies on the page."""
        waters_layer.draw_closed_waters(self.canvas, self.view, self._scenario)
        land = backdrop.draw_land(self.canvas, self.view)
        backdrop.draw_graticule(self.canvas, self.view)
        self.corners += waters_layer.draw_channels_and_names(
            self.canvas, self.view, self._scenario, self._routes, land, self.corners
        )
        return land

    def finish(self, groups: Sequence[legend.Group], note: str = "") -> Figure:
        """`groups` is the legend of what was drawn, and `note` follows the projection's name."""
        canvas = self.canvas
        view = self.view
        free = self.canvas.free
        for box, column in zip(
            self._columns, legend.columns_of(self._with_waters(groups), len(self._columns))[0], strict=False
        ):
            legend.draw_legend(canvas, box, column)
        furniture.draw_scale_bar(canvas, view, self.corners[0])
        furniture.draw_north_arrow(canvas, view, self.corners[1])
        if any(self._scenario.sea_state.drift):
            furniture.draw_drift_arrow(canvas, view, self.corners[2], self._scenario.sea_state.drift)
        backdrop.draw_frame(canvas, view)
        if not self._short:
            words = SMALL.cut(paragraph([view.description, note]), free.width)
            canvas.text(free.left, free.bottom - 5 + SMALL.leading / 2, words, SMALL)
        return canvas.figure

    def _with_waters(self, groups: Sequence[legend.Group]) -> list[legend.Group]:
        entries = waters_layer.waters_entries(self._scenario, self._routes)
        if self._short and groups:
            return [*groups[:-1], groups[-1]._replace(entries=[*groups[-1].entries, *entries])]
        return [*groups, legend.Group(tr("Waters"), entries)] if entries else list(groups)


def _layout(free: Box, groups: Sequence[legend.Group], *, short: bool) -> tuple[Box, list[Box]]:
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


def _fitted_view(
    positions: Sequence[LonLat], paths: Sequence[Sequence[LonLat]], frame: Box, *, drifting: bool
) -> tuple[Viewport, list[Box]]:
    """The view, with the boxes of the scale bar, the north arrow and, if there is any drift, its arrow."""
    for padding in _PADDINGS:
        view = Viewport(positions, frame, (36.0, padding * min(frame.width, frame.height)))
        tracks = [track for path in paths if len(path) > 1 for track in view.tracks(path)]
        content = shapely.GeometryCollection(
            [shapely.MultiPoint(view.places(positions)), shapely.MultiLineString(tracks)]
        )
        sizes = [furniture.scale_bar_size(view), furniture.NORTH_ARROW_SIZE]
        if drifting:
            sizes.append(furniture.DRIFT_ARROW_SIZE)
        corners: list[Box] = []
        all_clear = True
        for size in sizes:
            corner, clear = furniture.emptiest_corner(frame, size, content, corners, top_first=bool(corners))
            corners.append(corner)
            all_clear &= clear
        if all_clear:
            break
    return view, corners
