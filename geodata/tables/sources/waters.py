"""Closed waters and channels from a user's GeoJSON, KML, GeoPackage or shapefile."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import shapely

from geodata.coordinates import quoted
from geodata.tables.projection import coordinate_system
from geodata.tables.sheet import Sheet
from geodata.tables.sources.geometry import UNREADABLE
from geodata.tables.sources.opening import open_sheets
from geodata.tables.wording import about, place
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.validation import errors_at
from memd_core.waters import MAX_SHAPES, Channel, ClosedWaters

WATERS_ENDINGS = ("geojson", "json", "kml", "kmz", "gpkg", "zip")

_NAME = re.compile(r"(area |zone |channel )?(name|title|label)( en)?|.*名称|名字", re.IGNORECASE)
_SPEED = re.compile(r"(max )?speed( limit)?( \(?(kn|kt|kts|knots)\)?)?|(限速|航速)([（(]节[）)])?", re.IGNORECASE)
_ACTIVE = re.compile(r"active|启用", re.IGNORECASE)
_OFF = ("false", "no", "off", "0", "否")
_FIELD = re.compile(r"^(polygon|line)\S*(: |：)")
_DECIMALS = 7


class FoundWaters(NamedTuple):
    """Polygons and closed lines are closed waters, and other lines are channels."""

    closed_waters: list[ClosedWaters]
    channels: list[Channel]
    notices: list[str]


def waters_in(content: bytes, source: str) -> FoundWaters:
    """Every shape of the file, or an InputError that names the first that cannot be used."""
    found, seen = FoundWaters([], [], []), set()
    sheets = open_sheets(content, source)
    with errors_at(source):
        for sheet in sheets:
            for row in sheet.rows:
                if row.problem == tr(UNREADABLE):
                    raise InputError(about(place(sheet.line_word, row.line), tr(UNREADABLE)))
            for fields, shape in zip(sheet.outline_fields, sheet.outlines, strict=True):
                # KML gives each folder's placemarks again under "all folders".
                if id(shape) not in seen:
                    seen.add(id(shape))
                    _add(found, _value(fields, _NAME) or PurePath(source).stem, fields, _in_degrees(shape, sheet))
        if not found.closed_waters and not found.channels:
            raise InputError(tr("it holds no polygon and no line."))
    return found


def _add(found: FoundWaters, name: str, fields: Mapping[str, str], shape: shapely.Geometry) -> None:
    for part in _parts(shape):
        is_area = isinstance(part, shapely.Polygon) or (part.is_closed and len(part.coords) > 3)
        known = found.closed_waters if is_area else found.channels
        if len(known) == MAX_SHAPES:
            raise InputError(tr("it holds more than {limit} polygons or lines, which is the limit.", limit=MAX_SHAPES))
        taken = {each.name for each in known}
        own = next(each for each in (name, *(f"{name} {n}" for n in range(2, MAX_SHAPES + 2))) if each not in taken)
        vertices = _vertices(getattr(part, "exterior", part))
        try:
            if is_area:
                active = _value(fields, _ACTIVE).lower() not in _OFF
                found.closed_waters.append(
                    ClosedWaters.from_data({"name": own, "polygon": vertices[:-1], "active": active})
                )
            else:
                found.channels.append(Channel.from_data({"name": own, "line": vertices, "speed_kn": _speed(fields)}))
        except InputError as error:
            raise InputError(about(quoted(own), _FIELD.sub("", error.problems[0]))) from None
        if getattr(part, "interiors", ()):
            found.notices.append(tr("{name} has holes, which are closed with the rest of it.", name=quoted(own)))


def _parts(shape: Any) -> Iterator[Any]:
    """Polygons and lines, however they are grouped. The pieces of one line are joined up."""
    if isinstance(shape, shapely.MultiLineString):
        yield from shapely.get_parts(shapely.line_merge(shape))
    elif hasattr(shape, "geoms"):
        yield from (part for each in shape.geoms for part in _parts(each))
    elif not isinstance(shape, shapely.Point) and not shape.is_empty:
        yield shape


def _in_degrees(shape: shapely.Geometry, sheet: Sheet) -> shapely.Geometry:
    if sheet.crs and (system := coordinate_system(sheet.crs)):
        shape = system.shape_in_wgs84(shape)
    west, south, east, north = shape.bounds
    if not math.isfinite(shape.length) or max(-west, east) > 360 or max(-south, north) > 90:
        raise InputError(tr("its corners are not longitudes and latitudes. Save it in WGS 84, longitude first."))
    return shape


def _vertices(line: shapely.Geometry) -> list[list[float]]:
    positions = shapely.get_coordinates(line)
    positions[:, 0] -= 360 * np.sign(positions[:, 0]) * (np.abs(positions[:, 0]) > 180)
    return positions.round(_DECIMALS).tolist()


def _value(fields: Mapping[str, str], header: re.Pattern[str]) -> str:
    values = (value.strip() for key, value in fields.items() if header.fullmatch(key.replace("_", " ").strip()))
    return next(filter(None, values), "")


def _speed(fields: Mapping[str, str]) -> float | str | None:
    """Text that is no number is left for the record to refuse. A GIS writes 0 for a blank."""
    text = re.sub(r"\s*(kn|kts?|knots|节)$", "", _value(fields, _SPEED), flags=re.IGNORECASE)
    try:
        return float(text.replace(",", ".") or 0) or None
    except ValueError:
        return text
