"""What the case inherited or assumed, and where on the page each figure is set."""

import pandas as pd
import streamlit as st

from dashboard.page import text
from dashboard.page.state import PageState
from dashboard.reports.assumptions import assumption_rows, assumption_sentence
from memd_core.language import tr


def show_assumed(state: PageState, *, expanded: bool = False) -> None:
    """Nothing, for a case that assumes nothing."""
    if sentence := assumption_sentence(state.scenario):
        rows = [(row.label, row.value, row.origin, row.on_page) for row in assumption_rows(state.scenario)]
        table = pd.DataFrame(rows, columns=[tr("Figure"), tr("Value"), tr("Where from"), tr("Set it under")])
        with st.expander(text.markdown(sentence), expanded=expanded, icon=":material/info:"):
            st.dataframe(table, hide_index=True, row_height=26, height="content")
