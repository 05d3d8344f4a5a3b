"""What a user chooses about a fit. Checking it needs neither numba nor scipy."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, cast

from .. import checks
from ..checks import InputError, checked
from .defaults import BROAD, LEARNT, Defaults
from .distributions import LogNormal, Normal, Prior, Uniform

MODELS = (
    *("exponential", "logistic", "exponential+catastrophes", "logistic+catastrophes"),
    *("gompertz", "trend", "gompertz+catastrophes", "trend+catastrophes"),
)
"""A stored draw names its model by its place here, so new ones go last."""
EXPONENTIAL_MODELS = ("exponential", "exponential+catastrophes")
TREND_MODELS = ("trend", "trend+catastrophes")
MOST_BAD = 0.5  # of the counts; with more, the good ones would be the exceptions
FITTED = "fitted"
"""As an inoculum or a demographic variance: of a size that is not known."""
COUNTINGS = ("index", "sample", "census")
DEFAULTS = {"learnt": LEARNT, "broad": BROAD}


def _chance_of_a_bad_count(value: object) -> float:
    if (chance := checks.non_negative(value)) > MOST_BAD:
        raise ValueError(f"{chance:g} must be at most {MOST_BAD:g}")
    return chance


FIXED_CHECKS: dict[str, Callable[[object], float]] = {
    "mu": checks.signed,
    "r": checks.signed,
    "K": checks.positive,
    "return_rate": checks.positive,
    "trend_sd": checks.positive,
    "trend_memory": checks.positive,
    "sigma": checks.non_negative,
    "demographic": checks.positive,
    "error": checks.positive,
    "lambda": checks.positive,
    "f": checks.fraction,
    "bad_count": _chance_of_a_bad_count,
    "inoculum": checks.positive,
}


def read_prior(name: str, value: object) -> Prior:
    """From a number, {median, log_sd}, {mean, sd} or {low, high}."""
    key = f"priors.{name}"
    if isinstance(value, LogNormal | Normal | Uniform):
        value = asdict(value)
    if not isinstance(value, Mapping | list | tuple):
        return checked(key, value, FIXED_CHECKS[name])
    given = value if isinstance(value, Mapping) else {}

    def part(label: str, check: Callable[[object], float]) -> float:
        return checked(f"{key}.{label}", given[label], check)

    signed = FIXED_CHECKS[name] is checks.signed
    if set(given) == {"low", "high"}:
        low, high = (
            part(end, checks.signed if signed else checks.non_negative) for end in ("low", "high")
        )
        if low >= high:
            raise InputError(key, "needs low below high")
        if high > (most := {"f": 1, "bad_count": MOST_BAD}.get(name, high)):
            raise InputError(key, f"needs high at most {most:g}")
        return Uniform(low, high)
    if set(given) == {"median", "log_sd"} and name != "f":
        if part("log_sd", checks.positive) > 5:
            raise InputError(f"{key}.log_sd", "must be at most 5; it is the s.d. of the logarithm")
        return LogNormal(part("median", checks.positive), part("log_sd", checks.positive))
    if set(given) == {"mean", "sd"} and signed:
        return Normal(part("mean", checks.signed), part("sd", checks.positive))
    forms = "" if name == "f" else ", {median, log_sd}"
    if signed:
        forms += ", {mean, sd}"
    raise InputError(
        key, f"{value!r} is no prior for {name}; give a number{forms} or {{low, high}}"
    )


def write_priors(priors: Mapping[str, Prior]) -> dict[str, Any]:
    return {name: p if isinstance(p, float) else asdict(p) for name, p in priors.items()}


def _models(value: Any) -> tuple[str, ...]:
    names = list(value) if isinstance(value, list | tuple | set) else [value]
    for name in names or [names]:
        if name not in MODELS:
            raise ValueError(f"{name!r} is no model; choose from {', '.join(MODELS)}")
    return tuple(name for name in MODELS if name in names)


def _given_or_fitted(check: Callable[[object], float], what: str) -> Callable[[object], object]:
    def read(value: object) -> object:
        try:
            return FITTED if isinstance(value, str) and value == FITTED else check(value)
        except ValueError as error:
            raise ValueError(f"{error}; give {what}, or {FITTED!r}") from None

    return read


def _one_of(*words: str) -> Callable[[object], object]:
    def read(value: object) -> object:
        if not isinstance(value, str) or value not in words:
            raise ValueError(f"{value!r} is unknown; choose from {', '.join(words)}")
        return value

    return read


OPTIONAL_CHECKS: dict[str, Callable[[object], object]] = {
    "inoculum": _given_or_fitted(checks.positive, "the size at time 0"),
    "detection_limit": checks.positive,
    "generation_time": checks.positive,
    "year": checks.positive,
    "counting": _one_of(*COUNTINGS),
    "demographic": _given_or_fitted(checks.non_negative, "the births plus deaths per head"),
    "defaults": _one_of(*DEFAULTS),
}


@dataclass(frozen=True)
class Settings:
    """Everything but the counts that decides a posterior. Takes values as YAML gives them.

    `models` left as None become those of the defaults. `generation_time` and `year` are lengths
    in the unit of the times. Without `year`, the times are never taken for years.
    """

    models: tuple[str, ...] = cast(Any, None)
    priors: Mapping[str, Any] = field(default_factory=dict)
    replicates: bool = False
    inoculum: float | str | None = None
    detection_limit: float | None = None
    seed: int = 0
    generation_time: float | None = None
    year: float | None = None
    counting: str | None = None
    demographic: float | str | None = None
    defaults: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.priors, Mapping):
            raise InputError("priors", "must name parameters, as in {error: 0.1}")
        for name in self.priors:
            if name not in FIXED_CHECKS:
                raise InputError(
                    "priors", f"{name!r} is unknown; choose from {', '.join(FIXED_CHECKS)}"
                )
        if not isinstance(self.replicates, bool):
            raise InputError("replicates", f"{self.replicates!r} is neither true nor false")
        for name, check in OPTIONAL_CHECKS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checked(name, value, check))
        models = self.basis.models if self.models is None else self.models
        clean = {
            "models": checked("models", models, _models),
            "priors": {name: read_prior(name, self.priors[name]) for name in sorted(self.priors)},
            "seed": checked("seed", self.seed, checks.seed_number),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)
        self._check_together()

    @property
    def basis(self) -> Defaults:
        """The defaults in force. What grows from an inoculum is no wild population."""
        return DEFAULTS[self.defaults or ("learnt" if self.inoculum is None else "broad")]

    @property
    def steady_models(self) -> tuple[str, ...]:
        """The exponential models, which are always fitted: they say whether the counts fell."""
        has_catastrophes = any("+" in model for model in self.models)
        return EXPONENTIAL_MODELS if has_catastrophes else EXPONENTIAL_MODELS[:1]

    @property
    def fitted_models(self) -> tuple[str, ...]:
        """The chosen models, each one's twin without catastrophes, and the `steady_models`."""
        twins = (model.partition("+")[0] for model in self.models)
        return _models({*self.models, *twins, *self.steady_models})

    @property
    def counted_as(self) -> str | None:
        """`counting`, or None if the counts are to say."""
        if self.counting is None and (self.basis is BROAD or self.detection_limit):
            return "index"
        return self.counting

    def _check_together(self) -> None:
        for name in "inoculum", "demographic":
            if name in self.priors and getattr(self, name) != FITTED:
                raise InputError(f"priors.{name}", f"needs `{name}: {FITTED}`")
        if self.detection_limit and self.counted_as != "index":
            raise InputError("detection_limit", f"is for an index; a {self.counting}'s zero is 0")
        r = self.priors.get("r", 1.0)
        negative = isinstance(r, Normal) or (isinstance(r, Uniform) and r.low < 0)
        if (negative or (isinstance(r, float) and r <= 0)) and "logistic" in "".join(self.models):
            raise InputError(
                "priors.r",
                "must be above 0 for logistic growth; set the exponential models' trend with `mu`, "
                "or list only those models",
            )

    def to_json(self) -> dict[str, Any]:
        """Plain values, such that `Settings(**values)` is equal to this."""
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return values | {"models": list(self.models), "priors": write_priors(self.priors)}
