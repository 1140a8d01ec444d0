"""One tab at a time in a storage folder, across threads and servers."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from memd_core.errors import InputError
from memd_core.language import tr

_PATIENCE_S = 20


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder and hold it. Readers hold it too, as Windows cannot replace a file that is open."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=_PATIENCE_S):
            yield
    except Timeout:
        raise InputError(tr("{folder}: another window is still using this folder. Try again.", folder=folder)) from None
    except OSError as error:
        raise InputError(tr("{folder}: cannot be used: {cause}.", folder=folder, cause=error.strerror)) from None
