"""The disk cache. Everything in it can be computed again, so no failure to read or write is an error."""

import io
import os
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from geodata.coast.rings import WATER_FILE
from geodata.folders import cache_folder
from memd_core.disk import write_atomically
from memd_core.errors import InputError

Arrays = Mapping[str, Any]

MAX_BYTES = 300 * 2**20
MAX_FILES = 2_000
# Raise this when the same coastline and positions would be stored differently.
_LAYOUT = 2
_SEAL_BYTES = 4


def load(name: str) -> Arrays | None:
    """What was saved under this name, or None if it is missing or damaged."""
    path = _path(name)
    try:
        content = path.read_bytes()
    except OSError:
        return None
    body = memoryview(content)[_SEAL_BYTES:]
    if content[:_SEAL_BYTES] != _seal(name, body):
        return None
    with suppress(OSError):
        os.utime(path)
    with np.load(io.BytesIO(body), allow_pickle=False) as file:
        return dict(file)


def save(name: str, arrays: Arrays) -> None:
    save_all({name: arrays})


def save_all(by_name: Mapping[str, Arrays]) -> None:
    for name, arrays in by_name.items():
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        with suppress(OSError, InputError):
            _folder().mkdir(parents=True, exist_ok=True)
            write_atomically(_path(name), _seal(name, buffer.getbuffer()) + buffer.getbuffer())
    _trim()


def latest(prefix: str) -> str | None:
    """Of the names that begin so, the one that was used last."""
    names = (path.stem.removeprefix(_edition()) for path, _ in _files(f"{_edition()}{prefix}*"))
    return next(names, None)


def _trim() -> None:
    """Delete what has gone unused the longest, until the rest is within the limits."""
    total = 0
    for count, (path, size) in enumerate(_files("*"), start=1):
        total += size
        if total > MAX_BYTES or count > MAX_FILES:
            with suppress(OSError):
                path.unlink()


def _files(pattern: str) -> list[tuple[Path, int]]:
    """With their sizes, the last used first. Another process may delete any of them meanwhile."""
    found = []
    with suppress(OSError):
        for path in _folder().glob(pattern):
            with suppress(OSError):
                found.append((path.stat(), path))
    return [(path, status.st_size) for status, path in sorted(found, key=lambda file: -file[0].st_mtime_ns)]


def _folder() -> Path:
    return cache_folder() / "sea"


def _path(name: str) -> Path:
    return _folder() / f"{_edition()}{name}.bin"


def _seal(name: str, body: memoryview) -> bytes:
    return zlib.crc32(body, zlib.crc32(_path(name).name.encode())).to_bytes(_SEAL_BYTES, "big")


@cache
def _edition() -> str:
    """Changes with the coastline, so that nothing made from an older one is ever read."""
    with zipfile.ZipFile(WATER_FILE) as file:
        checksums = [member.CRC for member in file.infolist()]
    return f"{zlib.crc32(repr((_LAYOUT, checksums)).encode()):08x}-"
