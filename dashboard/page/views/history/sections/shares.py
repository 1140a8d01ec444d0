"""The shares by year and by month, where a click chooses the period, and by kind and size."""

from collections.abc import Callable

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from dashboard.page.binding import held
from dashboard.page.state import PageState
from dashboard.page.views.history import charts
from dashboard.page.views.history.markup import heading_html, table_html
from dashboard.page.views.history.state import HistoryChoices, Shown, choices_of
from dashboard.page.views.plan.charts import CONFIG
from dashboard.reports.history import tables
from dashboard.reports.summary import MONTHS
from memd_core.language import language, tr

_MOST_ROWS = 12


def show(state: PageState, shown: Shown) -> None:
    if not shown.replayed.is_counted.any():
        return
    choices = choices_of(state)
    wide, narrow = st.columns([1.5, 1], gap="medium")
    with wide:
        st.html(heading_html(tr("By year"), tr("Click a bar to show only that year, and again to show all.")))
        _show_chart(choices, "years", shown.kept("years", lambda: _by_year(shown, choices)), lambda year: (year, year))
    with narrow:
        st.html(
            heading_html(tr("By month"), tr("The share on time is above each bar. Click one to show only that month."))
        )
        _show_chart(choices, "month", shown.kept("months", lambda: _by_month(shown, choices)), int)
    st.html(shown.kept("groups", lambda: _groups_html(shown)))


def _by_year(shown: Shown, choices: HistoryChoices) -> go.Figure:
    incidents = shown.replayed.scenario.incidents
    tallies = shown.replayed.tallies_by(incidents.years, choices.in_month(incidents))
    chosen = range(choices.years[0], choices.years[1] + 1) if choices.years else None
    ticks = {"tickformat": "d", "dtick": 1 if np.ptp([*tallies] or [0]) < 12 else None}
    return charts.shares(tallies, {year: str(year) for year in tallies}, chosen, ticks)


def _by_month(shown: Shown, choices: HistoryChoices) -> go.Figure:
    incidents, names = shown.replayed.scenario.incidents, dict(enumerate(map(tr, MONTHS), start=1))
    tallies = shown.replayed.tallies_by(incidents.months, choices.in_years(incidents))
    short = [name[:3] if language() == "en" else str(month) for month, name in names.items()]
    chosen = range(choices.month, choices.month + 1) if choices.month else None
    figure = charts.shares(tallies, names, chosen, {"tickvals": list(names), "ticktext": short, "range": [0.4, 12.6]})
    return figure.update_layout(showlegend=False)


def _show_chart(choices: HistoryChoices, field: str, figure: go.Figure, value_of: Callable[[int], object]) -> None:
    """A click replaces the chart, since Plotly would keep the bar selected when the period is changed elsewhere."""
    clicks, key = choices.clicks, f"chart-{field}-{choices.clicks}"

    def clicked() -> None:
        points = held(key, {}).get("selection", {}).get("points")
        if points and choices.clicks == clicks:  # A late message also calls back a chart that has been replaced.
            value = value_of(int(points[0]["x"]))
            setattr(choices, field, None if getattr(choices, field) == value else value)
            choices.clicks += 1

    st.plotly_chart(figure, key=key, config=CONFIG, theme=None, on_select=clicked, selection_mode="points")


def _groups_html(shown: Shown) -> str:
    both = tables.by_kind(shown.replayed, shown.among), tables.by_size(shown.replayed, shown.among)
    parts = [
        f"<section>{heading_html(each.title)}{table_html(each, _MOST_ROWS)}</section>" for each in both if each.rows[1:]
    ]
    dated = tables.by_year(shown.replayed, shown.among), tables.by_month(shown.replayed, shown.among)
    figures = "".join(f"<section>{table_html(each)}</section>" for each in dated)
    title = tr("The figures by year and by month")
    return (
        f'<details><summary>{title}</summary><div class="side-by-side">{figures}</div></details>'
        f'<div class="side-by-side">{"".join(parts)}</div>'
    )
