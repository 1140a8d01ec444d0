"""Closing waters: which closures are worth asking about, and what becomes of routes made for open water."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from memd_core.limits import TOLERANCE
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.model.timing import arrivals_of, miles_of
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan
from memd_core.scenario import Scenario

Cause = Literal["cut off", "late", "range"]

_MOST_CLOSED_SINGLY = 4


class Lost(NamedTuple):
    """A delivery that fails. `slowest_h` is None if it never arrives, and `area` then names the waters, if known."""

    ship: int
    point: str
    level: int
    units: float
    cause: Cause
    deadline_h: float
    slowest_h: float | None = None
    area: str | None = None


@dataclass(frozen=True)
class Harm:
    """`extra_nm` is how much further the ships sail, or less far, if they pass by what is cut off."""

    lost: tuple[Lost, ...]
    extra_nm: float


def closures(scenario: Scenario) -> list[tuple[int, ...]]:
    """Positions in `closed_waters`: all those now open, or with none open, all; then, if they are few, each alone."""
    areas, month = scenario.closed_waters, scenario.sea_state.month
    now_open = tuple(index for index, area in enumerate(areas) if not area.is_closed_in(month))
    asked = now_open or tuple(range(len(areas)))
    return [asked, *((index,) for index in asked if 1 < len(asked) <= _MOST_CLOSED_SINGLY)]


def settings_closing(scenario: Scenario, closed: Collection[int]) -> dict[str, Any]:
    """Of the areas asked about, these are closed, whatever their months, and the rest open."""
    areas = [area.model_dump() for area in scenario.closed_waters]
    for index in closures(scenario)[0]:
        if scenario.closed_waters[index].is_closed_in(scenario.sea_state.month) != (index in closed):
            areas[index] |= {"active": index in closed, "months": None}
    return {"closed_waters": areas}


def harm_to(plan: Plan, closed: Instance) -> Harm:
    """Each ship keeps its calls in order, goes round the closed waters, and passes by what it cannot get to."""
    lost: list[Lost] = []
    miles = 0.0
    for ship, route in enumerate(solution_of(closed, plan)[0].routes, start=1):
        nm = closed.travel.of_class(route.ship_class).nm
        afloat = (
            each for each in route.deliveries if nm[route.reserve, closed.site_of(closed.deliveries[each])] < math.inf
        )
        sailed = route._replace(deliveries=tuple(afloat))
        lost += _lost_on(closed, ship, route, sailed)
        miles += miles_of(closed, sailed) if sailed.deliveries else 0.0
    return Harm(tuple(lost), miles - sum(route.distance_nm for route in plan.routes))


def _lost_on(closed: Instance, ship: int, route: IndexedRoute, sailed: IndexedRoute) -> Iterator[Lost]:
    range_nm, cut_off = closed.classes[route.ship_class].range_nm, closed.travel.of_class(route.ship_class).cut_off
    slowest = dict(zip(sailed.deliveries, (arrival.slowest for arrival in arrivals_of(closed, sailed)), strict=True))
    too_long = range_nm is not None and miles_of(closed, sailed) > range_nm + TOLERANCE
    for index, delivery in zip(route.deliveries, closed.deliveries_on(route), strict=True):
        what = ship, closed.scenario.points[delivery.point].id, delivery.level, delivery.units
        if index not in slowest:
            area = cut_off.get(closed.site_of(delivery)) or cut_off.get(route.reserve)
            yield Lost(*what, "cut off", delivery.deadline_h, area=area)
        elif too_long:
            yield Lost(*what, "range", delivery.deadline_h)
        elif slowest[index] > delivery.deadline_h + TOLERANCE:
            yield Lost(*what, "late", delivery.deadline_h, slowest[index])
