"""The projection that suits a region, fitted into a box on the page."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Proj

from dashboard.reports.exports.drawing.canvas import Box
from geodata.coast.frame import Frame
from geodata.coordinates import format_position
from geodata.sphere import RADIUS_NM, Floats, arc_nm, positions_of, vectors_of
from memd_core.language import tr
from memd_core.travel import LonLat

# At this distance from its centre, a stereographic map's scale is 7% too large.
_WIDEST_REGION_NM = 1800.0
_NARROWEST_VIEW_NM = 12.0


class Viewport:
    """Shows `positions` in `box`, at least `padding` points (across, up) from its edges.

    A region gets the stereographic projection about its own centre, which keeps angles true and works alike at
    any latitude. Whole oceans get Miller's cylindrical one; `mapped` is then the part of the box between the poles.
    """

    def __init__(
        self, positions: Sequence[LonLat], box: Box, padding: tuple[float, float], least_nm: float = 0.0
    ) -> None:
        centre = _centre_of_region(positions)
        self.box, self.regional = box, centre is not None
        if centre is None:
            frame = Frame.around(positions)
            self._frame, self._projection = frame, Proj(proj="mill", R=RADIUS_NM)
            positions = [(frame.west, frame.south), (frame.east, frame.north)]
        else:
            self._frame, self._projection = Frame(*centre, *centre), _stereographic(centre)
        miles = self._miles(positions)
        spans = np.maximum(np.ptp(miles, axis=0), max(least_nm, _NARROWEST_VIEW_NM))
        room = np.maximum(np.subtract((box.width, box.height), np.multiply(2, padding)), 10.0)
        self.points_per_nm = float(np.min(room / spans))
        self._origin = box.centre - self.points_per_nm * (miles.min(axis=0) + miles.max(axis=0)) / 2
        self.mapped = box if self.regional else self._keep_between_poles(padding[1])

    @property
    def description(self) -> str:
        if not self.regional:
            return tr("Miller cylindrical projection; the scale is true at the equator.")
        centre = format_position(*(round(degrees, 1) for degrees in self._frame.centre))
        return tr("Stereographic projection centred on {position}.", position=centre)

    def project(self, positions: ArrayLike) -> Floats:
        """Rows of (lon, lat), with longitudes numbered as in `extent`, as places on the page."""
        return self._origin + self.points_per_nm * self._miles(positions)

    def places(self, positions: Sequence[LonLat]) -> Floats:
        """Where sites lie on the page."""
        return self.project([(self._frame.unwrap(lon), lat) for lon, lat in positions])

    def tracks(self, path: Sequence[LonLat]) -> list[Floats]:
        """A path on the page. One that leaves a world map at one side comes back as a second line at the other."""
        unwrapped = np.array(self._frame.unwrap_path(path))
        turns = set() if self.regional else set(np.round((unwrapped[:, 0] - self._frame.centre[0]) / 360))
        return [self.project(unwrapped - (360 * turn, 0)) for turn in sorted(turns | {0})]

    def position_at(self, places: ArrayLike) -> Floats:
        """Rows of (lon, lat) for places on the page."""
        x, y = ((np.reshape(places, (-1, 2)) - self._origin) / self.points_per_nm).T
        if not self.regional:
            pole = _projected(self._projection, (0, 90))[0, 1]
            lon = self._frame.centre[0] + np.degrees(x / RADIUS_NM)
            return np.column_stack([lon, _through(self._projection, 0 * x, np.clip(y, -pole, pole), inverse=True)[1]])
        lon, lat = _through(self._projection, x, y, inverse=True)
        return np.column_stack([[self._frame.unwrap(each) for each in lon], lat])

    def north_at(self, place: tuple[float, float]) -> float:
        """The angle of true north there, in radians anticlockwise from straight up."""
        lon, lat = self.position_at(place)[0]
        south, north = self.project([(lon, min(lat, 90) - 0.01), (lon, min(lat, 90))])
        return math.atan2(south[0] - north[0], north[1] - south[1])

    def extent(self) -> Frame:
        """The degrees that cover the box, with a little to spare."""
        box = self.box.grown(4)
        grid = np.meshgrid(np.linspace(box.left, box.right, 21), np.linspace(box.bottom, box.top, 21))
        degrees = self.position_at(np.column_stack([axis.ravel() for axis in grid]))
        (west, south) = degrees.min(axis=0)
        (east, north) = degrees.max(axis=0)
        middle = self._frame.centre
        pole = math.copysign(90, middle[1])
        x, y = self.project((middle[0], pole))[0]
        if self.regional and box.left < x < box.right and box.bottom < y < box.top:
            return Frame(middle[0] - 180, min(south, pole), middle[0] + 180, max(north, pole))
        return Frame(west, max(south, -90), east, min(north, 90))

    def _miles(self, positions: ArrayLike) -> Floats:
        if self.regional:
            return _projected(self._projection, positions)
        # A world map may run on past a full turn, where PROJ would wrap or refuse the longitude.
        lon, lat = np.reshape(positions, (-1, 2)).T
        _, y = _through(self._projection, 0 * lon, lat)
        return np.column_stack([RADIUS_NM * np.radians(lon - self._frame.centre[0]), y])

    def _keep_between_poles(self, padding: float) -> Box:
        """Slide a world map so that the box shows little beyond a pole, and give the part that it covers."""
        box, reach = self.box, self.points_per_nm * _projected(self._projection, (0, 90))[0, 1]
        slack = max(0.0, reach + padding - box.height / 2)
        equator = self._origin[1] = np.clip(self._origin[1], box.centre[1] - slack, box.centre[1] + slack)
        return box._replace(bottom=max(box.bottom, equator - reach), top=min(box.top, equator + reach))


def _centre_of_region(positions: Sequence[LonLat]) -> LonLat | None:
    """The middle of the positions, or None if they spread too far for one regional map."""
    if not positions:
        return None
    vectors = vectors_of(positions)
    mean = positions_of(vectors.mean(axis=0, keepdims=True))[0]
    if arc_nm(vectors_of(mean), vectors).max() > 2 * _WIDEST_REGION_NM:
        return None
    about_mean = _stereographic((mean[0], mean[1]))
    miles = _projected(about_mean, positions)
    x, y = (miles.min(axis=0) + miles.max(axis=0)) / 2
    lon, lat = about_mean(x, y, inverse=True)
    centre = round(lon, 1), round(lat, 1)
    return centre if arc_nm(vectors_of(centre), vectors).max() <= _WIDEST_REGION_NM else None


def _stereographic(centre: LonLat) -> Proj:
    return Proj(proj="stere", lon_0=centre[0], lat_0=centre[1], R=RADIUS_NM)


def _projected(projection: Proj, positions: ArrayLike) -> Floats:
    lon, lat = np.asarray(positions, dtype=np.float64).reshape(-1, 2).T
    return np.column_stack(_through(projection, lon, lat))


def _through(projection: Proj, x: Floats, y: Floats, *, inverse: bool = False) -> tuple[Floats, Floats]:
    # pyproj would take an array of one element for a number, which NumPy warns of. It leaves a list as it is.
    first, second = projection(x.tolist(), y.tolist(), inverse) if len(x) == 1 else projection(x, y, inverse)
    return np.asarray(first), np.asarray(second)
