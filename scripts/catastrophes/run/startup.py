"""The Snakefile's way in: one call that validates the config, plans the run, and warns."""

import csv
import gc
import json
import os
import sys
import warnings
from collections.abc import Collection, Iterator, Mapping
from logging import Logger
from pathlib import Path
from typing import Any

from .. import files
from ..checks import InputError
from ..dag import plans
from ..dag.plans import Order
from . import conda
from .invocation import LAYERS, Invocation, refuse_repeated_options
from .tasks import Run

MAX_WARNINGS = 12


def start(invocation: Invocation, home: Path, config: Mapping[str, Any], logger: Logger) -> Run:
    """Cluster jobs read the Snakefile again, and get the run as it was planned."""
    conda.prepare(logger, invocation.uses_conda)
    if invocation.is_job:
        planned: Run = plans.read(os.environ[invocation.run_variable], "run")
        return planned
    gc.disable()  # planning is mostly imports and lasting records: nothing to collect
    try:
        run = _plan(invocation, home, config)
        os.environ[invocation.run_variable] = run.store()
    except InputError as error:
        sys.exit(f"Config error: {error}")
    except files.FileError as error:
        sys.exit(f"Error: {error}")
    finally:
        gc.freeze()
        gc.enable()
    if invocation.on_cluster and not os.access(os.environ.get("XDG_CACHE_HOME", ""), os.W_OK):
        os.environ["XDG_CACHE_HOME"] = os.path.abspath(".snakemake/cache")  # nodes may lack a home
    return run


def _plan(invocation: Invocation, home: Path, config: Mapping[str, Any]) -> Run:
    # Imported here, as jobs need not wait for pydantic and the plans.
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
        root = str(Path(invocation.prefixed(Path(given.output, "results").as_posix())).parent)
        pipeline = Pipeline(given.model_copy(update={"output": root}))
    messages = dict.fromkeys(str(warning.message) for warning in caught)
    _warn([*messages, *_replaced(root, {*given.studies, *given.fits})])

    stored = pipeline.store(invocation.time)
    _announce(pipeline.lacking.values())
    values = given.model_dump(by_alias=True)
    return Run(values, root, *stored, given.paper_studies, given.user_studies)


def _replaced(root: str, names: Collection[str]) -> Iterator[str]:
    """One folder holds one config's results. Its tables name their studies and fits."""
    found = {path.parent.name for path in Path(root).glob("results/tables/*/extinction_times.csv")}
    for table in Path(root, "results/tables").glob("*.csv"):
        if table.stem in ("extinction_times", "fit_models"):
            with table.open(encoding="utf-8", errors="replace", newline="") as file:
                found |= {row[0] for row in list(csv.reader(file))[1:] if row}
    if lost := sorted(found.difference(names)):
        yield (
            f"a full run replaces the results in {Path(root, 'results')}/ of {', '.join(lost)}, "
            "which the config does not have. To keep them, give it another `output` folder."
        )


def _warn(messages: list[str]) -> None:
    for message in messages[:MAX_WARNINGS]:
        print(f"Warning: {message}", file=sys.stderr)
    if len(messages) > MAX_WARNINGS:
        print(f"Warning: {len(messages) - MAX_WARNINGS} more like these.", file=sys.stderr)


def _announce(lacking: Collection[Order[Any]]) -> None:
    if lacking:
        seconds = sum(order.seconds for order in lacking)
        cost = f"{seconds / 60:.1f} CPU minutes" if seconds > 60 else "under a CPU minute"
        count = f"{len(lacking):,} shards" if len(lacking) > 1 else "1 shard"
        print(f"To do for the whole config: {count}, {cost}.", file=sys.stderr)
