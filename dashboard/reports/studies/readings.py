"""The few sentences that each kind of sweep comes to, computed from its results so far."""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from statistics import fmean

from dashboard.reports.studies import phrases
from dashboard.reports.studies.phrases import costs_of
from dashboard.reports.studies.quantities import Quantity
from dashboard.reports.studies.samples import Sample, serves_less, todays_plan
from dashboard.reports.summary import (
    craft_count,
    has_delay,
    has_surge,
    listed,
    money,
    number,
    paragraph,
    percent,
    unmet_units,
)
from memd_core.language import marked, tr, trn
from memd_core.model.preference import comes_first
from memd_core.plan import Plan

_MOST_OF_A_RISE = 0.75
_MOST_LISTED = 5
_FIRST_CHANGE = marked(
    "Against today's plan, at {where} the authority pays {upper_change} and the rescue unit {lower_change}, "
    "with {ships}."
)
_NEXT_CHANGE = marked("At {where} the authority pays {upper_change} and the rescue unit {lower_change}, with {ships}.")
_WHOLE_COST = marked("At {where} the authority pays {upper} and the rescue unit {lower}, with {ships}.")
_NO_PLAN = {"infeasible": marked("No plan is possible at {where}."), "unknown": marked("No plan was found at {where}.")}


def range_reading(along: Quantity, samples: Sequence[Sample]) -> str:
    """The two ends of the range against today's plan, and where the ports change."""
    found = [(along.text(sample.values[0]), plan, sample.today) for sample in samples if (plan := sample.found)]
    ends = {where: plan for where, plan, is_today in (*found[:1], *found[-1:]) if not is_today}
    changes = [where for (_, a, _), (where, b, _) in pairwise(found) if a.open_reserves != b.open_reserves]
    ports = tr("The ports stay the same.") if len(found) > 1 else ""
    if changes:
        ports = tr("The ports change at {where}.", where=listed(changes, _MOST_LISTED))
    return _without_any(samples) or paragraph([_against(ends, todays_plan(samples)), ports, _caveats(along, samples)])


def ready_reading(along: Quantity, samples: Sequence[Sample], tipping: str) -> str:
    """What the next hour costs, or the next half hour if that has no plan; then the tipping points."""
    now = next((sample.values[0] or 0.0 for sample in samples if sample.today), 0.0)
    found = {value: plan for sample in samples if (plan := sample.found) and (value := sample.values[0] or 0.0) > now}
    later = min(found, key=lambda value: abs(value - now - 1), default=None)
    today = todays_plan(samples)
    if today is None or later is None:
        return paragraph([range_reading(along, samples), tipping])
    return paragraph([_against({along.text(later): found[later]}, today), tipping, _caveats(along, samples)])


def surge_reading(varied: Sequence[Quantity], samples: Sequence[Sample]) -> str:
    """For samples by surge and then Γ: the greatest surge that has a plan, and how soon its cost comes."""
    today = todays_plan(samples)
    found = [sample for sample in samples if sample.found and not sample.today]
    # Of each surge, only the least Γ that has no plan is named, so that the list has room for every surge.
    runs = groupby(samples, key=lambda each: (each.values[0], each.plan and each.plan.status))
    lacking = _lacking(varied, [next(run) for _, run in runs])
    if not found:
        return _without_any(samples) or lacking or tr("No surge has been run yet.")
    surge = found[-1].values[0]
    line = [(sample.values[1], plan) for sample in found if sample.values[0] == surge and (plan := sample.found)]
    (high, last) = line[-1]
    soon = ""
    if today and not serves_less(last, today) and (rise := costs_of(last).total - costs_of(today).total) > 0:
        shares = ((gamma, (costs_of(plan).total - costs_of(today).total) / rise) for gamma, plan in line)
        gamma, share = next((gamma, share) for gamma, share in shares if share >= _MOST_OF_A_RISE)
        if gamma != high:
            figures = {"share": percent(min(share, 1), 0), "gamma": number(gamma or 0)}
            soon = tr("{share} of that extra cost has come by Γ = {gamma}.", **figures)
    sets = {sample.found.open_reserves for sample in samples if sample.found}
    ports = tr("The ports stay the same.") if len(sets) == 1 else tr("The ports change with the surge.")
    where = tr("a surge of {surge} on up to {gamma} deliveries", surge=varied[0].text(surge), gamma=number(high or 0))
    return paragraph([_against({where: last}, today), soon, ports, _shortfall(varied, samples), lacking])


