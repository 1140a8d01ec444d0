"""The area of responsibility, and the water in it. Sides are straight in degrees, and longitudes may pass 180°."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress

import numpy as np
import shapely
from shapely import Geometry, MultiPolygon, Polygon

from geodata.coast.frame import Frame
from geodata.coast.land import land_in
from geodata.polygons import Fitted, fitted, joined_at_180, polygon_parts, shape_of
from geodata.sphere import RADIUS_NM
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.scenario import Scenario
from memd_core.waters import Polygons

_RADIUS_KM = RADIUS_NM * 1.852
# The coast may stray by this share of the area's breadth, which is less than a dot of a printed map.
_COAST_DETAIL = 1 / 2500
# An island's shore in a file is not ours, so its hole may hold this share of the area as water.
_SHORE_WATER = 0.01


@dataclass(frozen=True, eq=False)
class CoverageArea:
    """`land` includes the land just outside. Unless `drawn`, the outline is the convex hull of the sites."""

    outline: Polygon | MultiPolygon
    land: MultiPolygon
    water: MultiPolygon
    km2: float
    drawn: bool


def area_of(scenario: Scenario) -> CoverageArea | None:
    """None if it gives no area and its sites enclose no water. Raises InputError for a dry area of its own."""
    if scenario.coverage.area is not None:
        return _drawn_area(scenario.coverage.polygons)
    positions = [(site.lon, site.lat) for site in scenario.sites]
    frame = Frame.around(positions)
    hull = shapely.MultiPoint([(frame.west + (lon - frame.west) % 360, lat) for lon, lat in positions]).convex_hull
    return _with_water(hull, drawn=False) if hull.area else None


@lru_cache(maxsize=4)
def _drawn_area(polygons: Polygons) -> CoverageArea:
    area = _with_water(shape_of(polygons), drawn=True)
    if area is None:
        raise InputError(tr("coverage.area: it holds no water. Each corner is a longitude and then a latitude."))
    return area


def area_from(shape: Geometry, source: str) -> Fitted:
    """For `coverage`, a shape in degrees that may be cut at 180°. Holes that are islands are left out."""
    parts = polygon_parts(shape := joined_at_180(shape))
    if parts and (holes := [Polygon(ring) for part in parts for ring in part.interiors]):
        land = shapely.make_valid(_land_round(shape))
        water = shapely.area(shapely.difference(holes, land))
        are_islands = water < np.minimum(shapely.area(holes) / 2, _SHORE_WATER * shape.area)
        shape = shapely.union_all([shape, *compress(holes, are_islands)])
    if not parts or not (found := fitted(shape)).polygons:
        raise InputError(tr("{source}: it holds no polygon.", source=source))
    return found


def true_km2(shape: Geometry) -> float:
    """On the sphere. Lambert's cylindrical projection keeps areas."""
    flat = shapely.transform(
        shapely.segmentize(shape, 0.25),
        lambda at: np.column_stack([np.radians(at[:, 0]), np.sin(np.radians(at[:, 1]))]),
    )
    return float(flat.area) * _RADIUS_KM**2


@lru_cache(maxsize=4)
def _with_water(outline: Geometry, *, drawn: bool) -> CoverageArea | None:
    land = _land_round(outline)
    water = MultiPolygon(polygon_parts(outline.difference(land)))
    return None if water.is_empty else CoverageArea(outline, land, water, true_km2(water), drawn)


def _land_round(outline: Geometry) -> MultiPolygon:
    west, south, east, north = outline.bounds
    margin = 0.03 * max(east - west, north - south)
    box = west - margin, south - margin, east + margin, north + margin
    return land_in(*box, _COAST_DETAIL * math.sqrt(outline.area))
