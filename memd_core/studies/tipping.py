"""Tipping points: the sailing delays at which a set of ports, or a plan's routes, stop being enough.

A reserve reaches a point until the delay stretches its quickest time to the deadline, so a set can only
stop being workable at one of those ratios. Covering then settles which, with no search for routes.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.leader.reach import Reach
from memd_core.limits import TOLERANCE
from memd_core.model.instance import Instance
from memd_core.model.timing import arrivals_of
from memd_core.model.verdict import decision_of
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.travel import Matrix, Travel

# "reach": the point is out of reach. "second port": only one port still reaches it, and the policy asks for two.
# "sharing": it is lost to one port, and then stock or ships fall short or a port has nobody left to serve.
Cause = Literal["reach", "second port", "sharing"]

# Takes a ratio just inside its limit, so that rounding cannot put it outside.
_INSIDE = 1 - 1e-12


@dataclass(frozen=True)
class PortsLimit:
    """The greatest delay δ that these ports (ids) bear with any routes, and the point (id) that binds.

    `delay` may pass 1, and is infinite if nothing binds. Unless `exact`, it is a ceiling: a limit on ships,
    or a point that is reached in time only by way of another, may make the true figure smaller.
    """

    reserves: tuple[str, ...]
    construction: float
    delay: float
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

    If `complete`, no set bears more than the last. `exact` is false if any step is only a ceiling, or if
    covering met its work limit and may have passed over a set.
    """

    steps: tuple[PortsLimit, ...]
    complete: bool
    exact: bool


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
        for ship, trip in enumerate(decision_of(instance, plan)[0].trips, start=1)
        for arrival in arrivals_of(instance, trip)
        if arrival.sailing_h > 0
    ]
    return min(limits, key=lambda limit: limit.delay, default=RoutesLimit(math.inf))


def ports_limit(instance: Instance, reserve_ids: Collection[str]) -> PortsLimit | None:
    """What these ports bear, or None if they are not workable even with no delay."""
    rows = [index for index, reserve in enumerate(instance.scenario.reserves) if reserve.id in reserve_ids]
    return _Stretches(instance).limit(frozenset(rows))


def staircases(instance: Instance, start: float = 0.0, should_stop: ShouldStop = never) -> Iterator[Staircase]:
    """The staircase from the delay `start`, given again as each step is settled.

    Of sets that cost the same to build, a step holds the one that bears the most.
    """
    stretches = _Stretches(instance)
    steps: list[PortsLimit] = []
    stretch, exact, complete = 1 + start, True, False
    while not (complete or should_stop()):
        sets = stretches.sets_at(stretch)
        reserves = sets.next_cheapest()
        exact &= sets.exact
        limit = None if reserves is None else stretches.limit(reserves)
        if limit is None:
            complete = True
            break
        if steps and limit.construction <= steps[-1].construction + TOLERANCE:
            steps.pop()
        elif steps:
            yield Staircase(tuple(steps), complete, exact)
        steps.append(limit)
        exact &= limit.exact
        complete = math.isinf(limit.delay)
        stretch = max(stretch, 1 + limit.delay) / _INSIDE**2
    # After a stop, a set of the last step's cost may yet bear more.
    yield Staircase(tuple(steps if complete else steps[:-1]), complete, exact)


def _as_delay(stretch: float) -> float:
    return max(0.0, float(stretch) * _INSIDE - 1)


class _Stretches:
    """For each reserve and point, the greatest 1 + δ at which the one reaches the other in time."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._reach = instance, Reach.of(instance)
        with np.errstate(divide="ignore"):
            self._direct: Matrix = (self._reach.deadline_h + TOLERANCE) / self._reach.direct_h
            self._quickest: Matrix = (self._reach.deadline_h + TOLERANCE) / self._reach.quickest_h

    def sets_at(self, stretch: float, *, detours: bool = True) -> ReserveSets:
        direct = self._direct >= stretch
        possible = self._quickest >= stretch if detours else direct
        return ReserveSets(self._instance, replace(self._reach, direct=direct, possible=possible))

    def limit(self, reserves: frozenset[int]) -> PortsLimit | None:
        if self._fails(reserves, 1.0):
            return None
        scenario, rows = self._instance.scenario, sorted(reserves)
        stretch, column, cause = self._ceiling(rows)
        if self._fails(reserves, stretch):
            reached = self._quickest[rows]
            below = np.unique(reached[(reached >= 1) & (reached < stretch)]).tolist()
            stretch = below[bisect_left(below, True, key=lambda each: self._fails(reserves, each)) - 1]
            column, cause = int(np.argwhere(reached == stretch)[0, 1]), "sharing"
        return PortsLimit(
            reserves=tuple(scenario.reserves[row].id for row in rows),
            construction=sum(scenario.reserves[row].build_cost for row in rows),
            delay=_as_delay(stretch),
            point=None if math.isinf(stretch) else scenario.points[self._reach.points[column]].id,
            cause=cause,
            exact=self._surely_works(reserves, stretch),
        )

    def _ceiling(self, rows: list[int]) -> tuple[float, int, Cause]:
        """Where the first point loses its cover."""
        if not rows:
            return math.inf, 0, "reach"
        needs_two = self._instance.scenario.policy.survive_outage
        cover = np.sort(self._direct[rows], axis=0)[-2] if needs_two else self._quickest[rows].max(axis=0)
        return float(cover.min()), int(cover.argmin()), "second port" if needs_two else "reach"

    def _fails(self, reserves: frozenset[int], stretch: float) -> bool:
        """Only what is proved."""
        sets = self.sets_at(stretch)
        return not sets.covers(reserves) or (bool(reserves) and sets.assignment(reserves).impossible)

    def _surely_works(self, reserves: frozenset[int], stretch: float) -> bool:
        """Whether one ship for each delivery, sailing directly, is a valid plan."""
        if not reserves:
            return True
        sets = self.sets_at(stretch, detours=False)
        reserve_of = sets.assignment(reserves).reserve_of if sets.covers(reserves) else None
        if reserve_of is None:
            return False
        supplier = dict(zip(self._reach.points.tolist(), reserve_of.tolist(), strict=True))
        ships = Counter(supplier[delivery.point] for delivery in self._instance.deliveries)
        limits = {row: self._instance.scenario.reserves[row].max_ships for row in reserves}
        return all(most is None or ships[row] <= most for row, most in limits.items())
