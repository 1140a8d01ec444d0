"""Which sets of ports could do at a given stretch, 1 + δ, of the sailing times.

Covering lets through every set that a valid plan could open. So a set that it refuses is proved not to do,
while one that it accepts is proved to do only by `served.surely_served`.
"""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.leader.reach import Reach
from memd_core.limits import TOLERANCE
from memd_core.model.instance import Instance
from memd_core.travel import Matrix

# "reach": the point is out of reach. "second port": only one port still reaches it, and the policy asks for two.
# "sharing": it is lost to one port, and then stock or ships fall short or a port has nobody left to serve.
Cause = Literal["reach", "second port", "sharing"]


class Cheapest(NamedTuple):
    """The cheapest set to build, or None if there is none. Unless `proved`, some set may have been passed over."""

    reserves: frozenset[int] | None
    proved: bool


class Ceiling(NamedTuple):
    """The stretch beyond which a set is proved not to do, and the index of the point that binds."""

    stretch: float
    point: int | None = None
    cause: Cause = "reach"


class Cover:
    """Sets that make every delivery of the instance. Under `serve_most` an open reserve may be idle, and
    `survive_outage` holds for the points that two reserves could reach at the scenario's own delay.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._reach = instance, Reach.of(instance)
        self._twice = ReserveSets(instance, self._reach).twice_covered
        # For each reserve and point, the greatest stretch that is in time: sailing directly, and by any way.
        with np.errstate(divide="ignore"):
            self._direct: Matrix = (self._reach.deadline_h + TOLERANCE) / self._reach.direct_h
            self._quickest: Matrix = (self._reach.deadline_h + TOLERANCE) / self._reach.quickest_h

    def cheapest(self, stretch: float) -> Cheapest:
        sets = self._sets_at(stretch)
        return Cheapest(sets.next_cheapest(), sets.exact)

    def ceiling(self, reserves: frozenset[int]) -> Ceiling | None:
        """None if the set does not do even with no delay."""
        if self._fails(reserves, 1.0):
            return None
        rows, points = sorted(reserves), self._reach.points
        if not len(points):
            return Ceiling(math.inf)
        cover = self._quickest[rows].max(axis=0)
        if self._twice.any():
            cover = np.where(self._twice, np.sort(self._direct[rows], axis=0)[-2], cover)
        stretch = float(cover.min())
        if not self._fails(reserves, stretch):
            return Ceiling(
                stretch, int(points[cover.argmin()]), "second port" if self._twice[cover.argmin()] else "reach"
            )
        reached = self._quickest[rows]
        below = np.unique(reached[(reached >= 1) & (reached < stretch)]).tolist()
        stretch = below[bisect_left(below, True, key=lambda each: self._fails(reserves, each)) - 1]
        return Ceiling(stretch, int(points[np.argwhere(reached == stretch)[0, 1]]), "sharing")

    def _sets_at(self, stretch: float) -> ReserveSets:
        reach = replace(self._reach, direct=self._direct >= stretch, possible=self._quickest >= stretch)
        sets = ReserveSets(self._instance, reach)
        sets.twice_covered = self._twice
        if sets.may_idle:  # A port that the delay leaves with nobody to serve may stay open.
            sets.usable = np.array([reserve.status != "closed" for reserve in self._instance.scenario.reserves], bool)
        return sets

    def _fails(self, reserves: frozenset[int], stretch: float) -> bool:
        sets = self._sets_at(stretch)
        return not sets.covers(reserves) or (bool(reserves) and sets.assignment(reserves).impossible)
