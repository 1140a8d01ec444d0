"""How much of a page some blocks will fill. Only Word knows exactly, so this errs a little high."""

from collections.abc import Sequence

from dashboard.reports.exports.drawing.lettering import Font, has_chinese
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph
from dashboard.reports.exports.report.word import CELL_PADDING, column_widths, style_of
from dashboard.reports.exports.report.word_styles import looks, text_size
from dashboard.reports.table import Table
from memd_core.language import language

# Arial's width against that of the bundled font that measures.
_NARROWER = 0.91
_BULLET_INDENT = 18.0
_RULE = 0.5
_SPARE = 16.0
_MOST_LINES = 40


def share_of_page(blocks: Sequence[Block], page: str) -> float:
    width, height = text_size(page)
    return (_SPARE + sum(_height(block, width, height) for block in blocks)) / height


def _height(block: Block, width: float, page_height: float) -> float:
    if isinstance(block, Heading):
        return _text_height(block.text, style_of(block), width)
    if isinstance(block, Paragraph):
        indent = _BULLET_INDENT if block.kind in ("bullet", "risk") and language() != "zh" else 0.0
        return _text_height(f"{block.label} {block.text}", style_of(block), width - indent)
    if isinstance(block, Table):
        widths = [column - CELL_PADDING + 3 for column in column_widths(block, width)]
        rows = [
            _RULE + max(_text_height(text, "Table Text", room) for text, room in zip(row, widths, strict=False))
            for row in [block.headers, *block.texts]
        ]
        return sum(rows) + (_text_height(block.title, "Table Caption", width) if block.title else 0)
    return block.height * page_height + looks()["Figure"].before + _text_height(block.caption, "Caption", width)


def _text_height(text: str, style: str, width: float) -> float:
    look, chinese = looks()[style], has_chinese(text)
    lettering = Font(look.size * (1 if chinese else _NARROWER), look.bold)
    lines = lettering.wrap(f"〇〇{text}" if look.indented else text, width, _MOST_LINES)
    return look.before + max(1, len(lines)) * look.line_height(chinese=chinese) + look.after
