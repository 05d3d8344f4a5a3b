"""The workspace as the rules see it: `lanes.state` is a vector, and so is `lanes.noise[k]`."""

import operator
from typing import Any

from numba import from_dtype, types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from .vectors import VectorType

Lanes = Any  # a value of LanesType


class LanesType(types.Opaque):  # type: ignore[misc]
    """The address of a workspace, whose fields are these."""

    def __init__(self, record: Any) -> None:
        self.fields = record.dtype.fields
        super().__init__(f"lanes of {' '.join(self.fields)}")


class RowsType(types.Opaque):  # type: ignore[misc]
    """The address of a field that holds several vectors."""

    def __init__(self, row: VectorType) -> None:
        self.row = row
        super().__init__(f"rows of {row}")


register_model(LanesType)(models.OpaqueModel)
register_model(RowsType)(models.OpaqueModel)


@intrinsic
def side_by_side(_context: Any, record: Any) -> Any:
    """All lanes of a workspace record at once."""
    return LanesType(record)(record), lambda _context, builder, _signature, values: builder.bitcast(
        values[0], cgutils.voidptr_t
    )


def _type_of(kind: LanesType, name: str) -> Any:
    field = kind.fields[name][0]
    vector = VectorType(from_dtype(field.base))
    return vector if field.ndim == 1 else RowsType(vector)


@infer_getattr
class Fields(templates.AttributeTemplate):  # type: ignore[misc]
    key = LanesType

    def generic_resolve(self, kind: LanesType, name: str) -> Any:
        return _type_of(kind, name)


def _field(context: Any, builder: Any, kind: LanesType, lanes: Any, name: str) -> Any:
    offset = cgutils.intp_t(kind.fields[name][1])
    address = builder.gep(lanes, [offset], inbounds=True)
    return builder.bitcast(address, context.get_value_type(_type_of(kind, name)).as_pointer())


@lower_getattr_generic(LanesType)
def _get(context: Any, builder: Any, kind: LanesType, lanes: Any, name: str) -> Any:
    address = _field(context, builder, kind, lanes, name)
    if isinstance(_type_of(kind, name), RowsType):
        return builder.bitcast(address, cgutils.voidptr_t)
    return builder.load(address, align=64)


@lower_setattr_generic(LanesType)
def _set(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind = signature.args[0]
    vector = context.cast(builder, values[1], signature.args[1], _type_of(kind, name))
    builder.store(vector, _field(context, builder, kind, values[0], name), align=64)


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = context.get_value_type(signature.args[0].row)
    return builder.gep(builder.bitcast(values[0], vector.as_pointer()), [values[1]], inbounds=True)


@type_callable(operator.getitem)
def _type_get_row(_context: Any) -> Any:
    return lambda rows, k: rows.row if isinstance(rows, RowsType) else None


@type_callable(operator.setitem)
def _type_set_row(_context: Any) -> Any:
    return lambda rows, k, x: types.none if isinstance(rows, RowsType) and x == rows.row else None


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _get_row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row(context, builder, signature, values), align=64)


@lower_builtin(operator.setitem, RowsType, types.Integer, VectorType)
def _set_row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _row(context, builder, signature, values), align=64)
    return context.get_dummy_value()
