"""Why there is no plan, in words that say what would mend it."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from memd_core.fields import Named
from memd_core.language import joined
from memd_core.leader.covering import ReserveSets
from memd_core.leader.out_of_reach import points_out_of_reach
from memd_core.leader.partial_covering import PartialCovering
from memd_core.leader.supply import Supply, most_of_each_class
from memd_core.limits import slack
from memd_core.model.deliveries import ALL_LEVELS
from memd_core.model.instance import Instance
from memd_core.plan import OutOfReach
from memd_core.sentences import stored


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
    return (stored("search_stopped"),) if stopped else (stored("search_failed"), *_obstacles(sets))


def explain_no_routes(sets: ReserveSets) -> tuple[str, ...]:
    """For a case that passes the covering tests, but in which the exact method proved that there is no plan."""
    return (stored("no_routes"), *_obstacles(sets))


def _obstacles(sets: ReserveSets) -> list[str]:
    scenario, reach, reasons = sets.instance.named, sets.reach, []
    if sets.supply.limited:
        reason = stored("limits_may_bind", units=round(sets.supply.need.sum(), 3))
        reasons.append(_with_limits(reason, sets, np.flatnonzero(sets.usable)))
    by_detour = np.flatnonzero(~reach.direct[sets.usable].any(axis=0))
    if len(by_detour):
        names = _names(scenario.points[index] for index in reach.points[by_detour])
        reasons.append(stored("reached_by_detour", points=names))
    elif len(scenario.classes) > 1 and scenario.policy.priority != "none":
        reasons.append(stored("priority_may_bind"))
    return reasons


def _conflicts(sets: ReserveSets) -> Iterator[str]:
    scenario, reach = sets.instance.named, sets.reach
    for row in np.flatnonzero(sets.forced & ~sets.usable).tolist():
        name = scenario.reserves[row].name
        if not reach.possible[row].any() and (area := sets.instance.travel.cut_off.get(row)):
            yield stored("forced_cut_off", reserve=name, area=area)
        elif (
            not sets.instance.most_craft[:, row].any() and sets.instance.with_all_craft_free().most_craft[:, row].any()
        ):
            yield stored("forced_in_wind", reserve=name)
        elif reach.possible[row].any() or not sets.instance.most_craft[:, row].any():
            yield stored("forced_without_supply", reserve=name)
        elif reach.reaches[row].any():
            yield stored("forced_partly_in_time", reserve=name)
        else:
            yield stored("forced_out_of_reach", reserve=name)
    wanted = scenario.policy.reserve_count
    forced = int(sets.forced.sum())
    points = len(reach.points)
    opening = max(wanted or 0, forced) - int(sets.instance.stays_idle.sum())
    if wanted is not None and wanted < forced:
        yield stored("count_below_forced", wanted=wanted, forced=forced)
    elif wanted is not None and wanted > sets.usable.sum():
        yield stored("count_above_usable", wanted=wanted, usable=sets.usable.sum())
    elif opening > points > 0:
        yield stored("more_reserves_than_points", opening=opening, points=points)
    elif opening > sets.most_routes:
        yield stored("more_reserves_than_craft", opening=opening, craft=sets.most_routes)
    for column in np.flatnonzero((reach.direct[sets.usable].sum(axis=0) < 2) & scenario.policy.survive_outage):
        point = scenario.points[reach.points[column]].name
        if within := _names(scenario.reserves[row] for row in np.flatnonzero(sets.usable & reach.direct[:, column])):
            yield stored("reached_once", point=point, reserve=within)
        else:
            yield stored("not_reached_directly", point=point)


def _shortfalls(sets: ReserveSets) -> Iterator[str]:
    scenario = sets.instance.named
    reach = sets.reach
    supply = sets.supply
    rows = np.flatnonzero(sets.instance.may_open)
    if not (supply.limited and len(reach.points)):
        return
    unfit = ~(reach.possible & supply.fits)[rows].any(axis=0)
    largest = [np.where(reach.possible[rows], part.room[rows, None], 0).max(axis=0) for part in supply.parts]
    for column in np.flatnonzero(unfit | (supply.need > largest[0])):
        point = scenario.points[reach.points[column]].name
        for part, room in zip(supply.parts, largest, strict=True):
            if part.need[column] > room[column]:
                reason = stored("point_short", point=point, **_short(part.need[column], room[column]))
                yield _with_limits(reason, sets, rows[reach.possible[rows, column]], part)
                break
        else:
            yield stored("no_reserve_has_every_level", point=point)
    for part in supply.parts:
        # Every reserve in reach is counted, so that the figures can be checked against the tables.
        yield from _group_shortfall(sets, replace(part, fits=np.ones_like(part.fits)), rows)


def _group_shortfall(sets: ReserveSets, supply: Supply, rows: NDArray[np.intp]) -> Iterator[str]:
    scenario, reach = sets.instance.named, sets.reach
    group = supply.starved_group(reach, rows)
    if group is None or group.sum() == 1:
        return
    offered = supply.offered(reach, group)[rows]
    shortage = sets.lacks_craft(rows) if supply.level == ALL_LEVELS else None
    if shortage and shortage.need - shortage.room > supply.need[group].sum() - offered.sum() + slack(shortage.need):
        yield from _too_few_craft(sets, rows)  # The reserves share their craft, so together they can send even less.
        return
    values = _short(supply.need[group].sum(), offered.sum())
    reserves = _names(scenario.reserves[row] for row in rows[offered > 0])
    if group[supply.need > 0].all():
        reason = stored("all_points_short", reserves=reserves, **values)
    else:
        reason = stored(
            "points_short", points=_names(scenario.points[i] for i in reach.points[group]), reserves=reserves, **values
        )
    yield _with_limits(reason, sets, rows[(offered > 0) & (offered == supply.room[rows])], supply)


def _with_limits(reason: str, sets: ReserveSets, rows: Iterable[int], part: Supply | None = None) -> str:
    """The reason, followed by the limit that each of these reserves meets first: in that part of the supply, or any."""
    instance, sentences = sets.instance, [reason]
    if part is not None and part.level != ALL_LEVELS:
        if names := _names(instance.named.reserves[row] for row in rows):
            sentences.append(stored("limit_is_level_stock", level=part.level, reserves=names))
        return joined(stored("level_short", level=part.level), *sentences)
    by_stock, by_own_craft = [], []
    by_count: dict[str, Named] = {}
    for row in rows:
        reserve, most = instance.named.reserves[row], instance.most_craft[:, row]
        by_level = part is None and any(each.room[row] < each.need.sum() for each in sets.supply.by_level)
        if by_level or (reserve.stock is not None and reserve.stock <= sets.supply.room[row]):
            by_stock.append(reserve)
        elif reserve.max_ships is not None and reserve.max_ships <= most.sum():
            by_own_craft.append(reserve)
        else:
            counted = [craft.count == sent for craft, sent in zip(instance.classes, most, strict=True)]
            by_count |= {craft.id: craft for craft in compress(instance.classes, counted)}
            if reserve.ships is not None and not all(compress(counted, most > 0)):
                by_own_craft.append(reserve)
    if by_stock:
        sentences.append(stored("limit_is_stock", reserves=_names(by_stock)))
    if by_own_craft:
        sentences.append(stored("limit_is_craft", reserves=_names(by_own_craft)))
    if by_count:
        sentences.append(stored("limit_is_class_count", classes=_names(by_count.values())))
    return joined(*sentences)


def _too_few_craft(sets: ReserveSets, rows: Collection[int]) -> Iterator[str]:
    instance = sets.instance
    if shortage := sets.lacks_craft(rows):
        points = dict.fromkeys(instance.deliveries[index].point for index in np.flatnonzero(shortage.deliveries))
        reason = stored(
            "classes_short",
            points=_names(instance.named.points[index] for index in points),
            classes=_names(instance.classes[index] for index in shortage.classes),
            **_short(shortage.need, shortage.room),
        )
        most = most_of_each_class(instance, rows)
        owned = [instance.classes[index] for index in shortage.classes if instance.classes[index].count == most[index]]
        yield joined(reason, stored("limit_is_class_count", classes=_names(owned))) if owned else reason


def _over_budget(sets: ReserveSets) -> Iterator[str]:
    scenario, budget = sets.instance.named, sets.instance.scenario.policy.build_budget
    if budget is not None and (workable := _cheapest_without(sets, "build_budget")) is not None:
        yield stored(
            "over_budget",
            budget=round(budget, 3),
            currency=scenario.currency,
            cost=round(sets.construction(workable), 3),
            reserves=_names(scenario.reserves[row] for row in sorted(workable)),
        )


def _rules_in_conflict(sets: ReserveSets) -> list[str]:
    """Under `serve_most`, only the rules on which reserves open can leave a case with no plan."""
    scenario, forced = sets.instance.scenario, int(sets.forced.sum())
    wanted, allowed = scenario.policy.reserve_count, int(sets.instance.may_open.sum())
    if wanted is not None and wanted < forced:
        return [stored("count_below_forced", wanted=wanted, forced=forced)]
    if wanted is not None and wanted > allowed:
        return [stored("count_above_allowed", wanted=wanted, allowed=allowed)]
    return [*_over_budget(sets)] or [stored("count_cannot_reach_twice", wanted=wanted)]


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
        none = stored("one_cannot_serve") if wanted == 1 else stored("count_cannot_serve", wanted=wanted)
        names = _names(scenario.reserves[row] for row in sorted(workable))
        cheapest = stored("cheapest_set", size=len(workable), reserves=names)
        return joined(none, cheapest)
    if wanted is not None and scenario.policy.build_budget is not None:
        return stored("count_over_budget", wanted=wanted)
    if sets.supply.limited:
        reason = stored("no_assignment", units=round(sets.supply.need.sum(), 3))
        return _with_limits(reason, sets, np.flatnonzero(sets.usable))
    return stored("too_few_points")


def _names(rows: Iterable[Named]) -> list[str]:
    return [row.name for row in rows]


def _short(need: float, room: float) -> dict[str, float]:
    return {"need": round(need, 3), "room": round(room, 3), "short": round(need - room, 3)}