def count_reading(along: Quantity, samples: Sequence[Sample]) -> str:
    """Only plans that serve as much as any are compared by cost."""
    found = [plan for sample in samples if (plan := sample.found)]
    plans = [plan for plan in found if not any(comes_first(other.unmet, plan.unmet) for other in found)]
    if len(found) < 2:
        return range_reading(along, samples)
    leaders = min(plans, key=lambda plan: costs_of(plan).upper)
    followers = min(plans, key=lambda plan: costs_of(plan).lower)
    least = {
        "reserves": phrases.reserves(len(leaders.open_reserves)),
        "cost": money(costs_of(leaders).upper, leaders.scenario.currency),
    }
    first = (
        tr("Of the plans found, the authority pays least with {reserves} ({cost}).", **least)
        if len(plans) == len(found)
        else tr("Of the plans found that serve the most, the authority pays least with {reserves} ({cost}).", **least)
    )
    second = tr("So does the rescue unit.")
    if followers is not leaders:
        second = tr(
            "With {count:,}, the rescue unit would pay {lower_change}, but the authority {upper_change}.",
            count=len(followers.open_reserves),
            **phrases.changes(leaders, followers),
        )
    return paragraph([first, second, _caveats(along, samples)])


def money_reading(along: Quantity, samples: Sequence[Sample]) -> str:
    """What the least budget serves, and the budget after which more money served no more."""
    found = [(along.text(sample.values[0]), plan) for sample in samples if not sample.today and (plan := sample.found)]
    if not found:
        return range_reading(along, samples)
    best = next(each for each in found if not any(comes_first(plan.unmet, each[1].unmet) for _, plan in found))
    needed = sum(point.units for point in best[1].scenario.points)
    served = (
        tr(
            "A budget of {budget} builds {reserves} and delivers {served} of {needed} units.",
            budget=budget,
            reserves=phrases.reserves(len(plan.open_reserves)),
            served=number(needed - unmet_units(plan)),
            needed=number(needed),
        )
        for budget, plan in dict([found[0], best]).items()
    )
    no_gain = best is not found[-1] and best[1].unserved
    more = tr("No plan found with up to {budget} serves more.", budget=found[-1][0]) if no_gain else ""
    return paragraph([*served, more, _lacking([along], samples)])


def algorithm_reading(with_tabu: Sequence[Sample], without: Sequence[Sample]) -> str:
    pairs = [(a.found, b.found) for a, b in zip(with_tabu, without, strict=True) if a.found and b.found]
    if not pairs:
        return tr("No number of reserves has a plan from both algorithms.")
    wins = trn(
        "With unloading at {hours} h a unit and the same effort, ACO-TS finds better routes than ACO alone for "
        "{wins} of {count:,} number of reserves.",
        "With unloading at {hours} h a unit and the same effort, ACO-TS finds better routes than ACO alone for "
        "{wins} of {count:,} numbers of reserves.",
        len(pairs),
        hours=number(pairs[0][0].scenario.fleet.unload_h_per_unit, 4),
        wins=sum(comes_first([*a.unmet, costs_of(a).lower], [*b.unmet, costs_of(b).lower]) for a, b in pairs),
    )
    alike = [(costs_of(a).lower, costs_of(b).lower) for a, b in pairs if not (serves_less(a, b) or serves_less(b, a))]
    saving = fmean([1 - ours / other if other else 0.0 for ours, other in alike] or [0.0])
    mean = (
        tr("The rescue unit pays {share} less on average.", share=percent(saving))
        if saving >= 0
        else tr("The rescue unit pays {share} more on average.", share=percent(-saving))
    )
    unlike = tr("Plans that leave out different amounts are not compared by cost.") if len(alike) < len(pairs) else ""
    return paragraph([wins, mean if alike else "", unlike])


def grid_reading(varied: Sequence[Quantity], samples: Sequence[Sample], today: Plan | None) -> str:
    found = sorted(((plan, sample) for sample in samples if (plan := sample.found)), key=lambda e: costs_of(e[0]).total)
    ends = {_where(varied, sample): plan for plan, sample in (*found[:1], *found[-1:])}
    lacking = sum(sample.plan is not None for sample in samples) - len(found)
    less = sum(serves_less(plan, today) for plan, _ in found) if today else 0
    in_red = tr(
        "{count} of {total} settings, in red, leave out more than today, so a lower cost there is no saving.",
        count=less,
        total=len(samples),
    )
    without = tr("{count} of {total} settings gave no plan.", count=lacking, total=len(samples))
    return _without_any(samples) or paragraph(
        [_against(ends, today), in_red if less else "", without if lacking else ""]
    )


