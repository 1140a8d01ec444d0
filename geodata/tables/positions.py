"""Each row's position in WGS 84, from one column or several, and doubts about which axis is which."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from geodata.coordinates import AXIS_NAMES, Axis, quoted, read_degrees, split_position
from geodata.tables import vocabulary
from geodata.tables.choices import Findings, Question
from geodata.tables.datums import local_datum_in, names_wgs84, shifted_datum_in, unshifted
from geodata.tables.grids import is_swapped, metres, note_if_outside, require_on_grid
from geodata.tables.headers import folded, grid_axis, is_blank, words_of
from geodata.tables.layout import ROWS_SAMPLED, InputTable
from geodata.tables.notation import Cells, notations_of
from geodata.tables.projection import coordinate_system
from geodata.tables.sheet import GEOMETRY_X, Row
from geodata.tables.sources.geometry import WKT, position_of, shape_in
from memd_core.errors import InputError
from memd_core.language import marked, tr

Position = tuple[float, float]
Texts = tuple[str, str]

AXES = {"as-read": marked("As read"), "swapped": marked("Latitude and longitude swapped")}

_SIDE_WORDS = {"lat": {"s", "south", "南纬"}, "lon": {"w", "west", "西经"}}
_OTHER_SIDE_WORDS = {"n", "north", "e", "east"}
_LON_FIRST = re.compile(r"(lon|lng|经度|east).*(lat|纬度|north)|\bx\W+y\b")
_ZERO = re.compile(r"[^1-9]*0[^1-9]*")
_NINES = re.compile(r"-?9{2,5}(?:[.,]9*0*)?|-9{6,}")
# Programs write these (latitude, longitude) pairs when they have no position. AIS writes 91, 181.
_STAND_INS = {(-1, -1), (-9, -9), (91, 181)}


class Positions:
    """Reads (lon, lat) from the rows of one table."""

    def __init__(self, table: InputTable, columns: Mapping[str, int], file_crs: str | None, findings: Findings) -> None:
        choices = findings.choices
        self._columns = columns
        self._findings = findings
        self._known: dict[Row, Position] = {}
        self._headers = {key: table.headers[columns[key]] for key in ("position", "lat", "lon") if key in columns}
        self._own_columns = [columns[key] for key in self._headers]
        self._parts = {
            axis: [columns.get(axis + part) for part in ("", "_min", "_sec", "_side")] for axis in AXIS_NAMES
        }
        self.exact = table.is_our_export
        self._from_geometry = self._headers.get("lon") == GEOMETRY_X
        self._crs = choices.crs or (file_crs if self._from_geometry else None)
        self._lon_first = bool(_LON_FIRST.search(self._headers.get("position", "").lower()))
        headings = {axis: self._heading(table, axis) for axis in AXIS_NAMES}
        self._settle_system(table, " ".join(headings.values()))
        self._on_grid = self._system is not None and not self._system.in_degrees
        self._sides = {axis: "" if self._on_grid else self._side_in_header(axis) for axis in AXIS_NAMES}
        self._swapped = choices.axes == "swapped"
        self._notations = dict.fromkeys(AXIS_NAMES, "decimal")

        sample = self._sample(table.rows)
        pairs = [texts for texts, is_ordered in sample if not is_ordered]
        labelled = self._is_labelled(table)
        if self._system and self._on_grid:
            if choices.axes is None:
                x_header = self._headers.get("lon", "")
                self._swapped = is_swapped(self._system, pairs, findings, labelled=labelled, x_header=x_header)
            return
        if choices.axes is None:
            self._question_axes(pairs, labelled=labelled)
        if not self._from_geometry:
            ordered = [texts[::-1] if self._swapped and not is_ordered else texts for texts, is_ordered in sample]
            cells: Cells = {"lat": [lat for lat, _ in ordered], "lon": [lon for _, lon in ordered]}
            self._notations = notations_of(cells, headings, table.titles, findings)
        in_thousands = pairs and all(re.match(r"-?\d{4}", text) for text in pairs[0]) and not any(map(_legal, pairs))
        if in_thousands and self._notations["lat"] == "decimal":
            findings.ask(Question("crs", tr("If the positions are in metres, name their projection."), {}, ""))

    def given(self, row: Row) -> bool:
        """Whether the row has anything where a position belongs."""
        return not all(map(is_blank, map(row.cell, self._own_columns)))

    def read(self, row: Row) -> Position:
        """The row's position, or an InputError with every cause. A row is read once to filter it, and again."""
        if (position := self._known.get(row)) is None:
            position = self._known[row] = self._read(row)
        return position

    def _read(self, row: Row) -> Position:
        if not self.given(row):
            raise InputError(tr("no position is given."))
        texts, is_ordered = self._texts(row)
        lat_text, lon_text = texts[::-1] if self._swapped and not is_ordered else texts
        if is_blank(lat_text):
            raise InputError(tr("no position: the latitude is missing."))
        if is_blank(lon_text):
            raise InputError(tr("no position: the longitude is missing."))
        if _stands_for_none(lat_text, lon_text):
            if not self.exact:
                message = marked("no position: {lat_text}, {lon_text} is how programs write none.")
                raise InputError(tr(message, lat_text=quoted(lat_text), lon_text=quoted(lon_text)))
            message = marked("{lat_text}, {lon_text} was read as a position, but often stands for none.")
            self._findings.notify_row(row.line, message, lat_text=lat_text, lon_text=lon_text)
        x, y = (metres(lon_text), metres(lat_text)) if self._on_grid else self._in_degrees(row, lat_text, lon_text)
        if self._system:
            if self._on_grid and not self._from_geometry and self._findings.choices.axes is None:
                require_on_grid(self._system, x, y)
            x, y = self._system.to_wgs84(x, y)
            note_if_outside(self._system, x, y, row.line, self._findings)
        elif self._datum:
            x, y = unshifted(x, y, self._datum)
        elif self._datum_column is not None and (datum := shifted_datum_in(row.cell(self._datum_column))):
            x, y = unshifted(x, y, datum)
            self._findings.notify_row(row.line, "converted from {datum} to WGS 84.", datum=datum)
        return x, y

    def _heading(self, table: InputTable, axis: Axis) -> str:
        """The header, with any row of units under it."""
        column = self._columns.get(axis, self._columns.get("position", 0))
        return " ".join([table.headers[column], *(row.cell(column) for row in table.header_rows[1:])])

    def _settle_system(self, table: InputTable, heading: str) -> None:
        said = heading if shifted_datum_in(heading) or names_wgs84(heading) else f"{heading} {table.titles}"
        self._datum = shifted_datum_in(self._crs or said) if len(self._crs or "") < 20 else None
        self._system = coordinate_system(self._crs) if self._crs and not self._datum else None
        named = (column for column, header in enumerate(table.headers) if folded(header) in vocabulary.DATUM_HEADERS)
        self._datum_column = None if self._crs or names_wgs84(heading) else next(named, None)
        if name := self._system.name if self._system else self._datum:
            self._findings.notify("Positions were converted from {name} to WGS 84.", name=name)
        elif not self._crs and (local := local_datum_in(said)):
            message = marked("The table names {local}. Without its code, positions may be some hundred metres off.")
            self._findings.ask(Question("crs", tr(message, local=quoted(local)), {}, ""))

    def _sample(self, rows: Sequence[Row]) -> list[tuple[Texts, bool]]:
        """Positions as written, from all along the table."""
        placed = list(filter(self.given, rows))
        sample = []
        for row in placed[:: len(placed) // ROWS_SAMPLED + 1]:
            with suppress(InputError):
                if not WKT.match(row.cell(self._columns.get("position"))):
                    sample.append(self._texts(row))
        return [(texts, is_ordered) for texts, is_ordered in sample if not _stands_for_none(*texts)]

    def _in_degrees(self, row: Row, lat_text: str, lon_text: str) -> Position:
        readings, causes = [], []
        for axis, text in zip(AXIS_NAMES, (lat_text, lon_text), strict=True):
            if self._sides[axis] and not re.search(r"^[-−+]|[NSEWnsew东西南北]", text):
                text += self._sides[axis]
            try:
                readings.append(read_degrees(text, axis, self._notations[axis]))
            except InputError as error:
                causes.append(str(error))
        if causes and _legal((lon_text, lat_text)) and not _legal((lat_text, lon_text)):
            message = marked("latitude {lat_text} and longitude {lon_text} look swapped.")
            raise InputError(tr(message, lat_text=quoted(lat_text), lon_text=quoted(lon_text)))
        if causes:
            raise InputError(*causes)
        for note in filter(None, (reading.note for reading in readings)):
            self._findings.notify_row(row.line, note)
        return readings[1].value, readings[0].value

    def _texts(self, row: Row) -> tuple[Texts, bool]:
        """Latitude and longitude as written, and whether the cell itself says which is which."""
        if "position" not in self._columns:
            return (self._joined(row, "lat"), self._joined(row, "lon")), False
        cell = row.cell(self._columns["position"])
        if (shape := WKT.match(cell)) and shape[1].upper() != "POINT":
            x, y = position_of(shape_in(cell), self._crs)
            if shape[1].upper() != "MULTIPOINT":
                self._findings.notify_row(row.line, "an area, so placed at its centre.")
            return (f"{y:.10f}", f"{x:.10f}"), True
        lat, lon, is_ordered = split_position(cell)
        return ((lon, lat) if self._lon_first and not is_ordered else (lat, lon)), is_ordered

    def _joined(self, row: Row, axis: Axis) -> str:
        degrees, minutes, seconds, side = map(row.cell, self._parts[axis])
        if not degrees or not (minutes or seconds or side):
            return degrees
        parts = [degrees, minutes or "0", seconds] if seconds else [degrees, minutes]
        return " ".join(filter(None, [*(part.removesuffix(".0") for part in parts), side]))

    def _side_in_header(self, axis: Axis) -> str:
        words = set(words_of(self._headers.get(axis, "")))
        if not words & _SIDE_WORDS[axis] or words & _OTHER_SIDE_WORDS or re.search("[-−]|neg", self._headers[axis]):
            return ""
        header = quoted(self._headers[axis])
        if axis == "lat":
            self._findings.notify("{header}: degrees with no sign were read as south.", header=header)
            return "S"
        self._findings.notify("{header}: degrees with no sign were read as west.", header=header)
        return "W"

    def _is_labelled(self, table: InputTable) -> bool:
        if "position" in self._headers:
            return bool(re.search("lat|[^经]纬度|north", self._headers["position"].lower()))
        axis = grid_axis(self._headers["lat"])
        named = table.meanings[self._columns["lat"]] is not None or folded(self._headers["lat"]) in ("n", "nm")
        return axis.stated if axis else named

    def _question_axes(self, pairs: Sequence[Texts], *, labelled: bool) -> None:
        as_read, swapped = sum(map(_legal, pairs)), sum(_legal(pair[::-1]) for pair in pairs)
        if swapped > as_read and not as_read:
            # Headers are believed over the cells, so that nothing is turned round unless the user says so.
            self._swapped = not labelled
            text = tr("The positions make sense only with longitude and latitude swapped.")
        elif as_read and as_read == swapped and not labelled and folded(self._headers.get("lat", "")) != "y":
            text = tr("Nothing says which number is the latitude; {cell} was taken to be.", cell=quoted(pairs[0][0]))
        else:
            return
        self._findings.ask(Question.of("axes", text, AXES, "swapped" if self._swapped else "as-read"))


def _legal(texts: Sequence[str]) -> bool:
    with suppress(InputError):
        return bool(read_degrees(texts[0], "lat") and read_degrees(texts[1], "lon"))
    return False


def _stands_for_none(lat: str, lon: str) -> bool:
    if (_ZERO.fullmatch(lat) and _ZERO.fullmatch(lon)) or (_NINES.fullmatch(lon) and _NINES.fullmatch(lat)):
        return True
    try:
        return (float(lat), float(lon)) in _STAND_INS
    except ValueError:
        return False
