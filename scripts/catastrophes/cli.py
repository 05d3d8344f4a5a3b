"""The `catastrophes` command."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from . import __version__
from .files import PACKAGE

HOME = PACKAGE / "pipeline" if (PACKAGE / "pipeline").is_dir() else PACKAGE.parents[1]
"""The folder of the Snakefile: inside the installed package, or the checkout."""

PROFILES = HOME / "workflow/profiles"
CHOOSES_CORES = re.compile(r"-[cj].*|--(cores|jobs|profile|executor)(=.*)?")


def snakemake_command(options: Sequence[str]) -> list[str]:
    options = [
        part for o in options for part in (o.split("=", 1) if o.startswith("--profile=") else [o])
    ]
    for i in range(1, len(options)):
        packaged = PROFILES / options[i].removeprefix("workflow/profiles/")
        if options[i - 1] == "--profile" and not Path(options[i]).exists() and packaged.is_dir():
            options[i] = str(packaged)
    cores = [] if any(map(CHOOSES_CORES.fullmatch, options)) else ["--cores", "all"]
    ours = ["--snakefile", str(HOME / "Snakefile"), "--workflow-profile", str(PROFILES / "default")]
    return [sys.executable, "-m", "snakemake", *cores, *ours, *options]


def check_configs(options: Sequence[str]) -> None:
    """Snakemake opens these files before the workflow can, and would fail with a traceback."""
    for flag, name in pairwise(options):
        if flag in ("--configfile", "--configfiles"):
            try:
                Path(name).read_text(encoding="utf-8")
            except OSError as error:
                sys.exit(f"Config error: {name}: {error.strerror}")
            except UnicodeDecodeError:
                sys.exit(f"Config error: {name}: is not UTF-8 text; save it with that encoding")


def init(path: Path) -> None:
    text = (HOME / "config/starter.yaml").read_text(encoding="utf-8")
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        sys.exit(f"Error: {path} exists and was left as it is; name another file.")
    except OSError as error:
        sys.exit(f"Error: cannot write {path}: {error.strerror}")
    print(f"Wrote {path}. Edit it, then: catastrophes run --configfile {path}")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="catastrophes",
        description="Extinction under random catastrophes and environmental noise.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser(
        "run",
        help="run the workflow, writing into the current folder",
        usage="%(prog)s [--configfile FILE] [Snakemake options]",
        description="Without --configfile this reproduces the paper. Every option goes to "
        "Snakemake; all cores are used unless you say otherwise. --profile also takes the "
        "packaged `slurm` and `generic`.",
    )
    starter = commands.add_parser("init", help="write a commented config for a study of your own")
    starter.add_argument(
        "file", nargs="?", type=Path, default="study.yaml", help="default: %(default)s"
    )

    if sys.argv[1:2] == ["run"]:
        if sys.argv[2:] in (["-h"], ["--help"]):
            run.print_help()
            return
        check_configs(sys.argv[2:])
        os.execv(sys.executable, snakemake_command(sys.argv[2:]))
    init(parser.parse_args().file)
