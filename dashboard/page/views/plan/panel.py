"""Beside the map: what is left out, stock, costs and proof; or why there is no plan; or one ship's orders."""

import streamlit as st

from dashboard.page import text
from dashboard.page.baseline import pin_label
from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.page.views.plan import holdings, markup, no_plan
from dashboard.page.views.plan.interaction import Focus
from dashboard.reports import palette, summary
from dashboard.reports.exports.file_notes import outdated_sentence
from dashboard.reports.map.cards import ship_notes, ship_title
from dashboard.reports.plan_tables import causes_table
from dashboard.reports.summary import hours, money
from dashboard.reports.table import Table
from geodata.sea.approaches import approaches_of
from memd_core.language import marked, tr, trn
from memd_core.plan import Costs, Plan

_MOST_NOTICES_UNFOLDED = 2
_HOW_TO_EDIT = (
    marked("Drag a port or a point to move it, or click it to edit it."),
    marked("Add port and Add point, at the top of the map, place new ones."),
    marked("The Data view takes whole tables and files."),
)


def show_overview(state: PageState) -> None:
    plan = state.plan
    if state.failure:
        st.html(markup.section(tr("What went wrong"), state.failure))
    if plan is None or not state.scenario.sites or (plan.found and not plan.routes and not plan.unserved):
        st.html(markup.section(tr("Editing the case"), map(tr, _HOW_TO_EDIT)))
    elif plan.costs is None:
        no_plan.show_offer(state, plan)
        st.html(_faded(state, no_plan.reasons_html(plan)))
    else:
        parts = [
            _unserved(plan) if plan.unserved else "",
            holdings.stock_html(plan) if plan.routes else "",
            holdings.craft_html(plan) if plan.routes else "",
            markup.section(_costs_title(plan)) + _ledger(plan.costs),
            markup.section(tr("How good it is"), summary.proof_sentences(plan)),
            _notices_html(plan) if plan.notices else "",
        ]
        st.html(_faded(state, "".join(f"<section>{part}</section>" for part in parts if part)))
        with st.container(key="actions"):
            # A proof is worked out on today's sea routes, which an older plan does not follow.
            if not outdated_sentence(plan):
                _actions(state, plan)


def show_ship(plan: Plan, ship: int, focus: Focus) -> None:
    scenario, row = plan.scenario, summary.ship_rows(plan)[ship - 1]
    notes = ship_notes(row, scenario, approaches_of(scenario).get(row.reserve_id))
    stops = [
        (stop.point, stop.level, stop.units, hours(stop.slowest_h), hours(stop.deadline_h))
        for stop in summary.delivery_rows(plan)
        if stop.ship == ship
    ]
    st.html(
        f'<h3 class="title">{in_html(ship_title(row))}</h3>{markup.facts(notes)}'
        + markup.table(Table((tr("Point"), tr("Level"), tr("Units"), tr("Arrives"), tr("Deadline")), stops))
        + markup.note(_delay_note(plan))
    )
    st.button(tr("Show all ships"), key="all-ships", on_click=focus.select, args=(None,), width="stretch")


def _delay_note(plan: Plan) -> str:
    if not summary.has_delay(plan.scenario):
        return ""
    longer = summary.percent(plan.scenario.uncertainty.time_ratio)
    return tr("Arrivals are for the worst case, in which each leg takes {share} longer.", share=longer)


def _costs_title(plan: Plan) -> str:
    scenario = plan.scenario
    uncertain = summary.has_delay(scenario) or summary.has_surge(scenario)
    currency = summary.currency_name(scenario.currency)
    if uncertain:
        return tr("Worst-case costs ({currency})", currency=currency)
    return tr("Costs ({currency})", currency=currency)


def _unserved(plan: Plan) -> str:
    return (
        markup.section(tr("Left out"))
        + markup.table(causes_table(plan))
        + markup.note(tr("Marked in amber, and listed below the map with reasons."))
    )


def _faded(state: PageState, content: str) -> str:
    return f'<div class="overview {"" if state.plan_is_current else "outdated"}">{content}</div>'


def _ledger(costs: Costs) -> str:
    """The paper's Table 3. Each bar is a part's share of its own side's cost, since the sides differ tenfold."""

    def row(part: str, look: str = "", bar: str = "") -> str:
        label, amount = tr(summary.COST_LABELS[part]), money(getattr(costs, part))
        return f'<tr class="{look}"><td>{label}</td><td class="share">{bar}</td><td>{amount}</td></tr>'

    rows = []
    for side, colour in (("upper", palette.UPPER), ("lower", palette.LOWER)):
        rows.append(row(side, "sum"))
        for part in summary.COST_PARTS[side]:
            share = getattr(costs, part) / (getattr(costs, side) or 1.0)
            rows.append(row(part, bar=f'<i style="width:{share:.1%};background:{colour}"></i>'))
    return f'<table class="ledger">{"".join(rows)}{row("total", "sum")}</table>'


def _actions(state: PageState, plan: Plan) -> None:
    pinned = plan in state.pinned.values()
    with st.container(horizontal=True, wrap=False):
        st.button(
            tr("Prove the bound"),
            key="prove",
            on_click=state.prove,
            disabled=state.solving or not state.plan_is_current or plan.gap == 0 or not plan.routes,
            help=tr("Works out how far the routes can be from the best possible. Takes up to a minute."),
            width="stretch",
        )
        st.button(
            tr("Pinned") if pinned else tr("Pin plan"),
            key="pin",
            icon=":material/keep:",
            on_click=_pin,
            args=(state,),
            disabled=pinned or not state.plan_is_current,
            help=tr("Keeps this plan, to compare it with others in the What-if view."),
        )
    if state.comparable_pins:
        bind(
            st.selectbox,
            "compared-pin",
            state.compared_pin or "",
            lambda name: state.compare_with(name or None),
            label=tr("Compare the figures with"),
            options=["", *state.comparable_pins],
            format_func=lambda name: pin_label(name) or tr("The last settled plan"),
            filter_mode=None,
        )


def _pin(state: PageState) -> None:
    if name := state.pin():
        st.toast(text.markdown(tr("Kept as {pin}. Compare it in the What-if view.", pin=pin_label(name))))


def _notices_html(plan: Plan) -> str:
    show = markup.section if len(plan.notices) <= _MOST_NOTICES_UNFOLDED else markup.folded
    return show(
        trn("{count:,} notice", "{count:,} notices", len(plan.notices)),
        [summary.stored_text(notice, plan.scenario) for notice in plan.notices],
    )
