"""The tables of levels and of costs."""

from functools import partial

import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.data.assumed import show_assumed
from dashboard.page.views.data.cells import cost_cells, level_cells, with_cost_cells, with_level_cells, without_level
from dashboard.page.views.data.editor import Form, show_editor
from dashboard.page.views.data.widgets import heading, note
from dashboard.reports.summary import counted

_TEXT = st.column_config.TextColumn
_LEVELS = Form(
    "levels",
    {"name": _TEXT("Level"), "unit_cost": _TEXT("Cost of delivering a unit", alignment="right")},
    level_cells,
    with_level_cells,
)
_COSTS = Form(
    "costs",
    {
        "cost": _TEXT("Cost", disabled=True),
        "value": _TEXT("Value", alignment="right"),
        "unit": _TEXT("Unit", disabled=True),
    },
    cost_cells,
    with_cost_cells,
    grows=False,
)


def show_costs(state: PageState) -> None:
    with st.container():
        show_assumed(state)
    left, right = st.columns(2, gap="large")
    with left:
        heading("Levels of supplies")
        note("Most urgent first. Add a level in the last row; its columns then appear under Points.")
        show_editor(state, _LEVELS, num_rows="add")
        _removal(state)
    with right:
        heading("Costs")
        note("Each reserve's build cost, and any unit costs of its own, are under Reserves.")
        show_editor(state, _COSTS, num_rows="fixed")
        bind(
            st.text_input,
            "data-currency",
            state.scenario.currency,
            partial(_set_currency, state),
            label="Currency",
            width=160,
            help="Only a label: no amount is converted.",
        )


def _set_currency(state: PageState, currency: str) -> None:
    state.apply(state.scenario.changed(currency=currency.strip()), "Change the currency")


def _removal(state: PageState) -> None:
    scenario = state.scenario
    if len(scenario.levels) == 1:
        return

    def described(level: int) -> str:
        demands = sum(due.level == level and due.units > 0 for point in scenario.points for due in point.demands)
        return f"{level}. {scenario.levels[level - 1].name}, with its {counted(demands, 'demand')}"

    def remove(level: int) -> None:
        state.apply(without_level(state.scenario, level), f"Remove level {level}")

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        levels = range(1, len(scenario.levels) + 1)
        level = st.selectbox("Remove a level", levels, None, described, key=f"data-level-{state.revision}")
        st.button("Remove", on_click=remove, args=(level,), disabled=level is None)
