"""Workbooks: .xlsx, .xls and .ods."""

import datetime
import io
import re
from collections.abc import Mapping
from typing import Any

from geodata.tables.phrases import listed
from geodata.tables.sheet import MOST_COLUMNS, ROWS_ABOVE_A_TABLE, Number, Row, Sheet, Unsaved, require_few, trimmed
from geodata.tables.sources.marks import Marks, ods_marks, xls_marks, xlsx_marks
from memd_core.errors import InputError
from memd_core.language import tr

CellsByRow = dict[int, list[str]]

_MOST_SHEETS = 200
_DAY_ZERO = datetime.datetime(1899, 12, 31)
_DURATION = re.compile(r"(-?)PT([0-9]{1,6})H([0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")


def workbook_sheets(content: bytes, members: Mapping[str, bytes]) -> list[Sheet]:
    """Every visible sheet. `members` are the workbook's unpacked parts; an .xls file has none."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        all_marks = _marks(content, members)
        if len(all_marks) > _MOST_SHEETS:
            raise InputError(tr("it has more than the limit of {limit} sheets.", limit=_MOST_SHEETS))
        is_ods = _is_ods(members)  # Calamine cannot read its merged cells, so they are among the marks.
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return [
                _sheet(book.get_sheet_by_name(page.name, load_merged_cells=not is_ods), marks, is_ods)
                for page, marks in zip(book.sheets_metadata, all_marks, strict=True)
                if page.visible == SheetVisibleEnum.Visible and page.typ == SheetTypeEnum.WorkSheet
            ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(tr("it has a password. Save it without one.")) from None
    except BaseException:  # Damage may make calamine panic, which is no Exception and cannot be imported.
        raise InputError(tr("the workbook is damaged. Open it in a spreadsheet and save it again.")) from None


def _is_ods(members: Mapping[str, bytes]) -> bool:
    return b"spreadsheet" in members.get("mimetype", b"")


def _marks(content: bytes, members: Mapping[str, bytes]) -> list[Marks]:
    if not members:
        return xls_marks(content)
    for name, member in members.items():
        if name.endswith((".xml", ".rels")) and b"<!ENTITY" in member.replace(b"\0", b""):
            raise InputError(tr("it declares XML entities, which no workbook needs. Save it again from a spreadsheet."))
    if b"<manifest:encryption-data" in members.get("META-INF/manifest.xml", b""):
        raise InputError(tr("it has a password. Save it without one."))
    if _is_ods(members):
        return ods_marks(members)
    if "xl/workbook.xml" not in members:
        raise InputError(tr("it is an Office file but not .xlsx, .xls or .ods. Save the table as .xlsx or CSV."))
    return xlsx_marks(members)


def _sheet(page: Any, marks: Marks, is_ods: bool) -> Sheet:
    grid: CellsByRow = {}
    # The rows start at the top of the sheet, and their cells at the first column that is used.
    indent = [""] * page.start[1] if page.start else []
    for row, values in enumerate(page.iter_rows() if page.start else ()):
        if values.count("") < len(values) and any(texts := [*indent, *map(_text, values[:MOST_COLUMNS])]):
            grid[row] = texts[:MOST_COLUMNS]
            require_few(len(grid), len(grid[row]), ROWS_ABOVE_A_TABLE)
    notices = _apply(marks, grid)
    # A cell merged downwards holds for each of its rows.
    for (top, column), (bottom, _) in marks.merged if is_ods else page.merged_cell_ranges:
        first = grid.get(top, [])
        row = top + 1
        while row <= bottom and row in grid and column < len(first):
            _put(grid, row, column, first[column])
            row += 1
    rows = [Row(row + 1, tuple(grid[row])) for row in sorted(grid)]
    return Sheet(page.name, rows, line_word="row", notices=notices)


def _apply(marks: Marks, grid: CellsByRow) -> list[str]:
    """Put errors, missing values and leading zeros in their cells, and give the notices."""

    def text_at(row: int, column: int) -> str:
        return cells[column] if column < len(cells := grid.get(row, [])) else ""

    for (row, column), digits in marks.digits_shown.items():
        if isinstance(text := text_at(row, column), Number) and text.isdecimal():
            _put(grid, row, column, Number(text.zfill(digits)))
    for (row, column), error in marks.errors.items():
        _put(grid, row, column, error)
    unsaved = [Unsaved.at(row, column) for row, column in marks.unsaved]
    for (row, column), cell in zip(marks.unsaved, unsaved, strict=True):
        _put(grid, row, column, cell)
    notices = []
    if unsaved:
        notices.append(
            tr("These formulas have no saved value: {cells}.", cells=listed([cell.address for cell in unsaved]))
        )
    elif len(marks.formulas) > 1 and all(text_at(*place) == "0" for place in marks.formulas):
        notices.append(
            tr("Every formula has the saved value 0. If that is wrong, recalculate the workbook and save it.")
        )
    if marks.hidden_rows:
        notices.append(
            tr("Hidden rows were read like the others; the sheet has {hidden_rows:,}.", hidden_rows=marks.hidden_rows)
        )
    return notices


def _put(grid: CellsByRow, row: int, column: int, text: str) -> None:
    if column < MOST_COLUMNS:
        cells = grid.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text


def _text(value: Any) -> str:
    if type(value) in (float, int):
        return Number(repr(value).removesuffix(".0"))
    if isinstance(value, str):
        if not value.startswith(("PT", "-PT")) or not (span := _DURATION.fullmatch(value)):
            return trimmed(value)
        # How calamine leaves 24 hours or more in an .ods file.
        value = datetime.timedelta(hours=int(span[2]), minutes=int(span[3]), seconds=float(span[4]))
        value = -value if span[1] else value
    if isinstance(value, datetime.date) and (value.year, value.month) < (1900, 3) and value.year >= 1899:
        # A time of 24 hours or more, in a format made for times of day.
        value = datetime.datetime.fromisoformat(value.isoformat()) - _DAY_ZERO
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        clock = f"{'-' if value.days < 0 else ''}{minutes // 60:.0f}:{minutes % 60:02.0f}"
        return clock + (f":{seconds:06.3f}".removesuffix(".000") if seconds else "")
    return str(value).removesuffix(" 00:00:00")
