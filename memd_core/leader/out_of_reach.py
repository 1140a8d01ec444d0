"""Points that no reserve reaches in time, and the least changes that would bring each within reach."""

import math
from collections.abc import Iterator

import numpy as np

from memd_core.language import english
from memd_core.leader.reach import Reach
from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import deadline_of, worst_load
from memd_core.model.instance import Instance
from memd_core.model.timing import slowest_hours
from memd_core.model.unserved import why_no_way
from memd_core.plan import OutOfReach
from memd_core.scenario import Point, Scenario


def points_out_of_reach(instance: Instance, reach: Reach) -> Iterator[tuple[str, OutOfReach]]:
    """A reason for each, and the same as a record."""
    scenario = instance.named
    allowed = instance.may_open
    slowest = np.where(allowed[:, None], slowest_hours(instance, reach.quickest_sailing_h), np.inf)
    for column in np.flatnonzero(~reach.possible[allowed].any(axis=0)):
        index, deadline, hours = int(reach.points[column]), float(reach.deadline_h[column]), slowest[:, :, column]
        point, earliest, nearest = scenario.points[index], float(hours.min(initial=np.inf)), {}
        if math.isinf(earliest):
            reason = english("Point {point} cannot be reached.", point=point.name) + " " + why_no_way(instance, index)
            remedies = [english("To mend it, add a reserve that can reach it.")]
            if area := instance.travel.cut_off.get(len(allowed) + index):
                remedies = [english("To mend it, open the closed waters {area}, or add a class that flies.", area=area)]
        elif earliest <= deadline + TOLERANCE:
            gamma = scenario.uncertainty.gamma
            reason = english(
                "Point {point}: no reserve has craft that get there in time and can carry its deliveries, "
                "the largest of {load:g} units.",
                point=point.name,
                load=max(worst_load([each], gamma) for each in instance.deliveries if each.point == index),
            )
            remedies = [english("To mend it, give a quick class more capacity, or extend its deadline.")]
        else:
            ship_class, row = map(int, np.unravel_index(hours.argmin(), hours.shape))
            reason = _too_late(scenario, point, scenario.reserves[row].name, earliest, deadline)
            remedies = [*_smallest_changes(instance, point, row, ship_class, earliest, deadline)]
            nearest = {"nearest_reserve": scenario.reserves[row].id, "earliest_h": earliest}
        for row in np.flatnonzero(reach.possible[:, column])[:1]:
            remedies.append(english("Or allow {reserve} to open.", reserve=scenario.reserves[row].name))
        remedy = " ".join(remedies)
        record = OutOfReach.from_data({"point": point.id, "deadline_h": deadline, "remedy": remedy, **nearest})
        yield f"{reason} {remedy}", record


def _too_late(scenario: Scenario, point: Point, reserve: str, earliest: float, deadline: float) -> str:
    values = {"point": point.name, "reserve": reserve, "earliest": earliest, "deadline": deadline}
    if scenario.uncertainty.time_ratio:
        return english(
            "Point {point}: the nearest reserve, {reserve}, arrives at {earliest:.2f} h at the earliest with a delay "
            "of {delay:.0%}, but the deadline is {deadline:.2f} h.",
            delay=scenario.uncertainty.time_ratio,
            **values,
        )
    return english(
        "Point {point}: the nearest reserve, {reserve}, arrives at {earliest:.2f} h at the earliest, but the "
        "deadline is {deadline:.2f} h.",
        **values,
    )


def _smallest_changes(
    instance: Instance, point: Point, reserve: int, ship_class: int, earliest: float, deadline: float
) -> Iterator[str]:
    """Each change brings this craft there in time by itself; figures are rounded to the safe side."""
    scenario, craft, ready_h = instance.scenario, instance.classes[ship_class], instance.ready_h(reserve, ship_class)
    late_h = _up(earliest - deadline, 2)
    yield english("To mend it, extend its deadline by {hours:g} h.", hours=late_h)
    late = [demand for demand in point.demands if demand.units and deadline_of(demand, scenario) < earliest]
    if all(demand.latest_h > demand.expected_h for demand in late):
        scale = max((earliest - demand.expected_h) / (demand.latest_h - demand.expected_h) for demand in late)
        yield english("Or scale the time windows to {scale:g}.", scale=_up(scale, 2))
    if late_h <= ready_h:
        yield english("Or get under way {hours:g} h sooner.", hours=late_h)
    if deadline <= ready_h:
        return
    too_slow = (earliest - ready_h) / (deadline - ready_h)
    if (bearable := (1 + scenario.uncertainty.time_ratio) / too_slow - 1) >= 0:
        yield english("Or plan for a delay of at most {percent:g}%.", percent=math.floor(bearable * 1000) / 10)
    # In a drift, speed made good grows in at least this proportion only once the drift is taken off.
    drift = 0.0 if craft.flies else math.hypot(*scenario.sea_state.drift)
    knots = _up((craft.speed_kn + drift) * too_slow - drift, 1)
    if scenario.ship_classes:
        yield english("Or give {craft} a speed of {knots:g} kn.", craft=craft.name, knots=knots)
    else:
        yield english("Or sail at {knots:g} kn.", knots=knots)


def _up(value: float, digits: int) -> float:
    return math.ceil(value * 10**digits - TOLERANCE) / 10**digits
