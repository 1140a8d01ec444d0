"""Tipping points: the delay, or the time to get under way, at which a set of ports stops being enough.

A craft reaches a point until the setting pushes its quickest arrival to the deadline, so a set can only
stop being workable at one of those values. Covering then settles which, with no search for routes.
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
from memd_core.studies.covers import Cause, Cover, just_beyond, just_inside
from memd_core.studies.paper import DELAY
from memd_core.studies.served import keep_the_rules, served_part, valid_routes
from memd_core.travel import Travel


@dataclass(frozen=True)
class PortsLimit:
    """The greatest value of a setting that these ports (ids) bear with any routes, and the point (id) that binds.

    `bears` is infinite if nothing binds. Unless `exact`, it is a ceiling: a limit on stock or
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
    """The cheapest ports to build as the `setting` grows: each step lasts from the one before to its own limit.

    `complete` is false until no further step can be found. If `proved`, covering passed over no set: none
    that is cheaper would do for a step, and once complete, none bears more than the last.
    """

    steps: tuple[PortsLimit, ...]
    complete: bool
    proved: bool
    setting: str = DELAY

    @property
    def exact(self) -> bool:
        """Whether, besides, each step is proved to bear its limit."""
        return self.proved and all(step.exact for step in self.steps)


def routes_limit(plan: Plan, travel: Travel) -> RoutesLimit:
    """A delay stretches the sailing, but not the time to get under way or to unload."""
    instance = Instance(plan.scenario, travel)
    limits = [
        RoutesLimit(
            just_inside((arrival.delivery.deadline_h + TOLERANCE - arrival.planned) / arrival.sailing_h),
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
    """The delay that these ports bear, or None if they are not workable even with no delay."""
    rows = [index for index, reserve in enumerate(instance.scenario.reserves) if reserve.id in reserve_ids]
    return _Limits(instance, plan, DELAY).of(frozenset(rows))


def staircases(
    instance: Instance,
    start: float = 0.0,
    should_stop: ShouldStop = never,
    plan: Plan | None = None,
    setting: str = DELAY,
) -> Iterator[Staircase]:
    """The staircase from the value `start`, given again as each step is settled.

    Of sets that cost the same to build, a step holds the one that bears the most.
    """
    limits = _Limits(instance, plan, setting)
    steps: list[PortsLimit] = []
    value, proved, complete = start, True, False
    while not (complete or should_stop()):
        reserves, none_passed_over = limits.cover.cheapest(value)
        limit = None if reserves is None else limits.of(reserves)
        proved &= none_passed_over and (reserves is None or limit is not None)
        if limit is None:
            complete = True
            break
        if steps and limit.construction <= steps[-1].construction + slack(limit.construction):
            steps.pop()
        elif steps:
            yield Staircase(tuple(steps), complete, proved, setting)
        steps.append(limit)
        complete = math.isinf(limit.bears)
        value = just_beyond(max(value, limit.bears))
    # After a stop, a set of the last step's cost may yet bear more.
    yield Staircase(tuple(steps if complete else steps[:-1]), complete, proved, setting)


class _Limits:
    def __init__(self, instance: Instance, plan: Plan | None, setting: str) -> None:
        self._served, self._plan, self._setting = served_part(instance, plan), plan, setting
        self.cover = Cover(self._served, setting)

    def of(self, reserves: frozenset[int]) -> PortsLimit | None:
        ceiling, scenario = self.cover.ceiling(reserves), self._served.scenario
        if ceiling is None:
            return None
        opened = [scenario.reserves[row] for row in sorted(reserves)]
        return PortsLimit(
            reserves=tuple(reserve.id for reserve in opened),
            construction=sum(reserve.build_cost for reserve in opened),
            bears=ceiling.value,
            point=None if math.isinf(ceiling.value) or ceiling.point is None else scenario.points[ceiling.point].id,
            cause=ceiling.cause,
            exact=self._surely_bear(reserves, ceiling.value),
        )

    def _surely_bear(self, reserves: frozenset[int], value: float) -> bool:
        each_serves = not self._served.scenario.policy.serves_most
        routes = valid_routes(*self.cover.at(value), reserves, self._plan, each_serves=each_serves)
        if routes is None or self._setting == DELAY or not self._served.scenario.ship_classes:
            return routes is not None
        # A class that leaves sooner may overtake more urgent supplies. Routes valid at both ends are valid between.
        return keep_the_rules(self.cover.at(0.0)[0], reserves, routes, each_serves)
