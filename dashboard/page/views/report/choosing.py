"""The choices beside a preview. Their values live in the view's state, and so survive a visit to another view."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.page import binding
from dashboard.page.views.report.state import Report
from dashboard.reports.exports.options import PAGE_NAMES, PageSize
from memd_core.language import tr

_CHOICES_WIDTH = 262


def side_by_side(preview_key: str) -> tuple[DeltaGenerator, DeltaGenerator]:
    """The places for the choices and for their preview."""
    row = st.container(key="report-side-by-side", horizontal=True, wrap=False, gap="medium")
    return row.container(width=_CHOICES_WIDTH), row.container(key=preview_key)


def choose(draw: Callable[..., Any], view_state: Report, name: str, shown: Any = None, **arguments: Any) -> None:
    """Draw a widget for a field of the view's state. `shown` stands in for a value that no longer fits."""
    value = getattr(view_state, name) if shown is None else shown
    binding.bind(draw, f"report-{name}", value, partial(setattr, view_state, name), **arguments)


def choose_page(view_state: Report, name: str, sizes: Sequence[PageSize]) -> None:
    choose(
        st.selectbox,
        view_state,
        name,
        label=tr("Page size"),
        options=sizes,
        format_func=lambda size: tr(PAGE_NAMES[size]),
    )
