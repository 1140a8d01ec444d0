"""Where colonies run: in this process, or on a warm pool that every search of the process shares."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache

from memd_core.progress import ShouldStop
from memd_core.search.colony_run import ColonyInput, ColonyResult, kernels_are_cached, load_kernels, run_colony_input
from memd_core.worker_pool import Result, WorkerPool, needs_retry

_POLL_S = 0.02
# Sending a larger table of legs to a process takes a good part of a colony's time, so a thread runs that colony.
# The kernels release Python's lock, and so threads use as many cores as processes do.
_MOST_BYTES_SENT = 1_000_000

# Waits for the result of a task, or gives None if told to stop first.
Claim = Callable[[ShouldStop], ColonyResult | None]


class Workers:
    """Runs colonies on a number of worker processes or, if that number is 1, on the calling thread."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._pool = WorkerPool()
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="memd colony")
        self._lock = threading.Lock()
        self._looking: list[Future[bool]] = []
        self._loading: list[Future[None]] = []

    def get_ready(self, on_compiling: Callable[[], None], should_stop: ShouldStop) -> None:
        """Start the workers and have them load the kernels, compiling them if that was never done."""
        if self.workers == 1:
            if not kernels_are_cached():
                on_compiling()
            load_kernels()
            return
        with self._lock:
            # Every worker is asked, since answering makes it import numba, and they can all do that at once.
            self._looking = self._looking or self._ask(kernels_are_cached, self.workers)
        if not _ends(answer := self._looking[0], should_stop):
            return
        cached = answer.exception() is None and answer.result()
        with self._lock:
            # While one worker compiles, the others would only repeat its work.
            self._loading = self._loading or self._ask(load_kernels, self.workers if cached else 1)
        if not cached and not self._loading[0].done():
            on_compiling()
        for loading in self._loading:
            _ends(loading, should_stop)

    def send(self, task: ColonyInput) -> Claim:
        """Begin a task. A worker that is killed costs a retry."""
        if self.workers == 1:
            return lambda should_stop: None if should_stop() else run_colony_input(task)
        if task.problem.legs.nbytes > _MOST_BYTES_SENT:
            running = self._threads.submit(run_colony_input, task)
            return lambda should_stop: running.result() if _ends(running, should_stop) else None
        future = self._pool.submit(run_colony_input, task, self.workers)

        def claim(should_stop: ShouldStop) -> ColonyResult | None:
            nonlocal future
            attempt = 1
            while _ends(future, should_stop):
                if not needs_retry(future, attempt):
                    return future.result()
                future, attempt = self._pool.submit(run_colony_input, task, self.workers), attempt + 1
            return None

        return claim

    def _ask(self, function: Callable[[None], Result], times: int) -> list[Future[Result]]:
        return [self._pool.submit(function, None, self.workers) for _ in range(times)]


def _ends(future: Future[Result], should_stop: ShouldStop) -> bool:
    """Wait for it, unless told to stop first."""
    while not (future.done() or should_stop()):
        wait([future], _POLL_S)
    return future.done()


workers_of = cache(Workers)  # Searches share one pool of each size.
