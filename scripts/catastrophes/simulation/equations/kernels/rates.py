"""Generate the kernel that evaluates a model's formulas, and call it from another.

A recipe's operations go straight to LLVM, one by one. No source text is written or run.
"""

import json
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import carray, from_dtype, types
from numba.extending import intrinsic

from ...kernels.vectors import Vector, full, inline
from ...kernels.workspace import Lanes, side_by_side
from ..layout import WORKSPACE
from .functions import FUNCTIONS

SIGNATURE = types.void(
    types.CPointer(from_dtype(WORKSPACE)), types.CPointer(types.float64), types.int64
)
"""The workspace, the program's constants, and the first row of `rates` to fill."""


@inline
def size(lanes: Lanes, i: int) -> Vector:
    return lanes.point[i]


@inline
def constant(constants: Any, i: int) -> Vector:
    return full(constants[i])


@inline
def put(lanes: Lanes, first: int, i: int, value: Vector) -> None:
    lanes.rates[first + i] = value


def kernel_for(recipe: str) -> tuple[Callable[..., None], Any]:
    """The function that fills `rates` from `point`, and its signature."""
    instructions, results = json.loads(recipe)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, constants, first = zip(signature.args, arguments, strict=True)

        def call(function: Any, *operands: tuple[Any, Any]) -> tuple[Any, Any]:
            """Operands and result are each a pair of numba's type and LLVM's value."""
            kinds, values = zip(*operands, strict=True)
            callee = context.typing_context.resolve_value_type(function)
            typed = context.typing_context.resolve_function_type(callee, kinds, {})
            implementation = context.get_function(callee, typed)
            context.add_linking_libs(getattr(implementation, "libs", ()))
            return typed.return_type, implementation(builder, values)

        def index(i: int) -> tuple[Any, Any]:
            return types.int64, context.get_constant(types.int64, i)

        leaves, computed = {"size": (size, lanes), "constant": (constant, constants)}, []
        for operator, places in instructions:
            if operator in leaves:
                computed.append(call(*leaves[operator], index(*places)))
            else:
                computed.append(call(FUNCTIONS[operator], *(computed[k] for k in places)))
        for i, place in enumerate(results):
            call(put, lanes, first, index(i), computed[place])
        return context.get_dummy_value()

    @intrinsic
    def evaluate(_context: Any, lanes: Any, constants: Any, first: Any) -> Any:
        return types.none(lanes, constants, first), emit

    def kernel(work: Any, constants: Any, first: int) -> None:
        evaluate(side_by_side(carray(work, 1)[0]), constants, first)

    return kernel, SIGNATURE


@intrinsic
def call_kernel(_context: Any, address: Any, lanes: Any, constants: Any, first: Any) -> Any:
    """Call the function of type SIGNATURE that is at this address."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in values[1:]])
        builder.call(builder.bitcast(values[0], kind.as_pointer()), values[1:])
        return context.get_dummy_value()

    return types.none(address, lanes, constants, types.int64), emit
