"""The Plan view's Plotly figures."""

from typing import Any

import plotly.graph_objects as go

from dashboard.page.text import plotly
from dashboard.reports import palette, summary
from dashboard.reports.summary import DeliveryRow, hours
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.scenario import Point

CONFIG = {"displayModeBar": False}

_MOST_POINTS_NAMED = 60
_LONGEST_TICK = 14
_AXIS = {"gridcolor": palette.GRID, "linecolor": palette.GRID, "zeroline": False, "automargin": True}


def arrivals(plan: Plan, ship: int | None = None) -> go.Figure:
    """Each delivery's window as a bar and its arrival as a dot, point by point. A ship picked stands out."""
    scenario, rows = summary.with_display_names(plan.scenario), summary.delivery_rows(plan)
    visited = {row.point_id for row in rows}
    points = [point for point in scenario.points if point.id in visited]
    place = {point.id: index for index, point in enumerate(points)}
    width = 0.8 / len(scenario.levels)
    titles = {row.ship: row.title for row in summary.ship_rows(plan)}
    traces: list[dict[str, Any]] = []
    for level in sorted({row.level for row in rows}):
        own = [row for row in rows if row.level == level]
        x = [place[row.point_id] - 0.4 + width * (level - 0.5) for row in own]
        traces += _level_traces(own, x, width, plotly(scenario.levels[level - 1].name), ship, len(points), titles)
    ticks: dict[str, Any] = {"showticklabels": False}
    if len(points) <= _MOST_POINTS_NAMED:
        names = [_shortened(point) for point in points]
        ticks = {"tickvals": list(place.values()), "ticktext": list(map(plotly, names)), "tickfont": {"size": 10}}
    across = {"title": tr("Point"), "showgrid": False, "range": [-0.7, len(points) - 0.3], **ticks}
    up = tr("Hours after the call") if summary.uses_ready_time(scenario) else tr("Hours after leaving port")
    return figure_of(traces, across, {"title": up, "rangemode": "tozero"}, barmode="overlay")


def convergence(plan: Plan) -> go.Figure:
    """The cost that the search lowers, against its work, down to any proved lower bound."""
    joint = plan.scenario.policy.objective == "joint"
    # A plan that left out more was cheaper without being better.
    history = [step for step in plan.search.history if step.unmet == plan.search.history[-1].unmet]
    steps = [(step.work, step.lower + joint * step.upper) for step in history]
    if plan.costs is not None:
        steps.append((plan.search.work, plan.costs.total if joint else plan.costs.lower))
    work, costs = zip(*steps, strict=True)
    line = {"color": palette.LOWER, "shape": "hv"}
    hover = tr("{cost} after {moves} moves", cost="%{y:,.0f}", moves="%{x:,}") + "<extra></extra>"
    traces = [
        {
            "x": work,
            "y": costs,
            "name": tr("Best so far"),
            "mode": "lines+markers",
            "line": line,
            "hovertemplate": hover,
        }
    ]
    if plan.lower_bound is not None and not joint:
        dashed = {"color": palette.MUTED, "dash": "dash"}
        traces.append(
            {
                "x": (0, work[-1]),
                "y": [plan.lower_bound] * 2,
                "name": tr("Proved lower bound"),
                "mode": "lines",
                "line": dashed,
            }
        )
    currency = plotly(summary.currency_name(plan.scenario.currency))
    title = tr("{cost} ({currency})", cost=tr(summary.COST_LABELS["total" if joint else "lower"]), currency=currency)
    across = {"title": tr("Search moves"), "rangemode": "tozero"}
    return figure_of(traces, across, {"title": title, "tickformat": ",.8~r"}, showlegend=True)


def _shortened(point: Point) -> str:
    """Cut in the middle if the name ends in its id, which is what tells it from the others."""
    if len(point.name) <= _LONGEST_TICK:
        return point.name
    tag = f"[{point.id}]" if point.name.endswith(f" [{point.id}]") else ""
    return f"{point.name[: max(4, _LONGEST_TICK - len(tag))]}…{tag}"


def _level_traces(
    rows: list[DeliveryRow],
    x: list[float],
    width: float,
    name: str,
    ship: int | None,
    points: int,
    titles: dict[int, str],
) -> list[dict[str, Any]]:
    colour = palette.level_colour(rows[0].level)
    shared = {"x": x, "legendgroup": str(rows[0].level), "name": name}
    windows = {
        "type": "bar",
        "base": [row.expected_h for row in rows],
        "y": [row.deadline_h - row.expected_h for row in rows],
        "width": width * 0.9,
        "marker": {"color": colour, "opacity": 0.22, "line": {"width": 0}},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    delays = [row.slowest_h - row.arrival_h for row in rows]
    dots = {
        "mode": "markers",
        "y": [row.arrival_h for row in rows],
        "marker": {"color": colour, "size": 6 if points <= _MOST_POINTS_NAMED else 3},
        "selectedpoints": None if ship is None else [index for index, row in enumerate(rows) if row.ship == ship],
        "selected": {"marker": {"size": 10}},
        "error_y": {
            "array": delays,
            "symmetric": False,
            "width": 0,
            "thickness": 1,
            "color": colour,
            "visible": any(delays),
        },
        "hovertext": [_hover(row, name, titles[row.ship]) for row in rows],
        "hoverinfo": "text",
    }
    return [shared | windows, shared | dots]


def _hover(row: DeliveryRow, level: str, ship: str) -> str:
    times = {"ship": ship, "time": hours(row.arrival_h)}
    lines = [
        f"<b>{plotly(row.point)}</b> · {level} · {summary.units(row.units)}",
        tr("{ship} arrives at {time}, or {slowest} in the worst case", slowest=hours(row.slowest_h), **times)
        if row.slowest_h > row.arrival_h
        else tr("{ship} arrives at {time}", **times),
        tr("Expected {expected}, deadline {deadline}", expected=hours(row.expected_h), deadline=hours(row.deadline_h)),
    ]
    return "<br>".join(lines)


def figure_of(traces: list[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> go.Figure:
    return go.Figure(
        traces,
        {
            "template": "none",
            "height": 340,
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "font": {"family": "Source Sans, sans-serif", "size": 13, "color": palette.INK},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemsizing": "constant"},
            "xaxis": _AXIS | x,
            "yaxis": _AXIS | y,
            "uirevision": "kept",
            **layout,
        },
    )
