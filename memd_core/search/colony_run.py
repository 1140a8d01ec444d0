"""One colony's run as a self-contained task, for this process or another."""

import gc
import math
from typing import NamedTuple

import numpy as np

from memd_core.search import records
from memd_core.search.records import Indices, LinkedSolution, Numbers, Problem, Records, SearchRoute, Trail


class ColonyInput(NamedTuple):
    problem: Problem
    control: Records
    trail: Trail
    start: Indices
    seed: int


class SearchScore(NamedTuple):
    """Deliveries unplaced plus reserves idle; units of overload; the follower's cost; the satisfaction loss."""

    faults: int
    excess: float
    cost: float
    loss: float

    @property
    def valid(self) -> bool:
        return self.faults == 0 and self.excess == 0


class ColonyResult(NamedTuple):
    """The best solution that a colony met, with deliveries numbered as in its problem.

    `last` and `overload_penalty` are where its walk ended. `route_costs` has both solutions' valid routes.
    """

    before: SearchScore
    after: SearchScore
    routes: list[SearchRoute]
    hour: Numbers
    loss_rate: Numbers
    last: list[SearchRoute]
    overload_penalty: float
    typical_cost: float
    route_costs: dict[SearchRoute, float]


def run_colony_input(task: ColonyInput) -> ColonyResult:
    from memd_core.search.kernels.colony import run_colony  # A process that only hands out tasks needs no kernels.

    colony = records.new_colony(*task)
    run_colony(colony)
    visits = colony.best.visits
    before, after = (SearchScore(*score[list(SearchScore._fields)].item()) for score in colony.scores)
    hours, loss_rates = visits["sailed"] + visits["unloaded"], visits["loss"] / task.problem.deliveries["units"]
    best, last = _routes_in(colony.best), _routes_in(colony.current)
    control = colony.work.control[0]
    typical_cost = float(control["typical_cost"])
    penalty = control["overload_penalty"] * task.problem.deliveries["units"].mean() / typical_cost
    costs = {route: cost for route, cost in (best | last).items() if cost < math.inf}
    return ColonyResult(before, after, list(best), hours, loss_rates, list(last), float(penalty), typical_cost, costs)


def kernels_are_cached(_: None = None) -> bool:
    from memd_core.kernel_cache import is_cached
    from memd_core.search.kernels.colony import run_colony

    return is_cached(run_colony)


def load_kernels(_: None = None) -> None:
    """Load the compiled search into this process, compiling it if that was never done, by an empty run."""
    no_indices = np.zeros(0, np.int64)
    deliveries, reserves = np.zeros(1, records.DELIVERY), np.zeros(1, records.RESERVE)
    deliveries["units"] = 1
    classes, stations = np.zeros(1, records.CLASS), np.zeros((1, 1), records.STATION)
    legs, rules, table = np.zeros((1, 1, 1), records.LEG), np.zeros(1, records.RULES), np.zeros((3, 1))
    near = np.zeros((1, 1), np.int64)
    stocks, budgets = np.zeros(1), np.zeros(3)
    problem = Problem(
        deliveries,
        reserves,
        classes,
        stations,
        legs,
        legs,
        np.zeros((1, 1, 1), np.float32),
        rules,
        stocks,
        table,
        table,
        budgets,
        near,
    )
    trail = Trail(no_indices, no_indices, np.zeros(0))
    collects_garbage = gc.isenabled()
    gc.disable()  # Compiling makes millions of objects, and looking for garbage among them slows it.
    try:
        run_colony_input(ColonyInput(problem, np.zeros(1, records.CONTROL), trail, no_indices, 0))
    finally:
        if collects_garbage:
            gc.enable()


def _routes_in(solution: LinkedSolution) -> dict[SearchRoute, float]:
    """Each with its cost, which is infinite if it is overloaded."""
    following, ships = solution.visits["after"].tolist(), solution.ships[: solution.fleet["slots"][0]]
    ships = ships[ships["stops"] > 0]
    costs = np.where(ships["load"] > ships["capacity"] + records.SLACK, math.inf, ships["cost"])
    routes = {}
    starts = ships[["reserve", "ship_class", "first"]].tolist()
    for (reserve, ship_class, delivery), cost in zip(starts, costs, strict=True):
        deliveries = []
        while delivery != records.NONE:
            deliveries.append(delivery)
            delivery = following[delivery]
        routes[SearchRoute(reserve, tuple(deliveries), ship_class)] = float(cost)
    return routes
