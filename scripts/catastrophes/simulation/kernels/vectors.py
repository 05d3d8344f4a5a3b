"""Teach numba a vector: one number per lane, in SIMD registers.

Operators work lane by lane. A plain number beside a vector takes the vector's type, as in NumPy.
Nothing is left to LLVM's loop vectoriser, so no CPU or version falls back to scalar code.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_jitable,
    register_model,
    type_callable,
)

from ...native.cpu import has_avx512
from ..layout import LANES

WIDTH = LANES if has_avx512() else LANES // 2
"""The lanes in use: four registers of float64, as more would spill. It changes no number."""

inline: Callable[[Callable[..., Any]], Callable[..., Any]] = register_jitable(
    forceinline=True, error_model="numpy", no_cfunc_wrapper=True, no_rewrites=True, _nrt=False
)
"""Compile a helper into the kernel that calls it."""

Vector = Any  # a value of VectorType

INSTRUCTIONS = {  # for floats, signed and unsigned integers
    operator.add: ("fadd", "add", "add"),
    operator.sub: ("fsub", "sub", "sub"),
    operator.mul: ("fmul", "mul", "mul"),
    operator.truediv: ("fdiv", "", ""),
    operator.and_: ("", "and_", "and_"),
    operator.or_: ("", "or_", "or_"),
    operator.xor: ("", "xor", "xor"),
    operator.lshift: ("", "shl", "shl"),
    operator.rshift: ("", "ashr", "lshr"),
}
COMPARE = ("fcmp_ordered", "icmp_signed", "icmp_unsigned")
COMPARISONS = {
    operator.lt: "<",
    operator.le: "<=",
    operator.eq: "==",
    operator.ge: ">=",
    operator.gt: ">",
}


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.kind = 0 if dtype in types.real_domain else 1 if dtype in types.signed_domain else 2
        super().__init__(f"{dtype}x{WIDTH}")


MASK = VectorType(types.boolean)


@register_model(VectorType)
class VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: VectorType) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, WIDTH))


def common(*operands: Any) -> VectorType | None:
    """The one type of vector among the operands."""
    vectors = {operand for operand in operands if isinstance(operand, VectorType)}
    return vectors.pop() if len(vectors) == 1 else None


def spread(context: Any, builder: Any, vector: Any, kinds: Any, values: Any) -> list[Any]:
    """The values as vectors of this type, with each plain number copied to every lane."""
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    first = ir.Constant(ir.VectorType(cgutils.int32_t, WIDTH), None)

    def copies(kind: Any, value: Any) -> Any:
        number = context.cast(builder, value, kind, vector.dtype)
        one = builder.insert_element(empty, number, cgutils.int32_t(0))
        return builder.shuffle_vector(one, empty, first)

    return [v if k == vector else copies(k, v) for k, v in zip(kinds, values, strict=True)]


def call_llvm(builder: Any, name: str, *values: Any) -> Any:
    """One of LLVM's intrinsics, on vectors of floats."""
    kind = values[0].type
    function = ir.FunctionType(kind, [kind] * len(values))
    name = f"llvm.{name}.v{WIDTH}{kind.element.intrinsic_name}"
    return builder.call(cgutils.get_or_insert_function(builder.module, function, name), values)


def _define(operation: Any) -> None:
    @type_callable(operation)
    def result(_context: Any) -> Any:
        return lambda a, b: common(a, b) and (MASK if operation in COMPARISONS else common(a, b))

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector: Any = common(*signature.args)
        a, b = spread(context, builder, vector, signature.args, values)
        if operation in COMPARISONS:
            return getattr(builder, COMPARE[vector.kind])(COMPARISONS[operation], a, b)
        return getattr(builder, INSTRUCTIONS[operation][vector.kind])(a, b)

    for pair in ((VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType)):
        lower_builtin(operation, *pair)(emit)


for _operation in INSTRUCTIONS | COMPARISONS:
    _define(_operation)

type_callable(operator.invert)(lambda _context: lambda mask: MASK if mask == MASK else None)
lower_builtin(operator.invert, VectorType)(lambda _c, builder, _s, args: builder.not_(*args))
type_callable(operator.neg)(lambda _context: lambda x: common(x))
lower_builtin(operator.neg, VectorType)(lambda _c, builder, _s, args: builder.fneg(*args))


@intrinsic
def full(_context: Any, x: Any) -> Any:
    """A number in every lane, as float64."""
    vector = VectorType(types.float64)
    return vector(x), lambda context, builder, signature, values: spread(
        context, builder, vector, signature.args, values
    )[0]


@intrinsic
def where(_context: Any, mask: Any, a: Any, b: Any) -> Any:
    """`a if mask else b` in each lane. Two plain numbers give float64."""
    vector = common(a, b) or VectorType(types.float64)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = spread(context, builder, vector, signature.args[1:], values[1:])
        return builder.select(values[0], *choices)

    return vector(mask, a, b), emit


def _extreme(comparison: str) -> Any:
    def extreme(_context: Any, a: Any, b: Any) -> Any:
        vector: Any = common(a, b)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            x, y = spread(context, builder, vector, signature.args, values)
            return builder.select(builder.fcmp_ordered(comparison, x, y), x, y)

        return vector(a, b), emit

    return intrinsic(extreme)


minimum, maximum = _extreme("<"), _extreme(">")


@intrinsic
def sqrt(_context: Any, x: Any) -> Any:
    return x(x), lambda _context, builder, _signature, values: call_llvm(builder, "sqrt", *values)


@intrinsic
def cast(_context: Any, x: Any, dtype: Any) -> Any:
    """A signed integer or a float, as a float of another type."""
    vector = VectorType(dtype.dtype)
    name = "sitofp" if x.kind else "fpext" if vector.dtype == types.float64 else "fptrunc"
    return vector(x, dtype), _conversion(name)


@intrinsic
def view(_context: Any, x: Any, dtype: Any) -> Any:
    """The same bits as another type."""
    return VectorType(dtype.dtype)(x, dtype), _conversion("bitcast")


def _conversion(name: str) -> Any:
    return lambda context, builder, signature, values: getattr(builder, name)(
        values[0], context.get_value_type(signature.return_type)
    )


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of the vector that starts at an index of an array."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    vector = context.get_value_type(VectorType(signature.args[0].dtype))
    return builder.bitcast(builder.gep(array.data, [values[1]]), vector.as_pointer())


@intrinsic
def load(_context: Any, array: Any, index: Any) -> Any:
    """The WIDTH numbers of a contiguous array from this flat index on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return VectorType(array.dtype)(array, types.intp), emit


@intrinsic
def store(_context: Any, array: Any, index: Any, x: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, VectorType(array.dtype)), emit


@intrinsic
def chosen(_context: Any, mask: Any) -> Any:
    """An integer with bit i set if the mask holds in lane i: true if it holds in any."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(mask), emit
