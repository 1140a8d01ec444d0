"""Beside the map: costs, resilience and proof; or why there is no plan; or one ship's orders."""

from collections.abc import Iterable
from dataclasses import dataclass

import streamlit as st

from dashboard import palette, summary
from dashboard.page import text
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.studies.tipping import ports_sentence, routes_sentence
from dashboard.summary import hours, money, number
from dashboard.views.plan.interaction import Focus
from memd_core.plan import Costs, OutOfReach, Plan
from memd_core.scenario import Scenario

_MOST_MISSES_LISTED = 200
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
        st.html(_section("What went wrong", state.failure))
    if plan is None or (not plan.routes and (plan.found or not state.scenario.sites)):
        st.html(_section("Editing the case", _HOW_TO_EDIT))
    elif plan.costs is None:
        st.html(_faded(state, _no_plan(plan)))
    else:
        parts = [
            _section(f"Costs ({plan.scenario.currency})", ()) + _ledger(plan.costs),
            _section("How much delay it bears", _bearable(state, plan)),
            _section("How good it is", summary.proof_sentences(plan)),
        ]
        st.html(_faded(state, "".join(f"<section>{part}</section>" for part in parts)))
        _actions(state, plan)
        _notices(plan)


def show_ship(plan: Plan, ship: int, focus: Focus) -> None:
    row = summary.ship_rows(plan)[ship - 1]
    load = f"{number(row.load)} of {number(plan.scenario.fleet.capacity)} units · {number(row.distance_nm, 0)} nm"
    stops = "".join(
        f"<tr><td>{in_html(stop.point)}</td><td>{stop.level}</td><td>{number(stop.units)}</td>"
        f"<td>{hours(stop.arrival_h)}</td><td>{hours(stop.deadline_h)}</td></tr>"
        for stop in summary.delivery_rows(plan)
        if stop.ship == ship
    )
    heads = "".join(f"<th>{head}</th>" for head in ("Point", "Level", "Units", "Arrives", "Deadline"))
    st.html(
        f'<h3 class="title">Ship {ship} from {in_html(row.reserve)}</h3><p class="fact">{load}</p>'
        f'<table class="ledger"><tr>{heads}</tr>{stops}</table>'
    )
    st.button("Show all ships", on_click=focus.select, args=(None,), width="stretch")


def _section(title: str, sentences: Iterable[str]) -> str:
    facts = "".join(f'<p class="fact">{in_html(sentence)}</p>' for sentence in sentences if sentence)
    return f'<h2 class="section">{in_html(title)}</h2>{facts}'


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
    if known.plan is not plan and state.plan_is_current:
        known.plan, known.sentences = plan, (ports_sentence(plan), routes_sentence(plan))
    return known.sentences if known.plan is plan else ()


def _actions(state: PageState, plan: Plan) -> None:
    pinned = plan in state.pinned.values()
    with st.container(horizontal=True, wrap=False):
        st.button(
            "Prove the bound",
            on_click=state.prove,
            disabled=state.solving or not state.plan_is_current or plan.gap == 0,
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


def _pin(state: PageState) -> None:
    if name := state.pin():
        st.toast(text.markdown(f"Kept as {name}. Compare it in the What-if view."))


def _notices(plan: Plan) -> None:
    if plan.notices:
        st.html(_section(summary.counted(len(plan.notices), "notice"), plan.notices))


def _no_plan(plan: Plan) -> str:
    title = "Why there is no plan" if plan.status == "infeasible" else "Nothing found, nothing proved"
    misses = "".join(_miss(miss, plan.scenario) for miss in plan.out_of_reach[:_MOST_MISSES_LISTED])
    unlisted = len(plan.out_of_reach) - _MOST_MISSES_LISTED
    more = f'<p class="fact">{unlisted:,} more are marked on the map.</p>' if unlisted > 0 else ""
    reasons = [reason for reason in plan.reasons if not any(miss.remedy in reason for miss in plan.out_of_reach)]
    return _section(title, reasons) + misses + more


def _miss(miss: OutOfReach, scenario: Scenario) -> str:
    name = summary.site_title(next(point for point in scenario.points if point.id == miss.point))
    facts = f"The deadline is {number(miss.deadline_h)} h."
    if miss.nearest_reserve is not None and miss.earliest_h is not None:
        (nearest,) = summary.reserve_names(scenario, [miss.nearest_reserve])
        facts = f"From {nearest}, the nearest, a ship needs {number(miss.earliest_h)} h. {facts}"
    return (
        f'<div class="miss"><strong>{in_html(name)}</strong><span>{in_html(facts)}</span>{in_html(miss.remedy)}</div>'
    )
