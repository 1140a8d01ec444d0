"""A study on the page: its chart with a reading and a table, and the plan behind a clicked row."""

from functools import partial

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.grid import show_grid
from dashboard.page.map.embed import show_map
from dashboard.page.state import PageState
from dashboard.page.views.report.state import file_stem
from dashboard.page.views.whatif.figures import figure_of
from dashboard.page.views.whatif.state import WhatIf
from dashboard.reports import summary
from dashboard.reports.studies.chart import Chart, Study, plans_behind
from dashboard.reports.studies.phrases import labelled
from dashboard.reports.table import Table
from geodata.tables.writing import csv_bytes
from memd_core.language import tr
from memd_core.plan import Plan

_PLOT_CONFIG = {"displayModeBar": False}


def show_study(state: PageState, study: Study) -> None:
    """The chart that answers the study, with any others one click away."""
    view_state = state.memory(WhatIf)
    key = study.key
    names = [chart.name for chart in study.charts]
    shown = min(view_state.charts.get(key, 0), len(names) - 1)
    chart = study.charts[shown]
    picked = view_state.picks.get(key)
    with st.container(key=f"chart-{key}", border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(text.markdown(chart.title), anchor=False)
            if len(names) > 1:
                look = {"label": tr("Chart"), "label_visibility": "collapsed", "required": True}
                look |= {"options": range(len(names)), "format_func": names.__getitem__}
                bind(st.segmented_control, f"form-{key}", shown, partial(view_state.charts.__setitem__, key), **look)
        with st.container(key=f"reading-{key}"):
            st.markdown(text.markdown(chart.reading))
        figure = figure_of(chart, picked)
        plot = f"plot-{key}-{shown + 1}"
        on_select = partial(_pick, state, key, plot)
        with st.container(key=f"drawing-{key}"):
            st.plotly_chart(figure, key=plot, on_select=on_select, selection_mode="points", config=_PLOT_CONFIG)
        st.caption(text.markdown(chart.note))
        with st.container(key=f"picked-{key}"):
            _show_picked(state, study, chart)
        with st.expander(tr("Table"), key=f"table-{key}"):
            show_table(chart.table if chart.table.headers else study.charts[0].table, key, chart.title)


def _show_picked(state: PageState, study: Study, chart: Chart) -> None:
    """The menu does for the keyboard what a click on the chart does for the mouse."""
    picks = state.memory(WhatIf).picks
    titles = plans_behind(chart)
    if not titles:
        return
    picked = picks.get(study.key)
    bind(
        st.selectbox,
        f"pick-{study.key}",
        picked if picked in titles else None,
        partial(picks.__setitem__, study.key),
        label=tr("Plan to show on the map"),
        label_visibility="collapsed",
        options=titles,
        format_func=titles.__getitem__,
        placeholder=tr("Click the chart, or choose here, to see a plan on the map"),
        width=460,
    )
    if picked is not None and picked in titles and (plan := study.plans[picked]) is not None:
        _show_plan(state, study.key, plan)


def show_table(table: Table, key: str, title: str) -> None:
    """The table, and a button that downloads it with every digit."""
    show_grid(table)
    st.download_button(
        tr("Download the table"),
        csv_bytes(table.headers, table.rows),
        f"{file_stem(title)}.csv",
        "text/csv",
        key=f"download-{key}",
        icon=":material/download:",
        on_click="ignore",
    )


def _pick(state: PageState, study_key: str, widget: str) -> None:
    view_state = state.memory(WhatIf)
    # A second click on a point deselects it and reports nothing, but still means that point.
    for point in st.session_state[widget].selection.points[-1:]:
        view_state.last_clicked[widget] = point["customdata"][0]
    if (plan := view_state.last_clicked.get(widget)) is not None:
        view_state.picks[study_key] = plan


def _show_plan(state: PageState, study_key: str, plan: Plan) -> None:
    map_column, words = st.columns([3, 2])
    with map_column:
        show_map(plan.scenario, plan, key="picked-map", height=440)
    with words:
        decision, outcome = summary.answer_parts(plan)
        st.markdown(f"**{text.markdown(decision)}** {text.markdown(outcome)}")
        for reason in plan.reasons[:3]:
            st.markdown(text.markdown(summary.stored_text(reason, plan.scenario)))
        for part in ("upper", "lower") if plan.costs else ():
            cost = summary.money(getattr(plan.costs, part), plan.scenario.currency)
            st.markdown(labelled(tr(summary.COST_LABELS[part]), f"**{text.markdown(cost)}**"))
        st.caption(text.markdown(summary.settings_caption(plan.scenario)))
        with st.container(horizontal=True):
            if plan.found:
                st.button(
                    tr("Use this plan"),
                    key="use-picked",
                    on_click=state.adopt,
                    args=(plan,),
                    help=tr("Takes its settings too. Undo reverses it."),
                )
                pinned = plan in state.pinned.values()
                st.button(
                    tr("Pinned") if pinned else tr("Pin to compare"),
                    on_click=pin,
                    key="pin-picked",
                    args=(state, plan),
                    disabled=pinned,
                )
            close = partial(state.memory(WhatIf).picks.__setitem__, study_key, None)
            st.button(tr("Close"), key="close-picked", on_click=close)


def pin(state: PageState, plan: Plan) -> None:
    """Keep a plan for comparing."""
    state.pin(plan)
