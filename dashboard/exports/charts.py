"""A study's chart as a picture, in the route map's style."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from dashboard import palette
from dashboard.exports.drawing.canvas import Box, Canvas, Paper
from dashboard.exports.drawing.lettering import BODY, SMALL, Type
from dashboard.exports.drawing.output import PRINT_DPI, picture_bytes
from dashboard.exports.plain_text import printable
from dashboard.studies.chart import Chart, HeatMap, Mark, Panel, Series, Study
from dashboard.summary import COST_LABELS, number, settings_caption
from geodata.sphere import Floats
from memd_core.version import VERSION

STOPPED = "The study was stopped before it finished, so these results are partial."

_ALONE = Paper(640, 400, margin=22)
_AXIS_TITLE = Type(8)
_MARKERS, _DASHES = "os^Dv<>P", ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.3, 1, 1.3)))
_HATCHES = ("", "//////", "......", "xxxxx")
_MARK_COLOURS = {"ports": palette.MUTED, "no plan": palette.BAD, "now": palette.INK}
# Light to dark, so that its order survives greyscale.
_HEAT = LinearSegmentedColormap.from_list("heat", ["#f1f7fb", "#6fa8cc", "#0c3f60"]).with_extremes(bad="#e6e2d8")
_FIGURES = FuncFormatter(lambda value, _: number(value, 6))


def chart_bytes(
    study: Study, charts: Sequence[Chart], ending: str, title: str | None = None, dpi: int = PRINT_DPI
) -> bytes:
    """Charts of a study with their readings and settings: a page each in a PDF, one under another in a PNG or SVG."""

    caption = settings_caption(study.scenario)

    def pages() -> Iterator[Figure]:
        for group in [[chart] for chart in charts] if ending == "pdf" else [charts]:
            canvas = Canvas(_ALONE._replace(height=_ALONE.height + (len(group) - 1) * 330))
            settings = f"{BODY.cut(study.scenario.name, 300)}. Settings, unless varied above: {caption}."
            canvas.foot(f"{settings} Made with memd {VERSION}.", "" if study.complete else STOPPED)
            whole = canvas.free
            for row, chart in enumerate(group):
                top = whole.top - row * whole.height / len(group)
                canvas.free = whole._replace(
                    top=top, bottom=top - whole.height / len(group) + 14 * (row + 1 < len(group)) + 4
                )
                canvas.head(chart.title if title is None or chart is not charts[0] else title, chart.reading)
                _draw(canvas, chart)
            yield canvas.figure

    return picture_bytes(pages(), ending, charts[0].title if title is None else title, dpi)


def bare_chart(chart: Chart, paper: Paper) -> Iterator[Figure]:
    """Only the panels, for a document that has its own caption."""
    canvas = Canvas(paper)
    _draw(canvas, chart)
    yield canvas.figure


def _draw(canvas: Canvas, chart: Chart) -> None:
    names = list(
        dict.fromkeys(each.name for panel in chart.panels if isinstance(panel, Panel) for each in panel.series)
    )
    keyed = any(isinstance(panel, Panel) and len(panel.series) > 1 for panel in chart.panels)
    free, page = canvas.free, canvas.page
    handles: dict[str, Any] = {}
    labels = [BODY.cut(name, 170) for name in names] if keyed else []
    columns = max(1, int(free.width // (max(map(BODY.width, labels), default=0) + 42)))
    top, width = free.top - 12 * np.ceil(len(labels) / columns) - 2, free.width / max(1, len(chart.panels))
    for index, panel in enumerate(chart.panels):
        cell = Box(free.left + index * width + 9 * bool(index), free.bottom, free.left + (index + 1) * width, top)
        axes = canvas.figure.add_axes(_share(cell, page))
        if isinstance(panel, HeatMap):
            cell = _draw_heat_map(canvas, axes, panel, cell)
        else:
            handles |= _draw_panel(axes, panel, names, cell)
        axes.set_xlabel(_AXIS_TITLE.cut(panel.x.title, cell.width - 50))
        axes.set_ylabel("\n".join(_AXIS_TITLE.wrap(panel.y.title, cell.height - 35, 2)))
        _fit(axes, cell, page)
    if keyed:
        corner = (free.left / page.width, free.top / page.height)
        canvas.figure.legend(
            [handles[name] for name in names], labels, loc="upper left", bbox_to_anchor=corner, ncols=columns
        )


def _share(box: Box, page: Box) -> tuple[float, float, float, float]:
    return box.left / page.width, box.bottom / page.height, box.width / page.width, box.height / page.height


def _fit(axes: Axes, cell: Box, page: Box) -> None:
    """Shrink the axes until they lie in the cell together with their lettering."""
    for _ in range(2):  # Shrinking may change the ticks.
        inner, outer = axes.bbox, axes.get_tightbbox()
        assert outer is not None
        left, bottom, right, top = np.abs(np.subtract(inner.extents, outer.extents)) * 72 / axes.figure.dpi
        axes.set_position(_share(Box(cell.left + left, cell.bottom + bottom, cell.right - right, cell.top - top), page))


def _draw_panel(axes: Axes, panel: Panel, names: list[str], cell: Box) -> dict[str, Any]:
    """Gives each series' handle for the legend."""
    categories = list(dict.fromkeys(x for series in panel.series for x in series.x if isinstance(x, str)))
    spare = max(0.2, (2 - len(categories)) / 2)  # Room beside a lone bar, lest it fill the panel.
    bars = [series for series in panel.series if series.style == "bars"]
    handles: dict[str, Any] = {}
    for series in panel.series:
        x = np.array([categories.index(each) if isinstance(each, str) else each for each in series.x], dtype=float)
        y, index = np.array(series.y, dtype=float), names.index(series.name)
        colour = _colour(series, index)
        if series.style == "bars":
            step = 1.0 if categories or len(x) < 2 else float(np.diff(np.unique(x)).min())
            width = step * (0.7 if categories else 0.92) / len(bars)
            x += (bars.index(series) - (len(bars) - 1) / 2) * width
            hatch = _HATCHES[bars.index(series) % len(_HATCHES)]
            handles[series.name] = axes.bar(x, y, width, color=colour, edgecolor="white", linewidth=0, hatch=hatch)
            if categories:
                _write_on_bars(axes, series, x, width * (cell.width - 55) / (len(categories) + 2 * spare))
        else:
            look: dict[str, Any] = {
                "marker": _MARKERS[index % len(_MARKERS)],
                "markersize": 4,
                "markeredgecolor": "white",
                "markeredgewidth": 0.4,
            }
            look = {"drawstyle": "steps-post"} if series.style == "steps" else look
            dashes = _DASHES[index % len(_DASHES)] if len(panel.series) > 1 else "-"
            handles[series.name] = axes.plot(x, y, color=colour, linewidth=1.4, linestyle=dashes, **look)[0]
        if series.intervals:
            low, high = np.array(series.intervals).T
            errors = np.maximum(0, [y - low, high - y])
            axes.errorbar(x, y, errors, fmt="none", ecolor=palette.INK, elinewidth=0.7, capsize=2, capthick=0.7)
    axes.set_axisbelow(True)
    axes.grid(axis="y")
    axes.margins(y=0.12)
    values = [value for series in panel.series for value in series.y if value is not None]
    axes.yaxis.set_major_locator(
        MaxNLocator(6, steps=[1, 2, 5, 10], integer=all(value == int(value) for value in values))
    )
    axes.yaxis.set_major_formatter(_FIGURES)
    if bars or any(series.style == "steps" for series in panel.series):
        axes.set_ylim(0, 1.08 * axes.get_ylim()[1] if any(values) else max(1.0, axes.get_ylim()[1]))
    if categories:
        _name_ticks(axes, categories, (cell.width - 55) / (len(categories) + 2 * spare))
        axes.set_xlim(-0.5 - spare, len(categories) - 0.5 + spare)
    else:
        whole = all(float(x).is_integer() for series in panel.series for x in series.x)
        axes.xaxis.set_major_locator(MaxNLocator(max(5, int(cell.width // 42)), steps=[1, 2, 5, 10], integer=whole))
        axes.xaxis.set_major_formatter(_FIGURES)
    _draw_marks(axes, panel.marks, cell)
    return handles


def _write_on_bars(axes: Axes, series: Series, x: Floats, room: float) -> None:
    """Each bar's figure above it and its interval, if they all have room."""
    figures = {index: number(y, 0 if y >= 100 else 2) for index, y in enumerate(series.y) if y is not None}
    if all(BODY.width(figure) <= 1.15 * room for figure in figures.values()):
        for index, figure in figures.items():
            top = series.intervals[index][1] if series.intervals else series.y[index] or 0.0
            axes.annotate(figure, (x[index], top), (0, 3), textcoords="offset points", ha="center", size=BODY.size)


def _colour(series: Series, index: int) -> str:
    own = {COST_LABELS["upper"]: palette.UPPER, COST_LABELS["lower"]: palette.LOWER}
    return own.get(series.name, palette.series_colour(index))


def _name_ticks(axes: Axes, names: Sequence[str], room: float) -> None:
    """Level where the names fit, else slanted; and only every so many if even that is too tight."""
    if all(BODY.width(word) < room - 3 for name in names for word in name.split()) or room > 60:
        axes.set_xticks(range(len(names)), ["\n".join(BODY.wrap(name, room - 3, 3)) for name in names])
    else:
        every = int(np.ceil(11 / room))
        slanted = [BODY.cut(name, 70) for name in names[::every]]
        axes.set_xticks(range(0, len(names), every), slanted, rotation=45, ha="right", rotation_mode="anchor")


def _draw_marks(axes: Axes, marks: Sequence[Mark], cell: Box) -> None:
    """Each label runs along its line, at the end where the curves leave more room."""
    for mark in marks:
        axes.axvline(mark.x, color=_MARK_COLOURS[mark.kind], linewidth=0.6, linestyle=(0, (3, 2)), zorder=1)
    low, high = axes.get_ylim()
    west, east = axes.get_xlim()
    curves = [line.get_xydata() for line in axes.lines[: len(axes.lines) - len(marks)]]
    for mark in (mark for mark in marks if mark.label):
        beside = mark.x + 0.02 * (east - west)
        heights = [np.interp(beside, *np.transpose(curve)) for curve in curves if np.size(curve)]
        heights = [(height - low) / (high - low) for height in heights if np.isfinite(height)]
        above, below = 1 - max(heights, default=0.0), min(heights, default=0.0)
        end, side = (0.99, "right") if above >= below else (0.02, "left")
        axes.annotate(
            SMALL.cut(mark.label, 0.7 * cell.height),
            (mark.x, end),
            (2, 0),
            xycoords=axes.get_xaxis_transform(),
            textcoords="offset points",
            rotation=90,
            rotation_mode="anchor",
            ha=side,
            va="top",
            fontsize=SMALL.size,
            color=_MARK_COLOURS[mark.kind],
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.3},
        )


def _draw_heat_map(canvas: Canvas, axes: Axes, heat: HeatMap, cell: Box) -> Box:
    """Gives what the colour bar leaves of the cell."""
    values = np.ma.masked_invalid(np.array(heat.values, dtype=float))
    mesh = axes.pcolormesh(
        np.arange(len(heat.columns)),
        np.arange(len(heat.rows)),
        values,
        cmap=_HEAT,
        shading="nearest",
        edgecolors="white",
        linewidth=0.5,
    )
    key_box = Box(cell.right - 62, cell.bottom + 26, cell.right - 55, cell.top - 3)
    key = canvas.figure.colorbar(mesh, cax=canvas.figure.add_axes(_share(key_box, canvas.page)), format=_FIGURES)
    key.set_label(BODY.cut(heat.colour.title, key_box.height), fontsize=BODY.size)
    key.outline.set_visible(False)
    cell = cell._replace(right=key_box.left - 6)
    width, height = (cell.width - 40) / len(heat.columns), (cell.height - 30) / len(heat.rows)
    _name_ticks(axes, heat.columns, width)
    every = int(np.ceil(9 / height))
    axes.set_yticks(range(0, len(heat.rows), every), [BODY.cut(name, 70) for name in heat.rows[::every]])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    shades = np.asarray(mesh.norm(values))
    widest = max(Type(1).width(label) for row in heat.labels for label in row)
    size = min(BODY.size, 0.8 * height, 0.9 * width / max(widest, 1))
    for row, column in np.ndindex(values.shape) if size >= 4 else ():
        dark = heat.values[row][column] is not None and shades[row, column] > 0.6
        colour = "white" if dark else palette.INK
        axes.text(
            column, row, printable(heat.labels[row][column]), color=colour, fontsize=size, ha="center", va="center"
        )
    return cell
