"""The protocols of docs/validation.md. Each makes one record per fit, and a table of records."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

import catastrophes as c
from catastrophes.inference.defaults import LEARNT
from catastrophes.inference.priors import from_score
from scores import Record
from truth import START, Chain, State, Truth

NOISE = {
    "mild": Truth(0.4, 100, 0.15, 0.1),
    "random walk": Truth(0.045, np.inf, 0.3, 0.1),
    "strong noise": Truth(0.8, 100, 0.8, 0.1),
    "large error": Truth(0.4, 100, 0.15, 0.6),
    "both": Truth(0.8, 100, 0.7, 0.5),
}
REGIMES = {
    "severe": Truth(0.5, 100, 0.15, 0.1, 0.1, 0.2),
    "rare": Truth(0.5, 100, 0.15, 0.1, 0.03, 0.2),
    "mild": Truth(0.5, 100, 0.15, 0.1, 0.1, 0.5),
}
WRONG = {
    "control": REGIMES["severe"],
    "varying severity": Truth(0.5, 100, 0.15, 0.1, 0.1, 0.2, varying=True),
}
FALLING = math.log(0.96)
STEADY = {  # the mean rate of ln X, sigma and the count error
    "falling, quiet": (FALLING, 0.05, 0.1),
    "falling, noisy": (FALLING, 0.1, 0.15),
}
LEVEL = {
    "level, quiet": Truth(0.5, 500, 0.1, 0.1),
    "level, noisy": Truth(0.5, 500, 0.15, 0.15),
}
YEARS = (10, 20, 40, 80)
SUPPORTED, FUTURES = 0.9, 4000
SLACK = 0.001  # the resolution of simulated risks
FIRST_YEAR, MONTHS, SPARSE, BADNESS = 1950, 120, 10, 10
WAYS = ("yearly", "Poisson", "bad count", "yearly", "monthly", "Poisson", "bad count", "yearly")
"""Of counting, which successive seeds take in turn."""
DEMOGRAPHIC = {"given": 1.0, "fitted": "fitted", "left out": None}


def fit(counts: np.ndarray, seed: int, gap: float = 1, **options: Any) -> tuple[c.Fit, Record]:
    started = time.process_time()
    result = c.fit(FIRST_YEAR + gap * np.arange(len(counts)), counts, seed, **options)
    return result, {
        "counts": len(counts),
        "chance": result.posterior.catastrophe_probability,
        "ok": result.status == "ok",
        "poor": "poor convergence" in result.status,
        "seconds": time.process_time() - started,
    }


def covers(risk: pd.Series, true: float) -> bool:
    return risk.risk_low - SLACK <= true <= risk.risk_high + SLACK


def from_priors(rng: np.random.Generator, start: float) -> tuple[str, dict[str, float], Truth]:
    """A model, its parameters by name, and the truth that they make."""
    model = str(rng.choice(LEARNT.models, p=[LEARNT.weight(model) for model in LEARNT.models]))
    growth, _, struck = model.partition("+")
    values = {name: from_score(p, rng.standard_normal(1))[0] for name, p in LEARNT.priors.items()}
    values["K"] = start * rng.lognormal(0, LEARNT.K_spread)
    values["lambda_ln_f"] = values["lambda"] * np.log(values["f"])
    if growth != "logistic":
        mu = values["mu"] if growth == "exponential" else 0
        values["r"] = mu + values["sigma"] ** 2 / 2
    truth = Truth(
        values["r"],
        values["K"] if growth in ("logistic", "gompertz") else np.inf,
        values["sigma"],
        values["error"],
        *((values["lambda"], values["f"]) if struck else ()),
        return_rate=values["return_rate"] if growth == "gompertz" else 0,
        trend_sd=values["trend_sd"] if growth == "trend" else 0,
        trend_memory=values["trend_memory"],
    )
    return model, values, truth


def counted(truth: Truth, way: str, rng: np.random.Generator) -> tuple[np.ndarray, State, float]:
    """The counts, the true state at the last, and the gap between them."""
    number, gap = (MONTHS, 1 / 12) if way == "monthly" else (rng.integers(20, 61), 1)
    # Given a Poisson count of n, and no other knowledge, its mean has the law Gamma(n).
    first = rng.gamma(SPARSE) if way == "Poisson" else START
    counts, state, _ = truth.counts(number, rng, gap, first)
    if way == "Poisson":
        counts = np.append(SPARSE, rng.poisson(np.minimum(counts[1:], 1e18)))
    if way == "bad count":
        counts[rng.integers(1, number - 1)] *= float(BADNESS) ** rng.choice([-1, 1])
    return counts, state, gap


def calibration(seed: int) -> Iterator[Record]:
    rng, way = np.random.default_rng([1, seed]), WAYS[seed % len(WAYS)]
    start = SPARSE if way == "Poisson" else START
    model, values, truth = from_priors(rng, start)
    counts, state, gap = counted(truth, way, rng)
    result, record = fit(
        counts, seed, gap, priors={"K": {"median": start, "log_sd": LEARNT.K_spread}}
    )
    if not result.posterior.usable:
        return
    for row in result.parameters[result.parameters.model == model].itertuples():
        if row.low < row.high and row.parameter != "bad_count":
            record[f"covers {row.parameter}"] = row.low <= values[row.parameter] <= row.high
    threshold = (counts[-1] or 1) / 5
    true, risk = truth.risk(state, 20, threshold, rng, FUTURES), result.risk(20, threshold).iloc[0]
    yield record | {
        "way": way,
        "covers risk": covers(risk, true),
        "fitted": risk.risk,
        "fell": true,
    }


def coverage_table(records: pd.DataFrame) -> pd.DataFrame:
    records = pd.concat([records.assign(way="all"), records]).set_index("way")
    covered = records.filter(like="covers").astype(float).rename(columns=lambda name: name[7:])
    table = covered.rename_axis(columns="quantity").stack().dropna()
    table = table.groupby(level=["way", "quantity"], sort=False).agg(series="size", coverage="mean")
    table = table.sort_index(level="way", sort_remaining=False)
    return table.assign(se=np.sqrt(0.95 * 0.05 / table.series))


def reliability_table(records: pd.DataFrame) -> pd.DataFrame:
    edges = [0, 0.01, 0.1, 0.3, 0.7, 0.9, 1]
    labels = [f"{low} to {high}" for low, high in pairwise(edges)]
    bins = pd.cut(records.fitted, edges, labels=labels, include_lowest=True)
    return records.groupby(bins.rename("risk"), observed=True).agg(
        series=("fell", "size"),
        fitted=("fitted", "mean"),
        fell=("fell", "mean"),
        se=("fell", "sem"),
    )


def cost_table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby("way", sort=False).agg(
        series=("poor", "size"),
        ok=("ok", "sum"),
        poor_convergence=("poor", "sum"),
        median_seconds=("seconds", "median"),
        mean_seconds=("seconds", "mean"),
        above_5_seconds=("seconds", lambda seconds: (seconds > 5).sum()),
        most_seconds=("seconds", "max"),
    )


def false_alarms(seed: int) -> Iterator[Record]:
    for index, (kind, truth) in enumerate(NOISE.items()):
        rng = np.random.default_rng([2, index, seed])
        yield {"kind": kind} | fit(truth.counts(rng.integers(20, 61), rng)[0], seed)[1]


def false_alarm_table(records: pd.DataFrame) -> pd.DataFrame:
    records = pd.concat([records, records.assign(kind="all")])
    return records.groupby("kind", sort=False).chance.agg(
        series="size", alarms=lambda p: (p > SUPPORTED).sum(), median_chance="median", most="max"
    )


def detection(seed: int) -> Iterator[Record]:
    for index, (regime, truth) in enumerate(REGIMES.items()):
        counts, _, struck = truth.counts(max(YEARS), np.random.default_rng([3, index, seed]))
        for years in YEARS:
            record = fit(counts[:years], seed)[1]
            yield record | {"regime": regime, "years": years, "struck": struck < years - 1}


def detection_table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby(["regime", "years"], sort=False).agg(
        series=("chance", "size"),
        held_one=("struck", "mean"),
        detected=("chance", lambda p: (p > SUPPORTED).mean()),
    )


def wrong_models(seed: int) -> Iterator[Record]:
    for index, (kind, truth) in enumerate(WRONG.items()):
        rng = np.random.default_rng([4, index, seed])
        counts, state, _ = truth.counts(40, rng)
        result, record = fit(counts, seed)
        risk, true = result.risk(50, 5).iloc[0], truth.risk(state, 50, 5, rng, FUTURES)
        yield record | {"truth": kind, "true": true, "covers": covers(risk, true)} | risk.to_dict()


def wrong_model_table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby("truth", sort=False).agg(
        series=("true", "size"),
        true_risk=("true", "mean"),
        fitted_risk=("risk", "mean"),
        se=("risk", "sem"),
        without_catastrophes=("risk_without_catastrophes", "mean"),
        coverage=("covers", "mean"),
    )


def declines(seed: int) -> Iterator[Record]:
    falling = {
        kind: Truth(mu + sigma**2 / 2, np.inf, sigma, error)
        for kind, (mu, sigma, error) in STEADY.items()
    }
    for index, (kind, truth) in enumerate((falling | LEVEL).items()):
        rng = np.random.default_rng([7, index, seed])
        first = 500 * math.exp(-29 * FALLING) if kind in falling else 500
        counts, state, _ = truth.counts(30, rng, first=first)
        result, record = fit(counts, seed)
        risk, true = result.risk(100, 50).iloc[0], truth.risk(state, 100, 50, rng, FUTURES)
        yield record | {"truth": kind, "true": true, "covers": covers(risk, true)} | risk.to_dict()


def decline_table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby("truth", sort=False).agg(
        series=("true", "size"),
        true_risk=("true", "median"),
        median_risk=("risk", "median"),
        mean_risk=("risk", "mean"),
        below_a_tenth=("risk", lambda risk: (risk < 0.1).mean()),
        coverage=("covers", "mean"),
    )


def censuses(seed: int) -> Iterator[Record]:
    rng = np.random.default_rng([6, seed])
    chain = Chain(round(10 * 5 ** rng.random()))
    while (counts := chain.census(30, rng))[-1] <= 1:  # one that is lost needs no risk
        pass
    true = chain.risk(counts[-1], 50, 1)
    for name, demographic in DEMOGRAPHIC.items():
        result, record = fit(counts, seed, counting="census", demographic=demographic)
        risk = result.risk(50, 1).iloc[0]
        record |= {"demographic": name, "K": "10 to 20" if chain.K <= 20 else "21 to 50"}
        yield record | {"true": true, "covers": covers(risk, true), "fitted": risk.risk}


def census_table(records: pd.DataFrame) -> pd.DataFrame:
    records = pd.concat([records.assign(K="all"), records.sort_values("K", kind="stable")])
    return records.groupby(["K", "demographic"], sort=False).agg(
        series=("true", "size"),
        true_risk=("true", "mean"),
        fitted_risk=("fitted", "mean"),
        se=("fitted", "sem"),
        coverage=("covers", "mean"),
    )


def records_of(protocol: Callable[[int], Iterator[Record]], seeds: Iterable[int]) -> pd.DataFrame:
    return pd.DataFrame([record for seed in seeds for record in protocol(seed)])
