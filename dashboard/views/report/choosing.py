"""Widgets whose value lives in the view's memory, so that it survives a visit to another view."""

from functools import partial
from typing import Any

from dashboard.page import binding
from dashboard.views.report.memory import Report


def bound(memory: Report, name: str, shown: Any = None) -> dict[str, Any]:
    """A widget's `key` and `on_change` for a field of the memory. `shown` stands in for a value that no longer fits."""
    value = getattr(memory, name) if shown is None else shown
    return binding.bound(f"report-{name}", value, partial(setattr, memory, name))
