"""How the kernels are compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.types import unliteral

from memd_core.kernel_cache import compiled_once

Function = TypeVar("Function", bound=Callable[..., Any])

# Counting references to every array of a record on every call costs more than the search itself, so the
# runtime that does it is off. As a result, no kernel may allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels may call: it gets no wrapper for Python.

    `register_jitable` would compile it again for each kind of caller, and slow the first start.
    """
    return cast(Function, _once_for_all_constants(njit(function, forceinline=False, **_INNER_OPTIONS)))


def inlined(function: Function) -> Function:
    """Compile a small or much-called kernel into each of its callers."""
    return cast(Function, _once_for_all_constants(njit(function, forceinline=True, **_INNER_OPTIONS)))


def _once_for_all_constants(dispatcher: Any) -> Any:
    """Numba would compile a kernel again for each constant that it is called with."""
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, keywords: template_for(tuple(map(unliteral, types)), keywords)
    return dispatcher


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    return cast(Function, compiled_once(function, [Path(__file__)], nogil=True, **_OPTIONS))
