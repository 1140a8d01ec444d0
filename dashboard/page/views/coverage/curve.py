"""The curve of the best ports: the share of points reached, against the number of reserves and their cost."""

import math

import plotly.graph_objects as go

from dashboard.page.text import plotly
from dashboard.reports import palette, summary
from dashboard.reports.coverage import description
from geodata.coverage.measured import Coverage
from memd_core.coverage.best_sets import BestSet
from memd_core.language import language, tr

_MOST_TICKS = 6
_AXIS = {"gridcolor": palette.GRID, "zeroline": False, "fixedrange": True, "automargin": True}


def curve_of(found: Coverage, picked: tuple[str, ...] | None, plan: Coverage | None) -> go.Figure:
    """A click anywhere above a number picks it: the first trace is unseen bars, whose `x` is that number."""
    sets, currency = found.best_sets, summary.currency_name(found.scenario.currency)
    counts = [len(each.reserves) for each in sets]
    scenery = {"hoverinfo": "skip", "cliponaxis": False, "unselected": {"marker": {"opacity": 1}}}
    traces = [
        go.Bar(
            x=counts,
            y=[1.05] * len(sets),
            width=1,
            marker_color=["rgba(20,96,143,0.14)" if each.reserves == picked else "rgba(0,0,0,0)" for each in sets],
            unselected={"marker": {"opacity": 1}},
            hovertext=[_hover(found, each) for each in sets],
            hoverinfo="text",
            hoverlabel={"bgcolor": "white", "bordercolor": palette.MUTED, "font": {"color": palette.INK}},
            showlegend=False,
        ),
        go.Scatter(
            x=counts,
            y=[each.once for each in sets],
            name=tr("Best ports"),
            mode="lines+markers",
            line={"color": palette.ACCENT, "width": 1.5},
            marker={
                "size": 8 if len(sets) < 15 else 5,
                "symbol": ["circle" if each.proved else "circle-open" for each in sets],
            },
            **scenery,
        ),
    ]
    if plan is not None and plan.shares is not None:
        marker = {"symbol": "square-open", "size": 12, "color": palette.CHOSEN_PORT, "line": {"width": 2}}
        at = {"x": [len(plan.reserves)], "y": [plan.shares.once]}
        traces.append(go.Scatter(**at, name=tr("The plan"), mode="markers", marker=marker, **scenery))
    ticked = sets[:: math.ceil(len(sets) / _MOST_TICKS)]
    across = {
        "title": {
            "text": plotly(tr("Ports, and what they cost to build ({currency})", currency=currency or "–")),
            "standoff": 4,
        },
        "tickvals": [len(each.reserves) for each in ticked],
        "ticktext": [f"{len(each.reserves)}<br>{_short(each.construction)}" for each in ticked],
        "tickangle": 0,
        "showgrid": False,
    }
    layout = {
        "template": "none",
        "height": 176,
        "margin": {"l": 4, "r": 4, "t": 4, "b": 4},
        "font": {"family": "Source Sans, sans-serif", "size": 11, "color": palette.INK},
        "legend": {
            "x": 1,
            "xanchor": "right",
            "y": 0.02 if sets[-1].once > 0.6 else 1,
            "bgcolor": "rgba(0,0,0,0)",
            "itemclick": False,
        },
        "xaxis": _AXIS | across,
        "yaxis": _AXIS | {"range": [0, 1.05], "tickformat": ".0%", "dtick": 0.25},
        "hovermode": "closest",
    }
    return go.Figure(traces, layout)


def _hover(found: Coverage, best: BestSet) -> str:
    names = summary.reserve_names(found.scenario, best.reserves)
    cost = summary.money(best.construction, found.scenario.currency)
    lines = [
        tr("{share} of the points, for {cost}", share=description.share(best.once), cost=cost),
        summary.listed([name if len(name) <= 14 else f"{name[:13]}…" for name in names], most=3),
    ]
    return "<br>".join([f"<b>{plotly(description.best_name(best))}</b>", *map(plotly, lines)])


def _short(amount: float) -> str:
    scales = ((1e8, "亿"), (1e4, "万")) if language() == "zh" else ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
    scale, mark = next(((scale, mark) for scale, mark in scales if amount >= scale), (1.0, ""))
    return f"{summary.number(float(f'{amount / scale:.3g}'))}{mark}"
