"""Passing a named record of arrays between kernels as one address.

Numba passes each array as seven values, so a call with three records has hundreds of arguments. That is slow to run
and far slower to compile. The kernels read the fields of a reference just as they would read those of the record.
"""

from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.core import ir as numba_ir
from numba.core.compiler_machinery import LoweringPass, register_pass
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"Reference({record})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """The full name would make every symbol thousands of characters long."""
        return self.record.instance_class.__name__, ()


register_model(_Reference)(models.OpaqueModel)


def _refer_to(typing_context: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)
        # The fields are read as constants. This empty instruction keeps LLVM from reading them before they are written.
        unchanged = ir.FunctionType(address.type, [address.type])
        return builder.asm(unchanged, "", "=r,0,~{memory}", [address], side_effect=True)

    return _Reference(record)(record), generate


# For an entry point to call. The reference is valid until the entry point returns.
by_reference: Any = intrinsic(_refer_to)


def _disown(typing_context: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fields = arguments[0]
        for position, array_type in enumerate(record):
            array = context.make_array(array_type)(context, builder, builder.extract_value(fields, position))
            array.meminfo = cgutils.get_null_value(array.meminfo.type)
            fields = builder.insert_value(fields, array._getvalue(), position)
        return fields

    return record(record), generate


# For a kernel that allocates, and so must count references: the same record of arrays, but with none counted.
# Counting is slow where threads share the arrays. Python keeps them alive until the kernel returns.
borrowed: Any = intrinsic(_disown)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        field = reference.record[reference.record.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    position = reference.record.fields.index(name)
    record = builder.bitcast(address, context.get_value_type(reference.record).as_pointer())
    field = cgutils.gep_inbounds(builder, record, 0, position)
    if isinstance(reference.record[position], types.BaseNamedTuple):
        return builder.bitcast(field, cgutils.voidptr_t)
    value = builder.load(field)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@register_pass(mutates_CFG=False, analysis_only=False)
class UnsignedIndices(LoweringPass):
    """In a kernel that takes a reference, a negative index does not count from the end of an array.

    Allowing for one would double the instructions of the search's inner loops.
    """

    _name = "unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        if not any(isinstance(argument, _Reference) for argument in state.args):
            return False
        for node, signature in list(state.calltypes.items()):
            is_indexing = isinstance(node, numba_ir.SetItem) or getattr(node, "op", None) == "getitem"
            if is_indexing and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                del state.calltypes[node]
                state.calltypes[node] = signature.replace(args=(array, _unsigned(index), *value))
        return True


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple):
        return types.BaseTuple.from_types([_unsigned(each) for each in cast(Any, index)])
    return types.uintp if isinstance(index, types.Integer) else index
