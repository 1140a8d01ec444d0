"""Beside the map when there is no plan: why not, and the way to one that serves what it can."""

import streamlit as st

from dashboard.api.solving import serving_most_may_help
from dashboard.page.state import PageState
from dashboard.page.text import in_html
from dashboard.page.views.plan import markup
from dashboard.reports import summary
from dashboard.reports.summary import number
from memd_core.language import tr
from memd_core.plan import OutOfReach, Plan
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

_MOST_MISSES_LISTED = 200


def show_offer(state: PageState, plan: Plan) -> None:
    """Nothing, where leaving deliveries out cannot give a plan."""
    if not serving_most_may_help(plan):
        return

    def serve_most() -> None:
        setting = {"policy.shortfall": "serve_most"}
        state.attempt(
            "policy.shortfall", tr("Serve what can be served"), lambda scenario: with_settings(scenario, setting)
        )

    st.button(tr("Serve what can be served"), key="serve-most", type="primary", on_click=serve_most, width="stretch")
    st.html(markup.note(tr("Plans for as much as it can, urgent supplies first, and lists what is left out.")))


def reasons_html(plan: Plan) -> str:
    title = tr("Why there is no plan") if plan.status == "infeasible" else tr("Nothing found, nothing proved")
    named = summary.with_display_names(plan.scenario)
    misses = "".join(
        _miss(miss, named, summary.stored_text(miss.remedy, plan.scenario))
        for miss in plan.out_of_reach[:_MOST_MISSES_LISTED]
    )
    unlisted = len(plan.out_of_reach) - _MOST_MISSES_LISTED
    more = markup.facts([tr("{count:,} more are marked on the map.", count=unlisted)] if unlisted > 0 else [])
    remedies = {miss.remedy for miss in plan.out_of_reach}
    reasons = [reason for reason in plan.reasons if not any(remedy in reason for remedy in remedies)]
    return markup.section(title, [summary.stored_text(reason, plan.scenario) for reason in reasons]) + misses + more


def _miss(miss: OutOfReach, scenario: Scenario, remedy: str) -> str:
    name = summary.site_title(next(point for point in scenario.points if point.id == miss.point))
    facts = tr("The deadline is {hours} h.", hours=number(miss.deadline_h))
    if miss.nearest_reserve is not None and miss.earliest_h is not None:
        (nearest,) = summary.reserve_names(scenario, [miss.nearest_reserve])
        needs = {"port": nearest, "hours": number(miss.earliest_h)}
        if summary.uses_classes(scenario):
            facts = summary.paragraph([tr("From {port}, the quickest craft needs {hours} h.", **needs), facts])
        else:
            facts = summary.paragraph([tr("From {port}, the nearest, a ship needs {hours} h.", **needs), facts])
    return f'<div class="miss"><strong>{in_html(name)}</strong><span>{in_html(facts)}</span>{in_html(remedy)}</div>'
