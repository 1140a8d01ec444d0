"""Telling what a file is from its content, since endings are often wrong."""

import re
from pathlib import PurePosixPath

from geodata.tables.layout import table_in
from geodata.tables.sheet import MOST_ROWS, Sheet, require_few
from geodata.tables.sources.archive import unpack
from geodata.tables.sources.decoding import decode
from geodata.tables.sources.delimited import delimited_sheet
from geodata.tables.sources.kml import kml_sheets
from geodata.tables.sources.layers import geopackage_sheets, shapefile_sheet
from geodata.tables.sources.records import json_sheets
from geodata.tables.sources.workbook import workbook_sheets
from memd_core.disk import require_small
from memd_core.errors import InputError

ENDINGS = ("csv", "tsv", "txt", "xlsx", "xlsm", "geojson", "json", "jsonl", "kml", "kmz", "gpkg", "zip")

_MOST_FILES_IN_A_ZIP = 50
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "it is an old .xls workbook, or one with a password. Save it as .xlsx or CSV, with none.",
    b"\x00\x00\x27\x0a": "a .shp file cannot be read alone. Zip it with its .shx, .dbf and .prj files.",
    b"%PDF": "it is a PDF. Copy its table into a workbook or CSV file.",
    b"\x1f\x8b": "it is packed with gzip. Unpack it first.",
}


def open_sheets(content: bytes, source: str, encoding: str | None = None) -> list[Sheet]:
    """Every sheet or layer of a file: at least one. `source` names the file in errors."""
    require_small(len(content), source)
    try:
        sheets = _zipped(content, encoding) if content.startswith(b"PK\x03\x04") else _plain(content, "", encoding)
        if not any(sheet.rows for sheet in sheets):
            raise InputError("the file is empty: it holds no rows or features.")
        for sheet in sheets:
            if len(sheet.rows) > MOST_ROWS:
                require_few(len(table_in(sheet, "points").rows), 1)
    except InputError as error:
        raise InputError(*(f"{source}: {problem}" for problem in error.problems)) from None
    return sheets


def _plain(content: bytes, name: str, encoding: str | None) -> list[Sheet]:
    for mark, advice in _UNREAD.items():
        if content.startswith(mark):
            raise InputError(advice)
    if content.startswith(b"SQLite format 3\0"):
        return geopackage_sheets(content)
    text, question = decode(content, encoding)
    start = text[:1000].lstrip()
    if re.match(r"<(?:\?xml|!|(?:\w+:)?kml|html|table)", start, re.IGNORECASE):
        sheets = kml_sheets(text)
    elif re.match(r'(?:(?://|```).*\s+)?(?:\{\s*["}]|\[\s*[\[{\]])', start):
        sheets = json_sheets(text)
    else:
        sheets = [delimited_sheet(text, name or "table")]
    for sheet in sheets:
        sheet.questions += [question] if question else []
    return sheets


def _zipped(content: bytes, encoding: str | None) -> list[Sheet]:
    members = unpack(content)
    if "[Content_Types].xml" in members:
        return workbook_sheets(content, members)
    if "mimetype" in members:
        raise InputError("it is an OpenDocument file. Save it as .xlsx or CSV.")
    paths = [
        path
        for path in map(PurePosixPath, members)
        if path.suffix.lower()[1:] in {"shp", *ENDINGS} - {"zip", "kmz", "xlsx", "xlsm"}
    ]
    if not paths:
        raise InputError("the zip file holds no shapefile, KML, GeoPackage, JSON or CSV file.")
    if len(paths) > _MOST_FILES_IN_A_ZIP:
        raise InputError(f"the zip file holds {len(paths):,} tables, and the limit is {_MOST_FILES_IN_A_ZIP}.")
    by_lower_name = {name.lower(): member for name, member in members.items()}
    sheets: list[Sheet] = []
    for path in [path for path in paths if path.suffix.lower() != ".txt"] or paths:
        if path.suffix.lower() == ".shp":
            names = {
                ending: str(path.with_suffix(ending)).lower() for ending in (".shp", ".shx", ".dbf", ".prj", ".cpg")
            }
            parts = {ending: by_lower_name[name] for ending, name in names.items() if name in by_lower_name}
            sheets.append(shapefile_sheet(str(path.with_suffix("")), parts, encoding))
        else:
            sheets += _plain(members[str(path)], str(path), encoding)
    for number, sheet in enumerate(sheets):
        if sheet.name in [earlier.name for earlier in sheets[:number]]:
            sheet.name += f" ({number + 1})"
    return sheets
