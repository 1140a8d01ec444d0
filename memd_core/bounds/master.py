"""The linear program that picks fractions of routes so that each delivery is made once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from memd_core.bounds.cuts import CapacityCuts, Columns, SubsetRowCuts, SupplierCuts
from memd_core.bounds.fitting import fitted_duals
from memd_core.bounds.order_cuts import OrderCuts
from memd_core.highs import INFINITY, Program
from memd_core.limits import ROUNDING, TOLERANCE
from memd_core.model.costs import route_cost
from memd_core.model.deliveries import ALL_LEVELS
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.search.records import FAR, Indices, Numbers, Problem, SearchRoute

_CHOOSE_SIMPLEX = 0  # Primal after new columns, and dual after new rows
_ROUTES_A_DELIVERY = 12

Family = CapacityCuts | SupplierCuts | SubsetRowCuts | OrderCuts


@dataclass(eq=False)
class Branch:
    """A part of all plans: those with from `least` to `most` ships: from each reserve, and then in all."""

    least: Indices
    most: Indices
    lower_bound: float = -np.inf
    duals: "Duals | None" = None  # The best found for it, or for the branch that it came from
    objective_at_last_cuts: float = -np.inf

    def least_total(self, route_bounds: Numbers, whole_fleet: Numbers) -> float:
        """The least that its routes can add up to.

        `route_bounds` holds for any route from each reserve, and `whole_fleet[n]` for any n routes together.
        """
        order, least = np.argsort(route_bounds), self.least[:-1]
        further = np.repeat(route_bounds[order], (self.most[:-1] - least)[order])
        totals = np.arange(max(self.least[-1], least.sum()), min(self.most[-1], least.sum() + len(further)) + 1)
        by_reserve = route_bounds @ least + np.r_[0.0, np.cumsum(further)][totals - least.sum()]
        return float(np.maximum(by_reserve, whole_fleet[totals]).min(initial=np.inf))

    def split(self, index: int, ships: float) -> list["Branch"]:
        """Those with fewer than this fractional number there, and those with more."""
        fewer, more = self.most.copy(), self.least.copy()
        fewer[index], more[index] = np.floor(ships), np.ceil(ships)
        halves = replace(self, most=fewer), replace(self, least=more)
        return [half for half in halves if (half.least <= half.most).all()]


class Duals(NamedTuple):
    """Duals for making each delivery, and for a ship from each reserve.

    Then, at most 0: for a unit of each stock, a craft of each class, and one of each class at each reserve.
    Last, for the cuts of each family.
    """

    deliveries: Numbers
    ships: Numbers
    stock: Numbers
    classes: Numbers
    stations: Numbers
    capacity_cuts: Numbers = np.zeros(0)
    supplier_cuts: Numbers = np.zeros(0)
    subset_row_cuts: Numbers = np.zeros(0)
    order_cuts: Numbers = np.zeros(0)

    def toward(self, other: "Duals", share: float) -> "Duals":
        """`other` may know of more cuts."""
        blend = [share * theirs for theirs in other]
        for mixed, mine in zip(blend, self, strict=True):
            mixed[: len(mine)] += (1 - share) * mine
        return Duals(*blend)


class Master:
    """`stock_use` never overstates what a delivery takes from a level's stock. A row may be broken at a `penalty`."""

    def __init__(
        self, instance: Instance, reserves: list[int], problem: Problem, stock_use: Numbers, penalty: float
    ) -> None:
        self._instance, self._reserves = instance, reserves
        self._problem, self._stock_use = problem, stock_use
        self._program = program = Program(simplex_strategy=_CHOOSE_SIMPLEX, presolve="off")
        self._penalty, self._fitted = penalty, np.zeros(0)
        self._columns: dict[SearchRoute, int] = {}
        self._limited = problem.stocks < FAR
        self._delivery_rows = [program.add_row([], least=1, most=1) for _ in problem.deliveries]
        self._fleet_row, *self._ship_rows = (program.add_row([], least=0) for _ in range(1 + len(reserves)))
        # In shares of each stock, so that the unit of goods does not matter to HiGHS. An empty one needs another unit.
        self._stocks = np.maximum(problem.stocks + TOLERANCE, stock_use[ALL_LEVELS].min())
        self._stock_rows = [program.add_row([], most=most) for most in (problem.stocks + TOLERANCE) / self._stocks]
        self._class_rows = [program.add_row([], most=count) for count in problem.classes["count"]]
        self._station_rows = np.array(
            [[program.add_row([], most=most) for most in row] for row in problem.stations["most"]]
        )
        for row in (*self._delivery_rows, self._fleet_row, *self._ship_rows):
            program.add_column(penalty, [row], [1.0])
        self.capacity_cuts, self.supplier_cuts = CapacityCuts(problem, stock_use[ALL_LEVELS]), SupplierCuts(problem)
        self.subset_row_cuts, self.order_cuts = SubsetRowCuts(problem), OrderCuts(problem)
        families = self.capacity_cuts, self.supplier_cuts, self.subset_row_cuts, self.order_cuts
        self._cut_rows: dict[Family, list[int]] = {family: [] for family in families}

    def add(self, routes: Iterable[SearchRoute]) -> int:
        """Offer routes; says how many are new."""
        new = [route for route in dict.fromkeys(routes) if route not in self._columns]
        cut_rows = np.array([row for rows in self._cut_rows.values() for row in rows], int)
        coefficients = np.vstack([cuts.coefficients(Columns.of(new)) for cuts in self._cut_rows])
        for route, in_cuts in zip(new, coefficients.T, strict=True):
            reserve, deliveries, ship_class = route
            weights: dict[int, float] = {self._delivery_rows[index]: deliveries.count(index) for index in deliveries}
            weights[self._fleet_row] = weights[self._ship_rows[reserve]] = 1.0
            weights[self._class_rows[ship_class]] = weights[self._station_rows[reserve, ship_class]] = 1.0
            weights.update(zip(cut_rows[in_cuts != 0], in_cuts[in_cuts != 0], strict=True))
            for level, stock in enumerate(range(reserve, len(self._stocks), len(self._reserves))):
                if self._limited[stock] and (use := self._stock_use[level, list(deliveries)].sum()):
                    weights[self._stock_rows[stock]] = use / self._stocks[stock]
            cost = route_cost(self._instance, IndexedRoute(self._reserves[reserve], deliveries, ship_class))
            self._columns[route] = self._program.add_column(cost, list(weights), list(weights.values()))
        return len(new)

    def drop_routes(self) -> None:
        """Those of the highest reduced cost, once there are so many that they slow the simplex method."""
        columns, kept = np.fromiter(self._columns.values(), int), _ROUTES_A_DELIVERY * len(self._delivery_rows)
        if len(columns) > kept and len(reduced_costs := self._program.reduced_costs) > columns[-1]:
            is_dropped = reduced_costs[columns] > max(np.sort(reduced_costs[columns])[kept], TOLERANCE)
            self._program.remove_columns(columns[is_dropped])
            moved = zip(self._columns, (columns - np.cumsum(is_dropped)).tolist(), strict=True)
            self._columns = dict(compress(moved, ~is_dropped))

    def add_cuts(self, *families: Family) -> int:
        """Those that the last solution breaks; says how many."""
        used, shares = self._solution()
        everything, added = Columns.of(self._columns), 0
        for cuts in families if len(shares) else ():
            rows, first = self._cut_rows[cuts], len(self._cut_rows[cuts])
            cuts.add_broken(used, shares)
            for weights, limit in zip(cuts.coefficients(everything, first), cuts.limits[first:], strict=True):
                least, most = limit if cuts.sign >= 0 else -INFINITY, limit if cuts.sign <= 0 else INFINITY
                columns = np.fromiter(self._columns.values(), int)[weights != 0]
                rows.append(self._program.add_row(columns, weights[weights != 0], least=least, most=most))
                if cuts.sign > 0:
                    self._program.add_column(self._penalty, rows[-1:], [1.0])
            added += len(rows) - first
        return added

    def limit_ships(self, branch: Branch) -> None:
        for row, least, most in zip((*self._ship_rows, self._fleet_row), branch.least, branch.most, strict=True):
            self._program.set_row_limits(row, least, most)

    def solve(self, seconds: float) -> Duals | None:
        """The duals, or None if the time ran out."""
        return self._named(self._program.duals) if self._program.solve(seconds) == "optimal" else None

    def fit(self, first_duals: Numbers, temperature: float) -> Duals:
        """Good duals, found quickly and before any cuts. The first call starts from these for the deliveries."""
        arrays = self._program.arrays
        if not len(self._fitted):
            self._fitted = np.zeros(len(arrays.least))
            self._fitted[self._delivery_rows] = first_duals
        self._fitted = fitted_duals(arrays, self._fitted, temperature)
        return self._named(self._fitted)

    def _named(self, duals: Numbers) -> Duals:
        return Duals(
            duals[self._delivery_rows],
            duals[self._ship_rows] + duals[self._fleet_row],
            np.minimum(duals[self._stock_rows], 0.0) * self._limited / self._stocks,
            np.minimum(duals[self._class_rows], 0.0),
            np.minimum(duals[self._station_rows], 0.0),
            *(np.where(duals[rows] * cuts.sign < 0, 0.0, duals[rows]) for cuts, rows in self._cut_rows.items()),
        )

    @property
    def objective(self) -> float:
        return self._program.objective

    @property
    def ships(self) -> Numbers:
        """In the last solution: from each reserve, and then in all."""
        used, shares = self._solution()
        return np.r_[np.bincount(used.reserves, shares, len(self._reserves)), shares.sum()]

    def worth_of_limits(self, duals: Duals) -> float:
        """The rows' limits at these duals, but for those on ships from each reserve."""
        problem, families = self._problem, zip(self._cut_rows, duals[-len(self._cut_rows) :], strict=True)
        return float(
            duals.deliveries.sum()
            + duals.stock @ (problem.stocks * (1 + ROUNDING) + TOLERANCE)
            + duals.classes @ problem.classes["count"]
            + (duals.stations * problem.stations["most"]).sum()
            + sum(own @ cuts.limits[: len(own)] for cuts, own in families)
        )

    def _solution(self) -> tuple[Columns, Numbers]:
        values = self._program.values
        shares = {route: values[column] for route, column in self._columns.items() if column < len(values)}
        used = {route: share for route, share in shares.items() if share > 1e-6}
        return Columns.of(used), np.array(list(used.values()))
