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
from memd_core.scenario import Point, Scenario, Site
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


def first_reason_html(state: PageState, site: Site) -> str:
    """Above a site's form, which takes the place of all the reasons: the site's own if it has one, else the first."""
    plan, reason = state.plan, ""
    if state.failure:
        reason = markup.section(tr("What went wrong"), state.failure[:1])
    elif plan is not None and not plan.found:
        own = [miss for miss in plan.out_of_reach if isinstance(site, Point) and miss.point == site.id]
        misses = (own or plan.out_of_reach)[:1]
        if misses:
            remedy = summary.stored_text(misses[0].remedy, plan.scenario)
            reason = markup.section(_title(plan)) + _miss(misses[0], summary.with_display_names(plan.scenario), remedy)
        else:
            reason = markup.section(
                _title(plan), [summary.stored_text(each, plan.scenario) for each in plan.reasons[:1]]
            )
    return f'<div class="first-reason {"" if state.plan_is_current else "outdated"}">{reason}</div>'


def reasons_html(plan: Plan) -> str:
    named = summary.with_display_names(plan.scenario)
    misses = "".join(
        _miss(miss, named, summary.stored_text(miss.remedy, plan.scenario))
        for miss in plan.out_of_reach[:_MOST_MISSES_LISTED]
    )
    unlisted = len(plan.out_of_reach) - _MOST_MISSES_LISTED
    more = markup.facts([tr("{count:,} more are marked on the map.", count=unlisted)] if unlisted > 0 else [])
    remedies = {miss.remedy for miss in plan.out_of_reach}
    reasons = [reason for reason in plan.reasons if not any(remedy in reason for remedy in remedies)]
    sentences = [*(summary.stored_text(each, plan.scenario) for each in reasons), summary.rules_sentence(plan)]
    return markup.section(_title(plan), sentences) + misses + more


def _title(plan: Plan) -> str:
    return tr("Why there is no plan") if plan.status == "infeasible" else tr("Nothing found, nothing proved")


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
