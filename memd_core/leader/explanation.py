"""Why there is no plan, in words that say what would mend it."""

from collections.abc import Collection, Iterable, Iterator
from itertools import compress

import numpy as np

from memd_core.fields import Named
from memd_core.language import english
from memd_core.leader.covering import ReserveSets
from memd_core.leader.out_of_reach import points_out_of_reach
from memd_core.leader.partial_covering import PartialCovering
from memd_core.leader.supply import most_of_each_class
from memd_core.limits import slack
from memd_core.model.instance import Instance
from memd_core.plan import OutOfReach

_MOST_NAMES = 8


def explain(sets: ReserveSets) -> tuple[tuple[str, ...], tuple[OutOfReach, ...]]:
    """The reasons why no set is workable, and the points that no reserve reaches in time."""
    if sets.instance.scenario.policy.serves_most:
        return tuple(_rules_in_conflict(sets)), ()
    missed = list(points_out_of_reach(sets.instance, sets.reach))
    reasons = [sentence for sentence, _ in missed] or [*_conflicts(sets), *_shortfalls(sets)]
    reasons = (
        reasons or [*_too_few_craft(sets, np.flatnonzero(sets.usable))] or [*_over_budget(sets)] or [_last_resort(sets)]
    )
    return tuple(reasons), tuple(point for _, point in missed)


def explain_failed_search(sets: ReserveSets, stopped: bool) -> tuple[str, ...]:
    """What stood in the way when nothing was found and nothing was proved."""
    if stopped:
        return (english("The search was stopped before it found a plan."),)
    scenario, reach = sets.instance.named, sets.reach
    reasons = [
        english("The search found no plan, but it is not proved that there is none. A longer search may find one.")
    ]
    if sets.supply.limited:
        reason = english(
            "The points need {units} units, and no routes were found that keep both the limits and the deadlines. "
            "Raising a limit may help.",
            units=_units(sets.supply.need.sum()),
        )
        reasons.append(_with_limits(reason, sets, np.flatnonzero(sets.usable)))
    by_detour = np.flatnonzero(~reach.direct[sets.usable].any(axis=0))
    if len(by_detour):
        names = _names(scenario.points[index] for index in reach.points[by_detour])
        reasons.append(
            english("These points can be reached in time only by way of other points: {points}.", points=names)
        )
    elif len(scenario.classes) > 1 and scenario.policy.priority != "none":
        reasons.append(
            english("The priority rule may be in the way: it bars a quick craft from overtaking more urgent goods.")
        )
    return tuple(reasons)


def _conflicts(sets: ReserveSets) -> Iterator[str]:
    scenario, reach = sets.instance.named, sets.reach
    for row in np.flatnonzero(sets.forced & ~sets.usable).tolist():
        name = scenario.reserves[row].name
        if not reach.possible[row].any() and (area := sets.instance.travel.cut_off.get(row)):
            yield english(
                "{reserve} must be open and so must send a ship, but the closed waters {area} cut it off.",
                reserve=name,
                area=area,
            )
        elif reach.possible[row].any() or not sets.instance.most_craft[:, row].any():
            yield english(
                "{reserve} must be open and so must send a ship, but its limits let it supply no point.", reserve=name
            )
        else:
            yield english(
                "{reserve} must be open and so must send a ship, but it reaches no demand in time.", reserve=name
            )
    wanted, forced, points = scenario.policy.reserve_count, int(sets.forced.sum()), len(reach.points)
    opening = max(wanted or 0, forced)
    if wanted is not None and wanted < forced:
        yield _too_many_forced(wanted, forced)
    elif wanted is not None and wanted > sets.usable.sum():
        yield english(
            "policy.reserve_count is {wanted}, but only {usable} reserves may open and can serve a point.",
            wanted=wanted,
            usable=sets.usable.sum(),
        )
    elif opening > points > 0:
        yield english(
            "{opening} reserves must open, each with a point of its own, but only {points} need supplies.",
            opening=opening,
            points=points,
        )
    elif opening > sets.most_routes:
        yield english(
            "{opening} reserves must open and each send a ship, but there are only {craft:g} craft.",
            opening=opening,
            craft=sets.most_routes,
        )
    for column in np.flatnonzero((reach.direct[sets.usable].sum(axis=0) < 2) & scenario.policy.survive_outage):
        point = scenario.points[reach.points[column]].name
        if within := _names(scenario.reserves[row] for row in np.flatnonzero(sets.usable & reach.direct[:, column])):
            yield english(
                "Point {point} is reached directly in time from only {reserve}; "
                "surviving the loss of a port needs two.",
                point=point,
                reserve=within,
            )
        else:
            yield english(
                "Point {point} is reached directly in time from no reserve; surviving the loss of a port needs two.",
                point=point,
            )


