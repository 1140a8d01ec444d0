"""A study's panels as Plotly figures."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard import palette
from dashboard.page import text
from dashboard.studies.chart import Axis, Chart, HeatMap, Mark, Panel, Series
from dashboard.summary import COST_LABELS, money

_HEIGHT = 330
_PARTY_COLOURS = {COST_LABELS["upper"]: palette.UPPER, COST_LABELS["lower"]: palette.LOWER}
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross")
_MARK_LINES = {"ports": (palette.MUTED, "dot"), "no plan": (palette.BAD, "dash"), "now": (palette.GOOD, "solid")}
_MOST_CELLS_LABELLED = 8
_LETTERS_IN_HALF_A_PANEL = 21
# A click picks a plan; it must not fade the other points.
_UNFADED = {"marker": {"opacity": 1}, "textfont": {"color": palette.INK}}


def figures_of(chart: Chart, picked: int | None = None) -> list[go.Figure]:
    """One figure a panel. Each point's `customdata` holds its plan's position; the `picked` one is ringed."""
    names = [series.name for panel in chart.panels if isinstance(panel, Panel) for series in panel.series]
    order = {name: index for index, name in enumerate(dict.fromkeys(names))}
    return [
        _heat_map(panel, picked) if isinstance(panel, HeatMap) else _panel(panel, order, picked)
        for panel in chart.panels
    ]


def _panel(panel: Panel, order: Mapping[str, int], picked: int | None) -> go.Figure:
    figure = _frame(panel.x, panel.y)
    for series in panel.series:
        figure.add_trace(_trace(series, panel, order[series.name], picked))
    numbers = [x for series in panel.series for x in series.x if not isinstance(x, str)]
    if numbers:
        low, high = min(numbers), max(numbers)
        margin = 0.05 * (high - low) or 1.0
        # Fixed, so that the axis stands still while results arrive.
        figure.update_xaxes(range=[low - margin, high + margin], tickformat=",~f")
        if high - low < 8 and all(float(x).is_integer() for x in numbers):
            figure.update_xaxes(dtick=1)
        for mark in panel.marks:
            _add_mark(figure, mark, _runs_high(panel, mark.x, margin / 2), leftmost=mark.x == low)
    else:
        categories = len({x for series in panel.series for x in series.x})
        figure.update_xaxes(type="category").update_layout(bargap=0.7 if categories == 1 else 0.35)
    if any(series.style != "line" for series in panel.series):
        figure.update_yaxes(rangemode="tozero")
    return figure.update_layout(showlegend=len(panel.series) > 1)


def _trace(series: Series, panel: Panel, index: int, picked: int | None) -> go.Bar | go.Scatter:
    colour = _PARTY_COLOURS.get(series.name, palette.series_colour(index))
    plans = series.plans or (None,) * len(series.x)
    hover = [
        _lines(f"{series.name}: {_figure(y)} {panel.y.unit}", f"{panel.x.title}: {_figure(x)}", note)
        for x, y, note in zip(series.x, series.y, series.notes or ("",) * len(series.x), strict=True)
    ]
    shared: dict[str, Any] = {
        "name": text.plotly(series.name),
        "x": [text.plotly(x) if isinstance(x, str) else x for x in series.x],
        "y": list(series.y),
        "customdata": [[plan] for plan in plans],
        "hovertext": hover,
        "hoverinfo": "text",
        "unselected": _UNFADED,
    }
    if series.intervals:
        ends = [(high - (y or 0), (y or 0) - low) for y, (low, high) in zip(series.y, series.intervals, strict=True)]
        above, below = zip(*ends, strict=True)
        shared["error_y"] = {"array": above, "arrayminus": below, "color": palette.INK, "thickness": 1}
    if series.style == "bars":
        labels = [_figure(y) for y in series.y]
        return go.Bar(**shared, marker_color=colour, text=labels, textposition="outside", cliponaxis=False)
    if series.style == "steps":
        return go.Scatter(**shared, mode="lines", line={"color": colour, "shape": "hv", "width": 2.5})
    rings = [3 if plan is not None and plan == picked else 0 for plan in plans]
    marker = {
        "size": [14 if ring else 9 for ring in rings],
        "symbol": _SYMBOLS[index % len(_SYMBOLS)] if series.name not in _PARTY_COLOURS else "circle",
        "line": {"width": rings, "color": palette.INK},
        "opacity": 1,
    }
    return go.Scatter(**shared, mode="lines+markers", line={"color": colour}, marker=marker)


def _add_mark(figure: go.Figure, mark: Mark, below: bool, *, leftmost: bool) -> None:
    colour, dash = _MARK_LINES[mark.kind]
    line = {"color": colour, "dash": dash, "width": 1}
    figure.add_shape(type="line", x0=mark.x, x1=mark.x, y0=0, y1=1, yref="paper", line=line, layer="below")
    if mark.label:
        figure.add_annotation(
            text=_lines(*textwrap.wrap(mark.label, _LETTERS_IN_HALF_A_PANEL)),
            align="left" if below else "right",
            x=mark.x,
            y=0 if below else 1,
            yref="paper",
            xanchor="right" if leftmost else "left",
            yanchor="bottom" if below else "top",
            textangle=-90,
            showarrow=False,
            font={"size": 12, "color": colour},
            borderpad=0,
            xshift=-3 if leftmost else 4,
        )


def _runs_high(panel: Panel, x: float, label_offset: float) -> bool:
    """Whether the curves lie in the upper half of the panel at this place, leaving room for a label below."""
    heights = [y for series in panel.series for y in series.y if y is not None]
    heights += [0.0 for series in panel.series if series.style != "line"]
    here = []
    for series in panel.series:
        pairs = zip(series.x, series.y, strict=True)
        points = [(at, y) for at, y in pairs if isinstance(at, int | float) and y is not None]
        if series.style == "line" and points:
            # The label stands beside its line, where a steep curve has already moved on.
            here.append(float(np.interp(x + label_offset, *np.transpose(sorted(points)))))
        else:
            here += [y for at, y in points if at == x]
    return any(2 * y > min(heights) + max(heights) for y in here)


def _heat_map(panel: HeatMap, picked: int | None) -> go.Figure:
    figure = _frame(panel.x, panel.y)
    figure.add_heatmap(
        z=[list(row) for row in panel.values],
        colorscale=[[0, "#f2f7fb"], [1, "#5aa2d0"]],
        colorbar={"thickness": 10, "tickformat": ",~f"},
        hoverinfo="skip",
        xgap=2,
        ygap=2,
    )
    cells = [(column, row) for row in range(len(panel.rows)) for column in range(len(panel.columns))]
    plans = [panel.plans[row][column] if panel.plans else None for column, row in cells]
    hover = [
        _lines(
            f"{panel.colour.label}: {_figure(panel.values[row][column])} {panel.colour.unit}",
            f"{panel.x.title}: {panel.columns[column]}",
            f"{panel.y.title}: {panel.rows[row]}",
            panel.notes[row][column] if panel.notes else "",
        )
        for column, row in cells
    ]
    roomy = max(len(panel.columns), len(panel.rows) / 2) <= _MOST_CELLS_LABELLED
    labels = [panel.labels[row][column] for column, row in cells]
    labels = [label if roomy else "×" if label[:1].isalpha() else "" for label in labels]
    # A heat map reports no clicks, so an unseen marker lies over each cell.
    figure.add_scatter(
        x=[column for column, _ in cells],
        y=[row for _, row in cells],
        mode="markers+text",
        marker={"size": 30, "symbol": "square", "color": "rgba(0,0,0,0)"},
        text=[
            f"<b>{each}</b>" if plan == picked is not None else each for each, plan in zip(labels, plans, strict=True)
        ],
        textfont={"size": 11, "color": palette.INK},
        unselected=_UNFADED,
        customdata=[[plan] for plan in plans],
        hovertext=hover,
        hoverinfo="text",
    )
    figure.update_xaxes(**_cell_ticks(panel.columns)).update_yaxes(**_cell_ticks(panel.rows))
    title = {"text": text.plotly(panel.colour.title), "font": {"size": 14, "weight": 400}}
    return figure.update_layout(title=title, showlegend=False)


def _cell_ticks(labels: Sequence[str]) -> dict[str, Any]:
    ticks = {"tickvals": list(range(len(labels))), "ticktext": list(labels)}
    return {**ticks, "range": [-0.5, len(labels) - 0.5], "showgrid": False, "zeroline": False}


def _frame(x: Axis, y: Axis) -> go.Figure:
    axis = {"fixedrange": True, "automargin": True, "gridcolor": palette.GRID, "tickfont": {"color": palette.MUTED}}
    return go.Figure(
        layout={
            "height": _HEIGHT,
            "margin": {"l": 0, "r": 20, "t": 30, "b": 0},
            "xaxis": {**axis, "title": {"text": text.plotly(x.title), "font": {"color": palette.INK}}},
            "yaxis": {
                **axis,
                "title": {"text": text.plotly(y.title), "font": {"color": palette.INK}},
                "tickformat": ",~f",
            },
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "hovermode": "closest",
        }
    )


def _lines(*lines: str) -> str:
    return "<br>".join(text.plotly(line) for line in lines if line)


def _figure(value: object) -> str:
    return money(value) if isinstance(value, int | float) else str(value or "")
