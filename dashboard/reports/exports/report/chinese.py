"""What GB/T 9704, the layout of Chinese official documents, asks of a report's words. `word_styles` has its look."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from dashboard.reports import summary
from dashboard.reports.exports.file_notes import with_unit
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture
from dashboard.reports.table import Column, Row, Table
from memd_core.language import language

_WAN = 10_000
_LARGE_SUM = re.compile(r"(?<![\d,.])(\d{2,3}(?:,\d{3})+|\d(?:,\d{3}){2,}) 元")
_DIGITS = " 一二三四五六七八九"


def in_official_form(blocks: Sequence[Block]) -> Iterator[Block]:
    """Headings numbered 一、 and then （一）, large sums in 万元, and captions with no closing stop."""
    section = part = 0
    for block in blocks:
        if isinstance(block, Heading) and block.level == 1:
            section, part = section + 1, 0
            yield block if block.annex else replace(block, text=f"{_numeral(section)}、{block.text}")
        elif isinstance(block, Heading) and block.level == 2:
            part += 1
            yield replace(block, text=f"（{_numeral(part)}）{block.text}")
        elif isinstance(block, Paragraph):
            yield replace(block, text=_LARGE_SUM.sub(_in_wan, block.text))
        elif isinstance(block, Table):
            yield replace(block, title=_caption(block.title))
        elif isinstance(block, Picture):
            yield replace(block, caption=_caption(block.caption))
        else:
            yield block


def sums_for_table(amounts: Sequence[float], currency: str) -> tuple[list[str], str]:
    """The figures of one column or row, and the unit that they share."""
    if language() == "zh" and currency == "CNY" and max(amounts, default=0) >= _WAN:
        return [f"{amount / _WAN:,.2f}" for amount in amounts], "万元"
    return [summary.money(amount) for amount in amounts], summary.currency_name(currency)


def sums_column(label: str, rows: Sequence[Row], read: Callable[[Row], float], currency: str) -> Column[Row]:
    """The sums of money in these rows, in the unit that suits them all."""
    amounts = [read(row) for row in rows]
    texts, unit = sums_for_table(amounts, currency)
    written = dict(zip(amounts, texts, strict=True))
    return Column(with_unit(label, unit), lambda row: written[read(row)], "figure")


def _caption(text: str) -> str:
    text = _LARGE_SUM.sub(_in_wan, text)
    return text.removesuffix("。") if text.count("。") == 1 else text


def _in_wan(found: re.Match[str]) -> str:
    """Every digit is kept, so that "at least" and "at most" stay true."""
    return f"{summary.number(int(found[1].replace(',', '')) / _WAN, 4)} 万元"


def _numeral(number: int) -> str:
    tens, ones = divmod(number, 10)
    return ((_DIGITS[tens] if tens > 1 else "") + ("十" if tens else "") + _DIGITS[ones]).strip()
