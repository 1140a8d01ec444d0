"""CSV and workbook cells in which text stays text and numbers keep every digit."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any
from zipfile import ZIP_DEFLATED, ZipFile

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

Rows = Iterable[Sequence[Any]]

# Apostrophes already there count too, so that taking one off again is exact.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_WIDEST_COLUMN = 50


def guarded(text: str) -> str:
    """The text with an apostrophe before it if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def cell_text(value: Any) -> str:
    """A value as plain text: nothing for None or NaN, and a whole number without ".0"."""
    if isinstance(value, Real) and not isinstance(value, Integral):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value)


def csv_bytes(headers: Sequence[str], rows: Rows) -> bytes:
    """A CSV file, in UTF-8 with the byte-order mark that Excel needs. Pass numbers as numbers."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [guarded(value) if isinstance(value, str) else cell_text(value) for value in row] for row in (headers, *rows)
    )
    return text.getvalue().encode("utf-8-sig", errors="replace")


def write_cell(sheet: "Worksheet", row: int, column: int, value: Any) -> "Cell":
    """Set one cell, counted from 1, and return it for styling."""
    cell = sheet.cell(row, column)
    if isinstance(value, Real) and not math.isfinite(value):
        value = cell_text(value) or None
    if isinstance(value, str):
        cell.value = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        cell.data_type = "s"
        cell.quotePrefix = bool(_FORMULA.match(value))
    elif isinstance(value, float) and float(f"{value:.16g}") != value:
        # openpyxl writes 16 digits, and this number needs 17.
        cell.value = repr(float(value))
        cell.data_type = "n"
    else:
        cell.value = value
    return cell


def write_row(sheet: "Worksheet", row: int, values: Sequence[Any]) -> list["Cell"]:
    """Set a row's cells from the first column on."""
    return [write_cell(sheet, row, column, value) for column, value in enumerate(values, start=1)]


def workbook_bytes(tables: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """A plain workbook with a sheet for each (headers, rows), by the sheet's title."""
    from openpyxl import Workbook  # A quarter of a second that CSV can spare.
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, (headers, rows) in tables.items():
        sheet, body = book.create_sheet(title), list(rows)
        for column, cell in enumerate(write_row(sheet, 1, headers)):
            cell.font = Font(bold=True)
            longest = max(len(cell_text(row[column])) for row in (headers, *body))
            dimension = sheet.column_dimensions[cell.column_letter]
            dimension.width = min(longest + 3, _WIDEST_COLUMN)
            if body and all(isinstance(row[column], str) for row in body):
                dimension.number_format = "@"  # So that 007 typed into a new row stays 007.
        for number, row in enumerate(body, start=2):
            write_row(sheet, number, row)
        sheet.freeze_panes = "A2"
    return book_bytes(book)


def book_bytes(book: "Workbook") -> bytes:
    """The file, made in memory. `Workbook.save` needs a temporary file for each sheet, which a full disk refuses."""
    from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
    from openpyxl.worksheet._writer import WorksheetWriter
    from openpyxl.writer.excel import ExcelWriter

    class InMemory(ExcelWriter):
        def write_worksheet(self, sheet: Any) -> None:
            writer = WorksheetWriter(sheet, io.BytesIO())
            writer.write()
            sheet._drawing, sheet._rels = SpreadsheetDrawing(), writer._rels
            archive.writestr(sheet.path[1:], writer.read())
            self.manifest.append(sheet)

    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        InMemory(book, archive).save()
    return content.getvalue()
