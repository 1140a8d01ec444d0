"""One run of the search as a task that stands alone, for a thread or for a cluster."""

from typing import NamedTuple

import numpy as np

from memd_core.limits import MAX_SORTIES
from memd_core.replay.compiled import blank_state
from memd_core.replay.kernel import Holdings, Indices
from memd_core.sizing.annealing import BANDS, FIRST_BAND, FOR_RUN, AnnealingRun, AnnealingState, Archive, anneal
from memd_core.sizing.judging import Bench
from memd_core.sizing.problem import MOST_CRAFT, Purchase, SizingProblem


class Found(NamedTuple):
    """A purchase that serves every design incident, and so many of the dated ones."""

    cost: float
    on_time: int
    purchase: Purchase


class AnnealingTask(NamedTuple):
    run: AnnealingRun
    start: Purchase
    seed: int


class Finds(NamedTuple):
    """All that a run kept, the best of it for the run's own target, and the purchase and penalty that it ended with."""

    kept: list[Found]
    best: Found | None
    last: Purchase
    penalty: float


def perform(problem: SizingProblem, task: AnnealingTask, stop: Indices | None = None) -> Finds:
    places, incidents = FIRST_BAND + BANDS + 1, len(problem.demands.hour)
    archive = Archive(np.zeros((places, *task.start.shape), np.int64), np.full(places, np.inf), np.full(places, -1))
    walk = AnnealingState(
        task.start.copy(), task.start.copy(), np.zeros(incidents, np.int64), np.zeros(incidents, np.int64)
    )
    bench = _bench(problem, task.seed)
    penalty = anneal(problem, task.run, bench, walk, archive, np.zeros(1, np.int64) if stop is None else stop)
    kept = {
        place: Found(float(archive.cost[place]), int(archive.on_time[place]), archive.purchases[place].copy())
        for place in np.flatnonzero(np.isfinite(archive.cost)).tolist()
    }
    return Finds(list(kept.values()), kept.get(FOR_RUN), walk.purchase, penalty)


def _bench(problem: SizingProblem, seed: int) -> Bench:
    market, demands = problem.market, problem.demands
    reserves, stations = len(market.held), len(problem.stations.reserve)
    levels = market.held.shape[1] - market.classes - 1
    holdings = Holdings(np.zeros(stations, np.int64), np.zeros((reserves, levels)), market.most_units)
    # Each demand takes its full loads, and at most a part load from each reserve whose stock runs out.
    loads = np.ceil(demands.units / problem.stations.capacity.min()).sum() + (reserves + 1) * len(demands.units)
    return Bench(
        holdings=holdings,
        state=blank_state(demands, holdings, np.full(stations, MOST_CRAFT), int(min(loads, MAX_SORTIES))),
        most_missed=np.zeros(len(problem.dated), np.int64),
        any_number=np.full(len(demands.hour), len(demands.hour)),
        work=np.zeros(1, np.int64),
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
    )
