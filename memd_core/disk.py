"""Reading within the size limit, and writing all or nothing."""

import os
import uuid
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
)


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
    return content


def require_writable(path: str | Path) -> None:
    """Refuse a plainly hopeless output path before the work is done, not after."""
    target = Path(path)
    if os.path.isdir(target):  # noqa: PTH112 - unlike Path.is_dir, never raises
        raise InputError(tr("{path}: cannot be written: it is a folder.", path=path))
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise InputError(tr("{path}: cannot be written: there is no folder {folder}.", path=path, folder=target.parent))


def write_atomically(path: str | Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole and no part of the new."""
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


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
