"""The Snakefile's way in: one call that validates, plans and warns."""

import gc
import json
import os
import re
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..checks import InputError
from ..dag import records
from ..dag.jobs import Job, Packing, plan_jobs, shard_jobs, store
from ..dag.plans import FORMAT
from ..files import FileError
from . import invocation
from .invocation import LAYERS, Workflow

MAX_WARNINGS = 12


@dataclass(frozen=True)
class Run:
    """All that the Snakefile needs."""

    root: str
    jobs: Sequence[Job]
    afresh: bool

    def path(self, relative: str) -> str:
        return str(Path(self.root, relative))


def start(workflow: Workflow, home: Path, config: Mapping[str, Any]) -> Run:
    """Cluster jobs read the Snakefile again, and get the run as it was planned."""
    variable = "CATASTROPHES_RUN_" + re.sub(r"\W", "_", ascii(workflow.globals["__name__"]))
    try:
        if workflow.is_main_process:
            gc.disable()  # planning is mostly imports and lasting records: nothing to collect
            run, packing = _plan(workflow, home, config)
            gc.freeze()
            text = records.encode({"format": FORMAT, "run": run})
            os.environ[variable] = store(run.root, "run", text)
            invocation.detach_jobs(workflow)
            if not invocation.is_module(workflow):
                from .progress import follow

                follow(workflow, run.root, run.jobs, packing.whole)
        else:
            run = records.decode(Path(os.environ[variable]).read_bytes())["run"]
    except InputError as error:
        sys.exit(f"Config error: {error}")
    except FileError as error:
        sys.exit(f"Error: {error}")
    finally:
        gc.enable()
    workflow.register_envvars(variable)
    invocation.name_batches(workflow, run.jobs)
    return run


def _plan(workflow: Workflow, home: Path, config: Mapping[str, Any]) -> tuple[Run, Packing]:
    from ..config.loading import load_config
    from ..config.reading import overlaid
    from .pipeline import Pipeline

    files: list[str | Path] = [home / "config/config.yaml"]
    if not invocation.is_module(workflow):
        invocation.refuse_repeated_options()
        layers = json.loads(os.environ.pop(LAYERS, '{"files": [], "overrides": {}}'))
        files += [*workflow.config_settings.configfiles, *layers["files"]]
        config = overlaid(workflow.config_settings.config, layers["overrides"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        given = load_config(files, config)
        root = invocation.module_folder(workflow, given.output)
        pipeline = Pipeline(given.model_copy(update={"output": root}))
    _warn(list(dict.fromkeys(str(warning.message) for warning in caught)))

    plans, orders, packing = pipeline.plans, pipeline.requests.orders, invocation.packing(workflow)
    jobs = [*shard_jobs(root, orders.values(), plans.values(), packing)]
    jobs += plan_jobs(plans, orders, packing)
    for plan in plans.values():
        plan.publish()
    return Run(root, jobs, packing.afresh), packing


def _warn(messages: list[str]) -> None:
    for message in messages[:MAX_WARNINGS]:
        print(f"Warning: {message}", file=sys.stderr)
    if len(messages) > MAX_WARNINGS:
        print(f"Warning: {len(messages) - MAX_WARNINGS} more like these.", file=sys.stderr)
