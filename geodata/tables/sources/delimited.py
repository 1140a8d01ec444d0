"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import get_args

from geodata.tables.choices import Kind
from geodata.tables.layout import table_in
from geodata.tables.sheet import ROWS_ABOVE_A_TABLE, Row, Sheet, require_few, trimmed
from geodata.tables.writing import unguarded
from memd_core.errors import InputError
from memd_core.language import tr

_DELIMITERS = ("\t", ";", ",", "|", "，", "；")
_ROWS_SAMPLED = 80
_CHARACTERS_SAMPLED = 200_000
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
# Leaves room for a spreadsheet that saved all of its million rows, nearly all of them blank.
_LINES_FOR_A_ROW = 11
_END = "\0"


def delimited_sheet(text: str, name: str) -> Sheet:
    """The rows, split by the separator that the file declares or that gives the best table."""
    require_few(max(text.count("\n"), text.count("\r")) // _LINES_FOR_A_ROW, 1)
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        sample = text[:_CHARACTERS_SAMPLED]
        fits = {delimiter: _fit(sample, delimiter) for delimiter in _DELIMITERS if delimiter in sample}
        delimiter = max(fits, key=fits.__getitem__, default=",")
        if not fits.get(delimiter, (0,))[0] and _fit(sample, " ")[0]:
            delimiter = " "
            if re.search(r"\S {2,}\S", sample):  # Columns lined up with spaces, whose cells may hold single ones.
                text, delimiter = re.sub(r"(?<=\S) {2,}", "\t", text), "\t"
    return Sheet(name, _rows(text, delimiter), delimiter=delimiter)


def _fit(sample: str, delimiter: str) -> tuple[float, int, int]:
    """How well the headers are understood, then how many rows agree on their width."""
    try:
        rows = _rows(sample, delimiter, _ROWS_SAMPLED)
    except InputError:
        return 0, 0, 0
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    width, agreeing = max(widths.items(), key=lambda pair: pair[::-1], default=(0, 0))
    score = max(table_in(Sheet("", rows), kind).score for kind in get_args(Kind)) if agreeing else 0
    return score if score >= 3 else 0, agreeing, -_DELIMITERS.index(delimiter) if delimiter in _DELIMITERS else width


def _rows(text: str, delimiter: str, most: int | None = None) -> list[Row]:
    # All are counted before any is cleaned, which takes far longer.
    records = list(islice(_records(text, delimiter), most))
    rows = (Row(line, tuple(map(_cleaned, cells)), problem) for line, cells, problem in records)
    return [row for row in rows if any(row.cells)]


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str], str | None]]:
    # The last line shows whether a quote was left open, which the csv module forgives.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}", newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    count = 0
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if "".join(cells).strip():
                count += 1
                require_few(count, len(cells), ROWS_ABOVE_A_TABLE)
                yield line, cells, _runaway_quote(cells, delimiter) if reader.line_num > line else None
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(tr("line {line}: a cell is too long; a quotation mark may be left open.", line=line)) from None


def _runaway_quote(cells: list[str], delimiter: str) -> str | None:
    if cells[-1].endswith(_END):
        return tr("a quotation mark is left open, so the rest of the file cannot be read.")
    row_like = re.compile(rf"\n[^\n]*{re.escape(delimiter)}-?\d+[.,]\d+{re.escape(delimiter)}-?\d+[.,]\d")
    if any(row_like.search(cell) for cell in cells):
        return tr("a quotation mark is left open, and takes in the rows after it.")
    return None


def _cleaned(cell: str) -> str:
    if cell.isalnum() or not cell:
        return cell
    cell = trimmed(cell.removesuffix(_END))
    if not cell.startswith(("=", "'")):
        return cell
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return kept[1] if kept else unguarded(cell)
