"""Reading within the size limit, and writing all or nothing, never over an input."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from memd_core.errors import InputError
from memd_core.language import marked, tr
from memd_core.limits import MAX_FILE_BYTES

# What the system says, listed so that it is translated.
_SYSTEM_FAULTS = (
    marked("No such file or directory"),
    marked("Permission denied"),
    marked("Is a directory"),
    marked("Not a directory"),
    marked("No space left on device"),
    marked("Read-only file system"),
    marked("File name too long"),
    marked("File too large"),
    marked("Disk quota exceeded"),
)

_inputs: ContextVar[list[Path] | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Meanwhile, refuse to write over any file that has been read."""
    token = _inputs.set([] if _inputs.get() is None else _inputs.get())
    try:
        yield
    finally:
        _inputs.reset(token)


def allow_replacing(path: str | Path) -> None:
    """Lift the protection of an input that the user means to update."""
    if inputs := _inputs.get():
        inputs[:] = [each for each in inputs if not is_same_file(each, path)]


def is_same_file(first: str | Path, second: str | Path) -> bool:
    """Whether both name one ordinary file, whatever the spelling and through any link."""
    try:
        return Path(first).is_file() and Path(first).samefile(second)
    except OSError:
        return False


def require_small(size: int, source: str) -> None:
    """Refuse a file of this many bytes if it is past the limit."""
    if size > MAX_FILE_BYTES:
        raise InputError(
            tr(
                "{source}: the file is larger than the limit of {megabytes} MB.",
                source=source,
                megabytes=MAX_FILE_BYTES // 2**20,
            )
        )


def read_bytes(path: str | Path) -> bytes:
    """A user's file, or an InputError that says why it cannot be had."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(tr("{path}: cannot be read: {reason}.", path=path, reason=tr(str(error.strerror)))) from None
    require_small(len(content), str(path))
    if (inputs := _inputs.get()) is not None:
        inputs.append(Path(path))
    return content


def require_writable(path: str | Path) -> None:
    """Refuse a plainly hopeless output path before the work is done, not after."""
    target = Path(path)
    if os.path.isdir(target):  # noqa: PTH112 - unlike Path.is_dir, never raises
        raise InputError(tr("{path}: cannot be written: it is a folder.", path=path))
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise InputError(tr("{path}: cannot be written: there is no folder {folder}.", path=path, folder=target.parent))
    _require_not_input(path)


def write_atomically(path: str | Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole and no part of the new."""
    _require_not_input(path)
    try:
        target = Path(path)
        if target.exists() and not target.is_file():
            # A device or pipe must be written to, never replaced; a folder fails here with its own cause.
            target.write_bytes(content)
        else:
            _replace(target.resolve(), content)
    except OSError as error:
        raise InputError(
            tr("{path}: cannot be written: {reason}.", path=path, reason=tr(str(error.strerror)))
        ) from None


def _require_not_input(path: str | Path) -> None:
    for source in _inputs.get() or ():
        if is_same_file(source, path):
            raise InputError(
                tr("{path}: writing it would replace the input {source}. Name another file.", path=path, source=source)
            )


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            if os.name == "posix" and target.exists():
                _copy_permissions(target.stat(), file.fileno())
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: os.stat_result, descriptor: int) -> None:
    # Only an administrator may give a file away, and some file systems have no permissions at all.
    for owner in (-1, old.st_uid):
        with suppress(OSError):
            os.fchown(descriptor, owner, old.st_gid)
    with suppress(OSError):
        os.fchmod(descriptor, old.st_mode & 0o777)
