"""Reading a list of points or reserves: what was found, what is wrong with it, and what was assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from geodata.tables.amounts import amount_columns
from geodata.tables.choices import BadRow, Choices, Findings, Kind, RefusalError, Remedy, UnreadColumn
from geodata.tables.classes import class_rows, classes_of
from geodata.tables.entries import entries_of, site_rows
from geodata.tables.filtering import Kept, columns_to_keep_by, kept_rows
from geodata.tables.incidents import incidents_of, spans_over_a_week
from geodata.tables.labels import counted
from geodata.tables.layout import InputTable
from geodata.tables.mapped import MappedTable, map_table
from geodata.tables.mapping import Columns
from geodata.tables.phrases import sentences
from geodata.tables.plausibility import note_outliers
from geodata.tables.points import points_of
from geodata.tables.positions import Positions
from geodata.tables.reserves import reserves_of
from geodata.tables.sheet import Row, Sheet
from geodata.tables.unread import unread_columns
from memd_core.errors import InputError
from memd_core.fleet import STANDARD, ShipClass
from memd_core.incidents import Incident, IncidentList
from memd_core.language import marked, tr
from memd_core.limits import MAX_CLASSES, MAX_INCIDENTS, MAX_LEVELS, MAX_POINTS, MAX_RESERVES
from memd_core.scenario import Point, Reserve, Scenario
from memd_core.validation import located

_LIMITS = {"points": MAX_POINTS, "reserves": MAX_RESERVES, "classes": MAX_CLASSES, "incidents": MAX_INCIDENTS}
_NONE_USABLE = {
    "points": marked("no row holds a usable point."),
    "reserves": marked("no row holds a usable reserve."),
    "classes": marked("no row holds a usable class."),
    "incidents": marked("no row holds a usable incident."),
}
_MOST_ROWS_OF_CLASSES = 200
# Bad rows do not count against the limit, but a list this many times too long is not worth reading to find them.
_HOPELESS = {"points": 3, "reserves": 3, "incidents": 1.2}


@dataclass
class Reading:
    """`refusal` says why nothing could be read; the table and its columns are there to be corrected even then.

    `kept` says which of the table's rows passed the filters, and `lines` has the lines of each site or class, by id.
    """

    kind: Kind
    sheet: Sheet
    table: InputTable
    findings: Findings
    columns: Columns = field(default_factory=dict)
    kept: Kept | None = None
    sites: Sequence[Point] | Sequence[Reserve] | Sequence[Incident] = ()
    classes: Sequence[ShipClass] = ()
    lines: dict[str, list[int]] = field(default_factory=dict)
    refusal: str | None = None
    remedy: Remedy | None = None
    # For points: whether their dates show them to be a history, and not one emergency.
    is_dated: bool = False
    # For incidents: how they were made, and the number to which each of the needs applies.
    made_by: IncidentList = field(default_factory=IncidentList)
    caught: Sequence[int] = ()

    @property
    def count(self) -> str:
        """Such as "1 point" or "6 reserves"."""
        return counted(len(self.sites or self.classes), self.kind)

    @property
    def bad_rows(self) -> list[str]:
        """A sentence for each, with its line and every cause."""
        return [located(self.findings.place(line), cause) for line, cause in self.findings.bad_rows]

    @property
    def unread_headers(self) -> list[str]:
        """Columns that hold something and were given no field."""
        unread = set(range(len(self.table.headers))) - set(self.columns.values())
        return [self.table.headers[column] for column in sorted(unread) if self.table.sample(column)]

    @property
    def unread_columns(self) -> list[UnreadColumn]:
        """Those that look as if they matter, about which the user is asked."""
        if self.refusal:
            return []
        return unread_columns(self.table, self.kind, self.columns, self.findings.choices.columns)

    def refuse(self, error: InputError) -> None:
        self.sites = ()
        self.classes = ()
        self.refusal = str(error)
        self.remedy = error.remedy if isinstance(error, RefusalError) else None
        if self.remedy == "narrower" and self.kept is not None:
            self.findings.notices += columns_to_keep_by(self.table, self.kept)

    def reject(self, causes: Mapping[str, str]) -> None:
        """Make bad rows of the sites or classes with these ids."""
        added = [BadRow(line, cause) for site_id, cause in causes.items() for line in self.lines.pop(site_id)]
        self.findings.bad_rows = sorted([*self.findings.bad_rows, *added])
        self.sites = list[Any](site for site in self.sites if site.id not in causes)
        self.classes = [each for each in self.classes if each.id not in causes]


def read_table(sheets: Sequence[Sheet], kind: Kind, base: Scenario, choices: Choices | None = None) -> Reading:
    """Read the likeliest or the chosen sheet. The base scenario gives the levels' names and the currency."""
    choices = choices or Choices()
    reading = read_rows(map_table(sheets, kind, tuple(level.name for level in base.levels), choices), base, choices)
    check_count(reading)
    return reading


