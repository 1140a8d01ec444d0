"""A study's charts, as plain data. `placement` lays a chart out, and the page and the exports draw that.

Every text here is plain and may hold users' names, so whoever draws it escapes it. Numbers are in the
axis's unit: a share shown in % is 20, not 0.2. A `plan` is a position in `Study.plans`, and the first line
of the `hover` beside it names that plan.
"""

from dataclasses import dataclass, field

from dashboard.reports.table import Table
from memd_core.display import Displayed
from memd_core.language import Language, language, tr
from memd_core.studies.findings import StudyResult


@dataclass(frozen=True)
class Axis:
    label: str
    unit: str = ""

    @property
    def title(self) -> str:
        return tr("{label} ({unit})", label=self.label, unit=self.unit) if self.unit else self.label


@dataclass(frozen=True)
class Part:
    """One of the amounts that are stacked in each bar."""

    name: str
    colour: str


@dataclass(frozen=True)
class BarRow:
    """Texts, then a bar with one amount for each part, then the `figure` written at the bar's end.

    `bold` holds positions in `cells`, and `ruled` draws a line above the row.
    """

    cells: tuple[str, ...]
    amounts: tuple[float, ...] = ()
    figure: str = ""
    hover: tuple[str, ...] = ()
    plan: int | None = None
    bold: tuple[int, ...] = ()
    ruled: bool = False
    today: bool = False
    warning: bool = False


@dataclass(frozen=True)
class Bars:
    """Rows of bars from zero. The axis spans at least `least_span`, so that a trifle looks like one."""

    headers: tuple[str, ...]
    axis: Axis
    parts: tuple[Part, ...]
    rows: tuple[BarRow, ...]
    least_span: float = 0.0


@dataclass(frozen=True)
class Tile:
    """One pair of settings. Its `lines` are written on it, from the first, as far as they fit."""

    value: float | None
    lines: tuple[str, ...]
    hover: tuple[str, ...] = ()
    plan: int | None = None
    warning: bool = False


@dataclass(frozen=True)
class HeatMap:
    """`tiles[row][column]`, shaded from zero over at least `least_span`."""

    x: Axis
    y: Axis
    shade: Axis
    columns: tuple[str, ...]
    rows: tuple[str, ...]
    tiles: tuple[tuple[Tile, ...], ...]
    least_span: float = 0.0


@dataclass(frozen=True)
class Series:
    """One line, with a gap where `y` is None. If it has `plans`, each point has a marker and a `hover`."""

    name: str
    colour: str
    x: tuple[float, ...]
    y: tuple[float | None, ...]
    hover: tuple[tuple[str, ...], ...] = ()
    plans: tuple[int | None, ...] = ()


@dataclass(frozen=True)
class Curves:
    """Lines on axes that span only their values."""

    x: Axis
    y: Axis
    series: tuple[Series, ...]


@dataclass(frozen=True)
class Chart:
    """Panels side by side, with a `reading` computed from their data and a `note` on how to read them.

    `name` is the label of the button that shows it, where a study has several.
    """

    title: str
    reading: str
    panels: tuple[Bars | HeatMap | Curves, ...]
    table: Table = field(default_factory=Table)
    note: str = ""
    name: str = ""


@dataclass(frozen=True, kw_only=True)
class Study(StudyResult, Displayed):
    """A study's result with its title and charts, in one `language`. It is made by `catalogue.presented`.

    The first chart answers the study's question, and any others add detail.
    """

    title: str
    charts: tuple[Chart, ...]
    language: Language = field(default_factory=language)

    def __str__(self) -> str:
        return "\n".join([self.title, *(chart.reading for chart in self.charts[:1])])


def plans_behind(chart: Chart) -> dict[int, str]:
    """By position, each plan that a click on the chart can pick, named by the first line of its hover."""
    places: list[tuple[int | None, tuple[str, ...]]] = []
    for panel in chart.panels:
        if isinstance(panel, Bars):
            places += [(row.plan, row.hover) for row in panel.rows]
        elif isinstance(panel, HeatMap):
            places += [(tile.plan, tile.hover) for row in panel.tiles for tile in row]
        else:
            places += [place for series in panel.series for place in zip(series.plans, series.hover, strict=True)]
    return {plan: hover[0] for plan, hover in places if plan is not None}
