"""Tipping points: the delay, or the time to get under way, at which a set of ports stops being enough.

A craft reaches a point until the setting pushes its quickest arrival to the deadline, so a set can only
stop being workable at one of those values. Covering then settles which, with no search for routes.
Covering lets through every set that a valid plan could open. So a set that it refuses is proved not to do, while
one that it accepts is proved to do only by `served.valid_routes`.
Under `serve_most`, to be workable is to make every delivery that a given plan makes.
"""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from memd_core.leader.covering import ReserveSets
from memd_core.leader.reach import Reach
from memd_core.limits import TOLERANCE, slack
from memd_core.model.instance import Instance
from memd_core.model.timing import arrivals_of, slowest_hours
from memd_core.model.verdict import solution_of
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.studies.paper import DELAY
from memd_core.studies.served import fitting_classes, keep_the_rules, served_part, valid_routes
from memd_core.travel import Matrix, Travel

# "reach": the point is out of reach. "second port": only one port still reaches it, and the policy asks for two.
# "sharing": it is lost to one port or class, and then stock or ships fall short or a port has nobody left to serve.
Cause = Literal["reach", "second port", "sharing"]

# A limit is taken this much inside itself, so that rounding cannot put it outside.
_MARGIN = 1e-11
# Used in place of infinity, because infinity times a sailing time of 0 is not a number.
_ENDLESS = 1e12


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


