"""The small pieces that several parts of the History view share. Every text is escaped here."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.page.controls import refusal_html
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.page.views.history.state import choices_of
from dashboard.page.views.plan import markup
from dashboard.reports.history.verdicts import SYMBOLS
from dashboard.reports.summary import paragraph
from dashboard.reports.table import Table
from memd_core.language import tr
from memd_core.replay.outcome import IncidentVerdict


def symbol_html(verdict: IncidentVerdict) -> str:
    return f'<i class="symbol {SYMBOLS[verdict].shape}" style="color:{SYMBOLS[verdict].colour}"></i>'


def heading_html(title: str, *sentences: str) -> str:
    return f'<h3 class="detail">{in_html(title)}</h3>{markup.note(paragraph(sentences))}'


def table_html(table: Table, most_rows: int = 100) -> str:
    words = "words-2" if table.numeric[:2] == [False, False] else ""
    rows = markup.table(replace(table, rows=table.rows[:most_rows]))
    more = len(table.rows) - most_rows
    note = markup.note(tr("There are {count:,} more like this.", count=more) if more > 0 else "")
    return f'<div class="listing {words}">{rows}{note}</div>'


def show_title(state: PageState, title: str) -> DeltaGenerator:
    """The head of the panel while a reserve or an incident is open in it. More buttons may go at its end."""
    head = st.container(key="panel-title", horizontal=True, vertical_alignment="center", wrap=False)
    back = choices_of(state).select
    head.button(tr("Back"), key="history-back", type="tertiary", icon=":material/arrow_back:", on_click=back)
    head.html(f'<h3 class="title">{in_html(title)}</h3>')
    return head


def show_refusal(state: PageState, source: str) -> None:
    """One element either way, so that the widgets below keep their place and their focus."""
    refusal = state.refusal
    st.html(refusal_html(refusal.problems) if refusal and refusal.source == source else '<p class="note"></p>')
