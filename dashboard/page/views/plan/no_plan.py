"""Beside the map when there is no plan: why not, and the way to one that serves what it can."""

import streamlit as st

from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.page.views.plan import markup
from dashboard.reports import summary
from dashboard.reports.summary import number
from memd_core.leader.shortfall_advice import serving_most_may_help
from memd_core.plan import OutOfReach, Plan
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

_MOST_MISSES_LISTED = 200
_SERVE_MOST = "Serve what can be served"


def show_offer(state: PageState, plan: Plan) -> None:
    """Nothing, where leaving deliveries out cannot give a plan."""
    if not serving_most_may_help(plan):
        return

    def serve_most() -> None:
        setting = {"policy.shortfall": "serve_most"}
        state.attempt("policy.shortfall", _SERVE_MOST, lambda scenario: with_settings(scenario, setting))

    st.button(_SERVE_MOST, key="serve-most", type="primary", on_click=serve_most, width="stretch")
    st.html(markup.note("Plans for as much as it can, urgent supplies first, and lists what is left out."))


def reasons_html(plan: Plan) -> str:
    title = "Why there is no plan" if plan.status == "infeasible" else "Nothing found, nothing proved"
    named = summary.with_display_names(plan.scenario)
    misses = "".join(_miss(miss, named) for miss in plan.out_of_reach[:_MOST_MISSES_LISTED])
    unlisted = len(plan.out_of_reach) - _MOST_MISSES_LISTED
    more = markup.facts([f"{unlisted:,} more are marked on the map."] if unlisted > 0 else [])
    remedies = {miss.remedy for miss in plan.out_of_reach}
    reasons = [reason for reason in plan.reasons if not any(remedy in reason for remedy in remedies)]
    return markup.section(title, reasons) + misses + more


def _miss(miss: OutOfReach, scenario: Scenario) -> str:
    name = summary.site_title(next(point for point in scenario.points if point.id == miss.point))
    facts = f"The deadline is {number(miss.deadline_h)} h."
    if miss.nearest_reserve is not None and miss.earliest_h is not None:
        (nearest,) = summary.reserve_names(scenario, [miss.nearest_reserve])
        facts = f"From {nearest}, the nearest, a ship needs {number(miss.earliest_h)} h. {facts}"
    return (
        f'<div class="miss"><strong>{in_html(name)}</strong><span>{in_html(facts)}</span>{in_html(miss.remedy)}</div>'
    )
