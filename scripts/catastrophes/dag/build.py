"""Call the function that a rule names, and write what it returns to the rule's outputs."""

import json
import runpy
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .. import digests, files
from ..checks import InputError
from . import records

Function = Callable[..., Any]

STYLE = "theme.style"
"""Among a call's arguments, the one that is not the function's. No name of those has a dot."""


def call(function: str, arguments: Mapping[str, object]) -> list[str]:
    """As words for a command: `module:function@digest`, then `name=JSON` for each argument.

    The digest is of the function's code, so that Snakemake sees a param change when that does.
    """
    module = function.rpartition(":")[0]
    if module.endswith(".py") and Path(module).is_file():  # it may use any part of the library
        code = files.digest(Path(module).read_bytes(), digests.of_library().encode())
    elif (files.PACKAGE / f"{module.replace('.', '/')}.py").is_file():
        code = digests.of_code(module, "dag.build")
    else:
        raise InputError(
            function,
            "should be FILE.py:function, or MODULE:function for a module of the library, "
            "but there is no such file or module",
        )
    return [f"{function}@{code}", *(f"{k}={json.dumps(v)}" for k, v in sorted(arguments.items()))]


def styled(path: str | None) -> list[str]:
    """Further words for a figure's call: its style file, with a checksum for Snakemake to see."""
    return [f"{STYLE}={json.dumps(f'{path}@{files.checksum(path)}')}"] if path else []


def build(
    words: Sequence[str], inputs: Mapping[str, object], outputs: Sequence[str] | Mapping[str, str]
) -> None:
    """The function gets the call's arguments and the paths of the named inputs, all by name.

    For named outputs it returns a dict with the same names.
    """
    pairs = (word.partition("=") for word in words[1:])
    arguments = {name: json.loads(value) for name, _, value in pairs} | dict(inputs)
    style = str(arguments.pop(STYLE, "")).rpartition("@")[0]
    function = _resolve(words[0].rpartition("@")[0])
    if isinstance(outputs, Mapping):
        made = function(**arguments)
        for name, path in outputs.items():
            _write(made[name], path)
    elif Path(outputs[0]).suffix in (".png", ".pdf", ".svg", ".tiff"):
        draw = records.resolve("report.theme:draw")  # an import would put it in every table's code
        draw(lambda: function(**arguments), outputs, style)
    else:
        (path,) = outputs
        _write(function(**arguments), path)


def _resolve(function: str) -> Function:
    module, _, name = function.rpartition(":")
    if module.endswith(".py"):
        sys.path.append(str(Path(module).parent))  # so that it can import the files beside it
    found: Function = (
        runpy.run_path(module)[name] if module.endswith(".py") else records.resolve(function)
    )
    return found


def _write(made: Any, path: str) -> None:
    """Text, or else rows or a data frame."""
    if isinstance(made, str):
        files.write_text(path, made)
    else:
        from ..report.tables import write_table

        write_table(made, path)
