"""The options of `catastrophes fit`, which are the keys of a fit, and the config that they make."""

import argparse
import re
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import ValidationError

from ..checks import InputError
from ..config.fit import Fit, ModelKeys, ReaderKeys
from ..config.loading import first_mistake
from ..config.reading import read_text
from ..fits.gathering import gather
from ..inference.forecast.actions import KEYS

NAMED = {"priors": "NAME=PRIOR", "what_if": "NAME={KEY: VALUE}"}
"""The options whose words are named, and how the help shows one."""


def _takes_several(annotation: object) -> bool:
    is_collection = get_origin(annotation) in (tuple, dict)
    return is_collection or any(map(_takes_several, get_args(annotation)))


def _add_key(group: Any, key: str) -> None:
    """With hyphens, and also as a config spells it."""
    field, how = Fit.model_fields[key], dict[str, Any]()
    if _takes_several(field.annotation):
        how = {"nargs": "+", "action": "extend", "metavar": NAMED.get(key, key.upper())}
    elif field.annotation is bool:
        how = {"nargs": "?", "const": "true", "metavar": "true"}
    option = f"--{key.replace('_', '-')}"
    group.add_argument(option, help=str(field.description).replace("%", "%%"), **how)
    if "_" in key:
        group.add_argument(f"--{key}", help=argparse.SUPPRESS, **how)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s COUNTS [options]"
    parser.description = (
        "Fit each series in a file of counts, print its risk of extinction, and write the tables, "
        "figures and a page. Any other option goes to Snakemake."
    )
    parser.add_argument("counts", metavar="COUNTS", help="the file: delimited text, xlsx or xls")
    questions = parser.add_argument_group("what to ask")
    reading = parser.add_argument_group("which counts to use, and how to read the file")
    model = parser.add_argument_group("the models and their priors (seldom needed)")
    groups = dict.fromkeys(ReaderKeys.model_fields, reading)
    groups |= dict.fromkeys(ModelKeys.model_fields, model)
    for key in Fit.model_fields:
        if key != "counts":
            _add_key(groups.get(key, questions), key)
    questions.add_argument("--output", help="The folder for the results; runs/NAME if not given.")
    model.add_argument("--seed", help="Selects the random draws.")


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
