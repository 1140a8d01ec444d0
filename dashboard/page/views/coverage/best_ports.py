"""In the panel: the curve of the best ports, and what a set from it would cost beside the cheapest plan."""

import streamlit as st

from dashboard.page.binding import bind, held
from dashboard.page.controls import refusal_html
from dashboard.page.state import PageState
from dashboard.page.views.coverage.curve import curve_of
from dashboard.page.views.coverage.state import ADOPT, CoverageView
from dashboard.page.views.coverage.tasks import follow
from dashboard.page.views.plan import markup
from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.table import Table
from geodata.coverage.measured import Coverage
from memd_core.language import tr
from memd_core.plan import Plan


def show_best_ports(state: PageState, view: CoverageView) -> None:
    st.html(markup.section(tr("The best ports for it")))
    found = follow(view.curve, "coverage-curve", partial_results=True)
    with st.container(key="coverage-curve"):
        if found is not None and found.best_sets:
            _show_curve(state, view, found)
        elif view.curve.job is None:
            st.html(markup.note(tr("These are worked out when the search has ended.")))
        elif found is not None and view.curve.result and not view.curve.job.stopped:
            st.html(markup.facts(description.notices(found) or [tr("No port reaches any point in time.")]))


def _show_curve(state: PageState, view: CoverageView, found: Coverage) -> None:
    plan, sets = state.current_plan, {len(each.reserves): each for each in found.best_sets}
    picked = view.picked and len(view.picked)
    # A chart keeps its last click and a late message repeats it, so each pick and each edit gets a new chart.
    key = f"best-ports-{state.revision}-{view.picks}"

    def clicked() -> None:
        if key.endswith(f"-{view.picks}") and (points := held(key, {}).get("selection", {}).get("points")):
            view.pick(None if points[0]["x"] == picked else points[0]["x"])

    figure = curve_of(found, view.picked, view.of_plan(state) if plan and plan.open_reserves else None)
    st.plotly_chart(
        figure, key=key, on_select=clicked, selection_mode="points", config={"displayModeBar": False}, theme=None
    )
    bind(
        st.selectbox,
        "coverage-pick",
        picked,
        view.pick,
        label=tr("Set of ports to show on the map"),
        label_visibility="collapsed",
        options=list(sets),
        format_func=lambda count: f"{description.best_name(sets[count])} · {description.share(sets[count].once)}",
        placeholder=tr("Click the curve to see a set"),
        filter_mode=None,
    )
    finished = view.curve.job is not None and not view.curve.job.running and not view.curve.job.stopped
    advice = description.next_port_sentence(found) if finished or len(sets) > 1 else ""
    if remarks := markup.facts([advice if picked is None else "", *description.notices(found)]):
        st.html(remarks)


def show_price(state: PageState, view: CoverageView) -> None:
    present, cheapest = state.current_plan, view.before_adoption(state)
    if view.picked is None:
        if present is not None and cheapest is not None:
            st.html(_prices(tr("Adopted"), present, cheapest))
        return
    trial = follow(view.trial, "coverage-trial", partial_results=True)
    if view.picked_is_planned(state):
        st.html(markup.facts([tr("The plan already uses these ports.")]))
    elif trial is not None and trial.found:
        st.html(_prices(tr("These ports"), trial, cheapest or present))
    elif trial is not None:
        reasons = [summary.stored_text(reason, trial.scenario) for reason in trial.reasons[:1]]
        st.html(markup.facts([summary.answer(trial), *reasons]))
    if state.refusal is not None and state.refusal.source == ADOPT:
        st.html(refusal_html(state.refusal.problems))
    with st.container(horizontal=True, wrap=False):
        st.button(
            tr("Adopt these ports"),
            key=ADOPT,
            type="primary",
            on_click=view.adopt,
            args=(state,),
            disabled=view.picked_is_planned(state),
            width="stretch",
        )
        st.button(tr("Cancel"), key="coverage-unpick", on_click=view.pick, args=(None,))


def _prices(name: str, plan: Plan, other: Plan | None) -> str:
    plans = [plan] if other is None else [plan, other]
    free = other is not None and other.scenario.policy.reserve_count is None
    heads = [summary.currency_name(plan.scenario.currency), name, tr("Cheapest plan") if free else tr("The plan")]
    rows = [
        (tr(summary.COST_LABELS[part]), *(summary.money(getattr(each.costs, part)) for each in plans))
        for part in ("upper", "lower", "total")
    ]
    if any(each.unserved for each in plans):
        rows.append((tr("Left out (units)"), *(summary.number(summary.unmet_units(each)) for each in plans)))
    return markup.table(Table(heads[: 1 + len(plans)], rows, strong=[2]))
