"""The area that a user's file outlines."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from geodata.tables.projection import coordinate_system
from geodata.tables.sheet import Sheet
from geodata.tables.sources.geometry import UNREADABLE, WKT, shape_in
from geodata.tables.sources.opening import open_sheets
from geodata.tables.wording import about, place
from memd_core.errors import InputError
from memd_core.language import tr

if TYPE_CHECKING:
    from shapely import Geometry

POLYGON_ENDINGS = ("geojson", "json", "kml", "kmz", "gpkg", "zip", "wkt", "csv", "txt")


def polygons_in(content: bytes, source: str) -> "Geometry":
    """All the polygons and closed lines of a file as one valid area in WGS 84, cut at 180°."""
    import shapely

    sheets = open_sheets(content, source)
    try:
        area = shapely.union_all([area for sheet in sheets for area in _areas(sheet)])
    except InputError as error:
        raise InputError(about(source, str(error))) from None
    if area.is_empty:
        raise InputError(
            about(source, tr("it holds no polygon. Draw the area as a polygon, and save it as GeoJSON or KML."))
        )
    return area


def _areas(sheet: Sheet) -> Iterator["Geometry"]:
    import shapely

    from geodata.tables.sources.antimeridian import cut_at_180, polygons_of

    for row in sheet.rows:
        if row.problem == tr(UNREADABLE):
            raise InputError(about(place(sheet.line_word, row.line), tr(UNREADABLE)))
    written = (shape_in(cell) for row in sheet.rows for cell in row.cells if WKT.match(cell))
    for shape in sheet.outlines or written:
        rings = [part for part in shapely.get_parts(shape) if part.is_closed and shapely.get_num_points(part) > 3]
        for polygon in [*polygons_of(shape), *(shapely.Polygon(ring.coords) for ring in rings)]:
            if sheet.crs and (system := coordinate_system(sheet.crs)):
                polygon = system.shape_in_wgs84(polygon)
            west, south, east, north = polygon.bounds
            if not math.isfinite(polygon.length) or max(-west, east) > 360 or max(-south, north) > 90:
                raise InputError(
                    tr("its corners are not longitudes and latitudes. Save it in WGS 84, longitude first.")
                )
            yield cut_at_180(polygon)
