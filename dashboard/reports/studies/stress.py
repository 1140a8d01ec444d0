"""The stress test in words and charts: the nominal plan beside a robust one."""

import math
from collections.abc import Sequence
from heapq import nlargest
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from dashboard.reports import palette
from dashboard.reports.studies import phrases
from dashboard.reports.studies.chart import Axis, BarRow, Bars, Chart, Curves, Part, Series
from dashboard.reports.studies.samples import serves_less, serves_less_sentence
from dashboard.reports.summary import (
    has_flights,
    listed,
    money,
    number,
    paragraph,
    percent,
    reserve_names,
    unmet_units,
    unserved_sentence,
)
from dashboard.reports.table import Cell, Table
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.studies.findings import Role, StudyResult, Tested
from memd_core.studies.stress import RouteRisk, Share, Stress

FAILURES = {
    "missed_deadline": marked("Missed deadline"),
    "overloaded": marked("Overload"),
    "out_of_stock": marked("Out of stock"),
    "failed": marked("Any failure"),
}
# As a heading, and as it stands in a sentence.
_ROLES: dict[Role, tuple[str, str]] = {
    "nominal": (marked("Nominal plan"), marked("the nominal plan")),
    "present": (marked("Present plan"), marked("the present plan")),
    "surge": (marked("Surge guarded"), marked("the plan that guards against the surge alone")),
    "delay": (marked("Delay guarded"), marked("the plan that guards against the delay alone")),
    "robust": (marked("Robust plan"), marked("the robust plan")),
}
_CAUSES = {
    "missed_deadline": marked("The main cause is delay: a deadline is missed in {share}."),
    "overloaded": marked("The main cause is higher demand: a load is too large for its craft in {share}."),
    "out_of_stock": marked("The main cause is higher demand: a reserve runs out in {share}."),
}
_CURE = marked(
    "The cheapest cure found is {plan}, which fails in {share}; on average the authority pays {upper_change} for it "
    "and the rescue unit {lower_change}."
)
_BESIDE = marked(
    "Beside it, {plan} fails in {share}; on average the authority pays {upper_change} for it and the rescue unit "
    "{lower_change}."
)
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
    stocked = any(reserve.limits_stock for reserve in plan.scenario.reserves)
    return {field: tr(label) for field, label in FAILURES.items() if stocked or field != "out_of_stock"}


def scope_sentence(plan: Plan) -> str:
    """Empty if the plan leaves nothing out."""
    if not plan.unserved:
        return ""
    return paragraph([tr("Only the deliveries that the plan makes are tested."), unserved_sentence(plan)])


def number_header(plan: Plan) -> str:
    """For a column of the numbers that ships and flights share."""
    return tr("Craft") if has_flights(plan) else tr("Ship")


def risk_row(plan: Plan, risk: RouteRisk) -> tuple[Cell, ...]:
    """Ship, port, the three shares in per cent, and the point most often missed."""
    shares = (100 * share for share in (risk.failed, risk.missed_deadline, risk.overloaded))
    late_at = risk.late_point and phrases.point_named(plan.scenario, risk.late_point)
    return risk.ship, reserve_names(plan.scenario, [risk.reserve])[0], *shares, late_at


def stress_charts(study: StudyResult, findings: Tested) -> list[Chart]:
    tests = []
    for (role, result), plan in zip(findings.results.items(), filter(None, study.plans), strict=True):
        name, called = map(tr, _ROLES[role])
        if role == findings.present and role != "present":
            name = tr("{plan} (today's)", plan=name)
        tests.append(_Test(name, called, plan, result))
    now = tests[list(findings.results).index(findings.present)]
    lacking = [
        tr("For the settings of {plan}, no plan is possible.", plan=tr(_ROLES[role][1]))
        if status == "infeasible"
        else tr("For the settings of {plan}, no plan was found.", plan=tr(_ROLES[role][1]))
        for role, status in findings.lacking.items()
    ]
    return [_failures_chart(now, tests, lacking), *_weakest_chart(now, tests), _spread_chart(tests)]


