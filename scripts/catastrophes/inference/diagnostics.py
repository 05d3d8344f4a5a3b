"""What should change a reader's trust in a fit, as codes and numbers.

`fits.text.flags` has their sentences, so that a change of wording refits nothing.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..report.caveats import Caveat
from .defaults import BROAD
from .native import Array
from .series import Series
from .settings import Settings
from .smoothness import too_smooth

FEWEST_COUNTS, FEW_COUNTS = 3, 10  # for any fit; for one that does not lean on the priors
LIKELY = 0.5  # that a count is bad or a gap held a crash, for it to be named

LONE_DOUBT = 0.2  # that a crash came before a lone low count, for the risk to depend on it
LONE_FALL, LONE_LEFT = 3.0, 0.25
"""A lone low count is this factor below the one before, and the next has made up all but this
share of the fall in ln X."""

JUMP_UP, JUMP_DOWN = 5.0, 50.0  # factors in one gap; real crashes can be deep
JUMP_SCORE = 6.0  # and in s.d. of the series' other steps
WILD = 3.0  # the typical factor between two counts
SCATTER = 3.0  # in Poisson s.d., the part of a step between small whole counts that may be chance

MISFIT = 1.5  # the s.d. of the residuals' normal scores, which should be 1
PATTERN_CHANCE, MOST_LAGS = 0.002, 12  # of Ljung and Box's test
MOST_SCORE = 4.0  # a crash, though allowed for, is far out in any forecast

ECHO_SHIFT, ECHO_SPREAD = 0.35, 0.85  # in the prior's standard deviations
CONFLICT_SHIFT = 4.0
LEAST_SHARE = 0.1  # of the probability, in the models that have a parameter worth a remark

PLAIN_SLOPE = 2.0  # standard errors below 0, for a line through the log counts

HIDDEN_DECLINE = "prior hides a decline"

Scores = Mapping[str, Array]


def unusable(reason: str) -> Caveat:
    return Caveat("unusable", reason)


def why_unusable(series: Series, settings: Settings) -> Caveat | None:
    positive = series.counts[series.counts > 0]
    steps = len(series.counts) if series.inoculated else np.count_nonzero(series.gaps) + 1
    if min(len(positive), steps) < FEWEST_COUNTS:
        return unusable(f"too few counts (a fit needs {FEWEST_COUNTS} above zero in a series)")
    if np.ptp(series.counts) == 0:
        return unusable("every count is the same")
    if not series.gaps.any():
        return unusable("every count is at time 0")
    if settings.demographic and np.median(positive) < 1:
        return unusable("`demographic` is for counts of individuals, and most of these are below 1")
    return None


def flag(code: str, *values: object) -> Caveat:
    return Caveat(code, values=values)


def _counts_at(series: Series, indices: Array) -> Iterator[tuple[float, float, str | None]]:
    """Each with its time, and its replicate if there are several."""
    for i in indices:
        replicate = series.labels[series.units[i]] if len(series.labels) > 1 else None
        yield float(series.counts[i]), float(series.times[i]), replicate


def _vanished(counts: Array) -> bool:
    """Whether it ends in a longer run of zeros than any that it came back from."""
    runs = np.diff(np.flatnonzero(np.r_[1, counts, 1])) - 1
    return bool(runs[-1] > runs[:-1].max(initial=0))


def plainly_falls(series: Series, population: int, least_fall: float) -> bool:
    """Whether a straight line through its log counts clearly loses that share or more."""
    own = series.units == population
    if own.sum() <= FEWEST_COUNTS:
        return False
    times = series.times[own] - series.times[own].mean()
    (slope, _), covariance = np.polyfit(times, series.log_counts[own], 1, cov=True)
    is_clear = slope < -PLAIN_SLOPE * math.sqrt(covariance[0, 0])
    return bool(is_clear and slope * np.ptp(times) <= math.log(1 - least_fall))


def _steps(series: Series, good: Array) -> tuple[Array, Array]:
    """Where each step between good, positive counts ends, and its size in ln X.

    Chance is taken out of it, and one across a long gap is cut down to a typical gap's.
    """
    kept = np.flatnonzero(good & (series.counts > 0))
    counts, within = series.counts[kept], np.diff(series.units[kept]) == 0
    steps = np.diff(np.log(counts))
    if series.counting != "index":
        chance = SCATTER / np.sqrt(np.maximum(counts[1:], counts[:-1]))
        steps = np.sign(steps) * np.maximum(abs(steps) - chance, 0)
    steps /= np.maximum(np.diff(series.times[kept]) / series.typical_gap, 1)
    return kept[1:][within], steps[within]


def _of_steps(series: Series, good: Array) -> Iterator[Caveat]:
    ends, steps = _steps(series, good)
    if len(steps) < FEWEST_COUNTS:
        return
    offsets = steps - np.median(steps)
    sd = np.median(abs(offsets)) / 0.6745  # that of a normal law with the same median distance
    large = (steps > math.log(JUMP_UP)) | (steps < -math.log(JUMP_DOWN))
    if len(jumps := ends[large & (abs(offsets) > JUMP_SCORE * sd)]):
        yield flag("jump", *_counts_at(series, jumps))
    if (typical := math.exp(np.median(abs(offsets)))) > WILD:
        yield flag("wild swings", typical)


def _of_hosts(series: Series) -> Iterator[Caveat]:
    """Hosts are nearly always counted in groups. One population has one count at a time."""
    _, at_each_time = np.unique(series.times, return_counts=True)
    if np.median(at_each_time) == 1:
        yield flag("taken for hosts")


def of_counts(series: Series, bad_count: Array, lone: Sequence[int] = ()) -> Iterator[Caveat]:
    if len(series.counts) < FEW_COUNTS:
        yield flag("few counts", len(series.counts))
    if series.sampled:
        yield from _of_hosts(series)
        return
    undoubted = ~np.isin(np.arange(len(bad_count)), lone)  # the others have their own caveat
    if len(bad := np.flatnonzero(undoubted & (bad_count > LIKELY))):
        yield flag("bad counts", *_counts_at(series, bad))
    if too_smooth(series):
        yield flag("too smooth")
    yield from _of_steps(series, undoubted & (bad_count <= LIKELY))
    units = series.by_unit(series.counts)
    if gone := sum(map(_vanished, units)):
        yield flag("ended at zero", gone, len(units))


def unconfirmed_first_counts(series: Series, catastrophe: Array) -> tuple[int, ...]:
    """Where a crash is likely straight after a first count, which may instead be too high."""
    if series.inoculated:
        return ()
    return tuple(np.flatnonzero(series.opens & np.roll(catastrophe > LIKELY, -1)).tolist())


def of_crashes(series: Series, catastrophe: Array) -> Iterator[Caveat]:
    """A first or last count has one neighbour, so a bad one cannot be told from a crash."""
    if series.sampled:
        return
    last = np.flatnonzero(np.roll(series.opens, -1) & (catastrophe > LIKELY))
    lone = np.union1d(unconfirmed_first_counts(series, catastrophe), last).astype(int)
    if len(lone):
        yield flag("unconfirmed crash", *_counts_at(series, lone))


def lone_low_counts(series: Series, catastrophe: Array) -> tuple[int, ...]:
    """Where a low count may pass for a crash, though the next count shows no trace of one."""
    if series.sampled:
        return ()
    inner = np.flatnonzero(~series.opens & ~np.roll(series.opens, -1))
    logs = series.log_counts
    fall, left = logs[inner - 1] - logs[inner], logs[inner - 1] - logs[inner + 1]
    lone = (fall > math.log(LONE_FALL)) & (left < LONE_LEFT * fall)
    return tuple(inner[lone & (catastrophe[inner] > LONE_DOUBT)].tolist())


def of_lone_low_counts(series: Series, lone: Sequence[int]) -> Iterator[Caveat]:
    if lone:
        yield flag("lone low count", *_counts_at(series, np.array(lone)))


def of_options(settings: Settings, unused_priors: Sequence[str]) -> Iterator[Caveat]:
    """What the user gave that had no effect on the fit."""
    if unused_priors:
        yield flag("unused prior", *unused_priors)
    if settings.generation_time and settings.basis is BROAD:
        yield flag("unused generation time")


def _pattern_chance(scores: Array) -> float:
    """That of so much autocorrelation among independent residuals."""
    from scipy.special import chdtrc

    size, centred = len(scores), scores - scores.mean()
    lags = np.arange(1, min(size // 4, MOST_LAGS) + 1)
    correlations = np.array([centred[k:] @ centred[:-k] for k in lags]) / (centred @ centred)
    return float(chdtrc(len(lags), size * (size + 2) * (correlations**2 / (size - lags)).sum()))


def of_residuals(series: Series, residual: Array, bad_count: Array) -> Iterator[Caveat]:
    from scipy.special import ndtri  # not above, as planning imports this module

    judged = residual[np.isfinite(residual) & (bad_count <= LIKELY)]
    if len(judged) < FEW_COUNTS:
        return
    scores = np.clip(ndtri(np.clip(judged, 0, 1)), -MOST_SCORE, MOST_SCORE)
    if math.sqrt(np.mean(scores**2)) > MISFIT:
        yield flag("poor fit")
    elif not series.sampled and not too_smooth(series) and _pattern_chance(scores) < PATTERN_CHANCE:
        yield flag("cycles")


def of_convergence(models: Sequence[str]) -> Iterator[Caveat]:
    if models:
        yield flag("poor convergence", *models)


def _moments(scores: Array, weights: Array) -> tuple[float, float]:
    mean = np.average(scores, weights=weights)
    return float(mean), float(np.sqrt(np.average((scores - mean) ** 2, weights=weights)))


def echoes(scores: Scores, weights: Array) -> list[str]:
    """The parameters whose posterior has about the centre and the width of their prior."""
    moments = {name: _moments(column, weights) for name, column in scores.items()}
    return [n for n, (mean, sd) in moments.items() if abs(mean) < ECHO_SHIFT and sd > ECHO_SPREAD]


def of_priors(scores: Mapping[str, Scores], weights: Mapping[str, Array]) -> Iterator[Caveat]:
    """Conflicts between counts and priors, pooling the models that have each parameter."""
    far = []
    for name in dict.fromkeys(name for model in weights for name in scores[model]):
        models = [model for model in weights if name in scores[model]]
        column = np.concatenate([scores[model][name] for model in models])
        pooled = np.concatenate([weights[model] for model in models])
        if pooled.sum() >= LEAST_SHARE and abs(_moments(column, pooled)[0]) > CONFLICT_SHIFT:
            far.append(name)
    if far:
        yield flag("far from its prior", *far)
