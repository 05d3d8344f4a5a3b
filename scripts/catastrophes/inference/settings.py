"""What a user chooses about a fit. Checking it needs neither numba nor scipy."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from .. import checks
from ..checks import InputError, checked

MODELS = ("exponential", "logistic", "exponential+catastrophes", "logistic+catastrophes")
FITTED = "fitted"
"""As an inoculum: of a size that is not known."""


@dataclass(frozen=True)
class LogNormal:
    median: float
    log_sd: float


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float


Prior = LogNormal | Normal | Uniform | float
"""A number fixes the parameter."""

FIXED_CHECKS: dict[str, Callable[[object], float]] = {
    "mu": checks.signed,
    "r": checks.signed,
    "K": checks.positive,
    "sigma": checks.non_negative,
    "error": checks.positive,
    "lambda": checks.positive,
    "f": checks.fraction,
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
        if low >= high or (name == "f" and high > 1):
            raise InputError(key, f"needs low below high{', and high at most 1' * (name == 'f')}")
        return Uniform(low, high)
    if set(given) == {"median", "log_sd"} and name != "f":
        if part("log_sd", checks.positive) > 5:
            raise InputError(f"{key}.log_sd", "must be at most 5; it is the s.d. of the logarithm")
        return LogNormal(part("median", checks.positive), part("log_sd", checks.positive))
    if set(given) == {"mean", "sd"} and signed:
        return Normal(part("mean", checks.signed), part("sd", checks.positive))
    forms = ", {median, log_sd}" * (name != "f") + ", {mean, sd}" * signed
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


def _inoculum(value: object) -> float | str | None:
    try:
        return None if value is None else FITTED if value == FITTED else checks.positive(value)
    except ValueError as error:
        raise ValueError(f"{error}; give the size at time 0, or {FITTED!r}") from None


@dataclass(frozen=True)
class Settings:
    """Everything but the counts that decides a posterior. Takes values as YAML gives them."""

    models: tuple[str, ...] = MODELS
    priors: Mapping[str, Any] = field(default_factory=dict)
    replicates: bool = False
    inoculum: float | str | None = None
    detection_limit: float | None = None
    seed: int = 0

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
        limit = self.detection_limit
        clean = {
            "models": checked("models", self.models, _models),
            "priors": {name: read_prior(name, self.priors[name]) for name in sorted(self.priors)},
            "inoculum": checked("inoculum", self.inoculum, _inoculum),
            "detection_limit": None
            if limit is None
            else checked("detection_limit", limit, checks.positive),
            "seed": checked("seed", self.seed, checks.seed_number),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)
        self._check_together()

    def _check_together(self) -> None:
        if "inoculum" in self.priors and self.inoculum != FITTED:
            raise InputError("priors.inoculum", f"needs `inoculum: {FITTED}`")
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
