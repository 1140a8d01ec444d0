"""Keeping compiled kernels between runs."""

import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher

from memd_core.kernel_folder import own_folder

_NUMBA_SETTINGS: Any = numba.config


class _Cache(FunctionCache):
    """A cache file that cannot be read or written only costs a compilation."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise almost any error.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def compiled_once(function: Callable[..., Any], sources: Iterable[Path] = (), **options: Any) -> Any:
    """`njit`, kept on disk if any folder can be written. `sources` are any further files that its code depends on.

    Numba notices a change only in the function's own file. Naming the cache after everything that is compiled in
    keeps an update from running old code.
    """
    settings = f"{numba.__version__} {sys.version_info[:2]} {options}".encode()
    parts = [settings, *_compiled_in(function, set()), *(source.read_bytes() for source in sources)]
    function.__qualname__ += f"_{hashlib.sha256(b''.join(parts)).hexdigest()[:12]}"
    dispatcher: Any = numba.njit(function, **options)
    # Numba reads this setting only here. It is put back for any other compiled code in the process.
    chosen = _NUMBA_SETTINGS.CACHE_DIR
    _NUMBA_SETTINGS.CACHE_DIR = chosen or own_folder()
    try:
        # Numba tries folders of its own next, and raises if none can be written.
        with suppress(RuntimeError):
            dispatcher._cache = _Cache(function)
    finally:
        _NUMBA_SETTINGS.CACHE_DIR = chosen
    return dispatcher


def is_cached(entry: Any) -> bool:
    """Whether a function from `compiled_once` is loaded or can be loaded from disk, or must first be compiled."""
    folder = entry.stats.cache_path
    return bool(entry.signatures) or bool(folder and any(Path(folder).glob(f"*{entry.py_func.__qualname__}*.nbi")))


def _compiled_in(function: Any, seen: set[str]) -> Iterator[bytes]:
    """The function's file, the constants that the file defines or imports, and the same for the kernels it imports."""
    if (file := function.__code__.co_filename) in seen:
        return
    seen.add(file)
    yield Path(file).read_bytes()
    for name, value in function.__globals__.items():
        if isinstance(value, Dispatcher):
            yield from _compiled_in(value.py_func, seen)
        elif not name.startswith("__"):
            yield from _constants_in(value)


def _constants_in(value: object) -> Iterator[bytes]:
    if isinstance(value, tuple):
        for each in value:
            yield from _constants_in(each)
    elif isinstance(value, np.ndarray):
        yield repr(value.tolist()).encode()
    elif isinstance(value, int | float | str | np.generic | np.dtype):
        yield f"{value!r},".encode()
    elif isinstance(value, type) and issubclass(value, tuple):
        yield repr(getattr(value, "_fields", ())).encode()
