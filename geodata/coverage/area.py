"""The area of responsibility, and the water in it. Sides are straight in degrees, and longitudes may pass 180°."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely import Geometry, MultiPolygon, Polygon
from shapely.affinity import translate

from geodata.coast.frame import Frame, wrap
from geodata.coast.land import land_in
from geodata.sphere import RADIUS_NM
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.outlines import unwrapped
from memd_core.scenario import Scenario
from memd_core.travel import LonLat
from memd_core.waters import MAX_VERTICES

_RADIUS_KM = RADIUS_NM * 1.852
# The coast may stray by this share of the area's breadth, which is less than a dot of a printed map.
_COAST_DETAIL = 1 / 2500
# A sliver of a file's area, as a share of the whole, that can be left out unremarked.
_TRIFLE = 0.001


@dataclass(frozen=True, eq=False)
class CoverageArea:
    """`land` includes the land just outside. Unless `drawn`, the outline is the convex hull of the sites."""

    outline: Polygon
    land: MultiPolygon
    water: MultiPolygon
    km2: float
    drawn: bool


def area_of(scenario: Scenario) -> CoverageArea | None:
    """None if it gives no area and its sites enclose no water. Raises InputError for a dry area of its own."""
    if scenario.coverage.area is not None:
        return _drawn_area(scenario.coverage.area)
    positions = [(site.lon, site.lat) for site in scenario.sites]
    frame = Frame.around(positions)
    hull = shapely.MultiPoint([(frame.west + (lon - frame.west) % 360, lat) for lon, lat in positions]).convex_hull
    return _with_water(hull, drawn=False) if hull.area else None


@lru_cache(maxsize=4)
def _drawn_area(corners: tuple[LonLat, ...]) -> CoverageArea:
    area = _with_water(Polygon(unwrapped(corners)), drawn=True)
    if area is None:
        raise InputError(tr("coverage.area: it holds no water. Each corner is a longitude and then a latitude."))
    return area


def corners_of(shape: Geometry, source: str) -> tuple[LonLat, ...]:
    """As `coverage.area`, a shape in degrees that may be cut at 180°. Holes may hold land, but no water to speak of."""
    parts = polygon_parts(shapely.make_valid(shape))
    if len(parts) > 1:
        middle = max(parts, key=lambda part: part.area).centroid.x
        moved = [translate(part, 360 * round((middle - part.centroid.x) / 360)) for part in parts]
        parts = polygon_parts(shapely.union_all(moved, grid_size=1e-9))
    if not parts:
        raise InputError(tr("{source}: it holds no polygon.", source=source))
    whole = math.fsum(part.area for part in parts)
    main, *others = sorted(parts, key=lambda part: -part.area)
    if whole - main.area > _TRIFLE * whole:
        raise InputError(
            tr(
                "{source}: the area is in {count:,} pieces, or its outline crosses itself. It must be one outline.",
                source=source,
                count=len(others) + 1,
            )
        )
    outline = Polygon(main.exterior)
    if main.interiors and outline.difference(main).difference(_land_round(outline)).area > 10 * _TRIFLE * whole:
        raise InputError(tr("{source}: the area has a hole with water in it. It must be one outline.", source=source))
    tolerance = 1e-5
    while shapely.get_num_coordinates(outline) > MAX_VERTICES - 10:
        outline = outline.simplify(tolerance)
        tolerance = 2 * tolerance
    return tuple((round(wrap(lon), 6), round(lat, 6)) for lon, lat in outline.segmentize(90).exterior.coords[:-1])


def true_km2(shape: Geometry) -> float:
    """On the sphere. Lambert's cylindrical projection keeps areas."""
    flat = shapely.transform(
        shapely.segmentize(shape, 0.25),
        lambda at: np.column_stack([np.radians(at[:, 0]), np.sin(np.radians(at[:, 1]))]),
    )
    return float(flat.area) * _RADIUS_KM**2


def polygon_parts(shape: Geometry) -> list[Polygon]:
    """Without the lines and points that are left where two shapes only touch."""
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0]


@lru_cache(maxsize=4)
def _with_water(outline: Polygon, *, drawn: bool) -> CoverageArea | None:
    land = _land_round(outline)
    water = MultiPolygon(polygon_parts(outline.difference(land)))
    return None if water.is_empty else CoverageArea(outline, land, water, true_km2(water), drawn)


def _land_round(outline: Polygon) -> MultiPolygon:
    west, south, east, north = outline.bounds
    margin = 0.03 * max(east - west, north - south)
    box = west - margin, south - margin, east + margin, north + margin
    return land_in(*box, _COAST_DETAIL * math.sqrt(outline.area))
