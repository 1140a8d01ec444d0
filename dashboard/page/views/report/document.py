"""The Word report's preview: the same blocks, set as HTML."""

import base64
from collections.abc import Sequence

import streamlit as st

from dashboard.api.previews import picture_png, report_blocks, report_title
from dashboard.page import text
from dashboard.page.views.report.choosing import choose, choose_page, side_by_side
from dashboard.page.views.report.state import Report
from dashboard.reports.exports.formats import charts_to_print
from dashboard.reports.exports.options import PAGE_NAMES
from dashboard.reports.exports.plain_text import printable
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph
from dashboard.reports.exports.report.word_styles import PAGES_MM
from dashboard.reports.studies.chart import Study
from dashboard.reports.summary import listed
from dashboard.reports.table import Table
from memd_core.language import language, tr
from memd_core.plan import Plan

_PICTURE_DPI = 150


def show_document(plan: Plan, studies: Sequence[Study], view_state: Report) -> None:
    body = view_state.remembered(
        "report", (plan, *studies), lambda: "".join(map(_html, report_blocks(plan, None, charts_to_print(studies))[1:]))
    )
    _show_with_choices(body, report_title(plan), listed([study.title for study in studies]), view_state)


# A rerun of the whole page would replace the download button under the very click that leaves the title's box.
@st.fragment
def _show_with_choices(body: str, usual_title: str, included: str, view_state: Report) -> None:
    choices, sheet = side_by_side("report-document")
    with choices:
        choose(st.text_input, view_state, "report_title", label=tr("Title"), placeholder=usual_title)
        choose_page(view_state, "report_page", [page for page in PAGE_NAMES if page in PAGES_MM])
        said = tr("Studies included: {studies}.", studies=included)
        st.caption(text.markdown(said if included else tr("Studies that you run in the What-if view are added.")))
    title = _html(Heading(view_state.report_title.strip() or usual_title, 0))
    sheet.html(f'<article lang="{language()}">{title}{body}</article>')


def _html(block: Block) -> str:
    if isinstance(block, Heading):
        return ("<hr>" if block.new_page else "") + _tag(f"h{block.level + 1}", block.text)
    if isinstance(block, Paragraph):
        label = f"{_tag('b', block.label)} " if block.label else ""
        return f'<p class="{block.kind}">{label}{text.in_html(printable(block.text))}</p>'
    words = block.title if isinstance(block, Table) else block.caption
    caption = _tag("p", words, "note") if words else ""
    if isinstance(block, Table):
        rows = [_row_html(block, number, row) for number, row in enumerate([block.headers, *block.texts], start=-1)]
        return f"{caption}<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
    picture = base64.b64encode(picture_png(block, "a4", _PICTURE_DPI)).decode()
    return f'<img alt="{text.in_html(block.caption)}" src="data:image/png;base64,{picture}">{caption}'


def _row_html(table: Table, number: int, row: Sequence[str]) -> str:
    """Row -1 is the headers."""
    strong = " strong" if number in table.strong or len(row) == 1 else ""
    spans = [*[1] * (len(row) - 1), len(table.headers) - len(row) + 1]
    return "".join(
        _tag("th" if number < 0 else "td", cell, ("r" if numeric else "l") + strong, f' colspan="{span}"')
        for cell, numeric, span in zip(row, table.numeric, spans, strict=False)
    )


def _tag(name: str, content: str, classes: str = "", more: str = "") -> str:
    return f'<{name} class="{classes}"{more}>{text.in_html(printable(content))}</{name}>'
