"""Widgets whose value lives in the view's memory, so that it survives a visit to another view."""

from typing import Any

import streamlit as st

from dashboard.views.report.memory import Report


def bound(memory: Report, name: str, shown: Any = None) -> dict[str, Any]:
    """A widget's `key` and `on_change` for a field of the memory. `shown` stands in for a value that no longer fits."""
    key = f"report-{name}"
    st.session_state[key] = getattr(memory, name) if shown is None else shown
    return {"key": key, "on_change": lambda: setattr(memory, name, st.session_state[key])}
