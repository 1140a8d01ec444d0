"""Lays out the Plan view. Every part keeps its place from run to run, so the map is never re-mounted."""

from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.page import edits
from dashboard.page.controls import not_changed
from dashboard.page.map.embed import show_map
from dashboard.page.map.online import BaseMap
from dashboard.page.state import PageState
from dashboard.page.views.coverage.panel import CoveragePanel
from dashboard.page.views.plan import headline, interaction, markup, no_plan, panel, required_ports
from dashboard.page.views.plan.details import show_details
from dashboard.page.views.plan.site_editor import show_editor
from dashboard.page.views.waters import panel as waters
from dashboard.reports.map.scene import Scene
from memd_core.language import tr

_PANEL_WIDTH = 300
_MAP_HEIGHT = 660  # Until the style sheet fits it to the window.


def show(state: PageState) -> None:
    focus = interaction.focus_of(state)
    ship = focus.ship_in(state.plan)
    coverage = CoveragePanel(state)
    st.html(Path(__file__).with_name("style.css"))
    st.html(headline.answer_html(state) + headline.terms_html(state.plan) + headline.assumptions_html(state.scenario))
    with st.container(key="required", horizontal=True, vertical_alignment="center", wrap=False):
        _show_required_ports(state)
    st.html(headline.figures_html(state))
    with st.container(key="stage", horizontal=True, wrap=False):
        with st.container(key="chart"):
            show_map(
                state.scenario,
                coverage.plan,
                key="plan-map",
                height=_MAP_HEIGHT,
                editing=_editing(state, focus, ship),
                layers=coverage.layers() | waters.layers_of(state),
                on_event=partial(interaction.handle, state),
            )
        with st.container(key="panel", width=_PANEL_WIDTH):
            if focus.site and (site := edits.find_site(state.scenario, focus.site)):
                st.html(no_plan.first_reason_html(state, site))
                show_editor(state, focus.site, site)
            elif state.plan is not None and ship is not None:
                panel.show_ship(state.plan, ship, focus)
            else:
                waters.show_waters(state)
                coverage.show()
                panel.show_overview(state)
    if state.plan is not None and (state.plan.routes or state.plan.unserved):
        with st.container(key="details"):
            show_details(state, state.plan, focus)


def _show_required_ports(state: PageState) -> None:
    label = tr("Let the solver choose")

    def release() -> None:
        state.attempt(interaction.MAP, label, required_ports.released)

    if sentence := required_ports.sentence(state.scenario):
        st.html(markup.note(sentence), width="content")
        st.button(label, key="release-ports", type="tertiary", on_click=release)


def _editing(state: PageState, focus: interaction.Focus, ship: int | None) -> Scene:
    revision, remark = focus.remark
    message, tone = (remark if revision == state.revision else ""), "hint"
    if state.refusal is not None and state.refusal.source == interaction.MAP:
        message, tone = not_changed(state.refusal.problems), "refusal"
    return {
        "case": state.case,
        "chosen": {"selected": focus.site, "ship": ship},
        "message": message,
        "tone": tone,
        "tiles": state.memory(BaseMap).tiles,
    }
