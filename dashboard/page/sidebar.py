"""The settings that every view shares."""

from dashboard.page.state import PageState


def show_sidebar(state: PageState) -> None:
    """Draw the settings."""
