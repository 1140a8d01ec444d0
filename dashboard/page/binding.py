"""Ties a widget to a value that is kept elsewhere, so that only the user's own changes count as edits.

Every message from the browser, a poll included, repeats all of its widgets' values. One that set out before a redraw
arrives with old values, and Streamlit takes those for changes, even on widgets that have since been removed.

The browser names a choice by its label. If a label changes under one key, Streamlit hands back the old label in place
of an option, or the option that now has that label. So a widget is replaced when one of its labels goes or moves.
"""

from collections.abc import Callable, Mapping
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
    options: Mapping[str, Any] = field(default_factory=dict)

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


def wire(
    name: str, value: Any, change: Callable[[Any], object], options: Mapping[str, Any] | None = None
) -> tuple[Widget, dict[str, Any]]:
    """The widget that shows `value`, and its `key` and `on_change`. The caller gives it that value to start with.

    `options` has each of its choices, by label.
    """
    state = page_state()
    widgets = state.memory(_Widgets).by_name
    options = options or {}
    # A tab that reconnects starts its generations again, so the language is part of the name.
    name = name if language() == "en" else f"{name}--{language()}"
    widget = widgets.setdefault(name, Widget(name, value, value))
    # An undo, a refusal or another view may have changed the value. Were the widget set and not replaced, a late
    # message would look like the user changing it back.
    if widget.shown != value or not widget.options.items() <= options.items():
        widget = widgets[name] = Widget(name, value, value, widget.generation + 1)
    widget.options = options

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
    options = list(arguments.get("options", ()))
    is_multiple = draw.__name__ == "multiselect" or arguments.get("selection_mode") == "multi"

    def changed(chosen: Any) -> None:
        if chosen is None and arguments.get("required"):
            return
        # After a lost connection, the browser may still bring a label that no option has.
        is_free = chosen is None or "options" not in arguments or arguments.get("accept_new_options")
        if is_free or all(each in options for each in (chosen if is_multiple else [chosen])):
            change(chosen)

    start: dict[str, Any] = {"value": value}
    if draw.__name__ in ("selectbox", "radio"):
        start = {"options": options, "index": options.index(value) if value in options else None}
    elif is_multiple:
        start = {"options": options, "default": [each for each in value if each in options]}
    elif draw.__name__ in ("pills", "segmented_control"):
        start = {"options": options, "default": value if value in options else None}
    label_of = arguments.get("format_func", str)
    wiring = wire(name, value, changed, {label_of(each): each for each in options})[1]
    return draw(**arguments | start, **wiring)
