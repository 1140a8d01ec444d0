"""Below the map: what is left out, stock, the delay that the plan bears, ships, arrivals, and the search."""

import time
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dashboard.api.studies import delay_sentences
from dashboard.page.state import PageState
from dashboard.page.views.plan import charts, craft, markup, stock
from dashboard.page.views.plan.interaction import Focus
from dashboard.reports import summary
from dashboard.reports.exports.wording import outdated_sentence
from memd_core.language import language, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario

_CHART_LAG_S = 3.0
_ROW_PX = 30
_MOST_ROWS_IN_VIEW = 9


@dataclass
class _Table:
    """The ship that the table shows as picked. A pick made elsewhere needs a new table."""

    ship: int | None = None
    generation: int = 0


@dataclass
class _Bearable:
    """The tipping sentences, kept with the plan that they are about."""

    plan: Plan | None = None
    sentences: tuple[str, ...] = ()
    written_in: str = ""


@dataclass
class _Charts:
    """The figures on show. Redrawing them holds up the map, so during a search they lag behind it."""

    plan: Plan | None = None
    ship: int | None = None
    figures: tuple[go.Figure, ...] = ()
    due: float = 0.0
    written_in: str = ""

    def follow(self, state: PageState, plan: Plan, focus: Focus) -> Plan:
        now = time.monotonic()
        if not state.plan_is_current:
            self.due = now + _CHART_LAG_S
        shown = self.plan if self.plan is not None and state.solving and now < self.due else plan
        ship = focus.ship_in(shown)
        if shown is not self.plan or ship != self.ship or self.written_in != language():
            self.written_in = language()
            self.plan, self.ship, self.due = shown, ship, now + _CHART_LAG_S
            self.figures = charts.arrivals(shown, ship), charts.convergence(shown)
        return shown


def show_details(state: PageState, plan: Plan, focus: Focus) -> None:
    # Always there, even empty, so that the ships' table keeps its place.
    with st.container():
        if plan.unserved:
            _heading(tr("Left out"), tr("Each delivery that no ship makes, with the reason."), _outdated(state, plan))
            _unserved(plan)
        if plan.routes and not stock.fits_panel(plan):
            _heading(tr("Stock to hold"), summary.stock_note(plan), _outdated(state, plan))
            st.html(stock.full_html(plan))
        if plan.routes and not craft.fits_panel(plan):
            _heading(tr("Craft to station"), _outdated(state, plan))
            st.html(craft.full_html(plan))
        if plan.routes and not outdated_sentence(plan):
            _heading(tr("How much delay it bears"), *_bearable(state, plan), _outdated(state, plan))
    if not plan.routes:
        return
    _heading(
        tr("Craft") if summary.has_flights(plan) else tr("Ships"),
        tr("Tick a ship to light it on the map."),
        _outdated(state, plan),
    )
    _ships(plan, focus, state.memory(_Table))
    drawn = state.memory(_Charts)
    charted = drawn.follow(state, plan, focus)
    outdated = _outdated(state, charted)
    wide, narrow = st.columns([2.2, 1], gap="medium")
    with wide:
        _heading(
            tr("Arrivals against their windows"),
            tr("Bars run from expected time to deadline; dots are arrivals, with any delay as a tail."),
            outdated,
        )
        st.plotly_chart(drawn.figures[0], key="arrivals", config=charts.CONFIG, theme=None)
    with narrow:
        search = charted.search
        _heading(
            tr("The search"),
            tr(
                "{moves:,} moves in {seconds} s, seed {seed}.",
                moves=search.work,
                seconds=summary.number(search.seconds, 1),
                seed=search.seed,
            ),
        )
        st.plotly_chart(drawn.figures[1], key="convergence", config=charts.CONFIG, theme=None)


def _bearable(state: PageState, plan: Plan) -> tuple[str, ...]:
    known = state.memory(_Bearable)
    if known.written_in != language():
        known.plan, known.written_in = None, language()
    # An outdated plan keeps its sentences: working them out would need the distances of the old inputs.
    if known.plan is not plan and state.plan_is_current and not state.solving:
        known.plan, known.sentences = plan, delay_sentences(plan)
    return known.sentences if known.plan is plan else (tr("This is worked out when the search has ended."),)


def _outdated(state: PageState, plan: Plan) -> str:
    return "" if plan.scenario == state.scenario else tr("Out of date.")


def _heading(title: str, *sentences: str) -> None:
    st.html(f'<h3 class="detail">{title}</h3>{markup.note(summary.paragraph(sentences))}')


def _height_for(rows: int) -> int:
    return _ROW_PX * min(rows, _MOST_ROWS_IN_VIEW) + 38


def _unserved(plan: Plan) -> None:
    columns = {
        "point": st.column_config.TextColumn(tr("Point"), width=260),
        "level": st.column_config.NumberColumn(tr("Level"), width=50),
        "units": st.column_config.NumberColumn(tr("Units"), width=60, format="localized"),
        "reason": st.column_config.TextColumn(tr("Reason"), width=700),
    }
    rows = pd.DataFrame(summary.unserved_rows(plan))[list(columns)]
    st.dataframe(rows, column_config=columns, hide_index=True, row_height=_ROW_PX, height=_height_for(len(rows)))


def _ship_columns(scenario: Scenario) -> dict[str, Any]:
    """Under a what-if, a load or a time is the worst case, and says so."""
    text, figure = st.column_config.TextColumn, st.column_config.NumberColumn
    delay, surge = summary.has_delay(scenario), summary.has_surge(scenario)
    classes, ready = summary.uses_classes(scenario), summary.uses_ready_time(scenario)
    calls_px = max(200, 440 - 140 * (delay or surge) - 110 * classes - 90 * ready)
    return {
        "ship": figure(tr("No.") if classes else tr("Ship"), width=50),
        **({"ship_class": text(tr("Class"), width=110)} if classes else {}),
        "reserve": text(tr("From"), width=110),
        **({"leaves_h": figure(tr("Leaves (h)"), format="localized")} if ready else {}),
        "calls": text(tr("Calls, with the levels delivered"), width=calls_px),
        **({"load": figure(tr("Nominal load"), format="localized")} if surge else {}),
        "worst_load": figure(tr("Worst-case load") if surge else tr("Load (units)"), format="localized"),
        "distance_nm": figure(tr("Distance (nm)"), format="%.1f"),
        "slowest_h": figure(tr("Last arrival, worst case (h)") if delay else tr("Last arrival (h)"), format="%.1f"),
        "spare_h": figure(tr("To spare (h)"), format="%.1f", help=tr("At its tightest stop, in the worst case.")),
    }


def _ships(plan: Plan, focus: Focus, table: _Table) -> None:
    ship = focus.ship_in(plan)
    if ship != table.ship:
        table.ship, table.generation = ship, table.generation + 1
    generation, key = table.generation, f"ships-{table.generation}"

    def picked() -> None:
        if table.generation == generation:  # A late message also calls back a table that has been replaced.
            table.ship = next((row + 1 for row in st.session_state[key].selection.rows), None)
            focus.pick(plan, table.ship)

    columns = _ship_columns(plan.scenario)
    st.dataframe(
        pd.DataFrame(summary.ship_rows(plan))[list(columns)],
        column_config=columns,
        hide_index=True,
        row_height=_ROW_PX,
        height=_height_for(len(plan.routes)),
        key=key,
        on_select=picked,
        selection_mode="single-row",
        selection_default={"selection": {"rows": [] if ship is None else [ship - 1]}},
    )