def read_rows(mapped: MappedTable, base: Scenario, choices: Choices) -> Reading:
    """The sites of the rows that pass the filters. There may be more than a scenario can hold."""
    findings = Findings(mapped.sheet.line_word, choices=choices)
    reading = Reading(mapped.kind, mapped.sheet, mapped.table, findings, mapped.columns)
    rows: list[Row] = []
    try:
        if mapped.refusal:
            raise mapped.refusal
        reading.kept = kept_rows(mapped, findings)
        rows = list(compress(mapped.table.rows, reading.kept))
        if mapped.positions:
            _read_sites(reading, replace(mapped.table, rows=rows), mapped, mapped.positions, base)
        else:
            _read_classes(reading, replace(mapped.table, rows=rows), base)
    except InputError as error:
        reading.refuse(error)
    findings.include(mapped.findings, {row.line for row in rows})
    return reading


def check_count(reading: Reading) -> None:
    """Refuse the reading if it has nothing, or more than a scenario can hold."""
    if len(reading.sites) + sum(each.id != STANDARD for each in reading.classes) > _LIMITS[reading.kind]:
        reading.refuse(_too_many(reading.count, reading.kind))
    elif not (reading.sites or reading.classes or reading.refusal):
        reading.refuse(InputError(tr(_NONE_USABLE[reading.kind])))


def _too_many(found: str, kind: Kind) -> RefusalError:
    message = marked("there are {found}, and the limit is {limit}.")
    if kind == "classes":
        message = marked("there are {found}, and the limit is {limit} besides the standard one.")
    return RefusalError(tr(message, found=found, limit=counted(_LIMITS[kind], kind)), remedy="narrower")


def _read_classes(reading: Reading, table: InputTable, base: Scenario) -> None:
    columns, findings = reading.columns, reading.findings
    if len(table.rows) > _MOST_ROWS_OF_CLASSES:
        raise _too_many(tr("{count:,} rows", count=len(table.rows)), "classes")
    table.rows = _checked_widths(class_rows(table, columns, findings), reading)
    findings.rows_read = len(table.rows)
    amounts = amount_columns(table, columns, reading.sheet.usual_decimal_mark, base.currency, findings)
    by_line = classes_of(table.rows, columns, amounts, base, findings)
    reading.classes = list(by_line.values())
    reading.lines = {each.id: [line] for line, each in by_line.items()}


def _read_sites(reading: Reading, table: InputTable, mapped: MappedTable, positions: Positions, base: Scenario) -> None:
    columns, findings = reading.columns, reading.findings
    most = _HOPELESS[reading.kind] * _LIMITS[reading.kind] * (MAX_LEVELS if "level" in columns else 1)
    if (findings.choices.gather is None or reading.kind != "points") and sum(map(positions.given, table.rows)) > most:
        raise _too_many(tr("{count:,} rows", count=len(table.rows)), reading.kind)
    for row in table.above:
        if sum(any(map(str.isdigit, cell)) for cell in row.cells) > 1:
            findings.notify_row(row.line, "left out, as it stands above the header.")
    table.rows = _checked_widths(site_rows(table, columns, positions, findings), reading)
    entries = entries_of(table.rows, columns, positions, findings)
    findings.rows_read = len(entries)
    amounts = amount_columns(table, columns, reading.sheet.usual_decimal_mark, base.currency, findings)
    if reading.kind == "points":
        reading.sites = points_of(entries, columns, amounts, base, findings)
        reading.is_dated = spans_over_a_week(table)
        if reading.is_dated:
            findings.notify(
                "The dates span more than a week, but as points all will be served at once. To replay them by date, "
                "import them as incidents."
            )
    elif reading.kind == "incidents":
        reading.sites, reading.made_by, reading.caught = incidents_of(entries, mapped, amounts, base, findings)
    else:
        reading.sites = reserves_of(entries, columns, amounts, base, findings)
    findings.bad_rows = [BadRow(entry.row.line, sentences(entry.causes)) for entry in entries if entry.causes]
    good = [entry for entry in entries if not entry.causes]
    for entry in good:
        reading.lines.setdefault(entry.id, []).append(entry.row.line)
    if findings.choices.within is None:  # Inside the user's own area, nothing is out of place.
        note_outliers(good, findings)


def _checked_widths(rows: list[Row], reading: Reading) -> list[Row]:
    """In text, a separator too many or too few moves every later cell under the wrong header."""
    if reading.sheet.delimiter is None or not reading.table.header_rows:
        return rows
    width = max(len(row.cells) for row in reading.table.header_rows)
    for number, row in enumerate(rows):
        if any(row.cells[width:]) and not row.problem:
            message = marked("it has {count} cells under {width} headers; a cell with a separator needs quotes.")
            rows[number] = row._replace(problem=tr(message, count=len(row.cells), width=width))
        elif len(row.cells) <= max(reading.columns.values()):
            reading.findings.notify_row(row.line, "fewer cells than headers, so the last columns were taken as blank.")
    return rows
