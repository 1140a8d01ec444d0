"""Choosing two plans and showing them side by side."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.api.studies import Compared, StudyResult, comparable, same_orders, with_points_reached
from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.map.embed import show_map
from dashboard.page.renaming import same_problem
from dashboard.page.state import PageState
from dashboard.page.storage.library import saved_plans
from dashboard.page.views.coverage.comparison import show_coverages
from dashboard.page.views.whatif.results import pin, show_study, show_table
from dashboard.page.views.whatif.state import WhatIf
from dashboard.reports import summary
from dashboard.reports.studies.catalogue import presented
from dashboard.reports.studies.input_changes import PRESENT, SAVED, inputs_table, plan_label
from memd_core.language import tr
from memd_core.plan import Plan


def show_comparison(state: PageState) -> None:
    view_state = state.memory(WhatIf)
    sources = _sources(state)
    names = list(sources)
    labels = {name: plan_label(name) for name in sources}
    _show_pins(state)
    if len(names) < 2:
        st.info(tr("There is nothing to compare yet. Pin the present plan, change a setting, and come back here."))
        return
    columns = st.columns(2)
    first, second = chosen = [
        kept if kept in names else usual for kept, usual in zip(view_state.compared, (names[0], names[-1]), strict=True)
    ]
    for side, (column, label) in enumerate(zip(columns, (tr("First plan"), tr("Second plan")), strict=True)):
        with column:
            remember = partial(view_state.compared.__setitem__, side)
            bind(
                st.selectbox,
                f"compared-{side}",
                chosen[side],
                remember,
                label=label,
                options=names,
                format_func=labels.__getitem__,
            )
    with st.spinner(tr("Checking both plans")):
        plans = comparable(labels[first], sources[first]()), comparable(labels[second], sources[second]())
    if same_orders(*plans) and same_problem(plans[0].scenario, plans[1].scenario):
        st.info(tr("These two are the same plan. Choose another, or change a setting and come back here."))
        state.drop_study("comparison")
        return
    study = StudyResult("comparison", state.scenario, Compared((first, second)), plans, today=state.current_plan)
    study = with_points_reached(study)
    state.keep_study(study)
    show_study(state, presented(study))
    for side, (column, plan) in enumerate(zip(st.columns(2), plans, strict=True)):
        with column:
            show_map(plan.scenario, plan, key=f"compared-map-{side}", height=440)
            st.markdown(text.markdown(summary.answer(plan)))
            st.caption(text.markdown(summary.settings_caption(plan.scenario)))
    show_coverages(state, (labels[first], labels[second]), plans)
    changes = inputs_table((first, second), plans)
    if changes.rows:
        with st.container(key="inputs-changed", border=True):
            st.subheader(tr("Inputs that differ"), anchor=False)
            show_table(changes, "comparison-inputs", tr("Inputs that differ"))


def _show_pins(state: PageState) -> None:
    present = state.current_plan
    with st.container(key="pins", horizontal=True):
        if present is not None and present not in state.pinned.values():
            st.button(
                tr("Pin the present plan"),
                key="pin-present",
                icon=":material/push_pin:",
                on_click=pin,
                args=(state, present),
            )
        for name, plan in state.pinned.items():
            about = text.markdown(f"{summary.answer(plan)} {summary.settings_caption(plan.scenario)}")
            st.button(
                tr("Remove {name}", name=plan_label(name)),
                key=f"unpin-{name}",
                icon=":material/close:",
                on_click=state.unpin,
                args=(name,),
                help=about,
            )


def _sources(state: PageState) -> dict[str, Callable[[], Plan]]:
    """By name, the present plan last. A saved plan is read only when it is chosen."""
    library = saved_plans()

    def saved(name: str) -> Plan:
        return library.open(name)[0]

    held = {**state.pinned, **({PRESENT: state.current_plan} if state.current_plan else {})}
    sources: dict[str, Callable[[], Plan]] = {name: partial(held.__getitem__, name) for name in state.pinned}
    sources |= {SAVED + entry.name: partial(saved, entry.name) for entry in library.entries()}
    return sources | {name: partial(held.__getitem__, name) for name in held}
