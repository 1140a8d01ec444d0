"""Beside the map: what is left out, stock, costs and proof; or why there is no plan; or one ship's orders."""

from dataclasses import dataclass

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.page.views.plan import markup, no_plan, stock
from dashboard.page.views.plan.interaction import Focus
from dashboard.reports import palette, summary
from dashboard.reports.map.cards import ship_notes
from dashboard.reports.studies.tipping import ports_sentence, routes_sentence
from dashboard.reports.summary import hours, money, number
from geodata.sea.approaches import approaches_of
from memd_core.plan import Costs, Plan

_MOST_NOTICES_UNFOLDED = 2
_HOW_TO_EDIT = (
    "Drag a port or a point to move it, or click it to edit it.",
    "Add port and Add point, at the top of the map, place new ones.",
    "The Data view takes whole tables and files.",
)


@dataclass
class _Bearable:
    """The tipping sentences, kept with the plan that they are about."""

    plan: Plan | None = None
    sentences: tuple[str, ...] = ()


def show_overview(state: PageState) -> None:
    plan = state.plan
    if state.failure:
        st.html(markup.section("What went wrong", state.failure))
    if plan is None or not state.scenario.sites or (plan.found and not plan.routes and not plan.unserved):
        st.html(markup.section("Editing the case", _HOW_TO_EDIT))
    elif plan.costs is None:
        no_plan.show_offer(state, plan)
        st.html(_faded(state, no_plan.reasons_html(plan)))
    else:
        parts = [
            _unserved(plan) if plan.unserved else "",
            stock.panel_html(plan) if plan.routes else "",
            markup.section(_costs_title(plan)) + _ledger(plan.costs),
            markup.section("How good it is", summary.proof_sentences(plan)),
            _notices_html(plan) if plan.notices else "",
            markup.folded("How much delay it bears", _bearable(state, plan)) if plan.routes else "",
        ]
        st.html(_faded(state, "".join(f"<section>{part}</section>" for part in parts if part)))
        with st.container(key="actions"):
            _actions(state, plan)


def show_ship(plan: Plan, ship: int, focus: Focus) -> None:
    scenario, row = plan.scenario, summary.ship_rows(plan)[ship - 1]
    notes = ship_notes(row, scenario, approaches_of(scenario).get(row.reserve_id))
    stops = [
        (stop.point, str(stop.level), number(stop.units), hours(stop.slowest_h), hours(stop.deadline_h))
        for stop in summary.delivery_rows(plan)
        if stop.ship == ship
    ]
    st.html(
        f'<h3 class="title">Ship {ship} from {in_html(row.reserve)}</h3>{markup.facts(notes)}'
        + markup.table(("Point", "Level", "Units", "Arrives", "Deadline"), stops)
        + markup.note(_delay_note(plan))
    )
    st.button("Show all ships", on_click=focus.select, args=(None,), width="stretch")


def _delay_note(plan: Plan) -> str:
    if not summary.has_delay(plan.scenario):
        return ""
    longer = summary.percent(plan.scenario.uncertainty.time_ratio)
    return f"Arrivals are for the worst case, in which each leg takes {longer} longer."


def _costs_title(plan: Plan) -> str:
    scenario = plan.scenario
    uncertain = summary.has_delay(scenario) or summary.has_surge(scenario)
    return f"Worst-case costs ({scenario.currency})" if uncertain else f"Costs ({scenario.currency})"


def _unserved(plan: Plan) -> str:
    causes = [(row.label, f"{row.points:,}", number(row.units)) for row in summary.unserved_by_cause(plan)]
    return (
        markup.section("Left out")
        + markup.table(("", "Points", "Units"), causes)
        + markup.note("Marked in amber, and listed below the map with reasons.")
    )


def _faded(state: PageState, content: str) -> str:
    return f'<div class="overview {"" if state.plan_is_current else "outdated"}">{content}</div>'


def _ledger(costs: Costs) -> str:
    """The paper's Table 3. Each bar is a part's share of its own side's cost, since the sides differ tenfold."""

    def row(part: str, look: str = "", bar: str = "") -> str:
        label, amount = summary.COST_LABELS[part], money(getattr(costs, part))
        return f'<tr class="{look}"><td>{label}</td><td class="share">{bar}</td><td>{amount}</td></tr>'

    rows = []
    for side, colour in (("upper", palette.UPPER), ("lower", palette.LOWER)):
        rows.append(row(side, "sum"))
        for part in summary.COST_PARTS[side]:
            share = getattr(costs, part) / (getattr(costs, side) or 1.0)
            rows.append(row(part, bar=f'<i style="width:{share:.1%};background:{colour}"></i>'))
    return f'<table class="ledger">{"".join(rows)}{row("total", "sum")}</table>'


def _bearable(state: PageState, plan: Plan) -> tuple[str, ...]:
    known = state.memory(_Bearable)
    # An outdated plan keeps its sentences: working them out would need the distances of the old inputs.
    if known.plan is not plan and state.plan_is_current and not state.solving:
        known.plan, known.sentences = plan, (ports_sentence(plan), routes_sentence(plan))
    return known.sentences if known.plan is plan else ("This is worked out when the search has ended.",)


def _actions(state: PageState, plan: Plan) -> None:
    pinned = plan in state.pinned.values()
    with st.container(horizontal=True, wrap=False):
        st.button(
            "Prove the bound",
            on_click=state.prove,
            disabled=state.solving or not state.plan_is_current or plan.gap == 0 or not plan.routes,
            help="Works out how far the routes can be from the best possible. Takes up to a minute.",
            width="stretch",
        )
        st.button(
            "Pinned" if pinned else "Pin plan",
            key="pin",
            icon=":material/keep:",
            on_click=_pin,
            args=(state,),
            disabled=pinned or not state.plan_is_current,
            help="Keeps this plan, to compare it with others in the What-if view.",
        )
    if state.comparable_pins:
        bind(
            st.selectbox,
            "compared-pin",
            state.compared_pin or "",
            lambda name: state.compare_with(name or None),
            label="Compare the figures with",
            options=["", *state.comparable_pins],
            format_func=lambda name: name or "The last settled plan",
            filter_mode=None,
        )


def _pin(state: PageState) -> None:
    if name := state.pin():
        st.toast(text.markdown(f"Kept as {name}. Compare it in the What-if view."))


def _notices_html(plan: Plan) -> str:
    show = markup.section if len(plan.notices) <= _MOST_NOTICES_UNFOLDED else markup.folded
    return show(summary.counted(len(plan.notices), "notice"), plan.notices)
