"""Inequalities that every plan keeps and a fractional choice of routes may break.

Each family finds its broken ones, and gives their coefficients for any routes.
"""

from collections.abc import Collection
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import TOLERANCE, slack
from memd_core.search.records import NONE, Indices, Numbers, Problem, SearchRoute

LEAST_VIOLATION = 0.02
CUTS_A_ROUND = 40
_CUTS_A_DELIVERY = 3
_LARGEST_SET = 40
_TRIPLES_GROWN, _LARGEST_SUBSET = 200, 9


class Columns(NamedTuple):
    """Routes as arrays. `stops` is padded with NONE, which indexes one spare column in each family's tables."""

    reserves: Indices
    classes: Indices
    stops: Indices

    @classmethod
    def of(cls, routes: Collection[SearchRoute]) -> Self:
        stops = np.full((len(routes), max((len(route.deliveries) for route in routes), default=1)), NONE)
        for row, route in zip(stops, routes, strict=True):
            row[: len(route.deliveries)] = route.deliveries
        reserves = np.array([route.reserve for route in routes], np.int64)
        return cls(reserves, np.array([route.ship_class for route in routes], np.int64), stops)

    def visits(self, deliveries: int) -> Numbers:
        counts = np.zeros((len(self.stops), deliveries + 1))
        np.add.at(counts, (np.arange(len(self.stops))[:, None], self.stops), 1)
        return counts[:, :-1]


class CapacityCuts:
    """Ships enter a set of points at least as often as it takes to carry its demand."""

    sign = 1

    def __init__(self, problem: Problem, use: Numbers) -> None:
        self._sites = np.r_[problem.deliveries["site"], 0]  # Site 0 is a reserve, and so in no set.
        capacity = problem.classes["capacity"].max()
        self._shiploads = np.bincount(self._sites[:-1], use) / (capacity + 2 * slack(capacity))
        self.sets = np.zeros((0, len(self._shiploads)), bool)
        self.limits = np.zeros(0)

    def coefficients(self, columns: Columns, first: int = 0) -> Numbers:
        inside = self.sets[first:, self._sites[columns.stops]]
        return np.asarray(inside[:, :, 0] + (inside[:, :, 1:] & ~inside[:, :, :-1]).sum(axis=2), float)

    def add_broken(self, columns: Columns, shares: Numbers) -> None:
        """Grow a set from each point, always by the point that adds fewest entries for its demand."""
        flow, sites = np.zeros((len(self._shiploads),) * 2), self._sites[columns.stops]
        np.add.at(flow, (np.c_[np.zeros(len(sites), int), sites[:, :-1]], sites), shares[:, None])
        np.fill_diagonal(flow, 0)
        entering, joining = flow.sum(axis=0), flow + flow.T
        broken = {}
        for site in np.flatnonzero(self._shiploads):
            inside, added = np.zeros(len(entering), bool), entering.copy()
            entries = ships = 0.0
            for _ in range(min(_LARGEST_SET, int(np.count_nonzero(self._shiploads)))):
                inside[site] = True
                entries += added[site]
                ships += self._shiploads[site]
                added -= joining[site]
                if (violation := np.ceil(ships - 1e-9) - entries) > LEAST_VIOLATION:
                    broken[inside.tobytes()] = violation
                site = np.where(inside | (self._shiploads == 0), np.inf, added - self._shiploads).argmin()
        for key in sorted(broken, key=broken.__getitem__, reverse=True)[:CUTS_A_ROUND]:
            self.sets = np.vstack([self.sets, np.frombuffer(key, bool)])
        self.limits = np.ceil(self.sets @ self._shiploads - 1e-9)

    def rebates(self, duals: Numbers) -> Numbers:
        """What each leg earns for the sets that it enters."""
        priced = duals > 0
        return np.asarray((~self.sets[priced]).T * duals[priced] @ self.sets[priced])


