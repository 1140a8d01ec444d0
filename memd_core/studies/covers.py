"""Which sets of ports could do as one setting grows: the sailing delay, or the standard class's time to get under way.

Covering lets through every set that a valid plan could open. So a set that it refuses is proved not to do,
while one that it accepts is proved to do only by `served.valid_routes`.
"""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.leader.covering import ReserveSets
from memd_core.leader.reach import Reach
from memd_core.limits import TOLERANCE
from memd_core.model.instance import Instance
from memd_core.model.timing import slowest_hours
from memd_core.studies.paper import DELAY
from memd_core.studies.served import fitting_classes
from memd_core.travel import Matrix

# "reach": the point is out of reach. "second port": only one port still reaches it, and the policy asks for two.
# "sharing": it is lost to one port or class, and then stock or ships fall short or a port has nobody left to serve.
Cause = Literal["reach", "second port", "sharing"]

# A limit is taken this much inside itself, so that rounding cannot put it outside.
_HAIR = 1e-11
# Stands in for infinity, which times no sailing at all is not a number.
_ENDLESS = 1e12


class Cheapest(NamedTuple):
    """The cheapest set to build, or None if there is none. Unless `proved`, some set may have been passed over."""

    reserves: frozenset[int] | None
    proved: bool


class Ceiling(NamedTuple):
    """The value beyond which a set is proved not to do, and the index of the point that binds."""

    value: float
    point: int | None = None
    cause: Cause = "reach"


def just_inside(limit: float) -> float:
    return limit if math.isinf(limit) else max(0.0, limit - _HAIR * (1 + limit))


def just_beyond(limit: float) -> float:
    """For a limit that was taken `just_inside`."""
    return limit + 3 * _HAIR * (1 + limit)


class Cover:
    """Sets that make every delivery of the instance. Under `serve_most` an open reserve may be idle, and
    `survive_outage` holds for the points that two reserves could reach at the scenario's own settings.
    """

    def __init__(self, instance: Instance, setting: str) -> None:
        self._instance, self._setting, self._reach = instance, setting, Reach.of(instance)
        reach, deliveries = self._reach, instance.deliveries
        self._twice = ReserveSets(instance, reach).twice_covered
        self._columns = np.searchsorted(reach.points, [delivery.point for delivery in deliveries])
        # The greatest value that is in time: by class, reserve and delivery; then by reserve and point.
        due = np.array([delivery.deadline_h for delivery in deliveries])
        in_time = self._in_time_up_to(reach.quickest_sailing_h[:, :, self._columns], due)
        self._by_class = np.where(fitting_classes(instance, deliveries)[:, None, :], in_time, -np.inf)
        self._by_any_way = np.full(reach.possible.shape, np.inf)
        np.minimum.at(self._by_any_way.T, self._columns, self._by_class.max(axis=0).T)
        self._direct = self._in_time_up_to(reach.direct_sailing_h, reach.deadline_h).max(axis=0)

    def at(self, value: float) -> tuple[Instance, Reach]:
        """Copied unchecked, since a tipping point may lie beyond the greatest value that can be set."""
        scenario, (section, field) = self._instance.scenario, self._setting.split(".")
        changed = getattr(scenario, section).model_copy(update={field: min(value, _ENDLESS)})
        instance = replace(self._instance, scenario=scenario.model_copy(update={section: changed}))
        return instance, self._reach.under(instance)

    def cheapest(self, value: float) -> Cheapest:
        sets = self._sets_at(value)
        return Cheapest(sets.next_cheapest(), sets.exact)

    def ceiling(self, reserves: frozenset[int]) -> Ceiling | None:
        """None if the set does not do even at 0."""
        if self._fails(reserves, 0.0):
            return None
        rows, points = sorted(reserves), self._reach.points
        if not len(points):
            return Ceiling(math.inf)
        cover = self._by_any_way[rows].max(axis=0)
        second = np.full(len(points), np.inf)
        if self._twice.any():
            second = np.where(self._twice, np.sort(self._direct[rows], axis=0)[-2], np.inf)
        column = int(np.minimum(cover, second).argmin())
        limit = float(min(cover[column], second[column]))
        if not self._fails(reserves, just_inside(limit)):
            cause: Cause = "second port" if self._twice[column] and second[column] <= cover[column] else "reach"
            return Ceiling(just_inside(limit), int(points[column]), cause)
        reached = self._by_class[:, rows]
        below = np.unique(reached[(reached >= 0) & (reached < limit)]).tolist()
        limit = below[max(0, bisect_left(below, True, key=lambda each: self._fails(reserves, just_inside(each))) - 1)]
        return Ceiling(just_inside(limit), int(points[self._columns[np.argwhere(reached == limit)[0, 2]]]), "sharing")

    def _in_time_up_to(self, sailing_h: Matrix, due: NDArray[np.float64]) -> Matrix:
        """Solves r + s(1 + δ) = L for the setting. Where it plays no part, the answer is infinite, either way."""
        instance, due = self._instance, due + TOLERANCE
        if self._setting == DELAY:
            room = due - instance.ready_hours[:, :, None]
            sails = (sailing_h > 0) & np.isfinite(sailing_h)
            stretch = np.where((sailing_h == 0) & (room >= 0), np.inf, -np.inf)
            return np.asarray(np.divide(room, sailing_h, out=stretch, where=sails) - 1)
        spare_h = due - slowest_hours(instance, sailing_h)
        limits = np.where(spare_h >= 0, np.inf, -np.inf)
        limits[0] = instance.scenario.fleet.ready_h + spare_h[0]
        return limits

    def _sets_at(self, value: float) -> ReserveSets:
        sets = ReserveSets(*self.at(value))
        sets.twice_covered = self._twice
        if sets.may_idle:  # A port that is left with nobody to serve may stay open.
            sets.usable = np.array([reserve.status != "closed" for reserve in self._instance.scenario.reserves], bool)
        return sets

    def _fails(self, reserves: frozenset[int], value: float) -> bool:
        sets = self._sets_at(value)
        return not sets.covers(reserves) or (bool(reserves) and sets.is_impossible(reserves))
