"""The charts of each study that sweeps settings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import cycle, pairwise, product
from typing import NamedTuple

from dashboard.reports.studies import phrases, readings
from dashboard.reports.studies.chart import BarRow, Bars, Chart
from dashboard.reports.studies.quantities import Quantity, quantities
from dashboard.reports.studies.samples import Sample, results_table, rising, todays_plan, with_today
from dashboard.reports.studies.sweep_panels import cost_curves, extra_cost_bars, heat_map, served_bars, telling
from dashboard.reports.studies.tipping import staircase_chart
from dashboard.reports.summary import class_names, has_surge, listed, money, number, paragraph, unmet_units
from dashboard.reports.table import Cell, Table
from memd_core.fleet import STANDARD
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import setting_value
from memd_core.studies import paper
from memd_core.studies.findings import StudyResult, Swept
from memd_core.studies.tipping import Staircase

# A ship makes only a few deliveries, so these tell the whole story.
_GAMMAS_SHOWN = (0, 1, 2, 3, 5, max(paper.TABLE_8[paper.GAMMA]))


class _Results(NamedTuple):
    """`tried` is in the order of the study's plans, and `samples` in rising order of the settings."""

    scenario: Scenario
    today: Plan | None
    varied: list[Quantity]
    tried: list[Sample]
    samples: list[Sample]
    staircase: Staircase | None

    def table(self, first: Mapping[str, Sequence[Cell]] | None = None) -> Table:
        values = zip(self.varied, zip(*(each.values for each in self.tried), strict=True), strict=True)
        columns = {each.axis.title: [value and each.shown(value) for value in column] for each, column in values}
        return results_table(self.scenario, {**(first or {}), **columns}, [each.plan for each in self.tried])

    def beside_today(self) -> list[Sample]:
        now = {each.key: setting_value(self.scenario, each.key) for each in self.varied}
        if self.today is not None and paper.COUNT in now:
            now[paper.COUNT] = len(self.today.open_reserves)
        return with_today(self.samples, tuple(now.values()), self.today)


def sweep_charts(study: StudyResult, swept: Swept) -> list[Chart]:
    # The study of the algorithms goes through its settings once for each.
    settings = zip(cycle(product(*swept.axes.values())), study.plans)
    tried = [Sample(values, plan, None if plan is None else at) for at, (values, plan) in enumerate(settings)]
    known = quantities(study.scenario)
    varied = [known[setting] for setting in swept.axes]
    return _CHARTS[study.key](
        _Results(study.scenario, study.today, varied, tried, sorted(tried, key=rising), swept.staircase)
    )


def _delay_charts(found: _Results) -> list[Chart]:
    samples = found.beside_today()
    reading = readings.range_reading(found.varied[0], samples)
    return [
        _chart(found, tr("The cost of being ready for a sailing delay"), reading, samples),
        _papers_form(found, tr("Costs against the sailing delay (Figure 5)"), found.samples),
    ]


def _surge_charts(found: _Results) -> list[Chart]:
    every = found.samples
    uncertainty = found.scenario.uncertainty
    now = (uncertainty.demand_ratio, uncertainty.gamma) if has_surge(found.scenario) else (0, 0)
    # With Γ = 0 every surge poses the same problem, so one row stands for them all.
    samples = with_today(
        [every[0]._replace(values=(0, 0)), *(each for each in every if each.values[1])], now, found.today
    )
    reading = readings.surge_reading(found.varied, samples)
    # The chart also has the rows on both sides of each point at which the plans end, since the reading names them.
    edges = [each for pair in pairwise(samples) if pair[0].found and not pair[1].found for each in pair if pair[1].plan]
    shown = [each for each in samples if each.today or each.values[1] in _GAMMAS_SHOWN or each in edges]
    chart = _chart(found, tr("The cost of being ready for more demand"), reading, shown)
    printed = [each for each in every if each.values[1] in paper.TABLE_8[paper.GAMMA]]
    return [
        replace(chart, note=paragraph([tr("Γ is how many deliveries may surge at once."), chart.note])),
        _papers_form(found, tr("Costs against the budget Γ (Figure 6)"), printed),
    ]


def _ready_charts(found: _Results) -> list[Chart]:
    scenario = found.scenario
    samples = found.beside_today()
    assert found.staircase is not None
    steps = staircase_chart(scenario, found.staircase, found.today)
    tipping = steps.reading if found.staircase.steps else ""
    reading = readings.ready_reading(found.varied[0], samples, tipping)
    chart = _chart(found, tr("The cost of the time to get under way"), reading, samples)
    only = tr("Only the time of “{craft}” changes; other classes keep theirs.", craft=class_names(scenario)[STANDARD])
    return [
        replace(each, note=paragraph([only if scenario.ship_classes else "", each.note])) for each in (chart, steps)
    ]


