"""The Data view's sections."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.page.binding import bind
from dashboard.page.navigation import Navigation
from dashboard.page.state import PageState
from dashboard.page.views.data.costs import show_costs
from dashboard.page.views.data.editor import answer_redraws, guard_typing, warn_of_cells_left_out
from dashboard.page.views.data.fleet import show_fleet
from dashboard.page.views.data.importing import show_import
from dashboard.page.views.data.incidents import show_incidents
from dashboard.page.views.data.lists import show_sites
from dashboard.page.views.data.saving import show_saving
from memd_core.language import marked, tr

_SECTIONS: dict[str, Callable[[PageState], None]] = {
    marked("Reserves"): partial(show_sites, kind="reserves", height=290),
    marked("Points"): partial(show_sites, kind="points", height=380),
    marked("Incidents"): show_incidents,
    marked("Fleet"): show_fleet,
    marked("Levels and costs"): show_costs,
    marked("Import"): show_import,
    marked("Save and open"): show_saving,
}


def show(state: PageState) -> None:
    """One section at a time; the tab remembers which."""
    guard_typing()
    place = state.memory(Navigation)
    sections = [name for name in _SECTIONS if name != "Incidents" or state.scenario.incidents]
    if place.section not in sections:
        place.section = sections[0]
    shown = bind(
        st.segmented_control,
        "data-section",
        place.section,
        partial(setattr, place, "section"),
        label=tr("Section"),
        options=sections,
        format_func=tr,
        required=True,
        label_visibility="collapsed",
    )
    section = shown if shown in sections else place.section
    with st.container(key=f"data-{section.split()[0].lower()}"):
        if section == "Save and open":
            warn_of_cells_left_out(state)
        _SECTIONS[section](state)
    answer_redraws(state)
