"""How the kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Counting references to every array of a record on every call costs more than the search itself, so the
# runtime that does it is off. The price is that no kernel may allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
_SOURCES = (*sorted(Path(__file__).parent.glob("*.py")), Path(__file__).parent.parent / "records.py")


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels may call: it gets no wrapper for Python.

    `register_jitable` would compile it again for each kind of caller, and slow the first start.
    """
    return cast(Function, njit(function, forceinline=False, **_INNER_OPTIONS))


def inlined(function: Function) -> Function:
    """Compile a small or much-called kernel into each of its callers."""
    return cast(Function, njit(function, forceinline=True, **_INNER_OPTIONS))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk.

    Numba notices a change only in the function's own file. Naming the cache after all the sources
    keeps an update from running old code.
    """
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in _SOURCES)).hexdigest()
    function.__qualname__ += f"_{digest[:12]}"
    return cast(Function, njit(function, cache=True, nogil=True, **_OPTIONS))


def is_cached(entry: Any) -> bool:
    """Whether the entry point can be loaded from disk, or must first be compiled."""
    indexes = Path(entry.stats.cache_path).glob(f"*{entry.py_func.__qualname__}*.nbi")
    written = Path(entry.py_func.__code__.co_filename).stat().st_mtime
    return bool(entry.signatures) or any(index.stat().st_mtime >= written for index in indexes)
