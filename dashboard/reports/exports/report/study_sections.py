"""A study in the report: its reading, its chart and the table behind it."""

from collections.abc import Iterator, Sequence
from functools import partial

from dashboard.reports import summary
from dashboard.reports.exports.charts import STOPPED, aspect_of, bare_chart
from dashboard.reports.exports.file_notes import sentence
from dashboard.reports.exports.report.blocks import Block, Paragraph, Picture
from dashboard.reports.exports.report.word_styles import text_size
from dashboard.reports.studies.chart import Chart, Study
from dashboard.reports.table import Cell, Kind, Table
from memd_core.language import tr

_MOST_STUDY_ROWS, _MOST_STUDY_COLUMNS = 24, 8
# A wide table is turned on its side if it is short. Otherwise it keeps its first columns, which are the main ones.
_MOST_ROWS_TURNED, _MAIN_COLUMNS = 4, 6


def study_blocks(study: Study) -> Iterator[Block]:
    if not study.complete:
        yield Paragraph(tr(STOPPED))
    width, height = text_size("a4")
    for chart in study.charts:
        yield Paragraph(chart.reading, "intro")
        caption = summary.paragraph([sentence(chart.title), chart.note])
        yield Picture(caption, aspect_of(chart) * width / height, partial(bare_chart, chart))
        yield from _chart_table(chart)


def _chart_table(chart: Chart) -> Iterator[Block]:
    headers, rows = chart.table.headers, chart.table.rows
    if not rows:
        return
    if len(rows) > _MOST_STUDY_ROWS:
        yield Paragraph(tr("The table behind this chart is too long to print here; it is in the workbook."), "note")
        return
    columns, caption = list(zip(*rows, strict=True)), sentence(chart.title)
    if len(headers) > _MOST_STUDY_COLUMNS and len(rows) <= _MOST_ROWS_TURNED:
        first, *lines = [(header, *_column_texts(column)) for header, column in zip(headers, columns, strict=True)]
        yield Table(first, lines, caption, ("text", "figure"))
        return
    if len(headers) > _MOST_STUDY_COLUMNS:
        columns, caption = columns[:_MAIN_COLUMNS], summary.paragraph([caption, tr("The workbook has more columns.")])
    kinds: list[Kind] = ["figure" if numeric else "text" for numeric in chart.table.numeric]
    yield Table(headers[: len(columns)], list(zip(*map(_column_texts, columns), strict=True)), caption, kinds)


def _column_texts(column: Sequence[Cell]) -> list[str]:
    """Figures in one column share their decimals, so that their digits line up."""
    figures = [cell for cell in column if isinstance(cell, int | float)]
    fewest = max((len(summary.number(cell).partition(".")[2]) for cell in figures), default=0)
    decimals = 0 if max(map(abs, figures), default=0) >= 1000 else fewest
    return ["–" if cell is None else cell if isinstance(cell, str) else f"{cell:,.{decimals}f}" for cell in column]
