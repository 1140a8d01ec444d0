"""The What-if view: the studies on offer, and the one being shown."""

from functools import partial

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.polling import follow
from dashboard.page.state import PageState
from dashboard.page.views.whatif.catalogue import OFFERS, Work
from dashboard.page.views.whatif.choices import ask_ranges, ask_trial
from dashboard.page.views.whatif.compare import show_comparison
from dashboard.page.views.whatif.results import adopt, show_study
from dashboard.page.views.whatif.state import WhatIf, choose, latest, start
from dashboard.reports import summary
from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.outage import surviving_plan
from dashboard.reports.studies.tipping import ports_sentence, routes_sentence

_CARDS_IN_A_ROW = 3


def show(state: PageState) -> None:
    key = state.memory(WhatIf).shown
    if key is None:
        _show_offers(state)
        return
    bind(
        st.pills,
        "study",
        key,
        partial(choose, state),
        label="Study",
        options=list(OFFERS),
        format_func=lambda each: OFFERS[each].name,
        label_visibility="collapsed",
    )
    st.markdown(f"**{OFFERS[key].question}** :gray[{OFFERS[key].method}]")
    if key == "comparison":
        show_comparison(state)
    else:
        _show_run(state, key)


def _show_offers(state: PageState) -> None:
    offers = list(OFFERS.items())
    for first in range(0, len(offers), _CARDS_IN_A_ROW):
        row = offers[first : first + _CARDS_IN_A_ROW]
        for column, (key, offer) in zip(st.columns(_CARDS_IN_A_ROW), row, strict=False):
            with column.container(border=True, height="stretch", vertical_alignment="distribute"):
                st.markdown(f"**{offer.question}**\n\n:gray[{offer.method}]")
                icon = ":material/play_arrow:" if offer.work else ":material/tune:"
                st.button(offer.name, key=f"offer-{key}", icon=icon, on_click=choose, args=(state, key))


def _show_run(state: PageState, key: str) -> None:
    work = OFFERS[key].work or (ask_trial(state) if key == "stress" else ask_ranges(state))
    job = state.memory(WhatIf).jobs.get(key)
    follow(job, "study")
    running = job is not None and job.running
    study = latest(state, key)
    with st.container(key="study-status"):
        for problem in job.problems if job is not None else ():
            st.error(text.markdown(problem))
        if not running:
            _offer_to_run(state, key, work, study)
    if study is not None:
        show_study(state, study)
        with st.container(key="study-findings"):
            _show_findings(state, study)


def _offer_to_run(state: PageState, key: str, work: Work | None, study: Study | None) -> None:
    if study is not None and study.scenario != state.scenario:
        st.warning(
            "The inputs have changed since this study was run. It shows: "
            + text.markdown(summary.settings_caption(study.scenario))
        )
    elif study is not None and not study.complete:
        st.warning("This study was stopped early. Run it again to go on from the runs that it finished.")
    elif study is not None and OFFERS[key].work is not None:
        return
    label = "Run again" if study is not None and OFFERS[key].work else "Run"
    st.button(label, key="run-study", type="primary", on_click=start, args=(state, key, work), disabled=work is None)


def _show_findings(state: PageState, study: Study) -> None:
    """What a study says of the present plan, beyond its charts."""
    plan = state.current_plan
    if plan is None or not plan.routes or study.scenario != plan.scenario:
        return
    if study.key == "tipping":
        for sentence in filter(None, (ports_sentence(plan), routes_sentence(plan))):
            st.markdown(text.markdown(sentence))
    if (
        study.key == "outage"
        and (surviving := surviving_plan(study)) is not None
        and not plan.scenario.policy.survive_outage
    ):
        st.button(
            "Require the plan to survive the loss of any one port",
            icon=":material/shield:",
            on_click=adopt,
            args=(state, surviving),
            help="Takes the guarded plan. Undo reverses it.",
        )
