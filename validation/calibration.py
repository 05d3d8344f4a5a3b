"""Do the 95% intervals hold? Populations are drawn from the default priors, counted and fitted."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from catastrophes.inference.defaults import LEARNT, RISE
from catastrophes.inference.models.growth import (
    BY_NAME,
    EXPONENTIAL,
    GOMPERTZ,
    LOGISTIC,
    TREND,
    Model,
)
from catastrophes.inference.priors import from_score
from trials import FUTURES, Record, against_truth, fit
from truth import START, State, Truth

WAYS = ("yearly", "Poisson", "bad count", "yearly", "monthly", "Poisson", "bad count", "yearly")
"""The ways of counting, which successive seeds take in turn."""
MONTHS = 120  # in a monthly series
SPARSE = 10  # the first count of a Poisson sample
BAD_FACTOR = 10.0  # by which a bad count is too high or too low
YEARS, FALL = 20, 5  # the risk is of falling by this factor within so many years
RISK_BANDS = [0, 0.01, 0.1, 0.3, 0.7, 0.9, 1]


def draw_parameters(rng: np.random.Generator) -> tuple[Model, dict[str, float]]:
    """A model, and a value for each parameter but K."""
    model = BY_NAME[rng.choice(LEARNT.models, p=[LEARNT.weight(name) for name in LEARNT.models])]
    values = {name: from_score(p, rng.standard_normal(1))[0] for name, p in LEARNT.priors.items()}
    values["lambda_ln_f"] = values["lambda"] * math.log(values["f"])
    if model.growth is not LOGISTIC:
        mu = values["mu"] if model.growth is EXPONENTIAL else 0
        values["r"] = mu + values["sigma"] ** 2 / 2
    return model, values


def draw_K(
    model: Model, values: dict[str, float], first: float, first_error: float, score: float
) -> float:
    """K given the first count, as docs/models.md states its prior."""
    noise = values["sigma"] ** 2
    if model.growth is GOMPERTZ:
        return first * math.exp(math.sqrt(noise / 2 / values["return_rate"]) * score - first_error)
    if model.growth is LOGISTIC:
        scatter = math.sqrt(noise / 2 / values["r"] + values["error"] ** 2)
        return first * math.exp(scatter * score + RISE.median * math.exp(RISE.log_sd * score))
    return math.inf


def as_truth(model: Model, values: dict[str, float]) -> Truth:
    return Truth(
        r=values["r"],
        K=values["K"],
        sigma=values["sigma"],
        error=values["error"],
        lam=values["lambda"] if model.has_catastrophes else 0,
        f=values["f"],
        return_rate=values["return_rate"] if model.growth is GOMPERTZ else 0,
        trend_sd=values["trend_sd"] if model.growth is TREND else 0,
        trend_memory=values["trend_memory"],
    )


def count(
    truth: Truth, way: str, first: float, first_error: float, rng: np.random.Generator
) -> tuple[np.ndarray, State, float]:
    """The counts, the true state at the last of them, and the years between them."""
    number, gap = (MONTHS, 1 / 12) if way == "monthly" else (rng.integers(20, 61), 1)
    counts, state, _ = truth.counts(number, rng, gap, first, first_error)
    if way == "Poisson":
        counts = np.append(SPARSE, rng.poisson(np.minimum(counts[1:], 1e18)))  # NumPy's limit
    if way == "bad count":
        counts[rng.integers(1, number - 1)] *= BAD_FACTOR ** rng.choice([-1, 1])
    return counts, state, gap


def protocol(seed: int) -> Iterator[Record]:
    rng, way = np.random.default_rng([1, seed]), WAYS[seed % len(WAYS)]
    model, values = draw_parameters(rng)
    # Given a Poisson count of n, and no other knowledge, its mean has the law Gamma(n).
    first = rng.gamma(SPARSE) if way == "Poisson" else START
    first_error = rng.normal(0, values["error"])
    values["K"] = draw_K(model, values, first, first_error, rng.standard_normal())
    truth = as_truth(model, values)
    counts, state, gap = count(truth, way, first, first_error, rng)

    result, record = fit(counts, seed, gap)
    if not result.posterior.usable:
        return
    for row in result.parameters[result.parameters.model == model.name].itertuples():
        if row.low < row.high:  # a fixed parameter has no interval
            record[f"covers {row.parameter}"] = row.low <= values[row.parameter] <= row.high
    threshold = (counts[-1] or 1) / FALL
    true_risk = truth.risk(state, YEARS, threshold, rng, FUTURES)
    yield {"way": way} | record | against_truth(result, YEARS, threshold, true_risk)


def coverage_table(records: pd.DataFrame) -> pd.DataFrame:
    """By way of counting and quantity, the share of the intervals that cover the truth."""
    records = pd.concat([records.assign(way="all"), records]).set_index("way")
    covered = records.filter(like="covers ").astype(float)
    covered.columns = covered.columns.str.removeprefix("covers ").rename("quantity")
    groups = covered.stack().dropna().groupby(level=["way", "quantity"], sort=False)
    table = groups.agg(series="size", coverage="mean").sort_index(level="way", sort_remaining=False)
    return table.assign(se=np.sqrt(0.95 * 0.05 / table.series))


def reliability_table(records: pd.DataFrame) -> pd.DataFrame:
    """By band of the fitted risk, its mean beside that of the true risk."""
    labels = [f"{low} to {high}" for low, high in pairwise(RISK_BANDS)]
    bands = pd.cut(records.fitted_risk, RISK_BANDS, labels=labels, include_lowest=True)
    return records.groupby(bands.rename("risk"), observed=True).agg(
        series=("true_risk", "size"),
        fitted_risk=("fitted_risk", "mean"),
        true_risk=("true_risk", "mean"),
        se=("true_risk", "sem"),
    )


def cost_table(records: pd.DataFrame) -> pd.DataFrame:
    """By way of counting, the fits' statuses and CPU time."""
    return records.groupby("way", sort=False).agg(
        series=("ok", "size"),
        ok=("ok", "sum"),
        poor_convergence=("poor_convergence", "sum"),
        median_seconds=("seconds", "median"),
        mean_seconds=("seconds", "mean"),
        above_5_seconds=("seconds", lambda seconds: (seconds > 5).sum()),
        most_seconds=("seconds", "max"),
    )
