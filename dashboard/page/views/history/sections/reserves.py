"""How much each reserve was used."""

import streamlit as st

from dashboard.page.state import PageState
from dashboard.page.views.history.markup import heading_html, table_html
from dashboard.page.views.history.state import Shown
from dashboard.reports.history import tables


def show(state: PageState, shown: Shown) -> None:
    if shown.tally.incidents and shown.uses:
        table = tables.reserves(shown.replayed, shown.uses)
        st.html(heading_html(table.title, table.note) + table_html(table))
