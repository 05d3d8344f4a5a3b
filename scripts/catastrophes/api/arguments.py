"""Arguments as a numpy user gives them: arrays for numbers, and generators for seeds."""

import math
import os
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..checks import InputError, checked
from ..equations.model import Equations
from ..models import AnyModel, Model, checked_any_model, checked_model

# As text, because numpy loads `random`, which is slow, only on use.
Seed: TypeAlias = "int | np.random.Generator | np.random.SeedSequence | None"
Numbers = Any
"""A float for single arguments, else an array of their broadcast shape."""


def checked_array(key: str, value: object, check: Callable[[object], float]) -> NDArray[np.float64]:
    """Apply a check to a number, or to each of an array's."""
    given = np.asarray(value, dtype=object)
    return np.array([checked(key, item, check) for item in given.flat]).reshape(given.shape)


def broadcast(**arrays: np.ndarray) -> tuple[np.ndarray, ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{key} {array.shape}" for key, array in arrays.items())
        raise InputError("x0", f"these shapes do not broadcast: {shapes}") from None


def plain(array: np.ndarray) -> Numbers:
    """A float in place of an array of no dimensions."""
    return array if array.ndim else float(array)


def checked_start(model: Model, x0: object, threshold: object) -> tuple[Model, float, float]:
    """The model, x0 and the threshold, as the solvers take them."""
    return model, *checks.check_threshold(checked_model(model).K, x0, threshold)


def checked_point(model: AnyModel, x0: object, threshold: object) -> tuple[AnyModel, float, float]:
    """The same for any model of one population. Only logistic growth has a K to keep clear of."""
    K = math.inf if isinstance(model, Equations) else model.K
    return model, *checks.check_threshold(K, x0, threshold)


def solver_starts(model: AnyModel, x0: object) -> NDArray[np.float64]:
    """x0 as an array, which `Equations` may also give by the name of their one population."""
    from ..theory.processes import require_solver

    require_solver(checked_any_model(model))
    if isinstance(model, Equations) and isinstance(x0, Mapping):
        [x0] = model.each("x0", x0, checks.positive)
    return checked_array("x0", x0, checks.positive)


def checked_horizon(horizon: object) -> float | None:
    """Of a simulation. None, like inf, lets each trial run until extinction."""
    time = math.inf if horizon is None else checked("horizon", horizon, checks.capacity)
    return time if math.isfinite(time) else None


def seed_number(seed: Seed) -> int:
    """None draws a fresh seed, and a numpy generator gives its next."""
    if seed is None:
        return int.from_bytes(os.urandom(16), "little")
    if isinstance(seed, np.random.SeedSequence | np.random.BitGenerator):
        seed = np.random.default_rng(seed)
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return int.from_bytes(seed.bytes(16), "little")
    return checked("seed", seed, checks.seed_number)
