"""Phrases and labels that several studies share."""

import math
from collections.abc import Sequence

from dashboard.reports import palette, summary
from dashboard.reports.studies.chart import Axis, Part
from memd_core.language import language, tr, trn
from memd_core.plan import Costs, Plan
from memd_core.scenario import Scenario

PARTIES = {"upper": palette.UPPER, "lower": palette.LOWER}
# A cost axis spans at least this share of the whole cost, so that a trifle is not drawn as a leap.
LEAST_SHARE_OF_COST = 0.02

_MOST_PORTS_NAMED = 4


def parties(*parts: str) -> tuple[Part, ...]:
    """The authority's cost and the rescue unit's, or only those named, as the parts of a bar."""
    return tuple(Part(tr(summary.COST_LABELS[part]), PARTIES[part]) for part in parts or PARTIES)


def has_aircraft(*scenarios: Scenario) -> bool:
    return any(each.flies for scenario in scenarios for each in scenario.ship_classes)


def craft_header(*scenarios: Scenario) -> str:
    """For a column that counts what each plan sends."""
    return tr("Craft") if has_aircraft(*scenarios) else tr("Ships")


def route_named(plan: Plan, number: int) -> str:
    """Such as "ship 3" or "flight 3", for a sentence."""
    flies = summary.class_of(plan.routes[number - 1], plan.scenario).flies
    return tr("flight {number}", number=number) if flies else tr("ship {number}", number=number)


def reserves(count: int) -> str:
    return trn("{count:,} reserve", "{count:,} reserves", count)


def ports(scenario: Scenario, ids: Sequence[str], most: int | None = 6) -> str:
    """Such as "Yingkou and Weifang"."""
    return summary.listed(summary.reserve_names(scenario, ids), most) or tr("no port")


def ports_after(scenario: Scenario, ids: Sequence[str], before: Sequence[str] | None) -> str:
    """For a column of a chart: a few ports by name, and many by how they differ from the row before."""
    if before is not None and set(ids) == set(before):
        return tr("same")
    if len(ids) <= _MOST_PORTS_NAMED:
        return commas(summary.reserve_names(scenario, ids)) or tr("no port")
    if before is None:
        return trn("{count:,} port", "{count:,} ports", len(ids))
    added = [f"+{name}" for name in summary.reserve_names(scenario, [port for port in ids if port not in before])]
    dropped = [f"−{name}" for name in summary.reserve_names(scenario, [port for port in before if port not in ids])]
    changes = commas([*added, *dropped])
    if len(added) + len(dropped) >= _MOST_PORTS_NAMED:
        changes = tr("{added:,} in, {dropped:,} out", added=len(added), dropped=len(dropped))
    return tr("{count:,} ports ({changes})", count=len(ids), changes=changes)


def commas(names: Sequence[str]) -> str:
    """A list with no "and", for a narrow column."""
    return ("、" if language() == "zh" else ", ").join(names)


def point_named(scenario: Scenario, point_id: str | None) -> str:
    """A point in a sentence, by its id."""
    return summary.point_labels(scenario)[point_id or ""]


def rounded_limit(value: float, steps: int, *, at_most: bool = False) -> float:
    """To 1 / `steps`: down, so that the figure shown can be borne, or else up, so that "at most" stays true."""
    # A limit lies very slightly above the round figure that gave it, since deadlines have a tolerance.
    return (math.ceil(value * steps - 0.1) if at_most else math.floor(value * steps)) / steps


def delay(ratio: float, *, at_most: bool = False) -> str:
    """A finite limit on the delay."""
    return summary.percent(rounded_limit(ratio, 10_000, at_most=at_most), 2)


def money_axis(label: str, scenario: Scenario) -> Axis:
    return Axis(label, summary.currency_name(scenario.currency))


def cost_label(part: str, *scenarios: Scenario) -> str:
    return tr("Dispatching craft") if part == "dispatch" and has_aircraft(*scenarios) else tr(summary.COST_LABELS[part])


def cost_axis(part: str, scenario: Scenario) -> Axis:
    return money_axis(cost_label(part, scenario), scenario)


def costs_of(plan: Plan) -> Costs:
    """The costs of a plan that was found."""
    assert plan.costs is not None
    return plan.costs


def signed(change: float) -> str:
    """Such as "+1,200", "−35" or "0"."""
    size = summary.money(abs(change))
    return size if size == "0" else f"+{size}" if change > 0 else f"−{size}"


def signed_with_share(before: float, after: float) -> str:
    """Such as "+1,200 (4.3%)"."""
    return _with_share(signed(after - before), before, after)


def more_or_less(before: float, after: float, currency: str) -> str:
    """Such as "1,200 CNY (4.3%) more", or "the same"."""
    if summary.money(abs(after - before)) == "0":
        return tr("the same")
    change = _with_share(summary.money(abs(after - before), currency), before, after)
    return tr("{change} more", change=change) if after > before else tr("{change} less", change=change)


def changes(before: Plan, after: Plan) -> dict[str, str]:
    """`upper_change` and `lower_change`, for a sentence."""
    old = costs_of(before)
    new = costs_of(after)
    currency = after.scenario.currency
    return {f"{part}_change": more_or_less(getattr(old, part), getattr(new, part), currency) for part in PARTIES}


def no_plan(plan: Plan | None) -> str:
    """Keeps a proof apart from a search that found nothing, and from one that has not run."""
    if plan is None:
        return tr("not run")
    return tr("no plan is possible") if plan.status == "infeasible" else tr("no plan was found")


def labelled(label: str, value: str) -> str:
    return tr("{label}: {value}", label=label, value=value)


def plan_lines(plan: Plan | None) -> tuple[str, ...]:
    """What hovering over a plan says of it."""
    if plan is None or not plan.found:
        return (no_plan(plan),)
    scenario = plan.scenario
    costs = (
        labelled(tr(summary.COST_LABELS[part]), summary.money(getattr(plan.costs, part), scenario.currency))
        for part in PARTIES
    )
    lines = ports(scenario, plan.open_reserves), summary.craft_count(plan), *costs, summary.unserved_sentence(plan)
    return tuple(filter(None, lines))


def _with_share(amount: str, before: float, after: float) -> str:
    share = abs(after / before - 1) if before else 0.0
    if share < 0.0005:
        return amount
    return tr("{amount} ({share})", amount=amount, share=summary.percent(share, 0 if share >= 0.1 else 1))
