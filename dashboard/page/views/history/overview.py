"""Beside the map while nothing is selected: the period, the network and the design spills, or how to begin."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.navigation import go_to
from dashboard.page.state import PageState
from dashboard.page.views.history import actions, downloads, network
from dashboard.page.views.history.sizing.state import Sizer
from dashboard.page.views.history.state import HistoryChoices, Replays, Shown, choices_of, years_on_record
from dashboard.page.views.plan import markup
from dashboard.reports.history.sentences import incident_name
from dashboard.reports.summary import MONTHS
from memd_core.language import tr, translated, trn
from memd_core.replay.network import Network

_MOST_SPILLS_LISTED = 20


def show(state: PageState, held: Network, shown: Shown | None) -> None:
    first, last = years_on_record(state.scenario.incidents)
    if not state.scenario.incidents:
        _show_beginning(state)
        return
    with st.container(key="period"):
        if last:
            _show_period(choices_of(state), first, last)
    network.show_network(state, held, shown)
    _show_spills(state)
    if shown is not None and (notices := shown.replayed.notices):
        st.html(markup.folded(trn("{count:,} notice", "{count:,} notices", len(notices)), map(translated, notices)))
    if not last:
        _offer_import(state)
    with st.container(key="actions"):
        st.button(
            tr("Find the cheapest network") + "…",
            key="open-sizing",
            type="primary",
            on_click=state.memory(Sizer).open,
            args=(state.scenario,),
            width="stretch",
        )
        is_current = shown is not None and state.memory(Replays).is_current
        downloads.show_for_replay(state.scenario, shown.replayed if shown and is_current else None)


def _show_beginning(state: PageState) -> None:
    st.html(markup.section(tr("Your own record"), [tr("A list of past accidents, each with a date and a position.")]))
    _offer_import(state)
    about = tr("Over fifty years of real spills in the Gulf of Mexico, against an example network.")
    st.html(markup.section(tr("An example"), [about]))
    _offer(tr("Open the Gulf example"), "open-gulf", "map", partial(actions.open_example, state))
    about = tr("Click the map, and say how much is due by which hour. All the reserves and their craft may help.")
    st.html(markup.section(tr("One great spill"), [about]))
    _offer_spill(state)


def _offer_import(state: PageState) -> None:
    _offer(tr("Import a dated list"), "import-history", "upload", partial(go_to, state, "data", "Import"))


def _offer_spill(state: PageState) -> None:
    _offer(tr("Add a design spill"), "add-spill", "add_location_alt", partial(actions.start_placing, state))


def _offer(label: str, key: str, icon: str, act: Callable[[], None]) -> None:
    st.button(label, key=key, icon=f":material/{icon}:", on_click=act, width="stretch")


def _show_period(choices: HistoryChoices, first: int, last: int) -> None:
    def set_years(years: tuple[int, int]) -> None:
        choices.years = None if years == (first, last) else years

    st.html(markup.section(tr("Period")))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if first < last:
            bind(
                st.slider,
                f"history-years-{first}-{last}",
                choices.years or (first, last),
                set_years,
                label=tr("Years"),
                min_value=first,
                max_value=last,
                label_visibility="collapsed",
            )
        bind(
            st.selectbox,
            "history-month",
            choices.month or 0,
            lambda month: setattr(choices, "month", month or None),
            label=tr("Month shown"),
            options=range(13),
            format_func=[tr("All months"), *map(tr, MONTHS)].__getitem__,
            filter_mode=None,
            label_visibility="collapsed",
            width=128,
        )


def _show_spills(state: PageState) -> None:
    incidents = state.scenario.incidents
    st.html(markup.section(tr("Design spills")))
    with st.container(key="spill-list", gap=None):
        for row in np.flatnonzero(incidents.years == 0)[:_MOST_SPILLS_LISTED].tolist():
            spill = incidents[row]
            key, select = f"spill-{spill.id.encode().hex()}", choices_of(state).select
            st.button(
                text.markdown(incident_name(spill)),
                key=key,
                type="tertiary",
                on_click=select,
                kwargs={"incident": spill.id},
            )
    _offer_spill(state)
