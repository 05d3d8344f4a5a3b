"""Every table and figure that a config asks for. The Snakefile makes a rule of each."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import files
from ..config.schema import Config
from ..dag.plans import Plan, Shards
from ..dag.requests import Requests
from ..paper import plan as paper
from ..studies import plan as studies
from ..sweeps import plan as sweeps


class Pipeline:
    """Planning validates: once this exists, the config is known to be runnable."""

    def __init__(self, config: Config) -> None:
        self.config, self.requests = config, (requests := Requests(config))
        swept = sweeps.sweep_studies(requests)
        plans = [*sweeps.plans(requests, swept), *studies.plans(requests, swept)]
        plans += paper.plans(requests)
        plans += self._own_plans([plan.name for plan in plans if plan.verified])
        placed = {plan.name: replace(plan, root=config.output) for plan in plans}
        self.plans = {
            name: replace(plan, inputs={n: placed[n].outputs[0] for n in plan.reads if n in placed})
            for name, plan in placed.items()
        }

    def path(self, relative: str) -> str:
        return str(Path(self.config.output, relative))

    def _own_plans(self, verified: list[str]) -> list[Plan[Any]]:
        sources = {"kernel": self.requests.code, "library": files.source_digest(".")}
        return [
            Plan(
                "verification",
                "run.verification:verification",
                "Simulated against exact values, with z-scores.",
                None,
                verified,
            ),
            Plan(
                "run_times",
                "run.provenance:run_times",
                "CPU seconds spent in each kernel.",
                Shards(list(self.requests.shards)),
                kind="record",
            ),
            Plan(
                "provenance",
                "run.provenance:provenance",
                "The commit, versions, seed and full config of this run.",
                {"config": self.config.model_dump(by_alias=True), "sources": sources},
                kind="record",
            ),
        ]
