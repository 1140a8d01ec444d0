"""Performing a sweep's runs on a Dask cluster. Dask is an optional extra."""

import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.progress import ShouldStop
from memd_core.studies.sweeps.local import POLL_S, Runner
from memd_core.studies.sweeps.runs import Outcome, Run, perform
from memd_core.version import VERSION

if TYPE_CHECKING:
    from distributed import Client, Event

CONNECT_S = 5.0
# Long enough for a cluster that scales on demand, or for a lost worker to be started again.
WITHOUT_WORKERS_S = 30.0


@contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    """A runner on the scheduler at this address. Dask itself repeats the runs of a worker that is lost."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError(
            tr('--scheduler needs Dask. Install it beside memd: pip install "dask[distributed]"')
        ) from None
    try:
        get_address_host_port(address)  # A client made with a malformed address hangs when it is closed.
    except (ValueError, NotImplementedError):
        raise InputError(
            tr("{address!r} is not a scheduler's address. Write tcp://HOST:PORT.", address=address)
        ) from None
    try:
        client = Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(
            tr("No Dask scheduler answers at {address!r}: {error}", address=address, error=error)
        ) from None
    with client:
        _require_this_release(client)
        yield partial(_on_the_cluster, client)


def _require_this_release(client: "Client") -> None:
    """Another release would search differently."""

    def release() -> str:  # Nested, so that it is sent whole to a worker that may lack memd.
        try:
            from memd_core.version import VERSION
        except ImportError:
            return "no memd"
        return f"memd {VERSION}"

    for worker, found in client.run(release, on_error="ignore").items():
        if found != f"memd {VERSION}":
            raise InputError(
                tr(
                    "The Dask worker at {worker} has {found}. Install memd {version} on every worker.",
                    worker=worker,
                    found=tr("no memd") if found == "no memd" else found,
                    version=VERSION,
                )
            )


def _on_the_cluster(client: "Client", runs: Sequence[Run], should_stop: ShouldStop) -> Generator[tuple[int, Outcome]]:
    from distributed import Event, KilledWorker

    abandoned = Event(client=client)
    waiting = {
        position: client.submit(_perform_until, run, abandoned.name, pure=False, priority=-position)
        for position, run in enumerate(runs)
    }
    staffed_at = time.monotonic()
    try:
        while waiting and not should_stop():
            for position in [position for position, future in waiting.items() if future.done()]:
                yield position, waiting.pop(position).result()
            time.sleep(POLL_S)
            if waiting and client.nthreads():
                staffed_at = time.monotonic()
            elif waiting and time.monotonic() - staffed_at > WITHOUT_WORKERS_S:
                raise InputError(
                    tr("The Dask scheduler has had no workers for {seconds:g} s.", seconds=WITHOUT_WORKERS_S)
                )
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
