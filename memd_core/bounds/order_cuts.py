"""Cuts that bring in the priority rule between different ships, which no single route can keep by itself."""

from itertools import permutations

import numpy as np

from memd_core.bounds.cuts import CUTS_A_ROUND, LEAST_VIOLATION, Columns
from memd_core.limits import TOLERANCE
from memd_core.search.records import Indices, Numbers, Problem, Records

# What a delivery pays if it is planned before the hour `before`, and what if after the hour `after`.
TIME_STEP = np.dtype([(name, "f8") for name in ("before", "if_before", "after", "if_after")])


class OrderCuts:
    """For any hour, a point's more urgent delivery cannot come after it if a less urgent one comes before it."""

    sign = -1

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        deliveries = problem.deliveries
        points = set(deliveries[["first_sibling", "end_sibling"]].tolist()) if problem.rules["point_order"][0] else ()
        self._pairs = [
            (urgent, later)
            for first, end in sorted(points)
            for urgent, later in permutations(range(first, end), 2)
            if deliveries["level"][urgent] < deliveries["level"][later]
        ]
        self._urgent, self._later = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._hours, self.limits = np.zeros(0), np.zeros(0)

    def coefficients(self, columns: Columns, first: int = 0) -> Numbers:
        planned, hours = self._planned(columns), self._hours[first:, None, None]
        too_late = (columns.stops == self._urgent[first:, None, None]) & (planned > hours + TOLERANCE)
        too_soon = (columns.stops == self._later[first:, None, None]) & (planned < hours - TOLERANCE)
        return np.asarray((too_late | too_soon).sum(axis=2), float)

    def add_broken(self, columns: Columns, shares: Numbers) -> None:
        """For each pair, the hour between two arrivals at which the cut is broken most."""
        planned, broken = self._planned(columns), {}
        for urgent, later in self._pairs:
            routes, places = np.nonzero((columns.stops == urgent) | (columns.stops == later))
            order = np.argsort(planned[routes, places], kind="stable")
            routes, places = routes[order], places[order]
            hours, is_later = planned[routes, places], columns.stops[routes, places] == later
            # Each delivery is made once in all, so the violation is how far the less urgent one is ahead.
            ahead = np.cumsum(np.where(is_later, shares[routes], -shares[routes]))[:-1]
            ahead[np.diff(hours) < 4 * TOLERANCE] = 0.0
            if ahead.max(initial=0.0) > LEAST_VIOLATION:
                broken[urgent, later, hours[ahead.argmax() :][:2].mean()] = ahead.max()
        for urgent, later, hour in sorted(broken, key=broken.__getitem__, reverse=True)[:CUTS_A_ROUND]:
            self._urgent, self._later = np.r_[self._urgent, urgent], np.r_[self._later, later]
            self._hours = np.r_[self._hours, hour]
        self.limits = np.ones(len(self._hours))

    def steps(self, duals: Numbers) -> tuple[Indices, Records]:
        """The penalties at these duals. Those of delivery d are `steps[offsets[d] : offsets[d + 1]]`."""
        priced = np.flatnonzero(duals < 0)
        owners, steps = np.r_[self._later[priced], self._urgent[priced]], np.zeros((2, len(priced)), TIME_STEP)
        steps["before"], steps["after"] = self._hours[priced] - TOLERANCE, self._hours[priced] + TOLERANCE
        steps["if_before"][0] = steps["if_after"][1] = -duals[priced]
        order = np.argsort(owners, kind="stable")
        return np.searchsorted(owners[order], np.arange(len(self._problem.deliveries) + 1)), steps.ravel()[order]

    def _planned(self, columns: Columns) -> Numbers:
        """The planned hour of each stop."""
        problem, craft = self._problem, self._problem.classes[columns.classes, None]
        sites, units = (problem.deliveries[name][columns.stops] for name in ("site", "units"))
        legs = problem.legs[craft["table"], np.c_[columns.reserves, sites[:, :-1]], sites]
        unloading = (units.cumsum(axis=1) - units) * problem.rules["unload_h"]
        ready = problem.stations["ready"][columns.reserves, columns.classes, None]
        return np.asarray(ready + (legs["hours"] * craft["pace"]).cumsum(axis=1) + unloading)
