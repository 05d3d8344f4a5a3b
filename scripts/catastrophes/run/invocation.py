"""How Snakemake was called. All that the library reads from `workflow` is read here."""

import os
import re
import sys
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from ..checks import InputError

FILE_OPTIONS, VALUE_OPTIONS = ("--configfile", "--configfiles"), ("--config", "-C")
LAYERS = "CATASTROPHES_LAYERS"
"""The environment variable in which `catastrophes run` hands its configs to the Snakefile."""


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
    def job_variables(self) -> list[str]:
        cache = ["XDG_CACHE_HOME"] if self.on_cluster and "XDG_CACHE_HOME" in os.environ else []
        return [self.run_variable, *cache]

    def prefixed(self, path: str) -> str:
        """Where a module's `prefix` puts this path."""
        return str(self.workflow.modifier.path_modifier.replace_prefix(path))

    def docstring(self, output: str) -> str:
        """Of the rule that makes this file."""
        return str(self._rule_of(output).docstring or "")

    # Snakemake has the rest only once the Snakefile is read.

    @property
    def snakefiles(self) -> list[Path]:
        return [Path(str(source)) for source in self.workflow.included]

    @property
    def runs_jobs(self) -> bool:
        """Not in a dry run, or with an option that only looks, such as --summary."""
        return self.workflow.executor_plugin is not None and not self.workflow.dryrun

    @property
    def runs_jobs_beside_it(self) -> bool:
        """On this machine, and with this Python's libraries."""
        return self.workflow.local_exec and not self.workflow.deployment_settings.deployment_method

    @property
    def touches(self) -> bool:
        return bool(self.workflow.touch)

    @property
    def keeps_records(self) -> bool:
        """Not with --drop-metadata."""
        settings = self.workflow.execution_settings
        return settings is None or bool(settings.keep_metadata)

    @property
    def sees_changes(self) -> bool:
        """Whether --rerun-triggers leaves in all that the rules rely on."""
        triggers = {trigger.name for trigger in self.workflow.dag_settings.rerun_triggers}
        return triggers >= {"PARAMS", "INPUT", "CODE"}

    def forces(self, output: str) -> bool:
        """Whether the user asked to have this file made again. To a cluster's job, all are."""
        settings = self.workflow.dag_settings
        forced_targets = settings.targets if settings.forcetargets else ()
        named = [str(name) for name in (*settings.forcerun, *forced_targets)]
        is_named = os.path.abspath(output) in map(os.path.abspath, named)
        return bool(settings.forceall) or is_named or self._rule_of(output).name in named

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
