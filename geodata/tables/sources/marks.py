"""What a workbook says of its cells besides their values.

calamine gives a blank for an error, and whatever is stored for a formula. A blank demand is no demand, so these are
looked up in the file itself.
"""

import io
import posixpath
import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import unescape
from xml.etree.ElementTree import Element

from geodata.tables.sheet import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, ROWS_ABOVE_A_TABLE, Unsaved, require_few
from geodata.tables.sources.markup import attributes_of, count_in, xml_root
from memd_core.errors import InputError
from memd_core.language import tr

CellAt = tuple[int, int]

# calamine sets memory aside for every cell up to the last that is filled.
_LARGEST_RANGE = 3 * MOST_CELLS
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})([0-9]{1,7})"')
_FILLED_COLUMN = re.compile(rb' r="([A-Z]{1,3})[0-9]+"[^>/]*>')
_FILLED_ROW = re.compile(rb'row [^>]*?\br="([0-9]{1,9})"[^>/]*>')
_FORMULA = re.compile(rb"<c( [^>]*)>\s*<f\b([^>]*?)(?:/>|>[^<]*</f>)\s*(?:<v\b[^>/]*(/>|>[^<]*)|(<is>))?")
_ERROR = re.compile(rb'<c( [^>]*\bt="e"[^>]*)>\s*(?:<f\b[^>]*?(?:/>|>[^<]*</f>)\s*)?<v>([^<]+)')
_ROW_OR_CELL = re.compile(rb"<(row|c)\b([^>]*)>")
_UNADDRESSED = re.compile(rb'<c\b(?![^>]*\br=")')
_ODS_ERROR = re.compile(r"#[^\W\d]\S*|[^\W\d]+: ?5[0-9]{2}")  # Such as #N/A and Err:502, in any language.
_ARRAY = re.compile(rb'ref="([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})"')
_HIDDEN_ROW = re.compile(rb'<row [^>]{0,300}hidden="(?:1|true)"')
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
# The kinds of record in an .xls file.
_BEGIN, _END = 0x809, 0xA
_SHEET, _ROW = 0x85, 0x208
_FORMULA_RECORD = 0x6
_ERROR_RECORD = 0x205
_UNCALCULATED = 0x5E


@dataclass
class Marks:
    """What one sheet says of its cells. A cell is at (row, column), counted from 0."""

    errors: dict[CellAt, str] = field(default_factory=dict)
    formulas: list[CellAt] = field(default_factory=list)
    unsaved: list[CellAt] = field(default_factory=list)
    digits_shown: dict[CellAt, int] = field(default_factory=dict)
    merged: list[tuple[CellAt, CellAt]] = field(default_factory=list)
    hidden_rows: int = 0


def xlsx_marks(members: Mapping[str, bytes]) -> list[Marks]:
    """The marks of each sheet, in order."""
    book = xml_root(members["xl/workbook.xml"], tr("a workbook"))
    links = xml_root(members["xl/_rels/workbook.xml.rels"], tr("a workbook"))
    parts = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for link in links}
    # Programs that cannot calculate store 0 for each formula and ask the spreadsheet to work them out on opening.
    stale = any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in book.iter("calcPr"))
    padded = _padded_styles(members.get("xl/styles.xml"))
    pages = (members.get(parts[attributes_of(sheet)["id"]], b"") for sheet in book.findall("sheets/sheet"))
    return [_xlsx_sheet(page, padded, stale=stale) for page in pages]


def _padded_styles(styles: bytes | None) -> dict[int, int]:
    """The digits of each style such as 000, which is how 7 is shown as 007."""
    if not styles:
        return {}
    root = xml_root(styles, tr("a workbook"))
    codes = {style.get("numFmtId"): style.get("formatCode", "") for style in root.findall("numFmts/numFmt")}
    used = (codes.get(style.get("numFmtId"), "") for style in root.findall("cellXfs/xf"))
    return {number: len(code) for number, code in enumerate(used) if re.fullmatch("0{2,30}", code)}


