"""What the filter's functions are given, and how they are compiled."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from numba import njit

from ...native import Array

# One record of the type that has this name in `layout`. Setting a field writes to its array.
Draw: TypeAlias = Any
Row: TypeAlias = Any
Options: TypeAlias = Any
Component: TypeAlias = Any
Origin: TypeAlias = Any
Outcome: TypeAlias = Any
Cell: TypeAlias = Any
Progress: TypeAlias = Any


class Workspace(NamedTuple):
    """The arrays that the filter works in. The caller makes them."""

    filtered: Array  # the mixture, given the counts so far
    updated: Array  # the next such mixture, while it is made
    reduced: Array  # a mixture on the lattice, before a step
    tape: Array  # the latest step's branches; when tracing, those of every step
    origins: Array  # of the branches on the tape; empty unless tracing
    cells: Array
    outcomes: Array
    progress: Progress


class Results(NamedTuple):
    """As in `running.Filtered`."""

    densities: Array
    present: Array
    paths: Array
    tallies: Array


inline: Callable[[Callable[..., Any]], Callable[..., Any]] = njit(
    forceinline=True,
    error_model="numpy",
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
    _nrt=False,
)
"""Into its caller, and without counting references: the caller owns every array."""
