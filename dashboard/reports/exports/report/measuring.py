"""How much of a page some blocks will fill. Only Word knows exactly, so this errs a little high."""

from collections.abc import Sequence

from dashboard.reports.exports.drawing.lettering import Type
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Table
from dashboard.reports.exports.report.word import CELL_PADDING, column_widths, style_of
from dashboard.reports.exports.report.word_styles import LINE_SPACING, STYLES, text_size

# Arial's width against that of the bundled font that measures, and its line height in ems. Chinese is taller.
_NARROWER, _LINE, _CHINESE_LINE = 0.91, 1.15, 1.5
_BULLET_INDENT, _RULE, _SPARE = 18.0, 0.5, 10.0
_MOST_LINES = 40


def share_of_page(blocks: Sequence[Block], page: str) -> float:
    width, height = text_size(page)
    return (_SPARE + sum(_height(block, width, height) for block in blocks)) / height


def _height(block: Block, width: float, page_height: float) -> float:
    if isinstance(block, Heading):
        return _text_height(block.text, style_of(block), width)
    if isinstance(block, Paragraph):
        indent = _BULLET_INDENT * (block.kind in ("bullet", "risk"))
        return _text_height(f"{block.label} {block.text}", style_of(block), width - indent)
    if isinstance(block, Table):
        widths = [column - CELL_PADDING + 3 for column in column_widths(block, width)]
        rows = [
            _RULE + max(_text_height(text, "Table Text", room) for text, room in zip(row, widths, strict=False))
            for row in [block.headers, *block.rows]
        ]
        return sum(rows) + (_text_height(block.caption, "Table Caption", width) if block.caption else 0)
    return block.height * page_height + STYLES["Figure"].before + _text_height(block.caption, "Caption", width)


def _text_height(text: str, style: str, width: float) -> float:
    look, chinese = STYLES[style], any(letter >= "\u2e80" for letter in text)
    lines = Type(look.size * (1 if chinese else _NARROWER), look.bold).wrap(text, width, _MOST_LINES)
    return (
        look.before + max(1, len(lines)) * look.size * LINE_SPACING * (_CHINESE_LINE if chinese else _LINE) + look.after
    )
