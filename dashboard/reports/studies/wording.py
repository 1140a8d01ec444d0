"""Phrases and labels that several studies share."""

import math
from collections.abc import Sequence

from dashboard.reports import palette
from dashboard.reports.studies.chart import Axis, Part
from dashboard.reports.summary import (
    COST_LABELS,
    counted,
    listed,
    money,
    percent,
    point_labels,
    reserve_names,
    unserved_sentence,
)
from memd_core.plan import Costs, Plan
from memd_core.scenario import Scenario

PARTIES = {"upper": Part(COST_LABELS["upper"], palette.UPPER), "lower": Part(COST_LABELS["lower"], palette.LOWER)}
# A cost axis spans at least this share of the whole cost, so that a trifle is not drawn as a leap.
LEAST_SHARE_OF_COST = 0.02

_MOST_PORTS_NAMED = 4


def ports(scenario: Scenario, ids: Sequence[str], most: int | None = 6) -> str:
    """Such as "Yingkou and Weifang"."""
    return listed(reserve_names(scenario, ids), most) or "no port"


def ports_after(scenario: Scenario, ids: Sequence[str], before: Sequence[str] | None) -> str:
    """For a column of a chart: a few ports by name, and many by how they differ from the row before."""
    if before is not None and set(ids) == set(before):
        return "same"
    if len(ids) <= _MOST_PORTS_NAMED:
        return ", ".join(reserve_names(scenario, ids)) or "no port"
    if before is None:
        return counted(len(ids), "port")
    added = reserve_names(scenario, [port for port in ids if port not in before])
    dropped = reserve_names(scenario, [port for port in before if port not in ids])
    if len(added) + len(dropped) >= _MOST_PORTS_NAMED:
        return f"{len(ids):,} ports ({len(added):,} in, {len(dropped):,} out)"
    return f"{len(ids):,} ports ({', '.join([*(f'+{name}' for name in added), *(f'−{name}' for name in dropped)])})"


def point_named(scenario: Scenario, point_id: str | None) -> str:
    """A point in a sentence, by its id."""
    return point_labels(scenario)[point_id or ""]


def delay(ratio: float, *, at_most: bool = False) -> str:
    """Rounded down, so that the delay shown can be borne, or else up, so that "at most" stays true."""
    if math.isinf(ratio):
        return "any"
    # A limit lies a hair's breadth above the round figure that gave it, since deadlines have a tolerance.
    return percent((math.ceil(ratio * 10_000 - 0.1) if at_most else math.floor(ratio * 10_000)) / 10_000, 2)


def cost_axis(part: str, scenario: Scenario) -> Axis:
    return Axis(COST_LABELS[part], scenario.currency)


def costs_of(plan: Plan) -> Costs:
    """The costs of a plan that was found."""
    assert plan.costs is not None
    return plan.costs


def signed(change: float) -> str:
    """Such as "+1,200", "−35" or "0"."""
    size = money(abs(change))
    return size if size == "0" else f"+{size}" if change > 0 else f"−{size}"


def signed_with_share(before: float, after: float) -> str:
    """Such as "+1,200 (4.3%)"."""
    return f"{signed(after - before)}{_share(before, after)}"


def more_or_less(before: float, after: float, currency: str) -> str:
    """Such as "1,200 CNY (4.3%) more", or "the same"."""
    if money(abs(after - before)) == "0":
        return "the same"
    return f"{money(abs(after - before), currency)}{_share(before, after)} {'more' if after > before else 'less'}"


def no_plan(plan: Plan | None) -> str:
    """Keeps a proof apart from a search that found nothing, and from one that has not run."""
    return "not run" if plan is None else "no plan is possible" if plan.status == "infeasible" else "no plan was found"


def plan_lines(plan: Plan | None) -> tuple[str, ...]:
    """What hovering over a plan says of it."""
    if plan is None or not plan.found:
        return (no_plan(plan),)
    scenario = plan.scenario
    costs = (f"{COST_LABELS[part]}: {money(getattr(plan.costs, part), scenario.currency)}" for part in PARTIES)
    lines = ports(scenario, plan.open_reserves), counted(len(plan.routes), "ship"), *costs, unserved_sentence(plan)
    return tuple(filter(None, lines))


def sentences(*parts: str) -> str:
    """Those that say anything, as a paragraph."""
    return " ".join(filter(None, parts))


def _share(before: float, after: float) -> str:
    share = abs(after / before - 1) if before else 0.0
    return f" ({percent(share, 0 if share >= 0.1 else 1)})" if share >= 0.0005 else ""