class SupplierCuts:
    """A reserve makes as much of one of a point's deliveries as of the next: a point has one reserve."""

    sign = 0

    def __init__(self, problem: Problem) -> None:
        self._shape = len(problem.reserves), len(problem.deliveries)
        self._has_sibling = np.diff(problem.deliveries["site"]) == 0
        self._reserves, self._deliveries = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.limits = np.zeros(0)

    def coefficients(self, columns: Columns, first: int = 0) -> Numbers:
        deliveries = self._deliveries[first:, None, None]
        more = (columns.stops == deliveries).sum(axis=2) - (columns.stops == deliveries + 1).sum(axis=2)
        return np.asarray(more * (columns.reserves == self._reserves[first:, None]), float)

    def add_broken(self, columns: Columns, shares: Numbers) -> None:
        made = np.zeros(self._shape)
        np.add.at(made, columns.reserves, columns.visits(self._shape[1]) * shares[:, None])
        reserves, deliveries = np.nonzero((np.abs(np.diff(made)) > LEAST_VIOLATION) & self._has_sibling)
        self._reserves, self._deliveries = np.r_[self._reserves, reserves], np.r_[self._deliveries, deliveries]
        self.limits = np.zeros(len(self._reserves))

    def prizes(self, duals: Numbers) -> Numbers:
        """By reserve and delivery."""
        prizes = np.zeros(self._shape)
        np.add.at(prizes, (self._reserves, self._deliveries), duals)
        np.subtract.at(prizes, (self._reserves, self._deliveries + 1), duals)
        return prizes


