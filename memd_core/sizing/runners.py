"""Where the runs of a search are performed."""

import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from memd_core.cluster import Staffing
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.progress import ShouldStop
from memd_core.sizing.problem import SizingProblem
from memd_core.sizing.runs import AnnealingTask, Finds, perform

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")
POLL_S = 0.05


class Threads:
    """The compiled runs and HiGHS release Python's lock. So threads fill the cores, and share one copy of the legs."""

    def __init__(self, pool: ThreadPoolExecutor, should_stop: ShouldStop) -> None:
        self._pool = pool
        self._should_stop = should_stop
        self.stop = np.zeros(1, np.int64)

    def submit(self, problem: SizingProblem, task: AnnealingTask) -> Future[Finds]:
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


class Cluster:
    """Runs on a Dask cluster. Each problem is sent once. A run is short, so one that is given up is left to end."""

    def __init__(self, client: "Client", should_stop: ShouldStop) -> None:
        self._client = client
        self._should_stop = should_stop
        self._staffing = Staffing(client)
        # By id. The problem is kept too, so that its id is not used again.
        self._sent: dict[int, tuple[SizingProblem, Any]] = {}

    def submit(self, problem: SizingProblem, task: AnnealingTask) -> Any:
        # Dask would take the records apart, looking for tasks in them, so they travel as bytes.
        if id(problem) not in self._sent:
            self._sent[id(problem)] = problem, self._client.submit(pickle.loads, pickle.dumps(problem), pure=False)
        return self._client.submit(_perform_sent, self._sent[id(problem)][1], pickle.dumps(task), pure=False)

    def result(self, submitted: Any) -> Finds | None:
        from distributed import KilledWorker

        try:
            while not submitted.done():
                if self._should_stop():
                    submitted.cancel()
                    return None
                self._staffing.check()
                time.sleep(POLL_S)
            finds: Finds = submitted.result()
        except (OSError, CancelledError, KilledWorker) as error:
            raise InputError(tr("The Dask cluster failed during the sizing: {error}", error=error)) from None
        return finds


def _perform_sent(problem: SizingProblem, task: bytes) -> Finds:
    return perform(problem, pickle.loads(task))


@contextmanager
def threads(workers: int, should_stop: ShouldStop) -> Iterator[Threads]:
    with ThreadPoolExecutor(workers, thread_name_prefix="sizing") as pool:
        runner = Threads(pool, should_stop)
        try:
            yield runner
        finally:
            runner.stop[0] = 1
