"""The integer program: the cheapest network that meets the requirements of enough incidents.

Every network that meets the target in a replay gives a solution of it, at no greater cost. So its bound is a lower
bound on the investment. Nothing here assumes that more craft or stock make a replay better.
"""

import math
from typing import NamedTuple

import numpy as np

from memd_core.highs import MARGIN, Program
from memd_core.limits import TOLERANCE
from memd_core.progress import ShouldStop
from memd_core.sizing.problem import FIRST_ITEM, OPEN, Market, Purchase, SizingProblem
from memd_core.sizing.requirements import Requirements, Sharing

# Smaller parts of a demand are rounded up to this, which only loosens the program. HiGHS would drop them.
_LEAST_WEIGHT = 1e-6
# Prices are scaled so that the highest is about this.
_HIGHEST_COST = 1e6
# With more groups than this, stock and groups may be fractions. HiGHS then branches only on reserves and craft.
_MOST_WHOLE_GROUPS = 100
# The annealing finds the networks, so HiGHS spends its time on the bound.
_OPTIONS: dict[str, float | bool] = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 2,
}


class Relaxed(NamedTuple):
    """The best purchase that the program found, if any, and what it proved."""

    purchase: Purchase | None
    bound: float
    is_infeasible: bool = False


class SizingProgram:
    def __init__(self, problem: SizingProblem, needs: Requirements, should_stop: ShouldStop, most_nodes: int) -> None:
        self._problem = problem
        self._program = Program(mip_max_nodes=most_nodes, **_OPTIONS)
        self._program.stop_when(should_stop, even_with_nothing=True)
        market = problem.market
        self._unit = 2.0 ** math.ceil(math.log2(max(market.price.max(initial=0.0), 1e-9) / _HIGHEST_COST))
        self._prices = market.price.ravel() / self._unit
        groups = needs.group_of.max(initial=-1) + 1
        is_small = bool(groups <= _MOST_WHOLE_GROUPS)
        self._bought = self._add_purchase(_most_useful(market, needs), whole_units=is_small)
        self._add_limits(market)
        self._members = np.bincount(needs.group_of[problem.dated], minlength=groups)
        must_be_served = np.isin(np.arange(groups), needs.group_of[problem.design])
        self._served = self._program.add_variables(np.zeros(groups), must_be_served, 1.0, whole=is_small)
        self._add_requirements(market, needs)
        for sharing in needs.sharing:
            self._add_sharing(market, sharing)

    def cheapest(self, least_on_time: int) -> Relaxed:
        """Its bound is on the investment."""
        self._program.add_row(self._served, self._members, least=least_on_time)
        self._program.set_costs(self._bought.ravel(), self._prices)
        relaxed = self._solve()
        return relaxed._replace(bound=max(0.0, (relaxed.bound - TOLERANCE) * self._unit))

    def most_on_time(self, budget: float) -> Relaxed:
        """Its bound is the most dated incidents that can be on time."""
        if math.isfinite(budget):
            self._program.add_row(self._bought.ravel(), self._prices, most=_loosened(budget / self._unit))
        self._program.set_costs(self._served, -self._members)
        relaxed = self._solve()
        return relaxed._replace(bound=min(float(self._members.sum()), float(np.floor(0.01 - relaxed.bound))))

    def _solve(self) -> Relaxed:
        outcome = self._program.solve()
        if outcome == "infeasible":
            return Relaxed(None, -math.inf, is_infeasible=True)
        bound = self._program.bound
        bound = bound if math.isfinite(bound) else -math.inf
        if outcome == "unknown":
            return Relaxed(None, bound)
        return Relaxed(np.floor(self._program.values[self._bought] + MARGIN).astype(np.int64), bound)

    def _add_purchase(self, most: np.ndarray, *, whole_units: bool) -> np.ndarray:
        market, columns = self._problem.market, []
        for column, upper in enumerate(most.T):
            lower = market.must_open if column == OPEN else 0.0
            whole = whole_units or column < FIRST_ITEM + market.classes
            columns.append(self._program.add_variables(np.zeros(len(most)), lower, upper, whole=whole))
        bought = np.column_stack(columns)
        for reserve, item in np.argwhere(most[:, FIRST_ITEM:] > 0) + np.array([0, FIRST_ITEM]):
            self._program.add_row(bought[reserve, [item, OPEN]], [1.0, -most[reserve, item]], most=0.0)
        return bought

    def _add_limits(self, market: Market) -> None:
        program, is_open = self._program, self._bought[:, OPEN]
        craft, stocks = slice(FIRST_ITEM, FIRST_ITEM + market.classes), slice(FIRST_ITEM + market.classes, None)
        for items, most in ((craft, market.most_craft), (stocks, market.most_units)):
            room = np.floor(np.maximum(0.0, most - market.held[:, items].sum(axis=1)) + TOLERANCE)
            for reserve in np.flatnonzero(np.isfinite(room)):
                program.add_row(self._bought[reserve, items], most=room[reserve])
        for index in np.flatnonzero(np.isfinite(market.most_of_class)):
            item = FIRST_ITEM + index
            weights = np.concatenate([np.ones(len(is_open)), market.held[:, item]])
            program.add_row(np.concatenate([self._bought[:, item], is_open]), weights, most=market.most_of_class[index])
        if market.reserve_count >= 0:
            program.add_row(is_open, least=market.reserve_count, most=market.reserve_count)
        if math.isfinite(market.build_budget):
            scale = max(market.build_budget, 1.0)
            program.add_row(
                is_open, np.minimum(market.build_cost / scale, 2.0), most=_loosened(market.build_budget / scale)
            )

    def _add_requirements(self, market: Market, needs: Requirements) -> None:
        craft = slice(FIRST_ITEM, FIRST_ITEM + market.classes)
        can_have = (market.held[:, craft] > 0) | market.is_for_sale[craft]
        for group, level, units, by_station in zip(needs.group, needs.level, needs.units, needs.carried, strict=True):
            carried = by_station.reshape(can_have.shape) * can_have
            reserves = np.flatnonzero(carried.any(axis=1))
            carried, is_open = carried[reserves], self._bought[reserves, OPEN]
            self._require(group, is_open, np.ones(len(reserves)))
            by_held = (carried * market.held[reserves, craft]).sum(axis=1)
            self._require(group, np.append(self._bought[reserves, craft], is_open), np.append(carried, by_held))
            if units > 0:
                item = FIRST_ITEM + market.classes + level
                weights = np.append(np.ones(len(reserves)), market.held[reserves, item]) / units
                self._require(group, np.append(self._bought[reserves, item], is_open), weights)

    def _add_sharing(self, market: Market, sharing: Sharing) -> None:
        groups, group_of = np.unique(sharing.groups, return_inverse=True)
        units = np.bincount(group_of, sharing.units)
        weights = sharing.weights.copy()
        weights[:, OPEN] = (weights * market.held).sum(axis=1)
        is_used = weights > 0
        scale = max(units.sum(), TOLERANCE)
        columns = np.append(self._bought[is_used], self._served[groups])
        parts = np.clip(weights[is_used] / scale, _LEAST_WEIGHT, 1.0)
        self._program.add_row(columns, np.append(parts, -units / scale), least=0.0)

    def _require(self, group: int, columns: np.ndarray, weights: np.ndarray) -> None:
        """If the group is served, the weighted sum must reach 1."""
        columns, weights = columns[weights > 0], np.clip(weights[weights > 0], _LEAST_WEIGHT, 1.0)
        self._program.add_row(np.append(columns, self._served[group]), np.append(weights, -1.0), least=0.0)


def _most_useful(market: Market, needs: Requirements) -> np.ndarray:
    """As a purchase: beyond so many, more of an item meets no further requirement."""
    most = np.zeros_like(market.held)
    least_carried = np.where(needs.carried > 0, np.maximum(needs.carried, _LEAST_WEIGHT), np.inf).min(
        axis=0, initial=np.inf
    )
    most[:, FIRST_ITEM : FIRST_ITEM + market.classes] = np.ceil(1 / least_carried).reshape(-1, market.classes)
    for level, units in zip(needs.level, needs.units, strict=True):
        column = most[:, FIRST_ITEM + market.classes + level]
        np.maximum(column, min(math.ceil(units), 1 / _LEAST_WEIGHT), out=column)
    for sharing in needs.sharing:
        is_used = sharing.weights > 0
        enough = np.minimum(np.ceil(sharing.units.sum() / sharing.weights[is_used]), 1 / _LEAST_WEIGHT)
        most[is_used] = np.maximum(most[is_used], enough)
    most[:, OPEN] = 1
    return most * market.is_for_sale


def _loosened(amount: float) -> float:
    return amount * (1 + MARGIN) + MARGIN
