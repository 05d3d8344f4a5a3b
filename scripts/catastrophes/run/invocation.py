"""How Snakemake was called. All that leans on its internals is here."""

import inspect
import math
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..checks import InputError
from ..dag.jobs import Job, Packing

Workflow = Any  # Snakemake's `workflow` object
CLUSTER_BATCH_SECONDS = 60
FILE_OPTIONS, VALUE_OPTIONS = ("--configfile", "--configfiles"), ("--config", "-C")
LAYERS = "CATASTROPHES_LAYERS"
"""The environment variable that takes the configs to the Snakefile."""


def arguments() -> Namespace | None:
    """The parsed command line, profiles included; None under Snakemake's Python API.

    Snakemake hands its targets to the workflow only after the Snakefile has been read.
    """
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != "args_to_api":
        frame = frame.f_back
    return frame.f_locals["args"] if frame else None


def is_module(workflow: Workflow) -> bool:
    return not workflow.modifier.is_main_snakefile()


def on_cluster(workflow: Workflow) -> bool:
    return workflow.resource_settings.nodes is not None


def refuse_repeated_options() -> None:
    """Snakemake keeps the last and drops the others without a word."""
    words = [word.partition("=")[0] for word in sys.argv[1:]] if arguments() else []
    for names in (FILE_OPTIONS, VALUE_OPTIONS):
        if sum(word in names for word in words) > 1:
            raise InputError(
                names[0], f"given twice; give it once, as in `{names[0]} FIRST SECOND`"
            )


def module_folder(workflow: Workflow, output: str) -> str:
    """Where a module's `prefix` puts the outputs. Absolute, or Snakemake would prefix it again."""
    moved = workflow.modifier.path_modifier.replace_prefix(output)
    return output if moved == output else os.path.abspath(moved)


def packing(workflow: Workflow) -> Packing:
    settings, args = workflow.resource_settings, arguments()
    slots = settings.nodes or settings.cores or os.cpu_count() or 1
    least = CLUSTER_BATCH_SECONDS if on_cluster(workflow) else 1
    if args is None:
        return Packing(slots, least)
    targets = set(args.targets) - {"all"}
    singled_out = targets or args.until or args.omit_from or args.forcerun or args.prioritize
    by_name = any(rule.startswith(("table_", "plot_")) for rule in args.set_resources or ())
    return Packing(
        slots,
        least,
        (args.group_components or {}).get("shards", math.inf),
        # Without keep-incomplete, one table's failure would delete those beside it.
        whole=args.keep_incomplete and not (singled_out or by_name or is_module(workflow)),
        afresh=args.forceall or "simulate" in (args.forcerun or ()),
    )


def name_batches(workflow: Workflow, jobs: Sequence[Job]) -> None:
    """Let `simulate`, in Snakemake's options, stand for every batch of simulations."""
    batches = [job.name for job in jobs if job.stage == "simulate"]
    overrides, args = workflow.resource_settings._parsed_overwrite_resources, arguments()
    if "simulate" in overrides:
        overrides.update(dict.fromkeys(batches, overrides["simulate"]))
    for rules in (args.forcerun, args.omit_from) if args else ():
        if "simulate" in (rules or ()):
            rules.update(batches)


def detach_jobs(workflow: Workflow) -> None:
    """Keep queued jobs from reading the user's configs, or writing to a home that they may lack."""
    if not is_module(workflow):
        workflow.config_settings.configfiles = []
    if on_cluster(workflow) and not os.access(os.environ.get("XDG_CACHE_HOME", ""), os.W_OK):
        os.environ["XDG_CACHE_HOME"] = str(Path(".snakemake/cache").absolute())
        workflow.register_envvars("XDG_CACHE_HOME")
