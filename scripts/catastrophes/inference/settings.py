"""What a user chooses about a fit. Checking it needs neither numba nor scipy."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from numpy.typing import ArrayLike

from .. import checks
from ..checks import InputError, checked
from .defaults import BROAD, LEARNT, Defaults
from .distributions import LogNormal, Normal, Prior, Uniform
from .models import growth
from .models.growth import EXPONENTIAL, GROWTHS, LOGISTIC, MODELS
from .models.parameters import PARAMETERS
from .series import Series, make_series

FITTED = "fitted"
"""As an inoculum or a demographic variance: of a size that is not known."""
COUNTINGS = ("index", "sample", "census")
DEFAULTS = {own.name: own for own in (LEARNT, BROAD)}
_KINDS = ", ".join(own.name for own in GROWTHS[:-1])
WIDEST_LOG_SD = 5  # more is surely an s.d. of the parameter itself


def read_prior(name: str, value: object) -> Prior:
    """From a number, {median, log_sd}, {mean, sd} or {low, high}."""
    key, parameter = f"priors.{name}", PARAMETERS[name]
    if isinstance(value, LogNormal | Normal | Uniform):
        value = asdict(value)
    if not isinstance(value, Mapping | list | tuple):
        return checked(key, value, parameter.check)
    given = value if isinstance(value, Mapping) else {}

    def part(label: str, check: Callable[[object], float]) -> float:
        return checked(f"{key}.{label}", given[label], check)

    signed = parameter.check is checks.signed
    if set(given) == {"low", "high"}:
        low, high = (
            part(end, checks.signed if signed else checks.non_negative) for end in ("low", "high")
        )
        if low >= high:
            raise InputError(key, "needs low below high")
        if high > parameter.most:
            raise InputError(key, f"needs high at most {parameter.most:g}")
        return Uniform(low, high)
    if set(given) == {"median", "log_sd"} and name != "f":
        if part("log_sd", checks.positive) > WIDEST_LOG_SD:
            cause = f"must be at most {WIDEST_LOG_SD}; it is the s.d. of the logarithm"
            raise InputError(f"{key}.log_sd", cause)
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


def _by_parameter(value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise ValueError("must name parameters, as in {error: 0.1}")
    if unknown := [name for name in value if name not in PARAMETERS]:
        raise ValueError(f"{unknown[0]!r} is unknown; choose from {', '.join(PARAMETERS)}")
    return {name: value[name] for name in sorted(value)}


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"{value!r} is neither true nor false")
    return value


def _option(check: Callable[[Any], object], description: str = "", default: object = None) -> Any:
    """One that has a description is also a key of a fit, and so an option of the command."""
    return field(default=default, metadata={"check": check, "description": description})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything but the counts that decides a posterior. Takes values as YAML gives them.

    `models` left as None become those of the defaults. `generation_time` and `year` are lengths
    in the unit of the times. Without `year`, the times are never taken for years.
    `smallest_count` is the least above 0 in the whole file, if it bears on the detection limit.
    """

    models: tuple[str, ...] = _option(
        _models, f"Of {_KINDS} and {GROWTHS[-1].name}, each also with +catastrophes."
    )
    defaults: str | None = _option(
        _one_of(*DEFAULTS),
        "The models and priors to start from: learnt (from wild populations) or broad.",
    )
    priors: Mapping[str, Any] = _option(
        _by_parameter,
        "By parameter: a number to fix it, {median, log_sd}, {mean, sd} or {low, high}.",
    )
    counting: str | None = _option(
        _one_of(*COUNTINGS),
        "How the counts were made: index, sample or census; judged from them if not given.",
    )
    demographic: float | str | None = _option(
        _given_or_fitted(checks.non_negative, "the births plus deaths per head"),
        "The variance from single births and deaths, about their sum per head; or `fitted`.",
    )
    replicates: bool = _option(
        _flag,
        "The series share their parameters; or, where times repeat, each count is of another host.",
        default=False,
    )
    inoculum: float | str | None = _option(
        _given_or_fitted(checks.positive, "the size at time 0"), "The size at time 0, or `fitted`."
    )
    detection_limit: float | None = _option(
        checks.positive,
        "A zero is a count below this; half the smallest positive count if not given.",
    )
    generation_time: float | None = _option(checks.positive)
    year: float | None = _option(checks.positive)
    smallest_count: float | None = _option(checks.positive)
    seed: int = _option(checks.seed_number, default=0)

    def __post_init__(self) -> None:
        for option in fields(self):
            value = getattr(self, option.name)
            if value is not None or option.default is not None:
                value = checked(option.name, value, option.metadata["check"])
            object.__setattr__(self, option.name, value)
        object.__setattr__(self, "models", self.models or _models(self.basis.models))
        priors = {name: read_prior(name, given) for name, given in (self.priors or {}).items()}
        object.__setattr__(self, "priors", priors)
        self._check_together()

    @property
    def basis(self) -> Defaults:
        """The defaults in force. What grows from an inoculum is no wild population."""
        return DEFAULTS[self.defaults or ("learnt" if self.inoculum is None else "broad")]

    @property
    def steady_models(self) -> tuple[str, ...]:
        """The exponential models, which are always fitted: they say whether the counts fell."""
        both = growth.with_growth(MODELS, EXPONENTIAL)
        return both if growth.with_catastrophes(self.models) else growth.twins(both)

    @property
    def fitted_models(self) -> tuple[str, ...]:
        """The chosen models, each one's twin without catastrophes, and the `steady_models`."""
        return _models({*self.models, *growth.twins(self.models), *self.steady_models})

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
        may_be_negative = isinstance(r, Normal) or (isinstance(r, Uniform) and r.low < 0)
        may_not_grow = may_be_negative or (isinstance(r, float) and r <= 0)
        if may_not_grow and growth.with_growth(self.models, LOGISTIC):
            raise InputError(
                "priors.r",
                "must be above 0 for logistic growth; set the exponential models' trend with `mu`, "
                "or list only those models",
            )

    def lay_out(
        self, times: ArrayLike, counts: ArrayLike, replicate: ArrayLike | None, se: ArrayLike | None
    ) -> Series:
        """The counts as a fit with these settings sees them."""
        return make_series(
            times,
            counts,
            replicate,
            se=se,
            replicates=self.replicates,
            inoculated=self.inoculum is not None,
            detection_limit=self.detection_limit,
            counting=self.counted_as,
            smallest_count=self.smallest_count,
        )

    def to_json(self) -> dict[str, Any]:
        """Plain values, such that `Settings(**values)` is equal to this."""
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return values | {"models": list(self.models), "priors": write_priors(self.priors)}
