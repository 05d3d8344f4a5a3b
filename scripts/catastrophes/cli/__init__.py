"""The `catastrophes` command. Start at `main`.

`risk` answers at once from known parameters. `fit` turns its options into a config, and like `run`
hands that to Snakemake.
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

from .. import __version__
from ..checks import InputError
from ..files import HOME
from . import risk


def init(path: Path, equations: bool = False) -> None:
    """Each starter writes to a folder named after its file, so that none replaces another's."""
    starter = "starter-equations.yaml" if equations else "starter.yaml"
    text = (HOME / "config" / starter).read_text(encoding="utf-8")
    folder = re.sub(r"[\s\"'#$%:{}\\]", "_", "-".join(path.with_suffix("").parts[-2:]).strip("./-"))
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text.replace("runs/starter", f"runs/{folder}"))
    except FileExistsError:
        sys.exit(f"Error: {path} exists and was left as it is; name another file.")
    except OSError as error:
        sys.exit(f"Error: cannot write {path}: {error.strerror}")
    option = "" if path.suffix in (".yaml", ".yml") else "--configfile "
    print(f"Wrote {path}. Edit it, then: catastrophes run {option}{shlex.quote(str(path))}")


def run_workflow(words: list[str], settings: dict[str, Any] | None = None) -> None:
    from .run import launch

    try:
        launch(words, settings)
    except InputError as error:
        sys.exit(f"Config error: {error}")


def fit_counts(parser: argparse.ArgumentParser, words: list[str]) -> None:
    from . import fit as command  # loads pydantic, which the other commands need not wait for

    command.add_arguments(parser)
    args, others = parser.parse_known_args(words)
    try:
        settings = command.config_of(args, others)
    except InputError as error:
        sys.exit(f"Error: {error}")
    if not others:  # with options for Snakemake, the fit may run elsewhere or not at all
        subprocess.Popen([sys.executable, "-m", f"{__package__}.precompile"])
    run_workflow(others, settings)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="catastrophes",
        description="Extinction under random catastrophes and environmental noise.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser(
        "run",
        help="run the workflow, writing into the current folder",
        usage="%(prog)s [CONFIG.yaml ...] [--config KEY=VALUE ...] [Snakemake options]",
        description="Without a config this reproduces the paper. Other options go to "
        "Snakemake; all cores are used unless you say otherwise. --profile also takes the "
        "packaged `slurm` and `generic`.",
    )
    starter = commands.add_parser("init", help="write a commented config for a study of your own")
    starter.add_argument(
        "file", nargs="?", type=Path, default="study.yaml", help="default: %(default)s"
    )
    starter.add_argument(
        "--equations", action="store_true", help="for a model that you type as equations"
    )
    starter.set_defaults(act=lambda args: init(args.file, args.equations))
    one = commands.add_parser("risk", help="print the answers for one population, by solver alone")
    risk.add_arguments(one)
    one.set_defaults(act=risk.main)

    fit = commands.add_parser("fit", help="from a file of counts to a risk", allow_abbrev=False)

    command, words = sys.argv[1:2], sys.argv[2:]
    if command == ["run"] and words not in (["-h"], ["--help"]):
        run_workflow(words)
    elif command == ["fit"]:
        fit_counts(fit, words)
    args = parser.parse_args()
    try:
        args.act(args)
    except BrokenPipeError:  # as under `| head`
        os._exit(1)
