"""Below the map: the ships' table, arrivals against their windows, and the search's convergence."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from dashboard import summary
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.views.plan import charts
from dashboard.views.plan.interaction import Focus
from memd_core.plan import Plan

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


def show_details(state: PageState, plan: Plan, focus: Focus) -> None:
    ship = focus.ship_in(plan)
    outdated = "" if state.plan_is_current else " Out of date: these are for earlier inputs."
    _heading("Ships", f"Pick a row to light that ship on the map.{outdated}")
    _ships(plan, focus, state.memory(_Table))
    wide, narrow = st.columns([2.2, 1], gap="medium")
    with wide:
        _heading("Arrivals against their windows", f"Each bar runs from the expected time to the deadline.{outdated}")
        st.plotly_chart(charts.arrivals(plan, ship), key="arrivals", config=charts.CONFIG, theme=None)
    with narrow:
        search = plan.search
        _heading("The search", f"{search.work:,} moves in {summary.number(search.seconds, 1)} s, seed {search.seed}.")
        st.plotly_chart(charts.convergence(plan), key="convergence", config=charts.CONFIG, theme=None)


def _heading(title: str, note: str) -> None:
    st.html(f'<h3 class="detail">{title}</h3><p class="note">{in_html(note)}</p>')


def _ships(plan: Plan, focus: Focus, table: _Table) -> None:
    ship = focus.ship_in(plan)
    if ship != table.ship:
        table.ship, table.generation = ship, table.generation + 1
    key = f"ships-{table.generation}"

    def picked() -> None:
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
