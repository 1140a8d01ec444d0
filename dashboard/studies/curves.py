"""A sweep's results as cost curves, a heat map and a table. Each party's cost has a panel of its own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dashboard.studies import wording
from dashboard.studies.chart import Cell, HeatMap, Mark, Panel, Series, Table
from dashboard.studies.quantities import Quantity
from dashboard.summary import COST_LABELS, COST_PARTS, counted, money
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies.sweeps.sweep import Result

PARTIES = ("upper", "lower")
_TABLE_COSTS = (*PARTIES, "total", *COST_PARTS["upper"], *COST_PARTS["lower"])


class Sample(NamedTuple):
    """One point of a curve: the setting's value, its plan if run, and the plan's position in the study."""

    value: float
    plan: Plan | None
    position: int

    def cost(self, part: str) -> float | None:
        return getattr(self.plan.costs, part) if self.plan is not None and self.plan.found else None


@dataclass(frozen=True)
class Curve:
    """Samples in rising order of one setting. A study's only curve has no name."""

    name: str
    samples: tuple[Sample, ...]

    @property
    def found(self) -> list[tuple[float, Plan]]:
        return [(value, plan) for value, plan, _ in self.samples if plan is not None and plan.found]

    @property
    def without_plan(self) -> list[tuple[float, Plan]]:
        return [(value, plan) for value, plan, _ in self.samples if plan is not None and not plan.found]

    def port_changes(self) -> Iterator[tuple[float, Plan]]:
        """The first plan, and each that opens other ports than the one before."""
        ports = None
        for value, plan in self.found:
            if plan.open_reserves != ports:
                yield value, plan
            ports = plan.open_reserves


def curve_of(name: str, results: Sequence[Result], key: str, first_position: int = 0) -> Curve:
    samples = (Sample(result.settings[key], result.plan, first_position + at) for at, result in enumerate(results))
    return Curve(name, tuple(sorted(samples, key=lambda sample: sample.value)))


def curves_of(results: Sequence[Result], family: Quantity, along: Quantity) -> list[Curve]:
    """One curve along the sweep's last axis for each value of its first."""
    values = list(dict.fromkeys(result.settings[family.key] for result in results))
    size = len(results) // len(values)
    return [
        curve_of(
            f"{family.label} of {family.text(value)}", results[row * size : (row + 1) * size], along.key, row * size
        )
        for row, value in enumerate(values)
    ]


def cost_panels(scenario: Scenario, along: Quantity, curves: Sequence[Curve]) -> tuple[Panel, ...]:
    marks = _marks(scenario, along, curves)
    return tuple(
        Panel(
            along.axis, wording.cost_axis(part, scenario), tuple(_series(curve, along, part) for curve in curves), marks
        )
        for part in PARTIES
    )


def heat_maps(scenario: Scenario, rows: Quantity, columns: Quantity, results: Sequence[Result]) -> tuple[HeatMap, ...]:
    grid = [curve.samples for curve in curves_of(results, rows, columns)]
    row_values = dict.fromkeys(result.settings[rows.key] for result in results)
    return tuple(
        HeatMap(
            x=columns.axis,
            y=rows.axis,
            colour=wording.cost_axis(part, scenario),
            columns=tuple(f"{columns.shown(sample.value):,.10g}" for sample in grid[0]),
            rows=tuple(f"{rows.shown(value):,.10g}" for value in row_values),
            values=tuple(tuple(sample.cost(part) for sample in row) for row in grid),
            labels=tuple(tuple(_cell_label(sample, part) for sample in row) for row in grid),
            notes=tuple(tuple(_note(sample.plan) for sample in row) for row in grid),
            plans=tuple(tuple(map(_position, row)) for row in grid),
        )
        for part in PARTIES
    )


def results_table(scenario: Scenario, columns: Mapping[str, Sequence[Cell]], plans: Sequence[Plan | None]) -> Table:
    """The given columns, then each plan's ports, ships and costs."""
    costs = [wording.cost_axis(part, scenario).title for part in _TABLE_COSTS]
    rows = tuple((*settings, *_figures(plan)) for *settings, plan in zip(*columns.values(), plans, strict=True))
    return Table((*columns, "Ports", "Ships", *costs), rows)


def sweep_table(scenario: Scenario, varied: Sequence[Quantity], results: Sequence[Result]) -> Table:
    columns = {each.axis.title: [each.shown(result.settings[each.key]) for result in results] for each in varied}
    return results_table(scenario, columns, [result.plan for result in results])


def _figures(plan: Plan | None) -> tuple[Cell, ...]:
    if plan is None or not plan.found:
        return (f"({_note(plan)})", None, *(None for _ in _TABLE_COSTS))
    ports = wording.ports(plan.scenario, plan.open_reserves, None)
    return (ports, len(plan.routes), *(getattr(plan.costs, part) for part in _TABLE_COSTS))


def _series(curve: Curve, along: Quantity, part: str) -> Series:
    return Series(
        curve.name or COST_LABELS[part],
        tuple(along.shown(sample.value) for sample in curve.samples),
        tuple(sample.cost(part) for sample in curve.samples),
        notes=tuple(_note(sample.plan) for sample in curve.samples),
        plans=tuple(map(_position, curve.samples)),
    )


def _position(sample: Sample) -> int | None:
    return None if sample.plan is None else sample.position


def _note(plan: Plan | None) -> str:
    if plan is None:
        return "not run"
    if not plan.found:
        return wording.no_plan(plan)
    return f"{wording.ports(plan.scenario, plan.open_reserves)}; {counted(len(plan.routes), 'ship')}"


def _cell_label(sample: Sample, part: str) -> str:
    cost = sample.cost(part)
    return "" if sample.plan is None else _lack(sample.plan) if cost is None else money(cost)


def _lack(plan: Plan) -> str:
    return "no plan" if plan.status == "infeasible" else "none found"


def _marks(scenario: Scenario, along: Quantity, curves: Sequence[Curve]) -> tuple[Mark, ...]:
    """Where curves differ at one setting, its mark says so and the hover text has the rest."""
    marks: dict[float, set[Mark]] = {}
    for curve in curves:
        for value, plan in curve.port_changes():
            label = wording.ports_in_short(scenario, plan.open_reserves)
            marks.setdefault(value, set()).add(Mark(along.shown(value), label, "ports"))
        for value, plan in curve.without_plan:
            marks.setdefault(value, set()).add(Mark(along.shown(value), _lack(plan), "no plan"))
    merged = [
        next(iter(here))
        if _curves_agree(curves, value)
        else Mark(along.shown(value), "differs between curves", "ports")
        for value, here in marks.items()
    ]
    values = [along.shown(sample.value) for sample in curves[0].samples]
    return wording.spaced(merged, max(values) - min(values))


def _curves_agree(curves: Sequence[Curve], value: float) -> bool:
    plans = [sample.plan for curve in curves for sample in curve.samples if sample.value == value]
    return len({(plan.open_reserves, plan.found or plan.status) for plan in plans if plan is not None}) == 1
