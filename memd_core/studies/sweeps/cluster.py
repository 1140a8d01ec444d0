"""Performing a sweep's runs on a Dask cluster. Dask is an optional extra."""

import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING

from memd_core.cluster import Staffing, connected
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.progress import ShouldStop
from memd_core.studies.sweeps.local import POLL_S, Runner
from memd_core.studies.sweeps.runs import Outcome, Run, perform

if TYPE_CHECKING:
    from distributed import Client, Event


@contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    with connected(address) as client:
        yield partial(_on_the_cluster, client)


def _on_the_cluster(client: "Client", runs: Sequence[Run], should_stop: ShouldStop) -> Generator[tuple[int, Outcome]]:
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


def _perform_until(run: Run, event_name: str) -> Outcome:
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
