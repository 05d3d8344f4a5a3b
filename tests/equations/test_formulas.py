"""Text becomes a tree that means what a scientist would read, or an error that shows the mend."""

import math
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from catastrophes import InputError
from catastrophes.equations.formulas import DEEPEST, LONGEST, parse
from catastrophes.equations.tree import OPERATIONS, Name, Number, Operation, as_text, evaluate

VALUES = {"X": 3.0, "r": 0.5, "K": 8.0, "lambda": 2.0, "yield": 7.0, "θ": 2.0, "N₁": 5.0, "兎": 4.0}
UNARY = ["negative", "exp", "ln", "log10", "sqrt", "abs"]


def operations(children):
    binary = st.sampled_from([name for name in OPERATIONS if name not in UNARY])
    return st.builds(Operation, st.sampled_from(UNARY), st.tuples(children)) | st.builds(
        Operation, binary, st.tuples(children, children)
    )


NAMES = st.sampled_from(list(VALUES)).map(Name)
TREES = st.recursive(NAMES | st.floats(1e-30, 1e30).map(Number), operations, max_leaves=12)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("r*X*(1 - X/K)", 0.9375),
        ("-X^2", -9),
        ("2^-X*K", 1),
        ("2^3^2", 512),
        ("2**X**θ", 512),
        ("K/2/2 - 1 - 1", 0),
        ("1 + X > 2*2", 0),
        ("(X >= 3) + (X <= 3) + (X == 3) + (X != 3) + (X < 3)", 3),
        ("min(K, X, 5) + max(1, r)", 4),
        ("log(exp(2)) + ln(1) + log10(1e3) + sqrt(abs(-4))", 7),
        ("lambda*yield + N₁*兎", 34),
        ("+X*-.5E1\n\t- -1.", -14),
        (4, 4),
    ],
)
def test_a_formula_means_what_it_says(text, value):
    assert evaluate(parse(text, VALUES), VALUES) == pytest.approx(value)


def test_a_constant_takes_the_shape_of_the_sizes():
    assert evaluate(parse("2"), {"X": np.zeros((2, 3))}).tolist() == [[2, 2, 2]] * 2


@settings(max_examples=300)
@given(TREES, st.sampled_from(["", " ", " \n "]))
def test_text_parses_back_to_its_tree_however_it_is_spaced(tree, space):
    text = re.sub(r"[(),*/^]", lambda symbol: space + symbol[0] + space, as_text(tree))
    try:
        parsed = parse(text.replace(" ", space), VALUES)
    except InputError as error:
        assume("has no finite value" not in error.cause)
        raise
    assert parsed == tree


@settings(max_examples=200)
@given(st.lists(st.sampled_from(["+", "-", "*", "/", "**", "*-", "**-", "/-"]), max_size=6))
def test_operators_bind_as_in_python(operators):
    text = "1.3" + "".join(f"{operator}1.{i + 1}" for i, operator in enumerate(operators))
    assert evaluate(parse(text), {}) == pytest.approx(eval(text))


@settings(max_examples=200)
@given(st.text("Xr12.e()+-*/^<=, ²·_'[") | st.text())
def test_any_text_gives_a_tree_or_an_input_error(text):
    with suppress(InputError):
        tree = parse(text, VALUES)
        assert parse(as_text(tree), VALUES) == tree


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("r X (1 - X/K)", "in 'r▸ X (1 - X/K)', an operator is missing"),
        ("r X (1 - X/K)", "did you mean 'r*X*(1 - X/K)'?"),
        ("rX(1 − X/K)", "did you mean 'r*X*(1 - X/K)'?"),
        ("2X²", "did you mean '2*X^2'?"),
        ("r*X*(1 - X/k)", "in 'r*X*(1 - X/▸k)', k is not known: the names are X, r, K"),
        ("r*X*(1 - X/k)", "did you mean 'r*X*(1 - X/K)'?"),
        ("r*X*[1 - X/K", "did you mean 'r*X*(1 - X/K)'?"),
        ("r*X)", "did you mean 'r*X'?"),
        ("sin(X)", "sin is not known: the functions are exp, ln"),
        ("r*t", "cannot depend on time"),
        ("e^X", "write exp(x)"),
        ("X - max(X - K", "YAML cuts a formula at its comma"),
        ("max(X)", "takes two or more"),
        ("ln(X, 2)", "takes one argument"),
        ("ln X", "needs brackets"),
        ("0,5*X", "write decimals with a point"),
        ("10 000*X", "nothing between its digits"),
        ("1 < X < K", "(a < X)*(X < b)"),
        ("X = r*X", "only the right side"),
        ("X*", "in 'X*▸', a number, a name or a bracket is missing"),
        ("9^9^9^9", "9^9^9 has no finite value"),
        ("X/(1 - 1)", "X/(1 - 1) has no finite value"),
        ("1e999", "too large"),
        (" ", "empty"),
        (None, "is not a formula"),
        ("X.real", "'.' has no meaning"),
        ("open('file')", "open is not known"),
        ("X + " * LONGEST + "X", "the limit is 2000"),
        ("+".join(["1e15*X"] * 100), "the limit is 2000"),
        ("(" * 900 + "X" + ")" * 900, "nested more than 100 deep"),
        ("-" * 900 + "X", "nested more than 100 deep"),
        ("+".join("X" * (DEEPEST + 2)), "nested more than 100 deep"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_points_at_the_place_and_shows_the_mend(text, said):
    with pytest.raises(InputError, match=re.escape(said)) as caught:
        parse(text, ["X", "r", "K"], "equations.X")
    assert caught.value.key == "equations.X"
    assert len(str(caught.value)) < 300


def test_the_deepest_formula_can_be_stored_and_read_again():
    tree = parse("1-(" * (DEEPEST - 1) + "1-X" + ")" * (DEEPEST - 1))
    assert parse(as_text(tree)) == tree
    assert math.isclose(evaluate(tree, {"X": 0.25}), 0.25)
