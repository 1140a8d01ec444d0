"""The few sentences that each kind of sweep comes to, computed from its results so far."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean

from dashboard.reports.studies import wording
from dashboard.reports.studies.quantities import Quantity
from dashboard.reports.studies.samples import Sample, serves_less, todays_plan
from dashboard.reports.studies.wording import costs_of, more_or_less, sentences
from dashboard.reports.summary import counted, has_delay, has_surge, listed, money, number, percent, unmet_units
from memd_core.model.preference import comes_first
from memd_core.plan import Plan

_MOST_OF_A_RISE = 0.75
_MOST_LISTED = 5


def range_reading(along: Quantity, samples: Sequence[Sample]) -> str:
    """The two ends of the range against today's plan, and where the ports change."""
    found = [(along.text(sample.values[0]), plan, sample.today) for sample in samples if (plan := sample.found)]
    today = todays_plan(samples)
    ends = {where: plan for where, plan, is_today in (*found[:1], *found[-1:]) if not is_today}
    changes = [where for (_, a, _), (where, b, _) in pairwise(found) if a.open_reserves != b.open_reserves]
    ports = f"The ports change at {listed(changes, _MOST_LISTED)}." if changes else "The ports stay the same."
    return _without_any(samples) or sentences(
        _against(ends, today),
        ports if len(found) > 1 else "",
        _shortfall([along], samples),
        _lacking([along], samples),
    )


def surge_reading(varied: Sequence[Quantity], samples: Sequence[Sample]) -> str:
    """For samples by surge and then Γ: the greatest surge that has a plan, and how soon its cost comes."""
    today, found = todays_plan(samples), [sample for sample in samples if sample.found and not sample.today]
    if not found:
        return _without_any(samples) or _lacking(varied, samples) or "No surge has been run yet."
    line = [
        (sample.values[1], plan)
        for sample in found
        if sample.values[0] == found[-1].values[0] and (plan := sample.found)
    ]
    (high, last), soon = line[-1], ""
    if today and not serves_less(last, today) and (rise := costs_of(last).total - costs_of(today).total) > 0:
        shares = ((gamma, (costs_of(plan).total - costs_of(today).total) / rise) for gamma, plan in line)
        gamma, share = next((gamma, share) for gamma, share in shares if share >= _MOST_OF_A_RISE)
        if gamma != high:
            soon = f"{percent(min(share, 1), 0)} of that extra cost has come by Γ = {number(gamma or 0)}."
    sets = {sample.found.open_reserves for sample in samples if sample.found}
    where = f"a surge of {varied[0].text(found[-1].values[0])} on up to {varied[1].text(high)} deliveries"
    return sentences(
        _against({where: last}, today),
        soon,
        "The ports stay the same." if len(sets) == 1 else "The ports change with the surge.",
        _shortfall(varied, samples),
        _lacking(varied, samples),
    )


def count_reading(along: Quantity, samples: Sequence[Sample]) -> str:
    """Only plans that serve as much as any are compared by cost."""
    found = [plan for sample in samples if (plan := sample.found)]
    plans = [plan for plan in found if not any(comes_first(other.unmet, plan.unmet) for other in found)]
    if len(found) < 2:
        return range_reading(along, samples)
    leaders = min(plans, key=lambda plan: costs_of(plan).upper)
    followers = min(plans, key=lambda plan: costs_of(plan).lower)
    currency, before, after = leaders.scenario.currency, costs_of(leaders), costs_of(followers)
    least = f"{counted(len(leaders.open_reserves), 'reserve')} ({money(before.upper, currency)})"
    return sentences(
        f"Of the plans found, the authority pays least with {least}."
        if len(plans) == len(found)
        else f"Of the plans found that serve the most, the authority pays least with {least}.",
        "So does the rescue unit."
        if followers is leaders
        else f"With {len(followers.open_reserves):,}, the rescue unit would pay "
        f"{more_or_less(before.lower, after.lower, currency)}, but the authority "
        f"{more_or_less(before.upper, after.upper, currency)}.",
        _shortfall([along], samples),
        _lacking([along], samples),
    )


def money_reading(along: Quantity, samples: Sequence[Sample]) -> str:
    """What the least budget serves, and the budget after which more money served no more."""
    found = [(along.text(sample.values[0]), plan) for sample in samples if not sample.today and (plan := sample.found)]
    if not found:
        return range_reading(along, samples)
    best = next(each for each in found if not any(comes_first(plan.unmet, each[1].unmet) for _, plan in found))
    needed = sum(point.units for point in best[1].scenario.points)
    served = (
        f"A budget of {budget} builds {counted(len(plan.open_reserves), 'reserve')} and delivers "
        f"{number(needed - unmet_units(plan))} of {number(needed)} units."
        for budget, plan in dict([found[0], best]).items()
    )
    no_gain = best is not found[-1] and best[1].unserved
    more = f"No plan found with up to {found[-1][0]} serves more." if no_gain else ""
    return sentences(*served, more, _lacking([along], samples))


