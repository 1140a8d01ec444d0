"""What a plan leaves out, and why."""

from collections import defaultdict
from typing import NamedTuple

from dashboard.reports.summary.formatting import number
from dashboard.reports.summary.labels import CAUSE_LABELS
from dashboard.reports.summary.names import display_names, stored_text
from memd_core.language import tr, trn
from memd_core.plan import Cause, Plan, Unserved


class UnservedRow(NamedTuple):
    """The nominal units of one level that a point does not get. `in_part` if the point gets something else."""

    point_id: str
    point: str
    level: int
    units: float
    cause: Cause
    reason: str
    in_part: bool


class CauseRow(NamedTuple):
    """The points that have the same causes, and all that they lack. No point is in two rows, so the rows add up."""

    causes: tuple[Cause, ...]
    label: str
    points: int
    units: float


def unserved_rows(plan: Plan) -> list[UnservedRow]:
    """In the scenario's order of points, then by level. The loads of a split demand make one row."""
    names = display_names(plan.scenario.points)
    order = {point_id: place for place, point_id in enumerate(names)}
    in_part = unserved_points(plan)[1]
    units: dict[tuple[str, int, Cause, str], float] = defaultdict(float)
    for each in sorted(plan.unserved, key=lambda each: (order[each.point], each.level)):
        units[each.point, each.level, each.cause, each.reason] += each.units
    reasons = {reason: stored_text(reason, plan.scenario) for reason in {each.reason for each in plan.unserved}}
    return [
        UnservedRow(point, names[point], level, amount, cause, reasons[reason], point in in_part)
        for (point, level, cause, reason), amount in units.items()
    ]


def unserved_by_cause(plan: Plan) -> list[CauseRow]:
    """The cause that leaves out most units comes first."""
    found = {(each.point, each.cause) for each in plan.unserved}
    groups: dict[tuple[Cause, ...], list[Unserved]] = defaultdict(list)
    for each in plan.unserved:
        groups[tuple(cause for cause in CAUSE_LABELS if (each.point, cause) in found)].append(each)
    rows = []
    for causes, own in groups.items():
        label = " + ".join(tr(CAUSE_LABELS[cause]) for cause in causes)
        rows.append(CauseRow(causes, label, len({each.point for each in own}), sum(each.units for each in own)))
    return sorted(rows, key=lambda row: -row.units)


def unserved_points(plan: Plan) -> tuple[set[str], set[str]]:
    """The ids of the points that get nothing, and of those that get only part of what they need."""
    short = {each.point for each in plan.unserved}
    visited = {stop.point for route in plan.routes for stop in route.stops}
    return short - visited, short & visited


def unmet_units(plan: Plan) -> float:
    """The nominal units left out, over all levels."""
    return sum((each.units for each in plan.unserved), 0.0)


def unserved_sentence(plan: Plan) -> str:
    """Counts what is left out. Empty if nothing is."""
    if not plan.unserved:
        return ""
    wholly, in_part = map(len, unserved_points(plan))
    needs = [point.units for point in plan.scenario.points if point.units > 0]
    figures = {
        "points": trn("{count:,} point", "{count:,} points", len(needs)),
        "unmet": number(unmet_units(plan)),
        "units": number(sum(needs)),
    }
    if not in_part:
        return tr("Left out: {wholly:,} of {points} ({unmet} of {units} units).", wholly=wholly, **figures)
    if not wholly:
        return tr(
            "Left out: part of the supplies for {in_part:,} of {points} ({unmet} of {units} units).",
            in_part=in_part,
            **figures,
        )
    return tr(
        "Left out: {wholly:,} of {points}, and part of the supplies for {in_part:,} more ({unmet} of {units} units).",
        wholly=wholly,
        in_part=in_part,
        **figures,
    )


def unmet_proof_sentence(plan: Plan) -> str:
    """Whether what is left out is proved the least. Empty if nothing is left out."""
    if not plan.unserved:
        return ""
    if not plan.unmet_proved:
        return tr("That is the least found, but not proved.")
    # Unmet is compared level by level, so another plan may leave out fewer units in all, but more urgent ones.
    if len({demand.level for point in plan.scenario.points for demand in point.demands if demand.units}) > 1:
        return tr("That is proved the least, putting urgent supplies first.")
    return tr("That is proved the least.")
