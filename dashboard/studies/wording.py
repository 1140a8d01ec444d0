"""Phrases and labels that several studies share."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from dashboard.studies.chart import Axis, Mark
from dashboard.summary import COST_LABELS, counted, listed, money, percent, point_label, reserve_names
from memd_core.plan import Costs, Plan
from memd_core.scenario import Scenario

_LONGEST_MARK = 30
# Labels nearer to each other than this share of the axis would overlap.
_MARK_SPACING = 0.05


def ports(scenario: Scenario, ids: Sequence[str], most: int | None = 6) -> str:
    """Such as "Yingkou and Weifang"."""
    return listed(reserve_names(scenario, ids), most) or "no port"


def ports_in_short(scenario: Scenario, ids: Sequence[str]) -> str:
    """The names where they fit beside a line on a chart, or else their number."""
    names = ", ".join(reserve_names(scenario, ids))
    return names if 0 < len(names) <= _LONGEST_MARK else counted(len(ids), "port")


def point_named(scenario: Scenario, point_id: str | None) -> str:
    """A point in a sentence, by its id."""
    return next(point_label(point) for point in scenario.points if point.id == point_id)


def delay(ratio: float) -> str:
    return "any" if math.isinf(ratio) else percent(ratio, 2)


def cost_axis(part: str, scenario: Scenario) -> Axis:
    return Axis(COST_LABELS[part], scenario.currency)


def costs_of(plan: Plan) -> Costs:
    """The costs of a plan that was found."""
    assert plan.costs is not None
    return plan.costs


def more_or_less(before: float, after: float, currency: str) -> str:
    """Such as "1,200 CNY (4.3%) more", or "the same"."""
    if money(abs(after - before)) == "0":
        return "the same"
    share = f" ({percent(abs(after / before - 1))})" if before and abs(after / before - 1) >= 0.0005 else ""
    return f"{money(abs(after - before), currency)}{share} {'more' if after > before else 'less'}"


def no_plan(plan: Plan) -> str:
    """Keeps a proof apart from a search that found nothing."""
    return "no plan is possible" if plan.status == "infeasible" else "no plan was found"


def spaced(marks: Iterable[Mark], span: float) -> tuple[Mark, ...]:
    """In order along an axis of this length, with only the last label of any that would collide."""
    kept, labelled_at = [], math.inf
    for mark in sorted(marks, key=lambda mark: -mark.x):
        crowded = labelled_at - mark.x <= _MARK_SPACING * span
        kept.append(replace(mark, label="") if crowded else mark)
        labelled_at = labelled_at if crowded else mark.x
    return tuple(reversed(kept))
