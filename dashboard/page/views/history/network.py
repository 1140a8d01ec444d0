"""Beside the map: the open reserves, and one reserve's craft and stock to change."""

import math
from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.history import actions, editing
from dashboard.page.views.history.markup import show_refusal, show_title
from dashboard.page.views.history.state import Shown, choices_of, follows_plan
from dashboard.page.views.plan import markup
from dashboard.reports.history.sentences import holding_sentences
from dashboard.reports.summary import class_names, display_names, level_names, number, units
from memd_core.fleet import STANDARD
from memd_core.language import marked, tr, trn
from memd_core.replay.figures import ReserveUse
from memd_core.replay.network import Holding, Network
from memd_core.scenario import Scenario

_OPEN = marked("Open a reserve at {site}")
_CLOSE = marked("Close the reserve at {site}")
_EDIT = marked("Edit {site}")


def show_network(state: PageState, held: Network, shown: Shown | None) -> None:
    scenario, names = state.scenario, display_names(state.scenario.reserves)
    hint = (
        tr("Click a reserve to change its craft and stock.") if held else tr("No reserve is open, so no craft can go.")
    )
    st.html(markup.section(tr("The network")) + markup.note("" if follows_plan(scenario) else hint))
    with st.container(key="reserve-list", gap=None):
        for row in held:
            reserve_id, use = scenario.reserves[row].id, _use(state, shown, row)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.button(
                    text.markdown(names[reserve_id]),
                    key=f"reserve-{reserve_id.encode().hex()}",
                    type="tertiary",
                    on_click=choices_of(state).select,
                    kwargs={"reserve": reserve_id},
                )
                sorties = [] if use is None else [trn("{count:,} sortie", "{count:,} sorties", use.sorties)]
                st.html(markup.note(" · ".join([*_totals(held[row]), *sorties])))
    ports = [each.id for row, each in enumerate(scenario.reserves) if row not in held]
    if follows_plan(scenario):
        _offer_copy(state)
    elif ports:
        bind(
            st.selectbox,
            "history-port",
            None,
            lambda port: actions.change_reserve(state, port, _OPEN, editing.with_port_opened),
            label=tr("Open a reserve"),
            options=sorted(ports, key=names.__getitem__),
            format_func=names.__getitem__,
            placeholder=tr("Open a reserve at…"),
            label_visibility="collapsed",
        )
    elif not held:
        st.html(markup.facts([tr("Add a port on the map, or bring some in under Data.")]))


def _totals(holding: Holding) -> list[str]:
    craft, stock = sum(holding.craft), min(sum(holding.stocks), holding.stock)
    return [
        *([] if math.isinf(craft) else [trn("{count:,} craft", "{count:,} craft", int(craft))]),
        *([] if math.isinf(stock) else [units(stock)]),
    ]


def show_reserve(state: PageState, reserve_id: str, held: Network, shown: Shown | None) -> None:
    scenario = state.scenario
    row = [reserve.id for reserve in scenario.reserves].index(reserve_id)
    show_title(state, display_names(scenario.reserves)[reserve_id])
    show_refusal(state, actions.PANEL)
    act = partial(actions.change_reserve, state, reserve_id)
    if follows_plan(scenario):
        st.html(markup.facts(holding_sentences(scenario, held[row]) if row in held else [tr("Not in the network")]))
        _offer_copy(state)
    elif row in held:
        _show_holding(state, row, held[row], _use(state, shown, row))
        st.button(
            tr("Close this reserve"), key="close-reserve", on_click=act, args=(_CLOSE, editing.with_reserve_closed)
        )
    else:
        st.html(
            markup.facts(
                [tr("No reserve is open at this port. A new one starts with craft and stock like the others.")]
            )
        )
        st.button(
            tr("Open a reserve here"),
            key="open-reserve",
            type="primary",
            on_click=act,
            args=(_OPEN, editing.with_port_opened),
        )


def _show_holding(state: PageState, row: int, holding: Holding, use: ReserveUse | None) -> None:
    scenario, reserve = state.scenario, state.scenario.reserves[row]

    def amount(field: str, label: str, value: float, most: float | None, step: float) -> None:
        def edit(new: Any, case: Scenario, reserve_id: str) -> Scenario:
            return editing.with_holding(case, reserve_id, field, new)

        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            out = "" if most is None else tr("At most {amount} out at once", amount=number(most))
            st.html(markup.facts([label]) + markup.note(out))
            bind(
                st.number_input,
                f"holding-{reserve.id.encode().hex()}-{field.encode().hex()}",
                None if math.isinf(value) else type(step)(value),
                lambda new: actions.change_reserve(state, reserve.id, _EDIT, partial(edit, new)),
                label=text.markdown(label),
                min_value=type(step)(0),
                step=step,
                format="%d" if isinstance(step, int) else "%g",
                placeholder=tr("No limit"),
                label_visibility="collapsed",
                width=150,
            )

    st.html(
        markup.facts([] if use is None else [trn("{count:,} sortie", "{count:,} sorties", use.sorties)])
        + markup.section(tr("Craft"))
    )
    with st.container(key="holding-craft"):
        for index, (class_id, name) in enumerate(class_names(scenario).items()):
            # A list of craft has a number for each class, so the others wait until the standard class has one.
            if class_id == STANDARD or math.inf not in holding.craft:
                amount(f"ships.{class_id}", name, holding.craft[index], use and use.craft_by_class[index], 1)
    st.html(markup.section(tr("Stock (units)")))
    with st.container(key="holding-stock"):
        for index, name in enumerate(level_names(scenario)):
            amount(f"stocks.{index + 1}", name, holding.stocks[index], use and use.units_by_level[index], 10.0)
        if reserve.stock is not None:
            amount("stock", tr("All levels"), reserve.stock, use and use.units, 10.0)


def _use(state: PageState, shown: Shown | None, row: int) -> ReserveUse | None:
    """None if no incident has a date, or if the last replay is of other reserves, classes or levels."""
    if shown is None or not shown.replayed.is_counted.any():
        return None
    shapes = [
        ([each.id for each in case.reserves], [each.id for each in case.classes], len(case.levels))
        for case in (state.scenario, shown.replayed.scenario)
    ]
    return next((use for use in shown.uses if use.reserve == row), None) if shapes[0] == shapes[1] else None


def _offer_copy(state: PageState) -> None:
    st.button(
        tr("Change a copy of this network"),
        key="copy-network",
        icon=":material/edit:",
        on_click=actions.copy_network,
        args=(state,),
        disabled=state.solving and state.current_plan is None,
        width="stretch",
    )
    st.html(markup.note(tr("The plan sets this network. The copy is a new case with no points; Undo returns here.")))
