"""The controls with which the user corrects how a file is read."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bound
from dashboard.views.data.cells import label_of
from dashboard.views.data.upload import Upload
from dashboard.views.data.widgets import note
from geodata.tables.choices import listed
from geodata.tables.dates import DATE_ORDERS
from geodata.tables.headers import split_key
from geodata.tables.mapping import ANGLE_PARTS, keys_for
from geodata.tables.positions import AXES
from geodata.tables.reading import Reading
from geodata.tables.sources.decoding import CODE_PAGES
from memd_core.limits import MAX_AMOUNT

_SETTINGS = {
    "sheet": ("Sheet or layer", {}),
    "encoding": ("Encoding", {"utf-8": "Unicode (UTF-8)", **CODE_PAGES}),
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "dates": ("Dates", DATE_ORDERS),
    "axes": ("Axes", AXES),
    "crs": ("Coordinate system", {}),
}
_NOT_READ = "(not read)"
_FIELDS_IN_A_ROW = 6
_MOST_VALUES_OFFERED = 5_000


def show_questions(upload: Upload) -> None:
    """Each doubt with its answer beside it."""
    for name, question in upload.questions.items():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=f"question-{name}"):
            st.warning(text.markdown(question.text))
            _setting(upload, name, dict(question.options), question.assumed, label_visibility="collapsed")


def show_defaults(upload: Upload, reading: Reading) -> None:
    """Only the defaults that this file needs."""
    defaults = upload.choices.defaults

    def change(name: str, value: float) -> None:
        # The other end of the window gives way, so that the two can be changed in either order.
        values = {**dict(defaults), name: value}
        pick, other = (max, "latest_h") if name == "expected_h" else (min, "expected_h")
        values[other] = pick(values["expected_h"], values["latest_h"])
        upload.choose("defaults", defaults.changed(**values))

    with st.container(horizontal=True):
        for name, value in defaults:
            if name in reading.findings.defaults_used:
                options = bound(f"import-default-{name}", value, partial(change, name))
                st.number_input(
                    f"Default {label_of(name).lower()}", 0.0, MAX_AMOUNT, step=1.0, format="%.12g", width=170, **options
                )


def show_columns(upload: Upload, reading: Reading, levels: int, *, expanded: bool) -> None:
    """A choice of column for each field."""
    headers = reading.table.headers
    rare = {key for parts in ANGLE_PARTS.values() for key in parts}
    usual = [key for key in keys_for(upload.kind, levels) if key not in rare]
    keys = list(dict.fromkeys([*usual, *reading.columns, *upload.choices.columns]))
    # The fields of the levels start a row of their own, so that each level's three stay together.
    parts = [[key for key in keys if bool(split_key(key)[1]) == levelled] for levelled in (False, True)]
    groups = [part[start:] for part in parts for start in range(0, len(part), _FIELDS_IN_A_ROW)]
    note(
        "Read: "
        + (
            ", ".join(f"{label_of(key)} from “{headers[column]}”" for key, column in reading.columns.items())
            or "nothing"
        )
        + (f". Not read: {listed(reading.unread_headers)}." if reading.unread_headers else ".")
    )
    with st.expander("Correct the columns", expanded=expanded):
        for group in groups:
            for key, place in zip(group, st.columns(_FIELDS_IN_A_ROW), strict=False):
                header = headers[reading.columns[key]] if key in reading.columns else ""
                place.selectbox(
                    label_of(key),
                    ["", *headers],
                    format_func=lambda header: header or _NOT_READ,
                    **bound(f"import-column-{key}", header, partial(_choose_column, upload, key)),
                )


def show_other_options(upload: Upload, reading: Reading) -> None:
    """Which rows to keep, and the settings about which there was no doubt."""
    needed = reading.remedy == "narrower" or upload.filter_header is not None
    with st.expander("Keep only some rows, and other options", expanded=needed):
        _show_filter(upload, reading)
        with st.container(horizontal=True):
            for name, (_, options) in _SETTINGS.items():
                if name not in upload.questions and name != "sheet":
                    _setting(upload, name, {"": "As found", **options}, "")


def _choose_column(upload: Upload, key: str, header: str) -> None:
    upload.choose_column(key, header or None)


def _setting(upload: Upload, name: str, options: dict[str, str], assumed: str, **look: Any) -> None:
    label, value = _SETTINGS[name][0], getattr(upload.choices, name) or assumed
    binding = (
        bound(f"import-{name}", value, lambda chosen: upload.choose(name, chosen if chosen.strip() else None)) | look
    )
    if name == "crs":
        st.text_input(label, placeholder="Such as EPSG:32650", width=220, **binding)
    else:
        options.setdefault(value, value)
        st.selectbox(label, list(options), format_func=options.__getitem__, width=220, **binding)


def _show_filter(upload: Upload, reading: Reading) -> None:
    table = reading.table
    header = upload.filter_header if upload.filter_header in table.headers else None

    def choose_header(chosen: str | None) -> None:
        upload.filter_header = chosen
        upload.choose("where", ())

    values = sorted(set(map(str, table.values(table.headers.index(header))))) if header else []
    chosen = [condition.removeprefix(f"{header}=") for condition in upload.choices.where]
    with st.container(horizontal=True, wrap=False):
        st.selectbox("Keep rows whose", table.headers, None, width=220, **bound("import-filter", header, choose_header))
        st.multiselect(
            "is one of",
            list(dict.fromkeys([*chosen, *values[:_MOST_VALUES_OFFERED]])),
            accept_new_options=True,
            disabled=header is None,
            **bound(
                "import-values", chosen, lambda kept: upload.choose("where", [f"{header}={value}" for value in kept])
            ),
        )
