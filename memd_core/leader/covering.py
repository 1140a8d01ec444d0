"""Workable sets of reserves, cheapest first, from a covering model."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from memd_core.highs import Program
from memd_core.leader.assignment import Assignment, assign
from memd_core.leader.matching import own_points
from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply
from memd_core.model.instance import Instance
from memd_core.progress import ShouldStop, never

# Limits on work, not on time, so that the answer does not depend on the machine.
_MOST_NODES = 2_000
_MOST_REJECTIONS = 150


class ReserveSets:
    """Every set that a valid plan could open passes these tests; without limits or detours, the reverse holds.

    `exact` stays true while no work limit was met: so far the sets came in order and none was passed over.
    """

    def __init__(
        self, instance: Instance, reach: Reach | None = None, hurry: ShouldStop = never, fill: float = 1.0
    ) -> None:
        self._hurry = hurry
        self.instance = instance
        self.reach = reach or Reach.of(instance)
        self.supply = Supply.of(instance, self.reach, fill)
        self.exact = True
        self.listed: list[frozenset[int]] = []
        reserves = instance.scenario.reserves
        self.build_costs = np.array([reserve.build_cost for reserve in reserves], float)
        self.forced = np.array([reserve.status == "open" for reserve in reserves], bool)
        allowed = np.array([reserve.status != "closed" for reserve in reserves], bool)
        self.usable = allowed & (self.reach.possible & (self.supply.need <= self.supply.room[:, None])).any(axis=1)
        self._assignments: dict[frozenset[int], Assignment] = {}
        self._program: Program | None = None
        self.exhausted = False

    def with_ships_filled_to(self, fill: float) -> "ReserveSets":
        """Only the sets that would do even so. They are easier to route, and their absence proves nothing."""
        return ReserveSets(self.instance, self.reach, self._hurry, fill)

    def construction(self, reserves: Collection[int]) -> float:
        return float(self.build_costs[sorted(reserves)].sum())

    def next_cheapest(self) -> frozenset[int] | None:
        """The cheapest workable set not yet given, or None when there is no other."""
        if self._program is None and not self.exhausted:
            if not len(self.reach.points):
                self.exhausted = True
                return frozenset() if self.covers(frozenset()) else None
            self.exhausted = self._hopeless()
            self._program = None if self.exhausted else self._covering_model()
        for _ in range(_MOST_REJECTIONS):
            if self.exhausted or self._program is None:
                return None
            outcome = self._program.solve()
            self.exact &= outcome in ("optimal", "infeasible")
            self.exhausted = outcome in ("infeasible", "unknown")
            if not self.exhausted:
                reserves = frozenset(np.flatnonzero(self._program.values > 0.5).tolist())
                if self._accept_or_cut_off(self._program, reserves):
                    self.listed.append(reserves)
                    return reserves
        self.exact, self.exhausted = False, True
        return None

    def covers(self, reserves: frozenset[int]) -> bool:
        """The quick tests: status, count, reach, outage cover and total supply."""
        policy, rows = self.instance.scenario.policy, sorted(reserves)
        return bool(
            self.usable[rows].all()
            and self.forced[rows].sum() == self.forced.sum()
            and policy.reserve_count in (None, len(rows))
            and len(rows) <= len(self.reach.points)
            and self.reach.possible[rows].any(axis=0).all()
            and (not policy.survive_outage or (self.reach.direct[rows].sum(axis=0) >= 2).all())
            and self.supply.room[rows].sum() >= self.supply.need.sum()
        )

    def assignment(self, reserves: frozenset[int]) -> Assignment:
        """A way to share the points among a set that `covers` them."""
        if reserves not in self._assignments:
            self._assignments[reserves] = assign(self.instance, self.reach, self.supply, reserves, self._hurry)
        return self._assignments[reserves]

    def _hopeless(self) -> bool:
        """Whether even every usable reserve together would not do."""
        rows = np.flatnonzero(self.usable)
        if (self.forced & ~self.usable).any() or not self.reach.possible[rows].any(axis=0).all():
            return True
        return self.supply.starved_group(self.reach, rows) is not None

    @cached_property
    def _no_sharing_fits(self) -> bool:
        """The same by the assignment model, which is slow enough to ask only once a set has failed it."""
        rows = np.flatnonzero(self.usable).tolist()
        return assign(self.instance, self.reach, self.supply, rows, self._hurry, each_serves=False).impossible

    def _covering_model(self) -> Program:
        policy = self.instance.scenario.policy
        program = Program(mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES)
        program.stop_when(self._hurry)
        opens = program.add_variables(self.build_costs, self.forced, self.usable, whole=True)
        reaches, times = (self.reach.direct, 2) if policy.survive_outage else (self.reach.possible, 1)
        for pattern in np.unique(reaches.T, axis=0):
            program.add_row(opens[pattern], least=times)
        program.add_row(opens, most=len(self.reach.points))
        if policy.reserve_count is not None:
            program.add_row(opens, least=policy.reserve_count, most=policy.reserve_count)
        return program

    def _accept_or_cut_off(self, program: Program, reserves: frozenset[int]) -> bool:
        """Either way the model never offers this set again; a rejection also rules out others like it."""
        rows, everyone = np.array(sorted(reserves), np.intp), np.arange(len(self.usable))
        _, crowded = own_points(self.reach.possible[rows], self.reach.quickest_h[rows])
        if crowded:
            their_points = self.reach.possible[rows[crowded]].any(axis=0)
            confined = ~self.reach.possible[:, ~their_points].any(axis=1)
            program.add_row(everyone[confined], most=their_points.sum())
            return False
        program.add_row(everyone, np.where(np.isin(everyone, rows), 1, -1), most=len(rows) - 1)
        group = self.supply.starved_group(self.reach, rows)
        if group is not None:
            program.add_row(everyone, self.supply.offered(self.reach, group) / self.supply.need[group].sum(), least=1)
            return False
        impossible = self.assignment(reserves).impossible
        self.exhausted = impossible and self._no_sharing_fits
        return not impossible
