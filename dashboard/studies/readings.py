"""The one sentence that each kind of sweep comes to, computed from its results so far."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from dashboard.studies import wording
from dashboard.studies.curves import Curve
from dashboard.studies.quantities import Quantity
from dashboard.studies.wording import costs_of, more_or_less
from dashboard.summary import counted, listed, money, number, percent
from memd_core.limits import TOLERANCE
from memd_core.plan import Plan
from memd_core.studies import paper
from memd_core.studies.sweeps.sweep import Result

_NOTHING_YET = "No setting has been run yet."
_MOST_OF_A_RISE = 0.75


def curve_reading(along: Quantity, curve: Curve) -> str:
    found = curve.found
    if not found:
        return _without_any([plan for _, plan in curve.without_plan])
    (low, first), (high, last) = found[0], found[-1]
    currency, before, after = first.scenario.currency, costs_of(first), costs_of(last)
    if len(found) == 1:
        text = f"At {along.text(low)}, {_both_costs(first)}"
    else:
        changes = [along.text(value) for value, _ in curve.port_changes()][1:]
        text = (
            f"At {along.text(high)} rather than {along.text(low)}, the authority pays "
            f"{more_or_less(before.upper, after.upper, currency)} and the rescue unit "
            f"{more_or_less(before.lower, after.lower, currency)}; "
        )
        text += f"the ports change at {listed(changes, 5)}" if changes else "the ports stay the same"
        text += _dips(along, curve)
    return text + _lacking(along, curve) + "."


def budget_reading(gamma: Quantity, curves: Sequence[Curve]) -> str:
    """For curves against Γ, one for each surge in rising order."""
    curve = next((curve for curve in reversed(curves) if len(curve.found) > 1), None)
    if curve is None:
        return curve_reading(gamma, curves[0])
    (low, first), (high, last) = curve.found[0], curve.found[-1]
    before, after = costs_of(first).lower, costs_of(last).lower
    text = (
        f"With a {curve.name.lower()}, at Γ = {number(high)} rather than {number(low)} the rescue unit pays "
        f"{more_or_less(before, after, first.scenario.currency)}"
    )
    if after > before + TOLERANCE:
        shares = ((value, (costs_of(plan).lower - before) / (after - before)) for value, plan in curve.found)
        value, share = next((value, share) for value, share in shares if share >= _MOST_OF_A_RISE)
        if value < high:
            text += f", and {percent(min(share, 1), 0)} of that rise has come by Γ = {number(value)}"
    return text + _lacking(gamma, curve) + "."


def count_reading(along: Quantity, curve: Curve) -> str:
    plans = [plan for _, plan in curve.found]
    if len(plans) < 2:
        return curve_reading(along, curve)
    leaders = min(plans, key=lambda plan: costs_of(plan).upper)
    followers = min(plans, key=lambda plan: costs_of(plan).lower)
    scenario, before, after = leaders.scenario, costs_of(leaders), costs_of(followers)
    text = (
        f"The authority pays least with {counted(len(leaders.open_reserves), 'reserve')} "
        f"({wording.ports(scenario, leaders.open_reserves)}, {money(before.upper, scenario.currency)})"
    )
    if followers is leaders:
        text += ", and so does the rescue unit"
    else:
        text += (
            f"; with {len(followers.open_reserves):,}, the rescue unit would pay "
            f"{more_or_less(before.lower, after.lower, scenario.currency)} but the authority "
            f"{more_or_less(before.upper, after.upper, scenario.currency)}"
        )
    return text + _lacking(along, curve) + "."


def algorithm_reading(with_tabu: Curve, without: Curve) -> str:
    theirs = dict(without.found)
    pairs = [(plan, theirs[count]) for count, plan in with_tabu.found if count in theirs]
    if not pairs:
        return "No number of reserves has a plan from both algorithms" + (" yet." if with_tabu.found else ".")
    costs = [(costs_of(ours).lower, costs_of(other).lower) for ours, other in pairs]
    saving = fmean(1 - ours / other if other else 0.0 for ours, other in costs)
    wins = sum(ours < other - TOLERANCE for ours, other in costs)
    hours = number(pairs[0][0].scenario.fleet.unload_h_per_unit, 4)
    return (
        f"With unloading at {hours} h a unit and the same effort, ACO-TS finds cheaper routes than ACO alone for "
        f"{wins} of {counted(len(pairs), 'number')} of reserves, and the rescue unit pays "
        f"{percent(abs(saving))} {'less' if saving >= 0 else 'more'} on average."
    )


def grid_reading(varied: Sequence[Quantity], results: Sequence[Result]) -> str:
    run = [(settings, plan) for settings, plan in results if plan is not None]
    found = sorted(((costs_of(plan).total, index) for index, (_, plan) in enumerate(run) if plan.found))
    if not found:
        return _without_any([plan for _, plan in run])

    def at(total: float, index: int) -> str:
        settings, plan = run[index]
        where = ", ".join(f"{each.in_a_sentence} {each.text(settings[each.key])}" for each in varied)
        return f"{money(total, plan.scenario.currency)} ({where})"

    lacking = f"; {len(run) - len(found)} of {len(run)} settings gave no plan" if len(found) < len(run) else ""
    return f"The total cost runs from {at(*found[0])} to {at(*found[-1])}{lacking}."


def _both_costs(plan: Plan) -> str:
    costs, currency = costs_of(plan), plan.scenario.currency
    return f"the authority pays {money(costs.upper, currency)} and the rescue unit {money(costs.lower, currency)}"


def _dips(along: Quantity, curve: Curve) -> str:
    """A cost that falls as things get worse looks like an error, so the reason is given."""
    dips = [
        along.text(value)
        for (_, before), (value, after) in pairwise(curve.found)
        if before.open_reserves != after.open_reserves and costs_of(after).lower < costs_of(before).lower
    ]
    if not dips or along.key not in (paper.DELAY, paper.SURGE, paper.GAMMA):
        return ""
    return f", which is why the rescue unit's cost dips at {listed(dips, 5)}"


def _lacking(along: Quantity, curve: Curve) -> str:
    values: dict[str, list[str]] = {}
    for value, plan in curve.without_plan:
        values.setdefault(wording.no_plan(plan), []).append(along.text(value))
    return "".join(f"; {words} at {listed(where, 5)}" for words, where in values.items())


def _without_any(plans: Sequence[Plan]) -> str:
    if not plans:
        return _NOTHING_YET
    proved = all(plan.status == "infeasible" for plan in plans)
    return f"No plan {'is possible' if proved else 'was found'} at any of the settings run."
