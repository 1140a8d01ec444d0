"""One colony's run as a self-contained task, for this process or another."""

from typing import NamedTuple

import numpy as np

from memd_core.search import records
from memd_core.search.records import NONE, Indices, LinkedSolution, Numbers, Problem, Records, SearchRoute, Trail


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
    """The best solution that a colony met, with deliveries numbered as in its problem."""

    before: SearchScore
    after: SearchScore
    routes: list[SearchRoute]
    hour: Numbers
    loss_rate: Numbers


def run_colony_input(task: ColonyInput) -> ColonyResult:
    from memd_core.search.kernels.colony import run_colony  # A process that only hands out tasks needs no kernels.

    colony = records.new_colony(*task)
    run_colony(colony)
    visits = colony.best.visits
    before, after = (SearchScore(*score[list(SearchScore._fields)].item()) for score in colony.scores)
    hours, loss_rates = visits["sailed"] + visits["unloaded"], visits["loss"] / task.problem.deliveries["units"]
    return ColonyResult(before, after, _routes_in(colony.best), hours, loss_rates)


def kernels_are_cached(_: None = None) -> bool:
    from memd_core.kernel_cache import is_cached
    from memd_core.search.kernels.colony import run_colony

    return is_cached(run_colony)


def load_kernels(_: None = None) -> None:
    """Load the compiled search into this process, compiling it if that was never done, by an empty run."""
    no_indices = np.zeros(0, np.int64)
    deliveries, reserves = np.zeros(1, records.DELIVERY), np.zeros(1, records.RESERVE)
    deliveries["units"] = 1
    legs, rules, table = np.zeros((1, 1), records.LEG), np.zeros(1, records.RULES), np.zeros((3, 1))
    problem = Problem(deliveries, reserves, legs, rules, table, table, np.zeros(3), np.zeros((1, 1), np.int64))
    run_colony_input(
        ColonyInput(problem, np.zeros(1, records.CONTROL), Trail(no_indices, no_indices, np.zeros(0)), no_indices, 0)
    )


def _routes_in(solution: LinkedSolution) -> list[SearchRoute]:
    following = solution.visits["after"].tolist()
    routes = []
    for reserve, delivery, stops in solution.ships[["reserve", "first", "stops"]][
        : solution.fleet["slots"][0]
    ].tolist():
        deliveries = []
        while stops and delivery != NONE:
            deliveries.append(delivery)
            delivery = following[delivery]
        if deliveries:
            routes.append(SearchRoute(reserve, tuple(deliveries)))
    return routes
