"""The route map and the study charts: choices on the left, and the page as it will print on the right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.api.previews import chart_bytes, map_bytes, map_title, sheet_count
from dashboard.page import text
from dashboard.page.views.report.choosing import choose, choose_page, side_by_side
from dashboard.page.views.report.downloads import export_as_chosen, show_picture_buttons
from dashboard.page.views.report.state import Report
from dashboard.reports import summary
from dashboard.reports.exports.options import PAGE_NAMES, Options
from dashboard.reports.studies.chart import Study
from memd_core.language import marked, tr
from memd_core.plan import Plan

PREVIEW_DPI = 130

_SCOPES = {
    "all": marked("All routes"),
    "reserve": marked("One reserve"),
    "ship": marked("One ship"),
    "each": marked("A small map for each ship"),
}


def show_route_map(plan: Plan, view_state: Report) -> None:
    options = view_state.map_options(plan)
    sheets = sheet_count(plan, options) if options.each_ship else 1

    def make(ending: str) -> bytes:
        every_sheet: dict[str, Any] = {"sheet": None} if ending == "pdf" else {}
        return export_as_chosen(plan, ending, lambda: replace(view_state.map_options(plan), **every_sheet))

    choices, picture = side_by_side("report-picture")
    with choices:
        choose(st.text_input, view_state, "map_title", label=tr("Title"), placeholder=map_title(plan, options))
        if plan.routes:
            choose(
                st.radio,
                view_state,
                "scope",
                label=tr("Routes to show"),
                options=_SCOPES,
                format_func=lambda scope: tr(_SCOPES[scope]),
            )
        _choose_part(plan, view_state, options, sheets)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            choose_page(view_state, "page", list(PAGE_NAMES))
            choose(
                st.checkbox,
                view_state,
                "portrait",
                options.portrait,
                label=tr("Portrait"),
                disabled=view_state.page == "slide",
            )
        show_picture_buttons(plan, _subject(options), make)
        if sheets > 1:
            st.caption(tr("The PDF holds all {sheets} sheets. A PNG or SVG holds the one shown.", sheets=sheets))
    picture.image(view_state.remembered(options, (plan,), partial(map_bytes, plan, "png", options, PREVIEW_DPI)))


def show_charts(plan: Plan, studies: Sequence[Study], view_state: Report) -> None:
    charts = {(study.key, number): (study, chart) for study in studies for number, chart in enumerate(study.charts, 1)}
    if not charts:
        st.info(tr("Run a study in the What-if view. Its charts then appear here and in the Word report."))
        return
    chosen = view_state.chart if view_state.chart in charts else next(iter(charts))
    study, chart = charts[chosen]
    choices, picture = side_by_side("report-picture")
    with choices:
        titles = {key: text.markdown(each.title) for key, (_, each) in charts.items()}
        choose(st.radio, view_state, "chart", chosen, label=tr("Chart"), options=charts, format_func=titles.get)
        show_picture_buttons(plan, chart.title, partial(chart_bytes, study, [chart]))
    picture.image(view_state.remembered(chosen, (study,), partial(chart_bytes, study, [chart], "png", dpi=170)))


def _choose_part(plan: Plan, view_state: Report, options: Options, sheets: int) -> None:
    if options.reserve is not None:
        names = summary.display_names(plan.scenario.reserves)
        reserves = plan.open_reserves
        choose(
            st.selectbox,
            view_state,
            "reserve",
            options.reserve,
            label=tr("Reserve"),
            options=reserves,
            format_func=names.get,
        )
    elif options.ship is not None:
        ships = {
            row.ship: tr("{ship}, from {port}", ship=row.title, port=row.reserve) for row in summary.ship_rows(plan)
        }
        choose(st.selectbox, view_state, "ship", options.ship, label=tr("Ship"), options=ships, format_func=ships.get)
    elif sheets > 1:
        choose(
            st.selectbox, view_state, "sheet", options.sheet, label=tr("Sheet of maps"), options=range(1, sheets + 1)
        )


def _subject(options: Options) -> str:
    if options.each_ship:
        return tr("each-ship")
    return tr("route-map") if options.ship is None else tr("ship-{number}", number=options.ship)
