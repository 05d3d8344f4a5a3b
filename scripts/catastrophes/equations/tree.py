"""A formula as a tree: its three kinds of node, its value by numpy, and its text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Operation:
    """One of `OPERATIONS`, on one argument or two."""

    operator: str
    arguments: tuple[Formula, ...]


Formula = Number | Name | Operation


def _by_numpy(name: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module("numpy"), name)(*arguments)


COMPARISONS: dict[str, Callable[..., Any]] = {
    "<": _by_numpy("less"),
    "<=": _by_numpy("less_equal"),
    ">": _by_numpy("greater"),
    ">=": _by_numpy("greater_equal"),
    "==": _by_numpy("equal"),
    "!=": _by_numpy("not_equal"),
}
"""Each gives 1 or 0."""

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": _by_numpy("exp"),
    "ln": _by_numpy("log"),
    "log10": _by_numpy("log10"),
    "sqrt": _by_numpy("sqrt"),
    "abs": _by_numpy("abs"),
    "min": _by_numpy("minimum"),
    "max": _by_numpy("maximum"),
}
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": _by_numpy("add"),
    "-": _by_numpy("subtract"),
    "*": _by_numpy("multiply"),
    "/": _by_numpy("divide"),
    "^": _by_numpy("power"),
    "negative": _by_numpy("negative"),
    **COMPARISONS,
    **FUNCTIONS,
}

BINDING = {**dict.fromkeys(COMPARISONS, 1), "+": 2, "-": 2, "*": 3, "/": 3, "negative": 4, "^": 5}
"""How tightly an operator holds its arguments."""

TIGHTEST = 6
"""The binding of a number, a name or a function, which never need brackets."""


def nodes(formula: Formula) -> Iterator[Formula]:
    """Every node, with the arguments of an operation before it."""
    if isinstance(formula, Operation):
        for argument in formula.arguments:
            yield from nodes(argument)
    yield formula


def names_in(formula: Formula) -> set[str]:
    return {node.name for node in nodes(formula) if isinstance(node, Name)}


def substituted(formula: Formula, values: Mapping[str, float]) -> Formula:
    """With numbers in the place of these names."""
    if isinstance(formula, Operation):
        arguments = tuple(substituted(argument, values) for argument in formula.arguments)
        return Operation(formula.operator, arguments)
    if isinstance(formula, Name) and formula.name in values:
        return Number(float(values[formula.name]))
    return formula


def evaluate(formula: Formula, values: Mapping[str, ArrayLike]) -> NDArray[np.float64]:
    """The value, in the shape that all of `values` broadcast to.

    Where it has none, it is inf or NaN without a warning: the caller knows what that means.
    """
    import numpy as np

    def value(node: Formula) -> NDArray[np.float64]:
        if isinstance(node, Operation):
            result = OPERATIONS[node.operator](*map(value, node.arguments))
        else:
            result = node.value if isinstance(node, Number) else values[node.name]
        return np.asarray(result, dtype=np.float64)

    with np.errstate(all="ignore"):
        return value(formula) + np.zeros(np.broadcast_shapes(*map(np.shape, values.values())))


def as_text(formula: Formula) -> str:
    """Text that parses to the same tree, with no more brackets than that needs."""
    if isinstance(formula, Number):
        return repr(formula.value).removesuffix(".0")
    if isinstance(formula, Name):
        return formula.name
    operator, arguments = formula.operator, formula.arguments
    if operator in FUNCTIONS:
        return f"{operator}({', '.join(map(as_text, arguments))})"
    binding = BINDING[operator]
    if operator == "negative":
        return "-" + _bracketed(arguments[0], binding + 1)
    # Powers group from the right, comparisons not at all, and the rest from the left.
    left = _bracketed(arguments[0], binding + (operator == "^" or operator in COMPARISONS))
    right = _bracketed(arguments[1], binding + (operator != "^"))
    space = " " if binding <= BINDING["+"] else ""
    return f"{left}{space}{operator}{space}{right}"


def _bracketed(formula: Formula, least: int) -> str:
    """In brackets if it binds less tightly than `least`."""
    text = as_text(formula)
    if isinstance(formula, Operation):
        binding = BINDING.get(formula.operator, TIGHTEST)
    else:
        binding = BINDING["negative"] if text.startswith("-") else TIGHTEST
    return text if binding >= least else f"({text})"
