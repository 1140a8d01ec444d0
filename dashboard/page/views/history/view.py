"""Lays out the History view. Every part keeps its place from run to run, so the map is never re-mounted."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.page.controls import not_changed
from dashboard.page.map.embed import show_map
from dashboard.page.map.online import BaseMap
from dashboard.page.polling import follow, poll
from dashboard.page.state import PageState
from dashboard.page.views.history import actions, headline, incident, network, overview
from dashboard.page.views.history.sections import days, reserves, shares
from dashboard.page.views.history.sizing import view as sizing_view
from dashboard.page.views.history.sizing.state import Sizer
from dashboard.page.views.history.state import HistoryChoices, Replays, Shown, Tracks, choices_of, network_now
from dashboard.page.views.plan import view as plan_view
from dashboard.page.views.plan.headline import assumptions_html
from dashboard.page.views.plan.interaction import MAP
from dashboard.reports.history.layer import SPILL, history_scene, spill_key
from dashboard.reports.map.scene import Scene, site_key
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.replay.network import Network, stated_network
from memd_core.scenario import Scenario

# Below the map, in this order. A section draws nothing if it has nothing to say of the case.
SECTIONS: dict[str, Callable[[PageState, Shown], None]] = {
    "shares": shares.show,
    "reserves": reserves.show,
    "days": days.show,
}

_PANEL_WIDTH = 340
_MAP_HEIGHT = 660  # Until the style sheet fits it to the window.


def show_status(state: PageState) -> None:
    """In the page's header, which is drawn first: bring the replay up to date, and say how it stands."""
    replays = state.memory(Replays)
    replays.follow(state)
    sizer = state.memory(Sizer)
    sizer.follow(state)
    if sizer.job is not None:
        poll(sizer.job, "sizing", sizer.sizing, partial_results=sizer.is_open)
    elif replays.job is not None:
        poll(replays.job, "replay", None)
    elif state.job is not None:
        poll(state.job, "solver", state.collected, partial_results=False)
    else:
        if replays.is_current or not state.scenario.incidents:
            tone, words = ("good", tr("Replay is up to date")) if replays.is_current else ("", tr("Nothing to replay"))
        else:
            tone, words = "bad" if replays.failure else "warning", tr("Not replayed for these inputs")
        with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="right", wrap=False):
            st.html(f'<span class="solver-status {tone}">{words}</span>', width="content")
            if tone == "warning":
                st.button(tr("Replay again"), key="replay-again", on_click=replays.start_again)


def show(state: PageState) -> None:
    choices, replays = choices_of(state), state.memory(Replays)
    shown = replays.shown(choices) if state.scenario.incidents else None
    # After an edit of the incidents, the rows of the last replay are not those of the case.
    matching = shown if shown is not None and shown.replayed.scenario.incidents == state.scenario.incidents else None
    held = _network(state)
    st.html(Path(plan_view.__file__).with_name("style.css"))
    st.html(Path(__file__).with_name("style.css"))
    sizer = state.memory(Sizer)
    sizer.is_open = sizer.is_open and bool(state.scenario.incidents)
    if sizer.is_open:
        sizing_view.show(state, state.memory(_Backdrop).of(state.scenario), held, matching)
        return
    st.html(headline.answer_html(state, replays, shown) + assumptions_html(state.scenario))
    st.html(headline.figures_html(shown, is_current=replays.is_current))
    with st.container(key="stage", horizontal=True, wrap=False):
        with st.container(key="chart"):
            show_map(
                state.memory(_Backdrop).of(state.scenario),
                key="history-map",
                height=_MAP_HEIGHT,
                editing=_editing(state, choices),
                layers=_layers(state, choices, held, matching),
                on_event=partial(actions.handle, state),
            )
        with st.container(key="panel", width=_PANEL_WIDTH):
            if choices.incident is not None:
                incident.show(state, choices.incident, matching)
            elif choices.reserve is not None:
                network.show_reserve(state, choices.reserve, held, shown)
            else:
                overview.show(state, held, shown)
    follow(state.memory(Tracks).job, "tracks")
    if shown is not None:
        with st.container(key="details" if replays.is_current else "details-outdated"):
            for name, show_section in SECTIONS.items():
                with st.container(key=f"history-{name}"):
                    show_section(state, shown)


@dataclass
class _Backdrop:
    """The case without its points, which play no part here. The map keeps its scene while it gets the same copy."""

    source: Scenario | None = None
    copy: Scenario | None = None

    def of(self, scenario: Scenario) -> Scenario:
        if self.copy is None or self.source is not scenario:
            self.source, self.copy = scenario, scenario.model_copy(update={"points": ()})
        return self.copy


def _network(state: PageState) -> Network:
    """One that is refused has its reason in the headline, and its reserves must still be open to mend."""
    try:
        return network_now(state) or {}
    except InputError:
        return stated_network(state.scenario)


def _layers(state: PageState, choices: HistoryChoices, held: Network, shown: Shown | None) -> Scene:
    incidents = state.scenario.incidents
    replayed = None if shown is None else shown.replayed
    row = incidents.row_of.get(choices.incident or "")
    among = choices.in_years(incidents) & choices.in_month(incidents)
    tracks = state.memory(Tracks).of(state, replayed, row)
    stale = replayed is not None and not state.memory(Replays).is_current
    scene = history_scene(
        state.scenario, held, replayed, among, held=choices.held, selected=row, tracks=tracks, stale=stale
    )
    return scene | {"placing": choices.placing}


def _editing(state: PageState, choices: HistoryChoices) -> Scene:
    selected = None if choices.reserve is None else site_key("reserve", choices.reserve)
    incidents = state.scenario.incidents
    if choices.incident is not None and incidents[incidents.row_of[choices.incident]].time is None:
        selected = spill_key(choices.incident)
    refusal = state.refusal
    return {
        "case": state.case,
        "chosen": {"selected": selected, "ship": None},
        "message": not_changed(refusal.problems) if refusal is not None and refusal.source == MAP else "",
        "tone": "refusal",
        "tiles": state.memory(BaseMap).tiles,
        "tools": [SPILL, "reserve"],
    }