def _too_many_forced(wanted: int, forced: int) -> str:
    return english(
        "policy.reserve_count is {wanted}, but {forced} reserves are forced open.", wanted=wanted, forced=forced
    )


def _shortfalls(sets: ReserveSets) -> Iterator[str]:
    scenario, reach, supply = sets.instance.named, sets.reach, sets.supply
    rows = np.flatnonzero(sets.instance.may_open)
    if not (supply.limited and len(reach.points)):
        return
    largest = np.where(reach.possible[rows], supply.room[rows, None], 0).max(axis=0)
    for column in np.flatnonzero(supply.need > largest):
        reason = english(
            "Point {point} needs {need} units from one reserve, but none in reach can send more than {room}: "
            "{short} short.",
            point=scenario.points[reach.points[column]].name,
            **_short(supply.need[column], largest[column]),
        )
        yield _with_limits(reason, sets, rows[reach.possible[rows, column]])
    group = supply.starved_group(reach, rows)
    if group is None or group.sum() == 1:
        return
    offered = supply.offered(reach, group)[rows]
    shortage = sets.lacks_craft(rows)
    if shortage and shortage.need - shortage.room > supply.need[group].sum() - offered.sum() + slack(shortage.need):
        yield from _too_few_craft(sets, rows)  # The reserves share their craft, so together they can send even less.
        return
    values = _short(supply.need[group].sum(), offered.sum())
    values["reserves"] = _names(scenario.reserves[row] for row in rows[offered > 0]) or "–"
    if group.all():
        reason = english(
            "The points need {need} units, but the reserves in reach ({reserves}) can send {room}: {short} short.",
            **values,
        )
    else:
        reason = english(
            "Points {points} need {need} units, but the reserves in reach ({reserves}) can send {room}: {short} short.",
            points=_names(scenario.points[i] for i in reach.points[group]),
            **values,
        )
    yield _with_limits(reason, sets, rows[(offered > 0) & (offered == supply.room[rows])])


def _with_limits(reason: str, sets: ReserveSets, rows: Iterable[int]) -> str:
    """The reason, followed by the limit that each of these reserves meets first."""
    instance, sentences = sets.instance, [reason]
    by_stock, by_own_craft = [], []
    by_count: dict[str, Named] = {}
    for row in rows:
        reserve, most = instance.named.reserves[row], instance.most_craft[:, row]
        if reserve.stock is not None and reserve.stock <= sets.supply.room[row]:
            by_stock.append(reserve)
        elif reserve.max_ships is not None and reserve.max_ships <= most.sum():
            by_own_craft.append(reserve)
        else:
            counted = [craft.count == sent for craft, sent in zip(instance.classes, most, strict=True)]
            by_count |= {craft.id: craft for craft in compress(instance.classes, counted)}
            if reserve.ships is not None and not all(compress(counted, most > 0)):
                by_own_craft.append(reserve)
    if by_stock:
        sentences.append(english("The limit is the stock at {reserves}.", reserves=_names(by_stock)))
    if by_own_craft:
        sentences.append(english("The limit is the number of craft at {reserves}.", reserves=_names(by_own_craft)))
    if by_count:
        sentences.append(_limit_on_classes(by_count.values()))
    return " ".join(sentences)


def _limit_on_classes(classes: Iterable[Named]) -> str:
    return english("The limit is the number owned of these classes: {classes}.", classes=_names(classes))


