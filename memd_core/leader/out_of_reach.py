"""Points that no reserve reaches in time, and the least changes that would bring each within reach."""

import math
from collections.abc import Iterator

import numpy as np

from memd_core.language import joined
from memd_core.leader.reach import Reach
from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import deadline_of, worst_load
from memd_core.model.instance import Instance
from memd_core.model.timing import slowest_hours
from memd_core.model.unserved import KeptInPort, smaller_loads, why_no_way
from memd_core.plan import OutOfReach
from memd_core.scenario import Point, Scenario
from memd_core.sentences import stored


def points_out_of_reach(instance: Instance, reach: Reach) -> Iterator[tuple[str, OutOfReach]]:
    """A reason for each, and the same as a record."""
    scenario = instance.named
    allowed, kept_in_port = instance.may_open, KeptInPort(instance)
    slowest = np.where(allowed[:, None], slowest_hours(instance, reach.quickest_sailing_h), np.inf)
    for column in np.flatnonzero(~reach.possible[allowed].any(axis=0)):
        index = int(reach.points[column])
        deadline = float(reach.deadline_h[column])
        hours = slowest[:, :, column]
        point = scenario.points[index]
        earliest = float(hours.min(initial=np.inf))
        nearest = {}
        if math.isinf(earliest):
            reason = joined(stored("point_unreachable", point=point.name), why_no_way(instance, index))
            remedies = [stored("add_reserve")]
            if area := instance.travel.cut_off.get(len(allowed) + index):
                remedies = [stored("open_waters", area=area)]
        elif earliest <= deadline + TOLERANCE:
            gamma = scenario.uncertainty.gamma
            reason = stored(
                "point_load_too_large",
                point=point.name,
                load=max(worst_load([each], gamma) for each in instance.deliveries if each.point == index),
            )
            remedies = [stored("add_capacity"), smaller_loads(instance, hours.min(axis=1) <= deadline + TOLERANCE)]
        else:
            ship_class, row = map(int, np.unravel_index(hours.argmin(), hours.shape))
            reason = _too_late(scenario, point, scenario.reserves[row].name, earliest, deadline)
            remedies = [*_smallest_changes(instance, point, row, ship_class, earliest, deadline)]
            nearest = {"nearest_reserve": scenario.reserves[row].id, "earliest_h": earliest}
        tightest = min((each for each in instance.deliveries if each.point == index), key=lambda each: each.deadline_h)
        if kept_in := kept_in_port.reason_for(tightest):
            reason = joined(stored("point_unreachable", point=point.name) if math.isinf(earliest) else reason, kept_in)
        for row in np.flatnonzero(reach.possible[:, column])[:1]:
            remedies.append(stored("allow_reserve", reserve=scenario.reserves[row].name))
        remedy = joined(*remedies)
        record = OutOfReach.from_data({"point": point.id, "deadline_h": deadline, "remedy": remedy, **nearest})
        yield joined(reason, remedy), record


def _too_late(scenario: Scenario, point: Point, reserve: str, earliest: float, deadline: float) -> str:
    values = {"point": point.name, "reserve": reserve, "earliest": earliest, "deadline": deadline}
    if scenario.uncertainty.time_ratio:
        return stored("point_late_with_delay", delay=scenario.uncertainty.time_ratio, **values)
    return stored("point_late", **values)


def _smallest_changes(
    instance: Instance, point: Point, reserve: int, ship_class: int, earliest: float, deadline: float
) -> Iterator[str]:
    """Each change brings this craft there in time by itself; figures are rounded to the safe side."""
    scenario = instance.scenario
    craft = instance.classes[ship_class]
    ready_h = instance.ready_h(reserve, ship_class)
    late_h = _up(earliest - deadline, 2)
    yield stored("extend_deadline", hours=late_h)
    late = [demand for demand in point.demands if demand.units and deadline_of(demand, scenario) < earliest]
    if all(demand.latest_h > demand.expected_h for demand in late):
        scale = max((earliest - demand.expected_h) / (demand.latest_h - demand.expected_h) for demand in late)
        yield stored("scale_windows", scale=_up(scale, 2))
    if late_h <= ready_h:
        yield stored("leave_sooner", hours=late_h)
    if deadline <= ready_h:
        return
    too_slow = (earliest - ready_h) / (deadline - ready_h)
    if (bearable := (1 + scenario.uncertainty.time_ratio) / too_slow - 1) >= 0:
        yield stored("reduce_delay", percent=math.floor(bearable * 1000) / 10)
    # In a drift, speed made good grows in at least this proportion only once the drift is taken off.
    drift = 0.0 if craft.flies else math.hypot(*scenario.sea_state.drift)
    knots = _up((craft.speed_kn + drift) * too_slow - drift, 1)
    if scenario.ship_classes:
        yield stored("speed_up_class", craft=craft.name, knots=knots)
    else:
        yield stored("speed_up", knots=knots)


def _up(value: float, digits: int) -> float:
    return math.ceil(value * 10**digits - TOLERANCE) / 10**digits
