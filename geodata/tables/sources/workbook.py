"""Excel workbooks, read a row at a time whatever size the sheets claim to be."""

import datetime
import io
import re
import warnings
from collections.abc import Mapping
from typing import Any

from geodata.tables.sheet import MOST_CELLS, MOST_COLUMNS, ROWS_ABOVE_A_TABLE, Number, Row, Sheet, require_few, trimmed
from geodata.tables.writing import cell_text
from memd_core.errors import InputError

_LAST_ROW = 1_048_576
_MOST_SHEETS = 200
_MERGE = re.compile(rb"<(?:\w+:)?mergeCell ref=\"([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})\"")
_NEVER_CALCULATED = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN_ROW = re.compile(rb'<row [^>]{0,300}hidden="(?:1|true)"')
_FILLED_ROW_END = re.compile(rb"</(?:v|is)></c></row>")
_DAY_ZERO = datetime.datetime(1899, 12, 31)


def workbook_sheets(content: bytes, members: Mapping[str, bytes]) -> list[Sheet]:
    """Every visible sheet. `members` are the workbook's unpacked parts."""
    from openpyxl import load_workbook

    if "xl/workbook.xml" not in members:
        raise InputError("it is an Office file but not an .xlsx workbook. Save the table as .xlsx or CSV.")
    for name, member in members.items():
        if name.endswith((".xml", ".rels")) and b"<!ENTITY" in member.replace(b"\0", b""):
            raise InputError("it declares XML entities, which no workbook needs. Save it again from a spreadsheet.")
        if name.startswith("xl/worksheets/"):
            require_few(len(_FILLED_ROW_END.findall(member)), 1, ROWS_ABOVE_A_TABLE)
            if sum(map(member.count, (b"<c ", b"<c/", b"<c>"))) > MOST_CELLS:
                raise InputError(f"a sheet passes the limit of {MOST_CELLS:,} cells.")
    if members["xl/workbook.xml"].count(b"sheet ") > _MOST_SHEETS:
        raise InputError(f"it has more than the limit of {_MOST_SHEETS} sheets.")
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which are not read.
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            visible = [page for page in book.worksheets if page.sheet_state == "visible"]
            return [_sheet(page, members.get(page._worksheet_path, b"")) for page in visible]
    except InputError:
        raise
    except Exception:  # openpyxl meets damage with whatever error its parser happens to raise.
        raise InputError("the workbook is damaged. Open it in a spreadsheet and save it again.") from None


def _sheet(page: Any, xml: bytes) -> Sheet:
    page.reset_dimensions()
    grid: dict[int, list[str]] = {}
    cells_seen = 0
    for line, cells in enumerate(page.iter_rows(), start=1):
        cells_seen += len(cells)
        if line > _LAST_ROW or cells_seen > MOST_CELLS:
            raise InputError(f"sheet “{page.title}” passes the limit of {_LAST_ROW:,} rows or {MOST_CELLS:,} cells.")
        texts = [_text(cell) for cell in cells[:MOST_COLUMNS]]
        if any(texts):
            grid[line] = texts
            require_few(len(grid), 1, ROWS_ABOVE_A_TABLE)
    _mark_uncalculated(grid, xml)
    _fill_merged(grid, xml)
    sheet = Sheet(page.title, [Row(line, tuple(texts)) for line, texts in grid.items()], line_word="row")
    if hidden := len(_HIDDEN_ROW.findall(xml)):
        sheet.notices.append(f"Hidden rows were read like the others; the sheet has {hidden:,}.")
    return sheet


def _put(cells: list[str], column: int, text: str) -> None:
    if column < MOST_COLUMNS:
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text


def _column(letters: bytes) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters.decode())) - 1


def _mark_uncalculated(grid: dict[int, list[str]], xml: bytes) -> None:
    """Such a formula would pass for a blank, and a blank demand is no demand."""
    for letters, line in _NEVER_CALCULATED.findall(xml):
        if int(line) in grid:
            _put(grid[int(line)], _column(letters), "#formula with no saved value")


def _fill_merged(grid: dict[int, list[str]], xml: bytes) -> None:
    """A cell merged downwards holds for each of its rows."""
    for letters, top, bottom in _MERGE.findall(xml):
        column, first = _column(letters), grid.get(int(top), [])
        line = int(top) + 1
        while line <= int(bottom) and line in grid and column < len(first):
            _put(grid[line], column, first[column])
            line += 1


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return trimmed(re.sub("_x(00[01][0-9A-F]|005F)_", lambda match: chr(int(match[1], 16)), value))
    if isinstance(value, datetime.datetime) and value.year == 1900 and value.month < 3:
        value -= _DAY_ZERO  # A time of 24 hours or more, in a format made for times of day.
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        clock = f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}"
        return clock + (f":{seconds:06.3f}".removesuffix(".000") if seconds else "")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    text = cell_text(value)
    # The format 000 is how a number is shown as 007.
    return Number(
        text.zfill(len(cell.number_format)) if not cell.number_format.strip("0") and text.isdecimal() else text
    )
