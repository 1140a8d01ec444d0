"""Why each delivery that a plan leaves out is not made."""

import math
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from memd_core.language import joined
from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import ALL_LEVELS, Delivery, of_level, worst_load
from memd_core.model.instance import Instance, Solution
from memd_core.model.shortfall import left_out
from memd_core.model.timing import direct_sailing_hours, slowest_hours
from memd_core.plan import Cause, Unserved
from memd_core.sentences import stored


def unserved_of(instance: Instance, solution: Solution) -> tuple[Unserved, ...]:
    """Each delivery that is left out, with its reason."""
    scenario = instance.scenario
    if not scenario.policy.serves_most or not (missed := left_out(instance, solution)):
        return ()
    reasons = _Reasons(instance, solution)
    unserved = []
    for delivery in (instance.deliveries[index] for index in missed):
        cause, reason = reasons.of(delivery)
        point = scenario.points[delivery.point].id
        unserved.append(Unserved(point=point, level=delivery.level, units=delivery.units, reason=reason, cause=cause))
    return tuple(unserved)


def why_no_way(instance: Instance, point: int) -> str:
    """For a point that no craft of any reserve that may open can get to, at any hour."""
    allowed = instance.may_open
    if not allowed.any():
        return stored("no_reserve_allowed")
    free_craft = instance.with_all_craft_free().most_craft
    if not free_craft[:, allowed].any():
        return stored("no_craft")
    site, ways = len(allowed) + point, []
    for index, craft in enumerate(instance.classes):
        miles, rows = instance.travel.of_class(index).nm, np.flatnonzero(allowed & (instance.most_craft[index] > 0))
        ways += [(miles[row, site] + miles[site, row], craft, row) for row in rows if craft.range_nm is not None]
    if ways := [way for way in ways if math.isfinite(way[0])]:
        round_trip, craft, row = min(ways, key=lambda way: way[0] - (way[1].range_nm or 0))
        return stored(
            "out_of_range",
            reserve=instance.named.reserves[row].name,
            miles=round_trip,
            craft=craft.name,
            most=craft.range_nm,
        )
    if area := instance.travel.cut_off.get(site):
        return stored("point_cut_off", area=area)
    if areas := dict.fromkeys(
        instance.travel.cut_off[row] for row in np.flatnonzero(allowed).tolist() if row in instance.travel.cut_off
    ):
        return stored("reserves_cut_off", area=list(areas))
    if any(
        np.isfinite(instance.travel.of_class(index).nm[: len(allowed), site][allowed & (most > 0)]).any()
        for index, most in enumerate(free_craft)
    ):
        return stored("all_kept_in")
    return stored("no_way_by_water")


class KeptInPort:
    """Finds the craft that would make a delivery in time, going direct, but for the month or the wind."""

    def __init__(self, instance: Instance) -> None:
        self._instance, free = instance, instance.with_all_craft_free()
        is_kept = (instance.most_craft == 0) & instance.may_open
        self._slowest = np.where(is_kept[:, :, None], slowest_hours(free, direct_sailing_hours(free)), np.inf)

    def reason_for(self, delivery: Delivery, among: NDArray[np.bool_] | bool = True) -> str | None:
        """`among` says which reserves to look at."""
        instance, scenario = self._instance, self._instance.named
        hours = np.where(_fitting(instance, delivery)[:, None] & among, self._slowest[:, :, delivery.point], np.inf)
        if hours.min(initial=np.inf) > delivery.deadline_h + TOLERANCE:
            return None
        index, row = map(int, np.unravel_index(hours.argmin(), hours.shape))
        reserve, craft = scenario.reserves[row], instance.classes[index]
        if scenario.is_closed_this_month(reserve):
            return stored("kept_in_by_month", reserve=reserve.name, month=scenario.sea_state.month)
        return stored("kept_in_by_wind", reserve=reserve.name, craft=craft.name, most=craft.max_wind_kn)


def smaller_loads(instance: Instance, in_time: NDArray[np.bool_]) -> str:
    """The remedy where the classes that are in time are all too small."""
    return stored("split_smaller", load=max(craft.capacity for craft in compress(instance.classes, in_time)))


def _fitting(instance: Instance, delivery: Delivery) -> NDArray[np.bool_]:
    load = worst_load([delivery], instance.scenario.uncertainty.gamma)
    return np.array([load <= craft.capacity + TOLERANCE for craft in instance.classes])


