"""The lines and polygons of a user's file, and the area that they outline."""

import math
from collections.abc import Iterator, Mapping, Sequence

import shapely
from shapely import Geometry

from geodata.tables.phrases import place
from geodata.tables.projection import coordinate_system
from geodata.tables.sheet import Sheet
from geodata.tables.sources.antimeridian import cut_at_180, parts_of
from geodata.tables.sources.geometry import UNREADABLE, WKT, shape_in
from geodata.tables.sources.opening import open_sheets
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.validation import errors_at, located

POLYGON_ENDINGS = ("geojson", "json", "kml", "kmz", "gpkg", "zip", "wkt", "csv", "txt")


def polygons_in(content: bytes, source: str) -> Geometry:
    """All the polygons and closed lines of a file as one valid area in WGS 84, cut at 180°."""
    sheets = open_sheets(content, source)
    with errors_at(source):
        area = shapely.union_all([cut_at_180(shape) for _, shape in outlines_in(sheets)])
        if area.is_empty:
            raise InputError(tr("it holds no polygon. Draw the area as a polygon, and save it as GeoJSON or KML."))
    return area


def outlines_in(sheets: Sequence[Sheet]) -> Iterator[tuple[Mapping[str, str], Geometry]]:
    """Each polygon and line in WGS 84, with its feature's fields. A closed line is given as a polygon."""
    seen: set[int] = set()  # KML gives each folder's placemarks again under "all folders".
    for sheet in sheets:
        for row in sheet.rows:
            if row.problem == tr(UNREADABLE):
                raise InputError(located(place(sheet.line_word, row.line), tr(UNREADABLE)))
        written = ((dict[str, str](), shape_in(cell)) for row in sheet.rows for cell in row.cells if WKT.match(cell))
        features = [(fields, shape) for fields, shape in sheet.outlines if id(shape) not in seen]
        seen.update(id(shape) for _, shape in features)
        for fields, shape in features if sheet.outlines else written:
            # The routes of an exported plan are neither areas nor channels.
            if fields.get("kind") in ("route", "approach") and "reserve" in fields:
                continue
            for part in parts_of(shape):
                if isinstance(part, shapely.LineString) and part.is_closed and len(part.coords) > 3:
                    yield fields, _in_degrees(shapely.Polygon(part.coords), sheet.crs)
                elif not isinstance(part, shapely.Point):
                    yield fields, _in_degrees(part, sheet.crs)


def _in_degrees(shape: Geometry, crs: str | None) -> Geometry:
    try:
        system = coordinate_system(crs) if crs else None
    except InputError:
        raise InputError(tr("its coordinate system is not known. Save it in WGS 84.")) from None
    if system:
        shape = system.shape_in_wgs84(shape)
    west, south, east, north = shape.bounds
    if not math.isfinite(shape.length) or max(-west, east) > 360 or max(-south, north) > 90:
        raise InputError(tr("its corners are not longitudes and latitudes. Save it in WGS 84, longitude first."))
    return shape
