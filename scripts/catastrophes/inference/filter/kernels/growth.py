"""One step of growth, for a normal law of y = ln X and the trend.

Exponential growth, Gompertz growth and a wandering trend are linear in y, and share one exact
step. Under logistic growth without noise, y gains μt − ln g(t), where g(t) = 1 + x·c(t),
c(t) = (e^μt − 1)/μ, and x = rX/K at the start. Noise is carried along that path to second order.
"""

import math
from typing import NamedTuple

from .records import Component, Draw, Outcome, inline

SERIES_BELOW = 1e-3  # a rate times a step, under which closed forms lose their digits
SETTLED = 100.0  # μ·dt by which any population is at K, and whose exponential is still finite


class Logistic(NamedTuple):
    """c(t) at the end of a step, and the means of c and c² over it."""

    end: float
    mean: float
    square: float


class Wander(NamedTuple):
    """What a step does to the trend, which is an Ornstein–Uhlenbeck process."""

    carry: float  # the slope of y on the trend
    persistence: float  # the slope of the trend on itself
    y_variance: float  # what is added to each
    covariance: float
    trend_variance: float


class Flow(NamedTuple):
    """What is the same for all components in a step."""

    dt: float
    growth: float  # μ·dt
    noise: float  # the variance that the environment adds
    unpulled: float  # the share of its distance from a Gompertz level that y keeps
    c: Logistic
    wander: Wander


class TrendStep(NamedTuple):
    """A component's trend after a step, and the variance that it gave to y."""

    mean: float
    covariance: float
    variance: float
    y_variance: float


class Step(NamedTuple):
    """A component's y after a step."""

    mean: float
    variance: float
    timing_variance: float  # more, from not knowing when in the step its catastrophes struck
    slope: float  # on y before the step


class Course(NamedTuple):
    """A population's way across a whole gap, without noise or catastrophes."""

    growth: float  # μ·gap
    landing: float  # y at the end
    returns: float  # the gap in return times, at the strongest regulation on the way
    is_curved: bool  # whether the drift is not linear in y


@inline
def is_logistic(draw: Draw) -> bool:
    return draw.crowding != -math.inf


@inline
def crowding(draw: Draw, y: float) -> float:
    """rX/K under logistic growth, and otherwise 0."""
    return math.exp(min(y + draw.crowding, SETTLED)) if is_logistic(draw) else 0.0


@inline
def mean_decay(z: float) -> float:
    """The mean of e^−t from 0 to z."""
    return -math.expm1(-z) / z if z > 0 else 1.0


@inline
def logistic_over(draw: Draw, dt: float) -> tuple[float, Logistic]:
    """The step, cut short if the population settles within it, and c(t) over that time."""
    if draw.mu * dt > SETTLED:
        dt = SETTLED / draw.mu
    z = draw.mu * dt
    if abs(z) < SERIES_BELOW:
        end, mean, square = 1 + z / 2 + z * z / 6, 1 / 2 + z / 6, 1 / 3 + z / 4
    else:
        end = math.expm1(z) / z
        mean, square = (end - 1) / z, (end * (end * z / 2 - 1) + 1) / z**2
    return dt, Logistic(end * dt, mean * dt, square * dt**2)


@inline
def wander_over(draw: Draw, dt: float) -> Wander:
    if draw.trend_sd == 0:
        return Wander(0.0, 0.0, 0.0, 0.0, 0.0)
    memory, variance = draw.trend_memory, draw.trend_sd**2
    z = dt / memory
    lost = -math.expm1(-z)
    summed = 2 * z**3 / 3 if z < SERIES_BELOW else 2 * (z - lost) - lost**2
    return Wander(
        carry=memory * lost,
        persistence=1 - lost,
        y_variance=variance * memory**2 * summed,
        covariance=variance * memory * lost**2,
        trend_variance=variance * lost * (2 - lost),
    )


