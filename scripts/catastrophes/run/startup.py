"""The Snakefile's way in: one call that validates, plans and warns."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..checks import InputError
from ..config.loading import load_config
from ..files import FileError
from .pipeline import Pipeline

MAX_WARNINGS = 12


def start(configs: Iterable[str | Path], overrides: Mapping[str, Any], main: bool) -> Pipeline:
    """Cluster jobs read the Snakefile again; only the `main` process may speak or write."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            pipeline = Pipeline(load_config(configs, overrides))
        if main:
            _warn(list(dict.fromkeys(str(warning.message) for warning in caught)))
            for plan in pipeline.plans.values():
                plan.publish()
    except InputError as error:
        sys.exit(f"Config error: {error}")
    except FileError as error:
        sys.exit(f"Error: {error}")
    return pipeline


def _warn(messages: list[str]) -> None:
    for message in messages[:MAX_WARNINGS]:
        print(f"Warning: {message}", file=sys.stderr)
    if len(messages) > MAX_WARNINGS:
        print(f"Warning: {len(messages) - MAX_WARNINGS} more like these.", file=sys.stderr)
