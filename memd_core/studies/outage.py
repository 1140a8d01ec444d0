"""Losing a port: who is left out of reach, and the cheapest ports that would survive any one loss."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
from memd_core.studies.served import at_points, served_part, surely_served
from memd_core.studies.tipping import Staircase, staircases
from memd_core.travel import Travel


class Stranded(NamedTuple):
    """A point (id) that no remaining port reaches in time. `earliest_h` is at the scenario's full delay."""

    point: str
    units: float
    deadline_h: float
    nearest_reserve: str | None
    earliest_h: float | None


@dataclass(frozen=True)
class Loss:
    """What follows if this open reserve is lost and the others sail any routes.

    Only the deliveries that the plan makes are counted, and `served` is the number of points that this reserve
    supplies. `others` says what is known of the points that are not stranded: the other ports are proved to
    have "enough" for them or to fall "short", or else the "supply" or a "detour" through other points is in doubt.
    """

    reserve: str
    served: int
    stranded: tuple[Stranded, ...]
    others: Literal["enough", "short", "supply", "detour"]


def losses(plan: Plan, travel: Travel) -> tuple[Loss, ...]:
    """One for each open reserve."""
    scenario = plan.scenario
    instance = served_part(Instance(scenario, travel), plan)
    reach = Reach.of(instance)
    supply = Supply.of(instance, reach)
    opened = [index for index, reserve in enumerate(scenario.reserves) if reserve.id in plan.open_reserves]
    found = []
    for lost in opened:
        others, lost_id = np.array([row for row in opened if row != lost], np.intp), scenario.reserves[lost].id
        reached = np.asarray(reach.possible[others].any(axis=0))
        served = {stop.point for route in plan.routes if route.reserve == lost_id for stop in route.stops}
        stranded = tuple(_stranded(instance, reach, others, int(column)) for column in np.flatnonzero(~reached))
        outcome: Literal["enough", "short", "supply", "detour"] = "enough"
        if reached.any() and replace(supply, need=supply.need * reached).starved_group(reach, others) is not None:
            outcome = "short"
        elif not reach.direct[others].any(axis=0)[reached].all():
            outcome = "detour"
        elif supply.limited:
            rest = at_points(instance, reach.points[reached].tolist())
            enough = surely_served(rest, others.tolist(), scenario.uncertainty.time_ratio, each_serves=False)
            outcome = "enough" if enough else "supply"
        found.append(Loss(lost_id, len(served), stranded, outcome))
    return tuple(found)


def surviving_scenario(scenario: Scenario) -> Scenario:
    """The same case, required to survive the loss of any one port."""
    return with_settings(scenario, {"policy.survive_outage": True})


def surviving_ports(instance: Instance, should_stop: ShouldStop = never, plan: Plan | None = None) -> Staircase:
    """The first step under `policy.survive_outage`, at the scenario's delay; no step if no set would do."""
    scenario = surviving_scenario(instance.scenario)
    found = next(staircases(Instance(scenario, instance.travel), scenario.uncertainty.time_ratio, should_stop, plan))
    return Staircase(found.steps[:1], found.complete, found.proved)


def _stranded(instance: Instance, reach: Reach, others: np.ndarray, column: int) -> Stranded:
    scenario, hours = instance.scenario, reach.quickest_h[others, column]
    point, deadline_h = scenario.points[reach.points[column]], float(reach.deadline_h[column])
    units = sum(delivery.units for delivery in instance.deliveries if delivery.point == reach.points[column])
    if not np.isfinite(hours).any():
        return Stranded(point.id, units, deadline_h, None, None)
    earliest_h = float(hours.min()) * (1 + scenario.uncertainty.time_ratio)
    return Stranded(point.id, units, deadline_h, scenario.reserves[others[hours.argmin()]].id, earliest_h)
