"""Formulas as a list of operations, which a kernel is generated from and numpy can run.

Whatever holds no population is worked out here and becomes a constant. So the operations depend on
the formulas alone, and one kernel serves every value of the parameters and of α.
"""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...checks import rounded
from ...equations.parts import Parts
from ...equations.tree import OPERATIONS, Formula, Name, Number, Operation
from ..coordinates import exp, log

Instruction = tuple[str, tuple[int, ...]]
"""An operator and the places of its arguments in the list; or "size" or "constant", and which."""

HIGHEST_PRODUCT = 16
"""A whole power up to this, if typed as a number, is multiplied out."""

LOG10_E = 0.4342944819032518


def _power(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    size = np.where((y == 0) | (np.abs(x) == 1), 1.0, exp(y * log(np.abs(x))))
    sign = np.where(y % 2 == 0, 1.0, np.where(y % 2 == 1, -1.0, math.nan))
    return np.where(x < 0, sign * size, size)


PORTABLE: dict[str, Callable[..., Any]] = OPERATIONS | {"exp": exp, "ln": log, "^": _power}
"""With the same last bit on every machine, which numpy's own do not promise."""


def _apply(operator: str, *arguments: Any) -> np.ndarray:
    return np.asarray(PORTABLE[operator](*arguments), dtype=np.float64)


@dataclass(frozen=True)
class Program:
    instructions: tuple[Instruction, ...]
    results: tuple[int, ...]  # places in `instructions`: each population's rate, then each average
    constants: tuple[float, ...]

    @property
    def recipe(self) -> str:
        """All that the generated kernel depends on. It holds none of the user's text."""
        return json.dumps([self.instructions, self.results])

    def __call__(self, sizes: np.ndarray) -> np.ndarray:
        """A row for each result, from a row for each population."""
        leaves: dict[str, Any] = {"size": sizes, "constant": np.array(self.constants)}
        values: list[np.ndarray] = []
        results = np.empty((len(self.results), *sizes.shape[1:]))
        with np.errstate(all="ignore"):
            for operator, places in self.instructions:
                if operator in leaves:
                    values.append(leaves[operator][places[0]])
                else:
                    values.append(_apply(operator, *(values[place] for place in places)))
        for row, place in enumerate(self.results):
            results[row] = values[place]
        return results


def program_for(parts: Parts, averages: Sequence[Formula] = ()) -> Program:
    """The rates dX/dt in Stratonovich's sense, in which noise just multiplies X by e^(σ·ΔB)."""
    writer, results = _Writer(parts), []
    terms = zip(parts.populations, parts.drift, parts.boost, parts.variances, strict=True)
    with np.errstate(all="ignore"):
        for name, drift, boost, variance in terms:
            per_head = rounded(boost) - rounded(variance / 2)
            extra = writer.apply("*", per_head, writer.value(Name(name)))
            results.append(writer.apply("+", writer.value(drift), extra))
        results += [writer.value(formula) for formula in averages]
    places = tuple(map(writer.place, results))
    return Program(tuple(writer.instructions), places, tuple(writer.constants))


@dataclass(frozen=True)
class _Varying:
    """A value that depends on the sizes."""

    place: int


_Value = _Varying | float


class _Writer:
    def __init__(self, parts: Parts) -> None:
        self.instructions: list[Instruction] = []
        self.constants: list[float] = []
        self.known: dict[Formula, _Value] = {Name(n): v for n, v in parts.parameters.items()}
        for i, name in enumerate(parts.populations):
            self.known[Name(name)] = self._append("size", i)

    def value(self, formula: Formula) -> _Value:
        """A part that occurs twice is computed once."""
        if isinstance(formula, Number):
            return float(formula.value)
        if isinstance(formula, Operation) and formula not in self.known:
            self.known[formula] = self._operation(formula)
        return self.known[formula]

    def apply(self, operator: str, *arguments: _Value) -> _Value:
        if any(isinstance(argument, _Varying) for argument in arguments):
            return self._append(operator, *map(self.place, arguments))
        return float(_apply(operator, *map(np.array, arguments)))

    def place(self, value: _Value) -> int:
        if isinstance(value, _Varying):
            return value.place
        self.constants.append(value)
        return self._append("constant", len(self.constants) - 1).place

    def _append(self, operator: str, *places: int) -> _Varying:
        self.instructions.append((operator, places))
        return _Varying(len(self.instructions) - 1)

    def _operation(self, formula: Operation) -> _Value:
        """In a cheaper form, where there is one."""
        operator, last = formula.operator, formula.arguments[-1]
        values = [self.value(argument) for argument in formula.arguments]
        if operator == "log10":
            return self.apply("*", self.apply("ln", *values), LOG10_E)
        if operator == "/" and isinstance(values[0], _Varying) and isinstance(values[1], float):
            return self.apply("*", values[0], self.apply("/", 1.0, values[1]))
        if operator == "^" and isinstance(last, Number):
            if last.value == 0.5:
                return self.apply("sqrt", values[0])
            if last.value in range(1, HIGHEST_PRODUCT + 1):
                return self._product(values[0], int(last.value))
        return self.apply(operator, *values)

    def _product(self, base: _Value, power: int) -> _Value:
        if power == 1:
            return base
        root = self._product(base, power // 2)
        square = self.apply("*", root, root)
        return self.apply("*", square, base) if power % 2 else square
