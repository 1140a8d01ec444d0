"""The tables of levels and of costs."""

from functools import partial

import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.data.assumed import show_assumed
from dashboard.page.views.data.cells import (
    cost_cells,
    level_cells,
    shows_prices,
    with_cost_cells,
    with_level_cells,
    without_level,
)
from dashboard.page.views.data.editing import Form
from dashboard.page.views.data.editor import show_editor
from dashboard.page.views.data.widgets import heading, note
from dashboard.reports.summary import level_names
from memd_core.language import language, tr, trn
from memd_core.scenario import Scenario

_TEXT = st.column_config.TextColumn


def _levels(scenario: Scenario) -> Form:
    columns = {"name": _TEXT(tr("Level")), "unit_cost": _TEXT(tr("Cost of delivering a unit"), alignment="right")}
    if shows_prices(scenario):
        about = tr("What it costs to own a unit. It does not change a plan. Blank: the cost of delivering one.")
        columns["price"] = _TEXT(tr("Price of a unit"), alignment="right", help=about)
    return Form("levels", tr("Edit the levels"), columns, level_cells, with_level_cells)


def _costs() -> Form:
    columns = {
        "cost": _TEXT(tr("Cost"), disabled=True),
        "value": _TEXT(tr("Value"), alignment="right"),
        "unit": _TEXT(tr("Unit"), disabled=True),
    }
    return Form("costs", tr("Edit the costs"), columns, cost_cells, with_cost_cells, grows=False)


def show_costs(state: PageState) -> None:
    with st.container():
        show_assumed(state)
    left, right = st.columns(2, gap="large")
    with left:
        heading(tr("Levels of supplies"))
        note(tr("Most urgent first. Add a level in the last row; its columns then appear under Points."))
        show_editor(state, _levels(state.scenario), num_rows="add")
        _removal(state)
    with right:
        heading(tr("Costs"))
        note(tr("Each reserve's build cost, and any unit costs of its own, are under Reserves."))
        show_editor(state, _costs(), num_rows="fixed")
        bind(
            st.text_input,
            "data-currency",
            state.scenario.currency,
            partial(_set_currency, state),
            label=tr("Currency"),
            width=160,
            help=tr("Only a label: no amount is converted."),
        )


def _set_currency(state: PageState, currency: str) -> None:
    state.apply(state.scenario.changed(currency=currency.strip()), tr("Change the currency"))


def _removal(state: PageState) -> None:
    scenario = state.scenario
    if len(scenario.levels) == 1:
        return

    def described(level: int) -> str:
        demands = sum(due.level == level and due.units > 0 for point in scenario.points for due in point.demands)
        demands += int((scenario.incidents.demands.level == level).sum())
        name = level_names(scenario)[level - 1]
        return trn(
            "{level}. {name}, with its {count:,} demand",
            "{level}. {name}, with its {count:,} demands",
            demands,
            level=level,
            name=name,
        )

    def remove(level: int) -> None:
        state.apply(without_level(state.scenario, level), tr("Remove level {level}", level=level))

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        levels = range(1, len(scenario.levels) + 1)
        level = st.selectbox(
            tr("Remove a level"),
            levels,
            None,
            described,
            placeholder=tr("Choose…"),
            key=f"data-level-{state.revision}-{language()}",
        )
        st.button(tr("Remove"), key="data-level-remove", on_click=remove, args=(level,), disabled=level is None)
