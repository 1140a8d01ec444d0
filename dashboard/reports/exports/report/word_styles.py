"""A blank Word document with the report's page and styles. All formatting lives in styles, so it is easy to change."""

from typing import NamedTuple

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle

from dashboard.reports import palette

PAGES_MM = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
TABLE_STYLE = "Report Table"

_MARGIN_MM = 20
_W = nsdecls("w")
LINE_SPACING = 1.05


class Look(NamedTuple):
    """`before` and `after` are the space round a paragraph, in points."""

    size: float
    bold: bool
    colour: str
    before: float
    after: float


STYLES = {
    "Normal": Look(10, False, palette.INK, 0, 5),
    "Title": Look(18, True, palette.INK, 0, 1),
    "Subtitle": Look(9, False, palette.MUTED, 0, 8),
    "Heading 1": Look(13, True, palette.ACCENT, 14, 4),
    "Heading 2": Look(11, True, palette.ACCENT, 7, 3),
    "Lead": Look(12, True, palette.ACCENT, 0, 2),
    "List Bullet": Look(10, False, palette.INK, 0, 2),
    "Risk": Look(9, False, palette.INK, 0, 2),
    "Caption": Look(8.5, False, palette.MUTED, 2, 2),
    "Table Caption": Look(8.5, False, palette.MUTED, 10, 3),
    "Figure": Look(10, False, palette.INK, 2, 0),
    "Spaced Text": Look(10, False, palette.INK, 10, 6),
    "Note": Look(8, False, palette.MUTED, 3, 0),
    "Command": Look(8.5, False, palette.INK, 0, 6),
    "Table Text": Look(8.5, False, palette.INK, 1.2, 1.2),
    "Table Figure": Look(8.5, False, palette.INK, 1.2, 1.2),
    "Footer": Look(8, False, palette.MUTED, 0, 0),
}
_TABLE = f"""<w:style {_W} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/>
<w:tblPr>
  <w:tblBorders>
    <w:bottom w:val="single" w:sz="6" w:space="0" w:color="{palette.MUTED[1:]}"/>
    <w:insideH w:val="single" w:sz="4" w:space="0" w:color="{palette.GRID[1:]}"/>
  </w:tblBorders>
  <w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>
</w:tblPr>
<w:tblStylePr w:type="firstRow">
  <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="{palette.SEA[1:]}"/></w:tcPr>
</w:tblStylePr>
</w:style>"""


def blank_document(page: str) -> Document:
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = map(Mm, PAGES_MM[page])
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(_MARGIN_MM)
    section.footer_distance = Mm(10)
    for name, look in STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
        _restyle(document.styles[name], *look)
    styles = document.styles
    styles["Table Caption"].base_style = styles["Caption"]
    styles["Risk"].base_style = styles["List Bullet"]
    styles["Figure"].paragraph_format.line_spacing = 1
    styles["Table Figure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Command"].font.name = "Consolas"
    for name in ("Table Caption", "Figure"):
        styles[name].paragraph_format.keep_with_next = True
    tabs = styles["Footer"].paragraph_format.tab_stops
    tabs.clear_all()
    tabs.add_tab_stop(Pt(text_size(page)[0]), WD_TAB_ALIGNMENT.RIGHT)
    styles.element.append(parse_xml(_TABLE))
    # Otherwise Word opens the file in compatibility mode.
    for setting in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    for language in styles.element.xpath("//w:docDefaults//w:lang"):
        language.set(qn("w:val"), "en-GB")
        language.set(qn("w:eastAsia"), "zh-CN")
    return document


def text_size(page: str) -> tuple[float, float]:
    """The width and height inside the margins, in points."""
    width, height = (Mm(side - 2 * _MARGIN_MM).pt for side in PAGES_MM[page])
    return width, height


def _restyle(style: ParagraphStyle, size: float, bold: bool, colour: str, before: float, after: float) -> None:
    # The stock template's theme fonts, rules and letter spacing would override what is set here.
    for stock in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        stock.getparent().remove(stock)
    style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold or None
    style.font.color.rgb = RGBColor.from_string(colour[1:].upper())
    style.element.rPr.rFonts.set(qn("w:eastAsia"), "Microsoft YaHei")
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), LINE_SPACING
