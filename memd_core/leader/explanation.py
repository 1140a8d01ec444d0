"""Why there is no plan, in words that say what would mend it."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.leader.partial_covering import PartialCovering
from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import deadline_of
from memd_core.model.instance import Instance
from memd_core.plan import OutOfReach
from memd_core.scenario import Point, Scenario, Site

_MOST_NAMES = 8


def explain(sets: ReserveSets) -> tuple[tuple[str, ...], tuple[OutOfReach, ...]]:
    """The reasons why no set is workable, and the points that no reserve reaches in time."""
    if sets.instance.scenario.policy.serves_most:
        return tuple(_rules_in_conflict(sets)), ()
    missed = list(_points_out_of_reach(sets))
    reasons = [sentence for sentence, _ in missed] or [*_conflicts(sets), *_shortfalls(sets)] or [*_over_budget(sets)]
    return tuple(reasons or _last_resort(sets)), tuple(point for _, point in missed)


def explain_failed_search(sets: ReserveSets, stopped: bool) -> tuple[str, ...]:
    """What stood in the way when nothing was found and nothing was proved."""
    if stopped:
        return ("The search was stopped before it found a plan.",)
    scenario, reach = sets.instance.named, sets.reach
    reasons = ["The search found no plan, but it is not proved that there is none. A longer search may find one."]
    if sets.supply.limited:
        reasons.append(
            f"The points need {_units(sets.supply.need.sum())} units within the reserves' stock and ship limits, "
            "and no routes were found that keep both those limits and the deadlines. Raising a limit may help."
        )
    by_detour = np.flatnonzero(~reach.direct[sets.usable].any(axis=0))
    if len(by_detour):
        names = _names(scenario.points[index] for index in reach.points[by_detour])
        reasons.append(f"These points can be reached in time only by way of other points: {names}.")
    return tuple(reasons)


def _points_out_of_reach(sets: ReserveSets) -> Iterator[tuple[str, OutOfReach]]:
    scenario, reach = sets.instance.named, sets.reach
    allowed = np.array([reserve.status != "closed" for reserve in scenario.reserves], bool)
    for column in np.flatnonzero(~reach.possible[allowed].any(axis=0)):
        point, deadline = scenario.points[reach.points[column]], float(reach.deadline_h[column])
        hours = np.where(allowed, reach.quickest_h[:, column], np.inf)
        closed = [scenario.reserves[row] for row in np.flatnonzero(reach.possible[:, column])]
        reopening = [f"allow {closed[0].name} to open"] if closed else []
        if not np.isfinite(hours).any():
            cause = "no reserve can reach it by water" if allowed.any() else "there is no reserve that may open"
            remedy = _either([*reopening, "add a reserve that can reach it"])
            yield (
                f"Point {point.name}: {cause}. {remedy}",
                OutOfReach(point=point.id, deadline_h=deadline, remedy=remedy),
            )
            continue
        nearest = scenario.reserves[int(hours.argmin())]
        earliest = float(hours.min()) * (1 + scenario.uncertainty.time_ratio)
        remedy = _either([*_smallest_changes(scenario, point, earliest, deadline), *reopening])
        delay = f" with a delay of {scenario.uncertainty.time_ratio:.0%}" if scenario.uncertainty.time_ratio else ""
        yield (
            f"Point {point.name}: the nearest reserve, {nearest.name}, arrives at {earliest:.2f} h at the "
            f"earliest{delay}, but the deadline is {deadline:.2f} h. {remedy}",
            OutOfReach(
                point=point.id, deadline_h=deadline, nearest_reserve=nearest.id, earliest_h=earliest, remedy=remedy
            ),
        )


def _smallest_changes(scenario: Scenario, point: Point, earliest: float, deadline: float) -> Iterator[str]:
    """Each change mends this point by itself; figures are rounded to the safe side."""
    yield f"extend its deadline by {_up(earliest - deadline, 2):g} h"
    late = [demand for demand in point.demands if demand.units and deadline_of(demand, scenario) < earliest]
    if all(demand.latest_h > demand.expected_h for demand in late):
        scale = max((earliest - demand.expected_h) / (demand.latest_h - demand.expected_h) for demand in late)
        yield f"scale the time windows to {_up(scale, 2):g}"
    bearable = (1 + scenario.uncertainty.time_ratio) * deadline / earliest - 1
    if bearable >= 0:
        yield f"plan for a delay of at most {math.floor(bearable * 1000) / 10:g}%"
    if deadline > 0:
        # In a drift, speed made good grows in at least this proportion only once the drift is taken off.
        drift = math.hypot(*scenario.sea_state.drift)
        yield f"sail at {_up((scenario.fleet.speed_kn + drift) * earliest / deadline - drift, 1):g} kn"


def _conflicts(sets: ReserveSets) -> Iterator[str]:
    scenario, reach = sets.instance.named, sets.reach
    for row in np.flatnonzero(sets.forced & ~sets.usable):
        cause = "its limits let it supply no point" if reach.possible[row].any() else "it reaches no demand in time"
        yield f"{scenario.reserves[row].name} must be open and so must send a ship, but {cause}."
    count, forced, points = scenario.policy.reserve_count, int(sets.forced.sum()), len(reach.points)
    if count is not None and count < forced:
        yield f"policy.reserve_count is {count}, but {forced} reserves are forced open."
    elif count is not None and count > sets.usable.sum():
        yield f"policy.reserve_count is {count}, but only {sets.usable.sum()} reserves may open and can serve a point."
    elif max(count or 0, forced) > points > 0:
        opening = max(count or 0, forced)
        yield f"{opening} reserves must open, each with a point of its own, but only {points} need supplies."
    if scenario.policy.survive_outage:
        for column in np.flatnonzero(reach.direct[sets.usable].sum(axis=0) < 2):
            within = _names(scenario.reserves[row] for row in np.flatnonzero(sets.usable & reach.direct[:, column]))
            yield (
                f"Point {scenario.points[reach.points[column]].name} is reached directly in time from "
                f"{'only ' + within if within else 'no reserve'}; surviving the loss of a port needs two."
            )


def _shortfalls(sets: ReserveSets) -> Iterator[str]:
    scenario, reach, supply = sets.instance.named, sets.reach, sets.supply
    rows = np.array([row for row, reserve in enumerate(scenario.reserves) if reserve.status != "closed"], np.intp)
    if not (supply.limited and len(reach.points)):
        return
    largest = np.where(reach.possible[rows], supply.room[rows, None], 0).max(axis=0)
    for column in np.flatnonzero(supply.need > largest):
        need, room = supply.need[column], largest[column]
        yield (
            f"Point {scenario.points[reach.points[column]].name} needs {_units(need)} units from one reserve, but "
            f"stock and ship limits let none in reach send more than {_units(room)}: {_units(need - room)} short."
        )
    group = supply.starved_group(reach, rows)
    if group is not None and group.sum() > 1:
        offered = supply.offered(reach, group)[rows]
        need, suppliers = supply.need[group].sum(), _names(scenario.reserves[row] for row in rows[offered > 0])
        who = "The points" if group.all() else f"Points {_names(scenario.points[i] for i in reach.points[group])}"
        yield (
            f"{who} need {_units(need)} units, but stock and ship limits let the reserves in reach "
            f"({suppliers or 'none'}) send {_units(offered.sum())}: {_units(need - offered.sum())} short."
        )


def _over_budget(sets: ReserveSets) -> Iterator[str]:
    scenario, budget = sets.instance.named, sets.instance.scenario.policy.build_budget
    if budget is not None and (workable := _cheapest_without(sets, "build_budget")) is not None:
        yield (
            f"The building budget is {_units(budget)} {scenario.currency}, but the cheapest set of reserves found "
            f"that meets the other requirements costs {_units(sets.construction(workable))}: "
            f"{_names(scenario.reserves[row] for row in sorted(workable))}."
        )


def _rules_in_conflict(sets: ReserveSets) -> list[str]:
    """Under `serve_most`, only the rules on which reserves open can leave a case with no plan."""
    scenario, forced = sets.instance.scenario, int(sets.forced.sum())
    count, allowed = scenario.policy.reserve_count, sum(each.status != "closed" for each in scenario.reserves)
    if count is not None and count < forced:
        return [f"policy.reserve_count is {count}, but {forced} reserves are forced open."]
    if count is not None and count > allowed:
        return [f"policy.reserve_count is {count}, but only {allowed} reserves may open."]
    return [*_over_budget(sets)] or [
        f"No set of exactly {count} reserves reaches twice every point that two could, as surviving the loss of a "
        "port needs. Allow more reserves, or do without that rule."
    ]


def _cheapest_without(sets: ReserveSets, rule: str) -> frozenset[int] | None:
    """The cheapest set that keeps every other rule. Under `serve_most`, it need serve nothing."""
    scenario = sets.instance.scenario
    eased = Instance(scenario.changed(policy=scenario.policy.changed(**{rule: None})), sets.instance.travel)
    if not scenario.policy.serves_most:
        return ReserveSets(eased, sets.reach).next_cheapest()
    return PartialCovering(eased, sets.reach).cheapest_allowed()


def _last_resort(sets: ReserveSets) -> Iterator[str]:
    """Causes that lie in no single point or reserve."""
    scenario = sets.instance.named
    count = scenario.policy.reserve_count
    if count is not None:
        workable = _cheapest_without(sets, "reserve_count")
        if workable is not None:
            names = _names(scenario.reserves[row] for row in sorted(workable))
            yield (
                f"No set of exactly {count} reserve{'' if count == 1 else 's'} can serve every point. "
                f"The cheapest set that can has {len(workable)}: {names}."
            )
            return
    if count is not None and scenario.policy.build_budget is not None:
        yield f"No set of exactly {count} reserves within the building budget can serve every point."
    elif sets.supply.limited:
        yield (
            f"Each point takes all its supplies from one reserve, and no way of sharing out the "
            f"{_units(sets.supply.need.sum())} units, with each reserve's own allowance for a surge, keeps within the "
            "reserves' stock and ship limits. Raise a limit or add a reserve."
        )
    else:
        yield "Each open reserve needs a point of its own to serve, and those that must open share too few points."


def _either(changes: list[str]) -> str:
    return f"To mend it, {', '.join(changes[:-1])}{', or ' if len(changes) > 1 else ''}{changes[-1]}."


def _names(sites: Iterable[Site]) -> str:
    names = [site.name for site in sites]
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def _units(amount: float) -> str:
    return f"{round(amount, 3):,.10g}"


def _up(value: float, digits: int) -> float:
    return math.ceil(value * 10**digits - TOLERANCE) / 10**digits
