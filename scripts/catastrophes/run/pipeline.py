"""Every shard, table and figure that a config asks for."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import metadata
from typing import Any

from .. import files
from ..config.schema import FIGURE_STUDIES, Config
from ..dag.plans import Plan, Shards
from ..dag.requests import Requests
from ..fits import plan as fits
from ..fits.records import Described
from ..paper import plan as paper
from ..studies import plan as studies
from ..sweeps import plan as sweeps
from .records import Summary

PANEL_STUDIES = ("figure2a", "figure2b", "figure3a", "supplementary2a", "audit")
"""What tables call the paper's panels that are not in `studies`."""


class Pipeline:
    """Planning validates: once this exists, the config is known to be runnable."""

    def __init__(self, config: Config) -> None:
        self.config, self.requests = config, (requests := Requests(config))
        swept = sweeps.sweep_studies(requests)
        plans = [*sweeps.plans(requests, swept), *studies.plans(requests, swept)]
        plans += paper.plans(requests)
        plans += [*self._checks(plans)] if plans else []  # fits simulate nothing
        fitting, described = fits.plans(requests)
        plans += [*fitting, self._page(plans + fitting, described)]
        placed = {plan.name: replace(plan, root=config.output) for plan in plans}
        self.plans = {
            name: replace(plan, inputs={n: placed[n].outputs[0] for n in plan.reads if n in placed})
            for name, plan in placed.items()
        }

    def _checks(self, plans: list[Plan[Any]]) -> Iterator[Plan[Any]]:
        caption = "Simulated against exact values, with z-scores."
        verified = [plan.name for plan in plans if plan.verified]
        yield Plan("verification", "run.verification:verification", caption, None, verified)
        # A plan of its own, so that the table is there to read when the check fails.
        yield Plan("verify", "run.verification:verify", "", None, ["verification"], "check")
        orders = self.requests.orders.values()
        shards = Shards([order.path for order in orders if order.stage == "simulate"])
        caption = "CPU seconds spent in each kernel."
        yield Plan("run_times", "run.times:run_times", caption, shards, kind="record")

    def _page(self, plans: list[Plan[Any]], described: list[Described]) -> Plan[Summary]:
        config = self.config
        facts = {"snakemake": metadata.version("snakemake"), "kernel sources": self.requests.code}
        for stage, word in (("analyse", "analysis"), ("plot", "plotting")):
            modules = {plan.builder.partition(":")[0] for plan in plans if plan.stage == stage}
            facts[f"{word} sources"] = files.code_digest(*sorted(modules))
        names = [*config.paper_studies, *config.user_studies, *config.fits]
        summary = Summary(
            {plan.name: plan.caption for plan in plans if plan.kind == "figure"},
            [name for name in FIGURE_STUDIES if name in config.figures],
            config.user_studies,
            described,
            [*names, *(name for name in PANEL_STUDIES if name.rstrip("ab") in config.figures)],
            facts | dict(_flattened(config.model_dump(by_alias=True))),
        )
        caption = "The answers, the figures, the check against theory, and provenance."
        reads = [plan.name for plan in plans]
        return Plan("summarise", "run.summary:summarise", caption, summary, reads, "page")


def _flattened(block: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in block.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, str(list(value) if isinstance(value, tuple) else value)
