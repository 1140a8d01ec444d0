"""Which view a tab shows, and which section of the Data view."""

from dataclasses import dataclass

from dashboard.page.state import PageState


@dataclass
class Navigation:
    """`case` is the case that was on show at the last run."""

    view: str = "plan"
    section: str = "Reserves"
    case: int | None = None


def place_of(state: PageState) -> Navigation:
    """A case with no points opens on History."""
    place = state.memory(Navigation)
    if place.case != state.case and state.only_history:
        place.view = "history"
    place.case = state.case
    return place


def go_to(state: PageState, view: str, section: str | None = None) -> None:
    place = place_of(state)
    place.view, place.section = view, section or place.section
