"""A feature's position, from whatever shape it has."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from geodata.tables.projection import coordinate_system
from geodata.tables.sheet import GEOMETRY_X, GEOMETRY_Y, Feature, Number, Sheet, sheet_of
from geodata.tables.sources.antimeridian import centre_in_degrees, parts_of, polygons_of
from memd_core.errors import InputError
from memd_core.language import marked, tr

Shaped = tuple[Mapping[str, str], Geometry | str | None]

UNREADABLE = marked("its geometry cannot be read.")
WKT = re.compile(
    r"(?:SRID=4326;)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*Z?M?\s*\(", re.IGNORECASE
)
_QUARTER_OF_THE_EQUATOR_M = 1e7


def layer_of(name: str, features: Iterable[Shaped], crs: str | None) -> Sheet:
    """Features as rows, with their positions in two more columns. Text in place of a shape says what is wrong."""
    outlines = []
    areas = 0

    def located(fields: Mapping[str, str], shape: Any) -> Feature:
        nonlocal areas
        if isinstance(shape, str):
            return Feature(fields, shape)
        if shape is None or shape.is_empty:
            return Feature(fields)
        is_point = shape.geom_type == "Point"
        if not is_point:
            outlines.append((fields, shape))
        try:
            x, y = shape.coords[0][:2] if is_point else position_of(shape, crs)
        except InputError as error:
            return Feature(fields, str(error))
        if not is_point and not _points_of(shape):
            areas += 1
        return Feature({**fields, GEOMETRY_X: Number(repr(x)), GEOMETRY_Y: Number(repr(y))})

    sheet = sheet_of(name, (located(*feature) for feature in features))
    sheet.crs = crs
    sheet.outlines = outlines
    if areas:
        sheet.notices.append(tr("Areas were placed at their centres; the layer has {areas:,}.", areas=areas))
    return sheet


def position_of(shape: Geometry, crs: str | None) -> tuple[float, float]:
    """The (x, y) of its one point, which may be an area's label, or else its centre, in its own coordinate system."""
    if shape.is_empty or not all(map(math.isfinite, shapely.get_coordinates(shape).flat)):
        raise InputError(tr(UNREADABLE))
    points = _points_of(shape)
    if len(points) == 1:
        return points[0].x, points[0].y
    area = shapely.MultiPolygon(polygons_of(shape))
    if points or area.is_empty:
        raise InputError(tr("it is a {geom_type}, not one position.", geom_type=shape.geom_type))
    west, south, east, north = area.bounds
    if max(-west, east) <= 360 and max(-south, north) <= 90:
        return centre_in_degrees(area)
    # A map of the world has its edge at some meridian, and an area across it lies at both sides.
    with suppress(InputError):
        if crs and east - west > _QUARTER_OF_THE_EQUATOR_M and (system := coordinate_system(crs)):
            return system.from_wgs84(*centre_in_degrees(system.shape_in_wgs84(area)))
    return area.centroid.x, area.centroid.y


def _points_of(shape: Geometry) -> list[shapely.Point]:
    return [part for part in parts_of(shape) if isinstance(part, shapely.Point)]


def shape_in(text: str) -> Geometry:
    """The shape that a cell gives as well-known text."""
    try:
        with np.errstate(invalid="ignore"):
            return shapely.from_wkt(text.rpartition(";")[2])
    except (shapely.errors.ShapelyError, NotImplementedError):
        raise InputError(tr(UNREADABLE)) from None
