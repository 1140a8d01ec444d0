"""Tipping points: the sailing delays at which a set of ports, or a plan's routes, stop being enough.

A reserve reaches a point until the delay stretches its quickest time to the deadline, so a set can only
stop being workable at one of those ratios. Covering then settles which, with no search for routes.
Under `serve_most`, to be workable is to make every delivery that a given plan makes.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from memd_core.limits import TOLERANCE, slack
from memd_core.model.instance import Instance
from memd_core.model.timing import arrivals_of
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.studies.covers import Cause, Cover
from memd_core.studies.paper import DELAY
from memd_core.studies.served import served_part, surely_served
from memd_core.travel import Travel

# Takes a ratio just inside its limit, so that rounding cannot put it outside.
_INSIDE = 1 - 1e-12
# Stands in for an infinite delay, which times no sailing at all is not a number.
_ANY_DELAY = 1e300


@dataclass(frozen=True)
class PortsLimit:
    """The greatest delay δ that these ports (ids) bear with any routes, and the point (id) that binds.

    `bears` may pass 1, and is infinite if nothing binds. Unless `exact`, it is a ceiling: a limit on stock or
    ships, or a point that is reached in time only by way of another, may make the true figure smaller.
    """

    reserves: tuple[str, ...]
    construction: float
    bears: float
    point: str | None
    cause: Cause
    exact: bool


@dataclass(frozen=True)
class RoutesLimit:
    """The greatest delay δ at which a plan's own routes keep every deadline. Ships count from 1."""

    delay: float
    point: str | None = None
    level: int | None = None
    ship: int | None = None


@dataclass(frozen=True)
class Staircase:
    """The cheapest ports to build as the delay grows: each step lasts from the one before to its own limit.

    `complete` is false until no further step can be found. If `proved`, covering passed over no set: none
    that is cheaper would do for a step, and once complete, none bears more than the last.
    """

    steps: tuple[PortsLimit, ...]
    complete: bool
    proved: bool
    setting: str = DELAY

    @property
    def exact(self) -> bool:
        """Whether, besides, each step is proved to bear its delay."""
        return self.proved and all(step.exact for step in self.steps)


def routes_limit(plan: Plan, travel: Travel) -> RoutesLimit:
    """A delay stretches the sailing, but not the unloading before it."""
    instance = Instance(plan.scenario, travel)
    limits = [
        RoutesLimit(
            _as_delay((arrival.delivery.deadline_h + TOLERANCE - arrival.unloading_h) / arrival.sailing_h),
            plan.scenario.points[arrival.delivery.point].id,
            arrival.delivery.level,
            ship,
        )
        for ship, route in enumerate(solution_of(instance, plan)[0].routes, start=1)
        for arrival in arrivals_of(instance, route)
        if arrival.sailing_h > 0
    ]
    return min(limits, key=lambda limit: limit.delay, default=RoutesLimit(math.inf))


def ports_limit(instance: Instance, reserve_ids: Collection[str], plan: Plan | None = None) -> PortsLimit | None:
    """What these ports bear, or None if they are not workable even with no delay."""
    rows = [index for index, reserve in enumerate(instance.scenario.reserves) if reserve.id in reserve_ids]
    return _Limits(instance, plan).of(frozenset(rows))


def staircases(
    instance: Instance, start: float = 0.0, should_stop: ShouldStop = never, plan: Plan | None = None
) -> Iterator[Staircase]:
    """The staircase from the delay `start`, given again as each step is settled.

    Of sets that cost the same to build, a step holds the one that bears the most.
    """
    limits = _Limits(instance, plan)
    steps: list[PortsLimit] = []
    stretch, proved, complete = 1 + start, True, False
    while not (complete or should_stop()):
        reserves, none_passed_over = limits.cover.cheapest(stretch)
        limit = None if reserves is None else limits.of(reserves)
        proved &= none_passed_over and (reserves is None or limit is not None)
        if limit is None:
            complete = True
            break
        if steps and limit.construction <= steps[-1].construction + slack(limit.construction):
            steps.pop()
        elif steps:
            yield Staircase(tuple(steps), complete, proved)
        steps.append(limit)
        complete = math.isinf(limit.bears)
        stretch = max(stretch, 1 + limit.bears) / _INSIDE**2
    # After a stop, a set of the last step's cost may yet bear more.
    yield Staircase(tuple(steps if complete else steps[:-1]), complete, proved)


def _as_delay(stretch: float) -> float:
    return max(0.0, float(stretch) * _INSIDE - 1)


class _Limits:
    def __init__(self, instance: Instance, plan: Plan | None) -> None:
        self._served = served_part(instance, plan)
        self._may_idle = instance.scenario.policy.serves_most
        self.cover = Cover(self._served)

    def of(self, reserves: frozenset[int]) -> PortsLimit | None:
        ceiling = self.cover.ceiling(reserves)
        if ceiling is None:
            return None
        scenario, delay = self._served.scenario, _as_delay(ceiling.stretch)
        opened = [scenario.reserves[row] for row in sorted(reserves)]
        return PortsLimit(
            reserves=tuple(reserve.id for reserve in opened),
            construction=sum(reserve.build_cost for reserve in opened),
            bears=delay,
            point=None if math.isinf(delay) or ceiling.point is None else scenario.points[ceiling.point].id,
            cause=ceiling.cause,
            exact=surely_served(self._served, reserves, min(delay, _ANY_DELAY), each_serves=not self._may_idle),
        )
