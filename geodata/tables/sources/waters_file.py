"""Closed waters and channels from a user's GeoJSON, KML, GeoPackage or shapefile."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import PurePath
from typing import NamedTuple

import shapely

from geodata.coordinates import quoted
from geodata.polygons import fitted, growth_notices, joined_at_180, vertices_of
from geodata.tables.dates import months_in
from geodata.tables.sources.antimeridian import cut_at_180
from geodata.tables.sources.opening import open_sheets
from geodata.tables.sources.polygons import outlines_in
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.validation import errors_at, located
from memd_core.waters import MAX_CHANNELS, MAX_VERTICES, Channel, ClosedWaters, Polygons, keys_for

WATERS_ENDINGS = ("geojson", "json", "kml", "kmz", "gpkg", "zip")

_NAME = re.compile(r"(area |zone |channel )?(name|title|label)( en)?|.*名称|名字", re.IGNORECASE)
_SPEED = re.compile(r"(max )?speed( limi| limit)?( \(?(kn|kt|kts|knots)\)?)?|(限速|航速)([（(]节[）)])?", re.IGNORECASE)
_ACTIVE = re.compile(r"active|启用", re.IGNORECASE)
_MONTHS = re.compile(r"(closed )?months|closed mon|(关闭|封冻|停用)月份", re.IGNORECASE)
_OFF = ("false", "no", "off", "0", "否")
_FIELD = re.compile(r"^(polygon|line)\S*(: |：)")
_DECIMALS = 7
# A file with more polygons than this is a chart of one thing, such as ice.
_MOST_APART = 100

Outline = tuple[Mapping[str, str], shapely.Geometry]


class FoundWaters(NamedTuple):
    """Polygons and closed lines are closed waters, and other lines are channels."""

    closed_waters: list[ClosedWaters]
    channels: list[Channel]
    notices: list[str]


def waters_in(content: bytes, source: str, only: str | None = None) -> FoundWaters:
    """Every shape of the file, or `only` its "closed_waters" or "channels".

    An InputError names the first that cannot be used.
    """
    found, stem = FoundWaters([], [], []), PurePath(source).stem
    sheets = open_sheets(content, source)
    with errors_at(source):
        outlines = list(outlines_in(sheets))
        areas = [each for each in outlines if isinstance(each[1], shapely.Polygon) and only != "channels"]
        lines = [each for each in outlines if not isinstance(each[1], shapely.Polygon) and only != "closed_waters"]
        if not outlines:
            raise InputError(tr("it holds no polygon and no line."))
        if not areas and not lines:
            raise InputError(tr("it holds only polygons.") if only == "channels" else tr("it holds only open lines."))
        if others := len(outlines) - len(areas) - len(lines):
            found.notices.append(tr("Shapes of another kind were left out: {count:,}.", count=others))
        if len(lines) > MAX_CHANNELS:
            raise InputError(tr("it holds more than {limit} lines, which is the limit.", limit=MAX_CHANNELS))
        if len(areas) > _MOST_APART:
            found.notices.append(
                tr("The file's {count:,} polygons were merged, and their names were not kept.", count=len(areas))
            )
            areas = _merged(areas, stem)
        for fields, shape in areas:
            with _named(fields, stem, found.closed_waters) as name:
                _add_area(found, name, fields, shape)
        for fields, shape in lines:
            with _named(fields, stem, found.channels) as name:
                data = {"name": name, "line": vertices_of(shape, _DECIMALS), "speed_kn": _speed(fields)}
                found.channels.append(Channel.from_data(data))
    return found


@contextmanager
def _named(fields: Mapping[str, str], stem: str, known: Sequence[ClosedWaters | Channel]) -> Iterator[str]:
    """A name that no other shape has. An error met meanwhile is said to be that shape's."""
    given, taken = _value(fields, _NAME) or stem, {each.name for each in known}
    name = next(each for each in (given, *(f"{given} {n}" for n in range(2, len(known) + 2))) if each not in taken)
    try:
        yield name
    except InputError as error:
        raise InputError(located(quoted(name), _FIELD.sub("", error.problems[0]))) from None


def _merged(areas: Sequence[Outline], stem: str) -> list[Outline]:
    """One shape for all the polygons that are closed at the same times."""
    groups: dict[tuple[bool, frozenset[int]], list[Outline]] = {}
    for fields, shape in areas:
        with _named(fields, stem, ()):
            groups.setdefault((_is_active(fields), frozenset(_months(fields))), []).append((fields, shape))
    return [
        (
            {"months": _value(group[0][0], _MONTHS), "active": _value(group[0][0], _ACTIVE)},
            shapely.GeometryCollection([shape for _, shape in group]),
        )
        for group in groups.values()
    ]


def _add_area(found: FoundWaters, name: str, fields: Mapping[str, str], shape: shapely.Geometry) -> None:
    if isinstance(shape, shapely.Polygon) and shapely.get_num_coordinates(shape) <= MAX_VERTICES + 1:
        polygons: Polygons = (tuple(vertices_of(ring, _DECIMALS)[:-1] for ring in shapely.get_rings(shape)),)
    else:
        area = fitted(joined_at_180(cut_at_180(shape)).simplify(0))
        polygons = area.polygons
        found.notices.extend(growth_notices(name, area))
    times = {"active": _is_active(fields), "months": _months(fields) or None}
    found.closed_waters.append(ClosedWaters.from_data({"name": name, **times, **keys_for(polygons, "polygon")}))


def _is_active(fields: Mapping[str, str]) -> bool:
    return _value(fields, _ACTIVE).lower() not in _OFF


def _months(fields: Mapping[str, str]) -> tuple[int, ...]:
    """GeoJSON may give them as a list."""
    return months_in(re.sub(r"[]['\"]", "", _value(fields, _MONTHS)))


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