def routes_limit(plan: Plan, travel: Travel) -> RoutesLimit:
    """A delay stretches the sailing, but not the time to get under way or to unload."""
    instance = Instance(plan.scenario, travel)
    limits = [
        RoutesLimit(
            _just_inside((arrival.delivery.deadline_h + TOLERANCE - arrival.planned) / arrival.sailing_h),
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
    return _Covering(instance, plan, DELAY).limit_of(frozenset(rows))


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
    covering = _Covering(instance, plan, setting)
    steps: list[PortsLimit] = []
    value = start
    proved = True
    complete = False
    while not (complete or should_stop()):
        sets = covering.sets_at(value)
        reserves = sets.next_cheapest()
        limit = None if reserves is None else covering.limit_of(reserves)
        proved &= sets.exact and (reserves is None or limit is not None)
        if limit is None:
            complete = True
            break
        if steps and limit.construction <= steps[-1].construction + slack(limit.construction):
            steps.pop()
        elif steps:
            yield Staircase(tuple(steps), complete, proved, setting)
        steps.append(limit)
        complete = math.isinf(limit.bears)
        value = max(value, limit.bears)
        value += 3 * _MARGIN * (1 + value)  # Just beyond the limit, which was taken just inside.
    # After a stop, a set of the last step's cost may yet bear more.
    yield Staircase(tuple(steps if complete else steps[:-1]), complete, proved, setting)


def _just_inside(limit: float) -> float:
    return limit if math.isinf(limit) else max(0.0, limit - _MARGIN * (1 + limit))


class _Covering:
    """Sets that make every delivery that is to be served. Under `serve_most` an open reserve may be idle, and
    `survive_outage` holds for the points that two reserves could reach at the scenario's own settings.
    """

    def __init__(self, whole: Instance, plan: Plan | None, setting: str) -> None:
        self._instance = instance = served_part(whole, plan)
        self._reach = reach = Reach.of(instance)
        self._plan = plan
        self._setting = setting
        deliveries = instance.deliveries
        self._twice = ReserveSets(instance, reach).twice_covered
        self._columns = np.searchsorted(reach.points, [delivery.point for delivery in deliveries])
        # The greatest value that is in time: by class, reserve and delivery; then by reserve and point.
        due = np.array([delivery.deadline_h for delivery in deliveries])
        in_time = self._in_time_up_to(reach.quickest_sailing_h[:, :, self._columns], due)
        self._by_class = np.where(fitting_classes(instance, deliveries)[:, None, :], in_time, -np.inf)
        self._by_any_way = np.full(reach.possible.shape, np.inf)
        np.minimum.at(self._by_any_way.T, self._columns, self._by_class.max(axis=0).T)
        self._direct = self._in_time_up_to(reach.direct_sailing_h, reach.deadline_h).max(axis=0)

    def _at(self, value: float) -> tuple[Instance, Reach]:
        """Copied unchecked, since a tipping point may lie beyond the greatest value that can be set."""
        scenario = self._instance.scenario
        (section, field) = self._setting.split(".")
        changed = getattr(scenario, section).model_copy(update={field: min(value, _ENDLESS)})
        instance = replace(self._instance, scenario=scenario.model_copy(update={section: changed}))
        return instance, self._reach.under(instance)

    def limit_of(self, reserves: frozenset[int]) -> PortsLimit | None:
        """None if the set does not do even at 0."""
        if self._fails(reserves, 0.0):
            return None
        scenario = self._instance.scenario
        bears, point, cause = self._ceiling(reserves)
        opened = [scenario.reserves[row] for row in sorted(reserves)]
        return PortsLimit(
            reserves=tuple(reserve.id for reserve in opened),
            construction=sum(reserve.build_cost for reserve in opened),
            bears=bears,
            point=None if math.isinf(bears) else scenario.points[point].id,
            cause=cause,
            exact=self._surely_bear(reserves, bears),
        )

    def _ceiling(self, reserves: frozenset[int]) -> tuple[float, int, Cause]:
        """The value beyond which the set is proved not to do, the index of the point that binds, and why."""
        rows = sorted(reserves)
        points = self._reach.points
        if not len(points):
            return math.inf, 0, "reach"
        cover = self._by_any_way[rows].max(axis=0)
        second = np.full(len(points), np.inf)
        if self._twice.any():
            second = np.where(self._twice, np.sort(self._direct[rows], axis=0)[-2], np.inf)
        column = int(np.minimum(cover, second).argmin())
        limit = float(min(cover[column], second[column]))
        if not self._fails(reserves, _just_inside(limit)):
            cause: Cause = "second port" if self._twice[column] and second[column] <= cover[column] else "reach"
            return _just_inside(limit), int(points[column]), cause
        reached = self._by_class[:, rows]
        below = np.unique(reached[(reached >= 0) & (reached < limit)]).tolist()
        limit = below[max(0, bisect_left(below, True, key=lambda each: self._fails(reserves, _just_inside(each))) - 1)]
        return _just_inside(limit), int(points[self._columns[np.argwhere(reached == limit)[0, 2]]]), "sharing"

    def _in_time_up_to(self, sailing_h: Matrix, due: NDArray[np.float64]) -> Matrix:
        """Solves r + s(1 + δ) = L for the setting. Where it plays no part, the answer is infinite, either way."""
        instance = self._instance
        due = due + TOLERANCE
        if self._setting == DELAY:
            room = due - instance.ready_hours[:, :, None]
            sails = (sailing_h > 0) & np.isfinite(sailing_h)
            stretch = np.where((sailing_h == 0) & (room >= 0), np.inf, -np.inf)
            return np.asarray(np.divide(room, sailing_h, out=stretch, where=sails) - 1)
        spare_h = due - slowest_hours(instance, sailing_h)
        limits = np.where(spare_h >= 0, np.inf, -np.inf)
        limits[0] = instance.scenario.fleet.ready_h + spare_h[0]
        return limits

    def sets_at(self, value: float) -> ReserveSets:
        sets = ReserveSets(*self._at(value))
        sets.twice_covered = self._twice
        if sets.may_idle:  # A port that is left with nobody to serve may stay open.
            sets.usable = np.array([reserve.status != "closed" for reserve in self._instance.scenario.reserves], bool)
        return sets

    def _fails(self, reserves: frozenset[int], value: float) -> bool:
        sets = self.sets_at(value)
        return not sets.covers(reserves) or (bool(reserves) and sets.is_impossible(reserves))

    def _surely_bear(self, reserves: frozenset[int], value: float) -> bool:
        each_serves = not self._instance.scenario.policy.serves_most
        routes = valid_routes(*self._at(value), reserves, self._plan, each_serves=each_serves)
        if routes is None or self._setting == DELAY or not self._instance.scenario.ship_classes:
            return routes is not None
        # A class that leaves sooner may overtake more urgent supplies. Routes valid at both ends are valid between.
        return keep_the_rules(self._at(0.0)[0], reserves, routes, each_serves)
