"""Sets one opening, closing or swap away, ranked by a quick estimate so that few need routing."""

from collections.abc import Iterator

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.leader.partial_covering import PartialCovering
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.travel import Matrix

# Between sets of equal `upper` the leader looks at `lower`; this weight lets one number rank them.
_TIE_BREAK = 1e-7
_UNREACHED = 1e18
# Where deliveries may be left out, each level counts this much less than the one before.
_LESS_URGENT = 0.05


class Neighbours:
    """The estimate serves each point from its cheapest open reserve, by a full ship sailing there and back."""

    def __init__(self, sets: ReserveSets) -> None:
        self._sets = sets
        arrays = sets.arrays
        lower, loss = _point_costs(sets, arrays)
        joint = sets.instance.scenario.policy.objective == "joint"
        self._follower = lower + loss if joint else lower
        self._leader = loss + lower * (1 if joint else _TIE_BREAK)
        if isinstance(sets, PartialCovering):
            penalty = (
                1e3 * (1 + sets.build_costs.sum() + self._leader.max(initial=0)) / arrays.deliveries["units"].mean()
            )
            worth = penalty * arrays.deliveries["units"] * _LESS_URGENT ** (arrays.deliveries["level"] - 1.0)
            missed = _by_point(arrays, ~sets.reaches * worth)
            self._unserved = _by_point(arrays, worth[None])[0]
            self._follower, self._leader = self._follower + missed, self._leader + missed
        else:
            self._unserved = np.full(len(sets.reach.points), _UNREACHED)
            self._follower[~sets.reach.possible] = self._leader[~sets.reach.possible] = _UNREACHED

    def estimate(self, reserves: frozenset[int]) -> float:
        return self._sets.construction(reserves) + float(self._served(sorted(reserves))[1].sum())

    def ranked(self, reserves: frozenset[int]) -> Iterator[frozenset[int]]:
        """The neighbours that pass the quick tests, most promising first."""
        outside = np.array([row for row in np.flatnonzero(self._sets.usable) if row not in reserves], np.intp)
        estimates: list[tuple[float, list[int]]] = []
        for closed in (None, *sorted(reserves)):
            rest = sorted(reserves - {closed})
            follower, leader = self._served(rest)
            if closed is not None:
                estimates.append((self._sets.construction(rest) + leader.sum(), rest))
            served = np.where(self._follower[outside] < follower, self._leader[outside], leader).sum(axis=1)
            totals = self._sets.construction(rest) + self._sets.build_costs[outside] + served
            estimates += [(total, [*rest, row]) for total, row in zip(totals, outside.tolist(), strict=True)]
        for estimate, rows in sorted(estimates):
            if (estimate < _UNREACHED or self._sets.may_idle) and self._sets.covers(frozenset(rows)):
                yield frozenset(rows)

    def descend(self, reserves: frozenset[int]) -> frozenset[int]:
        """Step to the best neighbour until the estimate stops falling."""
        while (step := next(self.ranked(reserves), None)) and self.estimate(step) < self.estimate(reserves):
            reserves = step
        return reserves

    def _served(self, rows: list[int]) -> tuple[Matrix, Matrix]:
        if not rows:
            return self._unserved, self._unserved
        choice = self._follower[rows].argmin(axis=0)[None]
        return self._follower[rows].min(axis=0), np.take_along_axis(self._leader[rows], choice, axis=0)[0]


def _point_costs(sets: ReserveSets, arrays: InstanceArrays) -> tuple[Matrix, Matrix]:
    """By reserve and point: a guess at the follower's cost, and at the satisfaction lost to lateness."""
    scenario = sets.instance.scenario
    deliveries = arrays.deliveries
    reserves = len(sets.usable)
    policy, column = scenario.policy, sets.reach.columns
    reached = sets.reaches if isinstance(sets, PartialCovering) else sets.reach.possible[:, column]
    hours = np.where(reached, sets.reach.earliest_h[:, column], 0.0)
    late_h = np.maximum(0.0, hours - deliveries["expected"])
    sailing = np.full(reached.shape, np.inf)
    for index, craft in enumerate(sets.instance.classes):
        miles, able = sets.instance.travel.of_class(index).nm, sets.reach.class_reaches[index]
        round_trip = np.where(able, miles[:reserves, deliveries["site"]] + miles[deliveries["site"], :reserves].T, 0.0)
        # Dispatch tells reserves apart only where it depends on the class that can get there.
        trip = craft.cost_per_nm * round_trip + (craft.dispatch_cost if scenario.ship_classes else 0.0)
        sailing = np.where(able, np.minimum(sailing, trip / craft.capacity), sailing)
    unit_costs = np.where(reached, sailing, 0.0) + arrays.unit_costs[:, deliveries["level"] - 1]
    lower = unit_costs * deliveries["units"] + scenario.penalty.late_per_h * late_h
    unmet = (late_h > policy.on_time_h).astype(float)
    if policy.satisfaction == "linear":
        unmet *= late_h / np.maximum(deliveries["deadline"] - deliveries["expected"], 1e-9)
    elif policy.on_time_h == 0:
        unmet[:] = 1.0
    loss = policy.satisfaction_weight * unmet * deliveries["units"]
    return _by_point(arrays, lower), _by_point(arrays, loss)


def _by_point(arrays: InstanceArrays, by_delivery: Matrix) -> Matrix:
    return np.add.reduceat(by_delivery, np.flatnonzero(np.diff(arrays.deliveries["site"], prepend=-1)), axis=1)
