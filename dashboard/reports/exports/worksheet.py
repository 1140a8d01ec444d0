"""Tables as the sheets of a workbook, set so that they read and print with no adjusting."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from dashboard.reports import palette
from dashboard.reports.exports.plain_text import display_width, printable
from dashboard.reports.table import Table
from geodata.tables.writing import book_bytes, write_row
from memd_core.version import VERSION

_BOLD, _HEADER = Font(name="Calibri", size=11, bold=True), Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor=palette.ACCENT.lstrip("#"))
_FIGURES, _WORDS = Alignment("right", "top", wrap_text=True), Alignment("left", "top", wrap_text=True, indent=1)
_WIDEST = 80
_WIDEST_HEADER = 15
_LINE_PT = 17


def book_of(sheets: Iterable[Table], title: str) -> bytes:
    """A workbook with a sheet for each table."""
    book = Workbook()
    book.remove(book.active)
    book.properties.title = printable(title)[:255]
    book.properties.creator = f"memd {VERSION}"
    for sheet in sheets:
        _write_sheet(book.create_sheet(sheet.title), sheet)
    return book_bytes(book)


def _write_sheet(page: Worksheet, sheet: Table) -> None:
    columns = [sheet.cells_of(index) for index in range(len(sheet.headers))]
    # A column of figures shares one format; one that mixes them with words reads down its left edge.
    numeric = sheet.numeric
    formats = [_number_format(header, column) for header, column in zip(sheet.headers, columns, strict=True)]
    sides = [_FIGURES if figures else _WORDS for figures in numeric]
    widths = [
        min(_WIDEST, 4 + max(min(_shown_width(header), _WIDEST_HEADER), *map(_shown_width, ["", *column])))
        for header, column in zip(sheet.headers, columns, strict=True)
    ]
    for index, cell in enumerate(write_row(page, 1, sheet.headers)):
        cell.font = _HEADER
        cell.fill = _HEADER_FILL
        cell.alignment = sides[index]
        page.column_dimensions[cell.column_letter].width = widths[index]
    # The filters' buttons get a line of their own under the headers.
    page.row_dimensions[1].height = _LINE_PT * (_lines(sheet.headers, widths) + sheet.filters)
    for number, row in enumerate(sheet.rows, start=2):
        for index, cell in enumerate(write_row(page, number, row)):
            cell.alignment = sides[index]
            if isinstance(row[index], float) and not sheet.exact:
                cell.number_format = formats[index] if numeric[index] else _number_format("", [row[index]])
            if number - 2 in sheet.strong:
                cell.font = _BOLD
        if (lines := _lines(row, widths)) > 1:
            page.row_dimensions[number].height = _LINE_PT * lines
    page.freeze_panes = "A2"
    if sheet.filters and sheet.rows:
        page.auto_filter.ref = f"A1:{get_column_letter(len(sheet.headers))}{len(sheet.rows) + 1}"
    page.print_title_rows, page.page_setup.orientation = "1:1", "landscape"
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0


def _lines(row: Sequence[Any], widths: Sequence[int]) -> int:
    """How many lines the row's texts wrap to. Not every spreadsheet program works this out for itself."""
    texts = [(text, width - 4) for text, width in zip(row, widths, strict=False) if isinstance(text, str)]
    return max([1, *(math.ceil(1.1 * _shown_width(text) / room) for text, room in texts if _shown_width(text) > room)])


def _number_format(header: str, column: Sequence[Any]) -> str:
    if "°" in header:
        return "0.00000"
    return "#,##0" if all(value.is_integer() for value in column if isinstance(value, float)) else "#,##0.00"


def _shown_width(value: Any) -> int:
    text = f"{value:,.2f}" if isinstance(value, float) else str(value)[: 10 * _WIDEST]
    return display_width(text)
