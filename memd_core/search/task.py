"""One colony's run as a self-contained task, for this process or another."""

from typing import NamedTuple

import numpy as np

from memd_core.search import records
from memd_core.search.records import NONE, Indices, Layout, Numbers, Problem, Records, Trail, Voyage


class Task(NamedTuple):
    problem: Problem
    control: Records
    trail: Trail
    start: Indices
    seed: int


class Standing(NamedTuple):
    """Loads unplaced plus depots idle; units of overload; the follower's cost; the satisfaction loss."""

    faults: int
    excess: float
    cost: float
    loss: float

    @property
    def valid(self) -> bool:
        return self.faults == 0 and self.excess == 0


class Outcome(NamedTuple):
    """The best layout that a colony met, with loads numbered as in its problem."""

    before: Standing
    after: Standing
    voyages: list[Voyage]
    hour: Numbers
    loss_rate: Numbers


def run_task(task: Task) -> Outcome:
    from memd_core.search.kernels.colony import run_colony  # A process that only hands out tasks needs no kernels.

    colony = records.new_colony(*task)
    run_colony(colony)
    visits = colony.best.visits
    before, after = (Standing(*standing[list(Standing._fields)].item()) for standing in colony.standings)
    hours, loss_rates = visits["sailed"] + visits["unloaded"], visits["loss"] / task.problem.loads["units"]
    return Outcome(before, after, _voyages_in(colony.best), hours, loss_rates)


def kernels_are_cached(_: None = None) -> bool:
    from memd_core.kernel_cache import is_cached
    from memd_core.search.kernels.colony import run_colony

    return is_cached(run_colony)


def load_kernels(_: None = None) -> None:
    """Load the compiled search into this process, compiling it if that was never done, by an empty run."""
    no_indices = np.zeros(0, np.int64)
    loads, depots = np.zeros(1, records.LOAD), np.zeros(1, records.DEPOT)
    loads["units"] = 1
    legs, rules, table = np.zeros((1, 1), records.LEG), np.zeros(1, records.RULES), np.zeros((3, 1))
    problem = Problem(loads, depots, legs, rules, table, table, np.zeros(3), np.zeros((1, 1), np.int64))
    run_task(Task(problem, np.zeros(1, records.CONTROL), Trail(no_indices, no_indices, np.zeros(0)), no_indices, 0))


def _voyages_in(layout: Layout) -> list[Voyage]:
    following = layout.visits["after"].tolist()
    voyages = []
    for depot, load, stops in layout.ships[["depot", "first", "stops"]][: layout.fleet["slots"][0]].tolist():
        loads = []
        while stops and load != NONE:
            loads.append(load)
            load = following[load]
        if loads:
            voyages.append(Voyage(depot, tuple(loads)))
    return voyages
