"""The What-if view: the studies on offer, and the one being shown."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.api.studies import StudyResult, delay_sentences
from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.polling import follow
from dashboard.page.state import PageState
from dashboard.page.views.whatif.choices import ask_ranges, ask_trial
from dashboard.page.views.whatif.compare import show_comparison
from dashboard.page.views.whatif.results import show_study
from dashboard.page.views.whatif.state import WhatIf, choose, is_out_of_date, latest, start
from dashboard.reports import summary
from dashboard.reports.studies.catalogue import OFFERS, Offer, offers_for, presented
from memd_core.language import tr

_CARDS_IN_A_ROW = 3
_CHOICES = {"stress": ask_trial, "custom": ask_ranges}


def show(state: PageState) -> None:
    key = state.memory(WhatIf).shown
    offers = offers_for(state.scenario)
    if key not in offers:
        _show_offers(state, [(each, offer) for each, offer in offers.items() if not offer.folded])
        with st.expander(tr("For researchers"), key="folded-studies"):
            _show_offers(state, [(each, offer) for each, offer in offers.items() if offer.folded])
        return
    names = {each: tr(offer.name) for each, offer in offers.items()}
    bind(
        st.pills,
        "study",
        key,
        partial(choose, state),
        label=tr("Study"),
        options=[each for each, offer in offers.items() if each == key or not offer.folded],
        format_func=names.__getitem__,
        label_visibility="collapsed",
    )
    st.markdown(f"**{tr(offers[key].question)}** :gray[{tr(offers[key].method)}]")
    if key == "comparison":
        show_comparison(state)
    else:
        _show_run(state, key)


def _show_offers(state: PageState, offers: list[tuple[str, Offer]]) -> None:
    for first in range(0, len(offers), _CARDS_IN_A_ROW):
        row = offers[first : first + _CARDS_IN_A_ROW]
        for column, (key, offer) in zip(st.columns(_CARDS_IN_A_ROW), row, strict=False):
            with column.container(border=True, height="stretch", vertical_alignment="distribute"):
                st.markdown(f"**{tr(offer.question)}**\n\n:gray[{tr(offer.method)}]")
                icon = ":material/tune:" if offer.needs_choices else ":material/play_arrow:"
                st.button(tr(offer.name), key=f"offer-{key}", icon=icon, on_click=choose, args=(state, key))


def _show_run(state: PageState, key: str) -> None:
    choices = _CHOICES[key](state) if key in _CHOICES else {}
    job = state.memory(WhatIf).jobs.get(key)
    follow(job, "study")
    running = job is not None and job.running
    study = latest(state, key)
    with st.container(key="study-status"):
        for problem in job.problems if job is not None else ():
            st.error(text.markdown(problem))
        if not running:
            _offer_to_run(state, key, choices, study)
    if study is not None:
        show_study(state, presented(study))
        with st.container(key="study-findings"):
            _show_findings(state, study)


def _offer_to_run(state: PageState, key: str, choices: dict[str, Any] | None, study: StudyResult | None) -> None:
    """`choices` is None if they cannot be run."""
    again = study is not None and not OFFERS[key].needs_choices
    if study is not None and not study.is_of(state.scenario):
        settings = summary.settings_caption(study.scenario)
        changed = tr("The inputs have changed since this study was run. It shows: {settings}", settings=settings)
        st.warning(text.markdown(changed))
    elif study is not None and is_out_of_date(state, study):
        st.warning(tr("The plan has changed since this study was run. What it calls today's plan is the earlier one."))
    elif study is not None and not study.complete:
        st.warning(tr("This study was stopped early. Run it again to go on from the runs that it finished."))
    elif again:
        return
    label = tr("Run again") if again else tr("Run")
    run = partial(start, state, key, **choices or {})
    st.button(label, key="run-study", type="primary", on_click=run, disabled=choices is None)


def _show_findings(state: PageState, study: StudyResult) -> None:
    """What a study says of the present plan, beyond its charts."""
    plan = state.current_plan
    if plan is None or not plan.routes or is_out_of_date(state, study):
        return
    if study.key == "tipping":
        for sentence in filter(None, delay_sentences(plan)):
            st.markdown(text.markdown(sentence))
    if study.key == "outage" and (surviving := study.plans[1]) is not None and not plan.scenario.policy.survive_outage:
        st.button(
            tr("Require the plan to survive the loss of any one port"),
            key="require-outage",
            icon=":material/shield:",
            on_click=state.adopt,
            args=(surviving,),
            help=tr("Takes the guarded plan. Undo reverses it."),
        )
