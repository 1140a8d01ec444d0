"""Where colonies run: in this process, or on a warm pool that every search of the process shares."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache

from memd_core.progress import ShouldStop
from memd_core.search.task import Outcome, Task, load_kernels, run_task
from memd_core.workers import WorkerPool, needs_retry

_POLL_S = 0.02

# Waits for the outcome of a task, or gives None if told to stop first.
Claim = Callable[[ShouldStop], Outcome | None]


class Crew:
    """So many workers. One worker is the calling thread itself."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._pool = WorkerPool()
        self._lock = threading.Lock()
        self._loading: list[Future[None]] = []

    def start_loading(self) -> bool:
        """Start the workers and have them load the kernels, without waiting. Says if they must be compiled."""
        with self._lock:
            if self.workers > 1 and not self._loading:
                self._loading = [self._pool.submit(load_kernels, None, self.workers)]
            if self._loading and self._loading[0].done():
                return False
            from memd_core.search.kernels.colony import run_colony
            from memd_core.search.kernels.compiler import is_cached

            compiled = is_cached(run_colony)
            # While one worker compiles, the others would only repeat its work.
            while compiled and 0 < len(self._loading) < self.workers:
                self._loading.append(self._pool.submit(load_kernels, None, self.workers))
            return not compiled

    def wait_until_ready(self, should_stop: ShouldStop) -> None:
        if self.workers == 1:
            load_kernels()
        while wait(self._loading, _POLL_S).not_done and not should_stop():
            pass

    def send(self, task: Task) -> Claim:
        """Begin a task. A worker that is killed costs a retry."""
        if self.workers == 1:
            return lambda should_stop: None if should_stop() else run_task(task)
        future = self._pool.submit(run_task, task, self.workers)

        def claim(should_stop: ShouldStop) -> Outcome | None:
            nonlocal future
            attempt = 1
            while not should_stop():
                if wait([future], _POLL_S).done:
                    if not needs_retry(future, attempt):
                        return future.result()
                    future, attempt = self._pool.submit(run_task, task, self.workers), attempt + 1
            return None

        return claim


@cache
def crew_of(workers: int) -> Crew:
    return Crew(workers)
