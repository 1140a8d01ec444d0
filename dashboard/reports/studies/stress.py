"""The stress test in words and charts: the nominal plan beside a robust one."""

from collections.abc import Sequence
from heapq import nlargest
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from dashboard.reports import palette
from dashboard.reports.studies import wording
from dashboard.reports.studies.chart import Axis, Bars, Cell, Chart, Curves, Part, Row, Series, Study, Table
from dashboard.reports.studies.findings import Role, Tested
from dashboard.reports.studies.samples import serves_less
from dashboard.reports.summary import (
    listed,
    money,
    number,
    paragraph,
    percent,
    reserve_names,
    unmet_units,
    unserved_sentence,
)
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.studies.stress import RouteRisk, Share, Stress

KEY = "stress"
FAILURES = {
    "missed_deadline": marked("Missed deadline"),
    "overloaded": marked("Overloaded ship"),
    "out_of_stock": marked("Out of stock"),
    "failed": marked("Any failure"),
}
# As a heading, and as it stands in a sentence.
_ROLES: dict[Role, tuple[str, str]] = {
    "nominal": (marked("Nominal plan"), marked("the nominal plan")),
    "present": (marked("Present plan"), marked("the present plan")),
    "robust": (marked("Robust plan"), marked("the robust plan")),
}
_BINS = 100
_WEAKEST_SHOWN = 6


class _Test(NamedTuple):
    name: str
    called: str
    plan: Plan
    result: Stress


def share_text(share: Share) -> str:
    """Never rounds a rare failure to 0% or a rare success to 100%."""
    if 0 < share.value < 0.001 or 0.999 < share.value < 1:
        return tr("under 0.1%") if share.value < 0.5 else tr("over 99.9%")
    return percent(share.value)


def conditions(result: Stress) -> str:
    ratios = {"times": percent(result.time_ratio), "demands": percent(result.demand_ratio)}
    return tr("sailing times ±{times} and demands ±{demands}", **ratios)


def failures_of(plan: Plan) -> dict[str, str]:
    """The ways in which this plan can fail, by the field of `Stress`."""
    stocked = any(reserve.stock is not None for reserve in plan.scenario.reserves)
    return {field: tr(label) for field, label in FAILURES.items() if stocked or field != "out_of_stock"}


def scope_sentence(plan: Plan) -> str:
    """Empty if the plan leaves nothing out."""
    if not plan.unserved:
        return ""
    return paragraph([tr("Only the deliveries that the plan makes are tested."), unserved_sentence(plan)])


def risk_row(plan: Plan, risk: RouteRisk) -> tuple[Cell, ...]:
    """Ship, port, the three shares in per cent, and the point most often missed."""
    shares = (100 * share for share in (risk.failed, risk.missed_deadline, risk.overloaded))
    late_at = risk.late_point and wording.point_named(plan.scenario, risk.late_point)
    return risk.ship, reserve_names(plan.scenario, [risk.reserve])[0], *shares, late_at


def tested_study(findings: Tested, plans: Sequence[Plan], *, complete: bool) -> Study:
    tests = []
    for (role, result), plan in zip(findings.results.items(), plans, strict=True):
        name, called = map(tr, _ROLES[role])
        is_both = role == findings.present != "present"
        tests.append(_Test(tr("{plan} (today's)", plan=name) if is_both else name, called, plan, result))
    now = tests[list(findings.results).index(findings.present)]
    lacking = [
        tr("For the settings of {plan}, no plan is possible.", plan=tr(_ROLES[role][1]))
        if status == "infeasible"
        else tr("For the settings of {plan}, no plan was found.", plan=tr(_ROLES[role][1]))
        for role, status in findings.lacking.items()
    ]
    charts = (_failures_chart(now, tests, lacking), *_weakest_chart(now, tests), _spread_chart(tests))
    return Study(KEY, tr("Stress test"), now.plan.scenario, charts, tuple(plans), complete, findings=findings)


