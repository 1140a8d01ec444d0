"""Maximal covering: for each number of reserves, the set that reaches the most weight, and the cheapest of equals."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.coverage.response import in_time, share_of, weights_of
from memd_core.highs import INFINITY, MARGIN, Program, well_scaled
from memd_core.limits import ROUNDING
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.travel import Matrix

Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]


class BestSet(NamedTuple):
    """Reserve ids, what they cost to build, and the share of points reached. Unless `proved`, time ran out."""

    reserves: tuple[str, ...]
    construction: float
    once: float
    proved: bool = True


def best_sets(
    scenario: Scenario, hours: Matrix, *, seconds: float = math.inf, should_stop: ShouldStop = never
) -> Iterator[BestSet]:
    """From the reserves that must be open, one more at a time, until the share stops rising.

    `hours` is from `hours_to_points`. After `seconds`, each set is the last with the best one added, and not proved.
    """
    weights, deadline = weights_of(scenario), time.monotonic() + seconds
    if not weights.any():
        return
    reaches = in_time(hours, scenario.coverage.hours)
    costs = np.array([reserve.build_cost for reserve in scenario.reserves], dtype=np.float64)
    status = np.array([reserve.status for reserve in scenario.reserves], dtype=str)
    opened, candidates = status == "open", np.flatnonzero(status == "candidate")

    def described(added: NDArray[np.intp], proved: bool) -> BestSet:
        rows = np.union1d(np.flatnonzero(opened), added)
        ids = tuple(scenario.reserves[row].id for row in rows)
        return BestSet(ids, math.fsum(costs[rows]), share_of(weights, np.asarray(reaches[rows].any(axis=0))), proved)

    if opened.any():
        yield described(candidates[:0], True)
    to_win = (weights > 0) & ~reaches[opened].any(axis=0) & reaches[candidates].any(axis=0)
    if not to_win.any():
        return
    candidates = candidates[_undominated(reaches[np.ix_(candidates, to_win)], costs[candidates])]
    covering = _Covering(reaches[np.ix_(candidates, to_win)], weights[to_win], costs[candidates], deadline, should_stop)
    chosen = np.zeros(len(candidates), dtype=bool)
    while not covering.reached(chosen).all():
        chosen, proved = covering.best(covering.with_one_more(chosen))
        if should_stop():
            return
        yield described(candidates[chosen], proved)


def _undominated(reaches: Mask, costs: Floats) -> Mask:
    """A reserve is needless if another reaches all that it does for no more. Of twins, the first is kept."""
    counts = reaches.astype(np.float64)
    # In row i and column j: whether j could stand in for i.
    stands_in = (counts @ (1 - counts).T == 0) & (costs <= costs[:, None])
    return ~(stands_in & (~stands_in.T | np.tri(len(costs), k=-1, dtype=bool))).any(axis=1)


class _Covering:
    """The integer program. Points that the same reserves reach are one row of it."""

    def __init__(self, reaches: Mask, weights: Floats, costs: Floats, deadline: float, should_stop: ShouldStop) -> None:
        self._reaches, group = np.unique(reaches, axis=1, return_inverse=True)
        self._weights = np.bincount(group.ravel(), weights).astype(np.float64)
        self._costs = costs
        self._deadline = deadline
        self._should_stop = should_stop

        program = self._program = Program(mip_rel_gap=0.0, mip_abs_gap=0.0)
        program.stop_when(should_stop, even_with_nothing=True)
        self._built = program.add_variables(np.zeros(len(costs)), upper=1.0, whole=True)
        self._won = program.add_variables(np.zeros(len(self._weights)), upper=1.0)
        for won, reached_by in zip(self._won, self._reaches.T, strict=True):
            program.add_row([won, *self._built[reached_by]], [-1.0, *[1.0] * reached_by.sum()], least=0.0)
        self._count = program.add_row(self._built)
        self._weight = program.add_row(self._won, self._weights / self._weights.max())

    def reached(self, chosen: Mask) -> Mask:
        return np.asarray(self._reaches[chosen].any(axis=0))

    def with_one_more(self, chosen: Mask) -> Mask:
        gains = self._reaches @ (self._weights * ~self.reached(chosen))
        return chosen | (np.arange(len(chosen)) == np.lexsort((self._costs, -gains))[0])

    def best(self, known: Mask) -> tuple[Mask, bool]:
        """The best set of as many as `known`, and whether that is proved. Every answer of HiGHS is weighed again."""
        program, count = self._program, int(known.sum())
        program.set_row_limits(self._count, count, count)
        program.set_row_limits(self._weight, -INFINITY, INFINITY)
        program.set_costs(self._built, 0.0)
        program.set_costs(self._won, -well_scaled(self._weights))
        found, proved = self._solved()
        best = self._better(known, found)
        if not proved:
            return best, False

        program.set_costs(self._built, well_scaled(self._costs))
        program.set_costs(self._won, 0.0)
        program.set_row_limits(self._weight, self._weight_of(best) / self._weights.max() - MARGIN, INFINITY)
        while True:
            found, proved = self._solved()
            if found is None or not proved or not self._lighter(found, best):
                return self._better(best, found), proved
            # The margin let in a set that reaches a trifle less. A better one reaches something that it misses.
            program.add_row(self._won[~self.reached(found)], least=1.0)

    def _solved(self) -> tuple[Mask | None, bool]:
        seconds = self._deadline - time.monotonic()
        outcome = self._program.solve(seconds) if seconds > 0 and not self._should_stop() else "unknown"
        if outcome in ("optimal", "feasible"):
            return self._program.values[self._built] > 0.5, outcome == "optimal"
        return None, False

    def _weight_of(self, chosen: Mask) -> float:
        return math.fsum(self._weights[self.reached(chosen)])

    def _lighter(self, first: Mask, second: Mask) -> bool:
        return self._weight_of(first) < self._weight_of(second) * (1 - ROUNDING)

    def _better(self, known: Mask, found: Mask | None) -> Mask:
        if found is None or self._lighter(found, known):
            return known
        cheaper = math.fsum(self._costs[found]) < math.fsum(self._costs[known])
        return found if cheaper or self._lighter(known, found) else known
