"""The generated kernel and the planner's numpy, against numpy's own values of random formulas."""

import math

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from catastrophes.equations.parts import Parts
from catastrophes.equations.tree import OPERATIONS, Name, Number, Operation, as_text, nodes
from catastrophes.simulation.equations.layout import WORKSPACE
from catastrophes.simulation.equations.program import program_for
from catastrophes.simulation.equations.run import RATES
from catastrophes.simulation.layout import LANES, empty_workspace
from streams import rows_of

UNARY = ("negative", "exp", "ln", "log10", "sqrt", "abs")
BINARY = [operator for operator in OPERATIONS if operator not in UNARY]
A, B = Name("A"), Name("B")
PARTS = Parts(("A", "B"), (Number(0), Number(0)), {"k": -3.0, "q": 0.37}, (0, 0), (), ())
ROOM = WORKSPACE["rates"].shape[0] - 2
SOME_LANES = LANES // 2  # every CPU has these

leaves = st.sampled_from([A, B, A, B, Name("k"), Name("q"), *map(Number, [0, 0.5, 1, 2, 5, 7.3])])
formulas = st.recursive(
    leaves,
    lambda inner: (
        st.builds(Operation, st.sampled_from(UNARY), st.tuples(inner))
        | st.builds(Operation, st.sampled_from(BINARY), st.tuples(inner, inner))
    ),
    max_leaves=8,
)


def by_kernel(program, sizes):
    kernel, work = RATES.load("rates", program.recipe), empty_workspace(WORKSPACE)
    constants, results = np.array(program.constants), []
    for chunk in np.split(sizes, sizes.shape[1] // SOME_LANES, axis=1):
        rows_of(work, "point")[:2, :SOME_LANES] = chunk
        kernel(work.ctypes.data, constants.ctypes.data, 0)
        results.append(rows_of(work, "rates")[: len(program.results), :SOME_LANES].copy())
    return np.concatenate(results, axis=1)


def assert_each_operation_is_numpys(trees, sizes, run):
    """On the arguments that it got, so that no cancellation or switch magnifies a rounding."""
    parts = list(dict.fromkeys(node for tree in trees for node in nodes(tree)))[:ROOM]
    values = dict(zip(parts, run(program_for(PARTS, parts), sizes)[2:], strict=True))
    for node, value in values.items():
        with np.errstate(all="ignore"):
            if not isinstance(node, Operation):
                np.testing.assert_array_equal(value, PARTS.value(node, *sizes))
                continue
            arguments = [values[argument] for argument in node.arguments]
            expected = OPERATIONS[node.operator](*arguments) + 0.0
        if node.operator == "^":  # C has rules of its own for a base of −0 or −inf
            base = arguments[0]
            is_usual = ~np.signbit(base) | ((base < 0) & np.isfinite(arguments).all(axis=0))
            value, expected = value[is_usual], expected[is_usual]
        np.testing.assert_allclose(value, expected, 1e-11, 1e-300, err_msg=as_text(node))


def random_sizes():
    rng = np.random.default_rng(0)
    return np.hstack([rng.integers(0, 4, (2, 64)), rng.lognormal(0, 4, (2, 448))])


@settings(max_examples=3, phases=[Phase.generate])  # each compiles a kernel
@given(st.lists(formulas, min_size=40, max_size=40))
def test_the_kernel_computes_random_formulas(trees):
    assert_each_operation_is_numpys(trees, random_sizes(), by_kernel)


@given(st.lists(formulas, min_size=1, max_size=5))
def test_the_planner_computes_random_formulas(trees):
    assert_each_operation_is_numpys(trees, random_sizes(), lambda program, sizes: program(sizes))


def test_the_kernel_computes_every_operation_at_the_ends_of_the_floats():
    ends = [0, 1e-310, 1e-200, 0.3, 1 - 1e-12, 1, 2, 3, 709.7, 745, 2.0**53, 1e300, math.inf]
    ends = [*ends, *(-x for x in ends[1:]), *[math.nan] * 7]
    trees = [Operation(operator, (A,)) for operator in UNARY]
    trees += [Operation(operator, (A, B)) for operator in BINARY]
    assert_each_operation_is_numpys(trees, np.reshape(np.meshgrid(ends, ends), (2, -1)), by_kernel)