def _failures_chart(now: _Test, tests: Sequence[_Test], lacking: Sequence[str]) -> Chart:
    scenario, failures = now.plan.scenario, failures_of(now.plan)
    short = any(test.plan.unserved for test in tests)
    bars: list[Row] = []
    rows: list[tuple[Cell, ...]] = []
    ports = None
    for position, test in enumerate(tests):
        name, _, plan, result = test
        shares: dict[str, Share] = {label: getattr(result, field) for field, label in failures.items()}
        extra = "" if test is now else wording.signed_with_share(now.result.total.mean, result.total.mean)
        named, ports = wording.ports_after(scenario, plan.open_reserves, ports), plan.open_reserves
        cells = (name, named, f"{len(plan.routes):,}", *[number(unmet_units(plan))] * short, extra)
        hover = (name, *(wording.labelled(label, share_text(share)) for label, share in shares.items()))
        failed = result.failed
        bars.append(Row(cells, (100 * failed.value,), share_text(failed), hover, position, (0,), True, test is now))
        figures = [100 * figure for share in shares.values() for figure in (share.value, share.low, share.high)]
        about: list[Cell] = [wording.ports(scenario, ports, None), len(plan.routes), *[unmet_units(plan)] * short]
        rows.append((name, *about, result.samples, result.total.mean, *figures))

    headers = (tr("Plan"), tr("Ports"), tr("Ships"), *[tr("Left out (units)")] * short)
    extra, mean = (
        wording.money_axis(label, scenario).title for label in (tr("Mean extra cost"), tr("Mean total cost"))
    )
    axis = Axis(tr("Samples in which the plan fails"), "%")
    panel = Bars((*headers, extra), axis, (Part(axis.label, palette.BAD),), tuple(bars), 100)
    ends = [
        Axis(end, "%").title
        for label in failures.values()
        for end in (label, tr("{failure}, low end", failure=label), tr("{failure}, high end", failure=label))
    ]
    table = Table((*headers, tr("Samples"), mean, *ends), tuple(rows))
    reading = paragraph([*_failures_reading(now, tests), *lacking, scope_sentence(now.plan)])
    note = tr("A plan fails if any ship is late or overloaded, or a reserve runs out. The table gives each cause.")
    return Chart(tr("What robustness costs and what it buys"), reading, (panel,), table, note, tr("At a glance"))


def _failures_reading(now: _Test, tests: Sequence[_Test]) -> list[str]:
    """Today's plan, then the most protected of the others."""
    first = tr(
        "With {conditions}, today's plan fails in {share} of {samples:,} samples.",
        conditions=conditions(now.result),
        share=share_text(now.result.failed),
        samples=now.result.samples,
    )
    other = next((test for test in reversed(tests) if test is not now), None)
    if other is None:
        return [first]
    currency = now.plan.scenario.currency
    second = tr(
        "Beside it, {plan} fails in {share}; on average the authority pays {upper_change} for it and the rescue unit "
        "{lower_change}.",
        plan=other.called,
        share=share_text(other.result.failed),
        upper_change=wording.more_or_less(now.result.upper.mean, other.result.upper.mean, currency),
        lower_change=wording.more_or_less(now.result.lower.mean, other.result.lower.mean, currency),
    )
    units = {"units": number(unmet_units(other.plan)), "now": number(unmet_units(now.plan))}
    less = tr("That plan serves less: it leaves out {units} units, against {now} today.", **units)
    return [first, second, less * serves_less(other.plan, now.plan)]


