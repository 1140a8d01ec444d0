"""The controls with which the user corrects how a file is read."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.views.data.upload import UploadedList
from dashboard.page.views.data.widgets import note
from geodata.coordinates import NOTATIONS
from geodata.tables.choices import Defaults
from geodata.tables.dates import DATE_ORDERS
from geodata.tables.headers import split_key
from geodata.tables.labels import label_of
from geodata.tables.mapping import ANGLE_PARTS, keys_for
from geodata.tables.phrases import listed, sentences
from geodata.tables.positions import AXES
from geodata.tables.reading import Reading
from geodata.tables.sources.decoding import CODE_PAGES
from memd_core.language import marked, tr
from memd_core.limits import MAX_AMOUNT

_SETTINGS = {
    "sheet": (marked("Sheet or layer"), {}),
    "encoding": (marked("Encoding"), {"utf-8": marked("Unicode (UTF-8)"), **CODE_PAGES}),
    "decimal": (marked("Decimal mark"), {"point": marked("Point: 1,234.5"), "comma": marked("Comma: 1.234,5")}),
    "dates": (marked("Dates"), DATE_ORDERS),
    "axes": (marked("Axes"), AXES),
    "degrees": (marked("Degrees are written as"), NOTATIONS),
    "crs": (marked("Coordinate system"), {}),
}
_OF_POSITIONS = ("axes", "degrees", "crs")
_DEFAULTS = {
    "units": marked("Default units"),
    "expected_h": marked("Default expected (h)"),
    "latest_h": marked("Default latest (h)"),
    "build_cost": marked("Default build cost"),
}
_FIELDS_IN_A_ROW = 6


def show_questions(uploaded: UploadedList) -> None:
    """Each doubt with its answer beside it."""
    for name, question in uploaded.questions.items():
        with st.container(
            horizontal=True, vertical_alignment="center", wrap=False, key=f"question-{uploaded.kind}-{name}"
        ):
            st.warning(text.markdown(question.text))
            _setting(uploaded, name, dict(question.options), question.assumed, label_visibility="collapsed")


def show_unread_columns(uploaded: UploadedList, reading: Reading) -> None:
    """A question for each column that was not read and looks as if it matters."""
    for header, key, present in reading.unread_columns:
        name = f"unread-{uploaded.kind}-{reading.table.headers.index(header)}"
        question = tr("“{header}” was not read. Does it hold “{field}”?", header=header, field=label_of(key))
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=f"question-{name}"):
            st.warning(text.markdown(question))
            st.button(tr("Read it"), key=f"{name}-read", on_click=uploaded.choose_column, args=(key, header))
            st.button(tr("Leave it out"), key=f"{name}-leave", on_click=uploaded.choose_column, args=(key, present))


def show_defaults(uploaded: UploadedList, reading: Reading) -> None:
    """Only the defaults that this file needs."""
    defaults = uploaded.choices.defaults

    def change(name: str, value: float) -> None:
        # The other end of the window gives way, so that the two can be changed in either order.
        now = uploaded.choices.defaults
        values = {**now.model_dump(exclude_unset=True), name: value}
        if values.get("expected_h", now.expected_h) > values.get("latest_h", now.latest_h):
            values |= {"expected_h": value, "latest_h": value}
        uploaded.choose("defaults", Defaults.from_data(values))

    with st.container(horizontal=True):
        for name, value in defaults:
            if not reading.lines.keys().isdisjoint(reading.findings.defaults_used.get(name, ())):
                bind(
                    st.number_input,
                    f"import-{uploaded.kind}-default-{name}",
                    value,
                    partial(change, name),
                    label=tr(_DEFAULTS[name]),
                    min_value=0.0,
                    max_value=MAX_AMOUNT,
                    step=1.0,
                    format="%.12g",
                    width=160,
                )


def show_columns(uploaded: UploadedList, reading: Reading, levels: int, *, expanded: bool) -> None:
    """A choice of column for each field."""
    headers = reading.table.headers
    rare = {key for parts in ANGLE_PARTS.values() for key in parts}
    usual = [key for key in keys_for(uploaded.kind, levels) if key not in rare]
    keys = list(dict.fromkeys([*usual, *reading.columns, *uploaded.choices.columns]))
    # The fields of the levels start a row of their own, so that each level's three stay together.
    parts = [[key for key in keys if bool(split_key(key)[1]) == levelled] for levelled in (False, True)]
    groups = [part[start:] for part in parts for start in range(0, len(part), _FIELDS_IN_A_ROW)]
    read = [
        tr("{field} from “{header}”", field=label_of(key), header=headers[column])
        for key, column in reading.columns.items()
    ]
    said = [tr("Read: {columns}.", columns=listed(read, len(read))) if read else tr("No column was read.")]
    if reading.unread_headers:
        said.append(tr("Not read: {columns}.", columns=listed(reading.unread_headers)))
    note(sentences(said))
    with st.expander(tr("Correct the columns"), expanded=expanded):
        for group in groups:
            for key, place in zip(group, st.columns(_FIELDS_IN_A_ROW), strict=False):
                header = headers[reading.columns[key]] if key in reading.columns else ""
                bind(
                    place.selectbox,
                    f"import-{uploaded.kind}-column-{key}",
                    header,
                    partial(_choose_column, uploaded, key),
                    label=label_of(key),
                    options=["", *headers],
                    format_func=lambda header: header or tr("(not read)"),
                )


def show_other_options(uploaded: UploadedList) -> None:
    """The settings about which there was no doubt."""
    with st.expander(tr("Other options")), st.container(horizontal=True):
        for name, (_, options) in _SETTINGS.items():
            applies = name != "sheet" and not (uploaded.kind == "classes" and name in _OF_POSITIONS)
            if applies and name not in uploaded.questions:
                _setting(uploaded, name, {"": tr("As found")} | {key: tr(label) for key, label in options.items()}, "")


def _choose_column(uploaded: UploadedList, key: str, header: str) -> None:
    uploaded.choose_column(key, header or None)


def _setting(uploaded: UploadedList, name: str, options: dict[str, str], assumed: str, **look: Any) -> None:
    value = getattr(uploaded.choices, name) or assumed
    look |= {"label": tr(_SETTINGS[name][0]), "width": 220}

    def change(chosen: str | None) -> None:
        uploaded.choose(name, chosen if chosen and chosen.strip() else None)

    if name == "crs":
        bind(st.text_input, f"import-{uploaded.kind}-crs", value, change, placeholder=tr("Such as EPSG:32650"), **look)
    else:
        options.setdefault(value, value or tr("Choose…"))
        bind(
            st.selectbox,
            f"import-{uploaded.kind}-{name}",
            value,
            change,
            options=list(options),
            format_func=options.get,
            **look,
        )
