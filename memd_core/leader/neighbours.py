"""Sets one opening, closing or swap away, ranked by a quick estimate so that few need routing."""

from collections.abc import Iterator

import numpy as np

from memd_core.leader.covering import ReserveSets
from memd_core.search.tables import Tables
from memd_core.travel import Matrix

# Between sets of equal `upper` the leader looks at `lower`; this weight lets one number rank them.
_TIE_BREAK = 1e-7
_UNREACHED = 1e18


class Neighbours:
    """The estimate serves each point from its cheapest open reserve, by a full ship sailing there and back."""

    def __init__(self, sets: ReserveSets, tables: Tables) -> None:
        self._sets = sets
        lower, loss = _point_costs(sets, tables)
        joint = sets.instance.scenario.policy.objective == "joint"
        self._follower = np.where(sets.reach.possible, lower + loss * joint, _UNREACHED)
        self._leader = np.where(sets.reach.possible, loss + lower * (1 if joint else _TIE_BREAK), _UNREACHED)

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
            if estimate < _UNREACHED and self._sets.covers(frozenset(rows)):
                yield frozenset(rows)

    def descend(self, reserves: frozenset[int]) -> frozenset[int]:
        """Step to the best neighbour until the estimate stops falling."""
        while (step := next(self.ranked(reserves), None)) and self.estimate(step) < self.estimate(reserves):
            reserves = step
        return reserves

    def _served(self, rows: list[int]) -> tuple[Matrix, Matrix]:
        if not rows:
            return (np.full(self._follower.shape[1], _UNREACHED),) * 2
        choice = self._follower[rows].argmin(axis=0)[None]
        return self._follower[rows].min(axis=0), np.take_along_axis(self._leader[rows], choice, axis=0)[0]


def _point_costs(sets: ReserveSets, tables: Tables) -> tuple[Matrix, Matrix]:
    """By reserve and point: a guess at the follower's cost, and at the satisfaction lost to lateness."""
    scenario, loads, reserves = sets.instance.scenario, tables.loads, len(sets.usable)
    policy, miles = scenario.policy, sets.instance.travel.nm
    first_loads = np.flatnonzero(np.diff(loads["site"], prepend=-1))
    column = np.searchsorted(sets.reach.points, loads["site"] - reserves)
    reached = sets.reach.possible[:, column]
    hours = np.where(reached, sets.reach.quickest_h[:, column], 0.0) * (1 + scenario.uncertainty.time_ratio)
    late_h = np.maximum(0.0, hours - loads["expected"])
    round_trip = np.where(reached, miles[:reserves, loads["site"]] + miles[loads["site"], :reserves].T, 0.0)
    sailing = scenario.fleet.cost_per_nm * round_trip / scenario.fleet.capacity
    lower = (sailing + tables.unit_costs[:, loads["level"] - 1]) * loads["units"] + scenario.penalty.late_per_h * late_h
    unmet = (late_h > policy.on_time_h).astype(float)
    if policy.satisfaction == "linear":
        unmet *= late_h / np.maximum(loads["deadline"] - loads["expected"], 1e-9)
    elif policy.on_time_h == 0:
        unmet[:] = 1.0
    loss = policy.satisfaction_weight * unmet * loads["units"]
    return np.add.reduceat(lower, first_loads, axis=1), np.add.reduceat(loss, first_loads, axis=1)
