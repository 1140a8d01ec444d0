"""In the Report view: the plan's coverage map as it will print, and its files."""

from functools import partial

import streamlit as st

from dashboard.api.covering import coverage_bytes, for_documents, map_bytes
from dashboard.page.state import PageState
from dashboard.page.views.coverage.panel import show_shading
from dashboard.page.views.coverage.state import CoverageView
from dashboard.page.views.report.choosing import choose_page, side_by_side
from dashboard.page.views.report.downloads import show_picture_buttons
from dashboard.page.views.report.pictures import PREVIEW_DPI
from dashboard.page.views.report.state import Report, file_name
from dashboard.reports.exports.formats import FORMATS
from dashboard.reports.exports.options import PAGE_NAMES, Options
from memd_core.language import in_present_language, tr
from memd_core.plan import Plan


def show_coverage_map(state: PageState, plan: Plan, view_state: Report) -> None:
    view = state.memory(CoverageView)
    with st.spinner(tr("Measuring coverage")):
        found = for_documents(plan)
    options, shading = Options(page=view_state.page), view.shading
    choices, picture = side_by_side("report-picture")
    with choices:
        if found.water is not None:
            show_shading(view)
        choose_page(view_state, "page", list(PAGE_NAMES))
        show_picture_buttons(plan, tr("coverage"), partial(map_bytes, found, options=options, shading=shading))
        st.download_button(
            tr("The bands as GeoJSON"),
            in_present_language(partial(coverage_bytes, found, "geojson")),
            file_name(plan, tr("coverage"), "geojson"),
            FORMATS["geojson"].media_type,
            key="download-bands",
            on_click="ignore",
            icon=":material/download:",
            disabled=found.water is None,
        )
        st.caption(tr("Set the hours and the area in the Plan view, under Show coverage."))
    preview = partial(map_bytes, found, "png", options, shading, PREVIEW_DPI)
    picture.image(view_state.remembered(("coverage", options, shading), (plan,), preview))
