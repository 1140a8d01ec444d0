"""Losing a port: who is left out of reach, and the cheapest ports that would survive any one loss."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply, craft_shortage
from memd_core.model.instance import Instance
from memd_core.model.timing import slowest_hours
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.settings import with_settings
from memd_core.studies.served import at_points, fitting_classes, served_part, valid_routes
from memd_core.studies.tipping import Staircase, staircases
from memd_core.travel import Travel

Others = Literal["enough", "short", "supply", "detour"]
# The setting that requires a plan to survive the loss of any one port.
GUARDED = {"policy.survive_outage": True}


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
    others: Others


def losses(plan: Plan, travel: Travel) -> tuple[Loss, ...]:
    """One for each open reserve."""
    scenario = plan.scenario
    instance = served_part(Instance(scenario, travel), plan)
    reach = Reach.of(instance)
    supply = Supply.of(instance, reach)
    opened = [index for index, reserve in enumerate(scenario.reserves) if reserve.id in plan.open_reserves]
    found = []
    for lost in opened:
        others = np.array([row for row in opened if row != lost], np.intp)
        lost_id = scenario.reserves[lost].id
        reached = np.asarray(reach.possible[others].any(axis=0))
        served = {stop.point for route in plan.routes if route.reserve == lost_id for stop in route.stops}
        stranded = tuple(_stranded(instance, reach, others, int(column)) for column in np.flatnonzero(~reached))
        outcome = _of_the_rest(instance, reach, supply, others, reached)
        found.append(Loss(lost_id, len(served), stranded, outcome))
    return tuple(found)


def surviving_ports(instance: Instance, should_stop: ShouldStop = never, plan: Plan | None = None) -> Staircase:
    """The first step under `policy.survive_outage`, at the scenario's delay; no step if no set would do."""
    scenario = with_settings(instance.scenario, GUARDED)
    found = next(staircases(Instance(scenario, instance.travel), scenario.uncertainty.time_ratio, should_stop, plan))
    return Staircase(found.steps[:1], found.complete, found.proved)


def _of_the_rest(
    instance: Instance, reach: Reach, supply: Supply, others: NDArray[np.intp], reached: NDArray[np.bool_]
) -> Others:
    if not reached.any():
        return "enough"
    direct = reach.direct[others][:, reached].any(axis=0).all()
    if not (supply.limited or instance.scenario.ship_classes):
        return "enough" if direct else "detour"
    rest, within_reach = at_points(instance, reach, reached)
    groups = (replace(part, need=part.need * reached).starved_group(reach, others) for part in supply.parts)
    if any(group is not None for group in groups) or craft_shortage(rest, within_reach, others.tolist()) is not None:
        return "short"
    if not direct:
        return "detour"
    return "supply" if valid_routes(rest, within_reach, others.tolist(), each_serves=False) is None else "enough"


def _stranded(instance: Instance, reach: Reach, others: NDArray[np.intp], column: int) -> Stranded:
    """Told by the delivery that is missed by most, since a quick class may be too small for some."""
    scenario = instance.scenario
    point = int(reach.points[column])
    own = [delivery for delivery in instance.deliveries if delivery.point == point]
    by_class = slowest_hours(instance, reach.quickest_sailing_h[:, :, [column]])[:, others]
    hours = np.where(fitting_classes(instance, own)[:, None, :], by_class, np.inf).min(axis=0)
    worst = int((hours.min(axis=0, initial=np.inf) - [delivery.deadline_h for delivery in own]).argmax())
    about = scenario.points[point].id, sum(delivery.units for delivery in own), own[worst].deadline_h
    if not np.isfinite(hours[:, worst]).any():
        return Stranded(*about, None, None)
    return Stranded(*about, scenario.reserves[others[hours[:, worst].argmin()]].id, float(hours[:, worst].min()))
