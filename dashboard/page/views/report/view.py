"""Lays out the Report view. It offers files only for a finished plan that answers the present inputs."""

from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.api.exporting import rechecked
from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.state import PageState
from dashboard.page.views.coverage.preview import show_coverage_map
from dashboard.page.views.report.choosing import choose
from dashboard.page.views.report.document import show_document
from dashboard.page.views.report.downloads import show_files
from dashboard.page.views.report.pictures import show_charts, show_route_map
from dashboard.page.views.report.state import Report
from dashboard.reports import summary
from dashboard.reports.exports import file_notes
from dashboard.reports.studies.catalogue import presented
from dashboard.reports.studies.chart import Study
from memd_core.language import marked, tr

_PREVIEWS = (marked("Route map"), marked("Coverage map"), marked("Report"), marked("Study charts"))


def show(state: PageState) -> None:
    st.html(Path(__file__).with_name("style.css"))
    if state.current_plan is None or state.solving:
        st.info(text.markdown(_why_nothing(state)))
        return
    view_state = state.memory(Report)
    plan = view_state.remembered("plan", (state.current_plan,), partial(rechecked, state.current_plan))
    every = [presented(study) for study in state.studies.values()]
    current = [study for study in every if study.is_current(plan.scenario, plan)]
    included = [study for study in current if study.key not in view_state.studies_left_out]
    st.html(f'<p class="report-answer">{text.in_html(file_notes.verdict(plan))}</p>')
    show_files(plan, included, view_state)
    _choose_studies(current, view_state)
    if len(current) < len(every):
        titles = summary.listed([study.title for study in every if study not in current])
        said = tr("Out of date, and so left out: {studies}. Run them again in the What-if view.", studies=titles)
        st.caption(text.markdown(said))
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
            show_document(plan, included, view_state)
        else:
            show_charts(plan, current, view_state)


def _choose_studies(studies: list[Study], view_state: Report) -> None:
    def choose_study(key: str, is_included: bool) -> None:
        others = [each for each in view_state.studies_left_out if each != key]
        view_state.studies_left_out = others if is_included else [*others, key]

    if not studies:
        return
    with st.container(key="report-studies", horizontal=True, vertical_alignment="center"):
        st.markdown(tr("Studies in the report and the workbook:"), width="content")
        for study in studies:
            is_included = study.key not in view_state.studies_left_out
            bind(st.checkbox, f"include-{study.key}", is_included, partial(choose_study, study.key), label=study.title)


def _why_nothing(state: PageState) -> str:
    if state.solving:
        return tr("The plan is still being worked out. Its maps and reports appear here when the search ends.")
    if state.plan is None or not state.plan_is_current:
        return tr("There is no plan for the present inputs, so there is nothing to export. Press Solve again.")
    advice = tr("There is nothing to export; the Plan view says what would mend it.")
    return summary.paragraph([summary.answer(state.plan), advice])