class SubsetRowCuts:
    """Of any 2k + 1 deliveries, the routes make at most k pairs (Jepsen et al., 2008).

    A route's count starts again when it leaves the cut's `memory`, which keeps pricing quick (Pecin et al., 2017).
    A cut with a reserve is on three deliveries, of which the `anchor` and another are at one point. That reserve's
    routes make a pair only if they make the anchor, since a point has one reserve.
    """

    sign = -1

    def __init__(self, problem: Problem) -> None:
        self._sites, self._reserve_count = problem.deliveries["site"], len(problem.reserves)
        self.members: NDArray[np.bool_] = np.zeros((0, len(self._sites) + 1), bool)
        self.memory = self.members.copy()
        self.reserves, self.anchors = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.limits = np.zeros(0)

    def coefficients(self, columns: Columns, first: int = 0) -> Numbers:
        odd = np.zeros((len(self.members) - first, len(columns.stops)), bool)
        pairs = np.zeros(odd.shape)
        for stops in columns.stops.T:
            odd &= self.memory[first:, stops]
            pairs += odd & self.members[first:, stops]
            odd ^= self.members[first:, stops]
        reserves = self.reserves[first:, None]
        anchored = (columns.stops == self.anchors[first:, None, None]).sum(axis=2)
        return np.where(reserves == NONE, pairs, (pairs - anchored) * (reserves == columns.reserves))

    def prizes(self, duals: Numbers) -> Numbers:
        """By reserve and delivery."""
        prizes = np.zeros((self._reserve_count, len(self._sites)))
        own = np.flatnonzero(self.reserves[: len(duals)] != NONE)
        np.subtract.at(prizes, (self.reserves[own], self.anchors[own]), duals[own])
        return prizes

    def add_broken(self, columns: Columns, shares: Numbers) -> None:
        visits = columns.visits(len(self._sites))
        broken, closest = self._broken_triples(visits, shares, NONE)
        for reserve in range(self._reserve_count) if self._reserve_count > 1 else ():
            own = columns.reserves == reserve
            broken |= self._broken_triples(visits[own], shares[own], reserve)[0]
        if len(broken) < CUTS_A_ROUND:
            signs, meets = 1 - 2 * (visits % 2), visits.T * shares @ visits > LEAST_VIOLATION
            for subset in (_grown(triple, signs, shares, meets) for triple in closest):
                violation = shares @ (visits[:, subset].sum(axis=1) // 2) - len(subset) // 2
                if violation > LEAST_VIOLATION:
                    # A larger subset slows pricing more.
                    broken[NONE, *subset] = violation / np.sqrt(len(subset) / 3)
        uses, first = np.zeros(len(self._sites), int), len(self.members)
        for reserve, *subset in sorted(broken, key=broken.__getitem__, reverse=True):
            if uses[subset].max() < _CUTS_A_DELIVERY and len(self.members) < first + CUTS_A_ROUND:
                uses[subset] += 1
                self._add(reserve, subset, columns)
        self.limits = self.members.sum(axis=1) // 2 * (self.reserves == NONE)

    def _broken_triples(
        self, visits: Numbers, shares: Numbers, reserve: int
    ) -> tuple[dict[tuple[int, ...], float], Indices]:
        """Violations, by the reserve and the three deliveries. Then the triples whose pairs share routes most."""
        together = visits.T * shares @ visits
        is_split = (together > LEAST_VIOLATION) & (together < 1 - LEAST_VIOLATION)
        np.fill_diagonal(is_split, False)
        triples = {
            tuple(sorted((one, *pair)))
            for one, row in enumerate(is_split)
            for pair in combinations(np.flatnonzero(row).tolist(), 2)
        }
        rows = np.array(sorted(triples), np.int64).reshape(-1, 3)
        limits, pairs = np.ones(len(rows)), together[rows, np.roll(rows, 1, axis=1)].sum(axis=1)
        if reserve != NONE:
            made, has_anchor = (shares @ visits)[rows[:, 1]], (np.diff(self._sites[rows]) == 0).any(axis=1)
            limits = np.where(has_anchor & (made < 1 - LEAST_VIOLATION), made, np.inf)
        likely = pairs > limits + LEAST_VIOLATION
        violations = shares @ (visits[:, rows[likely]].sum(axis=2) // 2) - limits[likely]
        found = zip(rows[likely].tolist(), violations, strict=True)
        broken = {(reserve, *triple): violation for triple, violation in found if violation > LEAST_VIOLATION}
        return broken, rows[np.argsort(-pairs, kind="stable")[:_TRIPLES_GROWN]]

    def _add(self, reserve: int, subset: list[int], columns: Columns) -> None:
        members = np.isin(np.arange(self.members.shape[1]), subset)
        memory = members | self.memory[(self.members == members).all(axis=1)].any(axis=0)
        for stops in columns.stops[members[columns.stops].sum(axis=1) >= 2]:
            places = np.flatnonzero(members[stops])
            for first, second in zip(places[::2], places[1::2], strict=False):
                memory[stops[first:second]] = True
        self.members, self.memory = np.vstack([self.members, members]), np.vstack([self.memory, memory])
        # A point's deliveries are next to each other, so the middle one of three is in any pair at one point.
        self.reserves, self.anchors = np.r_[self.reserves, reserve], np.r_[self.anchors, subset[1]]


def _grown(triple: Indices, signs: Numbers, shares: Numbers, meets: NDArray[np.bool_]) -> list[int]:
    """A larger odd subset, found by putting in or taking out two deliveries at a time.

    Its violation is half of 1 less the share of routes that make an odd number of them. `signs` are -1 for a visit.
    """
    members, best = set(triple.tolist()), -1.0
    while True:
        near = np.flatnonzero(meets[list(members)].any(axis=0))
        signed_shares = shares * signs[:, list(members)].prod(axis=1)
        odd_shares = (shares.sum() - signs[:, near].T * signed_shares @ signs[:, near]) / 2
        change = np.array([-1 if each in members else 1 for each in near.tolist()])
        size = len(members) + change[:, None] + change
        violations = np.where((size > 3) & (size <= _LARGEST_SUBSET), (1 - odd_shares) / 2, -1.0)
        np.fill_diagonal(violations, -1.0)
        if violations.max(initial=-1.0) < best + TOLERANCE:
            return sorted(members)
        members ^= set(near[list(divmod(violations.argmax(), len(near)))].tolist())
        best = violations.max()
