"""A lower bound on `lower` for one set of reserves, by column generation, cuts and branching.

It is valid whenever it is stopped.
"""

import time
from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from memd_core.bounds.master import Branch, Duals, Family, Master
from memd_core.bounds.one_class import may_carry, one_class, round_trips, soonest_arrivals
from memd_core.bounds.pricer import MOST_CUTS_PRICED, CutDuals, Priced, Pricer
from memd_core.leader.supply import stock_use_of
from memd_core.limits import TOLERANCE, slack
from memd_core.model.deliveries import ALL_LEVELS
from memd_core.model.instance import IndexedRoute
from memd_core.model.surge import top
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import FAR, Numbers, Problem, SearchRoute
from memd_core.search.subproblem import cut_out
from memd_core.search.timed_solution import TimedSolution

# Pricing between the best duals so far and the program's own keeps them from swinging (Wentges, 1997).
_STEP_TO_NEW_DUALS = 0.4
# While cuts can still be added, a branch is left when its bound is within this share of the gap that remains.
_NEAR_ENOUGH = 0.01
_WORTH_MORE_CUTS = 0.005  # The share of that gap which the last round of subset rows must have closed
_WORTH_A_BRANCH, _WHOLE = 0.15, 1e-4
_QUICK_ROUNDS = 25
_MANY_DELIVERIES, _REMOTE = 300, 0.4
_TIME_FOR_A_LAST_PRICING = 0.3
# Fitting cools by a factor each round until it is cold, and then by half whenever pricing finds few new routes.
_COOLING, _COLD, _COLDEST = 0.89, 0.2, 0.04
_FEW_NEW_ROUTES = 0.05  # For each delivery


class _Goal(NamedTuple):
    """The bound that is enough for the routes alone, and when and how to work for it."""

    enough: float
    deadline: float
    carry_on: Callable[[], bool]
    with_cuts: bool


