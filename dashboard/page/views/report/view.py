"""Lays out the Report view. It offers files only for a finished plan that answers the present inputs."""

from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.api.exporting import rechecked
from dashboard.page import text
from dashboard.page.state import PageState
from dashboard.page.views.coverage.preview import show_coverage_map
from dashboard.page.views.report.choosing import choose
from dashboard.page.views.report.document import show_document
from dashboard.page.views.report.downloads import show_files
from dashboard.page.views.report.pictures import show_charts, show_route_map
from dashboard.page.views.report.state import Report
from dashboard.reports import summary
from dashboard.reports.exports import wording
from dashboard.reports.exports.formats import belongs_to
from dashboard.reports.studies.catalogue import worded
from memd_core.language import marked, tr

_PREVIEWS = (marked("Route map"), marked("Coverage map"), marked("Report"), marked("Study charts"))


def show(state: PageState) -> None:
    st.html(Path(__file__).with_name("style.css"))
    if state.current_plan is None or state.solving:
        st.info(text.markdown(_why_nothing(state)))
        return
    view_state = state.memory(Report)
    plan = view_state.remembered("plan", (state.current_plan,), partial(rechecked, state.current_plan))
    belonging = {key: belongs_to(state.current_plan, study) for key, study in state.studies.items()}
    studies = [worded(study) for key, study in state.studies.items() if belonging[key]]
    st.html(f'<p class="report-answer">{text.in_html(wording.verdict(plan))}</p>')
    show_files(plan, studies, view_state)
    with st.container(key="report-previews"):
        look = {"required": True, "label_visibility": "collapsed"}
        choose(
            st.segmented_control, view_state, "preview", label=tr("Preview"), options=_PREVIEWS, format_func=tr, **look
        )
        if view_state.preview == "Route map":
            show_route_map(plan, view_state)
        elif view_state.preview == "Coverage map":
            show_coverage_map(state, plan, view_state)
        elif view_state.preview == "Report":
            show_document(plan, studies, view_state)
        else:
            show_charts(plan, studies, view_state)
    if outdated := [worded(study).title for key, study in state.studies.items() if not belonging[key]]:
        said = tr("Left out, because they were run for an earlier plan: {studies}.", studies=summary.listed(outdated))
        st.caption(text.markdown(said))


def _why_nothing(state: PageState) -> str:
    if state.solving:
        return tr("The plan is still being worked out. Its maps and reports appear here when the search ends.")
    if state.plan is None or not state.plan_is_current:
        return tr("There is no plan for the present inputs, so there is nothing to export. Press Solve again.")
    advice = tr("There is nothing to export; the Plan view says what would mend it.")
    return summary.paragraph([summary.answer(state.plan), advice])