def algorithm_reading(with_tabu: Sequence[Sample], without: Sequence[Sample]) -> str:
    pairs = [(a.found, b.found) for a, b in zip(with_tabu, without, strict=True) if a.found and b.found]
    if not pairs:
        return "No number of reserves has a plan from both algorithms."
    wins = sum(comes_first([*a.unmet, costs_of(a).lower], [*b.unmet, costs_of(b).lower]) for a, b in pairs)
    alike = [(costs_of(a).lower, costs_of(b).lower) for a, b in pairs if not (serves_less(a, b) or serves_less(b, a))]
    saving = fmean([1 - ours / other if other else 0.0 for ours, other in alike] or [0.0])
    return sentences(
        f"With unloading at {number(pairs[0][0].scenario.fleet.unload_h_per_unit, 4)} h a unit and the same effort, "
        f"ACO-TS finds better routes than ACO alone for {wins} of {counted(len(pairs), 'number')} of reserves.",
        f"The rescue unit pays {percent(abs(saving))} {'less' if saving >= 0 else 'more'} on average." * bool(alike),
        "Plans that leave out different amounts are not compared by cost." * (len(alike) < len(pairs)),
    )


def grid_reading(varied: Sequence[Quantity], samples: Sequence[Sample], today: Plan | None) -> str:
    found = sorted(((plan, sample) for sample in samples if (plan := sample.found)), key=lambda e: costs_of(e[0]).total)
    ends = {_where(varied, sample): plan for plan, sample in (*found[:1], *found[-1:])}
    lacking = sum(sample.plan is not None for sample in samples) - len(found)
    less = sum(serves_less(plan, today) for plan, _ in found) if today else 0
    return _without_any(samples) or sentences(
        _against(ends, today),
        f"{less} of {len(samples)} settings, in red, leave out more than today, so a lower cost there is no saving."
        * bool(less),
        f"{lacking} of {len(samples)} settings gave no plan." * bool(lacking),
    )


def baseline_note(today: Plan | None, same: Plan | None, plans: Sequence[Plan | None]) -> str:
    """What the extra cost is counted from. `same` is the sweep's own plan for today's settings."""
    guarded = any(plan and (has_delay(plan.scenario) or has_surge(plan.scenario)) for plan in plans)
    worst = "Each cost is the worst case of its own setting." * guarded
    if today is None:
        return sentences("There is no plan for today's settings to compare with, so the whole cost is shown.", worst)
    total, currency, better = costs_of(today).total, today.scenario.currency, ""
    if same is not None and same.found and comes_first([*same.unmet, costs_of(same).total], [*today.unmet, total]):
        better = f"The study found a better plan for today's settings, at {money(costs_of(same).total, currency)}."
    ships = counted(len(today.routes), "ship")
    return sentences(f"Today's plan costs {money(total, currency)} in all, with {ships}.", better, worst)


def _against(plans: Mapping[str, Plan], today: Plan | None) -> str:
    """A sentence for each plan, by its setting in words."""
    said: list[str] = []
    for where, plan in plans.items():
        currency, ships = plan.scenario.currency, counted(len(plan.routes), "ship")
        upper, lower = (
            more_or_less(getattr(today.costs, part), getattr(plan.costs, part), currency)
            if today
            else money(getattr(plan.costs, part), currency)
            for part in wording.PARTIES
        )
        said.append(
            f"Against today's plan, at {where} the authority pays {upper} and the rescue unit {lower}, with {ships}."
            if today and not said
            else f"At {where} the authority pays {upper} and the rescue unit {lower}, with {ships}."
        )
    return sentences(*said)


def _where(varied: Sequence[Quantity], sample: Sample) -> str:
    if len(varied) == 1:
        return varied[0].text(sample.values[0])
    return " with ".join(f"{q.in_a_sentence} {q.text(value)}" for q, value in zip(varied, sample.values, strict=True))


def _shortfall(varied: Sequence[Quantity], samples: Sequence[Sample]) -> str:
    """A cost that falls because less is served looks like a saving, so it is said that it is none."""
    found = [(plan, _where(varied, sample)) for sample in samples if (plan := sample.found)]
    today = todays_plan(samples)
    if not any(plan.unserved for plan, _ in found):
        return ""
    (fewest, best), (most, worst) = (pick((unmet_units(p), where) for p, where in found) for pick in (min, max))
    if today is None:
        return f"From {number(fewest)} to {number(most)} units are left out, and what is left out costs nothing here."
    now = number(unmet_units(today))
    less = f"At {best}, {number(fewest)} units are left out, against {now} today." * (number(fewest) != now)
    if not any(serves_less(plan, today) for plan, _ in found):
        return less or f"Each plan leaves out {now} units, as today's does."
    more = f"At {worst}, {number(most)} units are left out, against {now} today." * (number(most) != now)
    return sentences(less, more, "Where a plan serves less, a lower cost is no saving.")


def _lacking(varied: Sequence[Quantity], samples: Sequence[Sample]) -> str:
    def where(status: str) -> str:
        return listed([_where(varied, each) for each in samples if each.plan and each.plan.status == status], 3)

    proved, unknown = where("infeasible"), where("unknown")
    return sentences(proved and f"No plan is possible at {proved}.", unknown and f"No plan was found at {unknown}.")


def _without_any(samples: Sequence[Sample]) -> str:
    """Empty if some setting has a plan."""
    plans = [sample.plan for sample in samples if sample.plan is not None]
    if not plans:
        return "No setting has been run yet."
    if all(plan.status == "infeasible" for plan in plans):
        return "No plan is possible at any of the settings run."
    return "" if any(plan.found for plan in plans) else "No plan was found at any of the settings run."
