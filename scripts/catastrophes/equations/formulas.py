"""From the text of a formula to a checked tree. The text is never run.

The parser is our own because Python's takes neither `lambda` nor `yield` as a name, and reads `^`
as something else.
"""

import difflib
import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from numbers import Real

from ..checks import InputError
from .tree import (
    BINDING,
    COMPARISONS,
    FUNCTIONS,
    Formula,
    Name,
    Number,
    Operation,
    as_text,
    evaluate,
    names_in,
    nodes,
)

LONGEST = 2000
"""Characters in a formula."""

DEEPEST = 100
"""Operations or brackets within one another. Each term of a sum counts as one more."""

SHOWN = 40
"""Characters that an error quotes on each side of the place."""

MOST_MENDS = 10
"""That one error shows."""

SYNONYMS = {"**": "^", "log": "ln"}
CALLABLE = (*FUNCTIONS, "log")
NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
SYMBOL = re.compile(r"\*\*|[<>=!]=|[-+*/^<>(),]")
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
RESPELLINGS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    **dict.fromkeys("[{", "("),
    **dict.fromkeys("]}", ")"),
    **{"÷": "/", "²": "^2", "³": "^3", "≤": "<=", "≥": ">=", "≠": "!=", "√": "sqrt"},
}
HINTS = {
    "t": "a formula cannot depend on time",
    "e": "for e^x write exp(x)",
    "pi": "write it as 3.14159",
    "if": "for a switch multiply by a comparison, as in h*(X > b)",
}


@dataclass(frozen=True)
class Token:
    kind: str
    """"number", "name", "end", or the symbol itself."""
    start: int
    stop: int


@dataclass
class _Mistake(Exception):
    token: Token
    cause: str
    mend: str | None = None  # what to write in the token's stead


def parse(text: object, names: Collection[str] | None = None, key: str = "formula") -> Formula:
    """The tree of a formula over `names`, or over any if they are not given.

    A mistake is an `InputError` for `key`, which points at the place and shows the mend.
    """
    if isinstance(text, bool) or not isinstance(text, str | Real):
        raise InputError(key, f"{text!r} is not a formula; give text, as in 'r*X*(1 - X/K)'")
    written = " ".join(unicodedata.normalize("NFC", str(text)).split())
    if not written:
        raise InputError(key, "the formula is empty; for no change write 0")
    _check_length(written, key)
    try:
        formula = _Parser(written, names, key).whole()
    except _Mistake as mistake:
        start = mistake.token.start
        place = _excerpt(f"{written[:start]}▸{written[start:]}", start)
        mended = _mended(written, mistake, names)
        advice = "" if mended == written else f"; did you mean {_excerpt(mended, start)!r}?"
        raise InputError(key, f"in {place!r}, {mistake.cause}{advice}") from None
    _check_length(as_text(formula), key)  # so that what is stored can be read again
    check_constants(formula, {}, key)
    return formula


def check_constants(formula: Formula, values: Mapping[str, float], key: str) -> None:
    """Refuse a part that these values leave without a finite value, whatever the other names."""
    for node in nodes(formula):
        if not isinstance(node, Operation):
            continue
        part = Operation("/", (Number(1), node.arguments[1])) if node.operator == "/" else node
        for constant in (node, part):
            used = sorted(names_in(constant))
            if values.keys() >= set(used) and not math.isfinite(evaluate(constant, values)):
                given = "".join(f", with {name} = {values[name]:g}" for name in used)
                raise InputError(key, f"{_excerpt(as_text(node), 0)} has no finite value{given}")


def _check_length(text: str, key: str) -> None:
    if len(text) > LONGEST:
        raise InputError(key, f"the formula has {len(text)} characters; the limit is {LONGEST}")


def _excerpt(text: str, place: int) -> str:
    start, stop = max(place - SHOWN, 0), place + SHOWN
    return "…" * (start > 0) + text[start:stop] + "…" * (stop < len(text))


def _mended(text: str, mistake: _Mistake, names: Collection[str] | None) -> str:
    """With this mistake mended, and those after it for as long as each has a mend."""
    for _ in range(MOST_MENDS):
        if mistake.mend is None:
            break
        text = text[: mistake.token.start] + mistake.mend + text[mistake.token.stop :]
        try:
            _Parser(text, names, "").whole()
        except _Mistake as later:
            mistake = later
        except InputError:
            break
        else:
            break
    return text


def checked_name(name: object, key: str) -> str:
    """A name that a formula can use, in the form in which `parse` reads it."""
    if isinstance(name, bool):
        raise InputError(key, f"{name} is not a name; YAML reads on, off, yes and no so: quote it")
    written = unicodedata.normalize("NFC", name) if isinstance(name, str) else ""
    if not written or _end_of_name(written, 0) != len(written):
        raise InputError(
            key, f"{name!r} is not a name; use letters, digits and _, and begin with a letter"
        )
    if written in CALLABLE:
        raise InputError(key, f"{written} is a function; choose another name")
    return written


def _end_of_name(text: str, start: int) -> int:
    if not text[start].isidentifier():
        return start
    for stop in range(start + 1, len(text)):
        letter = text[stop]
        if letter in RESPELLINGS or not (f"_{letter}".isidentifier() or letter in SUBSCRIPTS):
            return stop
    return len(text)


def _factors(name: str, names: Collection[str]) -> list[str]:
    """Known names that spell `name` when run together, or none."""
    spelt: dict[int, list[str]] = {0: []}
    for start in range(len(name)):
        for known in sorted(names) if start in spelt else ():
            if name.startswith(known, start):
                spelt.setdefault(start + len(known), [*spelt[start], known])
    return spelt.get(len(name), [])