@inline
def flow_over(draw: Draw, dt: float) -> Flow:
    if is_logistic(draw):
        time, c = logistic_over(draw, dt)
        noise = draw.sigma**2 * time
    else:
        time, c = dt, Logistic(0.0, 0.0, 0.0)
        noise = draw.sigma**2 * dt * mean_decay(2 * draw.pull * dt)
    unpulled = math.exp(-draw.pull * dt) if draw.pull > 0 else 1.0
    return Flow(dt, draw.mu * time, noise, unpulled, c, wander_over(draw, dt))


@inline
def trend_step(wander: Wander, source: Component) -> TrendStep:
    cross = source.covariance + wander.carry * source.trend_variance
    return TrendStep(
        mean=wander.persistence * source.trend,
        covariance=wander.persistence * cross + wander.covariance,
        variance=wander.persistence**2 * source.trend_variance + wander.trend_variance,
        y_variance=wander.carry * (source.covariance + cross) + wander.y_variance,
    )


@inline
def linear_step(
    draw: Draw, flow: Flow, source: Component, trend: TrendStep, outcome: Outcome
) -> Step:
    y, slope = source.mean, flow.unpulled
    mean = y + flow.growth + flow.wander.carry * source.trend + (1 - slope) * (draw.level - y)
    mean -= outcome.fall * outcome.share
    variance = source.variance * slope**2 + flow.noise + trend.y_variance
    return Step(mean, variance, outcome.share_variance * outcome.fall**2, slope)


@inline
def logistic_step(flow: Flow, source: Component, crowded: float, outcome: Outcome) -> Step:
    c, x = flow.c, crowded * outcome.share
    slope = 1 / (1 + x * c.end)
    g_mean, g_square = 1 + x * c.mean, 1 + x * (2 * c.mean + x * c.square)
    timing = outcome.share_variance * (crowded * c.end * slope) ** 2
    bend = source.variance * (1 - slope) + flow.noise * (g_mean - g_square * slope)
    mean = source.mean + flow.growth - outcome.fall + math.log(slope) + (timing - slope * bend) / 2
    return Step(mean, (source.variance + flow.noise * g_square) * slope**2, timing, slope)


@inline
def grow(
    draw: Draw, flow: Flow, source: Component, crowded: float, trend: TrendStep, outcome: Outcome
) -> Step:
    if crowded > 0:
        return logistic_step(flow, source, crowded, outcome)
    return linear_step(draw, flow, source, trend, outcome)


@inline
def timing_share(draw: Draw, dt: float, number: float, fall: float) -> tuple[float, float]:
    """The mean and variance of a share that depends on when in a step its catastrophes strike.

    Under logistic growth it is the share of the crowding that they leave. Otherwise it is the
    share of their fall that is left at the end.
    """
    k = number
    if is_logistic(draw):  # they cut the step into k + 1 spans, whose shares of it are Dirichlet
        mean = math.expm1(-fall * (k + 1) / k) / math.expm1(-fall / k) / (k + 1)
        square = math.expm1(-2 * fall * (k + 1) / k) / math.expm1(-2 * fall / k) / (k + 1)
        pieces = k + 2
    else:  # each fades by itself
        mean, square = mean_decay(draw.pull * dt), mean_decay(2 * draw.pull * dt)
        pieces = k
    return mean, max(square - mean**2, 0.0) / pieces


@inline
def course_over(draw: Draw, y: float, gap: float, log_count: float) -> Course:
    """From y, towards a count whose logarithm is given."""
    growth, returns, x = draw.mu * gap, draw.pull * gap, crowding(draw, y)
    landing = y + growth
    if is_logistic(draw):
        time, c = logistic_over(draw, gap)
        growth = draw.mu * time
        landing = y + growth - math.log(1 + x * c.end)
        if x > 0:
            returns = gap * max(x, crowding(draw, max(landing, log_count)))
    elif returns > 0:
        landing += (y - draw.level) * math.expm1(-returns)
    return Course(growth, landing, returns, x > 0)
