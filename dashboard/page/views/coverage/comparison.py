"""In Compare plans: both plans' coverage, and a map of the water won and lost."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from dashboard.api.covering import compared
from dashboard.page import text
from dashboard.page.jobs import Job
from dashboard.page.map.embed import show_map
from dashboard.page.state import PageState
from dashboard.page.views.coverage.state import MEASURING, Task, report
from dashboard.page.views.coverage.tasks import follow
from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.coverage.layer import change_layer, ports_of
from geodata.coverage.measured import Coverage
from memd_core.language import tr
from memd_core.plan import Plan

Pair = tuple[Coverage, Coverage]


@dataclass
class _Compared:
    task: Task[Pair] = field(default_factory=Task)


def show_coverages(state: PageState, names: tuple[str, str], plans: tuple[Plan, Plan]) -> None:
    """`names` are as they are shown."""
    task, inputs = state.memory(_Compared).task, [(plan.scenario, plan.open_reserves) for plan in plans]
    task.keep_if(inputs)
    if not state.solving:
        task.run(state, inputs, partial(_measure, plans), MEASURING)
    with st.container(key="compared-coverage", border=True):
        st.subheader(
            tr("Coverage within {hours}", hours=description.limit(plans[1].scenario.coverage.hours)), anchor=False
        )
        if (pair := follow(task, "compared-coverage")) is None:
            return
        for column, name, found in zip(st.columns(2), names, pair, strict=True):
            column.markdown(f"**{text.markdown(name)}**  \n{text.markdown(description.answer(found))}")
        notices = dict.fromkeys(notice for found in pair for notice in description.notices(found))
        st.markdown(text.markdown(summary.paragraph([description.change_sentence(*pair, names), *notices])))
        if layer := change_layer(*pair, names):
            after = pair[1]
            show_map(
                after.scenario, key="won-and-lost", height=480, layers={"coverage": layer | ports_of(after.reserves)}
            )


def _measure(plans: tuple[Plan, Plan], job: Job[Pair]) -> Pair:
    return compared(*plans, on_progress=lambda fraction: report(job, fraction))
