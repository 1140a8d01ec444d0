"""Ties a widget to a value that is kept elsewhere, so that only the user's own changes count as edits.

Every message from the browser, a poll included, repeats all of its widgets' values. One that set out before a redraw
arrives with old values, and Streamlit takes those for changes, even on widgets that have since been removed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class Widget:
    """What a widget was made with, and what it shows now."""

    name: str
    first: Any
    shown: Any
    generation: int = 0

    @property
    def key(self) -> str:
        return f"{self.name}--{self.generation}" if self.generation else self.name


def wire(name: str, value: Any, change: Callable[[Any], object]) -> tuple[Widget, dict[str, Any]]:
    """The widget that shows `value`, and its `key` and `on_change`. The caller gives it that value to start with."""
    widgets: dict[str, Widget] = st.session_state.setdefault("bound widgets", {})
    widget = widgets.setdefault(name, Widget(name, value, value))
    if widget.shown != value:
        # An undo, a refusal or another view changed it. Were the widget set and not replaced, a late message
        # would look like the user changing it back.
        widget = widgets[name] = Widget(name, value, value, widget.generation + 1)

    def take_change() -> bool:
        chosen = st.session_state.get(widget.key, widget.shown)
        if chosen == widget.shown:
            return False
        widget.shown = chosen
        change(chosen)
        return True

    # Streamlit drops a callback that a newer rerun interrupts, but the widget still holds the change.
    if take_change():
        st.rerun()
    return widget, {"key": widget.key, "on_change": take_change}


def bound(name: str, value: Any, change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make any kind of widget show `value`, and hand each change back."""
    widget, wiring = wire(name, value, change)
    st.session_state.setdefault(widget.key, value)
    return wiring
