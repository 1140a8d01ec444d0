"""What a plan leaves out under `serve_most`, and why."""

import math
from collections.abc import Iterable

import numpy as np

from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import Delivery, worst_load
from memd_core.model.instance import Instance, Solution
from memd_core.plan import Cause, Unserved

# The nominal units left out at each level, the most urgent first.
Unmet = tuple[float, ...]


def left_out(instance: Instance, solution: Solution) -> list[int]:
    """The deliveries that no ship makes."""
    made = {index for route in solution.routes for index in route.deliveries}
    return [index for index in range(len(instance.deliveries)) if index not in made]


def units_by_level(instance: Instance, deliveries: Iterable[int]) -> Unmet:
    units: list[list[float]] = [[] for _ in instance.scenario.levels]
    for index in deliveries:
        units[instance.deliveries[index].level - 1].append(instance.deliveries[index].units)
    return tuple(map(math.fsum, units))


def unmet_of(instance: Instance, solution: Solution) -> Unmet:
    return units_by_level(instance, left_out(instance, solution))


def unserved_of(instance: Instance, solution: Solution) -> tuple[Unserved, ...]:
    """Each delivery that is left out, with its reason."""
    scenario = instance.scenario
    if not scenario.policy.serves_most:
        return ()
    reasons = _Reasons(instance, solution)
    unserved = []
    for delivery in (instance.deliveries[index] for index in left_out(instance, solution)):
        cause, reason = reasons.of(delivery)
        point = scenario.points[delivery.point].id
        unserved.append(Unserved(point=point, level=delivery.level, units=delivery.units, reason=reason, cause=cause))
    return tuple(unserved)


class _Reasons:
    def __init__(self, instance: Instance, solution: Solution) -> None:
        self._instance, self._reserves = instance, instance.scenario.reserves
        self._allowed = np.array([reserve.status != "closed" for reserve in self._reserves], bool)
        self._open = np.isin(np.arange(len(self._reserves)), list(solution.reserves))
        self._supplier: dict[int, int] = {}
        self._supplied: list[list[Delivery]] = [[] for _ in self._reserves]
        self._ships = [0] * len(self._reserves)
        for route in solution.routes:
            self._ships[route.reserve] += 1
            self._supplied[route.reserve] += instance.deliveries_on(route)
            self._supplier |= {delivery.point: route.reserve for delivery in instance.deliveries_on(route)}

    def of(self, delivery: Delivery) -> tuple[Cause, str]:
        instance = self._instance
        hours = instance.travel.hours[: len(self._reserves), instance.site_of(delivery)]
        slowest = hours * (1 + instance.scenario.uncertainty.time_ratio)
        in_time = slowest <= delivery.deadline_h + TOLERANCE

        def nearest(among: np.ndarray) -> int:
            return int(np.where(among, slowest, np.inf).argmin())

        if (in_time & self._open).any():
            return "limits", self._limit_met(self._supplier.get(delivery.point, nearest(self._open)), delivery)
        if (in_time & self._allowed).any():
            return "not_built", self._why_not_built(nearest(self._allowed))
        if in_time.any():
            return "not_built", f"{self._name(nearest(in_time))} could reach it in time, but is marked closed."
        if not np.isfinite(slowest[self._allowed]).any():
            if not self._allowed.any():
                return "cut_off", "There is no reserve that may open."
            return "cut_off", "No reserve that may open has a way to it by water."
        row = nearest(self._allowed)
        return "too_far", (
            f"Too far: a ship sailing direct from the nearest reserve, {self._name(row)}, may take "
            f"{math.ceil(slowest[row] * 100 - TOLERANCE) / 100:,.2f} h, and the deadline is {delivery.deadline_h:g} h."
        )

    def _why_not_built(self, row: int) -> str:
        policy, name = self._instance.scenario.policy, self._name(row)
        spent = sum(self._reserves[each].build_cost for each in np.flatnonzero(self._open))
        if policy.build_budget is not None and spent + self._reserves[row].build_cost > policy.build_budget:
            return f"No open reserve is in time. {name} would be, but the building budget does not stretch to it."
        if policy.reserve_count is not None:
            return f"No open reserve is in time. {name} would be, but the number of reserves is fixed."
        return f"No open reserve is in time. {name} would be, but it is not built."

    def _limit_met(self, row: int, delivery: Delivery) -> str:
        reserve, name, gamma = self._reserves[row], self._name(row), self._instance.scenario.uncertainty.gamma
        if (
            reserve.stock is not None
            and worst_load([*self._supplied[row], delivery], gamma) > reserve.stock + TOLERANCE
        ):
            return f"{name} is in reach, but has too little stock left."
        if reserve.max_ships is not None and self._ships[row] >= reserve.max_ships:
            return f"{name} is in reach, but has no ship to spare."
        return f"No route from {name} was found that makes it in time and in order of priority."

    def _name(self, row: int) -> str:
        return self._instance.named.reserves[row].name
