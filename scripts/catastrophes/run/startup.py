"""The Snakefile's way in: one call that validates, plans and warns."""

import gc
import json
import os
import sys
import warnings
from collections.abc import Mapping
from logging import Logger
from pathlib import Path
from typing import Any

from .. import files
from ..checks import InputError
from ..dag import plans, records
from . import housekeeping
from .invocation import LAYERS, Invocation, refuse_repeated_options
from .tasks import Run

MAX_WARNINGS = 12


def start(invocation: Invocation, home: Path, config: Mapping[str, Any], logger: Logger) -> Run:
    """Cluster jobs read the Snakefile again, and get the run as it was planned."""
    if invocation.is_job:
        run: Run = records.decode(Path(os.environ[invocation.run_variable]).read_bytes())["run"]
        return run
    gc.disable()  # planning is mostly imports and lasting records: nothing to collect
    try:
        run = _plan(invocation, home, config)
        os.environ[invocation.run_variable] = _store(run)
    except InputError as error:
        sys.exit(f"Config error: {error}")
    except files.FileError as error:
        sys.exit(f"Error: {error}")
    finally:
        gc.freeze()
        gc.enable()
    if invocation.on_cluster and not os.access(os.environ.get("XDG_CACHE_HOME", ""), os.W_OK):
        os.environ["XDG_CACHE_HOME"] = os.path.abspath(".snakemake/cache")  # nodes may lack a home
    logger.info(f"Results go to {Path(run.root, 'results')}/", extra={"catastrophes_run": run})
    return run


def _plan(invocation: Invocation, home: Path, config: Mapping[str, Any]) -> Run:
    from ..config.loading import load_config
    from ..config.reading import overlaid
    from .pipeline import Pipeline

    sources: list[str | Path] = [home / "config/config.yaml"]
    if not invocation.is_module:
        refuse_repeated_options()
        layers = json.loads(os.environ.pop(LAYERS, '{"files": [], "overrides": {}}'))
        sources += [*invocation.config_files, *layers["files"]]
        config = overlaid(invocation.config_values, layers["overrides"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        given = load_config(sources, config)
        root = invocation.prefixed(given.output)
        pipeline = Pipeline(given.model_copy(update={"output": root}))
    _warn(list(dict.fromkeys(str(warning.message) for warning in caught)))

    run = Run(given.model_dump(by_alias=True), root, pipeline.publish())
    for line in [*housekeeping.replacements(run, pipeline.names), *pipeline.to_do()]:
        print(line, file=sys.stderr)
    return run


def _store(run: Run) -> str:
    """Under a name made of its content, so that no later run changes what a queued job reads."""
    text = records.encode({"format": plans.FORMAT, "run": run})
    path = plans.folder(run.root) / f"run-{files.digest(text.encode())}.json"
    if not path.exists():
        files.write_text(path, text)
    return str(path)


def _warn(messages: list[str]) -> None:
    for message in messages[:MAX_WARNINGS]:
        print(f"Warning: {message}", file=sys.stderr)
    if len(messages) > MAX_WARNINGS:
        print(f"Warning: {len(messages) - MAX_WARNINGS} more like these.", file=sys.stderr)