def _spread_chart(tests: Sequence[_Test]) -> Chart:
    scenario, spreads = tests[0].plan.scenario, [test.result.lower for test in tests]
    # Widened a little, since the costs may not vary at all.
    edges = np.linspace(0.999 * min(s.least for s in spreads), 1.001 * max(s.most for s in spreads) + 0.01, _BINS + 1)
    middles = tuple(((edges[:-1] + edges[1:]) / 2).tolist())
    series, ranges = [], []
    rows: list[tuple[Cell, ...]] = []
    for index, (name, called, plan, result) in enumerate(tests):
        cost, quantiles = result.lower, result.lower_quantiles
        below = np.interp(edges, quantiles, np.linspace(0, 100, len(quantiles)), left=0, right=100)
        series.append(Series(name, palette.series_colour(index), middles, tuple(np.diff(below).tolist())))
        ends = {"low": money(cost.p5), "high": money(cost.p95, scenario.currency)}
        ranges.append(tr("{low} to {high} for {plan}", plan=called, **ends))
        planned = wording.costs_of(plan).lower
        rows.append((name, planned, cost.mean, cost.least, cost.p5, cost.median, cost.p95, cost.most))
    percentiles = tr("5th percentile"), tr("Median"), tr("95th percentile")
    figures = (tr("Worst case planned for"), tr("Mean"), tr("Least"), *percentiles, tr("Most"))
    return Chart(
        tr("The spread of the rescue unit's cost"),
        tr("In nine samples out of ten, the rescue unit pays {ranges}.", ranges=listed(ranges)),
        (Curves(wording.cost_axis("lower", scenario), Axis(tr("Share of samples"), "%"), tuple(series)),),
        Table((tr("Plan"), *(wording.money_axis(figure, scenario).title for figure in figures)), tuple(rows)),
        name=tr("Spread of cost"),
    )


def _weakest_chart(now: _Test, tests: Sequence[_Test]) -> list[Chart]:
    """Of the present plan if any of its ships ever failed, else of the first plan that has such ships."""
    failing = [test for test in tests if test.result.weakest_routes]
    if not failing:
        return []
    test = now if now.result.weakest_routes else failing[0]
    risks, behind, bars = test.result.weakest_routes, tests.index(test), []
    # The worst of each kind, or the commoner kind would hide the other.
    kinds = (attrgetter("missed_deadline"), attrgetter("overloaded"))
    shown = {risk for kind in kinds for risk in nlargest(_WEAKEST_SHOWN, filter(kind, risks), kind)}
    for risk in filter(shown.__contains__, risks):
        ship, port, *_, late_at = risk_row(test.plan, risk)
        cells = str(ship), str(port), percent(risk.missed_deadline, 2), percent(risk.overloaded, 2)
        late = [tr("Ship {ship} is most often late at {point}.", ship=ship, point=late_at)] * bool(late_at)
        bars.append(Row(cells, (100 * risk.failed,), percent(risk.failed, 2), (test.name, *late), behind))
    axis, which = Axis(tr("Samples in which the ship fails"), "%"), (tr("Ship"), tr("Port"))
    panel = Bars((*which, tr("Late"), tr("Overloaded")), axis, (Part(axis.label, palette.BAD),), tuple(bars), 10)
    shares = (Axis(tr(FAILURES[field]), "%").title for field in ("failed", "missed_deadline", "overloaded"))
    rows = tuple((each.name, *risk_row(each.plan, risk)) for each in failing for risk in each.result.weakest_routes)
    table = Table((tr("Plan"), *which, *shares, tr("Most often late at")), rows)
    return [Chart(tr("The weakest routes"), _weakest_reading(test), (panel,), table, name=tr("Weakest routes"))]


def _weakest_reading(test: _Test) -> str:
    risks = test.result.weakest_routes
    values = {"plan": test.called, "ship": risks[0].ship, "share": percent(risks[0].failed, 2)}
    first = tr("The weakest route of {plan} is ship {ship}, which fails in {share} of the samples.", **values)
    cause = tr("Most often it is overloaded.")
    if risks[0].missed_deadline >= risks[0].overloaded:
        point = wording.point_named(test.plan.scenario, risks[0].late_point)
        cause = tr("Most often it is late at {point}.", point=point)
    counts = {"count": len(risks), "ships": len(test.plan.routes)}
    return paragraph([first, cause, tr("Ships that failed at least once: {count:,} of {ships:,}.", **counts)])
