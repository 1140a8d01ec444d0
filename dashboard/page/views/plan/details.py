"""Below the map: what is left out, stock, the delay that the plan bears, ships, arrivals, and the search."""

import time
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from dashboard.api.studies import delay_sentences
from dashboard.page.grid import show_grid
from dashboard.page.state import PageState
from dashboard.page.views.plan import charts, holdings, markup
from dashboard.page.views.plan.interaction import Focus
from dashboard.reports import summary
from dashboard.reports.exports.file_notes import outdated_sentence
from dashboard.reports.plan_tables import craft_table, ship_columns, stock_table, unserved_table
from dashboard.reports.summary import ShipRow
from dashboard.reports.table import Column, table_of
from memd_core.language import language, tr
from memd_core.plan import Plan

_CHART_LAG_S = 3.0
_ROW_PX = 30
_MOST_ROWS_IN_VIEW = 9


@dataclass
class _Picked:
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
            self.plan = shown
            self.ship = ship
            self.due = now + _CHART_LAG_S
            self.figures = charts.arrivals(shown, ship), charts.convergence(shown)
        return shown


def show_details(state: PageState, plan: Plan, focus: Focus) -> None:
    # The container is made even when it is empty, so that the ships' table keeps its place.
    with st.container():
        if plan.unserved:
            _heading(tr("Left out"), tr("Each delivery that no ship makes, with the reason."), _outdated(state, plan))
            _unserved(plan)
        if plan.routes and not holdings.stock_fits(plan):
            _heading(tr("Stock to hold"), summary.stock_note(plan), _outdated(state, plan))
            st.html(f'<div class="stock">{markup.table(stock_table(plan))}</div>')
        if plan.routes and not holdings.craft_fit(plan):
            _heading(tr("Craft to station"), _outdated(state, plan))
            st.html(f'<div class="stock">{markup.table(craft_table(plan))}</div>')
        if plan.routes and not outdated_sentence(plan):
            _heading(tr("How much delay it bears"), *_bearable(state, plan), _outdated(state, plan))
    if not plan.routes:
        return
    _heading(
        tr("Craft") if summary.has_flights(plan) else tr("Ships"),
        tr("Tick a ship to light it on the map."),
        _outdated(state, plan),
    )
    _ships(plan, focus, state.memory(_Picked))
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
        if charted.solved_exactly:
            _heading(tr("The search"), tr("This case is so small that it was solved exactly, with no search."))
            return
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
    table = unserved_table(plan)
    looks = {heading: {"width": px} for heading, px in zip(table.headers, (260, 50, 60, 700), strict=True)}
    show_grid(table, looks, row_height=_ROW_PX, height=_height_for(len(table.rows)))


def _ship_columns(plan: Plan) -> list[tuple[Column[ShipRow], dict[str, Any]]]:
    """Each column with its look. Under a what-if, a load or a time is the worst case, and says so."""
    every = ship_columns(plan)
    delay = summary.has_delay(plan.scenario)
    surge = summary.has_surge(plan.scenario)
    classes = every["ship_class"].shown
    taken_px = (140 if delay or surge else 0) + (110 if classes else 0) + (90 if every["leaves_h"].shown else 0)
    return [
        (every["ship"].changed(heading=tr("No.") if classes else tr("Ship")), {"width": 50}),
        (every["ship_class"], {"width": 110}),
        (every["reserve"].changed(heading=tr("From")), {"width": 110}),
        (every["leaves_h"], {}),
        (every["calls"].changed(heading=tr("Calls, with the levels delivered")), {"width": max(200, 440 - taken_px)}),
        (every["load"].changed(heading=tr("Nominal load")) if surge else every["load"], {}),
        (every["worst_load"].changed(heading=tr("Worst-case load"), shown=surge), {}),
        (every["distance_nm"], {}),
        (
            every["slowest_h"].changed(heading=tr("Last arrival, worst case (h)"))
            if delay
            else every["last_arrival_h"],
            {},
        ),
        (
            every["spare_h"].changed(heading=tr("To spare (h)")),
            {"help": tr("At its tightest stop, in the worst case.")},
        ),
    ]


def _ships(plan: Plan, focus: Focus, table: _Picked) -> None:
    ship = focus.ship_in(plan)
    if ship != table.ship:
        table.ship, table.generation = ship, table.generation + 1
    generation, key = table.generation, f"ships-{table.generation}"

    def picked() -> None:
        if table.generation == generation:  # A late message also calls back a table that has been replaced.
            table.ship = next((row + 1 for row in st.session_state[key].selection.rows), None)
            focus.pick(plan, table.ship)

    columns = _ship_columns(plan)
    show_grid(
        table_of(summary.ship_rows(plan), [column for column, _ in columns]),
        {column.heading: look for column, look in columns},
        row_height=_ROW_PX,
        height=_height_for(len(plan.routes)),
        key=key,
        on_select=picked,
        selection_mode="single-row",
        selection_default={"selection": {"rows": [] if ship is None else [ship - 1]}},
    )
