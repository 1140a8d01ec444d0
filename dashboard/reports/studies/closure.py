"""Closing waters, in words and charts: what the routes made for open water lose, and the best plan found instead."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from dashboard.reports import palette
from dashboard.reports.studies import phrases
from dashboard.reports.studies.chart import Axis, BarRow, Bars, Chart, Part
from dashboard.reports.studies.phrases import costs_of
from dashboard.reports.studies.samples import results_table
from dashboard.reports.studies.sweep_panels import least_span, with_extra_cost
from dashboard.reports.summary import (
    craft_count,
    display_names,
    has_delay,
    listed,
    money,
    number,
    paragraph,
    unmet_units,
)
from dashboard.reports.table import Table
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.studies.closure import Cause, Harm
from memd_core.studies.findings import Closed, Closure, StudyResult

_CAUSES: dict[Cause, tuple[str, str]] = {
    "cut off": (marked("Cut off"), palette.BAD),
    "late": (marked("Late"), palette.OUT_OF_REACH),
    "range": (marked("Beyond the ship's range"), palette.MUTED),
}
_BEST_PLAN = marked(
    "The best plan found builds at {ports} and sends {ships}: the authority pays {upper_change} and the rescue unit "
    "{lower_change}."
)
_MOST_POINTS_SHOWN = 16


class _Case(NamedTuple):
    """One closure. The routes made for open water are `kept` only if they are still valid."""

    name: str
    closure: Closure
    kept: Plan | None
    best: Plan | None
    position: int


def closure_charts(study: StudyResult, found: Closed) -> list[Chart]:
    scenario, plans = study.scenario, study.plans
    cases = [
        _Case(listed([scenario.closed_waters[area].name for area in each.areas], 3), each, plans[at], plans[at + 1], at)
        for each, at in zip(found.closures, range(1, len(plans), 2), strict=True)
    ]
    opened = plans[0] if plans[0] is not None and plans[0].found else None
    reading = paragraph([_losses_sentence(opened, cases[0]), _best_sentences(opened, cases[0])])
    notes = [tr("On the old routes, ships go round the closed waters and pass by what they cannot get to.")]
    if len(scenario.waters_closed_now) == len(scenario.closed_waters):
        notes.insert(0, tr("These waters are closed today, so the study compares with a plan for open water."))
    if has_delay(scenario):
        notes.append(tr("Times are at the full sailing delay."))
    if plans[0] is not None and opened is None:
        notes.append(tr("There is no plan for open water to compare with, so the whole cost is shown."))
    names = {tr("Waters closed"): [tr("none"), *(case.name for case in cases)]}
    table = results_table(scenario, names, [plans[0], *(case.best for case in cases)])
    bars = _bars(scenario, plans[0], cases)
    charts = [Chart(tr("If these waters close"), reading, (bars,), table, paragraph(notes), tr("At a glance"))]
    if opened is not None and (harm := cases[0].closure.harm) is not None and harm.lost:
        charts.append(_losses_chart(scenario, _losses_sentence(opened, cases[0]), harm))
    return charts


def _losses_sentence(opened: Plan | None, case: _Case) -> str:
    harm = case.closure.harm
    if opened is None or harm is None:
        return ""
    if harm.lost:
        counts = {cause: sum(each.cause == cause for each in harm.lost) for cause in _CAUSES}
        return tr(
            "With {waters} closed, the old routes fail {count:,} of their {total:,} deliveries ({causes}).",
            waters=case.name,
            count=len(harm.lost),
            total=sum(len(route.stops) for route in opened.routes),
            causes="; ".join(phrases.labelled(tr(_CAUSES[key][0]), f"{n:,}") for key, n in counts.items() if n),
        )
    values = {"waters": case.name, "miles": number(max(0.0, harm.extra_nm), 1)}
    if case.kept is None:
        return tr(
            "With {waters} closed, the old routes are still in time, but break the priority rule or the cover "
            "against losing a port.",
            **values,
        )
    return tr("With {waters} closed, the old routes still make every delivery, and sail {miles} nm more.", **values)


def _best_sentences(opened: Plan | None, case: _Case) -> str:
    best = case.best
    said = []
    if case.closure.refused == "infeasible":
        said.append(tr("No plan can then serve every point."))
    elif case.closure.refused == "unknown":
        said.append(tr("No plan was then found that serves every point."))
    if best is None:
        return paragraph([*said, tr("The plan for closed waters has not been run yet.")])
    if not best.found:
        lack = tr("No plan is possible.") if best.status == "infeasible" else tr("No plan was found.")
        return paragraph(said or [lack])
    values = {"ports": phrases.ports(best.scenario, best.open_reserves), "ships": craft_count(best)}
    if opened is None:
        values["cost"] = money(costs_of(best).total, best.scenario.currency)
        said.append(tr("The best plan found builds at {ports} and sends {ships}, for {cost} in all.", **values))
    else:
        said.append(tr(_BEST_PLAN, **values, **phrases.changes(opened, best)))
    if best.unserved:
        said.append(tr("It leaves out {units} units, which cost nothing here.", units=number(unmet_units(best))))
    return paragraph(said)


def _bars(scenario: Scenario, first: Plan | None, cases: Sequence[_Case]) -> Bars:
    opened = first if first is not None and first.found else None

    def row(title: str, plan: Plan | None, position: int) -> BarRow:
        hover = (title, *phrases.plan_lines(plan))
        blank = BarRow((title, "", "", ""), hover=hover, plan=position if plan else None)
        if plan is None or not plan.found:
            return replace(blank, figure=phrases.no_plan(plan), warning=plan is not None)
        cells = title, phrases.ports_after(scenario, plan.open_reserves, None), f"{len(plan.routes):,}"
        return with_extra_cost(replace(blank, cells=(*cells, number(unmet_units(plan)))), plan, opened)

    old, best = tr("Old routes"), tr("Best plan")
    rows = [replace(row(tr("Open water"), first, 0), today=True)]
    for case in cases:
        harm = case.closure.harm
        top = len(rows)
        if opened is not None and harm is not None:
            kept = row(phrases.labelled(case.name, old), case.kept, case.position)
            if case.kept is None:
                missed = number(unmet_units(opened) + sum(each.units for each in harm.lost))
                figure = (
                    tr("deliveries that fail: {count:,}", count=len(harm.lost)) if harm.lost else tr("break a rule")
                )
                cells = (kept.cells[0], *rows[0].cells[1:3], missed)
                kept = replace(kept, cells=cells, figure=figure, hover=(), warning=True)
            rows.append(kept)
        rows.append(row(phrases.labelled(case.name, best), case.best, case.position + 1))
        rows[top] = replace(rows[top], ruled=True)
    headers = (tr("Plan"), tr("Ports"), phrases.craft_header(scenario), tr("Units missed"))
    axis = phrases.money_axis(tr("Extra cost over open water") if opened else tr("Total cost"), scenario)
    return Bars(headers, axis, phrases.parties(), tuple(rows), least_span(opened))


def _losses_chart(scenario: Scenario, reading: str, harm: Harm) -> Chart:
    names = display_names(scenario.points)
    causes = [each for each in _CAUSES if each in {x.cause for x in harm.lost}]
    units: dict[str, dict[Cause, float]] = defaultdict(lambda: dict.fromkeys(causes, 0.0))
    for each in harm.lost:
        units[each.point][each.cause] += each.units
    worst = sorted(units, key=lambda point: -sum(units[point].values()))
    rows = tuple(
        BarRow(
            (names[point], phrases.commas([tr(_CAUSES[cause][0]) for cause in causes if units[point][cause]])),
            tuple(units[point].values()),
            number(sum(units[point].values())),
        )
        for point in worst[:_MOST_POINTS_SHOWN]
    )
    parts = tuple(Part(tr(_CAUSES[cause][0]), _CAUSES[cause][1]) for cause in causes)
    bars = Bars((tr("Point"), tr("Cause")), Axis(tr("Units missed")), parts, rows)
    headers = tr("Point"), tr("Level"), tr("Nominal units"), tr("Ship"), tr("Cause"), tr("Waters closed")
    lines = tuple(
        (
            *(names[each.point], each.level, each.units, each.ship, tr(_CAUSES[each.cause][0]), each.area),
            *(each.deadline_h, each.slowest_h),
        )
        for each in harm.lost
    )
    table = Table((*headers, tr("Deadline (h)"), tr("Arrival (h)")), lines)
    note = tr("The table has all {count:,} points.", count=len(worst)) if len(worst) > len(rows) else ""
    return Chart(tr("What the old routes lose"), reading, (bars,), table, note, tr("Deliveries lost"))
