"""A fit's result: weighted draws of the model, its parameters and the present size."""

from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, field
from typing import Any

import numpy as np

from ..checks import InputError
from ..report.caveats import Caveat, as_status
from .distributions import Prior, from_stored
from .models.growth import BY_NAME, MODELS, TREND, with_catastrophes, with_growth
from .models.parameters import ABSENT, DRAWN
from .native import Array
from .priors import priors_of, time_unit
from .series import Series
from .settings import Settings, write_priors
from .weights import quantiles

FORMAT = 4
SERIES_ARRAYS = ("times", "counts", "se", "units")
DRAW_ARRAYS = (*DRAWN, "model", "weight", "present", "present_trend")
INTERVAL = (0.025, 0.975)


@dataclass(frozen=True)
class TrendChange:
    """About when the trend changed, and the rates of ln X: on average until then, and now."""

    time: float
    before: float
    now: float
    now_low: float
    now_high: float


@dataclass(frozen=True, eq=False)
class Posterior:
    """`draws` has an array for each of DRAWN, and these:

    model          the index in MODELS
    weight         summing to 1 within each model
    present        [draw, replicate]: ln X at the last count
    present_trend  [draw, replicate]: the trend then, or 0 in a model without one

    Beside the chosen models it holds the rest of `Settings.fitted_models`, at probability 0.
    A fit that was stored in format 1 or 2 has no exponential model unless one was chosen.
    """

    series: Series
    settings: Settings
    caveats: tuple[Caveat, ...]
    priors: Mapping[str, Prior] = field(default_factory=dict)
    log_evidence: Mapping[str, float] = field(default_factory=dict)
    echoes: Mapping[str, list[str]] = field(default_factory=dict)
    """By model, the parameters whose posterior only repeats their prior."""
    draws: Mapping[str, Array] = field(default_factory=dict)
    prior_weights: Mapping[str, float] = field(default_factory=dict)  # by model
    trend_change: TrendChange | None = None
    doubtful_counts: tuple[int, ...] = ()  # in `series`: each may show a crash, or be bad

    @property
    def ok(self) -> bool:
        return not self.caveats

    @property
    def status(self) -> str:
        """In brief: only a fit that is not `usable` has more than the codes of its caveats."""
        return as_status(self.caveats)

    @property
    def usable(self) -> bool:
        return bool(self.draws)

    @property
    def probabilities(self) -> dict[str, float]:
        """Of each chosen model."""
        return self._among(self.settings.models) if self.usable else {}

    def _among(self, models: tuple[str, ...]) -> dict[str, float]:
        return model_probabilities(self.log_evidence, self.prior_weights, models)

    def _total(self, models: tuple[str, ...]) -> float:
        return sum(p for model, p in self.probabilities.items() if model in models)

    @property
    def catastrophe_probability(self) -> float:
        return self._total(with_catastrophes(MODELS))

    @property
    def trend_probability(self) -> float:
        return self._total(with_growth(MODELS, TREND))

    @property
    def sample_probability(self) -> float:
        """That the counts are a Poisson sample, rather than a census or an index."""
        return float(self.weights() @ self.draws["poisson"])

    @property
    def time_unit(self) -> float:
        """Of the default priors, in the unit of the times."""
        return time_unit(self.series, self.settings)

    def weights(self, models: tuple[str, ...] | None = None) -> Array:
        """Of each draw, averaging over `models`: by default the chosen ones."""
        if not self.usable:
            raise InputError("counts", f"there is no fit to ask ({self.status})")
        shares = self._among(models or self.settings.models)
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
        return {name: self.draws[name][chosen] for name in DRAWN}

    def parameters(self) -> list[dict[str, Any]]:
        """For each model and parameter: the median, a 95% interval, and whether it is an echo."""
        rows = []
        for model in self.probabilities:
            names = list(priors_of(model, self.priors))
            if "mu" in names:
                names.insert(0, "r")
            if BY_NAME[model].has_catastrophes:
                names.append("lambda_ln_f")
            weights = self.weights((model,))
            for name in names:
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
            "caveats": [astuple(caveat) for caveat in self.caveats],
            "priors": write_priors(self.priors),
            "log_evidence": dict(self.log_evidence),
            "echoes": dict(self.echoes),
            "prior_weights": dict(self.prior_weights),
            "trend_change": asdict(self.trend_change) if self.trend_change else None,
            "doubtful_counts": self.doubtful_counts,
        }
        return header, {key: series[key] for key in SERIES_ARRAYS} | dict(self.draws)

    @classmethod
    def from_arrays(cls, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> "Posterior":
        if header.get("format") == 1:
            header, arrays = _from_format_1(header, arrays)
        if header.get("format") == 2:
            header, arrays = _from_format_2(header, arrays)
        if header.get("format") == 3:
            header = _from_format_3(header)
        if (found := header.get("format")) != FORMAT:
            raise InputError("format", f"this version reads fits up to {FORMAT}, not {found}")
        series = header["series"] | {"labels": tuple(header["series"]["labels"])}
        names = DRAW_ARRAYS if header["log_evidence"] else ()
        return cls(
            Series(**(series | {key: arrays[key] for key in SERIES_ARRAYS})),
            Settings(**header["settings"]),
            tuple(Caveat(*_as_tuples(caveat)) for caveat in header["caveats"]),
            {name: from_stored(prior) for name, prior in header["priors"].items()},
            header["log_evidence"],
            header["echoes"],
            {name: arrays[name] for name in names},
            header["prior_weights"],
            TrendChange(**header["trend_change"]) if header["trend_change"] else None,
            tuple(header["doubtful_counts"]),
        )


def _from_format_1(
    header: Mapping[str, Any], arrays: Mapping[str, Array]
) -> tuple[dict[str, Any], dict[str, Array]]:
    """Such fits had the broad defaults, and their draws lack only what those leave out."""
    added = {"se": np.full(len(arrays["counts"]), np.nan)}
    if header["log_evidence"]:
        added |= {name: np.full(len(arrays["weight"]), value) for name, value in ABSENT.items()}
        added["present_trend"] = np.zeros_like(arrays["present"])
    changes = {
        "format": 2,
        "settings": header["settings"] | {"defaults": "broad"},
        "prior_weights": dict.fromkeys(header["log_evidence"], 0.25),
        "trend_change": None,
    }
    return dict(header) | changes, added | dict(arrays)


def _from_format_2(
    header: Mapping[str, Any], arrays: Mapping[str, Array]
) -> tuple[dict[str, Any], dict[str, Array]]:
    """Such fits let every model start anywhere, and took times from 1500 to 2200 for years."""
    added, settings, times = {}, header["settings"], arrays["times"]
    if header["log_evidence"]:
        added["start_variance"] = np.full(len(arrays["weight"]), ABSENT["start_variance"])
        if not settings.get("year") and times.min() > 1500 and times.max() < 2200:
            settings = settings | {"year": 1.0}
    changes = {"format": 3, "settings": settings, "doubtful_counts": []}
    return dict(header) | changes, added | dict(arrays)


def _from_format_3(header: Mapping[str, Any]) -> dict[str, Any]:
    """Such fits held each caveat as a sentence, such as "few counts: with 6, …"."""
    return dict(header) | {"format": 4, "caveats": [f.split(": ", 1) for f in header["flags"]]}


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list | tuple) else value


def model_probabilities(
    log_evidence: Mapping[str, float], prior_weights: Mapping[str, float], models: tuple[str, ...]
) -> dict[str, float]:
    logs = np.array([log_evidence[model] for model in models])
    odds = np.exp(logs - logs.max()) * [prior_weights[model] for model in models]
    return dict(zip(models, (odds / odds.sum()).tolist(), strict=True))
