"""Connecting to a Dask cluster. Dask is an optional extra."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.version import VERSION

if TYPE_CHECKING:
    from distributed import Client

CONNECT_S = 5.0
# Long enough for a cluster that scales on demand, or for a lost worker to be started again.
WITHOUT_WORKERS_S = 30.0


@contextmanager
def connected(address: str) -> Iterator["Client"]:
    """A client of the scheduler at this address. Dask itself repeats the runs of a worker that is lost."""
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
        yield client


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


class Staffing:
    """Ends a wait for a cluster that has lost all of its workers."""

    def __init__(self, client: "Client") -> None:
        self._client = client
        self._staffed_at = time.monotonic()

    def check(self) -> None:
        if self._client.nthreads():
            self._staffed_at = time.monotonic()
        elif time.monotonic() - self._staffed_at > WITHOUT_WORKERS_S:
            raise InputError(tr("The Dask scheduler has had no workers for {seconds:g} s.", seconds=WITHOUT_WORKERS_S))
