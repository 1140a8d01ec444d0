"""The linear program that picks fractions of routes so that each delivery is made once.

It leaves out the order between different ships and the rule of one reserve to a point, which can only lower it.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from memd_core.highs import Program
from memd_core.limits import TOLERANCE
from memd_core.model.costs import route_cost
from memd_core.model.instance import IndexedRoute, Instance
from memd_core.search.records import FAR, Numbers, Problem, SearchRoute

_PRIMAL_SIMPLEX = 4  # New columns keep the last basis feasible.


class Duals(NamedTuple):
    """Prices for making each delivery, and for a ship from each reserve.

    The rest are at most 0: for a unit of each stock, a craft of each class, and one of each class at each reserve.
    """

    deliveries: Numbers
    ships: Numbers
    stock: Numbers
    classes: Numbers
    stations: Numbers

    def toward(self, other: "Duals", share: float) -> "Duals":
        return Duals(*(mine + share * (theirs - mine) for mine, theirs in zip(self, other, strict=True)))


class Master:
    """`stock_use` never overstates what a delivery takes from a stock. Any row can be bought off at `penalty`."""

    def __init__(
        self, instance: Instance, reserves: list[int], problem: Problem, stock_use: Numbers, penalty: float
    ) -> None:
        self._instance, self._reserves, self._stock_use = instance, reserves, stock_use
        self._program = program = Program(simplex_strategy=_PRIMAL_SIMPLEX, presolve="off")
        self._known: set[SearchRoute] = set()
        self._limited = problem.reserves["stock"] < FAR
        self._delivery_rows = [program.add_row([], least=1, most=1) for _ in problem.deliveries]
        self._fleet_row = program.add_row([], least=0)
        self._ship_rows = [
            program.add_row([], least=reserve["must_send"], most=reserve["max_ships"]) for reserve in problem.reserves
        ]
        # In shares of each stock, so that the unit of goods does not matter to HiGHS.
        self._stocks = problem.reserves["stock"] + TOLERANCE
        self._stock_rows = [program.add_row([], most=1.0) for _ in problem.reserves]
        self._class_rows = [program.add_row([], most=count) for count in problem.classes["count"]]
        self._station_rows = np.array(
            [[program.add_row([], most=most) for most in row] for row in problem.stations["most"]]
        )
        for row in (*self._delivery_rows, self._fleet_row, *self._ship_rows):
            program.add_column(penalty, [row], [1.0])

    def add(self, route: SearchRoute) -> bool:
        """Offer a route; says whether it is new."""
        if route in self._known:
            return False
        self._known.add(route)
        weights: dict[int, float] = {
            self._delivery_rows[delivery]: visits for delivery, visits in Counter(route.deliveries).items()
        }
        weights |= {self._fleet_row: 1.0, self._ship_rows[route.reserve]: 1.0}
        weights |= {self._class_rows[route.ship_class]: 1.0, self._station_rows[route.reserve, route.ship_class]: 1.0}
        if self._limited[route.reserve]:
            weights[self._stock_rows[route.reserve]] = (
                self._stock_use[list(route.deliveries)].sum() / self._stocks[route.reserve]
            )
        cost = route_cost(
            self._instance, IndexedRoute(self._reserves[route.reserve], route.deliveries, route.ship_class)
        )
        self._program.add_column(cost, list(weights), list(weights.values()))
        return True

    def limit_ships(self, least: int, most: int) -> None:
        self._program.set_row_limits(self._fleet_row, least, most)

    def solve(self, seconds: float) -> Duals | None:
        """The dual prices, or None if the time ran out."""
        if self._program.solve(seconds) != "optimal":
            return None
        duals = self._program.duals
        stock = np.minimum(duals[self._stock_rows], 0.0) * self._limited / self._stocks
        classes, stations = np.minimum(duals[self._class_rows], 0.0), np.minimum(duals[self._station_rows], 0.0)
        return Duals(
            duals[self._delivery_rows], duals[self._ship_rows] + duals[self._fleet_row], stock, classes, stations
        )
