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
from geodata.tables.choices import Choices, Findings, Kind, Question, RefusalError, listed
from geodata.tables.conditions import ColumnValues
from geodata.tables.layout import Table, table_in
from geodata.tables.mapping import Columns, map_columns
from geodata.tables.positions import Positions
from geodata.tables.sheet import Sheet
from memd_core.errors import InputError

_NAME_WORDS: dict[Kind, tuple[str, ...]] = {
    "points": ("point", "incident", "accident", "demand", "事故", "需求"),
    "reserves": ("reserve", "port", "depot", "harbo", "港", "储备"),
}


@dataclass
class MappedTable:
    """It keeps what is slow to work out, so that a long table can be filtered again at once.

    `positions` is None if `refusal` says why there are none.
    """

    kind: Kind
    sheet: Sheet
    table: Table
    findings: Findings
    columns: Columns = field(default_factory=dict)
    positions: Positions | None = None
    refusal: InputError | None = None
    _values: dict[int, ColumnValues] = field(default_factory=dict)

    @cached_property
    def coordinates(self) -> Floats:
        """(lon, lat) for each row of the table; NaN where it cannot be read."""
        coordinates = np.full((len(self.table.rows), 2), np.nan)
        for place, row in enumerate(self.table.rows):
            if self.positions and not row.problem:
                with suppress(InputError):
                    coordinates[place] = self.positions.read(row)
        return coordinates

    def values(self, column: int) -> ColumnValues:
        if column not in self._values:
            self._values[column] = ColumnValues(
                self.table.headers[column],
                [row.cell(column) for row in self.table.rows],
                DECIMAL_MARKS.get(self.findings.choices.decimal or ""),
                "," if self.sheet.delimiter == ";" else ".",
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
            raise InputError(f"there is no sheet or layer {quoted(choices.sheet)}. It has: {names}.")
        mapped.columns = map_columns(table, kind, level_names, choices.columns, mapped.findings)
        _require_positions(mapped)
        mapped.positions = Positions(table, mapped.columns, sheet.crs, choices, mapped.findings)
    except InputError as error:
        mapped.refusal = error
    return mapped


def likely_kind(sheets: Sequence[Sheet], source: str) -> Kind:
    """Whether a file looks more like points or like reserves, by its headers and then by its name."""
    scores = {kind: _pick(sheets, kind, (), None)[1].score + 0.4 * _is_named_for(source, kind) for kind in _NAME_WORDS}
    return max(scores, key=scores.__getitem__)


def _is_named_for(name: str, kind: Kind) -> bool:
    return any(word in re.sub("export|import|report", "", name.casefold()) for word in _NAME_WORDS[kind])


def _require_positions(mapped: MappedTable) -> None:
    columns, sheet = mapped.columns, mapped.sheet
    if not mapped.table.rows:
        raise InputError("the table has no rows under its header.")
    missing = [name for key, name in (("lat", "latitude"), ("lon", "longitude")) if key not in columns]
    if missing and "position" not in columns:
        problem = next((f" {sheet.line_word} {row.line}: {row.problem}" for row in sheet.rows if row.problem), "")
        raise RefusalError(
            f"no column of {' or '.join(missing)} was found among: {listed(mapped.table.headers)}.{problem}",
            remedy="columns",
        )


def _pick(
    sheets: Sequence[Sheet], kind: Kind, level_names: tuple[str, ...], wanted: str | None
) -> tuple[Sheet, Table, Question | None]:
    if wanted is not None:
        named = [sheet for sheet in sheets if sheet.name == wanted] or [
            sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()
        ]
        sheets = named[:1] or sheets
    tables = [table_in(sheet, kind, level_names) for sheet in sheets]

    def promise(place: int) -> tuple[bool, float]:
        table = tables[place]
        return bool(table.rows), table.score + 3 * (table.score >= 3 and _is_named_for(sheets[place].name, kind))

    best = max(range(len(sheets)), key=promise)
    others = {sheet.name: sheet.name for sheet in sheets if sheet.rows}
    question = Question("sheet", "The file has several sheets or layers; one is read.", others, sheets[best].name)
    return sheets[best], tables[best], question if len(others) > 1 and wanted is None else None
