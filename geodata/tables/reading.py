"""Reading a list of points or reserves: what was found, what is wrong with it, and what was assumed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from geodata.coordinates import quoted
from geodata.tables.amounts import amount_columns
from geodata.tables.choices import BadRow, Choices, Findings, Kind, Question, listed
from geodata.tables.entries import entries_of, site_rows
from geodata.tables.layout import Table, table_in
from geodata.tables.mapping import Columns, column_named, map_columns
from geodata.tables.plausibility import note_outliers
from geodata.tables.points import points_of
from geodata.tables.positions import Positions
from geodata.tables.reserves import reserves_of
from geodata.tables.sheet import Row, Sheet
from memd_core.errors import InputError
from memd_core.scenario import Point, Reserve, Scenario

_NAME_WORDS: dict[Kind, tuple[str, ...]] = {
    "points": ("point", "incident", "accident", "demand", "事故", "需求"),
    "reserves": ("reserve", "port", "depot", "harbo", "港", "储备"),
}


@dataclass
class Reading:
    """`refusal` says why nothing could be read; the table and its columns are there to be corrected even then."""

    kind: Kind
    sheet: Sheet
    table: Table
    findings: Findings
    columns: Columns = field(default_factory=dict)
    sites: Sequence[Point] | Sequence[Reserve] = ()
    lines: dict[str, int] = field(default_factory=dict)
    refusal: str | None = None

    @property
    def count(self) -> str:
        """Such as "1 point" or "6 reserves"."""
        return f"{len(self.sites):,} {self.kind.removesuffix('s' if len(self.sites) == 1 else '')}"

    @property
    def bad_rows(self) -> list[str]:
        """A sentence for each, with its line and every cause."""
        return [f"{self.sheet.line_word} {line}: {cause}" for line, cause in self.findings.bad_rows]

    @property
    def unread_headers(self) -> list[str]:
        """Columns that hold something and were given no field."""
        unread = set(range(len(self.table.headers))) - set(self.columns.values())
        return [self.table.headers[column] for column in sorted(unread) if self.table.values(column, 300)]


def read_table(sheets: Sequence[Sheet], kind: Kind, base: Scenario, choices: Choices | None = None) -> Reading:
    """Read the likeliest or the chosen sheet. The base scenario gives the levels' names and the currency."""
    choices = choices or Choices()
    level_names = tuple(level.name for level in base.levels)
    sheet, table, question = _pick(sheets, kind, level_names, choices.sheet)
    reading = Reading(kind, sheet, table, Findings(sheet.line_word, list(sheet.notices), choices))
    for asked in filter(None, [question, *sheet.questions]):
        reading.findings.ask(asked)
    try:
        if choices.sheet is not None and sheet.name.casefold() != choices.sheet.casefold():
            names = listed([sheet.name for sheet in sheets])
            raise InputError(f"there is no sheet or layer {quoted(choices.sheet)}. It has: {names}.")
        reading.columns = map_columns(table, kind, level_names, choices.columns, reading.findings)
        _read_sites(reading, base, choices)
    except InputError as error:
        reading.refusal = str(error)
    return reading


def likely_kind(sheets: Sequence[Sheet], source: str) -> Kind:
    """Whether a file looks more like points or like reserves, by its headers and then by its name."""
    scores = {kind: _pick(sheets, kind, (), None)[1].score + 0.4 * _is_named_for(source, kind) for kind in _NAME_WORDS}
    return max(scores, key=scores.__getitem__)


def _is_named_for(name: str, kind: Kind) -> bool:
    return any(word in re.sub("export|import|report", "", name.casefold()) for word in _NAME_WORDS[kind])


def _read_sites(reading: Reading, base: Scenario, choices: Choices) -> None:
    columns, findings, sheet = reading.columns, reading.findings, reading.sheet
    if not reading.table.rows:
        raise InputError("the table has no rows under its header.")
    missing = [name for key, name in (("lat", "latitude"), ("lon", "longitude")) if key not in columns]
    if missing and "position" not in columns:
        problem = next((f" {sheet.line_word} {row.line}: {row.problem}" for row in sheet.rows if row.problem), "")
        raise InputError(
            f"no column of {' or '.join(missing)} was found among: {listed(reading.table.headers)}.{problem}"
        )
    for row in reading.table.above:
        if sum(any(map(str.isdigit, cell)) for cell in row.cells) > 1:
            findings.note(row.line, "left out, as it stands above the header.")
    table = _narrowed(reading.table, choices.where, findings)
    positions = Positions(table, columns, sheet.crs, choices, findings)
    table.rows = _checked_widths(
        site_rows(table, columns, positions, findings), table, sheet, max(columns.values()), findings
    )
    entries = entries_of(table.rows, columns, positions, reading.kind, findings)
    amounts = amount_columns(table, columns, sheet.delimiter, choices.decimal, base.currency, findings)
    if reading.kind == "points":
        level_names = tuple(level.name for level in base.levels)
        reading.sites = points_of(entries, columns, amounts, level_names, choices.defaults, findings)
    else:
        reading.sites = reserves_of(entries, columns, amounts, len(base.levels), choices.defaults, findings)
    findings.bad_rows = [BadRow(entry.row.line, " ".join(entry.causes)) for entry in entries if entry.causes]
    good = [entry for entry in entries if not entry.causes]
    reading.lines = {entry.id: entry.row.line for entry in reversed(good)}
    note_outliers(good, findings)
    if not reading.sites:
        raise InputError(f"no row holds a usable {reading.kind.removesuffix('s')}.")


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


def _narrowed(table: Table, where: Mapping[str, Sequence[str]], findings: Findings) -> Table:
    rows = table.rows
    for header, values in where.items():
        column, wanted = column_named(table, header), {value.casefold() for value in values}
        rows = [row for row in rows if row.cell(column).casefold() in wanted]
        if not rows:
            raise InputError(f"no row has {listed([quoted(value) for value in values])} under {quoted(header)}.")
    if where:
        findings.notices.append(f"{len(rows):,} of the {len(table.rows):,} rows were kept.")
    return replace(table, rows=rows)


def _checked_widths(rows: list[Row], table: Table, sheet: Sheet, last_read: int, findings: Findings) -> list[Row]:
    """In text, a separator too many or too few moves every later cell under the wrong header."""
    if sheet.delimiter is None or not table.header_rows:
        return rows
    width = max(len(row.cells) for row in table.header_rows)
    for place, row in enumerate(rows):
        if any(row.cells[width:]) and not row.problem:
            cause = f"it has {len(row.cells)} cells under {width} headers; a cell with a separator needs quotes."
            rows[place] = row._replace(problem=cause)
        elif len(row.cells) <= last_read:
            findings.note(row.line, "fewer cells than headers, so the last columns were taken as blank.")
    return rows
