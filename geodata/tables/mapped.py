"""A file's table with its columns understood, before any row is chosen or judged."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geodata.coordinates import AXIS_NAMES, quoted
from geodata.sphere import Floats
from geodata.tables.amounts import DECIMAL_MARKS
from geodata.tables.choices import Choices, Findings, Kind, Question, RefusalError
from geodata.tables.conditions import ColumnValues
from geodata.tables.layout import InputTable, table_in
from geodata.tables.mapping import Columns, map_columns
from geodata.tables.phrases import listed, sentences
from geodata.tables.positions import Positions
from geodata.tables.sheet import Sheet
from memd_core.errors import InputError
from memd_core.language import marked, tr
from memd_core.validation import located

_NAME_WORDS: dict[Kind, tuple[str, ...]] = {
    "points": ("point", "incident", "accident", "demand", "事故", "需求"),
    "reserves": ("reserve", "port", "depot", "harbo", "港", "储备"),
    "incidents": ("incident", "accident", "spill", "history", "事故", "险情"),
    "classes": ("class", "fleet", "craft", "船型", "船队"),
}
_MISSING: dict[tuple[str, ...], str] = {
    ("lat",): marked("no column of latitude was found among: {headers}."),
    ("lon",): marked("no column of longitude was found among: {headers}."),
    ("lat", "lon"): marked("no column of latitude or longitude was found among: {headers}."),
    ("capacity",): marked("no column of capacity was found among: {headers}."),
    ("speed_kn",): marked("no column of speed was found among: {headers}."),
    ("capacity", "speed_kn"): marked("no column of capacity or speed was found among: {headers}."),
}


@dataclass
class MappedTable:
    """This keeps what is slow to work out, so that a long table can be filtered again at once.

    `positions` is None for classes, or if `refusal` says why there are none.
    """

    kind: Kind
    sheet: Sheet
    table: InputTable
    findings: Findings
    columns: Columns = field(default_factory=dict)
    positions: Positions | None = None
    refusal: InputError | None = None
    _values: dict[int, ColumnValues] = field(default_factory=dict)

    @cached_property
    def coordinates(self) -> Floats:
        """(lon, lat) for each row of the table; NaN where it cannot be read."""
        coordinates = np.full((len(self.table.rows), 2), np.nan)
        for number, row in enumerate(self.table.rows):
            if self.positions and not row.problem:
                with suppress(InputError):
                    coordinates[number] = self.positions.read(row)
        return coordinates

    def values(self, column: int) -> ColumnValues:
        if column not in self._values:
            self._values[column] = ColumnValues(
                self.table.headers[column],
                [row.cell(column) for row in self.table.rows],
                DECIMAL_MARKS.get(self.findings.choices.decimal or ""),
                self.sheet.usual_decimal_mark,
                next((axis for axis in AXIS_NAMES if self.columns.get(axis) == column), None),
            )
        return self._values[column]


def map_table(sheets: Sequence[Sheet], kind: Kind, level_names: tuple[str, ...], choices: Choices) -> MappedTable:
    """The likeliest or the chosen sheet."""
    sheet, table, question = _pick(sheets, kind, level_names, choices.sheet)
    mapped = MappedTable(kind, sheet, table, Findings(sheet.line_word, list(sheet.notices), choices))
    for asked in filter(None, [question, *sheet.questions]):
        mapped.findings.ask(asked)
    try:
        if choices.sheet is not None and sheet.name.casefold() != choices.sheet.casefold():
            names = listed([sheet.name for sheet in sheets])
            raise InputError(
                tr("there is no sheet or layer {sheet}. It has: {names}.", sheet=quoted(choices.sheet), names=names)
            )
        mapped.columns = map_columns(table, kind, level_names, mapped.findings)
        _require_columns(mapped)
        if kind != "classes":
            mapped.positions = Positions(table, mapped.columns, sheet.crs, mapped.findings)
    except InputError as error:
        mapped.refusal = error
    return mapped


def likely_table(sheets: Sequence[Sheet], kind: Kind) -> InputTable:
    return _pick(sheets, kind, (), None)[1]


def likely_kind(sheets: Sequence[Sheet], source: str) -> Kind:
    """What a file most looks like, by its headers and then by its name. Classes only if it places nothing."""
    tables = {kind: likely_table(sheets, kind) for kind in _NAME_WORDS if kind != "incidents"}
    if not tables["points"].places_sites and "speed_kn" in tables["classes"].keys:
        return "classes"
    del tables["classes"]
    scores = {kind: table.score + (0.4 if _is_named_for(source, kind) else 0) for kind, table in tables.items()}
    return max(tables, key=lambda kind: (bool(tables[kind].rows), scores[kind]))


def _is_named_for(name: str, kind: Kind) -> bool:
    return any(word in re.sub("export|import|report", "", name.casefold()) for word in _NAME_WORDS[kind])


def _require_columns(mapped: MappedTable) -> None:
    columns = mapped.columns
    if not mapped.table.rows:
        raise InputError(tr("the table has no rows under its header."))
    needed = ("capacity", "speed_kn") if mapped.kind == "classes" else () if "position" in columns else ("lat", "lon")
    if missing := tuple(key for key in needed if key not in columns):
        unread = [located(mapped.findings.place(row.line), row.problem) for row in mapped.sheet.rows if row.problem]
        refusal = tr(_MISSING[missing], headers=listed(mapped.table.headers))
        raise RefusalError(sentences([refusal, *unread[:1]]), remedy="columns")
    if mapped.kind == "incidents" and not {"time", "year"} & columns.keys():
        refusal = tr("no column of dates was found among: {headers}.", headers=listed(mapped.table.headers))
        raise RefusalError(refusal, remedy="columns")


def _pick(
    sheets: Sequence[Sheet], kind: Kind, level_names: tuple[str, ...], wanted: str | None
) -> tuple[Sheet, InputTable, Question | None]:
    if wanted is not None:
        alike = [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]
        sheets = sorted(alike, key=lambda sheet: sheet.name != wanted)[:1] or sheets
    tables = [table_in(sheet, kind, level_names) for sheet in sheets]

    def likelihood(number: int) -> tuple[bool, float]:
        table = tables[number]
        is_named = table.score >= 3 and _is_named_for(sheets[number].name, kind)
        # A template's sheet that was left empty must not give way to the sheet of another list.
        return bool(table.rows) or (is_named and table.is_our_export), table.score + (3 if is_named else 0)

    best = max(range(len(sheets)), key=likelihood)
    others = {sheet.name: sheet.name for sheet in sheets if sheet.rows}
    question = Question("sheet", tr("The file has several sheets or layers; one is read."), others, sheets[best].name)
    return sheets[best], tables[best], question if len(others) > 1 and wanted is None else None
