"""Below the map: the ships' table, arrivals against their windows, and the search's convergence."""

import time
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dashboard import summary
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.views.plan import charts
from dashboard.views.plan.interaction import Focus
from memd_core.plan import Plan

_CHART_LAG_S = 3.0
_ROW_PX = 30
_MOST_ROWS_IN_VIEW = 9
_COLUMNS = {
    "ship": st.column_config.NumberColumn("Ship", width=50),
    "reserve": st.column_config.TextColumn("From", width=110),
    "calls": st.column_config.TextColumn("Calls, with the levels delivered", width=440),
    "load": st.column_config.NumberColumn("Load (units)", format="localized"),
    "distance_nm": st.column_config.NumberColumn("Distance (nm)", format="%.1f"),
    "last_arrival_h": st.column_config.NumberColumn("Last arrival (h)", format="%.1f"),
    "spare_h": st.column_config.NumberColumn("To spare (h)", format="%.1f", help="At its tightest stop, if delayed."),
}


@dataclass
class _Table:
    """The ship that the table shows as picked. A pick made elsewhere needs a new table."""

    ship: int | None = None
    generation: int = 0


@dataclass
class _Charts:
    """The figures on show. Redrawing them holds up the map, so during a search they lag behind it."""

    plan: Plan | None = None
    ship: int | None = None
    figures: tuple[go.Figure, ...] = ()
    due: float = 0.0

    def follow(self, state: PageState, plan: Plan, focus: Focus) -> Plan:
        now = time.monotonic()
        if not state.plan_is_current:
            self.due = now + _CHART_LAG_S
        shown = self.plan if self.plan is not None and state.solving and now < self.due else plan
        ship = focus.ship_in(shown)
        if shown is not self.plan or ship != self.ship:
            self.plan, self.ship, self.due = shown, ship, now + _CHART_LAG_S
            self.figures = charts.arrivals(shown, ship), charts.convergence(shown)
        return shown


def show_details(state: PageState, plan: Plan, focus: Focus) -> None:
    _heading("Ships", f"Tick a ship to light it on the map.{_outdated(state, plan)}")
    _ships(plan, focus, state.memory(_Table))
    drawn = state.memory(_Charts)
    charted = drawn.follow(state, plan, focus)
    outdated = _outdated(state, charted)
    wide, narrow = st.columns([2.2, 1], gap="medium")
    with wide:
        _heading(
            "Arrivals against their windows",
            f"Bars run from expected time to deadline; dots are arrivals, with any delay as a tail.{outdated}",
        )
        st.plotly_chart(drawn.figures[0], key="arrivals", config=charts.CONFIG, theme=None)
    with narrow:
        search = charted.search
        _heading("The search", f"{search.work:,} moves in {summary.number(search.seconds, 1)} s, seed {search.seed}.")
        st.plotly_chart(drawn.figures[1], key="convergence", config=charts.CONFIG, theme=None)


def _outdated(state: PageState, plan: Plan) -> str:
    return "" if plan.scenario == state.scenario else " Out of date."


def _heading(title: str, note: str) -> None:
    st.html(f'<h3 class="detail">{title}</h3><p class="note">{in_html(note)}</p>')


def _ships(plan: Plan, focus: Focus, table: _Table) -> None:
    ship = focus.ship_in(plan)
    if ship != table.ship:
        table.ship, table.generation = ship, table.generation + 1
    generation, key = table.generation, f"ships-{table.generation}"

    def picked() -> None:
        if table.generation == generation:  # A late message also calls back a table that has been replaced.
            table.ship = next((row + 1 for row in st.session_state[key].selection.rows), None)
            focus.pick(plan, table.ship)

    st.dataframe(
        pd.DataFrame(summary.ship_rows(plan))[list(_COLUMNS)],
        column_config=_COLUMNS,
        hide_index=True,
        row_height=_ROW_PX,
        height=_ROW_PX * min(len(plan.routes), _MOST_ROWS_IN_VIEW) + 38,
        key=key,
        on_select=picked,
        selection_mode="single-row",
        selection_default={"selection": {"rows": [] if ship is None else [ship - 1]}},
    )
