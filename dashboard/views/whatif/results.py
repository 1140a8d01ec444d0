"""A study on the page: each chart with its reading and table, and the plan behind a clicked point."""

from functools import partial

import pandas as pd
import streamlit as st

from dashboard import summary
from dashboard.map.embed import show_map
from dashboard.page import text
from dashboard.page.state import PageState
from dashboard.studies.chart import Chart, HeatMap, Study, Table
from dashboard.views.whatif.figures import figures_of
from dashboard.views.whatif.memory import Pick, WhatIf
from geodata.tables.writing import csv_bytes
from memd_core.plan import Plan

_PLOT_CONFIG = {"displayModeBar": False}


def show_study(state: PageState, study: Study) -> None:
    pick = state.memory(WhatIf).picks.get(study.key)
    for number, chart in enumerate(study.charts):
        name = f"{study.key}-{number + 1}"
        picked = pick.plan if pick is not None and pick.chart == number and pick.plan < len(study.plans) else None
        with st.container(key=f"chart-{name}", border=True):
            st.subheader(text.markdown(chart.title), anchor=False)
            with st.container(key=f"reading-{name}"):
                st.markdown(text.markdown(chart.reading))
            figures = figures_of(chart, picked)
            for side, (column, figure) in enumerate(zip(st.columns(len(figures)), figures, strict=True)):
                key = f"plot-{name}-{side + 1}"
                on_select = partial(_pick, state, study.key, number, key)
                column.plotly_chart(figure, key=key, on_select=on_select, selection_mode="points", config=_PLOT_CONFIG)
            with st.container(key=f"picked-{name}"):
                if picked is not None and (plan := study.plans[picked]) is not None:
                    _show_plan(state, study.key, plan)
                elif _has_plans(chart):
                    st.caption(f"Click a {_clickable(chart)} to see its plan on the map.")
            with st.expander("Table"):
                show_table(chart.table, name)


def show_table(table: Table, name: str) -> None:
    """The table, and a button that downloads it with every digit."""
    frame = pd.DataFrame(table.rows, columns=table.headers)
    decimals = {header: st.column_config.NumberColumn(format="localized") for header in frame.select_dtypes("number")}
    st.dataframe(frame.round(2), hide_index=True, column_config=decimals, placeholder="")
    st.download_button(
        "Download the table",
        csv_bytes(table.headers, table.rows),
        f"{name}.csv",
        "text/csv",
        key=f"download-{name}",
        icon=":material/download:",
        on_click="ignore",
    )


def _has_plans(chart: Chart) -> bool:
    return any(
        plan is not None
        for panel in chart.panels
        for plans in (panel.plans if isinstance(panel, HeatMap) else [series.plans for series in panel.series])
        for plan in plans
    )


def _clickable(chart: Chart) -> str:
    panel = chart.panels[0]
    return "cell" if isinstance(panel, HeatMap) else "bar" if panel.series[0].style == "bars" else "point"


def _pick(state: PageState, study_key: str, chart: int, widget: str) -> None:
    memory = state.memory(WhatIf)
    # A second click on a point deselects it and reports nothing, but still means that point.
    for point in st.session_state[widget].selection.points[-1:]:
        memory.last_clicked[widget] = point["customdata"][0]
    if (plan := memory.last_clicked.get(widget)) is not None:
        memory.picks[study_key] = Pick(chart, plan)


def _show_plan(state: PageState, study_key: str, plan: Plan) -> None:
    map_column, words = st.columns([3, 2])
    with map_column:
        show_map(plan.scenario, plan, key="picked-map", height=440)
    with words:
        decision, outcome = summary.answer_parts(plan)
        st.markdown(f"**{text.markdown(decision)}** {text.markdown(outcome)}")
        for reason in plan.reasons[:3]:
            st.markdown(text.markdown(reason))
        for part in ("upper", "lower") if plan.costs else ():
            cost = summary.money(getattr(plan.costs, part), plan.scenario.currency)
            st.markdown(f"{summary.COST_LABELS[part]}: **{text.markdown(cost)}**")
        st.caption(text.markdown(summary.settings_caption(plan.scenario)))
        with st.container(horizontal=True):
            if plan.found:
                st.button(
                    "Use this plan",
                    on_click=adopt,
                    args=(state, plan),
                    help="Takes its settings too. Undo reverses it.",
                )
                pinned = plan in state.pinned.values()
                st.button("Pinned" if pinned else "Pin to compare", on_click=pin, args=(state, plan), disabled=pinned)
            st.button("Close", on_click=_close, args=(state, study_key))


def _close(state: PageState, study_key: str) -> None:
    state.memory(WhatIf).picks.pop(study_key, None)


def pin(state: PageState, plan: Plan) -> None:
    """Keep a plan for comparing."""
    state.pin(plan)


def adopt(state: PageState, plan: Plan) -> None:
    """Make a study's plan, with its settings, the present one."""
    if state.attempt("what-if", "Use a plan from a study", lambda _: plan.scenario):
        state.solve(known=plan)
