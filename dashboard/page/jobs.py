"""Long work on a thread of its own, with progress, partial results and a stop. Knows nothing of Streamlit."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from memd_core.errors import InputError, WorkersLostError
from memd_core.language import in_present_language, tr

Result = TypeVar("Result")

# This is long enough for a browser to reconnect, and short enough to free the cores for other tabs.
GRACE_S = 10.0

_log = logging.getLogger(__name__)


class AbandonedError(Exception):
    """Work that has no orderly stop may raise this to end early, with no result and no complaint."""


class Job(Generic[Result]):
    """Starts `work(job)` at once. The work calls `report` and asks `should_stop`; the page reads the rest.

    `watched` says whether the tab is still open. A job that nobody watches is stopped. The work runs in
    the language in which it was started, and a `label` that is `marked` is shown in the present one.
    """

    def __init__(
        self, work: Callable[["Job[Result]"], Result], label: str, watched: Callable[[], bool] = lambda: True
    ) -> None:
        self.label = label
        self.fraction = 0.0
        self.latest: Result | None = None
        self.problems: tuple[str, ...] = ()
        self._watched = watched
        self._last_watched = time.monotonic()
        self._stop = threading.Event()
        self._ended = threading.Event()
        threading.Thread(target=in_present_language(self._run), args=(work,), name="memd job", daemon=True).start()

    @property
    def running(self) -> bool:
        return not self._ended.is_set()

    @property
    def stopped(self) -> bool:
        """Whether it was asked to stop. It may still be running."""
        return self._stop.is_set()

    @property
    def result(self) -> Result | None:
        """What the work returned; None while it runs or if it failed. `latest` also holds partial results."""
        return None if self.running or self.problems else self.latest

    def report(self, fraction: float, label: str | None = None, partial: Result | None = None) -> None:
        """The work calls this. A partial result must not be changed afterwards: another thread reads it."""
        self.fraction = min(1.0, max(0.0, fraction))
        self.label = label or self.label
        if partial is not None:
            self.latest = partial

    def should_stop(self) -> bool:
        """The work asks this between short steps."""
        if self._watched():
            self._last_watched = time.monotonic()
        elif time.monotonic() - self._last_watched > GRACE_S:
            self.stop()
        return self.stopped

    def stop(self) -> None:
        self._stop.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Block until the job ends or the time is up, and say whether it ended."""
        return self._ended.wait(seconds)

    def _run(self, work: Callable[["Job[Result]"], Result]) -> None:
        try:
            self.report(1.0, partial=work(self))
        except AbandonedError:
            self.stop()
        except InputError as error:
            self.problems = error.problems
        except WorkersLostError as error:
            self.problems = (str(error),)
        except Exception as error:
            # With the tab gone, the likely cause is that the server is shutting down under the job.
            _log.log(logging.ERROR if self._watched() else logging.DEBUG, "A background job failed.", exc_info=True)
            cause = f"{type(error).__name__}: {error}"
            self.problems = (tr("The work failed unexpectedly ({cause}). Your inputs are safe.", cause=cause),)
        finally:
            self._ended.set()
