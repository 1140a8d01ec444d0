"""The studies that sweep settings: the paper's four, and any others that the planner chooses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.reports.studies import readings, wording
from dashboard.reports.studies.chart import Bars, Chart, Row, Study
from dashboard.reports.studies.options import StudyOptions
from dashboard.reports.studies.quantities import Quantity, quantities
from dashboard.reports.studies.samples import Sample, results_table, samples_of, sweep_table, todays_plan, with_today
from dashboard.reports.studies.sweep_panels import cost_curves, extra_cost_bars, heat_map, served_bars, telling
from dashboard.reports.summary import counted, has_surge, money, number, unmet_units
from memd_core.plan import Algorithm
from memd_core.settings import setting_value
from memd_core.studies import paper
from memd_core.studies.sweeps.grid import Axes
from memd_core.studies.sweeps.sweep import Result, Sweep

_ALGORITHMS: dict[Algorithm, str] = {"aco-ts": "ACO-TS", "aco": "ACO"}
# A ship makes only a few deliveries, so these tell the whole story.
_GAMMAS_SHOWN = (1, 2, 3, 5, max(paper.TABLE_8[paper.GAMMA]))


def delay_study(options: StudyOptions) -> Study:
    """The paper's Figure 5 and Table 7."""
    varied = [quantities(options.scenario)[paper.DELAY]]

    def charts(results: Sequence[Result]) -> list[Chart]:
        samples = _beside_today(options, varied, results)
        reading = readings.range_reading(varied[0], samples)
        return [
            _chart(options, "The cost of being ready for a sailing delay", reading, varied, results, samples),
            _papers_form(options, "Costs against the sailing delay (Figure 5)", varied, samples_of(varied, results)),
        ]

    return _run(options, "delay", "Sailing delay", paper.TABLE_7, charts)


def budget_study(options: StudyOptions) -> Study:
    """The paper's Figure 6 and Table 8, with the small budgets that come before its first."""
    known, uncertainty = quantities(options.scenario), options.scenario.uncertainty
    varied = [known[paper.SURGE], known[paper.GAMMA]]
    now = (uncertainty.demand_ratio, uncertainty.gamma) if has_surge(options.scenario) else (0, 0)

    def charts(results: Sequence[Result]) -> list[Chart]:
        every = samples_of(varied, results)
        # With Γ = 0 every surge poses the same problem, so one row stands for them all.
        shown = [every[0]._replace(values=(0, 0)), *(each for each in every if each.values[1] in _GAMMAS_SHOWN)]
        samples = with_today(shown, now, options.plan)
        reading = readings.surge_reading(varied, samples)
        chart = _chart(options, "The cost of being ready for more demand", reading, varied, results, samples)
        printed = [each for each in every if each.values[1] in paper.TABLE_8[paper.GAMMA]]
        return [
            replace(chart, note=f"Γ is how many deliveries may surge at once. {chart.note}"),
            _papers_form(options, "Costs against the budget Γ (Figure 6)", varied, printed),
        ]

    return _run(options, "budget", "Demand surge", paper.FIGURE_6, charts)


def count_study(options: StudyOptions) -> Study:
    """The paper's Table 3."""
    varied = [quantities(options.scenario)[paper.COUNT]]

    def charts(results: Sequence[Result]) -> list[Chart]:
        samples = _beside_today(options, varied, results)
        reading = readings.count_reading(varied[0], samples)
        return [_chart(options, "The cost of each number of reserves", reading, varied, results, samples)]

    return _run(options, "count", "Number of reserves", _counts(options), charts)


def algorithm_study(options: StudyOptions) -> Study:
    """The paper's Tables 5 and 6. No plan passes from one algorithm to the other."""
    scenario, axes = paper.with_unloading(options.scenario), _counts(options)
    along, counts = quantities(scenario)[paper.COUNT], axes[paper.COUNT]
    sweeps = dict.fromkeys(_ALGORITHMS, Sweep.not_begun(axes))

    def study() -> Study:
        ours, others = (
            samples_of([along], each.results, row * len(counts)) for row, each in enumerate(sweeps.values())
        )
        plans = tuple(result.plan for swept in sweeps.values() for result in swept.results)
        columns: dict[str, list[Any]] = {
            "Algorithm": [name for name in _ALGORITHMS.values() for _ in counts],
            along.axis.title: [*counts] * len(sweeps),
        }
        rows = tuple(_algorithm_row(*each) for pair in zip(ours, others, strict=True) for each in enumerate(pair))
        axis = wording.cost_axis("lower", scenario)
        bars = Bars((along.label, "Algorithm", "Ships"), axis, (wording.PARTIES["lower"],), rows)
        reading, table = readings.algorithm_reading(ours, others), results_table(scenario, columns, plans)
        chart = Chart("ACO against ACO-TS, with unloading time", reading, (bars,), table)
        complete = all(swept.complete for swept in sweeps.values())
        return Study("algorithms", "ACO against ACO-TS", options.scenario, (chart,), plans, complete)

    def keep(algorithm: Algorithm, swept: Sweep) -> None:
        sweeps[algorithm] = swept
        options.report(sum(each.fraction for each in sweeps.values()) / len(sweeps), study())

    for algorithm in _ALGORITHMS:
        alone = replace(options, algorithm=algorithm)
        keep(algorithm, alone.sweep(scenario, axes, on_progress=partial(keep, algorithm)))
    return study()


