"""The stress test in words and charts: the nominal plan beside a robust one."""

from collections.abc import Mapping
from heapq import nlargest
from operator import attrgetter

import numpy as np

from dashboard.reports import palette
from dashboard.reports.studies import wording
from dashboard.reports.studies.chart import Axis, Bars, Cell, Chart, Curves, Part, Row, Series, Study, Table
from dashboard.reports.studies.samples import serves_less
from dashboard.reports.summary import listed, money, number, percent, reserve_names, unmet_units, unserved_sentence
from memd_core.plan import Plan
from memd_core.studies.stress import RouteRisk, Share, Stress

KEY, TITLE = "stress", "Stress test"
FAILURES = {
    "missed_deadline": "Missed deadline",
    "overloaded": "Overloaded ship",
    "out_of_stock": "Out of stock",
    "failed": "Any failure",
}
_BINS = 100
_WEAKEST_SHOWN = 6

Tested = Mapping[str, tuple[Plan, Stress]]


def share_text(share: Share) -> str:
    """Never rounds a rare failure to 0% or a rare success to 100%."""
    if 0 < share.value < 0.001 or 0.999 < share.value < 1:
        return "under 0.1%" if share.value < 0.5 else "over 99.9%"
    return percent(share.value)


def conditions(result: Stress) -> str:
    return f"sailing times ±{percent(result.time_ratio)} and demands ±{percent(result.demand_ratio)}"


def failures_of(plan: Plan) -> dict[str, str]:
    """The ways in which this plan can fail, by the field of `Stress`."""
    stocked = any(reserve.stock is not None for reserve in plan.scenario.reserves)
    return {field: label for field, label in FAILURES.items() if stocked or field != "out_of_stock"}


def scope_sentence(plan: Plan) -> str:
    """Empty if the plan leaves nothing out."""
    return f"Only the deliveries that the plan makes are tested. {unserved_sentence(plan)}" if plan.unserved else ""


def tested_study(present: Plan, tested: Tested, lacking: str, complete: bool) -> Study:
    """The plans go from the least protected to the most. `lacking` is a sentence on any that could not be made."""
    charts = (_failures_chart(present, tested, lacking), *_weakest_chart(present, tested), _spread_chart(tested))
    return Study(KEY, TITLE, present.scenario, charts, tuple(plan for plan, _ in tested.values()), complete)


def _failures_chart(present: Plan, tested: Tested, lacking: str) -> Chart:
    scenario, failures = present.scenario, failures_of(present)
    now = next(result for plan, result in tested.values() if plan is present)
    short = any(plan.unserved for plan, _ in tested.values())
    bars: list[Row] = []
    rows: list[tuple[Cell, ...]] = []
    ports = None
    for position, (name, (plan, result)) in enumerate(tested.items()):
        shares: dict[str, Share] = {label: getattr(result, field) for field, label in failures.items()}
        extra = "" if plan is present else wording.signed_with_share(now.total.mean, result.total.mean)
        named, ports = wording.ports_after(scenario, plan.open_reserves, ports), plan.open_reserves
        cells = (name, named, f"{len(plan.routes):,}", *[number(unmet_units(plan))] * short, extra)
        hover = (name, *(f"{label}: {share_text(share)}" for label, share in shares.items()))
        failed = result.failed
        bars.append(Row(cells, (100 * failed.value,), share_text(failed), hover, position, (0,), True, plan is present))
        figures = [100 * figure for share in shares.values() for figure in (share.value, share.low, share.high)]
        about = wording.ports(scenario, ports, None), len(plan.routes), *[unmet_units(plan)] * short
        rows.append((name, *about, result.samples, result.total.mean, *figures))

    left_out = ["Left out (units)"] * short
    headers = ("Plan", "Ports", "Ships", *left_out, f"Mean extra cost ({scenario.currency})")
    axis = Axis("Samples in which the plan fails", "%")
    panel = Bars(headers, axis, (Part(axis.label, palette.BAD),), tuple(bars), 100)
    ends = [f"{label}{end} (%)" for label in failures.values() for end in ("", ", low end", ", high end")]
    table = Table((*headers[:-1], "Samples", f"Mean total cost ({scenario.currency})", *ends), tuple(rows))
    reading = wording.sentences(_failures_reading(present, now, tested), lacking, scope_sentence(present))
    note = "A plan fails if any ship is late or overloaded, or a reserve runs out. The table gives each cause."
    return Chart("What robustness costs and what it buys", reading, (panel,), table, note, "At a glance")


