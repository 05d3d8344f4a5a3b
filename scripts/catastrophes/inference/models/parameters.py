"""The parameters that a user can give a prior, each with its limits, unit and default priors.

The learnt priors are for wild populations. Their medians are rounded from yearly series in the
Global Population Dynamics Database, except where a comment says otherwise. The broad priors assume
less, and suit cultures and hosts. Both are in the population's own unit of time.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ... import checks
from ..distributions import HeavyTailed, LogNormal, Normal, Prior, Uniform

RATE, NOISE, DURATION = -1.0, -0.5, 1.0  # the powers of time in their units
MOST_BAD = 0.5  # of the counts; with more, the good ones would be the exceptions


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str  # in pages and figures
    check: Callable[[object], float]  # of a fixed value
    most: float = math.inf
    time_power: float = 0.0
    keeps_calendar_time: bool = False
    """Whether a long generation leaves it as it is. Nets and bulldozers do not wait for one."""
    absent: float | None = None
    """Its value in the draws of a model that lacks it."""
    priors: Mapping[str, Prior] = field(default_factory=dict)
    """By the name of the defaults. Those that depend on the counts are in `priors.py`."""


def _chance_of_a_bad_count(value: object) -> float:
    if (chance := checks.non_negative(value)) > MOST_BAD:
        raise ValueError(f"{chance:g} must be at most {MOST_BAD:g}")
    return chance


_ALL = (
    Parameter(
        "mu",
        "trend of ln size",
        checks.signed,
        time_power=RATE,
        keeps_calendar_time=True,
        # By judgement: most trends are a few percent, but collapses happen.
        priors={"learnt": HeavyTailed(0.05), "broad": Normal(0.0, 0.2)},
    ),
    Parameter(
        "r",
        "growth when rare",
        checks.signed,
        time_power=RATE,
        priors={"learnt": LogNormal(0.88, 1.0), "broad": LogNormal(0.4, 1.0)},
    ),
    Parameter("K", "usual size", checks.positive, absent=math.inf),
    Parameter(
        "return_rate",
        "rate of return",
        checks.positive,
        time_power=RATE,
        absent=0.0,
        priors={"learnt": LogNormal(0.18, 1.0), "broad": LogNormal(0.4, 1.0)},
    ),
    Parameter(
        "trend_sd",
        "spread of the trend",
        checks.positive,
        time_power=RATE,
        keeps_calendar_time=True,
        absent=0.0,
        # If the learnt one is any wider, a cycle passes for a trend.
        priors={"learnt": LogNormal(0.11, 0.5), "broad": LogNormal(0.07, 1.0)},
    ),
    Parameter(
        "trend_memory",
        "memory of the trend",
        checks.positive,
        time_power=DURATION,
        keeps_calendar_time=True,
        absent=0.0,
        priors={"learnt": LogNormal(8.7, 1.0), "broad": LogNormal(12.0, 1.0)},
    ),
    Parameter(
        "sigma",
        "environmental noise",
        checks.non_negative,
        time_power=NOISE,
        priors={"learnt": LogNormal(0.27, 1.0), "broad": LogNormal(0.25, 1.0)},
    ),
    Parameter("demographic", "demographic noise", checks.positive, time_power=RATE, absent=0.0),
    Parameter(
        "error",
        "count error",
        checks.positive,
        priors={"learnt": LogNormal(0.17, 1.0), "broad": LogNormal(0.12, 1.0)},
    ),
    Parameter(
        "lambda",
        "rate of crashes",
        checks.positive,
        time_power=RATE,
        absent=0.0,
        priors={"learnt": LogNormal(0.0074, 1.5), "broad": LogNormal(0.04, 1.0)},
    ),
    Parameter(
        "f",
        "share surviving",
        checks.fraction,
        most=1.0,
        absent=1.0,
        # By definition: a smaller fall is noise.
        priors={"learnt": Uniform(0.0, 0.5), "broad": Uniform(0.0, 0.5)},
    ),
    Parameter(
        "bad_count",
        "share of bad counts",
        _chance_of_a_bad_count,
        most=MOST_BAD,
        absent=0.0,
        # By judgement: much more would pass known crashes off as bad counts.
        priors={"learnt": 0.0006, "broad": 0.0},
    ),
    Parameter("inoculum", "size at time 0", checks.positive, absent=1.0),
)
PARAMETERS = {parameter.name: parameter for parameter in _ALL}

LABELS = {own.name: own.label for own in _ALL} | {"lambda_ln_f": "growth lost to crashes"}

ABSENT = {own.name: own.absent for own in _ALL if own.absent is not None} | {
    "poisson": 0.0,  # 1 if whole counts are a sample rather than a census
    "start_variance": math.inf,  # of ln X about ln K before the first count; inf for any start
}
"""What a draw holds where its model has nothing. The last two are drawn, but take no prior."""

DRAWN = ("r", "sigma", "error", *ABSENT)
"""The values of every draw. In place of mu it holds r = mu + sigma²/2."""