class _Reasons:
    def __init__(self, instance: Instance, solution: Solution) -> None:
        self._instance, self._reserves = instance, instance.scenario.reserves
        self._allowed = instance.may_open
        self._open = np.isin(np.arange(len(self._reserves)), list(solution.reserves))
        self._slowest = slowest_hours(instance, direct_sailing_hours(instance))
        self._kept_in_port = KeptInPort(instance)
        self._supplier: dict[int, int] = {}
        self._supplied: list[list[Delivery]] = [[] for _ in self._reserves]
        self._sent = np.zeros(instance.most_craft.shape)
        for route in solution.routes:
            self._sent[route.ship_class, route.reserve] += 1
            self._supplied[route.reserve] += instance.deliveries_on(route)
            self._supplier |= {delivery.point: route.reserve for delivery in instance.deliveries_on(route)}

    def of(self, delivery: Delivery) -> tuple[Cause, str]:
        load = worst_load([delivery], self._instance.scenario.uncertainty.gamma)
        by_class, due = self._slowest[:, :, delivery.point], delivery.deadline_h + TOLERANCE
        loaded = np.where(_fitting(self._instance, delivery)[:, None], by_class, np.inf)
        slowest = loaded.min(axis=0)
        in_time = slowest <= due

        def nearest(among: np.ndarray) -> int:
            return int(np.where(among, slowest, np.inf).argmin())

        if (in_time & self._open).any():
            row = self._supplier.get(delivery.point, nearest(self._open))
            return "limits", self._limit_met(row, delivery, np.flatnonzero(loaded[:, row] <= due).tolist())
        if reason := self._kept_in_port.reason_for(delivery, self._open):
            return "kept_in_port", reason
        if (in_time & self._allowed).any():
            return "not_built", self._why_not_built(nearest(self._allowed))
        if reason := self._kept_in_port.reason_for(delivery):
            return "kept_in_port", reason
        if in_time.any():
            name = self._name(nearest(in_time))
            return "not_built", stored("reserve_closed", reserve=name)
        if (too_small := np.asarray((by_class[:, self._allowed] <= due).any(axis=1))).any():
            return "limits", joined(stored("load_too_large", load=load), smaller_loads(self._instance, too_small))
        if np.isfinite(by_class[:, self._allowed]).any() and not np.isfinite(slowest[self._allowed]).any():
            return "limits", stored("load_too_large", load=load)
        if not np.isfinite(slowest[self._allowed]).any():
            return "cut_off", why_no_way(self._instance, delivery.point)
        row = nearest(self._allowed)
        return "too_far", stored(
            "too_far",
            reserve=self._name(row),
            hours=math.ceil(slowest[row] * 100 - TOLERANCE) / 100,
            deadline=delivery.deadline_h,
        )

    def _why_not_built(self, row: int) -> str:
        policy, name = self._instance.scenario.policy, self._name(row)
        spent = sum(self._reserves[each].build_cost for each in np.flatnonzero(self._open))
        if policy.build_budget is not None and spent + self._reserves[row].build_cost > policy.build_budget:
            return stored("not_built_budget", reserve=name)
        if policy.reserve_count is not None:
            return stored("not_built_count", reserve=name)
        return stored("not_built", reserve=name)

    def _limit_met(self, row: int, delivery: Delivery, able: list[int]) -> str:
        """`able` are the classes that could make it from this reserve."""
        instance = self._instance
        reserve = self._reserves[row]
        name = self._name(row)
        for level, stock in instance.limited_stocks(row):
            need = worst_load(of_level([*self._supplied[row], delivery], level), instance.scenario.uncertainty.gamma)
            if need > stock + TOLERANCE and level == ALL_LEVELS:
                return stored("stock_used_up", reserve=name)
            if need > stock + TOLERANCE and level == delivery.level:
                return stored("level_used_up", reserve=name, level=level)
        spent = [
            self._sent[index, row] >= instance.most_craft[index, row]
            or self._sent[index].sum() == instance.classes[index].count
            for index in able
        ]
        if self._sent[:, row].sum() == reserve.max_ships or (able and all(spent) and len(instance.classes) == 1):
            return stored("ships_used_up", reserve=name)
        if able and all(spent):
            return stored("classes_used_up", reserve=name, classes=[instance.classes[index].name for index in able])
        return stored("no_route_found", reserve=name)

    def _name(self, row: int) -> str:
        return self._instance.named.reserves[row].name
