"""Sets of reserves under `serve_most`: those that could serve the most, cheapest first."""

from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from memd_core.highs import Program, well_scaled
from memd_core.leader.covering import ReserveSets
from memd_core.leader.most_served import MostServedModel, Shortfall
from memd_core.leader.reach import Reach
from memd_core.limits import TOLERANCE
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import Instance
from memd_core.model.preference import comes_first
from memd_core.model.shortfall import Unmet, units_by_level
from memd_core.progress import ShouldStop, never
from memd_core.search.records import NONE, Indices

# Pairs of a reserve and a delivery within its reach, up to which whole deliveries are shared out by HiGHS:
# in choosing among sets, and for one set. Past that it would keep the planner waiting.
_MOST_PAIRS_OF_ALL_SETS, _MOST_PAIRS_OF_A_SET = 100, 1_500
_MOST_NODES_FOR_A_SET = 50


def reserve_sets(instance: Instance, should_stop: ShouldStop = never) -> ReserveSets:
    """The sets that the leader may choose, under the scenario's policy."""
    return (PartialCovering if instance.scenario.policy.serves_most else ReserveSets)(instance, should_stop=should_stop)


class PartialCovering(ReserveSets):
    """Without limits or detours a set serves just what it reaches. With them, `least_unmet` may not be attained."""

    def __init__(
        self, instance: Instance, reach: Reach | None = None, should_stop: ShouldStop = never, fill: float = 1.0
    ) -> None:
        super().__init__(instance, reach, should_stop)
        worst = np.array([worst_load([each], instance.scenario.uncertainty.gamma) for each in instance.deliveries])
        self.reaches = self.reach.reaches & instance.may_open[:, None]
        for part in self.supply.parts:
            self.reaches &= worst * instance.draws_on[part.level] <= part.room[:, None]
        self.usable |= self.reaches.any(axis=1)
        self.supply = self.supply.filled_to(fill)
        self._shortfalls: dict[frozenset[int], Unmet] = {}

    def with_ships_filled_to(self, fill: float) -> "PartialCovering":
        """Here the stocks also count as only this full."""
        return PartialCovering(self.instance, self.reach, self._should_stop, fill)

    def covers(self, reserves: frozenset[int]) -> bool:
        """No set fails for what it leaves out."""
        twice = self.reach.direct[sorted(reserves)][:, self.twice_covered].sum(axis=0) >= 2
        return self.may_open(reserves) and bool(twice.all())

    def is_impossible(self, reserves: frozenset[int]) -> bool:
        return False

    def cheapest_allowed(self) -> frozenset[int] | None:
        """The cheapest set that may open, however little it serves."""
        program, opens = self._opening_model()
        if self._solve_within_budget(program) in ("infeasible", "unknown"):
            return None
        return frozenset(np.flatnonzero(program.values[opens] > 0.5).tolist())

    def every_set(self) -> Iterator[frozenset[int]]:
        """All that may open, the largest first. Only for a few reserves."""
        rows = np.flatnonzero(self.usable).tolist()
        subsets = (frozenset(each) for size in range(len(rows), -1, -1) for each in combinations(rows, size))
        return filter(self.covers, subsets)

    @property
    def least_unmet(self) -> Unmet:
        return self._most_served[1].least

    @property
    def target_unmet(self) -> Unmet:
        return self._most_served[1].target

    def within_reach(self, reserves: Collection[int]) -> NDArray[np.bool_]:
        return np.asarray(self.reaches[sorted(reserves)].any(axis=0))

    def least_unmet_of(self, reserves: Collection[int], *, quickly: bool = False) -> Unmet:
        """`quickly` looks only at reach, unless more is already known."""
        key = frozenset(reserves)
        if key not in self._shortfalls and not quickly and self._may_run_short(key):
            self._shortfalls[key] = self._share_out(key, whole=False)[0]
        return _greater(self._shortfalls.get(key) or self._beyond_reach(key), self.least_unmet)

    def required(self, reserves: Collection[int]) -> NDArray[np.bool_]:
        serves_all = not comes_first(self._beyond_reach(reserves), self.least_unmet_of(reserves))
        return self.within_reach(reserves) & serves_all

    def direct_suppliers(self, reserves: frozenset[int]) -> Indices:
        """The most urgent deliveries first, each from the nearest reserve while its stock and ships last."""
        scenario, deliveries = self.instance.scenario, self.instance.deliveries
        rows = np.array(sorted(reserves), int)
        stocks, draws_on = self.instance.stocks.copy(), self.instance.draws_on
        ships = np.array([np.inf if each.max_ships is None else each.max_ships for each in scenario.reserves])
        suppliers = np.full(len(deliveries), NONE, np.int64)
        for index in sorted(range(len(deliveries) if reserves else 0), key=lambda index: deliveries[index].level):
            delivery, hours = deliveries[index], self.reach.response_h[rows, self.reach.columns[index]]
            row, units = rows[hours.argmin()], worst_load([delivery], scenario.uncertainty.gamma)
            in_time = hours.min() <= delivery.deadline_h + TOLERANCE
            if in_time and (stocks[draws_on[:, index], row] >= units).all() and ships[row] >= 1:
                suppliers[index] = row
                stocks[draws_on[:, index], row] -= units
                ships[row] -= 1
        return suppliers

    def best_suppliers(self, reserves: frozenset[int]) -> Indices | None:
        """Each delivery's reserve or NONE, for the most that stocks allow. It may raise `least_unmet_of` the set."""
        if not self._may_run_short(reserves) or self.reaches[sorted(reserves)].sum() > _MOST_PAIRS_OF_A_SET:
            return None
        least, suppliers = self._share_out(reserves, whole=True)
        self._shortfalls[reserves] = _greater(least, self.least_unmet_of(reserves))
        return suppliers

    def _beyond_reach(self, reserves: Collection[int]) -> Unmet:
        return units_by_level(self.instance, np.flatnonzero(~self.within_reach(reserves)))

    def _may_run_short(self, reserves: Collection[int]) -> bool:
        rows = sorted(reserves)
        is_short = (self.supply.may_run_out(rows) & self.reaches[rows].any(axis=1)).any()
        return bool(is_short or (self.instance.limits_craft and self.reaches[rows].any()))

    def _share_out(self, reserves: frozenset[int], *, whole: bool) -> tuple[Unmet, Indices | None]:
        program = Program(mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES_FOR_A_SET)
        program.stop_when(self._should_stop, even_with_nothing=True)
        is_open = np.isin(np.arange(len(self.usable)), list(reserves))
        opens = program.add_variables(np.zeros(len(is_open)), is_open, is_open, whole=True)
        reaches = self.reach.class_reaches & self.reaches & is_open[:, None]
        model = MostServedModel(program, opens, self.instance, reaches, self.supply, whole=whole)
        shortfall = model.serve_most(Program.solve)
        least = self._beyond_reach(reserves) if shortfall is None else shortfall.least
        return least, model.suppliers() if whole else None

    @cached_property
    def _most_served(self) -> tuple[Program | None, Shortfall]:
        """The program for the cheapest set that serves the most, or None if no set may open."""
        everyone, policy = np.flatnonzero(self.usable).tolist(), self.instance.scenario.policy
        beyond = self._beyond_reach(everyone)
        if not everyone:
            return None, Shortfall(beyond, beyond)
        program, opens = self._opening_model()
        limited = self._may_run_short(everyone)
        whole = limited and self.reaches.sum() <= _MOST_PAIRS_OF_ALL_SETS
        reaches = self.reach.class_reaches & self.reaches
        model = MostServedModel(program, opens, self.instance, reaches, self.supply, whole=whole)
        is_free = not limited and policy.build_budget is None and policy.reserve_count is None
        shortfall = model.serve_all() if is_free else model.serve_most(self._solve_within_budget)
        if shortfall is None:
            return None, Shortfall(beyond, beyond)
        self.exact &= not comes_first(shortfall.least, shortfall.target)
        program.set_costs(opens, well_scaled(self.build_costs))
        return program, shortfall

    def next_cheapest(self) -> frozenset[int] | None:
        reserves = super().next_cheapest()
        if reserves is None and not self.listed and self._program is not None:
            # Serving less is always allowed, so only HiGHS's limits can have hidden every set.
            self.exact = False
            if (reserves := self.cheapest_allowed()) is not None:
                self.listed.append(reserves)
        return reserves

    def _covering_model(self) -> Program | None:
        return self._most_served[0]

    def _accept_or_cut_off(self, program: Program, reserves: frozenset[int]) -> bool:
        self._cut_off(program, reserves)
        return self.covers(reserves)


def _greater(one: Unmet, other: Unmet) -> Unmet:
    return other if comes_first(one, other) else one
