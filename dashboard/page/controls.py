"""Widgets bound to the inputs: each shows the present value, and a change to it is an edit that can be undone."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind, wire
from dashboard.page.state import PageState, Refusal
from dashboard.reports.summary import paragraph
from geodata.tables.amounts import parse_amount
from memd_core.errors import InputError
from memd_core.language import language, marked, tr
from memd_core.settings import with_settings

_MOST_PROBLEMS_SHOWN = 4
# Messages are written for files, and lead with the field's path. Beside a control, that is plain already.
_FIELD_PATH = re.compile(r"^[a-z_]+(?:\[\d+\](?: \(id .*?\)|（.*?）)?)?(?:\.[a-z_]+(?:\[\d+\])?)*(?:: |：)")
_FIELD_WORDS = {
    "fleet.speed_kn": marked("a speed of"),
    "latest_h": marked("the deadline"),
    "expected_h": marked("the expected time"),
}


class Binding(NamedTuple):
    """A value of the inputs, the label of its widget, and how to change it."""

    name: str
    label: str
    value: Any
    change: Callable[[Any], object]


class Controls:
    def __init__(self, state: PageState) -> None:
        self._state = state

    def setting(self, key: str, label: str, value: Any = None) -> Binding:
        """A dotted setting of the scenario. Give `value` for one in a list."""

        def change(new: Any) -> None:
            self._state.attempt(key, change_label(label), lambda scenario: with_settings(scenario, {key: new}))

        return Binding(key, label, attrgetter(key)(self._state.scenario) if value is None else value, change)

    def slider(self, binding: Binding, steps: Iterable[float], show: Callable[[float], str], note: str = "") -> None:
        """A value off the usual `steps` becomes one more stop, so that showing it never changes it."""
        steps = list(steps)
        widget, wiring = wire(binding.name, binding.value, binding.change, {show(step): step for step in steps})
        own = [*_values(widget.first), *_values(binding.value)]
        stops = sorted({show(stop): stop for stop in [*steps, *own]}.values())
        st.select_slider(text.markdown(binding.label), options=stops, value=binding.value, format_func=show, **wiring)
        self._footnote(binding, note)

    def number(self, binding: Binding, step: float = 1.0, note: str = "") -> None:
        self._draw(st.number_input, binding._replace(value=float(binding.value)), note, step=step, format="%g")

    def whole_number(self, binding: Binding, note: str = "") -> None:
        self._draw(st.number_input, binding, note, min_value=0, step=1)

    def limit(self, binding: Binding, note: str = "", placeholder: str | None = None) -> None:
        """An amount of money, or none. It is typed as text, since a number box that has a value cannot be emptied."""

        def change(typed: str) -> None:
            try:
                binding.change(parse_amount(typed, "build_cost") if typed.strip() else None)
            except InputError as error:
                self._state.refusal = Refusal(binding.name, error.problems)

        as_text = binding._replace(value="" if binding.value is None else f"{binding.value:.15g}", change=change)
        placeholder = tr("No limit") if placeholder is None else placeholder
        self._draw(st.text_input, as_text, note, placeholder=placeholder, autocomplete="off")

    def choice(self, binding: Binding, options: Mapping[Any, str], note: str = "") -> None:
        # The options go by their labels, since a menu takes the value None to mean that nothing is chosen.
        values = {label: value for value, label in options.items()}
        by_label = binding._replace(value=options[binding.value], change=lambda label: binding.change(values[label]))
        self._draw(st.selectbox, by_label, note, options=values, filter_mode=None)

    def line(self, binding: Binding, note: str = "", *, secret: bool = False) -> None:
        self._draw(st.text_input, binding, note, type="password" if secret else "default", autocomplete="off")

    def switch(self, binding: Binding, note: str = "") -> None:
        self._draw(st.toggle, binding, note)

    def _draw(self, widget: Callable[..., Any], binding: Binding, note: str, **arguments: Any) -> None:
        bind(widget, binding.name, binding.value, binding.change, label=text.markdown(binding.label), **arguments)
        self._footnote(binding, note)

    def _footnote(self, binding: Binding, note: str) -> None:
        # It is one element either way, so that the widgets below keep their place and their focus.
        refusal = self._state.refusal
        if refusal is not None and refusal.source == binding.name:
            st.html(refusal_html(refusal.problems))
        else:
            st.html(f'<p class="note">{text.in_html(note)}</p>')


def plainly(problems: Sequence[str]) -> str:
    """Why a change was refused, for showing beside the control that asked for it."""
    sentences = []
    for problem in problems[:_MOST_PROBLEMS_SHOWN]:
        cause = _FIELD_PATH.sub("", problem)
        if cause != problem:
            for key, words in _FIELD_WORDS.items():
                cause = cause.replace(key, tr(words))
        if cause != problem and language() == "en":
            cause = f"It {cause}" if cause.startswith("must") else cause[:1].upper() + cause[1:]
        sentences.append(cause.replace("at least 1e-06", "more than 0"))
    if len(problems) > len(sentences):
        sentences.append(tr("There are {count:,} more like this.", count=len(problems) - len(sentences)))
    return paragraph(sentences)


def not_changed(problems: Sequence[str]) -> str:
    return paragraph([tr("Not changed."), plainly(problems)])


def change_label(setting: str) -> str:
    """What Undo calls a change of the setting that has this label."""
    return tr("Change {setting}", setting=setting)


def refusal_html(problems: Sequence[str]) -> str:
    return f'<p class="refusal" role="alert">{text.in_html(not_changed(problems))}</p>'


def _values(value: float | tuple[float, float]) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,)
