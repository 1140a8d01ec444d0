"""XML, HTML and GPX. Many web systems save a page or XML under the ending .xls."""

from contextlib import suppress
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from geodata.tables.sheet import (
    MOST_COLUMNS,
    ROWS_ABOVE_A_TABLE,
    Feature,
    Number,
    Row,
    Sheet,
    Unsaved,
    require_few,
    sheet_of,
    trimmed,
)
from memd_core.errors import InputError
from memd_core.language import tr

_MOST_TABLES = 200
_GPX_LISTS = {"wpt": "waypoints", "rtept": "route marks", "trkpt": "track"}


def xml_root(text: str | bytes, form: str) -> Element:
    """The document, with no namespaces on its tags. `form` names the format in errors."""
    try:
        root: Element = fromstring(text.lstrip())
    except DefusedXmlException:
        raise InputError(
            tr("it declares XML entities, which {form} does not need. Save it again without them.", form=form)
        ) from None
    except ParseError as error:
        raise InputError(tr("it cannot be read as {form}: {error}.", form=form, error=error)) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def html_sheets(text: str) -> list[Sheet]:
    """Each table of a page."""
    require_few(text.count("</tr>") + text.count("</TR>"), 1, ROWS_ABOVE_A_TABLE)
    page = _Page()
    with suppress(AssertionError):  # How the parser meets a malformed declaration.
        page.feed(text)
        page.close()
    page.end_cell()
    sheets = (table.sheet(f"table {number}") for number, table in enumerate(page.tables, start=1))
    return [sheet for sheet in sheets if sheet.rows]


def xml_workbook_sheets(text: str) -> list[Sheet]:
    """Each visible sheet of an "XML Spreadsheet 2003"."""
    require_few(text.count("</Row>"), 1, ROWS_ABOVE_A_TABLE)
    sheets = []
    for page in xml_root(text, "XML").iter("Worksheet"):
        table = _CellGrid()
        for row in page.iter("Row"):
            table.start_row(count_in(attributes_of(row).get("Index")))
            for cell in row.iter("Cell"):
                about = attributes_of(cell)
                down, across = count_in(about.get("MergeDown")) + 1, count_in(about.get("MergeAcross")) + 1
                table.add(_xml_cell(cell), down, across, count_in(about.get("Index")))
        if "Hidden" not in page.findtext(".//Visible", ""):
            sheets.append(table.sheet(attributes_of(page).get("Name", "table")))
    return sheets


def _xml_cell(cell: Element) -> str:
    if (data := cell.find("Data")) is None:
        return Unsaved() if "Formula" in attributes_of(cell) else ""
    text = "".join(data.itertext())
    kind = attributes_of(data).get("Type")
    if kind == "DateTime":
        moment = text.removesuffix(".000").replace("T", " ")
        return moment.removeprefix("1899-12-31 ").removesuffix(" 00:00:00")  # A bare time falls on this day.
    return Number(text.strip()) if kind == "Number" else trimmed(text)


def gpx_sheets(text: str) -> list[Sheet]:
    """The waypoints, the marks of the routes and the fixes of the tracks, as a sheet each."""
    require_few(text.count("<wpt "), 1)
    root = xml_root(text, "GPX")
    lists = {name: list(root.iter(tag)) for tag, name in _GPX_LISTS.items()}
    if lists["waypoints"] or lists["route marks"]:
        del lists["track"]  # Where a vessel has been is no list of sites, and is often very long.
    sheets = [sheet_of(name, map(_waypoint, marks), "waypoint") for name, marks in lists.items() if marks]
    if "track" not in lists and root.find("trk") is not None:
        for sheet in sheets:
            sheet.notices.append(tr("The file also has tracks, which were not read."))
    return sheets


def _waypoint(mark: Element) -> Feature:
    fields = {part.tag: part.text for part in mark.iter() if part.text and part.text.strip() and part is not mark}
    fields.pop("guid", None)
    return Feature({**fields, "lat (decimal)": mark.get("lat", ""), "lon (decimal)": mark.get("lon", "")})


def attributes_of(element: Element) -> dict[str, str]:
    """The element's attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def count_in(text: str | None) -> int:
    """The whole number in an attribute; 0 if there is none."""
    return int(text) if text and text.strip().isdecimal() and len(text) < 9 else 0


class _CellGrid:
    """Cells in reading order, put in their columns. One that spans rows holds for each of them."""

    def __init__(self) -> None:
        self._rows: dict[int, list[str]] = {}
        self._spanning: dict[int, tuple[str, int]] = {}
        self._line = self._column = self._width = 0

    def start_row(self, line: int = 0) -> None:
        self._line, self._column = max(line, self._line + 1), 0
        self._spanning = {column: span for column, span in self._spanning.items() if span[1] >= self._line}
        self._rows[self._line] = [self._spanning.get(column, ("", 0))[0] for column in range(self._width)]
        require_few(len(self._rows), self._width, ROWS_ABOVE_A_TABLE)

    def add(self, text: str, down: int, across: int, column: int = 0) -> None:
        if not self._rows:
            self.start_row()
        self._column = max(self._column, column - 1)
        while self._column in self._spanning:
            self._column += 1
        cells = self._rows[self._line]
        for part in [text, *[""] * (min(across, MOST_COLUMNS) - 1)]:
            if isinstance(part, Unsaved):
                part = Unsaved.at(self._line - 1, self._column)
            if self._column < MOST_COLUMNS and (part or down > 1):
                cells += [""] * (self._column + 1 - len(cells))
                cells[self._column] = part
                self._width = max(self._width, len(cells))
                if down > 1:
                    self._spanning[self._column] = part, self._line + down - 1
            self._column += 1

    def sheet(self, name: str) -> Sheet:
        return Sheet(
            name, [Row(line, tuple(cells)) for line, cells in self._rows.items() if any(cells)], line_word="row"
        )


class _Page(HTMLParser):
    """End tags of cells and rows may be left out, and tables may stand inside others."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_CellGrid] = []
        self._open: list[_CellGrid] = []
        self._cell: dict[str, str | None] | None = None
        self._text: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.end_cell()
        if tag == "table":
            self.tables.append(_CellGrid())
            self._open.append(self.tables[-1])
            if len(self.tables) > _MOST_TABLES:
                raise InputError(tr("it has more than the limit of {limit} tables.", limit=_MOST_TABLES))
        elif tag == "tr" and self._open:
            self._open[-1].start_row()
        elif tag in ("td", "th") and self._open:
            self._cell = dict(attrs)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.end_cell()
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell is not None and not self.cdata_elem:
            self._text.append(data)

    def end_cell(self) -> None:
        if self._cell is not None:
            text = trimmed(" ".join("".join(self._text).split()))
            # Excel shows a rounded number and keeps the whole one here.
            if (exact := self._cell.get("x:num")) and not any(mark in text for mark in ":/") and "-" not in text[1:]:
                text = Number(exact)
            self._open[-1].add(text, count_in(self._cell.get("rowspan")), count_in(self._cell.get("colspan")))
        self._cell = None
        self._text = []