class RoutingBound:
    """Any duals, with a lower bound on the reduced cost of routes, give a Lagrangian bound for every branch.

    The best is kept for each, and `value` is the least of them.
    """

    def __init__(
        self, arrays: InstanceArrays, reserves: frozenset[int], known_routes: Iterable[IndexedRoute], known_cost: float
    ) -> None:
        rows = sorted(reserves)
        deliveries, count = arrays.deliveries, len(arrays.deliveries)
        self._problem = problem = cut_out(arrays, rows, TimedSolution.empty(count), np.arange(count))
        self._surge_cost = top(problem.supply.min(axis=1) * deliveries["surge"], arrays.gamma)
        self._stock_use = stock_use_of(arrays.instance)
        self._ship_use = self._stock_use[ALL_LEVELS]
        least, most = problem.reserves["must_send"], problem.reserves["max_ships"]
        fewest = fewest_ships(deliveries, problem.classes["capacity"].max(), arrays.gamma)
        self._branches = [Branch(np.r_[least, fewest], np.r_[np.maximum(least, most), count])]
        self._pricers = [Pricer(problem, index) for index in range(len(problem.classes))]
        self._master = Master(arrays.instance, rows, problem, self._stock_use, penalty=1 + known_cost)
        self._master.add(SearchRoute(rows.index(row), stops, ship_class) for row, stops, ship_class in known_routes)
        hours = problem.legs["hours"][:, : len(rows), problem.deliveries["site"]].min(axis=0)
        # In a large case, quick pricing gives each reserve only the points that are nearly its own.
        self._is_large = count > _MANY_DELIVERIES
        self._is_remote = self._is_large & (hours > hours.min(axis=0) + _REMOTE * np.median(hours.min(axis=0)))
        self._best_duals, no_gain = _radial_duals(problem, self._ship_use), np.zeros((len(rows), count))
        self._raise(self._lower_bounds(self._best_duals, no_gain))
        gap, dispatch = known_cost - self.value, problem.classes["dispatch"].min()
        # Dispatch alone rules out plans with this many ships. They get their own branch, or they would weaken all.
        if 0 < gap < dispatch * count and self._split(self._branches[0], -1, fewest + gap // dispatch + 0.5):
            self._raise(self._lower_bounds(self._best_duals, no_gain))
        self._hottest = self._temperature = max(gap, 0.0) / count if self._is_large else 0.0

    @property
    def value(self) -> float:
        return min((branch.lower_bound for branch in self._branches), default=FAR) + self._surge_cost

    def improve(self, enough: float, deadline: float, carry_on: Callable[[], bool], *, with_cuts: bool) -> None:
        """Work until the bound is `enough`, nothing more can be proved, or the monotonic clock passes `deadline`.

        Without cuts it soon ends by itself.
        """

        def is_unfinished() -> bool:
            return self.value < enough - TOLERANCE and time.monotonic() < deadline and carry_on()

        if not all(pricer.affordable for pricer in self._pricers):
            return
        self._fit_duals(deadline, is_unfinished)
        goal = _Goal(enough - self._surge_cost, deadline, is_unfinished, with_cuts)
        near_enough = _NEAR_ENOUGH if with_cuts else 0.0
        while (with_cuts or not self._is_large) and is_unfinished():
            weakest = min(self._branches, key=lambda branch: branch.lower_bound)
            self._master.drop_routes()
            self._master.limit_ships(weakest)
            is_solved = self._generate_columns(weakest, goal, near_enough)
            if (
                not is_solved
                or not is_unfinished()
                or weakest.lower_bound > min(branch.lower_bound for branch in self._branches)
            ):
                continue
            if not self._tighten(weakest, goal):
                if not near_enough:
                    return
                near_enough = 0.0

    def _fit_duals(self, deadline: float, carry_on: Callable[[], bool]) -> None:
        """Column generation for a large case, by duals that are fitted ever more closely."""
        master, radial = self._master, self._best_duals
        first_duals = radial.deliveries + radial.ships[0] * self._ship_use / self._problem.classes["capacity"].max()
        master.limit_ships(self._branches[0])
        last_call, quickly = _last_call(deadline), True
        while self._temperature > _COLDEST * self._hottest and carry_on():
            duals = master.fit(first_duals, self._temperature)
            if (priced := self._price(duals, carry_on, quickly=quickly)) is None:
                return
            is_settled = master.add(priced.routes) < _FEW_NEW_ROUTES * len(first_duals)
            if not quickly:
                self._raise(self._lower_bounds(duals, priced.bounds))
                self._best_duals = duals
            if self._temperature > _COLD * self._hottest:
                self._temperature *= _COOLING
            elif is_settled and not quickly:
                self._temperature /= 2
            quickly = not quickly or not (is_settled or time.monotonic() > last_call)

    def _tighten(self, branch: Branch, goal: _Goal) -> bool:
        """Cut off the program's solution or split the branch. Cuts come first, since they serve every branch."""
        ships = self._master.ships
        fractions = np.abs(ships - np.round(ships))
        if fractions[-1] > _WHOLE:
            return self._split(branch, len(ships) - 1, ships[-1])
        if not goal.with_cuts:
            return False
        if fractions.max() < _WORTH_A_BRANCH:
            # Even subset rows that gain little are better than such a split.
            branch.objective_at_last_cuts = -np.inf
        if self._add_cuts(branch, goal):
            return True
        return fractions.max() > _WHOLE and self._split(branch, int(fractions.argmax()), ships[fractions.argmax()])

    def _add_cuts(self, branch: Branch, goal: _Goal) -> bool:
        """Subset rows slow pricing, so they are left out once they gain little."""
        master, objective, ships = self._master, self._master.objective, self._master.ships[-1]
        if not goal.with_cuts or abs(ships - round(ships)) > _WHOLE:
            return False
        families: list[Family] = [master.capacity_cuts, master.supplier_cuts, master.order_cuts]
        if objective - branch.objective_at_last_cuts > _WORTH_MORE_CUTS * (goal.enough - objective):
            branch.objective_at_last_cuts = objective
            families.append(master.subset_row_cuts)
        return master.add_cuts(*families) > 0

    def _split(self, branch: Branch, index: int, ships: float) -> bool:
        if not branch.least[index] < ships < branch.most[index]:
            return False  # The program has paid the penalty to break this limit.
        self._branches.remove(branch)
        self._branches += branch.split(index, ships)
        return True

    def _generate_columns(self, branch: Branch, goal: _Goal, near_enough: float) -> bool:
        """Says whether the branch's program is solved, as far as pricing can tell."""
        master, deadline = self._master, goal.deadline
        self._best_duals = branch.duals or self._best_duals
        next_weakest = min((each.lower_bound for each in self._branches if each is not branch), default=FAR)
        best = -np.inf
        step = _STEP_TO_NEW_DUALS
        quick_rounds = 0
        has_stalled = False
        last_call = _last_call(deadline)
        duals = master.solve(deadline - time.monotonic())
        while duals is not None and goal.carry_on() and branch.lower_bound < goal.enough - TOLERANCE:
            # Only a full pricing proves anything. It is done where quick ones find no more, and now and then.
            quickly = not has_stalled and quick_rounds < _QUICK_ROUNDS
            if time.monotonic() > last_call:
                quickly, last_call = False, deadline
            trial = _priceable(self._best_duals.toward(duals, step if quickly or has_stalled else 0.0))
            if (priced := self._price(trial, goal.carry_on, quickly=quickly)) is None:
                return False
            bounds = self._lower_bounds(trial, priced.bounds)
            quick_rounds = quick_rounds + 1 if quickly else 0
            if bounds[branch] > best:
                best = bounds[branch]
                self._best_duals = branch.duals = trial
            if not quickly:
                self._raise(bounds)
            margin = near_enough * (goal.enough - branch.lower_bound)
            if master.objective - branch.lower_bound < margin:
                return True
            # Cuts need no proof that the program is solved, so they come before the full pricing.
            seems_solved = quickly and master.objective - bounds[branch] < margin
            has_new_cuts = seems_solved and master.objective < next_weakest + margin and self._add_cuts(branch, goal)
            if has_new_cuts:
                master.drop_routes()
            if master.add(priced.routes) or has_new_cuts:
                duals = master.solve(deadline - time.monotonic())
                has_stalled = seems_solved and not has_new_cuts
                step = 1.0 if has_stalled else step
            elif has_stalled:
                return True
            else:
                step, has_stalled = 1.0, step == 1
        # A program that HiGHS fails on can be taken no further.
        return duals is None

    def _price(self, duals: Duals, carry_on: Callable[[], bool], *, quickly: bool) -> Priced | None:
        """Lower bounds by reserve and delivery, and routes worth adding."""
        problem, master = self._problem, self._master
        bounds, routes = np.zeros((len(problem.reserves), len(problem.deliveries))), []
        rebates = master.capacity_cuts.rebates(duals.capacity_cuts)
        steps = master.order_cuts.steps(duals.order_cuts)
        subset_rows = master.subset_row_cuts, duals.subset_row_cuts
        cuts = [CutDuals.of(rebates, steps, *subset_rows, reserve) for reserve in range(len(bounds))]
        prizes = duals.deliveries + master.supplier_cuts.prizes(duals.supplier_cuts)
        prizes += master.subset_row_cuts.prizes(duals.subset_row_cuts)
        stock_rents = duals.stock.reshape(-1, len(problem.reserves)).T @ self._stock_use
        prizes += stock_rents - problem.supply.T * problem.deliveries["units"]
        if quickly:
            prizes[self._is_remote] = -FAR
        for reserve, (index, pricer) in product(range(len(bounds)), enumerate(self._pricers)):
            rent = duals.ships[reserve] + duals.classes[index] + duals.stations[reserve, index]
            opening = problem.classes["dispatch"][index] - rent
            for knapsack in pricer.knapsacks if pricer.may_carry[reserve].any() else ():
                priced = pricer.cheapest(
                    reserve, knapsack, opening, prizes[reserve], cuts[reserve], carry_on, quickly=quickly
                )
                if priced is None:
                    return None
                bounds[reserve] = np.minimum(bounds[reserve], priced.bounds)
                routes += priced.routes
        return Priced(bounds, routes)

    def _lower_bounds(self, duals: Duals, reduced_costs: Numbers) -> dict[Branch, float]:
        """What these duals prove of each branch.

        `reduced_costs` are bounds by reserve and delivery, as in `Priced`. No two routes of a plan share a delivery.
        """
        route_bounds, constant = duals.ships[:, None] + reduced_costs, self._master.worth_of_limits(duals)
        whole_fleet = np.r_[0.0, np.cumsum(np.sort(route_bounds.min(axis=0)))]
        return {each: constant + each.least_total(route_bounds.min(axis=1), whole_fleet) for each in self._branches}

    def _raise(self, bounds: dict[Branch, float]) -> None:
        for each, bound in bounds.items():
            each.lower_bound = max(each.lower_bound, min(bound, FAR))


def _last_call(deadline: float) -> float:
    """When to price in full at the latest, so that the work so far proves something."""
    return deadline - _TIME_FOR_A_LAST_PRICING * min(deadline - time.monotonic(), FAR)


def _priceable(duals: Duals) -> Duals:
    """Pricing follows only so many subset rows. Any others get a dual of 0, which is always valid."""
    kept = duals.subset_row_cuts.copy()
    kept[np.argsort(kept)[MOST_CUTS_PRICED:]] = 0.0
    return duals._replace(subset_row_cuts=kept)


def _radial_duals(problem: Problem, ship_use: Numbers) -> Duals:
    """Each delivery's share of a full round trip. No route has a negative reduced cost at these duals.

    A route costs at least the round trip to any one of its stops, and its deliveries' shares add up to at most 1.
    What its class costs to dispatch above the cheapest is shared out in the same way.
    """
    rules, deliveries, reserves = problem.rules[0], problem.deliveries, len(problem.reserves)
    points, least_dispatch = deliveries["site"] - reserves, problem.classes["dispatch"].min()
    duals = np.full(len(deliveries), np.inf)
    for index, craft in enumerate(problem.classes):
        legs = one_class(problem, index).legs
        lateness = rules["late"] * np.maximum(0.0, soonest_arrivals(problem, index) - deliveries["expected"])
        trips = round_trips(legs["cost"], reserves)[:, points] + craft["dispatch"] - least_dispatch
        costs = (
            problem.supply.T * deliveries["units"]
            + trips * ship_use / (craft["capacity"] + slack(craft["capacity"]))
            + lateness
        )
        duals = np.minimum(duals, np.where(may_carry(problem, index), costs, np.inf).min(axis=0))
    # Any dual is valid for a delivery that no craft can make.
    duals[np.isinf(duals)] = 0.0
    zeros = np.zeros(len(problem.stocks)), np.zeros(len(problem.classes)), np.zeros(problem.stations.shape)
    return Duals(duals, np.full(reserves, least_dispatch), *zeros)
