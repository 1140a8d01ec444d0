"""Beside the map: the question, the prices, and what to do with the answer."""

from datetime import datetime
from functools import partial
from typing import Any

import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.controls import Binding, Controls, change_label
from dashboard.page.state import PageState
from dashboard.page.views.history import downloads
from dashboard.page.views.history.markup import show_refusal
from dashboard.page.views.history.sizing.state import SOURCE, Proposal, Sizer, aims_of, untils
from dashboard.page.views.history.state import follows_plan
from dashboard.page.views.plan import markup
from dashboard.reports.exports.file_notes import with_unit
from dashboard.reports.history.sentences import share_text
from dashboard.reports.sizing.sentences import large_sum, until_text
from dashboard.reports.summary import class_names, currency_name, level_names, number
from memd_core.fleet import STANDARD
from memd_core.language import marked, tr
from memd_core.replay.result import Period
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

_AIMS = {"share": marked("A share"), "budget": marked("A budget"), "cure": marked("Design spills")}
_STARTS = {
    "share": marked("Find the cheapest network"),
    "budget": marked("Find the best network"),
    "cure": marked("Find the cheapest cure"),
}


def show(state: PageState, sizer: Sizer, proposal: Proposal | None) -> None:
    scenario, back = state.scenario, partial(setattr, sizer, "is_open", False)
    st.button(tr("Back to the replay"), key="sizing-back", type="tertiary", icon=":material/arrow_back:", on_click=back)
    with st.container(key="sizing-question"):
        _show_question(state, sizer)
    with st.expander(with_unit(tr("Prices"), currency_name(scenario.currency)), sizer.asks_prices, key="sizing-prices"):
        _show_prices(state)
    is_answered = sizer.answers(scenario)
    with st.container(key="actions"):
        st.button(
            tr(_STARTS[sizer.aim_for(scenario)]),
            key="sizing-start",
            type="secondary" if is_answered else "primary",
            on_click=sizer.want,
            width="stretch",
        )
        if proposal is not None:
            st.button(
                tr("Adopted") if sizer.is_adopted else tr("Adopt"),
                key="sizing-adopt",
                type="primary" if is_answered else "secondary",
                on_click=sizer.adopt,
                args=(state, proposal.option),
                disabled=not sizer.is_settled or sizer.is_adopted,
                width="stretch",
            )
            appraised = proposal.job.result if proposal.job is not None and sizer.is_settled else None
            downloads.show_for_sizing(proposal.sizing.case, appraised)
            copied = tr("Adopt opens a copy of this case, with this network and no points. Undo returns here.")
            st.html(markup.note(copied if follows_plan(scenario) else "") or "<div></div>")
        show_refusal(state, SOURCE)


def _show_question(state: PageState, sizer: Sizer) -> None:
    scenario, controls = state.scenario, Controls(state)
    aim, aims = sizer.aim_for(scenario), aims_of(scenario)

    def own(name: str, label: str, value: Any) -> Binding:
        def change(new: Any) -> None:
            state.refusal = None
            setattr(sizer, name, new)

        return Binding(f"sizing-{name}", label, value, change)

    if len(aims) > 1:
        look: dict[str, Any] = {"required": True, "label_visibility": "collapsed", "width": "stretch"}
        look |= {"label": tr("Aim"), "options": aims, "format_func": {key: tr(_AIMS[key]) for key in aims}.get}
        bind(st.segmented_control, "sizing-aim", aim, partial(setattr, sizer, "aim"), **look)
    if aim == "cure":
        st.html(markup.facts([tr("The least to add to the network, so that every design spill is on time.")]))
        return
    if aim == "share":
        limits = {"min_value": 0.0, "max_value": 100.0, "step": 1.0, "format": "%g"}
        change = partial(setattr, sizer, "percent")
        bind(st.number_input, "sizing-percent", sizer.percent, change, label=tr("Share to serve on time (%)"), **limits)
    else:
        label = with_unit(tr("Most to invest"), currency_name(scenario.currency))
        in_words = "" if sizer.budget is None else large_sum(sizer.budget, scenario.currency)
        controls.limit(own("budget", label, sizer.budget), in_words, placeholder="")
    held_back = {until: _held_back(scenario, until) for until in untils(scenario)}
    controls.choice(own("until", tr("Hold back, to test it on"), sizer.question(scenario).until), held_back)


def _held_back(scenario: Scenario, until: datetime | None) -> str:
    if until is None:
        return tr("Nothing")
    incidents = scenario.incidents
    share = float(Period(until, None).holds(incidents)[incidents.years > 0].mean())
    return tr("From {until} on: {share} of the incidents", until=until_text(until), share=share_text(share))


def _show_prices(state: PageState) -> None:
    scenario = state.scenario

    def price(key: str, label: str, value: float | None, otherwise: str) -> None:
        def change(new: float | None) -> None:
            state.attempt(key, change_label(label), lambda case: with_settings(case, {key: new}))

        Controls(state).limit(Binding(key, label, value, change), placeholder=otherwise)

    for craft, name in zip(scenario.classes, class_names(scenario).values(), strict=True):
        key = "fleet.price" if craft.id == STANDARD else f"ship_classes.{craft.id}.price"
        price(key, tr("{item}, each", item=name), craft.price, tr("Not bought"))
    for at, (level, name) in enumerate(zip(scenario.levels, level_names(scenario), strict=True), start=1):
        price(f"levels.{at}.price", tr("{item}, a unit", item=name), level.price, number(level.unit_cost))
    st.html(markup.note(tr("A level with no price takes its unit cost. The costs of building are in Data.")))
