"""The report's blocks set as a Word file, with real headings, tables and numbered captions."""

import io
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from xml.sax.saxutils import escape

import numpy as np
from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt
from docx.text.paragraph import Paragraph as WordParagraph

from dashboard.reports.exports.drawing.canvas import Paper
from dashboard.reports.exports.drawing.lettering import Font, has_chinese
from dashboard.reports.exports.drawing.output import PRINT_DPI, picture_bytes
from dashboard.reports.exports.file_notes import NOT_FOR_NAVIGATION
from dashboard.reports.exports.plain_text import printable
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture
from dashboard.reports.exports.report.word_styles import blank_document, looks, text_size
from dashboard.reports.table import Table
from memd_core.language import language, tr
from memd_core.version import VERSION

_W = nsdecls("w")
_PARAGRAPH_STYLES = {
    "body": "Normal",
    "intro": "Normal",
    "subtitle": "Subtitle",
    "lead": "Lead",
    "answer": "Answer",
    "bullet": "List Bullet",
    "risk": "Risk",
    "command": "Command",
    "note": "Note",
}
# A little wider than the tables' Arial, which leaves room for a stand-in font.
_CELL_TYPE, _HEADER_TYPE = Font(8.2), Font(7.8, bold=True)
CELL_PADDING = 10.0
_WIDEST_WORD, _TWIPS = 75.0, 20
_MOST_ROWS_KEPT_TOGETHER = 14
_FORM_ROW = '<w:trHeight w:val="480"/>'


def word_bytes(blocks: Sequence[Block], page: str = "a4") -> bytes:
    """The first block is the title."""
    document = blank_document(page)
    writer = _Writer(document, page)
    for index, (before, block) in enumerate(zip([None, *blocks], blocks, strict=False)):
        if isinstance(block, Heading):
            writer.paragraph(block.text, style_of(block)).paragraph_format.page_break_before = block.new_page or None
        elif isinstance(block, Paragraph):
            style = style_of(block)
            set_off = isinstance(before, Table | Picture) or (isinstance(before, Paragraph) and before.kind == "bullet")
            style = "Spaced Text" if style == "Normal" and set_off else style
            paragraph = writer.paragraph(block.text, style, block.label)
            signed = block.kind == "bullet" and _leads_to_form(blocks[index:])
            paragraph.paragraph_format.keep_with_next = block.kind == "intro" or signed or None
        elif isinstance(block, Table):
            writer.table(block)
        else:
            writer.picture(block)
    title = document.paragraphs[0].text
    footer = document.sections[0].footer.paragraphs[0]
    before_number, after_number = ("— ", " —") if language() == "zh" else ("Page ", "")
    footer.add_run(f"{_CELL_TYPE.cut(title, 270)} · {tr(NOT_FOR_NAVIGATION)}\t{before_number}")
    _add_field(footer, "PAGE", "1")
    footer.add_run(after_number)
    about = document.core_properties
    about.title = title[:255]
    about.author = f"memd {VERSION}"
    about.last_modified_by = ""
    about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _leads_to_form(blocks: Sequence[Block]) -> bool:
    following = next((block for block in blocks if not isinstance(block, Paragraph)), None)
    return isinstance(following, Table) and following.form


def style_of(block: Heading | Paragraph) -> str:
    if isinstance(block, Heading):
        return f"Heading {block.level}" if block.level else "Title"
    return _PARAGRAPH_STYLES[block.kind]


def picture_png(picture: Picture, page: str, dpi: int = PRINT_DPI) -> bytes:
    width, height = text_size(page)
    return picture_bytes(picture.draw(Paper(width, height * picture.height, margin=1)), "png", picture.caption, dpi)


class _Writer:
    """Adds to the end of a document."""

    def __init__(self, document: Document, page: str) -> None:
        self._document = document
        self._page = page
        self._width = text_size(page)[0]
        self._numbers: Counter[str] = Counter()
        self._style_ids = {style.name: style.style_id for style in document.styles}

    def paragraph(self, text: str, style: str, label: str = "") -> WordParagraph:
        paragraph = self._document.add_paragraph()
        if label:
            paragraph.add_run(label if language() == "zh" else f"{label} ").bold = True
        if text:
            run = paragraph.add_run(printable(text))
            if language() == "zh":  # Otherwise quotation marks would come from the Latin font.
                run._r.get_or_add_rPr().get_or_add_rFonts().set(qn("w:hint"), "eastAsia")
        paragraph._p.style = self._style_ids[style]  # By name, python-docx would search all the styles each time.
        return paragraph

    def picture(self, picture: Picture) -> None:
        content = io.BytesIO(picture_png(picture, self._page))
        shape = self.paragraph("", "Figure").add_run().add_picture(content, width=Pt(self._width))
        shape._inline.docPr.set("descr", printable(picture.caption))
        for side in "LRTB":  # LibreOffice would otherwise push the picture into the margin.
            shape._inline.set(f"dist{side}", "0")
        self._caption(tr("Figure {number}", number="").strip(), picture.caption, "Caption")

    def table(self, table: Table) -> None:
        """Written as XML, since python-docx takes seconds over the cells of a few hundred ships."""
        if table.title:
            self._caption(tr("Table {number}", number="").strip(), table.title, "Table Caption")
        widths = [round(_TWIPS * width) for width in column_widths(table, self._width)]
        rows = [_row_xml(table, number, widths) for number in range(len(table.texts) + 1)]
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        properties = (
            f'<w:tblStyle w:val="ReportTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            '<w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/>'
        )
        xml = f"<w:tbl {_W}><w:tblPr>{properties}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
        self._document.element.body.sectPr.addprevious(parse_xml(xml))

    def _caption(self, kind: str, text: str, style: str) -> None:
        self._numbers[kind] += 1
        caption = self.paragraph("", style)
        caption.add_run(f"{kind} ")
        _add_field(caption, f"SEQ {kind} \\* ARABIC", str(self._numbers[kind]))
        caption.add_run(("\u3000" if language() == "zh" else ". ") + printable(text))


