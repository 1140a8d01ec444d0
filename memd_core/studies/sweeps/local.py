"""Performing a sweep's runs on this machine."""

import tempfile
import threading
from collections.abc import Callable, Generator, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue

from memd_core.limits import MAX_WORKERS, check_workers
from memd_core.progress import ShouldStop
from memd_core.studies.sweeps.runs import Outcome, Run, perform
from memd_core.worker_pool import WorkerPool, available_cores

# Yields (position, outcome) for each run that ends uncut, in any order, and returns soon after a stop.
Runner = Callable[[Sequence[Run], ShouldStop], Generator[tuple[int, Outcome]]]

POLL_S = 0.1
# Apart from the solver's own pool, so that a long study never queues ahead of a single search.
_POOL = WorkerPool()


@dataclass(frozen=True)
class LocalRunner:
    """Uses all cores unless told otherwise. With `workers=1` it runs in the calling process."""

    workers: int | None = None

    def __post_init__(self) -> None:
        check_workers(self.workers)

    def __call__(self, runs: Sequence[Run], should_stop: ShouldStop) -> Generator[tuple[int, Outcome]]:
        if self.workers == 1:
            return _in_this_process(runs, should_stop)
        return _on_the_pool(runs, should_stop, min(self.workers or available_cores(), len(runs), MAX_WORKERS))


def _in_this_process(runs: Sequence[Run], should_stop: ShouldStop) -> Generator[tuple[int, Outcome]]:
    for position, run in enumerate(runs):
        if should_stop():
            return
        outcome = perform(run, should_stop)
        if not should_stop():
            yield position, outcome


def _on_the_pool(runs: Sequence[Run], should_stop: ShouldStop, workers: int) -> Generator[tuple[int, Outcome]]:
    if should_stop():
        return
    arrivals: SimpleQueue[tuple[int, Outcome] | Exception] = SimpleQueue()
    # Workers search only while this folder exists: a signal that crosses processes on every system.
    with tempfile.TemporaryDirectory(prefix="memd-sweep-") as folder:
        abandoned = partial(_is_gone, Path(folder))
        # A thread keeps the workers fed while the caller digests results, and lets a stop return at once.
        feeding = (_feed, runs, workers, abandoned, arrivals)
        threading.Thread(target=copy_context().run, args=feeding, daemon=True).start()
        left = len(runs)
        while left and not should_stop():
            try:
                arrival = arrivals.get(timeout=POLL_S)
            except Empty:
                continue
            if isinstance(arrival, Exception):
                raise arrival
            left -= 1
            yield arrival


def _feed(
    runs: Sequence[Run], workers: int, abandoned: ShouldStop, arrivals: SimpleQueue[tuple[int, Outcome] | Exception]
) -> None:
    try:
        for arrival in _POOL.run(partial(perform, should_stop=abandoned), runs, workers):
            if abandoned():
                return
            arrivals.put(arrival)
    except Exception as error:
        arrivals.put(error)


def _is_gone(folder: Path) -> bool:
    return not folder.exists()
