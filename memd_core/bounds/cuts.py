"""Inequalities that every plan keeps and a fractional choice of routes may break.

Each family finds its broken ones, and gives their coefficients for any routes.
"""

from collections.abc import Collection
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import slack
from memd_core.search.records import NONE, Indices, Numbers, Problem, SearchRoute

_LEAST_VIOLATION = 0.03
_CUTS_A_ROUND = 40
_CUTS_A_DELIVERY = 3
_LARGEST_SET = 40


class Columns(NamedTuple):
    """Routes as arrays. `stops` is padded with NONE, which indexes one spare column in each family's tables."""

    reserves: Indices
    stops: Indices

    @classmethod
    def of(cls, routes: Collection[SearchRoute]) -> Self:
        stops = np.full((len(routes), max((len(route.deliveries) for route in routes), default=1)), NONE)
        for row, route in zip(stops, routes, strict=True):
            row[: len(route.deliveries)] = route.deliveries
        return cls(np.array([route.reserve for route in routes], np.int64), stops)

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
                if (violation := np.ceil(ships - 1e-9) - entries) > _LEAST_VIOLATION:
                    broken[inside.tobytes()] = violation
                site = np.where(inside | (self._shiploads == 0), np.inf, added - self._shiploads).argmin()
        for key in sorted(broken, key=broken.__getitem__, reverse=True)[:_CUTS_A_ROUND]:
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
        reserves, deliveries = np.nonzero((np.abs(np.diff(made)) > _LEAST_VIOLATION) & self._has_sibling)
        self._reserves, self._deliveries = np.r_[self._reserves, reserves], np.r_[self._deliveries, deliveries]
        self.limits = np.zeros(len(self._reserves))

    def prizes(self, duals: Numbers) -> Numbers:
        """By reserve and delivery."""
        prizes = np.zeros(self._shape)
        np.add.at(prizes, (self._reserves, self._deliveries), duals)
        np.subtract.at(prizes, (self._reserves, self._deliveries + 1), duals)
        return prizes


class SubsetRowCuts:
    """At most one route makes two of any three deliveries (Jepsen et al., 2008).

    A route's count starts again when it leaves the cut's `memory`, which keeps pricing quick (Pecin et al., 2017).
    """

    sign = -1

    def __init__(self, problem: Problem) -> None:
        self._near = problem.near
        self.members: NDArray[np.bool_] = np.zeros((0, len(problem.deliveries) + 1), bool)
        self.memory = self.members.copy()
        self.limits = np.zeros(0)

    def coefficients(self, columns: Columns, first: int = 0) -> Numbers:
        odd = np.zeros((len(self.members) - first, len(columns.stops)), bool)
        pairs = np.zeros(odd.shape)
        for stops in columns.stops.T:
            odd &= self.memory[first:, stops]
            pairs += odd & self.members[first:, stops]
            odd ^= self.members[first:, stops]
        return pairs

    def add_broken(self, columns: Columns, shares: Numbers) -> None:
        visits = columns.visits(len(self._near))
        together = visits.T * shares @ visits
        is_split = (together > _LEAST_VIOLATION) & (together < 1 - _LEAST_VIOLATION)
        np.fill_diagonal(is_split, False)
        triples = {
            tuple(sorted((one, *pair)))
            for one, row in enumerate(is_split)
            for pair in combinations(np.flatnonzero(row).tolist(), 2)
        }
        if not triples:
            return
        rows = np.array(sorted(triples))
        rows = rows[together[rows, np.roll(rows, 1, axis=1)].sum(axis=1) > 1 + _LEAST_VIOLATION]
        totals = shares @ (visits[:, rows].sum(axis=2) // 2)
        uses, first = np.zeros(len(self._near), int), len(self.members)
        for triple in rows[np.argsort(-totals, kind="stable")[: np.count_nonzero(totals > 1 + _LEAST_VIOLATION)]]:
            if uses[triple].max() < _CUTS_A_DELIVERY and len(self.members) < first + _CUTS_A_ROUND:
                uses[triple] += 1
                self._add(triple, columns)
        self.limits = np.ones(len(self.members))

    def _add(self, triple: Indices, columns: Columns) -> None:
        members = np.isin(np.arange(self.members.shape[1]), triple)
        memory = members | self.memory[(self.members == members).all(axis=1)].any(axis=0)
        for stops in columns.stops[members[columns.stops].sum(axis=1) >= 2]:
            places = np.flatnonzero(members[stops])
            memory[stops[places[0] : places[-1]]] = True
        self.members, self.memory = np.vstack([self.members, members]), np.vstack([self.memory, memory])


Family = CapacityCuts | SupplierCuts | SubsetRowCuts
