"""Where the runs of a search are performed."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from memd_core.progress import ShouldStop
from memd_core.sizing.problem import Problem
from memd_core.sizing.runs import Finds, Task, perform

Result = TypeVar("Result")
POLL_S = 0.05


class Threads:
    """The compiled runs and HiGHS release Python's lock. So threads fill the cores, and share one copy of the legs."""

    def __init__(self, pool: ThreadPoolExecutor, should_stop: ShouldStop) -> None:
        self._pool = pool
        self._should_stop = should_stop
        self.stop = np.zeros(1, np.int64)

    def submit(self, problem: Problem, task: Task) -> Future[Finds]:
        return self.start(lambda: perform(problem, task, self.stop))

    def start(self, work: Callable[[], Result]) -> Future[Result]:
        return self._pool.submit(work)

    def result(self, submitted: Future[Result]) -> Result:
        """Once told to stop, the work under way ends early and gives what it has."""
        while True:
            if self._should_stop():
                self.stop[0] = 1
            if wait([submitted], POLL_S).done:
                return submitted.result()


@contextmanager
def threads(workers: int, should_stop: ShouldStop) -> Iterator[Threads]:
    with ThreadPoolExecutor(workers, thread_name_prefix="sizing") as pool:
        runner = Threads(pool, should_stop)
        try:
            yield runner
        finally:
            runner.stop[0] = 1