def _too_few_craft(sets: ReserveSets, rows: Collection[int]) -> Iterator[str]:
    instance = sets.instance
    if shortage := sets.lacks_craft(rows):
        points = dict.fromkeys(instance.deliveries[index].point for index in np.flatnonzero(shortage.deliveries))
        reason = english(
            "Only craft of these classes can bring {need} units in time to points {points}: {classes}. "
            "All of them together carry {room}: {short} short.",
            points=_names(instance.named.points[index] for index in points),
            classes=_names(instance.classes[index] for index in shortage.classes),
            **_short(shortage.need, shortage.room),
        )
        most = most_of_each_class(instance, rows)
        owned = [instance.classes[index] for index in shortage.classes if instance.classes[index].count == most[index]]
        yield f"{reason} {_limit_on_classes(owned)}" if owned else reason


def _over_budget(sets: ReserveSets) -> Iterator[str]:
    scenario, budget = sets.instance.named, sets.instance.scenario.policy.build_budget
    if budget is not None and (workable := _cheapest_without(sets, "build_budget")) is not None:
        yield english(
            "The building budget is {budget} {currency}, but the cheapest set of reserves found "
            "that meets the other requirements costs {cost}: {reserves}.",
            budget=_units(budget),
            currency=scenario.currency,
            cost=_units(sets.construction(workable)),
            reserves=_names(scenario.reserves[row] for row in sorted(workable)),
        )


def _rules_in_conflict(sets: ReserveSets) -> list[str]:
    """Under `serve_most`, only the rules on which reserves open can leave a case with no plan."""
    scenario, forced = sets.instance.scenario, int(sets.forced.sum())
    wanted, allowed = scenario.policy.reserve_count, int(sets.instance.may_open.sum())
    if wanted is not None and wanted < forced:
        return [_too_many_forced(wanted, forced)]
    if wanted is not None and wanted > allowed:
        return [
            english(
                "policy.reserve_count is {wanted}, but only {allowed} reserves may open.",
                wanted=wanted,
                allowed=allowed,
            )
        ]
    return [*_over_budget(sets)] or [
        english(
            "No set of exactly {wanted} reserves reaches twice every point that two could, as surviving the loss of a "
            "port needs. Allow more reserves, or do without that rule.",
            wanted=wanted,
        )
    ]


def _cheapest_without(sets: ReserveSets, rule: str) -> frozenset[int] | None:
    """The cheapest set that keeps every other rule. Under `serve_most`, it need serve nothing."""
    scenario = sets.instance.scenario
    eased = Instance(scenario.changed(policy=scenario.policy.changed(**{rule: None})), sets.instance.travel)
    if not scenario.policy.serves_most:
        return ReserveSets(eased, sets.reach).next_cheapest()
    return PartialCovering(eased, sets.reach).cheapest_allowed()


def _last_resort(sets: ReserveSets) -> str:
    """Causes that lie in no single point or reserve."""
    scenario = sets.instance.named
    wanted = scenario.policy.reserve_count
    if wanted is not None and (workable := _cheapest_without(sets, "reserve_count")) is not None:
        none = english("No set of exactly {wanted} reserves can serve every point.", wanted=wanted)
        if wanted == 1:
            none = english("No set of exactly 1 reserve can serve every point.")
        names = _names(scenario.reserves[row] for row in sorted(workable))
        cheapest = english("The cheapest set that can has {size}: {reserves}.", size=len(workable), reserves=names)
        return f"{none} {cheapest}"
    if wanted is not None and scenario.policy.build_budget is not None:
        return english(
            "No set of exactly {wanted} reserves within the building budget can serve every point.", wanted=wanted
        )
    if sets.supply.limited:
        reason = english(
            "Each point takes all its supplies from one reserve, and no way of sharing out the {units} units keeps "
            "within the limits, with each reserve's own allowance for a surge. Raise a limit or add a reserve.",
            units=_units(sets.supply.need.sum()),
        )
        return _with_limits(reason, sets, np.flatnonzero(sets.usable))
    return english(
        "Each open reserve needs a point of its own to serve, and those that must open share too few points."
    )


def _names(rows: Iterable[Named]) -> str:
    names = [row.name for row in rows]
    return ", ".join(names[:_MOST_NAMES]) + (f", … (+{len(names) - _MOST_NAMES})" if len(names) > _MOST_NAMES else "")


def _short(need: float, room: float) -> dict[str, str]:
    return {"need": _units(need), "room": _units(room), "short": _units(need - room)}


def _units(amount: float) -> str:
    return f"{round(amount, 3):,.10g}"
