"""How the kernels are compiled.

Numba optimises each function and turns it into machine code, and then does both again inside each of its callers.
Here an entry point and all the kernels that it calls are optimised together, once. That is much quicker.
It relies on numba's internals, which is why its version is bounded tightly.
"""

from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

from llvmlite.binding import Linkage
from numba import njit
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, Flags
from numba.core.typed_passes import IRLegalization
from numba.core.types import unliteral

from memd_core.kernel_cache import compiled_once
from memd_core.references import UnsignedIndices

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = (Path(__file__), Path(__file__).with_name("references.py"))
# Counting references to every array of a record on every call costs more than the search itself, so the
# runtime that does it is off. As a result, no kernel may allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels may call: it gets no wrapper for Python.

    `register_jitable` would compile it again for each kind of caller, and slow the first start.
    """
    return _inner(function, forceinline=False)


def inlined(function: Function) -> Function:
    """Compile a small or much-called kernel into each of its callers."""
    return _inner(function, forceinline=True)


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    pipeline = _compiler_with(_EntryCode)
    return cast(Function, compiled_once(function, _SOURCES, nogil=True, pipeline_class=pipeline, **_OPTIONS))


def _inner(function: Function, *, forceinline: bool) -> Function:
    options = {**_OPTIONS, "no_cpython_wrapper": True}
    dispatcher: Any = njit(function, forceinline=forceinline, pipeline_class=_compiler_with(_KernelCode), **options)
    # Numba would compile a kernel again for each constant that it is called with.
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, keywords: template_for(tuple(map(unliteral, types)), keywords)
    return cast(Function, dispatcher)


class _KernelCode(JITCodeLibrary):
    """A kernel's code, which never runs by itself and so is left for its entry point to finish."""

    codegen: Any = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _EntryCode(JITCodeLibrary):
    _optimize_functions = _KernelCode._optimize_functions

    def finalize(self) -> None:
        """Link in every kernel that is called, however indirectly."""
        self._exported = {function.name for function in self._final_module.functions if not function.is_declaration}
        called = self._linking_libraries
        for library in called:
            if isinstance(library, _KernelCode):
                called.extend(each for each in library._linking_libraries if each not in called)
        for library in dict.fromkeys(called):
            if isinstance(library, _KernelCode):
                self._final_module.link_in(library._final_module, preserve=True)
        self._linking_libraries = [library for library in called if not isinstance(library, _KernelCode)]
        super().finalize()

    def _optimize_final_module(self) -> None:
        # LLVM may drop unused arguments, and the functions that it has inlined, only where they are internal.
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in self._exported:
                function.linkage = Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _QuickFlags(Flags):
    """Numba compares its flags at every call and index that it compiles, which took a seventh of the time."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _QuickFlags) and self._values == other._values

    def __hash__(self) -> int:
        return len(self._values)


def _compiler_with(code: type[JITCodeLibrary]) -> type[Compiler]:
    class KernelCompiler(Compiler):
        def compile_extra(self, function: Any) -> Any:
            self.state.flags = _QuickFlags(self.state.flags)
            self.state.library = code(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
            return super().compile_extra(function)

        def define_pipelines(self) -> Any:
            (pipeline,) = super().define_pipelines()
            pipeline.add_pass_after(UnsignedIndices, IRLegalization)
            pipeline.finalize()
            return [pipeline]

    return KernelCompiler
