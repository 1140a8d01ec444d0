"""The route map and the study charts: choices on the left, and the page as it will print on the right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard import summary
from dashboard.exports.charts import chart_bytes
from dashboard.exports.options import PAGE_NAMES, Options
from dashboard.exports.routemap.files import default_title, map_bytes, sheet_count
from dashboard.page import text
from dashboard.studies.chart import Study
from dashboard.views.report.choosing import bound, side_by_side
from dashboard.views.report.downloads import export_as_chosen, show_picture_buttons
from dashboard.views.report.memory import Report
from memd_core.plan import Plan

PREVIEW_DPI = 130

_SCOPES = {"all": "All routes", "reserve": "One reserve", "ship": "One ship", "each": "A small map for each ship"}


def show_route_map(plan: Plan, memory: Report) -> None:
    options = memory.map_options(plan)
    sheets = sheet_count(plan, options) if options.each_ship else 1

    def make(ending: str) -> bytes:
        every_sheet: dict[str, Any] = {"sheet": None} if ending == "pdf" else {}
        return export_as_chosen(plan, ending, lambda: replace(memory.map_options(plan), **every_sheet))

    choices, picture = side_by_side("report-picture")
    with choices:
        st.text_input("Title", placeholder=default_title(plan, options), **bound(memory, "map_title"))
        if plan.routes:
            st.radio("Show", list(_SCOPES), format_func=_SCOPES.__getitem__, **bound(memory, "scope"))
        _choose_part(plan, memory, options, sheets)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            st.selectbox("Page", list(PAGE_NAMES), format_func=PAGE_NAMES.__getitem__, **bound(memory, "page"))
            st.checkbox("Portrait", disabled=memory.page == "slide", **bound(memory, "portrait", options.portrait))
        show_picture_buttons(plan, _subject(options), make)
        if sheets > 1:
            st.caption(f"The PDF holds all {sheets} sheets. A PNG or SVG holds the one shown.")
    picture.image(memory.remembered(options, (plan,), partial(map_bytes, plan, "png", options, PREVIEW_DPI)))


def show_charts(plan: Plan, studies: Sequence[Study], memory: Report) -> None:
    charts = {(study.key, number): (study, chart) for study in studies for number, chart in enumerate(study.charts, 1)}
    if not charts:
        st.info("Run a study in the What-if view. Its charts then appear here and in the Word report.")
        return
    chosen = memory.chart if memory.chart in charts else next(iter(charts))
    study, chart = charts[chosen]
    choices, picture = side_by_side("report-picture")
    with choices:
        titles = {key: text.markdown(each.title) for key, (_, each) in charts.items()}
        st.radio("Chart", list(charts), format_func=titles.__getitem__, **bound(memory, "chart", chosen))
        show_picture_buttons(plan, f"{study.key}-{chosen[1]}", partial(chart_bytes, study, [chart]))
    picture.image(memory.remembered(chosen, (study,), partial(chart_bytes, study, [chart], "png", dpi=170)))


def _choose_part(plan: Plan, memory: Report, options: Options, sheets: int) -> None:
    if options.reserve is not None:
        names = summary.reserve_names(plan.scenario, plan.open_reserves)
        # A list tells its options apart by their text, and two ports may share a name.
        labels = {
            key: name if names.count(name) == 1 else f"{name} ({key})"
            for key, name in zip(plan.open_reserves, names, strict=True)
        }
        st.selectbox(
            "Reserve", list(labels), format_func=labels.__getitem__, **bound(memory, "reserve", options.reserve)
        )
    elif options.ship is not None:
        ships = {row.ship: f"Ship {row.ship}, from {row.reserve}" for row in summary.ship_rows(plan)}
        st.selectbox("Ship", list(ships), format_func=ships.__getitem__, **bound(memory, "ship", options.ship))
    elif sheets > 1:
        st.selectbox("Sheet", range(1, sheets + 1), **bound(memory, "sheet", options.sheet))


def _subject(options: Options) -> str:
    if options.each_ship:
        return "each-ship"
    return "route-map" if options.ship is None else f"ship-{options.ship}"
