"""The History view's Plotly figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.page.text import plotly
from dashboard.page.views.plan.charts import figure_of
from dashboard.reports import palette
from dashboard.reports.history.sentences import share_text
from dashboard.reports.history.verdicts import SYMBOLS
from dashboard.reports.summary import level_names
from memd_core.language import tr
from memd_core.replay.build_up import arrivals_of, tiers_of
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Replay, Tally

_MOST_BARS_LABELLED = 18


def shares(
    tallies: Mapping[int, Tally], names: Mapping[int, str], chosen: range | None, across: dict[str, Any]
) -> go.Figure:
    """A bar for each year or month, split by verdict, under its share on time. Those not `chosen` are pale."""
    said = [
        f"<b>{names[at]}</b>: "
        + tr("{share} of {count:,} on time", share=share_text(tally.share), count=tally.incidents)
        for at, tally in tallies.items()
    ]
    opacity = [1 if chosen is None or at in chosen else 0.25 for at in tallies]
    traces: list[dict[str, Any]] = [
        {
            "type": "bar",
            "x": list(tallies),
            "y": [tally[verdict] for tally in tallies.values()],
            "name": tr(SYMBOLS[verdict].name),
            "marker": {"color": SYMBOLS[verdict].colour, "opacity": opacity},
            "customdata": said,
            "hovertemplate": "%{customdata}<br>%{fullData.name}: %{y:,}<extra></extra>",
        }
        for verdict in (IncidentVerdict.ON_TIME, *CAUSES)
    ]
    if len(tallies) <= _MOST_BARS_LABELLED:
        labels = [share_text(tally.share) for tally in tallies.values()]
        heights = [tally.incidents for tally in tallies.values()]
        above = {"mode": "text", "textposition": "top center", "textfont": {"size": 11}, "cliponaxis": False}
        traces.append(
            {"x": list(tallies), "y": heights, "text": labels, "hoverinfo": "skip", "showlegend": False, **above}
        )
    up = {"title": tr("Incidents"), "fixedrange": True}
    layout = {"barmode": "stack", "bargap": 0.15, "height": 270, "dragmode": False, "legend_traceorder": "normal"}
    return figure_of(traces, {"showgrid": False, "fixedrange": True, **across}, up, **layout)


def build_up(replayed: Replay, row: int) -> go.Figure:
    """For each level, the units on scene as a line, against the steps of those due."""
    tiers, names = tiers_of(replayed, row), level_names(replayed.scenario)
    arrivals = {level: arrivals_of(replayed, row, level) for level in dict.fromkeys(tier.level for tier in tiers)}
    hours = [*(tier.deadline_h for tier in tiers), *(each.hour for own in arrivals.values() for each in own)]
    end = 1.08 * max(*hours, 1)
    traces: list[dict[str, Any]] = []
    # Each line is thinner than the one under it, so that levels with the same amounts all show.
    widths = np.linspace(1 + 1.5 * min(len(arrivals), 4), 2.2, len(arrivals)).tolist()
    for width, (level, own) in zip(widths, arrivals.items(), strict=True):
        colour, name = palette.level_colour(level), plotly(names[level - 1])
        due = [tier for tier in tiers if tier.level == level]
        hover = tr("{units} by {hours} h", units="%{y:,}", hours="%{x:.1f}") + "<extra></extra>"
        shared: dict[str, Any] = {"name": name, "legendgroup": str(level)}
        on_scene = {
            "x": [0, *(each.hour for each in own), end],
            "y": [0, *(each.on_scene for each in own), own[-1].on_scene if own else 0],
            "mode": "lines",
            "line": {"color": colour, "shape": "hv", "width": width},
            "hovertemplate": f"{tr('On scene')}: {hover}",
        }
        steps = {
            "x": [due[0].deadline_h, *(tier.deadline_h for tier in due), end],
            "y": [0, *(tier.due for tier in due), due[-1].due],
            "mode": "lines+markers",
            "line": {"color": colour, "shape": "hv", "width": 1, "dash": "dot"},
            "marker": {
                "size": [0, *(9 for _ in due), 0],
                "symbol": ["circle", *("circle-open" if tier.is_met else "x" for tier in due)],
                "opacity": 1,
            },
            "hovertemplate": f"{tr('Due')}: {hover}",
            "showlegend": False,
        }
        traces += [shared | on_scene, shared | steps]
    across = {
        "title": {"text": tr("Hours. Solid: on scene. Dotted: due."), "standoff": 4},
        "range": [0, end],
        "fixedrange": True,
    }
    up = {"title": {"text": tr("Units"), "standoff": 8}, "rangemode": "tozero", "fixedrange": True}
    margin = {"l": 10, "r": 4, "t": 24, "b": 4}
    return figure_of(traces, across, up, height=200, showlegend=True, margin=margin, font_size=12, uirevision=row)
