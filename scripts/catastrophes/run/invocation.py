"""How Snakemake was called. All that the library reads from `workflow` is read here."""

import json
import os
import re
import sys
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from ..checks import InputError

FILE_OPTIONS, VALUE_OPTIONS = ("--configfile", "--configfiles"), ("--config", "-C")
LAYERS = "CATASTROPHES_LAYERS"
"""The environment variable in which `catastrophes run` hands its configs to the Snakefile."""


@dataclass(frozen=True)
class Forcing:
    """What the user asked to have run again, by --forceall, --forcerun or --force."""

    run: str  # when they asked
    everything: bool
    named: list[str]  # rules and files


@dataclass(frozen=True)
class Invocation:
    workflow: Any
    namespace: str  # the Snakefile's `__name__`, which tells two uses as a module apart

    @cached_property
    def time(self) -> str:
        """Tells this call from every other."""
        return datetime.now(UTC).strftime("%Y%m%dT%H%M%S.%fZ")

    @property
    def is_job(self) -> bool:
        """Whether this is a job, as on a cluster, that reads the Snakefile again."""
        return not self.workflow.is_main_process

    @property
    def is_module(self) -> bool:
        """Known only while the Snakefile is being read."""
        return not self.workflow.modifier.is_main_snakefile()

    @property
    def on_cluster(self) -> bool:
        return self.workflow.resource_settings.nodes is not None

    @property
    def uses_conda(self) -> bool:
        methods = self.workflow.deployment_settings.deployment_method
        return any(method.name == "CONDA" for method in methods)

    @property
    def config_files(self) -> list[Path]:
        return list(self.workflow.config_settings.configfiles)

    @property
    def config_values(self) -> dict[str, Any]:
        """From --config alone."""
        return dict(self.workflow.config_settings.config)

    @property
    def run_variable(self) -> str:
        """The environment variable that tells jobs where the planned run is stored."""
        return "CATASTROPHES_RUN_" + re.sub(r"\W", "_", ascii(self.namespace))

    @property
    def forcing_variable(self) -> str:
        """The one that tells them what the user forced, as Snakemake gives every job --force."""
        return self.run_variable.replace("_RUN_", "_FORCING_", 1)

    @property
    def job_variables(self) -> list[str]:
        cache = ["XDG_CACHE_HOME"] if self.on_cluster and "XDG_CACHE_HOME" in os.environ else []
        return [self.run_variable, self.forcing_variable, *cache]

    def prefixed(self, folder: str) -> str:
        """Where a module's `prefix` puts this folder."""
        results = Path(folder, "results").as_posix()
        return str(Path(self.workflow.modifier.path_modifier.replace_prefix(results)).parent)

    def docstring(self, output: str) -> str:
        """Of the rule that makes this file."""
        return str(self._rule_of(output).docstring or "")

    def stops_early(self) -> bool:
        """Whether --until or --omit-from may leave out jobs that the targets need."""
        settings = self.workflow.dag_settings
        return bool(settings.until or settings.omit_from)

    def forced_by(self, output: str) -> str:
        """The time of the user's call, if it forces the job that makes this file; else empty."""
        forcing = self._forcing
        if forcing.everything or self._rule_of(output).name in forcing.named:
            return forcing.run
        forced_files = map(os.path.abspath, forcing.named)
        return forcing.run if os.path.abspath(output) in forced_files else ""

    @cached_property
    def _forcing(self) -> Forcing:
        """Snakemake has these settings once the Snakefile is read, and before it submits a job."""
        if self.is_job:
            return Forcing(**json.loads(unquote(os.environ[self.forcing_variable])))
        settings = self.workflow.dag_settings
        named = [*settings.forcerun, *(settings.targets if settings.forcetargets else ())]
        forcing = Forcing(self.time, settings.forceall, sorted(map(str, named)))
        os.environ[self.forcing_variable] = quote(json.dumps(asdict(forcing)))
        return forcing

    def _rule_of(self, output: str) -> Any:
        return next(rule for rule in self.workflow.rules if rule.is_producer(output))


def refuse_repeated_options() -> None:
    """Snakemake keeps the last and drops the others without a word."""
    if "snakemake" not in Path(sys.argv[0]).parts[-2:]:  # another program, through the Python API
        return
    words = [word.partition("=")[0] for word in sys.argv[1:]]
    for names in (FILE_OPTIONS, VALUE_OPTIONS):
        if sum(word in names for word in words) > 1:
            raise InputError(
                names[0], f"given twice; give it once, as in `{names[0]} FIRST SECOND`"
            )
