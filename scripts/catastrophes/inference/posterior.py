"""A fit's result: weighted draws of the model, its parameters and the present size."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..checks import InputError
from .native import Array
from .priors import PARAMETERS, priors_of
from .series import Series
from .settings import MODELS, Prior, Settings, read_prior, write_priors
from .weights import quantiles

FORMAT = 1
SERIES_ARRAYS = ("times", "counts", "units")
INTERVAL = (0.025, 0.975)


@dataclass(frozen=True, eq=False)
class Posterior:
    """`draws` has an array for each of PARAMETERS, and these:

    model    the index in MODELS
    weight   summing to 1 within each model
    present  [draw, replicate]: ln X at the last count

    Beside the chosen models it holds their twins without catastrophes, at probability 0.
    """

    series: Series
    settings: Settings
    flags: tuple[str, ...]
    priors: Mapping[str, Prior] = field(default_factory=dict)
    log_evidence: Mapping[str, float] = field(default_factory=dict)
    echoes: Mapping[str, list[str]] = field(default_factory=dict)  # by model
    draws: Mapping[str, Array] = field(default_factory=dict)

    @property
    def status(self) -> str:
        return "; ".join(self.flags) or "ok"

    @property
    def usable(self) -> bool:
        return bool(self.draws)

    @property
    def probabilities(self) -> dict[str, float]:
        """Of each chosen model, all being equally likely beforehand."""
        return model_probabilities(self.log_evidence, self.settings.models) if self.usable else {}

    @property
    def catastrophe_probability(self) -> float:
        return sum(p for model, p in self.probabilities.items() if "+" in model)

    def weights(self, models: tuple[str, ...] | None = None) -> Array:
        """Of each draw, averaging over `models`: by default the chosen ones."""
        if not self.usable:
            raise InputError("counts", f"there is no fit to ask ({self.status})")
        shares = model_probabilities(self.log_evidence, models or self.settings.models)
        by_index = np.array([shares.get(model, 0.0) for model in MODELS])
        return np.asarray(self.draws["weight"] * by_index[self.draws["model"]])

    def values(self, name: str) -> Array:
        """The draws of a parameter, or of mu = r − σ²/2, or of lambda_ln_f."""
        if name == "mu":
            return np.asarray(self.draws["r"] - self.draws["sigma"] ** 2 / 2)
        if name == "lambda_ln_f":
            return np.asarray(self.draws["lambda"] * np.log(self.draws["f"]))
        return self.draws[name]

    def take(self, chosen: Array) -> dict[str, Array]:
        return {name: self.draws[name][chosen] for name in PARAMETERS}

    def parameters(self) -> list[dict[str, Any]]:
        """For each model and parameter: the median, a 95% interval, and whether it is an echo."""
        rows = []
        for model in self.probabilities:
            names = ["r", *priors_of(model, self.priors), *["lambda_ln_f"] * ("+" in model)]
            weights = self.weights((model,))
            for name in dict.fromkeys(names):
                median, low, high = quantiles(self.values(name), weights, (0.5, *INTERVAL)).tolist()
                rows.append(
                    {"model": model, "parameter": name, "median": median, "low": low, "high": high}
                    | {"echoes_prior": name in self.echoes[model]}
                )
        return rows

    def to_arrays(self) -> tuple[dict[str, Any], dict[str, Array]]:
        """A header for JSON, and arrays that need no pickling."""
        series = asdict(self.series)
        header = {
            "format": FORMAT,
            "series": {key: series[key] for key in series if key not in SERIES_ARRAYS},
            "settings": self.settings.to_json(),
            "flags": self.flags,
            "priors": write_priors(self.priors),
            "log_evidence": dict(self.log_evidence),
            "echoes": dict(self.echoes),
        }
        return header, {key: series[key] for key in SERIES_ARRAYS} | dict(self.draws)

    @classmethod
    def from_arrays(cls, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> "Posterior":
        if header.get("format") != FORMAT:
            raise InputError(
                "format", f"this version reads fits of format {FORMAT}, not {header.get('format')}"
            )
        series = header["series"] | {"labels": tuple(header["series"]["labels"])}
        names = (*PARAMETERS, "model", "weight", "present") if header["log_evidence"] else ()
        return cls(
            Series(**(series | {key: arrays[key] for key in SERIES_ARRAYS})),
            Settings(**header["settings"]),
            tuple(header["flags"]),
            {name: read_prior(name, prior) for name, prior in header["priors"].items()},
            header["log_evidence"],
            header["echoes"],
            {name: arrays[name] for name in names},
        )


def model_probabilities(
    log_evidence: Mapping[str, float], models: tuple[str, ...]
) -> dict[str, float]:
    logs = np.array([log_evidence[model] for model in models])
    odds = np.exp(logs - logs.max())
    return dict(zip(models, (odds / odds.sum()).tolist(), strict=True))


def without_catastrophes(models: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(model.partition("+")[0] for model in models))
