"""Closed waters and channels from a user's GeoJSON, KML, GeoPackage or shapefile."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
import shapely

from geodata.coordinates import quoted
from geodata.tables.phrases import about
from geodata.tables.sources.opening import open_sheets
from geodata.tables.sources.polygons import outlines_in
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.validation import errors_at
from memd_core.waters import MAX_SHAPES, Channel, ClosedWaters

WATERS_ENDINGS = ("geojson", "json", "kml", "kmz", "gpkg", "zip")

_NAME = re.compile(r"(area |zone |channel )?(name|title|label)( en)?|.*名称|名字", re.IGNORECASE)
_SPEED = re.compile(r"(max )?speed( limi| limit)?( \(?(kn|kt|kts|knots)\)?)?|(限速|航速)([（(]节[）)])?", re.IGNORECASE)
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
    found = FoundWaters([], [], [])
    sheets = open_sheets(content, source)
    with errors_at(source):
        for fields, shape in outlines_in(sheets):
            _add(found, _value(fields, _NAME) or PurePath(source).stem, fields, shape)
        if not found.closed_waters and not found.channels:
            raise InputError(tr("it holds no polygon and no line."))
    return found


def _add(found: FoundWaters, name: str, fields: Mapping[str, str], shape: shapely.Geometry) -> None:
    is_area = isinstance(shape, shapely.Polygon)
    known = found.closed_waters if is_area else found.channels
    if len(known) == MAX_SHAPES:
        raise InputError(tr("it holds more than {limit} polygons or lines, which is the limit.", limit=MAX_SHAPES))
    taken = {each.name for each in known}
    name = next(each for each in (name, *(f"{name} {n}" for n in range(2, MAX_SHAPES + 2))) if each not in taken)
    try:
        if is_area:
            corners = _vertices(shape.exterior)[:-1]
            active = _value(fields, _ACTIVE).lower() not in _OFF
            found.closed_waters.append(ClosedWaters.from_data({"name": name, "polygon": corners, "active": active}))
        else:
            line = _vertices(shape)
            found.channels.append(Channel.from_data({"name": name, "line": line, "speed_kn": _speed(fields)}))
    except InputError as error:
        raise InputError(about(quoted(name), _FIELD.sub("", error.problems[0]))) from None
    if is_area and shape.interiors:
        found.notices.append(tr("{name} has holes, which are closed with the rest of it.", name=quoted(name)))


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
