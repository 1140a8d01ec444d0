"""Bad rows for people: a few one by one, many summed up by cause, and all of them as a file."""

import re
from collections.abc import Iterable

from geodata.tables.choices import BadRow
from geodata.tables.labels import header_of
from geodata.tables.phrases import listed
from geodata.tables.reading import Reading
from geodata.tables.writing import csv_bytes
from memd_core.language import tr
from memd_core.validation import located

MOST_LISTED = 30

_MOST_CAUSES = 12
# Two causes are alike if they differ only in the cells and numbers that they quote.
_PARTICULARS = re.compile(r"“.*?”|\d+(?:[.,]\d+)*(?:°[NSEW])?")


def bad_row_sentences(reading: Reading, most_listed: int = MOST_LISTED) -> list[str]:
    """A sentence for each bad row; past `most_listed`, one for each cause, the commonest first."""
    rows = reading.findings.bad_rows
    if len(rows) <= most_listed:
        return reading.bad_rows
    by_cause: dict[str, list[BadRow]] = {}
    for row in rows:
        by_cause.setdefault(_PARTICULARS.sub("", row.cause), []).append(row)
    groups = sorted(by_cause.values(), key=len, reverse=True)
    summed = []
    for first, *others in groups[:_MOST_CAUSES]:
        one = located(reading.findings.place(first.line), first.cause)
        lines = listed([str(row.line) for row in others])
        alike = tr(
            "{count:,} bad rows like {example} The others: {lines}.", count=len(others) + 1, example=one, lines=lines
        )
        summed.append(alike if others else one)
    if rest := sum(map(len, groups[_MOST_CAUSES:])):
        summed.append(tr("rows with other causes: {count:,}.", count=rest))
    return summed


def bad_rows_csv(readings: Iterable[tuple[str, Reading]]) -> bytes:
    """Every bad row of each (source, reading), with its cause."""
    listing = []
    for source, reading in readings:
        rows = {row.line: row for row in reading.table.rows}
        listing += [
            [source, line, *(str(rows[line].cell(reading.columns.get(key))) for key in ("id", "name")), cause]
            for line, cause in reading.findings.bad_rows
        ]
    return csv_bytes([tr("file"), tr("line"), header_of("id"), header_of("name"), tr("cause")], listing)
