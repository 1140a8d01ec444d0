"""Warm worker processes that outlive a search, and survive the loss of a worker."""

import atexit
import gc
import os
import re
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from typing import TypeVar

import loky
import psutil
from loky.process_executor import BrokenProcessPool, ProcessPoolExecutor, ShutdownExecutorError

from memd_core.errors import WorkersLostError
from memd_core.language import tr

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_ATTEMPTS = 4
# Workers already fill the cores; a thread pool in each would only fight the others.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Otherwise a new Python looks in the current folder first, and would run a user's random.py in place of its own.
_SAFE_PATH = "PYTHONSAFEPATH"
_ENVIRONMENT_LOCK = threading.Lock()


def available_cores() -> int:
    """The cores that this process may use, container limits included."""
    return int(loky.cpu_count())


def needs_retry(finished: Future[Result], attempt: int) -> bool:
    """Whether the task was lost with its worker. Raises once it has been tried too often."""
    error = finished.exception()
    if not isinstance(error, BrokenProcessPool):
        return False
    if attempt >= _MOST_ATTEMPTS:
        raise WorkersLostError(
            tr("A worker process died {count} times on the same task. {cause}", count=attempt, cause=_cause_of(error))
        ) from error
    return True


def _cause_of(error: BrokenProcessPool) -> str:
    """Loky gives the worker's traceback, or its exit as in {SIGKILL(-9)}, only as text; on Windows, no exit."""
    if error.__cause__ is not None:
        last_line = str(error.__cause__).strip('"\n ').rpartition("\n")[2]
        return tr("It failed with this error: {error}", error=last_line)
    match re.findall(r"\{(\w+)\((-?\d+)\)", str(error)):
        case [("SIGKILL", _)]:
            return tr("It was killed (SIGKILL), as the system does when memory runs short. Fewer workers need less.")
        case [(name, code)] if int(code) < 0:
            return tr("It was ended by the signal {name}.", name=name)
        case [(_, code)]:
            return tr("It exited with code {code}. Any error of its own is printed in the terminal.", code=code)
    return tr("The system gave no cause. Any error of its own is printed in the terminal.")


@contextmanager
def _safe_path() -> Iterator[None]:
    """For the resource trackers that start with a pool, which can only inherit this process's environment."""
    with _ENVIRONMENT_LOCK:
        before = os.environ.get(_SAFE_PATH)
        os.environ[_SAFE_PATH] = "1"
        try:
            yield
        finally:
            if before is None:
                del os.environ[_SAFE_PATH]
            else:
                os.environ[_SAFE_PATH] = before


def _serve_parent(parent: int) -> None:
    """Leave Ctrl+C to the parent, which stops in good order; and end if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    atexit.register(gc.freeze)  # The parent waits for it to end, and a last search for cycles is slow.

    def end_with_parent() -> None:
        while psutil.pid_exists(parent):
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


class WorkerPool:
    """A loky pool, started on first use and shared by every thread that holds it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._executor: ProcessPoolExecutor | None = None
        self._size = 0

    def run(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], workers: int
    ) -> Iterator[tuple[int, Result]]:
        """Yield (position, result) as tasks end. Closing the iterator drops the tasks not yet begun.

        At most `workers` tasks are sent at a time, so callers that share the pool take turns.
        """
        waiting = deque((position, 1) for position in range(len(tasks)))
        running: dict[Future[Result], tuple[int, int]] = {}
        while waiting or running:
            while waiting and len(running) < workers:
                position, attempt = waiting.popleft()
                running[self.submit(function, tasks[position], workers)] = position, attempt
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                position, attempt = running.pop(future)
                if needs_retry(future, attempt):
                    waiting.appendleft((position, attempt + 1))
                else:
                    yield position, future.result()

    def submit(self, function: Callable[[Task], Result], task: Task, workers: int) -> Future[Result]:
        """Start one task, with no retry, on a pool of at least this many workers."""
        with self._lock:
            if self._executor is not None and self._size >= workers:
                try:
                    return self._executor.submit(function, task)
                except (BrokenProcessPool, ShutdownExecutorError):
                    pass  # A worker was killed: a new pool takes over below.
            if self._executor is not None:
                self._executor.shutdown(wait=False)
            self._size = max(self._size, workers)
            with _safe_path():
                self._executor = ProcessPoolExecutor(
                    max_workers=self._size,
                    env=_ONE_THREAD | {_SAFE_PATH: "1"},
                    initializer=_serve_parent,
                    initargs=(os.getpid(),),
                )
                return self._executor.submit(function, task)
