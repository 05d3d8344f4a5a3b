"""Digests of the code that a result comes from: a module, and all that it imports from the library.

A table or a figure is cheap, so any edit to that code makes it again. A shard is costly, so its
digest leaves out what cannot change a number.
"""

import re
from functools import cache
from pathlib import Path

from .files import PACKAGE, digest, source_digest

IMPORT = re.compile(r"^ *from (\.+)([\w.]*) import (\([^)]*|.*)", re.MULTILINE)

STORAGE = {"files.py", "digests.py", "dag/archives.py", "dag/plans.py", "native/cache.py"}
"""These move shards and kernels to and from the disk, and decide nothing that is in them."""

# By pattern and not by `ast`, which takes ten times as long and differs between Pythons.
STRING = r'''"""(?:[^\\]|\\.)*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*\''''
# Each of the next two also matches any string, and gives it back, so as not to look inside it.
COMMENT = re.compile(rf"({STRING})|#[^\n]*", re.DOTALL)
# A """string""" on lines of its own, unless a bracket, comma, = or + before it makes it a value.
DOCSTRING = re.compile(rf'([^\s,([{{=+]\n|\A) *r?"""(?:(?!""").)*"""$|({STRING})', re.S | re.M)
# `raise Error(` and the rest of that statement, of which `raise Error` is kept.
RAISED_MESSAGE = re.compile(r"^( *)(raise [\w.]+)\(.*(?:\n\1[ )].*)*", re.MULTILINE)


@cache
def imported_by(path: Path) -> list[Path]:
    found = []
    for dots, module, names in IMPORT.findall(path.read_text(encoding="utf-8")):
        base = path.parents[len(dots) - 1].joinpath(*module.split("."))
        found.append(base.with_suffix(".py"))
        if base.is_dir() and base != PACKAGE:  # each name is its module, or is in its __init__.py
            modules = [base / f"{name}.py" for name in re.findall(r"\w+", names)]
            found += [file if file.is_file() else base / "__init__.py" for file in modules]
        elif base == PACKAGE:  # whose __init__.py would bring in the whole library
            found += [base / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [file for file in found if file.is_file()]


def sources_of(*modules: str) -> list[str]:
    """The files of these modules of the library, and of all that they import from it."""
    waiting, seen = [PACKAGE / f"{module.replace('.', '/')}.py" for module in modules], set()
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += imported_by(path)
    seen |= {page for path in seen if (page := path.with_suffix(".html")).exists()}  # templates
    return sorted(path.relative_to(PACKAGE).as_posix() for path in seen)


@cache
def of_library() -> str:
    return source_digest(".", "run/summary.html")


@cache
def of_code(*modules: str) -> str:
    """Changes with any edit."""
    return source_digest(*sources_of(*modules))


@cache
def of_numbers(*modules: str) -> str:
    """Changes with any edit but to comments, docstrings and the messages of exceptions."""
    sources = sources_of(*modules, "native.compiler")  # which is run, and never imported
    return digest(*(_bare_source(name) for name in sources if name not in STORAGE))


@cache
def _bare_source(name: str) -> bytes:
    return without_wording((PACKAGE / name).read_text(encoding="utf-8")).encode()


def without_wording(source: str) -> str:
    code = _without_blanks(COMMENT.sub(r"\1", source))
    code = _without_blanks(DOCSTRING.sub(r"\1\2", code))
    return RAISED_MESSAGE.sub(r"\1\2", code)


def _without_blanks(code: str) -> str:
    return "\n".join(filter(None, map(str.rstrip, code.split("\n"))))