def _row_xml(table: Table, number: int, widths: Sequence[int]) -> str:
    """Row 0 is the headers."""
    row, last = table.texts[number - 1] if number else table.headers, len(table.texts)
    heads_group = len(row) == 1 < len(widths)
    spans = [*[1] * (len(row) - 1), len(widths) - len(row) + 1]
    # A row whose first cell is empty carries on from the one above, with no rule or page break between them.
    carried_on = number < last and not table.texts[number][0]
    together = number < 2 or last <= _MOST_ROWS_KEPT_TOGETHER or heads_group or carried_on
    held = "<w:keepNext/>" if number < last and together else ""
    bold = "<w:rPr><w:b/></w:rPr>" if number == 0 or heads_group or number - 1 in table.strong else ""
    top = '<w:top w:val="nil"/>' if number and not row[0] else ""
    bottom = '<w:bottom w:val="nil"/>' if carried_on else ""
    look = f"<w:tcBorders>{top}{bottom}</w:tcBorders>" if top or bottom else ""
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{sum(widths[column : column + span])}" w:type="dxa"/>'
        f'<w:gridSpan w:val="{span}"/>{look}</w:tcPr>'
        f'<w:p><w:pPr><w:pStyle w:val="{"TableFigure" if numeric else "TableText"}"/>{held}</w:pPr>'
        f"<w:r>{bold}{_text_xml(text, None if number else widths[column])}</w:r></w:p></w:tc>"
        for column, (text, span, numeric) in enumerate(zip(row, spans, table.numeric, strict=False))
    )
    height = _FORM_ROW if table.form else ""
    kind = height if number else "<w:tblHeader/>"
    return f"<w:tr><w:trPr><w:cantSplit/>{kind}</w:trPr>{cells}</w:tr>"


def _text_xml(text: str, header_width: int | None) -> str:
    """A Chinese header that is too long for one line breaks before its unit, not within it."""
    words = escape(printable(text))
    if header_width and _width(text, _HEADER_TYPE) + CELL_PADDING > (header_width + 1) / _TWIPS:
        words = words.replace("（", "</w:t><w:br/><w:t>（", 1)
    return f"<w:t>{words}</w:t>"


def _add_field(paragraph: WordParagraph, instruction: str, value: str) -> None:
    """A number that Word keeps up to date as the document is edited."""
    marks = [f'<w:fldChar w:fldCharType="{mark}"/>' for mark in ("begin", "separate", "end")]
    code = f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>'
    for part in (marks[0], code, marks[1], f"<w:t>{value}</w:t>", marks[2]):
        paragraph._p.append(parse_xml(f"<w:r {_W}>{part}</w:r>"))


def column_widths(table: Table, total: float) -> list[float]:
    """In points. Each column gets its longest word, and the rest goes to those that would wrap."""
    headers, rows = table.headers, [row for row in table.texts if len(row) == len(table.headers)]
    least, most = [], []
    for header, *cells in zip(headers, *rows, strict=True):
        longest = [printable(text)[:120] for text in sorted(set(cells), key=len)[-8:]]
        words = [_word_width(word, _CELL_TYPE) for text in longest for word in text.split(" ")]
        words += [_word_width(word, _HEADER_TYPE) for word in printable(header).split(" ")]
        least.append(min(_WIDEST_WORD, max(words, default=0.0)) + CELL_PADDING)
        most.append(max(least[-1], max((_width(text, _CELL_TYPE) for text in longest), default=0.0) + CELL_PADDING))
    widths = np.array(least)
    # The room is shared evenly, so that one column of very long names cannot make the short ones wrap.
    for wanted in (
        most,
        np.maximum(most, [_width(printable(header), _HEADER_TYPE) + CELL_PADDING for header in headers]),
    ):
        for left, column in zip(range(len(widths), 0, -1), np.argsort(wanted - widths), strict=True):
            widths[column] += np.clip(wanted[column] - widths[column], 0, max(0.0, total - widths.sum()) / left)
    return [total * width / widths.sum() for width in widths]


def _width(text: str, style: Font) -> float:
    """A Chinese character is as wide as its size, in any font."""
    return Font(looks()["Table Text"].size).width(text) if has_chinese(text) else style.width(text)


def _word_width(word: str, style: Font) -> float:
    """Chinese may break anywhere, but reads badly in lines of fewer than four characters."""
    return _width(word[:4] if has_chinese(word) else word, style)
