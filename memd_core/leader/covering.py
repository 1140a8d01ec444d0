"""Workable sets of reserves, cheapest first, from a covering model."""

from collections.abc import Collection
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from memd_core.highs import MARGIN, Outcome, Program, well_scaled
from memd_core.leader.assignment import Assignment, assign, own_points
from memd_core.leader.reach import Reach
from memd_core.leader.supply import Shortage, Supply, craft_shortage, most_of_each_class
from memd_core.limits import slack
from memd_core.model.instance import Instance
from memd_core.model.shortfall import Unmet
from memd_core.progress import ShouldStop, never
from memd_core.search.instance_arrays import InstanceArrays

# Limits on work, not on time, so that the answer does not depend on the machine.
_MOST_NODES = 2_000
_MOST_REJECTIONS = 150


class ReserveSets:
    """Every set that could serve all points passes these tests; without limits or detours, the reverse holds.

    `exact` stays true while no work limit was met: so far the sets came in order and none was passed over.
    """

    def __init__(
        self, instance: Instance, reach: Reach | None = None, should_stop: ShouldStop = never, fill: float = 1.0
    ) -> None:
        self._should_stop = should_stop
        self.instance = instance
        self.reach = reach or Reach.of(instance)
        self.supply = Supply.of(instance, self.reach, fill)
        self.exact = True
        self.listed: list[frozenset[int]] = []
        reserves = instance.scenario.reserves
        self.build_costs = np.array([reserve.build_cost for reserve in reserves], float)
        self.forced = np.array([reserve.status == "open" for reserve in reserves], bool)
        allowed = instance.may_open
        self._may_supply = self.reach.possible & self.supply.fits
        self.usable = allowed & (self._may_supply & (self.supply.need <= self.supply.room[:, None])).any(axis=1)
        self.usable |= instance.stays_idle
        self.may_idle = instance.scenario.policy.serves_most
        if self.may_idle:
            self.usable |= self.forced | (allowed & (instance.scenario.policy.reserve_count is not None))
            self.usable |= allowed & self.reach.direct[:, self.twice_covered].any(axis=1)
        self._assignments: dict[frozenset[int], Assignment] = {}
        self._program: Program | None = None
        self.exhausted = False

    def with_ships_filled_to(self, fill: float) -> "ReserveSets":
        """The sets that would do if ships were only this full. They are easier to route, but prove nothing."""
        return ReserveSets(self.instance, self.reach, self._should_stop, fill)

    def construction(self, reserves: Collection[int]) -> float:
        return float(self.build_costs[sorted(reserves)].sum())

    def next_cheapest(self) -> frozenset[int] | None:
        """The cheapest workable set not yet given, or None when there is no other."""
        if self._program is None and not self.exhausted:
            if not self.usable.any():
                self.exhausted = True
                self.listed = [frozenset()] if self.covers(frozenset()) else []
                return next(iter(self.listed), None)
            self._program = self._covering_model()
            self.exhausted = self._program is None
        for _ in range(_MOST_REJECTIONS):
            if self.exhausted or self._program is None:
                return None
            outcome = self._solve_within_budget(self._program)
            self.exact &= outcome in ("optimal", "infeasible")
            self.exhausted = outcome in ("infeasible", "unknown")
            if not self.exhausted:
                reserves = frozenset(np.flatnonzero(self._program.values[: len(self.usable)] > 0.5).tolist())
                if self._accept_or_cut_off(self._program, reserves):
                    self.listed.append(reserves)
                    return reserves
        self.exact, self.exhausted = False, True
        return None

    def may_open(self, reserves: frozenset[int]) -> bool:
        """Whether status, count and budget allow the set."""
        policy, rows = self.instance.scenario.policy, sorted(reserves)
        return bool(
            self.usable[rows].all()
            and self.forced[rows].sum() == self.forced.sum()
            and policy.reserve_count in (None, len(rows))
            and self._within_budget(rows)
        )

    def covers(self, reserves: frozenset[int]) -> bool:
        """The quick tests: those of `may_open`, reach, outage cover and total supply."""
        rows = sorted(reserves)
        return bool(
            self.may_open(reserves)
            and (self.may_idle or len(self.instance.working(rows)) <= min(len(self.reach.points), self.most_routes))
            and self._may_supply[rows].any(axis=0).all()
            and (self.reach.direct[rows][:, self.twice_covered].sum(axis=0) >= 2).all()
            and all(min(part.room[rows].sum(), part.total) >= part.need.sum() for part in self.supply.parts)
        )

    @cached_property
    def arrays(self) -> InstanceArrays:
        return InstanceArrays(self.instance)

    @cached_property
    def most_routes(self) -> float:
        return float(most_of_each_class(self.instance, range(len(self.usable))).sum())

    @cached_property
    def twice_covered(self) -> NDArray[np.bool_]:
        """The points that two open reserves must reach."""
        policy = self.instance.scenario.policy
        could_be = self.reach.direct[self.instance.may_open].sum(axis=0) >= 2
        return (could_be | (not policy.serves_most)) & policy.survive_outage

    def assignment(self, reserves: frozenset[int]) -> Assignment:
        """A way to share the points among a set that `covers` them."""
        if not len(self.reach.points):
            return Assignment(np.zeros(0, np.intp))
        if reserves not in self._assignments:
            self._assignments[reserves] = assign(
                self.instance, self.reach, self.supply, reserves, self._should_stop, each_serves=not self.may_idle
            )
        return self._assignments[reserves]

    def direct_suppliers(self, reserves: frozenset[int]) -> NDArray[np.intp] | None:
        """Each delivery's reserve by that assignment."""
        reserve_of = self.assignment(reserves).reserve_of
        return None if reserve_of is None else reserve_of[self.reach.columns]

    # What follows is trivial while everything must be served. `PartialCovering` has the other case.

    @property
    def least_unmet(self) -> Unmet:
        """No plan leaves less unmet."""
        return (0.0,) * len(self.instance.scenario.levels)

    @property
    def target_unmet(self) -> Unmet:
        """What the listed sets might get down to: `least_unmet`, unless a limit on work was met."""
        return self.least_unmet

    def least_unmet_of(self, reserves: Collection[int], *, quickly: bool = False) -> Unmet:
        """No plan for this set leaves less unmet."""
        return self.least_unmet

    def within_reach(self, reserves: Collection[int]) -> NDArray[np.bool_]:
        """The deliveries that a plan for this set may make."""
        return np.ones(len(self.reach.columns), bool)

    def required(self, reserves: Collection[int]) -> NDArray[np.bool_]:
        """The deliveries that it makes if it leaves no more than `least_unmet_of` them."""
        return self.within_reach(reserves)

    def is_impossible(self, reserves: frozenset[int]) -> bool:
        """Whether the slower tests prove that a set which `covers` has no plan."""
        return self.lacks_craft(reserves) is not None or self.assignment(reserves).impossible

    def _hopeless(self) -> bool:
        """Whether even every usable reserve together would not do."""
        rows = np.flatnonzero(self.usable)
        if (self.forced & ~self.usable).any() or not self._may_supply[rows].any(axis=0).all():
            return True
        is_starved = any(part.starved_group(self.reach, rows) is not None for part in self.supply.parts)
        return is_starved or self.lacks_craft(rows) is not None

    def lacks_craft(self, reserves: Collection[int]) -> Shortage | None:
        return craft_shortage(self.instance, self.reach, reserves)

    @cached_property
    def _no_sharing_fits(self) -> bool:
        """Whether the assignment model rules out all usable reserves together. It is slow, so it is asked late."""
        rows = np.flatnonzero(self.usable).tolist()
        return assign(self.instance, self.reach, self.supply, rows, self._should_stop, each_serves=False).impossible

    def _opening_model(self) -> tuple[Program, NDArray[np.int32]]:
        """A variable for each reserve, and the rules on which may open together."""
        policy = self.instance.scenario.policy
        program = Program(mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES)
        program.stop_when(self._should_stop)
        opens = program.add_variables(well_scaled(self.build_costs), self.forced, self.usable, whole=True)
        for pattern in np.unique(self.reach.direct.T[self.twice_covered], axis=0):
            program.add_row(opens[pattern], least=2)
        if policy.reserve_count is not None:
            program.add_row(opens, least=policy.reserve_count, most=policy.reserve_count)
        if policy.build_budget is not None:
            shares = self.build_costs / (policy.build_budget + slack(policy.build_budget))
            program.add_row(opens, np.minimum(shares, 2), most=1 + MARGIN)
        return program, opens

    def _covering_model(self) -> Program | None:
        if self._hopeless():
            return None
        program, opens = self._opening_model()
        for pattern in np.unique(self._may_supply.T[~self.twice_covered], axis=0):
            program.add_row(opens[pattern], least=1)
        if not self.may_idle:
            program.add_row(opens[~self.instance.stays_idle], most=min(len(self.reach.points), self.most_routes))
        return program

    def _solve_within_budget(self, program: Program) -> Outcome:
        """The model's margin lets through sets that are slightly over the budget. They are cut off as they come."""
        for _ in range(_MOST_REJECTIONS):
            outcome = program.solve()
            if outcome in ("infeasible", "unknown"):
                return outcome
            opened = program.values[: len(self.usable)] > 0.5
            if self._within_budget(np.flatnonzero(opened).tolist()):
                return outcome
            chosen = opened & ~self.forced
            dearer = ~self.forced & (self.build_costs >= self.build_costs[chosen].max(initial=0))
            program.add_row(np.flatnonzero(chosen | dearer), most=chosen.sum() - 1)
        return "unknown"

    def _within_budget(self, reserves: Collection[int]) -> bool:
        budget = self.instance.scenario.policy.build_budget
        return budget is None or self.construction(reserves) <= budget + slack(budget)

    def _cut_off(self, program: Program, reserves: frozenset[int]) -> None:
        everyone = np.arange(len(self.usable))
        program.add_row(everyone, np.where(np.isin(everyone, list(reserves)), 1, -1), most=len(reserves) - 1)

    def _accept_or_cut_off(self, program: Program, reserves: frozenset[int]) -> bool:
        """Either way the model never offers this set again; a rejection also rules out others like it."""
        rows, everyone = np.array(self.instance.working(reserves), np.intp), np.arange(len(self.usable))
        crowded = [] if self.may_idle else own_points(self.reach.possible[rows], self.reach.earliest_h[rows])[1]
        if crowded:
            their_points = self.reach.possible[rows[crowded]].any(axis=0)
            confined = ~self.reach.possible[:, ~their_points].any(axis=1) & ~self.instance.stays_idle
            program.add_row(everyone[confined], most=their_points.sum())
            return False
        self._cut_off(program, reserves)
        for part in self.supply.parts:
            if (group := part.starved_group(self.reach, rows)) is not None:
                program.add_row(everyone, part.offered(self.reach, group) / part.need[group].sum(), least=1 - MARGIN)
                return False
        if self.lacks_craft(reserves) is not None:
            return False
        impossible = self.assignment(reserves).impossible
        self.exhausted = impossible and self._no_sharing_fits
        return not impossible
