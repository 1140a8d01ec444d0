"""Losing a port: who is left out of reach, and the cheapest ports that would survive any one loss."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply
from memd_core.model.instance import Instance
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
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

    `served` counts the points that it supplies in the plan. `short_of_supply` says that the others are
    proved to lack the stock or ships for the points that they do reach.
    """

    reserve: str
    served: int
    stranded: tuple[Stranded, ...]
    short_of_supply: bool


def losses(plan: Plan, travel: Travel) -> tuple[Loss, ...]:
    """One for each open reserve."""
    scenario = plan.scenario
    instance = Instance(scenario, travel)
    reach = Reach.of(instance)
    supply = Supply.of(instance, reach)
    opened = [index for index, reserve in enumerate(scenario.reserves) if reserve.id in plan.open_reserves]
    found = []
    for lost in opened:
        others, lost_id = np.array([row for row in opened if row != lost], np.intp), scenario.reserves[lost].id
        reached = reach.possible[others].any(axis=0)
        served = {stop.point for route in plan.routes if route.reserve == lost_id for stop in route.stops}
        stranded = tuple(_stranded(instance, reach, others, int(column)) for column in np.flatnonzero(~reached))
        still_needed = Supply(supply.room, supply.need * reached)
        short = bool(reached.any()) and still_needed.starved_group(reach, others) is not None
        found.append(Loss(lost_id, len(served), stranded, short))
    return tuple(found)


def surviving_scenario(scenario: Scenario) -> Scenario:
    """The same case, required to survive the loss of any one port."""
    return with_settings(scenario, {"policy.survive_outage": True})


def surviving_ports(instance: Instance, should_stop: ShouldStop = never) -> Staircase:
    """The first step under `policy.survive_outage`, at the scenario's delay; no step if no set would do."""
    scenario = surviving_scenario(instance.scenario)
    found = next(staircases(Instance(scenario, instance.travel), scenario.uncertainty.time_ratio, should_stop))
    return Staircase(found.steps[:1], found.complete, found.exact)


def _stranded(instance: Instance, reach: Reach, others: np.ndarray, column: int) -> Stranded:
    scenario, hours = instance.scenario, reach.quickest_h[others, column]
    point, deadline_h = scenario.points[reach.points[column]], float(reach.deadline_h[column])
    if not np.isfinite(hours).any():
        return Stranded(point.id, point.units, deadline_h, None, None)
    earliest_h = float(hours.min()) * (1 + scenario.uncertainty.time_ratio)
    return Stranded(point.id, point.units, deadline_h, scenario.reserves[others[hours.argmin()]].id, earliest_h)
