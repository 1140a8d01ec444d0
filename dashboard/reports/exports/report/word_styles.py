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
from memd_core.language import language

PAGES_MM = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
TABLE_STYLE = "Report Table"

_MARGIN_MM = 20
_W = nsdecls("w")
_LINE_SPACING = 1.05
# The height of a line in ems: of Arial, and of the Chinese font that stands beside it.
_LATIN_LINE, _CHINESE_LINE = 1.15, 1.5
_BLACK = "#000000"


class TextStyle(NamedTuple):
    """In points. `before` and `after` are the space round a paragraph, and `line` a line's exact height, if it has one.

    An `indented` paragraph's first line begins two characters in.
    """

    size: float
    bold: bool
    colour: str
    before: float
    after: float
    chinese_font: str = "Microsoft YaHei"
    line: float | None = None
    indented: bool = False
    centred: bool = False
    justified: bool = False

    def line_height(self, *, chinese: bool) -> float:
        return self.line or self.size * _LINE_SPACING * (_CHINESE_LINE if chinese else _LATIN_LINE)


_ENGLISH = {
    "Normal": TextStyle(10, False, palette.INK, 0, 5),
    "Title": TextStyle(18, True, palette.INK, 0, 1),
    "Subtitle": TextStyle(9, False, palette.MUTED, 0, 8),
    "Heading 1": TextStyle(12, True, palette.ACCENT, 10, 3),
    "Heading 2": TextStyle(10.5, True, palette.ACCENT, 7, 3),
    "Lead": TextStyle(12, True, palette.ACCENT, 0, 2),
    "Answer": TextStyle(10, False, palette.INK, 0, 5),
    "List Bullet": TextStyle(10, False, palette.INK, 0, 2),
    "Risk": TextStyle(9, False, palette.INK, 0, 2),
    "Caption": TextStyle(8.5, False, palette.MUTED, 2, 2),
    "Table Caption": TextStyle(8.5, False, palette.MUTED, 10, 3),
    "Figure": TextStyle(10, False, palette.INK, 2, 0),
    "Spaced Text": TextStyle(10, False, palette.INK, 10, 6),
    "Note": TextStyle(8, False, palette.MUTED, 3, 0),
    "Command": TextStyle(8.5, False, palette.INK, 0, 6),
    "Table Text": TextStyle(8.5, False, palette.INK, 1.2, 1.2),
    "Table Figure": TextStyle(8.5, False, palette.INK, 1.2, 1.2),
    "Footer": TextStyle(8, False, palette.MUTED, 0, 0),
}
# After GB/T 9704. The first page's lines are closer, and its risks smaller, so that it stays one page.
_BODY = TextStyle(16, False, _BLACK, 0, 0, "仿宋", 28, indented=True, justified=True)
_CELL = TextStyle(9, False, _BLACK, 1, 1, "宋体", 12)
_CHINESE = {
    "Normal": _BODY,
    "Title": TextStyle(22, True, _BLACK, 0, 0, "宋体", 30, centred=True),
    "Subtitle": TextStyle(12, False, _BLACK, 0, 4, "楷体", 18, centred=True),
    "Heading 1": _BODY._replace(chinese_font="黑体", before=2),
    "Heading 2": _BODY._replace(chinese_font="楷体"),
    # A list of Latin names can break in few places, and justifying would tear its lines apart.
    "Lead": _BODY._replace(bold=True, line=22, justified=False),
    "Answer": _BODY._replace(line=22, after=2),
    "List Bullet": _BODY,
    "Risk": _BODY._replace(size=10.5, line=14),
    "Caption": TextStyle(10.5, False, _BLACK, 0, 0, "黑体", 15, centred=True),
    "Table Caption": TextStyle(10.5, False, _BLACK, 6, 2, "黑体", 15, centred=True),
    "Figure": TextStyle(10, False, _BLACK, 2, 0, "宋体"),
    "Spaced Text": _BODY._replace(before=6),
    "Note": _CELL._replace(before=2, after=0),
    "Command": TextStyle(9, False, _BLACK, 4, 6, "宋体", 13),
    "Table Text": _CELL,
    "Table Figure": _CELL,
    "Footer": TextStyle(9, False, _BLACK, 0, 0, "宋体", 16),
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


def looks() -> dict[str, TextStyle]:
    """By the name of the style, in the reader's language."""
    return _CHINESE if language() == "zh" else _ENGLISH


def blank_document(page: str) -> Document:
    document, chinese = docx.Document(), language() == "zh"
    section, styles = document.sections[0], document.styles
    section.page_width, section.page_height = map(Mm, PAGES_MM[page])
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(_MARGIN_MM)
    section.footer_distance = Mm(10)
    for name, look in looks().items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        _restyle(styles[name], look, chinese=chinese)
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
    for spelling in styles.element.xpath("//w:docDefaults//w:lang"):
        spelling.set(qn("w:val"), "en-GB")
        spelling.set(qn("w:eastAsia"), "zh-CN")
    return document


def text_size(page: str) -> tuple[float, float]:
    """The width and height inside the margins, in points."""
    width, height = (Mm(side - 2 * _MARGIN_MM).pt for side in PAGES_MM[page])
    return width, height


def _restyle(style: ParagraphStyle, look: TextStyle, *, chinese: bool) -> None:
    # The stock template's theme fonts, rules and letter spacing would override what is set here.
    unwanted = "w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing" + (" | w:pPr/w:numPr" if chinese else "")
    for stock in style.element.xpath(unwanted):
        stock.getparent().remove(stock)
    font, spacing = style.font, style.paragraph_format
    font.name = "Times New Roman" if chinese else "Arial"
    font.size = Pt(look.size)
    font.bold = look.bold or None
    font.color.rgb = RGBColor.from_string(look.colour[1:].upper())
    style.element.rPr.rFonts.set(qn("w:eastAsia"), look.chinese_font)
    spacing.space_before, spacing.space_after = Pt(look.before), Pt(look.after)
    spacing.line_spacing = _LINE_SPACING if look.line is None else Pt(look.line)
    if chinese:
        spacing.alignment = (
            WD_ALIGN_PARAGRAPH.CENTER
            if look.centred
            else WD_ALIGN_PARAGRAPH.JUSTIFY
            if look.justified
            else WD_ALIGN_PARAGRAPH.LEFT
        )
        spacing.first_line_indent = Pt(2 * look.size * look.indented)
        style.element.pPr.ind.set(qn("w:firstLineChars"), str(200 * look.indented))
