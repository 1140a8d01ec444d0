"""Ties a widget to a value that is kept elsewhere, so that only the user's own changes count as edits.

Every message from the browser, a poll included, repeats all of its widgets' values. One that set out before a redraw
arrives with old values, and Streamlit takes those for changes, even on widgets that have since been removed.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard.page.session import page_state
from memd_core.language import language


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


@dataclass
class _Widgets:
    by_name: dict[str, Widget] = field(default_factory=dict)


def held(key: str, otherwise: Any = None) -> Any:
    """A widget's value, for a callback to read.

    Reading `st.session_state[key]` lets a newer rerun end the callback. If that rerun shows another view, the
    widget is never drawn again, and the change is lost.
    """
    return st.session_state.to_dict().get(key, otherwise)


def wire(name: str, value: Any, change: Callable[[Any], object]) -> tuple[Widget, dict[str, Any]]:
    """The widget that shows `value`, and its `key` and `on_change`. The caller gives it that value to start with."""
    state = page_state()
    widgets = state.memory(_Widgets).by_name
    # The browser names a choice by its label, so each language has widgets of its own.
    name = name if language() == "en" else f"{name}--{language()}"
    widget = widgets.setdefault(name, Widget(name, value, value))
    if widget.shown != value:
        # An undo, a refusal or another view changed it. Were the widget set and not replaced, a late message
        # would look like the user changing it back.
        widget = widgets[name] = Widget(name, value, value, widget.generation + 1)

    def take_change() -> None:
        chosen = held(widget.key, widget.shown)
        if chosen != widget.shown:
            widget.shown = chosen
            change(chosen)
            state.save()

    # No callback is made for a value that the browser brings to a new session.
    if st.session_state.get(widget.key, widget.shown) != widget.shown:
        take_change()
        st.rerun()
    return widget, {"key": widget.key, "on_change": take_change}


def bind(draw: Callable[..., Any], name: str, value: Any, change: Callable[[Any], object], /, **arguments: Any) -> Any:
    """Draw a widget, such as `st.selectbox`, that shows `value` and hands each change back.

    The value is given as the widget's own default, since that is what the browser goes back to when it mounts the
    widget again, as after a quick visit to another view.

    Gives what the widget shows. A choice that is not autosaved should be read from that: after a lost connection
    only the browser knows it, and `change` hears of it one run later.
    """

    def changed(chosen: Any) -> None:
        if chosen is not None or not arguments.get("required"):
            change(chosen)

    start: dict[str, Any] = {"value": value}
    if draw.__name__ in ("selectbox", "radio"):
        options = arguments["options"] = list(arguments["options"])
        start = {"index": options.index(value) if value in options else None}
    elif draw.__name__ == "multiselect" or arguments.get("selection_mode") == "multi":
        start = {"default": [each for each in value if each in arguments["options"]]}
    elif draw.__name__ in ("pills", "segmented_control"):
        start = {"default": value if value in arguments["options"] else None}
    return draw(**start, **wire(name, value, changed)[1], **arguments)
