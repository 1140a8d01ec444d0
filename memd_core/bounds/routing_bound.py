"""A floor on `lower` for one set of reserves, by column generation. It is valid whenever it is stopped."""

import time
from collections.abc import Callable, Iterable
from itertools import product

import numpy as np

from memd_core.bounds.master import Duals, Master
from memd_core.bounds.pricer import Pricer
from memd_core.bounds.radial import radial_duals
from memd_core.limits import ROUNDING, TOLERANCE
from memd_core.model.instance import IndexedRoute
from memd_core.model.surge import counted_shares, top
from memd_core.search.fleet_size import fewest_ships
from memd_core.search.instance_arrays import InstanceArrays
from memd_core.search.records import Numbers, SearchRoute
from memd_core.search.subproblem import cut_out
from memd_core.search.timed_solution import TimedSolution

# Pricing between the best prices so far and the program's own keeps them from swinging (Wentges, 1997).
_STEP_TO_NEW_DUALS = 0.3
_NO_BETTER_ROUTE = -1e-5


class RoutingBound:
    """Any prices, with a floor on the reduced cost of routes, give a Lagrangian floor for each number of ships.

    The best is kept for each number, and `value` is the least of them: a plan has a whole number of ships.
    """

    def __init__(
        self, arrays: InstanceArrays, reserves: frozenset[int], known_routes: Iterable[IndexedRoute], known_cost: float
    ) -> None:
        rows, deliveries = sorted(reserves), arrays.deliveries
        self._problem = problem = cut_out(
            arrays, rows, TimedSolution.empty(len(deliveries)), np.arange(len(deliveries))
        )
        self._surge_cost = top(problem.supply.min(axis=1) * deliveries["surge"], arrays.gamma)
        self._stock_use = (
            deliveries["units"]
            + np.array(counted_shares(deliveries["surge"].tolist(), arrays.gamma)) * deliveries["surge"]
        )
        fewest = max(
            problem.reserves["must_send"].sum(),
            fewest_ships(deliveries, problem.classes["capacity"].max(), arrays.gamma),
        )
        self._ships = np.arange(fewest, max(fewest, min(len(deliveries), problem.reserves["max_ships"].sum())) + 1)
        self._by_ships = np.full(len(self._ships), -np.inf)
        self._best_duals = radial_duals(problem, self._stock_use)
        self._raise(self._best_duals, self._best_duals.ships)
        self._pricers = [Pricer(problem, index) for index in range(len(problem.classes))]
        self._master = Master(arrays.instance, rows, problem, self._stock_use, penalty=1 + known_cost)
        for route in known_routes:
            self._master.add(SearchRoute(rows.index(route.reserve), route.deliveries, route.ship_class))

    @property
    def value(self) -> float:
        return float(self._by_ships.min()) + self._surge_cost

    def improve(self, enough: float, deadline: float, carry_on: Callable[[], bool]) -> None:
        """Work until the floor is `enough`, nothing more can be proved, or the monotonic clock passes `deadline`."""

        def going() -> bool:
            return self.value < enough - TOLERANCE and time.monotonic() < deadline and carry_on()

        # First any number of ships; then whichever number holds the floor down, until that one is finished.
        span, finished = slice(0, len(self._ships)), set()
        while all(pricer.affordable for pricer in self._pricers) and going():
            self._master.limit_ships(self._ships[span][0], self._ships[span][-1])
            self._generate_columns(span, enough, deadline, going)
            weakest = int(self._by_ships.argmin())
            if weakest in finished:
                return
            finished.add(weakest)
            span = slice(weakest, weakest + 1)

    def _generate_columns(self, span: slice, enough: float, deadline: float, going: Callable[[], bool]) -> None:
        best = -np.inf
        duals: Duals | None = self._best_duals
        step = 0.0
        while duals is not None and going() and best + self._surge_cost < enough:
            trial = self._best_duals.toward(duals, step)
            priced = self._price(trial, going)
            if priced is None:
                return
            reduced_costs, routes = priced
            floor = self._raise(trial, trial.ships + reduced_costs)[span].min()
            if floor > best:
                best, self._best_duals = floor, trial
            if sum(map(self._master.add, routes)) or step == 0:
                duals, step = self._master.solve(deadline - time.monotonic()), _STEP_TO_NEW_DUALS
            elif step < 1:
                step = min(1.0, step + 0.35)
            elif reduced_costs.min() >= _NO_BETTER_ROUTE or not sum(pricer.widen() for pricer in self._pricers):
                return

    def _price(self, duals: Duals, going: Callable[[], bool]) -> tuple[Numbers, list[SearchRoute]] | None:
        problem = self._problem
        floors, routes = np.zeros(len(problem.reserves)), []
        for reserve, (index, pricer) in product(range(len(floors)), enumerate(self._pricers)):
            goods = problem.supply[:, reserve] * problem.deliveries["units"]
            prizes = duals.deliveries + duals.stock[reserve] * self._stock_use - goods
            rent = duals.ships[reserve] + duals.classes[index] + duals.stations[reserve, index]
            for knapsack in range(len(pricer.knapsacks) * pricer.may_carry[reserve].any()):
                priced = pricer.cheapest(reserve, knapsack, problem.classes["dispatch"][index] - rent, prizes, going)
                if priced is None:
                    return None
                floors[reserve] = min(floors[reserve], priced[0])
                routes += priced[1]
        return floors, routes

    def _raise(self, duals: Duals, least_route: Numbers) -> Numbers:
        """`least_route[k]` is a floor on a route's cost from reserve k, less the prices of its deliveries and stock."""
        reserves = self._problem.reserves
        # Each reserve that must sends one ship; the others go where routes are cheapest, as far as limits allow.
        order, firsts = np.argsort(least_route), reserves["must_send"]
        further = np.repeat(least_route[order], np.maximum(reserves["max_ships"] - firsts, 0)[order])[
            : len(self._stock_use)
        ]
        fleets = least_route @ firsts + np.r_[0.0, np.cumsum(further)]
        floors = duals.deliveries.sum() + duals.stock @ (reserves["stock"] * (1 + ROUNDING) + TOLERANCE)
        floors += (
            duals.classes @ self._problem.classes["count"] + (duals.stations * self._problem.stations["most"]).sum()
        )
        floors += fleets[np.minimum(self._ships - firsts.sum(), len(further))]
        self._by_ships = np.maximum(self._by_ships, floors)
        return floors
