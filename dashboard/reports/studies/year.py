"""What the same ports deliver in each month, in words and a chart."""

from collections.abc import Sequence
from dataclasses import replace

from dashboard.reports.studies.chart import Chart
from dashboard.reports.studies.quantities import Quantity
from dashboard.reports.studies.samples import Sample, results_table
from dashboard.reports.studies.sweep_panels import served_bars
from dashboard.reports.summary import MONTHS, listed, number, paragraph, unmet_units
from memd_core.language import tr
from memd_core.studies.findings import StudyResult, Year


def year_charts(study: StudyResult, found: Year) -> list[Chart]:
    names = tuple(map(tr, MONTHS))
    positions = [next(at for at, group in enumerate(found.months) if month in group) for month in range(1, 13)]
    samples = [Sample((row,), study.plans[at], at if study.plans[at] else None) for row, at in enumerate(positions)]
    bars = served_bars(study.scenario, [Quantity("month", tr("Month"), names=names)], samples)
    # The first line of a hover names the plan, which several months may share.
    rows = tuple(
        replace(row, hover=(_named(found.months[at]), *row.hover[1:]))
        for row, at in zip(bars.rows, positions, strict=True)
    )
    table = results_table(study.scenario, {tr("Month"): names}, [each.plan for each in samples])
    note = tr("The ports, the demand and the wind stay the same. Months with the same closures share one plan.")
    return [Chart(tr("Month by month"), _reading(study, found), (replace(bars, rows=rows),), table, note)]


def _named(months: Sequence[int]) -> str:
    return listed([tr(MONTHS[month - 1]) for month in sorted(months)])


def _reading(study: StudyResult, found: Year) -> str:
    unmet = {
        month: unmet_units(plan)
        for group, plan in zip(found.months, study.plans, strict=True)
        if plan is not None and plan.found
        for month in group
    }
    if not unmet:
        return tr("No setting has been run yet.")
    whole = [month for month, units in unmet.items() if not units]
    served = tr("Months in which everything is delivered in time: {count} of {run}.", count=len(whole), run=len(unmet))
    if len(whole) == len(unmet):
        return served
    most = max(unmet.values())
    worst = [month for month, units in unmet.items() if number(units) == number(most)]
    figures = {"unmet": number(most), "units": number(sum(point.units for point in study.scenario.points))}
    if len(worst) == len(unmet):
        return tr("In each of these months, {unmet} of {units} units are left out.", **figures)
    return paragraph(
        [served, tr("The most is left out in {months}: {unmet} of {units} units.", months=_named(worst), **figures)]
    )
