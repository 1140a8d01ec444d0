"""Where compiled kernels are kept between runs."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs

_NUMBA_SETTINGS: Any = numba.config


def compiled_once(function: Callable[..., Any], sources: Iterable[Path], **options: Any) -> Any:
    """`njit`, kept on disk if any folder can be written. `sources` are all the files that its code comes from.

    Numba notices a change only in the function's own file. Naming the cache after all the sources
    keeps an update from running old code.
    """
    versions = f"{numba.__version__} {sys.version_info[:2]}".encode()
    digest = hashlib.sha256(b"".join([versions, *(source.read_bytes() for source in sources)])).hexdigest()
    function.__qualname__ += f"_{digest[:12]}"
    dispatcher = numba.njit(function, **options)
    # Numba reads this setting only here. It is put back for any other compiled code in the process.
    chosen = _NUMBA_SETTINGS.CACHE_DIR
    _NUMBA_SETTINGS.CACHE_DIR = chosen or _own_folder()
    try:
        # Numba tries folders of its own next, and raises if none can be written.
        with suppress(RuntimeError):
            dispatcher.enable_caching()
    finally:
        _NUMBA_SETTINGS.CACHE_DIR = chosen
    return dispatcher


def is_cached(entry: Any) -> bool:
    """Whether a function from `compiled_once` is loaded or can be loaded from disk, or must first be compiled."""
    folder = entry.stats.cache_path
    return bool(entry.signatures) or bool(folder and any(Path(folder).glob(f"*{entry.py_func.__qualname__}*.nbi")))


def _own_folder() -> str:
    """MEMD_CACHE_DIR comes second, so that a fresh folder for sea routes does not cost a compilation."""
    for cache in filter(None, (platformdirs.user_cache_dir("memd", appauthor=False), os.environ.get("MEMD_CACHE_DIR"))):
        folder = Path(cache, "kernels")
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return str(folder)
    return ""
