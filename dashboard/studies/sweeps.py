"""The studies that sweep settings: the paper's four, and any others that the planner chooses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.studies import readings
from dashboard.studies.chart import Chart, Panel, Study
from dashboard.studies.curves import cost_panels, curve_of, curves_of, heat_maps, results_table, sweep_table
from dashboard.studies.quantities import quantities
from dashboard.studies.workbench import Workbench
from memd_core.plan import Algorithm
from memd_core.scenario import Scenario
from memd_core.studies import paper
from memd_core.studies.sweeps.grid import Axes
from memd_core.studies.sweeps.sweep import Result, Sweep

_ALGORITHMS: dict[Algorithm, str] = {"aco-ts": "ACO-TS", "aco": "ACO"}


def delay_study(bench: Workbench) -> Study:
    """The paper's Figure 5 and Table 7."""
    along = quantities(bench.scenario)[paper.DELAY]

    def charts(results: Sequence[Result]) -> list[Chart]:
        return [_curve_chart(bench.scenario, "Costs against the sailing delay", along.key, results)]

    return _run(bench, "delay", "Sailing delay", paper.TABLE_7, charts)


def budget_study(bench: Workbench) -> Study:
    """The paper's Figure 6 and Table 8, and a closer look at the smallest budgets."""
    scenario, known = bench.scenario, quantities(bench.scenario)
    varied = surge, gamma = known[paper.SURGE], known[paper.GAMMA]

    def chart(title: str, results: Sequence[Result], most: float) -> Chart:
        curves = [
            replace(curve, samples=tuple(sample for sample in curve.samples if sample.value <= most))
            for curve in curves_of(results, surge, gamma)
        ]
        table = sweep_table(scenario, varied, [result for result in results if result.settings[gamma.key] <= most])
        return Chart(title, readings.budget_reading(gamma, curves), cost_panels(scenario, gamma, curves), table)

    def charts(results: Sequence[Result]) -> list[Chart]:
        return [
            chart("Costs against the budget Γ", results, max(paper.FIGURE_6[gamma.key])),
            chart("Costs against the smallest budgets", results, max(paper.SMALL_GAMMAS)),
        ]

    return _run(bench, "budget", "Demand surge", paper.FIGURE_6, charts)


def count_study(bench: Workbench) -> Study:
    """The paper's Table 3."""

    def charts(results: Sequence[Result]) -> list[Chart]:
        chart = _curve_chart(bench.scenario, "The best plan for each number of reserves", paper.COUNT, results)
        along = quantities(bench.scenario)[paper.COUNT]
        return [replace(chart, reading=readings.count_reading(along, curve_of("", results, along.key)))]

    return _run(bench, "count", "Number of reserves", paper.reserve_counts(bench.scenario), charts)


def algorithm_study(bench: Workbench) -> Study:
    """The paper's Tables 5 and 6. No plan passes from one algorithm to the other."""
    scenario, axes = paper.with_unloading(bench.scenario), paper.reserve_counts(bench.scenario)
    along, counts = quantities(scenario)[paper.COUNT], axes[paper.COUNT]
    sweeps = dict.fromkeys(_ALGORITHMS, Sweep.not_begun(axes))

    def study() -> Study:
        curves = [
            curve_of(_ALGORITHMS[algorithm], swept.results, along.key, row * len(counts))
            for row, (algorithm, swept) in enumerate(sweeps.items())
        ]
        plans = tuple(result.plan for swept in sweeps.values() for result in swept.results)
        columns: dict[str, list[Any]] = {
            "Algorithm": [name for name in _ALGORITHMS.values() for _ in counts],
            along.axis.title: [*counts] * len(sweeps),
        }
        chart = Chart(
            "ACO against ACO-TS, with unloading time",
            readings.algorithm_reading(*curves),
            tuple(map(_without_port_marks, cost_panels(scenario, along, curves))),
            results_table(scenario, columns, plans),
        )
        complete = all(swept.complete for swept in sweeps.values())
        return Study("algorithms", "ACO against ACO-TS", bench.scenario, (chart,), plans, complete)

    def keep(algorithm: Algorithm, swept: Sweep) -> None:
        sweeps[algorithm] = swept
        bench.report(sum(each.fraction for each in sweeps.values()) / len(sweeps), study())

    for algorithm in _ALGORITHMS:
        alone = replace(bench, algorithm=algorithm)
        keep(algorithm, alone.sweep(scenario, axes, on_progress=partial(keep, algorithm)))
    return study()


def custom_study(bench: Workbench, axes: Mapping[str, Sequence[float]]) -> Study:
    """One setting as curves, or two as heat maps with the first up the side."""
    scenario = bench.scenario
    varied = [quantities(scenario)[key] for key in axes]

    def charts(results: Sequence[Result]) -> list[Chart]:
        title = "Costs against " + " and ".join(each.in_a_sentence for each in reversed(varied))
        if len(varied) == 1:
            return [_curve_chart(scenario, title, varied[0].key, results)]
        maps = heat_maps(scenario, varied[0], varied[1], results)
        return [Chart(title, readings.grid_reading(varied, results), maps, sweep_table(scenario, varied, results))]

    return _run(bench, "custom", "Other settings", axes, charts)


def _without_port_marks(panel: Panel) -> Panel:
    return replace(panel, marks=tuple(mark for mark in panel.marks if mark.kind == "no plan"))


def _curve_chart(scenario: Scenario, title: str, key: str, results: Sequence[Result]) -> Chart:
    along, curve = quantities(scenario)[key], curve_of("", results, key)
    panels = cost_panels(scenario, along, [curve])
    return Chart(title, readings.curve_reading(along, curve), panels, sweep_table(scenario, [along], results))


def _run(
    bench: Workbench, key: str, title: str, axes: Axes, charts: Callable[[Sequence[Result]], list[Chart]]
) -> Study:
    def study(swept: Sweep) -> Study:
        plans = tuple(result.plan for result in swept.results)
        return Study(key, title, bench.scenario, tuple(charts(swept.results)), plans, swept.complete)

    known = [bench.plan] if bench.plan is not None else []
    return study(bench.sweep(bench.scenario, axes, known, lambda swept: bench.report(swept.fraction, study(swept))))
