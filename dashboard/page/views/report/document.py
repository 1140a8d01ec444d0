"""The Word report's preview: the same blocks, set as HTML."""

import base64
from collections.abc import Sequence

import streamlit as st

from dashboard.page import text
from dashboard.page.views.report.choosing import choose, side_by_side
from dashboard.page.views.report.state import Report
from dashboard.reports.exports.formats import charts_to_print
from dashboard.reports.exports.options import PAGE_NAMES
from dashboard.reports.exports.plain_text import printable
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Table
from dashboard.reports.exports.report.content import default_title, report_blocks
from dashboard.reports.exports.report.word import picture_png
from dashboard.reports.exports.report.word_styles import PAGES_MM
from dashboard.reports.studies.chart import Study
from memd_core.plan import Plan

_PICTURE_DPI = 150


def show_document(plan: Plan, studies: Sequence[Study], view_state: Report) -> None:
    body = view_state.remembered(
        "report", (plan, *studies), lambda: "".join(map(_html, report_blocks(plan, None, charts_to_print(studies))[1:]))
    )
    _show_with_choices(body, default_title(plan), ", ".join(study.title for study in studies), view_state)


# A rerun of the whole page would replace the download button under the very click that leaves the title's box.
@st.fragment
def _show_with_choices(body: str, usual_title: str, included: str, view_state: Report) -> None:
    choices, sheet = side_by_side("report-document")
    with choices:
        choose(st.text_input, view_state, "report_title", label="Title", placeholder=usual_title)
        pages = [page for page in PAGE_NAMES if page in PAGES_MM]
        choose(st.selectbox, view_state, "report_page", label="Page", options=pages, format_func=PAGE_NAMES.__getitem__)
        st.caption(
            text.markdown(
                f"Studies included: {included}." if included else "Studies that you run in the What-if view are added."
            )
        )
    sheet.html(f"<article>{_html(Heading(view_state.report_title.strip() or usual_title, 0))}{body}</article>")


def _html(block: Block) -> str:
    if isinstance(block, Heading):
        return "<hr>" * block.new_page + _tag(f"h{block.level + 1}", block.text)
    if isinstance(block, Paragraph):
        label = f"{_tag('b', block.label)} " if block.label else ""
        return f'<p class="{block.kind}">{label}{text.in_html(printable(block.text))}</p>'
    caption = _tag("p", block.caption, "note") if block.caption else ""
    if isinstance(block, Table):
        rows = [
            f'<td class="strong" colspan="{len(block.sides)}">{text.in_html(printable(row[0]))}</td>'
            if len(row) < len(block.sides)
            else "".join(
                _tag("th" if number < 0 else "td", cell, side + " strong" * (number in block.strong))
                for cell, side in zip(row, block.sides, strict=True)
            )
            for number, row in enumerate([block.headers, *block.rows], start=-1)
        ]
        return f"{caption}<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
    picture = base64.b64encode(picture_png(block, "a4", _PICTURE_DPI)).decode()
    return f'<img alt="{text.in_html(block.caption)}" src="data:image/png;base64,{picture}">{caption}'


def _tag(name: str, content: str, classes: str = "") -> str:
    return f'<{name} class="{classes}">{text.in_html(printable(content))}</{name}>'
