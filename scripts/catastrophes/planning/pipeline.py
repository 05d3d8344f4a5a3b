"""Every table and figure that a config asks for. The Snakefile makes a rule of each."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from .. import files
from . import panels, studies
from .curves import curve_rows
from .plans import Plan
from .schema import Config, Study
from .simulations import Simulations, under
from .studies import Row

FIGURE_TABLES = {
    "figure1": ["paths"],
    "figure2": ["cumulants_over_time", "cumulants_along_beta"],
    "figure3": [
        "stationary_histograms",
        "cumulants_along_alpha",
        "extinction_times",
        "extinction_curves",
        "exponents",
    ],
    "supplementary1": ["extinction_times", "extinction_curves"],
    "supplementary2": ["mean_over_time", "extinction_times", "extinction_curves"],
    "audit": ["step_bias", "exponent_convergence", "ordering_map"],
}
STUDY_FIGURE_TABLES = ["extinction_times", "extinction_curves", "risk_over_time", "elasticities"]
USER_TABLES = ["extinction_risk", "risk_over_time", "minimum_viable_K", "elasticities"]
VERIFIED_TABLES = [
    "extinction_times",
    "step_bias",
    "cumulants_over_time",
    "cumulants_along_beta",
    "cumulants_along_alpha",
    "mean_over_time",
]
RUN_RECORDS = ["run_times", "provenance"]
"""These differ from run to run, so they stay out of the committed tables."""

CLAIM_TABLES = [
    "verification",
    "extinction_times",
    "exponents",
    "cumulants_along_beta",
    "stationary_distance",
]


class Pipeline:
    """Planning validates: once this exists, the config is known to be runnable."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.runs = Simulations(config)
        self.tables: dict[str, Plan] = {}
        self.figures: dict[str, Plan] = {}
        self._analysis = files.source_digest(
            "models.py", "mappings.py", "theory", "analysis", "tables.py"
        )
        self._plotting = files.source_digest("plotting", "tables.py")

        self._plan_studies()
        self._plan_panels()
        self._table("verification", VERIFIED_TABLES)
        if config.figures:
            self._table("claims", CLAIM_TABLES)
        self._table("run_times", shards=list(self.runs.shards))
        sources = {"kernel": self.runs.code, "analysis": self._analysis, "plotting": self._plotting}
        self._table("provenance", config=config.model_dump(by_alias=True), sources=sources)
        for name in FIGURE_TABLES:
            if name in config.figures:
                self._figure(name, FIGURE_TABLES[name], figure=name)
        for name in config.user_studies:
            self._figure(f"study_{name}", STUDY_FIGURE_TABLES, figure="study", study=name)

    @property
    def plans(self) -> list[Plan]:
        return [*self.tables.values(), *self.figures.values()]

    def path(self, relative: str) -> str:
        return str(Path(self.config.output, relative))

    def _sources(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self.tables[name].outputs[0] for name in names if name in self.tables}

    def _table(self, name: str, reads: Iterable[str] = (), **settings: Any) -> None:
        folder = "results" if name in RUN_RECORDS else "results/tables"
        outputs = [self.path(f"{folder}/{name}.csv")]
        self.tables[name] = Plan(
            name, self.config.output, outputs, self._analysis, self._sources(reads), settings
        )

    def _figure(self, name: str, reads: Iterable[str], **settings: Any) -> None:
        outputs = [self.path(f"figures/{name}.{suffix}") for suffix in ("png", "pdf")]
        self.figures[name] = Plan(
            name, self.config.output, outputs, self._plotting, self._sources(reads), settings
        )

    def _rows(self, names: Iterable[str], expand: Callable[[str, Study], list[Any]]) -> list[Any]:
        rows = []
        for name in names:
            with under(f"studies.{name}"):
                rows += expand(name, self.config.studies[name])
        return rows

    def _plan_studies(self) -> None:
        config, runs, own = self.config, self.runs, self.config.user_studies
        if not (names := config.paper_studies + own):
            return
        studies.check_workload(self._rows(names, lambda _, study: studies.scenarios(study)))
        rows = self._rows(names, lambda name, study: studies.extinction_rows(runs, name, study))
        self._table("extinction_times", rows=rows)
        windows = {name: config.studies[name].fit_window for name in names}
        self._table("exponents", ["extinction_times"], windows=windows)
        drawn = [name for name in names if name != "figure3d"]  # that panel shows ν alone
        self._table("extinction_curves", rows=self._rows(drawn, curve_rows))
        if not own:
            return
        whole: list[Row] = [row for row in rows if row["study"] in own]
        limited = self._rows(own, lambda name, study: studies.risk_rows(runs, name, study))
        both = [{"whole": w} | row for w, row in zip(whole, limited, strict=True)]
        self._table("extinction_risk", rows=both)
        self._table("risk_over_time", rows=both)
        self._table(
            "minimum_viable_K",
            rows=self._rows(own, lambda n, s: studies.viability_rows(runs, n, s)),
        )
        self._table(
            "elasticities", rows=[{key: row[key] for key in ("study", "scenario")} for row in whole]
        )

    def _plan_panels(self) -> None:
        runs, given, wanted = self.runs, self.config.panels, self.config.figures
        if "figure1" in wanted:
            with under("panels.figure1"):
                self._table("paths", rows=panels.paths(runs, given.figure1))
        if "figure2" in wanted:
            with under("panels.figure2"):
                self._table(
                    "cumulants_over_time", rows=panels.cumulants_over_time(runs, given.figure2)
                )
                self._table(
                    "cumulants_along_beta", rows=panels.cumulants_along_beta(runs, given.figure2)
                )
        if "figure3" in wanted:
            with under("panels.figure3a"):
                samples = panels.histograms(runs, given.figure3a)
            with under("studies.figure3b"):
                means = panels.stationary_means(
                    runs, self.config.studies["figure3b"], given.figure3a.duration
                )
            self._table("stationary_histograms", rows=samples, bins=given.figure3a.bins)
            self._table("stationary_distance", rows=samples)
            self._table("cumulants_along_alpha", rows=samples + means)
        if "supplementary2" in wanted:
            with under("panels.supplementary2a"):
                self._table(
                    "mean_over_time", rows=panels.mean_over_time(runs, given.supplementary2a)
                )
        if "audit" in wanted:
            with under("panels.audit"):
                self._table("step_bias", rows=panels.step_bias(runs, given.audit))
                self._table("exponent_convergence", rows=panels.widening_fits(given.audit))
                paper = self.config.studies.get("figure3d")
                self._table("ordering_map", rows=panels.ordering_map(given.audit, paper))
