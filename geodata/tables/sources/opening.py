"""Telling what a file is from its content, since endings are often wrong."""

import re
from pathlib import PurePosixPath

from geodata.tables.layout import table_in
from geodata.tables.sheet import MOST_ROWS, Feature, Sheet, require_few, sheet_of
from geodata.tables.sources.archive import unpack
from geodata.tables.sources.decoding import decode
from geodata.tables.sources.delimited import delimited_sheet
from geodata.tables.sources.geometry import WKT
from geodata.tables.sources.kml import kml_sheets
from geodata.tables.sources.layers import geopackage_sheets, shapefile_sheet
from geodata.tables.sources.markup import gpx_sheets, html_sheets, xml_workbook_sheets
from geodata.tables.sources.records import json_sheets
from geodata.tables.sources.splitting import lists_in
from geodata.tables.sources.workbook import workbook_sheets
from memd_core.disk import require_small
from memd_core.errors import InputError
from memd_core.language import marked, tr
from memd_core.validation import located

_ENDINGS_IN_A_ZIP = ("csv", "tsv", "txt", "geojson", "json", "jsonl", "kml", "gpx", "gpkg")

_MOST_FILES_IN_A_ZIP = 50
_MARKUP = re.compile(r"<(?:\?xml|!|(?:\w+:)?(?:kml|gpx)|html|head|body|meta|style|div|table)", re.IGNORECASE)
_UNREAD = {
    b"\x00\x00\x27\x0a": marked("a .shp file cannot be read alone. Zip it with its .shx, .dbf and .prj files."),
    b"%PDF": marked("it is a PDF. Copy its table into a workbook or CSV file."),
    b"\x1f\x8b": marked("it is packed with gzip. Unpack it first."),
}


def open_sheets(content: bytes, source: str, encoding: str | None = None) -> list[Sheet]:
    """Every sheet or layer of a file: at least one. `source` names the file in errors."""
    require_small(len(content), source)
    try:
        sheets = _zipped(content, encoding) if content.startswith(b"PK\x03\x04") else _plain(content, "", encoding)
        if not any(sheet.rows for sheet in sheets):
            raise InputError(tr("the file is empty: it holds no rows or features."))
        for sheet in sheets:
            if len(sheet.rows) > MOST_ROWS:
                require_few(len(table_in(sheet, "points").rows), 1)
    except InputError as error:
        raise InputError(*(located(source, problem) for problem in error.problems)) from None
    sheets = [part for sheet in sheets for part in lists_in(sheet)]
    for number, sheet in enumerate(sheets):
        if sheet.name in [earlier.name for earlier in sheets[:number]]:
            sheet.name += f" ({number + 1})"
    return sheets


def _plain(content: bytes, name: str, encoding: str | None) -> list[Sheet]:
    for mark, advice in _UNREAD.items():
        if content.startswith(mark):
            raise InputError(tr(advice))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return workbook_sheets(content, {})
    if content.startswith(b"SQLite format 3\0"):
        return geopackage_sheets(content)
    text, question = decode(content, encoding)
    start = text[:1000].lstrip()
    if _MARKUP.match(start):
        sheets = _marked_up(text)
    elif WKT.match(start) and text.rstrip().endswith(")"):
        shapes = re.split(r"(?<=\))\s*\n\s*(?=[A-Za-z])", text.strip())
        sheets = [sheet_of(name or "shapes", (Feature({"WKT": shape}) for shape in shapes))]
    elif re.match(r'(?:(?://|```).*\s+)?(?:\{\s*["}]|\[\s*[\[{\]])', start):
        sheets = json_sheets(text)
    else:
        sheets = [delimited_sheet(text, name or "table")]
    if question:
        for sheet in sheets:
            sheet.questions.append(question)
    return sheets


def _marked_up(text: str) -> list[Sheet]:
    if re.search(r"<(?:\w+:)?kml", text, re.IGNORECASE):
        return kml_sheets(text)
    if re.search(r"<(?:\w+:)?gpx\b", text):
        return gpx_sheets(text)
    if re.search(r"<(?:\w+:)?Workbook\b", text) and "office:spreadsheet" in text:
        return xml_workbook_sheets(text)
    if sheets := html_sheets(text):
        return sheets
    raise InputError(tr("it is XML or HTML with no table, KML or GPX. Save its table as .xlsx or CSV."))


def _zipped(content: bytes, encoding: str | None) -> list[Sheet]:
    members = unpack(content)
    if {"[Content_Types].xml", "mimetype"} & members.keys():
        return workbook_sheets(content, members)
    paths = [path for path in map(PurePosixPath, members) if path.suffix.lower()[1:] in ("shp", *_ENDINGS_IN_A_ZIP)]
    if not paths:
        raise InputError(tr("the zip file holds no shapefile, KML, GPX, GeoPackage, JSON or CSV file."))
    if len(paths) > _MOST_FILES_IN_A_ZIP:
        raise InputError(
            tr(
                "the zip file holds {count:,} tables, and the limit is {limit}.",
                count=len(paths),
                limit=_MOST_FILES_IN_A_ZIP,
            )
        )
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
    return sheets
