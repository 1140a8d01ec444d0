"""The stress test in words and charts: the nominal plan beside a robust one."""

from collections.abc import Mapping

import numpy as np

from dashboard.studies import wording
from dashboard.studies.chart import Axis, Cell, Chart, Panel, Series, Study, Table
from dashboard.summary import listed, money, number, percent, reserve_names
from memd_core.plan import Plan
from memd_core.studies.stress import RouteRisk, Share, Stress

KEY, TITLE = "stress", "Stress test"
FAILURES = {
    "missed_deadline": "Missed deadline",
    "overloaded": "Overloaded ship",
    "out_of_stock": "Out of stock",
    "failed": "Any failure",
}
_BINS = 120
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


def tested_study(present: Plan, tested: Tested, lacking: str, complete: bool) -> Study:
    """The plans go from the least protected to the most. `lacking` is a clause on any that could not be made."""
    charts = (_failures_chart(tested, lacking), _spread_chart(tested), *_weakest_chart(present, tested))
    return Study(KEY, TITLE, present.scenario, charts, tuple(plan for plan, _ in tested.values()), complete)


def _failures_chart(tested: Tested, lacking: str) -> Chart:
    (first_name, (first, before)), (last_name, (_, after)) = next(iter(tested.items())), list(tested.items())[-1]
    currency, failures = first.scenario.currency, failures_of(first)
    shares, costs = [], []
    rows: list[tuple[Cell, ...]] = []
    for position, (name, (plan, result)) in enumerate(tested.items()):
        found: list[Share] = [getattr(result, field) for field in failures]
        bounds = tuple((100 * share.low, 100 * share.high) for share in found)
        heights, ports = tuple(100 * share.value for share in found), wording.ports(plan.scenario, plan.open_reserves)
        shares.append(Series(name, tuple(failures.values()), heights, "bars", (), bounds, (position,) * len(found)))
        note = f"{ports}; {len(plan.routes):,} ships"
        costs.append(Series(name, ("Both parties",), (result.total.mean,), "bars", (note,), plans=(position,)))
        figures = [figure for height, ends in zip(heights, bounds, strict=True) for figure in (height, *ends)]
        rows.append((name, ports, len(plan.routes), result.samples, result.total.mean, *figures))

    reading = (
        f"With {conditions(before)}, the {_called(first_name)} plan fails in "
        f"{share_text(before.failed)} of {before.samples:,} samples"
    )
    if len(tested) > 1:
        reading += (
            f"; the {_called(last_name)} plan fails in {share_text(after.failed)}, "
            f"and on average the authority pays {wording.more_or_less(before.upper.mean, after.upper.mean, currency)} "
            f"for it and the rescue unit {wording.more_or_less(before.lower.mean, after.lower.mean, currency)}"
        )
    panels = (
        Panel(Axis("Failure, with its 95% interval"), Axis("Share of samples", "%"), tuple(shares)),
        Panel(Axis("Cost"), Axis("Mean total cost", currency), tuple(costs)),
    )
    ends = [f"{label}{end} (%)" for label in failures.values() for end in ("", ", low end", ", high end")]
    table = Table(("Plan", "Ports", "Ships", "Samples", f"Mean total cost ({currency})", *ends), tuple(rows))
    return Chart("What robustness costs and what it buys", reading + lacking + ".", panels, table)


def _spread_chart(tested: Tested) -> Chart:
    scenario = next(iter(tested.values()))[0].scenario
    spreads = [result.lower for _, result in tested.values()]
    # Widened a little, since the costs may not vary at all.
    edges = np.linspace(0.999 * min(s.least for s in spreads), 1.001 * max(s.most for s in spreads) + 0.01, _BINS + 1)
    series, ranges = [], []
    rows: list[tuple[Cell, ...]] = []
    for name, (plan, result) in tested.items():
        shares = (100 * np.histogram(result.lower_costs, edges)[0] / len(result.lower_costs)).tolist()
        series.append(Series(name, tuple(edges.tolist()), (*shares, shares[-1]), "steps"))
        cost = result.lower
        ranges.append(f"{money(cost.p5)} to {money(cost.p95, scenario.currency)} for the {_called(name)} plan")
        planned = wording.costs_of(plan).lower
        rows.append((name, planned, cost.mean, cost.least, cost.p5, cost.median, cost.p95, cost.most))
    figures = ("As planned", "Mean", "Least", "5th percentile", "Median", "95th percentile", "Most")
    return Chart(
        "The spread of the rescue unit's cost",
        f"In nine samples out of ten, the rescue unit pays {listed(ranges)}.",
        (Panel(wording.cost_axis("lower", scenario), Axis("Share of samples", "%"), tuple(series)),),
        Table(("Plan", *(f"{figure} ({scenario.currency})" for figure in figures)), tuple(rows)),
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
    panels = (_ranking(name, result, field, behind) for field in ("missed_deadline", "overloaded"))
    return [Chart("The weakest routes", reading, tuple(filter(None, panels)), Table(headers, rows))]


def _ranking(name: str, result: Stress, field: str, behind: int) -> Panel | None:
    """The ships that most often fail in one way. Each way has a panel, or the commoner would hide the other."""
    shares = sorted(((getattr(risk, field), risk.ship) for risk in result.weakest_routes), reverse=True)
    shown = [(f"Ship {ship}", 100 * share) for share, ship in shares[:_WEAKEST_SHOWN] if share]
    if not shown:
        return None
    ships, heights = zip(*shown, strict=True)
    bars = Series(FAILURES[field], ships, heights, "bars", plans=(behind,) * len(shown))
    return Panel(Axis(f"Routes of the {_called(name)} plan"), Axis(FAILURES[field], "% of samples"), (bars,))


def risk_row(plan: Plan, risk: RouteRisk) -> tuple[Cell, ...]:
    """Ship, port, the three shares in per cent, and the point most often missed."""
    shares = (100 * share for share in (risk.failed, risk.missed_deadline, risk.overloaded))
    late_at = risk.late_point and wording.point_named(plan.scenario, risk.late_point)
    return risk.ship, reserve_names(plan.scenario, [risk.reserve])[0], *shares, late_at


def _called(name: str) -> str:
    """A plan's name as it stands in a sentence: nominal, present or robust."""
    return name.split()[0].lower()
