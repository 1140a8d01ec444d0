"""A study's charts, described once: the page draws them with Plotly and the exports with matplotlib.

Every text here is plain and may hold users' names, so whoever draws it escapes it. Numbers are in the
axis's unit: a share shown in % is 20, not 0.2.
"""

from dataclasses import dataclass
from typing import Literal

from memd_core.plan import Plan
from memd_core.scenario import Scenario

Cell = str | int | float | None


@dataclass(frozen=True)
class Axis:
    label: str
    unit: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Series:
    """One line or set of bars. Series of one name share a colour and a legend entry across panels.

    `x` is numbers, or texts for categories. A `y` of None is a gap: no plan, or not run yet.
    "steps" holds each `y` from its `x` to the next `x`. Bars of several series stand side by side.
    The last three fields are empty or as long as `x`: a hover line, the (low, high) ends of an
    error bar, and the position in `Study.plans` of the plan behind the point.
    """

    name: str
    x: tuple[float, ...] | tuple[str, ...]
    y: tuple[float | None, ...]
    style: Literal["line", "steps", "bars"] = "line"
    notes: tuple[str, ...] = ()
    intervals: tuple[tuple[float, float], ...] = ()
    plans: tuple[int | None, ...] = ()


@dataclass(frozen=True)
class Mark:
    """A labelled place on a numeric x axis, drawn as a thin upright line.

    "ports": these ports are chosen from here on. "no plan": this setting has none. "now": the present setting.
    """

    x: float
    label: str
    kind: Literal["ports", "no plan", "now"]


@dataclass(frozen=True)
class Panel:
    """Series on one pair of axes. A mark with an empty label is only a line."""

    x: Axis
    y: Axis
    series: tuple[Series, ...]
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class HeatMap:
    """A value for each pair of settings, as `values[row][column]`, with the first row at the bottom.

    `labels` is the short text to print in each cell, which says "no plan" where the value is None for
    that reason. `notes` and `plans` are as in `Series`.
    """

    x: Axis
    y: Axis
    colour: Axis
    columns: tuple[str, ...]
    rows: tuple[str, ...]
    values: tuple[tuple[float | None, ...], ...]
    labels: tuple[tuple[str, ...], ...]
    notes: tuple[tuple[str, ...], ...] = ()
    plans: tuple[tuple[int | None, ...], ...] = ()


@dataclass(frozen=True)
class Table:
    """A chart's data. Headers carry the units, and numbers are numbers."""

    headers: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Chart:
    """One figure: one or two panels side by side, and a sentence computed from its data."""

    title: str
    reading: str
    panels: tuple[Panel | HeatMap, ...]
    table: Table


@dataclass(frozen=True)
class Study:
    """What a study found on one scenario. `key` names its kind, and is safe in a file name.

    `complete` is false while it runs and if it was stopped.
    """

    key: str
    title: str
    scenario: Scenario
    charts: tuple[Chart, ...]
    plans: tuple[Plan | None, ...] = ()
    complete: bool = True
