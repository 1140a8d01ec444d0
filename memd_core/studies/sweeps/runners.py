"""Where a sweep's runs are performed: on this machine, or on a Dask cluster. Dask is an optional extra."""

import tempfile
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from memd_core.cluster import Staffing, connected
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_WORKERS, check_workers
from memd_core.progress import ShouldStop
from memd_core.studies.sweeps.runs import RunResult, SweepRun, perform
from memd_core.worker_pool import WorkerPool, available_cores

if TYPE_CHECKING:
    from distributed import Client, Event

# Yields (position, outcome) for each run that ends uncut, in any order, and returns soon after a stop.
Runner = Callable[[Sequence[SweepRun], ShouldStop], Generator[tuple[int, RunResult]]]

POLL_S = 0.1
# Apart from the solver's own pool, so that a long study never queues ahead of a single search.
_POOL = WorkerPool()


@dataclass(frozen=True)
class LocalRunner:
    """Uses all cores unless told otherwise. With `workers=1` it runs in the calling process."""

    workers: int | None = None

    def __post_init__(self) -> None:
        check_workers(self.workers)

    def __call__(self, runs: Sequence[SweepRun], should_stop: ShouldStop) -> Generator[tuple[int, RunResult]]:
        if self.workers == 1:
            return _in_this_process(runs, should_stop)
        return _on_the_pool(runs, should_stop, min(self.workers or available_cores(), len(runs), MAX_WORKERS))


def _in_this_process(runs: Sequence[SweepRun], should_stop: ShouldStop) -> Generator[tuple[int, RunResult]]:
    for position, run in enumerate(runs):
        if should_stop():
            return
        outcome = perform(run, should_stop)
        if not should_stop():
            yield position, outcome


def _on_the_pool(runs: Sequence[SweepRun], should_stop: ShouldStop, workers: int) -> Generator[tuple[int, RunResult]]:
    if should_stop():
        return
    arrivals: SimpleQueue[tuple[int, RunResult] | Exception] = SimpleQueue()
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
    runs: Sequence[SweepRun],
    workers: int,
    abandoned: ShouldStop,
    arrivals: SimpleQueue[tuple[int, RunResult] | Exception],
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


@contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    with connected(address) as client:
        yield partial(_on_the_cluster, client)


def _on_the_cluster(
    client: "Client", runs: Sequence[SweepRun], should_stop: ShouldStop
) -> Generator[tuple[int, RunResult]]:
    from distributed import Event, KilledWorker

    abandoned = Event(client=client)
    waiting = {
        position: client.submit(_perform_until, run, abandoned.name, pure=False, priority=-position)
        for position, run in enumerate(runs)
    }
    staffing = Staffing(client)
    try:
        while waiting and not should_stop():
            for position in [position for position, future in waiting.items() if future.done()]:
                yield position, waiting.pop(position).result()
            time.sleep(POLL_S)
            if waiting:
                staffing.check()
    except (OSError, CancelledError, KilledWorker) as error:
        raise InputError(tr("The Dask cluster failed during the sweep: {error}", error=error)) from None
    finally:
        if waiting and client.status == "running":
            with suppress(OSError):
                client.cancel(list(waiting.values()))
                abandoned.set()


def _perform_until(run: SweepRun, event_name: str) -> RunResult:
    from distributed import Event

    return perform(run, _Watch(Event(event_name)))


class _Watch:
    """A stop rule that asks the scheduler, but not so often that the asking slows the search."""

    def __init__(self, event: "Event") -> None:
        self._event = event
        self._asked_at = time.monotonic()
        self._is_set = False

    def __call__(self) -> bool:
        if not self._is_set and time.monotonic() - self._asked_at > 5 * POLL_S:
            self._is_set = self._event.is_set()
            self._asked_at = time.monotonic()
        return self._is_set
