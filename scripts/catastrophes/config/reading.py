"""Read YAML as people type and save it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

import yaml

from ..checks import InputError
from ..counts.formats.decoding import decode

OPEN_BLOCKS = ("studies", "panels", "fits")
"""These may be left blank, as when all their lines are commented out."""

NULLS = ("~", "null", "Null", "NULL")
MAX_VALUES, MAX_DEPTH = 200_000, 20
"""YAML's aliases can multiply without end."""


def overlaid(base: Any, overlay: Any) -> Any:
    """Blocks merge key by key; anything else is replaced."""
    if not isinstance(overlay, Mapping):
        return None if overlay in NULLS else overlay  # --config leaves nested nulls as text
    merged = dict(base) if isinstance(base, Mapping) else {}
    for key, value in overlay.items():
        if value is None and key in OPEN_BLOCKS:
            continue
        merged[key] = overlaid(merged.get(key), value)
    return merged


def read_yaml(path: str | Path) -> dict[str, Any]:
    try:
        text = decode(Path(path).read_bytes())[0]
    except (OSError, ValueError) as error:
        raise InputError(str(path), getattr(error, "strerror", str(error))) from None
    return read_text(text, str(path))


def read_text(text: str, source: str, within: Sequence[str] = ()) -> dict[str, Any]:
    """A config with scalars left as text: YAML would read 010 as 8 and `no` as False."""
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        lines = sorted({mark.line + 1 for mark in (error.context_mark, error.problem_mark) if mark})
        where = ("lines " if lines[1:] else "line ") + " to ".join(map(str, lines))
        remedy = "check the indentation (spaces, not tabs), colons, brackets and quotes"
        raise InputError(source, f"{where}: {error.problem}; {remedy}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(source, " ".join(str(error).split())) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(source, "should hold `key: value` lines")
    return dict(_plain(root, list(within), iter(range(MAX_VALUES))))


def _plain(node: yaml.Node, path: list[str], allowance: Iterator[int]) -> Any:
    """As dicts, lists and text. Each value uses up one item of `allowance`."""
    if next(allowance, None) is None or len(path) > MAX_DEPTH:
        raise InputError(".".join(path[:3]), "is too large or too deeply nested")
    if isinstance(node, yaml.ScalarNode):
        if node.value == "" and path[-1] not in OPEN_BLOCKS:
            hint = (
                "is that a decimal comma?" if path[-1][:1].isdigit() else "null means the default"
            )
            raise InputError(
                ".".join(path), f"has no value (line {node.start_mark.line + 1}); {hint}"
            )
        return None if node.style is None and node.value in ("", *NULLS) else node.value
    if isinstance(node, yaml.SequenceNode):
        _refuse_decimal_commas(node, ".".join(path))
        return [_plain(item, [*path, str(i)], allowance) for i, item in enumerate(node.value)]
    if isinstance(node, yaml.MappingNode) and node.flow_style:
        refuse_cut_formula([(key.value, child.value) for key, child in node.value], *path)
    inherited: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key, child in node.value:
        name = str(key.value)
        value = _plain(child, [*path, name], allowance)
        if name == "<<":
            for block in value if isinstance(value, list) else [value]:
                inherited = block | inherited
        elif name in own:
            raise InputError(
                ".".join([*path, name]), f"given twice (line {key.start_mark.line + 1})"
            )
        else:
            own[name] = value
    return inherited | own


def refuse_cut_formula(entries: Sequence[tuple[Any, Any]], *path: str) -> None:
    """In {y: max(X, 0)} YAML sees two entries: y, which is `max(X`, and `0)`, which is empty."""
    for index, (name, text) in enumerate(entries):
        rest = [str(key) for key, _ in takewhile(lambda entry: not entry[1], entries[index + 1 :])]
        if isinstance(text, str) and text.count("(") > text.count(")") and rest:
            whole = ", ".join([text, *rest])
            raise InputError(
                ".".join([*path, str(name)]),
                "within {…} YAML cuts a formula at its comma; "
                f'put it in quotes, as in {{{name}: "{whole}"}}',
            )


def _refuse_decimal_commas(node: yaml.SequenceNode, key: str) -> None:
    """[0,05] and [1,5, 2,5] are valid YAML, but not what their writer meant."""
    pairs = list(pairwise(item for item in node.value if isinstance(item, yaml.ScalarNode)))
    tight = [(a, b) for a, b in pairs if b.start_mark.index - a.end_mark.index == 1]
    for a, b in tight:
        text = f"{a.value},{b.value}"
        suspect = len(tight) < len(pairs) or re.match(r"0,|\d+,0\d", text)
        if suspect and re.fullmatch(r"\d+,\d+", text):
            raise InputError(
                key,
                f"{text!r} looks like a decimal or thousands comma; "
                "use a point, or put a space after the comma if these are two values",
            )
