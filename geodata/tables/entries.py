"""The rows that describe sites: totals and notes left out, each with its id and position."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from geodata.coordinates import quoted
from geodata.tables import vocabulary
from geodata.tables.choices import Findings
from geodata.tables.headers import folded, words_of
from geodata.tables.layout import InputTable
from geodata.tables.phrases import listed
from geodata.tables.positions import Position, Positions
from geodata.tables.sheet import Row, Unsaved
from memd_core.errors import InputError
from memd_core.language import tr

_NOTE = re.compile(
    r"#|//|\*|(?:notes?|sources?|remarks?)\b|注|备注|说明|[数资][据料]来源|来源|制表|填表", re.IGNORECASE
)
_UNSET_ID = re.compile(r"0+(?:\.0+)?|-1|-9+|-+|<?null>?|none|nan|n/?a", re.IGNORECASE)
RULE = re.compile(r"[-=_:+ ]*|```\w*")


@dataclass
class Entry:
    """A row on its way to becoming a site. It is bad once it has causes."""

    row: Row
    id: str
    name: str
    position: Position | None = None
    causes: list[str] = field(default_factory=list)

    def site_fields(self) -> dict[str, object]:
        """What reserves and points have in common."""
        lon, lat = self.position or (None, None)
        return {"id": str(self.id), "name": str(self.name), "lon": lon, "lat": lat}


def site_rows(table: InputTable, columns: Mapping[str, int], positions: Positions, findings: Findings) -> list[Row]:
    """The table's rows without repeated headers, rules, totals and footnotes."""
    headers = {row.cells for row in table.header_rows}
    last_placed = next((row.line for row in reversed(table.rows) if positions.given(row)), 0)
    kept: list[Row] = []
    for row in table.rows:
        cells = [cell for cell in row.cells if cell]
        if row.problem:
            kept.append(row)
        elif row.cells in headers or all(map(RULE.fullmatch, cells)):
            continue
        elif _is_total(row, cells[0], kept, positions):
            findings.notify_row(row.line, "left out as a row of totals.")
        elif table.header_rows and _is_note(row, cells, positions, at_foot=row.line > last_placed > 0):
            findings.notify_row(row.line, "left out as a note: {cell}.", cell=quoted(cells[0]))
        elif unsaved := [cell.address for cell in map(row.cell, columns.values()) if isinstance(cell, Unsaved)]:
            problem = tr(
                "no value is saved for the formula in {cells}. Open the workbook in a spreadsheet, "
                "recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it.",
                cells=listed(list(dict.fromkeys(unsaved))),
            )
            kept.append(row._replace(problem=problem))
        elif not any(map(row.cell, columns.values())):
            findings.notify_row(row.line, "left out, as it is blank in every column that is read.")
        else:
            kept.append(row)
    return kept


def entries_of(
    rows: Sequence[Row], columns: Mapping[str, int], positions: Positions, findings: Findings
) -> list[Entry]:
    """Each row with its id, name and position."""
    by_delivery = "level" in columns
    entries: list[Entry] = []
    for row in rows:
        entry = Entry(row, row.cell(columns.get("id")), row.cell(columns.get("name")))
        if row.problem:
            entry.causes.append(row.problem)
        elif by_delivery and entries and row.cell(columns["level"]) and _continues(entry, entries[-1], positions):
            entry = Entry(row, entries[-1].id, entries[-1].name, entries[-1].position)
            findings.notify_row(row.line, "with no position of its own, read as another delivery to the point above.")
        else:
            try:
                entry.position = positions.read(row)
            except InputError as error:
                entry.causes += error.problems
        entries.append(entry)
    # A table that has passed through floating point writes the id 9210 as 9210.0.
    if findings.choices.whole_ids and not positions.exact and not any(entry.id.isdecimal() for entry in entries):
        for entry in entries:
            entry.id = re.sub(r"^(\d+)\.0$", r"\1", entry.id)
    _identify([entry for entry in entries if entry.position], by_delivery, findings)
    return entries


def _continues(entry: Entry, above: Entry, positions: Positions) -> bool:
    same = entry.id == above.id if entry.id else entry.name in ("", above.name)
    return same and above.position is not None and not positions.given(entry.row)


def _identify(entries: Sequence[Entry], by_delivery: bool, findings: Findings) -> None:
    """Give every entry an id: its own, else its name, else a number."""
    ids, names = [entry.id for entry in entries], [entry.name for entry in entries]
    if len(set(ids)) == 1 and ids[0] and _is_one_id_for_many_sites(entries, by_delivery):
        findings.notify("Every row has the id {id}, so the rows were numbered.", id=quoted(ids[0]))
        ids = _numbered(entries, by_delivery)
    distinct_names = len(set(names))
    one_place_each = by_delivery and distinct_names == len({(entry.name, entry.position) for entry in entries})
    if not any(ids) and all(names) and (by_delivery or distinct_names == len(names)):
        ids = names
    elif not any(ids):
        findings.notify("There is no column of ids, so the rows were numbered.")
        ids = _numbered(entries, by_delivery)
    elif all(names) and one_place_each and distinct_names < len(set(ids)) == len(ids):
        findings.notify("The ids number the deliveries, so rows with one name and position became one point.")
        ids = names
    taken = set(ids)
    for entry, site_id in zip(entries, ids, strict=True):
        entry.id = site_id or f"{findings.line_word} {entry.row.line}"
        if site_id:
            findings.ids[entry.row.line] = quoted(site_id)
            continue
        findings.notify_row(entry.row.line, "no id is given, so it is named after its place in the file.")
        while entry.id in taken:
            entry.id += "+"


def _is_one_id_for_many_sites(entries: Sequence[Entry], by_delivery: bool) -> bool:
    """A GIS fills an unused id field with 0. Two rows that share a real id are more likely a slip."""
    places = len({entry.position for entry in entries})
    if _UNSET_ID.fullmatch(entries[0].id):
        return places > 1 or (len(entries) > 1 and not by_delivery)
    return places > 2


def _numbered(entries: Sequence[Entry], by_delivery: bool) -> list[str]:
    sites = [(entry.name, entry.position) if by_delivery else entry.row.line for entry in entries]
    numbers = {site: str(number) for number, site in enumerate(dict.fromkeys(sites), start=1)}
    return [numbers[site] for site in sites]


def _is_total(row: Row, first_cell: str, above: Sequence[Row], positions: Positions) -> bool:
    if len(first_cell) > 40 or first_cell.isdecimal():
        return False
    if folded(first_cell) not in vocabulary.TOTALS and not vocabulary.TOTALS & set(words_of(first_cell)[:1]):
        return False
    # A row called Total that has a position is a site, unless its latitude is the sum of those above.
    with suppress(InputError):
        latitude = positions.read(row)[1]
        if positions.exact and row.cell(1):
            return False
        with suppress(InputError):
            return 0 < len(above) < 100 and abs(latitude - sum(positions.read(other)[1] for other in above)) < 1e-3
        return False
    return folded(first_cell) in vocabulary.TOTALS or not positions.given(row)


def _is_note(row: Row, cells: Sequence[str], positions: Positions, *, at_foot: bool) -> bool:
    if len(cells) > 1 and positions.given(row) and re.search(r"\d", "".join(cells[1:])):
        return False
    if cells[0] != row.cell(0) and positions.given(row):
        return False
    sentence = len(cells[0].split()) > 2 or re.search(r"[:：©。]|\d (?:rows?|records?)", cells[0])
    return bool(_NOTE.match(cells[0]) or (at_foot and len(cells) == 1 and sentence))
