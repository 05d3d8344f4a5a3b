"""The options of `catastrophes fit`, which are the keys of a fit, and the config that they make."""

import argparse
import re
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..checks import InputError
from ..config.fit import Fit, ReaderKeys
from ..config.loading import first_mistake
from ..config.reading import read_text
from ..counts.options import LIST_OPTIONS
from ..fits.gathering import gather
from ..inference.forecast.actions import KEYS

LISTS = ("threshold", "horizons", "draw", "models", "priors", "what_if", *LIST_OPTIONS)
NAMED = {"priors": "NAME=PRIOR", "what_if": "NAME={KEY: VALUE}"}
"""The options whose words are named, and how the help shows one."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Fit each series in a file of counts, print its risk of extinction, and write the tables, "
        "figures and a page. Any other option goes to Snakemake."
    )
    parser.add_argument("counts", help="delimited text, xlsx or xls")
    about_file = parser.add_argument_group("which counts to use, and how to read the file")
    for key, field in Fit.model_fields.items():
        how: dict[str, Any] = {"nargs": "+", "action": "extend"} if key in LISTS else {}
        if key == "replicates":
            how = {"nargs": "?", "const": "true", "metavar": "true"}
        if key in NAMED:
            how["metavar"] = NAMED[key]
        if key != "counts":
            flags = dict.fromkeys([f"--{key.replace('_', '-')}", f"--{key}"])
            group = about_file if key in ReaderKeys.model_fields else parser
            group.add_argument(*flags, help=str(field.description).replace("%", "%%"), **how)
    parser.add_argument("--seed", help="selects the random draws")
    parser.add_argument("--output", help="the folder for the results (default: runs/NAME)")


def _entries(word: str, key: str) -> dict[str, Any]:
    """From `K={median: 300, log_sd: 0.5}`. As an action, `harvest=5` names itself."""
    name, _, value = word.partition("=")
    if key == "what_if" and name in KEYS and "{" not in value:
        return {f"{name} {value}".strip(): {name: value}}
    return read_text(word.replace("=", ": ", 1).strip(), key, [key])


def _named(words: list[str], key: str) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for word in words:
        for name, value in _entries(word, key).items():
            if name in named:
                raise InputError(key, f"{name!r} is given twice")
            named[name] = value
    return named


def config_of(args: argparse.Namespace, others: list[str]) -> dict[str, Any]:
    """The file is read here too, so that a mistake is told in terms of the options."""
    keys = {key: value for key in Fit.model_fields if (value := getattr(args, key)) is not None}
    if "threshold" not in keys:
        raise InputError("--threshold", "missing; give the size at or below which it is extinct")
    if any(word.startswith(("-d", "--directory")) for word in others):
        keys["counts"] = str(Path(args.counts).expanduser().resolve())
    try:
        keys |= {key: _named(keys[key], key) for key in NAMED if key in keys}
        gather(Fit.model_validate(keys), seed=0)
    except (ValidationError, InputError) as caught:
        error = caught if isinstance(caught, InputError) else first_mistake(caught)
        key, dot, within = error.key.partition(".")
        option = "file" if key == "counts" else f"--{key.replace('_', '-')}{dot}{within}"
        raise InputError(option, error.cause) from None
    name = re.sub(r"[^\w-]+", "_", Path(args.counts).stem).strip("_-")[:40] or "counts"
    config: dict[str, Any] = {
        "figures": [],
        "output": args.output or f"runs/{name}",
        "fits": {name: keys},
    }
    return config | ({"seed": args.seed} if args.seed else {})