def _depth(formula: Formula) -> int:
    return 1 + max(map(_depth, formula.arguments)) if isinstance(formula, Operation) else 0


class _Parser:
    """Precedence climbing, by `BINDING`."""

    def __init__(self, text: str, names: Collection[str] | None, key: str) -> None:
        self.text, self.names, self.key = text, names, key
        self.nesting = 0
        self.last = Token("end", 0, 0)
        self.next = self._token_at(0)

    def whole(self) -> Formula:
        formula = self._expression()
        if self.next.kind == ")":
            raise _Mistake(self.next, "this ) closes nothing", mend="")
        if self.next.kind != "end":
            raise self._stray_comma()
        return formula

    def _expression(self, least: int = 0) -> Formula:
        """As much as is held by operators that bind at least this tightly."""
        self.nesting += 1
        if self.nesting > 2 * DEEPEST:  # an operation and its brackets each take one
            raise self._too_deep()
        formula, compared = self._operand(), False
        while (binding := BINDING.get(self.next.kind, -1)) >= least:
            token = self._take()
            if compared:
                raise _Mistake(token, "comparisons do not chain; write (a < X)*(X < b)")
            compared = token.kind in COMPARISONS
            right = self._expression(binding + (token.kind != "^"))
            formula = self._operation(token.kind, formula, right)
        if self.next.kind in ("number", "name", "("):
            gap = Token("*", self.last.stop, self.next.start)
            if self.last.kind == "number" and self._word(self.next).lstrip("_").isdecimal():
                raise _Mistake(gap, "write a number with nothing between its digits")
            raise _Mistake(gap, "an operator is missing", mend="*")
        self.nesting -= 1
        return formula

    def _operand(self) -> Formula:
        token = self._take()
        if token.kind == "number":
            if math.isinf(value := float(self._word(token))):
                raise _Mistake(token, "this number is too large")
            return Number(value)
        if token.kind == "name":
            return self._call(token) if self._word(token) in CALLABLE else self._name(token)
        if token.kind in ("+", "-"):
            operand = self._expression(BINDING["negative"])
            return operand if token.kind == "+" else self._operation("negative", operand)
        if token.kind != "(":
            raise _Mistake(token, "a number, a name or a bracket is missing")
        formula = self._expression()
        if self.next.kind == ",":
            raise self._stray_comma()
        if self._take().kind != ")":
            raise _Mistake(self.last, "a ( is never closed", mend=")")
        return formula

    def _name(self, token: Token) -> Name:
        name, names = self._word(token), self.names
        if names is None or name in names:
            return Name(name)
        unknown = f"{name} is not known"
        if factors := _factors(name, names):
            raise _Mistake(token, unknown, mend="*".join(factors))
        if name in HINTS:
            raise _Mistake(token, f"{unknown}: {HINTS[name]}")
        called = self.next.kind == "("
        choices = CALLABLE if called else names
        listed = f"the {'functions' if called else 'names'} are {', '.join(choices) or 'none'}"
        by_case = {choice.casefold(): choice for choice in choices}
        close = difflib.get_close_matches(name.casefold(), by_case, n=1, cutoff=0.7)
        raise _Mistake(token, f"{unknown}: {listed}", by_case[close[0]] if close else None)

    def _call(self, token: Token) -> Formula:
        word = self._word(token)
        function, several = SYNONYMS.get(word, word), word in ("min", "max")
        example = f"{word}(X, 0)" if several else f"{word}(X)"
        if self._take().kind != "(":
            raise _Mistake(token, f"{word} needs brackets, as in {example}")
        arguments = [self._expression()]
        while self._take().kind == ",":
            arguments.append(self._expression())
        if self.last.kind != ")" and several and len(arguments) == 1:
            raise _Mistake(
                self.last,
                f"{word}( is never closed. Within {{…}} YAML cuts a formula at its comma: put it "
                f'in quotes, as in {{X: "{example}"}}',
            )
        if self.last.kind != ")":
            raise _Mistake(self.last, f"{word}( is never closed", mend=")")
        if several != (len(arguments) > 1):
            count = "two or more arguments" if several else "one argument"
            raise _Mistake(token, f"{word} takes {count}, as in {example}")
        formula = self._operation(function, *arguments[:2])
        for argument in arguments[2:]:
            formula = self._operation(function, formula, argument)
        return formula

    def _operation(self, operator: str, *arguments: Formula) -> Operation:
        formula = Operation(operator, arguments)
        if _depth(formula) > DEEPEST:
            raise self._too_deep()
        return formula

    def _take(self) -> Token:
        self.last, self.next = self.next, self._token_at(self.next.stop)
        return self.last

    def _word(self, token: Token) -> str:
        return self.text[token.start : token.stop]

    def _token_at(self, start: int) -> Token:
        start += self.text.startswith(" ", start)
        if start == len(self.text):
            return Token("end", start, start)
        if found := NUMBER.match(self.text, start):
            return Token("number", start, found.end())
        if found := SYMBOL.match(self.text, start):
            return Token(SYNONYMS.get(found[0], found[0]), start, found.end())
        if (stop := _end_of_name(self.text, start)) > start:
            return Token("name", start, stop)
        letter = self.text[start]
        cause = f"{letter!r} has no meaning in a formula"
        if letter == "=":
            cause += ": give only the right side of an equation, and compare with =="
        raise _Mistake(Token(letter, start, start + 1), cause, RESPELLINGS.get(letter))

    def _stray_comma(self) -> _Mistake:
        return _Mistake(self.next, "a comma belongs in min or max; write decimals with a point")

    def _too_deep(self) -> InputError:
        return InputError(self.key, f"the formula is nested more than {DEEPEST} deep")
