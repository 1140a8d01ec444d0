"""Each row's position in WGS 84, from one column or several, and doubts about which axis is which."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from geodata.coordinates import AXIS_NAMES, Axis, Degrees, quoted, read_degrees, split_position
from geodata.tables import vocabulary
from geodata.tables.amounts import is_blank
from geodata.tables.choices import Choices, Findings, Question
from geodata.tables.headers import folded, words_of
from geodata.tables.layout import Table
from geodata.tables.projection import to_wgs84
from geodata.tables.sheet import GEOMETRY_X, Row
from memd_core.errors import InputError

Position = tuple[float, float]
Texts = tuple[str, str]

AXES = {"as-read": "As read", "swapped": "Latitude and longitude swapped"}

_ROWS_SAMPLED = 300
_SIDE_WORDS = {"lat": {"s", "south", "南纬"}, "lon": {"w", "west", "西经"}}
_OTHER_SIDE_WORDS = {"n", "north", "e", "east"}


class Positions:
    """Reads (lon, lat) from the rows of one table."""

    def __init__(
        self, table: Table, columns: Mapping[str, int], file_crs: str | None, choices: Choices, findings: Findings
    ) -> None:
        self._columns, self._findings = columns, findings
        self._headers = {key: table.headers[columns[key]] for key in ("position", "lat", "lon") if key in columns}
        from_geometry = self._headers.get("lon") == GEOMETRY_X
        crs = choices.crs or (file_crs if from_geometry else None)
        self._project: Callable[[float, float], Position] | None = to_wgs84(crs, findings) if crs else None
        self._lon_first = bool(
            re.search(r"(lon|lng|经度).*(lat|纬度)|\bx\W+y\b", self._headers.get("position", "").lower())
        )
        self._sides = {axis: self._side_in_header(axis) for axis in AXIS_NAMES}
        self._swapped = choices.axes == "swapped"
        if choices.axes is None and not self._project:
            self._question_axes(table.rows[:_ROWS_SAMPLED], labelled=self._is_labelled(table))

    def given(self, row: Row) -> bool:
        """Whether the row has anything where a position belongs."""
        return any(not is_blank(row.cell(self._columns[key])) for key in self._headers)

    def read(self, row: Row) -> Position:
        """The row's position, or an InputError with every cause."""
        if not self.given(row):
            raise InputError("no position is given.")
        texts, marked = self._texts(row)
        lat_text, lon_text = texts[::-1] if self._swapped and not marked else texts
        for name, text in (("latitude", lat_text), ("longitude", lon_text)):
            if is_blank(text):
                raise InputError(f"no position: the {name} is missing.")
        if self._project:
            return self._project(_metres(lon_text), _metres(lat_text))
        readings, causes = [], []
        for axis, text in zip(AXIS_NAMES, (lat_text, lon_text), strict=True):
            try:
                readings.append(self._degrees(text, axis))
            except InputError as error:
                causes.append(str(error))
        if causes and _legal((lon_text, lat_text)):
            raise InputError(f"latitude {quoted(lat_text)} and longitude {quoted(lon_text)} look swapped.")
        if causes:
            raise InputError(*causes)
        for note in filter(None, (reading.note for reading in readings)):
            self._findings.note(row.line, note)
        return readings[1].value, readings[0].value

    def _degrees(self, text: str, axis: Axis) -> Degrees:
        if self._sides[axis] and not re.search(r"^[-−+]|[NSEWnsew东西南北]", text):
            text += self._sides[axis]
        return read_degrees(text, axis)

    def _texts(self, row: Row) -> tuple[Texts, bool]:
        """Latitude and longitude as written, and whether the cell itself says which is which."""
        if "position" not in self._columns:
            return (self._joined(row, "lat"), self._joined(row, "lon")), False
        lat, lon, marked = split_position(row.cell(self._columns["position"]))
        return ((lon, lat) if self._lon_first and not marked else (lat, lon)), marked

    def _joined(self, row: Row, axis: Axis) -> str:
        degrees, minutes, seconds, side = (
            row.cell(self._columns.get(axis + part)) for part in ("", "_min", "_sec", "_side")
        )
        if not degrees or not (minutes or seconds or side):
            return degrees
        parts = [degrees, minutes or "0", seconds] if seconds else [degrees, minutes]
        return " ".join(filter(None, [*(part.removesuffix(".0") for part in parts), side]))

    def _side_in_header(self, axis: Axis) -> str:
        words = set(words_of(self._headers.get(axis, "")))
        if not words & _SIDE_WORDS[axis] or words & _OTHER_SIDE_WORDS or re.search("[-−]|neg", self._headers[axis]):
            return ""
        side = "south" if axis == "lat" else "west"
        self._findings.notices.append(f"{quoted(self._headers[axis])}: degrees with no sign were read as {side}.")
        return side[0].upper()

    def _is_labelled(self, table: Table) -> bool:
        if "position" in self._headers:
            return bool(re.search("lat|[^经]纬度", self._headers["position"].lower()))
        named = table.meanings[self._columns["lat"]] is not None
        return named and folded(self._headers["lat"]) not in vocabulary.UNLABELLED_AXES

    def _question_axes(self, rows: Sequence[Row], *, labelled: bool) -> None:
        pairs = []
        for row in filter(self.given, rows):
            with suppress(InputError):
                texts, marked = self._texts(row)
                pairs += [] if marked else [texts]
        as_read, swapped = sum(map(_legal, pairs)), sum(_legal(pair[::-1]) for pair in pairs)
        if swapped > as_read and not as_read:
            # Headers are believed over the cells, so that nothing is turned round unless the user says so.
            self._swapped = not labelled
            text = "The positions make sense only with longitude and latitude swapped."
        elif as_read and as_read == swapped and not labelled and folded(self._headers.get("lat", "")) != "y":
            text = f"Nothing says which number is the latitude; {quoted(pairs[0][0])} was taken to be."
        else:
            if pairs and not as_read and all(re.match(r"-?\d{4}", text) for text in pairs[0]):
                self._findings.ask(Question("crs", "If the positions are in metres, name their projection.", {}, ""))
            return
        self._findings.ask(Question("axes", text, AXES, "swapped" if self._swapped else "as-read"))


def _legal(texts: Sequence[str]) -> bool:
    with suppress(InputError):
        return bool(read_degrees(texts[0], "lat") and read_degrees(texts[1], "lon"))
    return False


def _metres(text: str) -> float:
    with suppress(ValueError):
        one_comma = text.count(",") == 1 and "." not in text
        if math.isfinite(value := float(text.replace(",", "." if one_comma else "").replace(" ", ""))):
            return value
    raise InputError(f"the coordinate {quoted(text)} is not a number.")
