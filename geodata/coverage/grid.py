"""The positions at which response times are measured, and the outlines that are drawn between them."""

import math

import numpy as np
import shapely
from contourpy import contour_generator
from numpy.typing import NDArray
from shapely import MultiPolygon

from geodata.coverage.area import CoverageArea
from geodata.polygons import polygon_parts
from geodata.sphere import Floats

# Nodes are this far apart, unless the water would then have fewer or more of them than these.
_SPACING_NM = 0.75
_FEWEST_NODES = 20_000
_MOST_NODES = 60_000
# A strip of water has few nodes in a large box.
_MOST_IN_BOX, _MOST_IN_LINE = 600_000, 5_000
_MARGIN = 2


class Grid:
    """Nodes in rows from the south. `wet` marks those on the water, in the area or just outside it."""

    def __init__(self, area: CoverageArea) -> None:
        from scipy import ndimage  # Slow to load, and a plan's sentence on coverage needs no grid.

        west, south, east, north = area.water.bounds
        narrowing = max(math.cos(math.radians((south + north) / 2)), 0.1)
        width_nm, height_nm = 60 * (east - west) * narrowing, 60 * (north - south)
        square_nm = 3600 * area.water.area * narrowing
        self.spacing_nm = max(
            min(_SPACING_NM, math.sqrt(square_nm / _FEWEST_NODES)),
            math.sqrt(square_nm / _MOST_NODES),
            math.sqrt(width_nm * height_nm / _MOST_IN_BOX),
            max(width_nm, height_nm) / _MOST_IN_LINE,
        )
        self.lons = _steps(west, east, self.spacing_nm / 60 / narrowing)
        self.lats = _steps(south, north, self.spacing_nm / 60)
        lon, lat = np.meshgrid(self.lons, self.lats)
        # Copies, since threads cannot share a prepared shape.
        outline, land = (shapely.transform(shape, lambda at: at) for shape in (area.outline, area.land))
        shapely.prepare([outline, land])
        near = ndimage.binary_dilation(shapely.contains_xy(outline, lon, lat), iterations=_MARGIN)
        self.wet: NDArray[np.bool_] = near & (np.abs(lat) <= 90)
        self.wet[self.wet] = ~shapely.contains_xy(land, lon[self.wet], lat[self.wet])

    def positions(self, nodes: NDArray[np.bool_]) -> Floats:
        """Rows of (lon, lat), with longitudes from -180 to 180."""
        rows, columns = np.nonzero(nodes)
        return np.column_stack([(self.lons[columns] + 180) % 360 - 180, self.lats[rows]])

    def nearest_of(self, nodes: NDArray[np.bool_]) -> NDArray[np.intp]:
        """For every node, the nearest of these, as a row of `positions`. It carries their values up to the coast."""
        from scipy import ndimage

        rows, columns = ndimage.distance_transform_edt(~nodes, return_distances=False, return_indices=True)
        return np.asarray((np.cumsum(nodes) - 1).reshape(nodes.shape)[rows, columns])

    def at_most(self, values: Floats, level: float, steepest: float) -> MultiPolygon:
        """Where the values at the nodes are no more than the level. `steepest` is the most that they rise in a mile.

        A greater step, as at the end of a craft's range, is taken to lie half way between two nodes.
        """
        step = 1.5 * self.spacing_nm * steepest
        excess = np.clip(values - level, -step, step)
        contours = contour_generator(self.lons, self.lats, excess, fill_type="OuterOffset")
        polygons = [
            shapely.Polygon(corners[: starts[1]], np.split(corners, starts[1:-1])[1:])
            for corners, starts in zip(*contours.filled(-2 * step, 0.0), strict=True)
        ]
        return MultiPolygon(polygon_parts(shapely.make_valid(MultiPolygon(polygons), method="structure")))


def _steps(low: float, high: float, step: float) -> Floats:
    return low + step * np.arange(-_MARGIN + 0.5, math.ceil((high - low) / step) + _MARGIN)