def _xlsx_sheet(xml: bytes, padded: Mapping[int, int], *, stale: bool) -> Marks:
    if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    require_few(xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>"), 1, ROWS_ABOVE_A_TABLE)
    if _UNADDRESSED.search(xml):
        xml = _with_addresses(xml)
    last_row = max(map(int, _FILLED_ROW.findall(xml)), default=0)
    _require_compact(last_row, max(map(_column, set(_FILLED_COLUMN.findall(xml))), default=0))
    marks = Marks(hidden_rows=len(_HIDDEN_ROW.findall(xml)) if b"hidden=" in xml else 0)
    for cell, formula, value, inline in _FORMULA.findall(xml) if b"<f" in xml else ():
        places = _array_places(formula) or _places(cell)
        saved = inline or value.strip(b"/> ") or (value and b't="str"' in cell)
        (marks.formulas if saved and not stale else marks.unsaved).extend(places)
        require_few(1, (len(marks.formulas) + len(marks.unsaved)) * MOST_COLUMNS // MOST_CELLS)
    for cell, error in _ERROR.findall(xml) if b't="e"' in xml else ():
        marks.errors |= dict.fromkeys(_places(cell), unescape(error.decode()))
    for cell, style in re.findall(rb'<c( [^>]*\bs="([0-9]+)"[^>]*)>', xml) if padded else ():
        if int(style) in padded:
            marks.digits_shown |= dict.fromkeys(_places(cell), padded[int(style)])
    return marks


def _with_addresses(xml: bytes) -> bytes:
    """A row or cell may leave out its address, and then it follows the one before it."""
    row = column = -1

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        if tag[1] == b"row":
            given = re.search(rb'\br="([0-9]{1,7})"', tag[2])
            row = int(given[1]) - 1 if given else row + 1
            column = -1
        elif places := _places(tag[2]):
            row, column = places[0]
        else:
            column += 1
            return b'<c r="%b"%b>' % (Unsaved.at(row, column).address.encode(), tag[2])
        return tag[0]

    return _ROW_OR_CELL.sub(addressed, xml)


def _places(cell: bytes) -> list[CellAt]:
    return [(int(line) - 1, _column(letters)) for letters, line in _ADDRESS.findall(cell)]


def _array_places(formula: bytes) -> list[CellAt]:
    """Only the first cell of an array holds its formula."""
    if b't="array"' not in formula or not (span := _ARRAY.search(formula)):
        return []
    rows, columns = range(int(span[2]) - 1, int(span[4])), range(_column(span[1]), _column(span[3]) + 1)
    require_few(len(rows), len(columns), ROWS_ABOVE_A_TABLE)
    return [(row, column) for row in rows for column in columns]


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _require_compact(rows: int, last_column: int) -> None:
    if rows * (last_column + 1) > _LARGEST_RANGE:
        raise InputError(
            tr(
                "a sheet reaches row {rows:,} and column {last_column:,}, past the limit of {limit:,} cells. "
                "Delete what lies far from the table.",
                rows=rows,
                last_column=last_column + 1,
                limit=MOST_CELLS,
            )
        )


def ods_marks(members: Mapping[str, bytes]) -> list[Marks]:
    """The marks of each sheet, in order."""
    return [_ods_sheet(table) for table in xml_root(members["content.xml"], tr("a workbook")).findall("body/*/table")]


def _ods_sheet(table: Element) -> Marks:
    marks = Marks()
    row = 0
    last_column = 0
    for element in table.iter("table-row"):
        about = attributes_of(element)
        column = 0
        rows = range(row, row + (count_in(about.get("number-rows-repeated")) or 1))
        row = rows.stop
        for cell in element:
            given = attributes_of(cell)
            columns = range(column, column + (count_in(given.get("number-columns-repeated")) or 1))
            column = columns.stop
            if {"value-type", "formula"} & given.keys():
                last_column = max(last_column, column - 1)
                _require_compact(row, last_column)
                require_few(len(rows), len(columns))
                _mark_ods_cell(marks, cell, given, [(down, across) for down in rows for across in columns])
        if about.get("visibility", "visible") != "visible" and len(rows) < MOST_ROWS:
            marks.hidden_rows += len(rows)
    return marks


def _mark_ods_cell(marks: Marks, cell: Element, given: Mapping[str, str], places: list[CellAt]) -> None:
    paragraph = cell.find("p")
    shown = "" if paragraph is None else "".join(paragraph.itertext())
    types = [value for name, value in cell.attrib.items() if name.endswith("}value-type")]
    # Only LibreOffice gives an error a type. Other programs store 0 or a blank, and show the error as text.
    if "error" in types or _ODS_ERROR.fullmatch(shown):
        marks.errors |= dict.fromkeys(places, shown or "#VALUE!")
    elif "formula" in given:
        (marks.formulas if "value-type" in given or paragraph is not None else marks.unsaved).extend(places)
    if "value" in given and re.fullmatch("0[0-9]+", shown):
        marks.digits_shown |= dict.fromkeys(places, len(shown))
    if (down := count_in(given.get("number-rows-spanned"))) > 1:
        marks.merged += [((row, column), (row + down - 1, column)) for row, column in places]


def xls_marks(content: bytes) -> list[Marks]:
    """The marks of each sheet, in order."""
    import olefile

    with olefile.OleFileIO(io.BytesIO(content)) as file:
        if file.exists("EncryptedPackage"):
            raise InputError(tr("it has a password. Save it without one."))
        if (name := next(filter(file.exists, ("Workbook", "Book")), None)) is None:
            raise InputError(tr("it is an Office file but not a workbook. Save the table as .xlsx or CSV."))
        stream = file.openstream(name).read()
    starts = [struct.unpack_from("<I", record)[0] for kind, record in _records(stream, 0) if kind == _SHEET]
    return [_xls_sheet(stream, start) for start in starts]


def _xls_sheet(stream: bytes, start: int) -> Marks:
    marks = Marks()
    stale = False
    results = set()
    for kind, record in _records(stream, start):
        if kind == _FORMULA_RECORD:
            row, column, result, code, not_a_number = struct.unpack_from("<HH2xBxB3xH", record)
            marks.formulas.append((row, column))
            results.add(result if not_a_number == 0xFFFF else None)
            if (result, not_a_number) == (2, 0xFFFF):
                marks.errors[row, column] = _XLS_ERRORS.get(code, "#VALUE!")
        elif kind == _ERROR_RECORD and record[7]:
            marks.errors[struct.unpack_from("<HH", record)] = _XLS_ERRORS.get(record[6], "#VALUE!")
        elif kind == _ROW:
            marks.hidden_rows += bool(record[12] & 0x20)
        stale |= kind == _UNCALCULATED
    if stale or results == {3}:  # Programs that cannot calculate give every formula result 3, an empty text.
        marks.formulas, marks.unsaved = [], marks.formulas
    return marks


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Those of one part of an .xls file, with any charts inside it."""
    depth = 0
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        yield kind, stream[start + 4 : (start := start + 4 + size)]
        if not (depth := depth + (kind == _BEGIN) - (kind == _END)):
            return
