"""The busiest days, each of which can become the points of a plan."""

import streamlit as st

from dashboard.page.state import PageState
from dashboard.page.views.history import actions
from dashboard.page.views.history.markup import heading_html, show_refusal, table_html
from dashboard.page.views.history.state import Shown
from dashboard.reports.history import tables
from memd_core.language import tr
from memd_core.replay.figures import busiest_days

_DAYS = 8


def show(state: PageState, shown: Shown) -> None:
    days = shown.kept("days", lambda: busiest_days(shown.replayed, _DAYS, shown.among))
    if not days:
        return
    table = tables.days(days)
    st.html(
        heading_html(table.title, tr("A plan for a day opens as a new case, with that day's incidents as its points."))
    )
    show_refusal(state, actions.DAYS)
    with st.container(horizontal=True, wrap=False):
        st.html(table_html(table))
        with st.container(key="day-buttons", gap=None, width=130):
            for day in days:
                arguments = (state, shown.replayed.scenario, day)
                st.button(
                    tr("Plan this day"),
                    key=f"day-{day.day}",
                    type="tertiary",
                    on_click=actions.plan_day,
                    args=arguments,
                )
