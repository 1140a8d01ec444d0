"""Sheets that hold two lists, one under the other or mixed row by row. Each list becomes a sheet of its own."""

import re
from dataclasses import replace
from itertools import islice, pairwise

from geodata.coordinates import quoted
from geodata.tables.layout import table_in
from geodata.tables.sheet import ROWS_ABOVE_A_TABLE, Row, Sheet
from memd_core.language import tr

_KIND = re.compile(
    r"\b(?P<reserves>(?:candidate )?(?:reserve|port|harbou?r|depot|base|station)s?)\b|(?P<zh_reserves>港口|储备[库点])|"
    r"\b(?P<points>(?:accident |demand )?point|incident|accident)s?\b|(?P<zh_points>事故点?|需求点)",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"\d[.,°\s]?\d")
_MOST_HEADERS_TRIED = 300
# What `Table.score` gives for a position, or a speed, and two columns that are clearly named.
_SCORE_OF_A_HEADER = 4


def lists_in(sheet: Sheet) -> list[Sheet]:
    """The sheet itself, unless it holds several lists."""
    return [part for table in _stacked(sheet) for part in _mixed(table)]


def _stacked(sheet: Sheet) -> list[Sheet]:
    """A new table starts at a header unlike the last one, or under a title that names another kind of site."""
    rows = sheet.rows
    words = (at for at, row in enumerate(rows) if not _FIGURE.search("|".join(row.cells)))
    headers = [] if sheet.headers else [at for at in islice(words, _MOST_HEADERS_TRIED) if _is_header(rows[at])]
    starts: dict[int, str] = {}
    last_cells, last_kind = None, None
    for before, at in pairwise([-1, *headers]):
        if starts and not any(char.isdigit() for row in rows[before + 1 : at] for char in "".join(row.cells)):
            continue  # It is the second row of one header.
        above = list(filter(None, rows[at - 1].cells)) if at else []
        title = above[0] if len(above) == 1 else ""
        kind = _kind_of(_KIND.search(title))
        cells = "|".join(rows[at].cells).rstrip("|").casefold()
        if cells != last_cells or (kind and last_kind and kind != last_kind):
            top = at - 1 if title else at
            starts[top if starts else 0] = title if kind else sheet.name
            last_cells, last_kind = cells, kind
    if len(starts) < 2:
        return [sheet]
    return [replace(sheet, name=starts[top], rows=rows[top:end]) for top, end in pairwise([*starts, len(rows)])]


def _is_header(row: Row) -> bool:
    alone = Sheet("", [], row.cells)
    return any(table_in(alone, kind).score >= _SCORE_OF_A_HEADER for kind in ("points", "classes"))


def _mixed(sheet: Sheet) -> list[Sheet]:
    """Where a column says which rows are reserves and which are points, a sheet of each comes before the whole."""
    first_rows = sheet.rows[: 2 * ROWS_ABOVE_A_TABLE]
    for column in sorted({at for row in first_rows for at, cell in enumerate(row.cells) if _KIND.fullmatch(cell)}):
        table = table_in(sheet, "points")
        kinds = [_kind_of(_KIND.fullmatch(row.cell(column))) for row in table.rows]
        if table.places_sites and {"reserves", "points"} <= set(kinds) and kinds.count(None) * 2 < len(kinds):
            parts = []
            for kind in ("reserves", "points"):
                rows = [row for row, found in zip(table.rows, kinds, strict=True) if found == kind]
                notice = tr(
                    "The table mixes reserves and points. Only the rows marked like {cell} under {header} were "
                    "read: {count:,} of {total:,}.",
                    cell=quoted(rows[0].cell(column)),
                    header=quoted(table.headers[column]),
                    count=len(rows),
                    total=len(kinds),
                )
                rows = [*table.above, *table.header_rows, *rows]
                parts.append(replace(sheet, name=kind, rows=rows, notices=[*sheet.notices, notice]))
            return [*parts, sheet]
    return [sheet]


def _kind_of(word: re.Match[str] | None) -> str | None:
    return str(word.lastgroup).removeprefix("zh_") if word else None