def _count_charts(found: _Results) -> list[Chart]:
    samples = found.beside_today()
    reading = readings.count_reading(found.varied[0], samples)
    return [_chart(found, tr("The cost of each number of reserves"), reading, samples)]


def _algorithm_charts(found: _Results) -> list[Chart]:
    half = len(found.tried) // 2
    ours, others = found.tried[:half], found.tried[half:]
    rows = tuple(_algorithm_row(*each) for pair in zip(ours, others, strict=True) for each in enumerate(pair))
    headers = (found.varied[0].label, tr("Algorithm"), phrases.craft_header(found.scenario))
    bars = Bars(headers, phrases.cost_axis("lower", found.scenario), phrases.parties("lower"), rows)
    table = found.table({tr("Algorithm"): [name.upper() for name in paper.ALGORITHMS for _ in ours]})
    reading = readings.algorithm_reading(ours, others)
    return [Chart(tr("ACO against ACO-TS, with unloading time"), reading, (bars,), table)]


def _custom_charts(found: _Results) -> list[Chart]:
    """One setting as bars, or two as a heat map with the first down the side."""
    scenario = found.scenario
    varied = found.varied
    samples = found.beside_today()
    title = tr("Cost against {settings}", settings=listed([each.in_a_sentence for each in reversed(varied)]))
    if len(varied) > 1:
        samples, today = found.samples, todays_plan(samples)
        heat, key = heat_map(scenario, varied, samples, today)
        note = paragraph([key, readings.baseline_note(today, None, [each.plan for each in found.tried])])
        reading = readings.grid_reading(varied, samples, today)
        return [Chart(title, reading, (heat,), found.table(), note)]
    if varied[0].key == paper.BUILD_BUDGET and any(sample.found and sample.found.unserved for sample in samples):
        reading = readings.money_reading(varied[0], samples)
        return [_chart(found, tr("What more money serves"), reading, samples, served_bars)]
    return [_chart(found, title, readings.range_reading(varied[0], samples), samples)]


def _chart(
    found: _Results, title: str, reading: str, samples: Sequence[Sample], bars_of: Callable[..., Bars] = extra_cost_bars
) -> Chart:
    plans = [each.plan for each in found.tried]
    shown = telling(samples)
    same = next((plans[each.position] for each in samples if each.today and each.position is not None), None)
    rest = tr("The table has all {count} settings.", count=len(plans)) if len(shown) < len(plans) else ""
    note = paragraph([readings.baseline_note(todays_plan(samples), same, plans), rest])
    return Chart(
        title, reading, (bars_of(found.scenario, found.varied, shown),), found.table(), note, tr("At a glance")
    )


def _papers_form(found: _Results, title: str, samples: Sequence[Sample]) -> Chart:
    reading = tr(
        "Each party's whole cost, as the paper draws it. The axes do not start at 0, so a small rise looks steep."
    )
    short = any(sample.found and sample.found.unserved for sample in samples)
    note = tr("These plans leave deliveries out, at no cost: a curve may fall because less is served.") if short else ""
    curves = cost_curves(found.scenario, found.varied, samples)
    return Chart(title, reading, curves, note=note, name=tr("The paper's form"))


def _algorithm_row(index: int, sample: Sample) -> BarRow:
    cells = "" if index else str(sample.values[0]), paper.ALGORITHMS[index].upper()
    name = tr("{first} with {second}", first=cells[1], second=phrases.reserves(int(sample.values[0] or 0)))
    row = BarRow((*cells, ""), hover=(name, *phrases.plan_lines(sample.plan)), plan=sample.position, ruled=not index)
    if (plan := sample.found) is None:
        return replace(row, figure=phrases.no_plan(sample.plan), warning=sample.plan is not None)
    cost, figure = phrases.costs_of(plan).lower, money(phrases.costs_of(plan).lower)
    if plan.unserved:
        figure = tr("{cost}, {units} units left out", cost=figure, units=number(unmet_units(plan)))
    return replace(row, cells=(*cells, f"{len(plan.routes):,}"), amounts=(cost,), figure=figure)


_CHARTS = {
    "delay": _delay_charts,
    "budget": _surge_charts,
    "ready": _ready_charts,
    "count": _count_charts,
    "algorithms": _algorithm_charts,
    "custom": _custom_charts,
}