def custom_study(options: StudyOptions, axes: Mapping[str, Sequence[float]]) -> Study:
    """One setting as bars, or two as a heat map with the first down the side."""
    scenario = options.scenario
    varied = [quantities(scenario)[key] for key in axes]
    title = "Cost against " + " and ".join(each.in_a_sentence for each in reversed(varied))

    def along_one(results: Sequence[Result]) -> list[Chart]:
        samples = _beside_today(options, varied, results)
        if paper.BUILD_BUDGET in axes and any(sample.found and sample.found.unserved for sample in samples):
            reading = readings.money_reading(varied[0], samples)
            return [_chart(options, "What more money serves", reading, varied, results, samples, served_bars)]
        return [_chart(options, title, readings.range_reading(varied[0], samples), varied, results, samples)]

    def along_two(results: Sequence[Result]) -> list[Chart]:
        samples, today = samples_of(varied, results), todays_plan(_beside_today(options, varied, results))
        heat, key = heat_map(scenario, varied, samples, today)
        note = wording.sentences(key, readings.baseline_note(today, None, [plan for _, plan in results]))
        reading = readings.grid_reading(varied, samples, today)
        return [Chart(title, reading, (heat,), sweep_table(scenario, varied, results), note)]

    return _run(options, "custom", "Other settings", axes, along_one if len(varied) == 1 else along_two)


def _counts(options: StudyOptions) -> Axes:
    return paper.reserve_counts(options.scenario, len(options.plan.open_reserves) if options.plan else 0)


def _beside_today(options: StudyOptions, varied: Sequence[Quantity], results: Sequence[Result]) -> list[Sample]:
    now = {each.key: setting_value(options.scenario, each.key) for each in varied}
    if options.plan is not None and paper.COUNT in now:
        now[paper.COUNT] = len(options.plan.open_reserves)
    return with_today(samples_of(varied, results), tuple(now.values()), options.plan)


def _chart(
    options: StudyOptions,
    title: str,
    reading: str,
    varied: Sequence[Quantity],
    results: Sequence[Result],
    samples: Sequence[Sample],
    bars_of: Callable[..., Bars] = extra_cost_bars,
) -> Chart:
    plans, shown = [plan for _, plan in results], telling(samples)
    same = next((plans[each.position] for each in samples if each.today and each.position is not None), None)
    note = wording.sentences(
        readings.baseline_note(todays_plan(samples), same, plans),
        f"The table has all {len(results)} settings." * (len(shown) < len(results)),
    )
    bars, table = bars_of(options.scenario, varied, shown), sweep_table(options.scenario, varied, results)
    return Chart(title, reading, (bars,), table, note, "At a glance")


def _papers_form(options: StudyOptions, title: str, varied: Sequence[Quantity], samples: Sequence[Sample]) -> Chart:
    reading = "Each party's whole cost, as the paper draws it. The axes do not start at 0, so a small rise looks steep."
    short = any(sample.found and sample.found.unserved for sample in samples)
    note = "These plans leave deliveries out, at no cost: a curve may fall because less is served." * short
    return Chart(title, reading, cost_curves(options.scenario, varied, samples), note=note, name="The paper's form")


def _algorithm_row(index: int, sample: Sample) -> Row:
    cells = "" if index else str(sample.values[0]), list(_ALGORITHMS.values())[index]
    hover = f"{cells[1]} with {counted(int(sample.values[0] or 0), 'reserve')}", *wording.plan_lines(sample.plan)
    row = Row((*cells, ""), hover=hover, plan=sample.position, ruled=not index)
    if (plan := sample.found) is None:
        return replace(row, figure=wording.no_plan(sample.plan), warning=sample.plan is not None)
    cost = wording.costs_of(plan).lower
    figure = f"{money(cost)}, {number(unmet_units(plan))} units left out" if plan.unserved else money(cost)
    return replace(row, cells=(*cells, f"{len(plan.routes):,}"), amounts=(cost,), figure=figure)


def _run(
    options: StudyOptions, key: str, title: str, axes: Axes, charts: Callable[[Sequence[Result]], list[Chart]]
) -> Study:
    def study(swept: Sweep) -> Study:
        plans = tuple(result.plan for result in swept.results)
        return Study(key, title, options.scenario, tuple(charts(swept.results)), plans, swept.complete)

    known = [options.plan] if options.plan is not None else []
    return study(
        options.sweep(options.scenario, axes, known, lambda swept: options.report(swept.fraction, study(swept)))
    )