def _failures_reading(present: Plan, now: Stress, tested: Tested) -> str:
    """Today's plan, then the most protected of the others."""
    currency = present.scenario.currency
    first = f"With {conditions(now)}, today's plan fails in {share_text(now.failed)} of {now.samples:,} samples."
    others = [(name, plan, result) for name, (plan, result) in tested.items() if plan is not present]
    if not others:
        return first
    name, plan, result = others[-1]
    return wording.sentences(
        first,
        f"The {_called(name)} plan fails in {share_text(result.failed)}; on average the authority pays "
        f"{wording.more_or_less(now.upper.mean, result.upper.mean, currency)} for it and the rescue unit "
        f"{wording.more_or_less(now.lower.mean, result.lower.mean, currency)}.",
        f"It serves less, though: it leaves out {number(unmet_units(plan))} units, against "
        f"{number(unmet_units(present))} today." * serves_less(plan, present),
    )


def _spread_chart(tested: Tested) -> Chart:
    scenario = next(iter(tested.values()))[0].scenario
    spreads = [result.lower for _, result in tested.values()]
    # Widened a little, since the costs may not vary at all.
    edges = np.linspace(0.999 * min(s.least for s in spreads), 1.001 * max(s.most for s in spreads) + 0.01, _BINS + 1)
    middles = tuple(((edges[:-1] + edges[1:]) / 2).tolist())
    series, ranges = [], []
    rows: list[tuple[Cell, ...]] = []
    for index, (name, (plan, result)) in enumerate(tested.items()):
        shares = (100 * np.histogram(result.lower_costs, edges)[0] / len(result.lower_costs)).tolist()
        series.append(Series(name, palette.series_colour(index), middles, tuple(shares)))
        cost = result.lower
        ranges.append(f"{money(cost.p5)} to {money(cost.p95, scenario.currency)} for the {_called(name)} plan")
        planned = wording.costs_of(plan).lower
        rows.append((name, planned, cost.mean, cost.least, cost.p5, cost.median, cost.p95, cost.most))
    figures = ("Worst case planned for", "Mean", "Least", "5th percentile", "Median", "95th percentile", "Most")
    return Chart(
        "The spread of the rescue unit's cost",
        f"In nine samples out of ten, the rescue unit pays {listed(ranges)}.",
        (Curves(wording.cost_axis("lower", scenario), Axis("Share of samples", "%"), tuple(series)),),
        Table(("Plan", *(f"{figure} ({scenario.currency})" for figure in figures)), tuple(rows)),
        name="Spread of cost",
    )


def _weakest_chart(present: Plan, tested: Tested) -> list[Chart]:
    """Of the present plan if any of its ships ever failed, else of the first plan that has such ships."""
    failing = [(name, plan, result) for name, (plan, result) in tested.items() if result.weakest_routes]
    if not failing:
        return []
    name, plan, result = next((each for each in failing if each[1] is present), failing[0])
    worst, behind = result.weakest_routes[0], list(tested).index(name)
    late = worst.missed_deadline >= worst.overloaded
    cause = f"late at {wording.point_named(plan.scenario, worst.late_point)}" if late else "overloaded"
    reading = (
        f"The weakest route of the {_called(name)} plan is ship {worst.ship}, which fails in "
        f"{percent(worst.failed, 2)} of the samples, most often by being {cause}; "
        f"{number(len(result.weakest_routes))} of its {len(plan.routes):,} ships failed at least once."
    )
    headers = ("Plan", "Ship", "From", "Any failure (%)", "Missed deadline (%)", "Overloaded (%)", "Most often late at")
    rows = tuple((each, *risk_row(of, risk)) for each, of, found in failing for risk in found.weakest_routes)
    bars = []
    # The worst of each kind, or the commoner kind would hide the other.
    kinds = (attrgetter("missed_deadline"), attrgetter("overloaded"))
    shown = {risk for kind in kinds for risk in nlargest(_WEAKEST_SHOWN, filter(kind, result.weakest_routes), kind)}
    for risk in filter(shown.__contains__, result.weakest_routes):
        ship, port, *_, late_at = risk_row(plan, risk)
        cells = str(ship), str(port), percent(risk.missed_deadline, 2), percent(risk.overloaded, 2)
        hover = (name, f"Ship {ship} is most often late at {late_at}.") if late_at else (name,)
        bars.append(Row(cells, (100 * risk.failed,), percent(risk.failed, 2), hover, behind))
    axis = Axis("Samples in which the ship fails", "%")
    panel = Bars(("Ship", "From", "Late", "Overloaded"), axis, (Part(axis.label, palette.BAD),), tuple(bars), 10)
    return [Chart("The weakest routes", reading, (panel,), Table(headers, rows), name="Weakest routes")]


def risk_row(plan: Plan, risk: RouteRisk) -> tuple[Cell, ...]:
    """Ship, port, the three shares in per cent, and the point most often missed."""
    shares = (100 * share for share in (risk.failed, risk.missed_deadline, risk.overloaded))
    late_at = risk.late_point and wording.point_named(plan.scenario, risk.late_point)
    return risk.ship, reserve_names(plan.scenario, [risk.reserve])[0], *shares, late_at


def _called(name: str) -> str:
    """A plan's name as it stands in a sentence: nominal, present or robust."""
    return name.split()[0].lower()