def baseline_note(today: Plan | None, same: Plan | None, plans: Sequence[Plan | None]) -> str:
    """What the extra cost is counted from. `same` is the sweep's own plan for today's settings."""
    guarded = any(plan and (has_delay(plan.scenario) or has_surge(plan.scenario)) for plan in plans)
    worst = tr("Each cost is the worst case of its own setting.") if guarded else ""
    if today is None:
        whole = tr("There is no plan for today's settings to compare with, so the whole cost is shown.")
        return paragraph([whole, worst])
    total = costs_of(today).total
    currency = today.scenario.currency
    better = ""
    if same is not None and same.found and comes_first([*same.unmet, costs_of(same).total], [*today.unmet, total]):
        cost = money(costs_of(same).total, currency)
        if cost != money(total, currency) or same.unmet != today.unmet:
            better = tr("The study found a better plan for today's settings, at {cost}.", cost=cost)
    figures = {"cost": money(total, currency), "ships": craft_count(today)}
    return paragraph([tr("Today's plan costs {cost} in all, with {ships}.", **figures), better, worst])


def _against(plans: Mapping[str, Plan], today: Plan | None) -> str:
    """A sentence for each plan, by its setting in words."""
    said: list[str] = []
    for where, plan in plans.items():
        if today is None:
            sentence = _WHOLE_COST
            costs = {part: money(getattr(plan.costs, part), plan.scenario.currency) for part in phrases.PARTIES}
        else:
            sentence = _NEXT_CHANGE if said else _FIRST_CHANGE
            costs = phrases.changes(today, plan)
        said.append(tr(sentence, where=where, ships=craft_count(plan), **costs))
    return paragraph(said)


def _where(varied: Sequence[Quantity], sample: Sample) -> str:
    if len(varied) == 1:
        return varied[0].text(sample.values[0])
    first, second = (f"{q.in_a_sentence} {q.text(value)}" for q, value in zip(varied, sample.values, strict=True))
    return tr("{first} with {second}", first=first, second=second)


def _caveats(along: Quantity, samples: Sequence[Sample]) -> str:
    return paragraph([_shortfall([along], samples), _lacking([along], samples)])


def _shortfall(varied: Sequence[Quantity], samples: Sequence[Sample]) -> str:
    """A cost that falls because less is served looks like a saving, so it is said that it is none."""
    found = [(plan, _where(varied, sample)) for sample in samples if (plan := sample.found)]
    today = todays_plan(samples)
    if not any(plan.unserved for plan, _ in found):
        return ""
    ends = [pick((unmet_units(plan), where) for plan, where in found) for pick in (min, max)]
    if today is None:
        span = {"fewest": number(ends[0][0]), "most": number(ends[1][0])}
        return tr("From {fewest} to {most} units are left out, and what is left out costs nothing here.", **span)
    now = number(unmet_units(today))
    less, more = (
        tr("At {where}, {units} units are left out, against {now} today.", where=where, units=number(units), now=now)
        if number(units) != now
        else ""
        for units, where in ends
    )
    if not any(serves_less(plan, today) for plan, _ in found):
        return less or tr("Each plan leaves out {units} units, as today's does.", units=now)
    return paragraph([less, more, tr("Where a plan serves less, a lower cost is no saving.")])


def _lacking(varied: Sequence[Quantity], samples: Sequence[Sample]) -> str:
    said = []
    for status, sentence in _NO_PLAN.items():
        if settings := [_where(varied, each) for each in samples if each.plan and each.plan.status == status]:
            said.append(tr(sentence, where=listed(settings, 3)))
    return paragraph(said)


def _without_any(samples: Sequence[Sample]) -> str:
    """Empty if some setting has a plan."""
    plans = [sample.plan for sample in samples if sample.plan is not None]
    if not plans:
        return tr("No setting has been run yet.")
    if all(plan.status == "infeasible" for plan in plans):
        return tr("No plan is possible at any of the settings run.")
    return "" if any(plan.found for plan in plans) else tr("No plan was found at any of the settings run.")