def _failures_chart(now: _Test, tests: Sequence[_Test], lacking: Sequence[str]) -> Chart:
    scenario = now.plan.scenario
    failures = failures_of(now.plan)
    headers = [tr("Plan"), tr("Ports"), phrases.craft_header(scenario)]
    if short := any(test.plan.unserved for test in tests):
        headers.append(tr("Left out (units)"))
    bars: list[BarRow] = []
    rows: list[tuple[Cell, ...]] = []
    ports = None
    for position, test in enumerate(tests):
        name, _, plan, result = test
        shares: dict[str, Share] = {label: getattr(result, field) for field, label in failures.items()}
        extra = "" if test is now else phrases.signed_with_share(now.result.total.mean, result.total.mean)
        named, ports = phrases.ports_after(scenario, plan.open_reserves, ports), plan.open_reserves
        counts = [len(plan.routes), unmet_units(plan)] if short else [len(plan.routes)]
        cells = (name, named, *map(number, counts), extra)
        hover = (name, *(phrases.labelled(label, share_text(share)) for label, share in shares.items()))
        failed = result.failed
        bars.append(BarRow(cells, (100 * failed.value,), share_text(failed), hover, position, (0,), True, test is now))
        figures = [100 * figure for share in shares.values() for figure in (share.value, share.low, share.high)]
        rows.append((name, phrases.ports(scenario, ports, None), *counts, result.samples, result.total.mean, *figures))

    extra, mean = (
        phrases.money_axis(label, scenario).title for label in (tr("Mean extra cost"), tr("Mean total cost"))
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
    note = tr("A plan fails if any craft is late or overloaded, or a reserve runs out. The table gives each cause.")
    return Chart(tr("What robustness costs and what it buys"), reading, (panel,), table, note, tr("At a glance"))


def _failures_reading(now: _Test, tests: Sequence[_Test]) -> list[str]:
    """Today's plan and why it fails, the cheapest plan that at least halves its failures, and the most protected."""
    failed, cause = now.result.failed, now.result.main_cause
    said = [
        tr(
            "With {conditions}, today's plan fails in {share} of {samples:,} samples.",
            conditions=conditions(now.result),
            share=share_text(failed),
            samples=now.result.samples,
        )
    ]
    others = [test for test in tests if test is not now]
    cure = None
    if failed.value:
        said.append(tr(_CAUSES[cause], share=share_text(getattr(now.result, cause))))
        safer = [test for test in others if test.result.failed.value <= failed.value / 2]
        cures = [test for test in safer if not serves_less(test.plan, now.plan)]
        cure = min(cures, key=lambda test: test.result.total.mean, default=None)
    if cure is not None:
        said.append(_against_today(_CURE, cure, now))
    if others and others[-1] is not cure:
        said.append(_against_today(_BESIDE, others[-1], now))
        said.append(serves_less_sentence(others[-1].plan, now.plan))
    return said


def _against_today(sentence: str, test: _Test, now: _Test) -> str:
    changes = {}
    for part in phrases.PARTIES:
        old, new = getattr(now.result, part), getattr(test.result, part)
        # A difference within two standard errors of the means is chance.
        by_chance = abs(new.mean - old.mean) <= 2 * math.hypot(old.std, new.std) / math.sqrt(now.result.samples)
        mean = old.mean if by_chance else new.mean
        changes[f"{part}_change"] = phrases.more_or_less(old.mean, mean, now.plan.scenario.currency)
    return tr(sentence, plan=test.called, share=share_text(test.result.failed), **changes)


def _spread_chart(tests: Sequence[_Test]) -> Chart:
    scenario = tests[0].plan.scenario
    spreads = [test.result.lower for test in tests]
    # Widened a little, since the costs may not vary at all.
    edges = np.linspace(0.999 * min(s.least for s in spreads), 1.001 * max(s.most for s in spreads) + 0.01, _BINS + 1)
    middles = tuple(((edges[:-1] + edges[1:]) / 2).tolist())
    series = []
    ranges = []
    rows: list[tuple[Cell, ...]] = []
    for index, (name, called, plan, result) in enumerate(tests):
        cost, quantiles = result.lower, result.lower_quantiles
        below = np.interp(edges, quantiles, np.linspace(0, 100, len(quantiles)), left=0, right=100)
        series.append(Series(name, palette.series_colour(index), middles, tuple(np.diff(below).tolist())))
        ends = {"low": money(cost.p5), "high": money(cost.p95, scenario.currency)}
        ranges.append(tr("{low} to {high} for {plan}", plan=called, **ends))
        planned = phrases.costs_of(plan).lower
        rows.append((name, planned, cost.mean, cost.least, cost.p5, cost.median, cost.p95, cost.most))
    percentiles = tr("5th percentile"), tr("Median"), tr("95th percentile")
    figures = (tr("Worst case planned for"), tr("Mean"), tr("Least"), *percentiles, tr("Most"))
    return Chart(
        tr("The spread of the rescue unit's cost"),
        tr("In nine samples out of ten, the rescue unit pays {ranges}.", ranges=listed(ranges)),
        (Curves(phrases.cost_axis("lower", scenario), Axis(tr("Share of samples"), "%"), tuple(series)),),
        Table((tr("Plan"), *(phrases.money_axis(figure, scenario).title for figure in figures)), tuple(rows)),
        name=tr("Spread of cost"),
    )


def _weakest_chart(now: _Test, tests: Sequence[_Test]) -> list[Chart]:
    """Of the present plan if any of its ships ever failed, else of the first plan that has such ships."""
    failing = [test for test in tests if test.result.weakest_routes]
    if not failing:
        return []
    test = now if now.result.weakest_routes else failing[0]
    risks = test.result.weakest_routes
    behind = tests.index(test)
    bars = []
    # The worst of each kind, or the commoner kind would hide the other.
    kinds = (attrgetter("missed_deadline"), attrgetter("overloaded"))
    shown = {risk for kind in kinds for risk in nlargest(_WEAKEST_SHOWN, filter(kind, risks), kind)}
    for risk in filter(shown.__contains__, risks):
        ship, port, *_, late_at = risk_row(test.plan, risk)
        cells = str(ship), str(port), percent(risk.missed_deadline, 2), percent(risk.overloaded, 2)
        late = [tr("Most often it is late at {point}.", point=late_at)] if late_at else []
        bars.append(BarRow(cells, (100 * risk.failed,), percent(risk.failed, 2), (test.name, *late), behind))
    axis = Axis(tr("Samples in which the route fails"), "%")
    which = (number_header(test.plan), tr("Port"))
    panel = Bars((*which, tr("Late"), tr("Overloaded")), axis, (Part(axis.label, palette.BAD),), tuple(bars), 10)
    shares = (Axis(tr(FAILURES[field]), "%").title for field in ("failed", "missed_deadline", "overloaded"))
    rows = tuple((each.name, *risk_row(each.plan, risk)) for each in failing for risk in each.result.weakest_routes)
    table = Table((tr("Plan"), *which, *shares, tr("Most often late at")), rows)
    return [Chart(tr("The weakest routes"), _weakest_reading(test), (panel,), table, name=tr("Weakest routes"))]


def _weakest_reading(test: _Test) -> str:
    risks = test.result.weakest_routes
    craft = phrases.route_named(test.plan, risks[0].ship)
    values = {"plan": test.called, "craft": craft, "share": percent(risks[0].failed, 2)}
    first = tr("The weakest route of {plan} is {craft}, which fails in {share} of the samples.", **values)
    cause = tr("Most often it is overloaded.")
    if risks[0].missed_deadline >= risks[0].overloaded:
        point = phrases.point_named(test.plan.scenario, risks[0].late_point)
        cause = tr("Most often it is late at {point}.", point=point)
    counts = {"count": len(risks), "routes": len(test.plan.routes)}
    return paragraph([first, cause, tr("Routes that failed at least once: {count:,} of {routes:,}.", **counts)])
