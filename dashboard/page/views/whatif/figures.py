"""A placed chart as a Plotly figure."""

import unicodedata
from typing import Any

import plotly.graph_objects as go

from dashboard.page import text
from dashboard.reports import palette
from dashboard.reports.studies.chart import Chart
from dashboard.reports.studies.placement import place
from dashboard.reports.studies.placement.drawing import Fill, Polyline, Rectangle

_FONT_PX = 14
# In ems: the least that style.css gives a chart. A wider window spreads the same placement out.
_WIDTH = 48


def figure_of(chart: Chart, picked: int | None = None, width: float = _WIDTH) -> go.Figure:
    """Each target's `customdata` holds its plan's position, and the `picked` one is outlined."""
    drawing = place(chart, width, _width_of)
    labels = drawing.labels
    markers = drawing.markers
    targets = drawing.targets
    # Selecting a target must not fade the rest.
    scenery = {"hoverinfo": "skip", "cliponaxis": False, "unselected": {"marker": {"opacity": 1}}}
    traces = [
        go.Bar(
            orientation="h",
            base=[each.area.left for each in targets],
            x=[each.area.right - each.area.left for each in targets],
            y=[(each.area.top + each.area.bottom) / 2 for each in targets],
            width=[each.area.bottom - each.area.top for each in targets],
            marker_color="rgba(0,0,0,0)",
            customdata=[[each.plan] for each in targets],
            hovertext=["<br>".join(map(text.plotly, each.hover)) for each in targets],
            hoverinfo=["text" if each.hover else "none" for each in targets],
            hoverlabel={"bgcolor": "white", "bordercolor": palette.MUTED, "font": {"color": palette.INK}},
        ),
        go.Scatter(
            x=[each.x for each in markers],
            y=[each.y for each in markers],
            mode="markers",
            marker={"size": 9, "symbol": [each.shape for each in markers], "color": [each.colour for each in markers]},
            **scenery,
        ),
    ]
    annotations = [
        {"x": each.x, "y": each.y, "text": text.plotly(each.text), "xanchor": each.align, "showarrow": False}
        | {"borderpad": 0, "font": {"size": _FONT_PX, "color": each.colour, "weight": 600 if each.bold else 400}}
        for each in labels
    ]
    outline = {"line": {"color": palette.INK, "width": 1.5}}
    outlines = [_rectangle(each.area) | outline for each in targets if picked is not None and each.plan == picked]
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "height": round(_FONT_PX * drawing.height) + 8,
        "margin": {"l": 2, "r": 2, "t": 4, "b": 4},
        "xaxis": {**hidden, "range": [0, drawing.width]},
        "yaxis": {**hidden, "range": [drawing.height, 0]},
        "shapes": [*map(_shape, drawing.shapes), *outlines],
        "annotations": annotations,
        "barmode": "overlay",
        "hovermode": "closest",
        "showlegend": False,
    }
    return go.Figure(traces, layout)


def _width_of(words: str) -> float:
    """An estimate on the wide side, since only the browser knows its font."""
    return sum(1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.49 for letter in words)


def _shape(shape: Fill | Polyline) -> dict[str, Any]:
    if isinstance(shape, Fill):
        return _rectangle(shape.area) | {"fillcolor": shape.colour, "line": {"width": 0}, "layer": "below"}
    path = "M" + "L".join(f"{x:.3f},{y:.3f}" for x, y in shape.points)
    line = {"color": shape.colour, "width": _FONT_PX * shape.width}
    return {"type": "path", "path": path, "line": line, "layer": "below"}


def _rectangle(area: Rectangle) -> dict[str, Any]:
    return {"type": "rect", "x0": area.left, "x1": area.right, "y0": area.top, "y1": area.bottom}
