"""The protocols of docs/validation.md. Each makes one record per fit, and a table of records."""

import time
from itertools import pairwise

import numpy as np
import pandas as pd

import catastrophes as c
from catastrophes.inference.settings import MODELS
from truth import START, Truth

CAPACITY = {"K": {"median": START, "log_sd": 1.5}}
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
    "Gompertz growth": Truth(0.5, 100, 0.15, 0.1, 0.1, 0.2, gompertz=True),
}
YEARS = (10, 20, 40, 80)
SUPPORTED, SLACK, FUTURES = 0.9, 1e-6, 4000


def fit(counts, seed, **options):
    started = time.process_time()
    result = c.fit(np.arange(len(counts)), counts, seed, defaults="broad", **options)
    return result, {
        "counts": len(counts),
        "chance": result.posterior.catastrophe_probability,
        "poor": "poor convergence" in result.status,
        "seconds": time.process_time() - started,
    }


def from_priors(rng):
    model = MODELS[rng.integers(4)]
    r, K, sigma, error, lam = rng.lognormal(
        np.log([0.4, START, 0.25, 0.12, 0.04]), [1, 1.5, 1, 1, 1]
    )
    if "exponential" in model:
        r, K = rng.normal(0, 0.2) + sigma**2 / 2, np.inf
    return model, Truth(r, K, sigma, error, *([lam, rng.uniform(0, 0.5)] if "+" in model else []))


def true_risk(truth, y, years, threshold, rng):
    """By the exact solver, which takes no K at or below the threshold; there, by simulation."""
    if threshold >= truth.K:
        return truth.risk(y, years, threshold, rng, 10 * FUTURES)
    K = min(truth.K / threshold, 1e18) if np.inf > truth.K else np.inf
    model = c.Population(truth.r, K, truth.sigma, [(truth.lam, truth.f)] if truth.lam else [])
    return c.extinction_risk(model, years, x0=np.exp(y) / threshold, threshold=1)


def calibration(seed):
    rng = np.random.default_rng([1, seed])
    model, truth = from_priors(rng)
    counts, y, _ = truth.counts(rng.integers(20, 61), rng)
    result, record = fit(counts, seed, priors=CAPACITY)
    values = vars(truth) | {"lambda": truth.lam, "lambda_ln_f": truth.lam * np.log(truth.f)}
    values["mu"] = truth.r - truth.sigma**2 / 2
    for row in result.parameters[result.parameters.model == model].itertuples():
        record[f"covers {row.parameter}"] = row.low <= values[row.parameter] <= row.high

    last = counts[-1]
    true = true_risk(truth, y, 20, last / 5, np.random.default_rng([5, seed]))
    risk = result.risk(20, last / 5).iloc[0]
    yield record | {
        "covers risk": risk.risk_low - SLACK <= true <= risk.risk_high + SLACK,
        "fitted": risk.risk,
        "fell": truth.risk(y, 20, last / 5, rng, trials=200),
    }


def coverage_table(records):
    covers = records.filter(like="covers").astype(float).rename(columns=lambda name: name[7:])
    table = pd.DataFrame({"series": covers.count(), "coverage": covers.mean()})
    return table.assign(se=np.sqrt(0.95 * 0.05 / table.series)).rename_axis("quantity")


def reliability_table(records):
    edges = [0, 0.01, 0.1, 0.3, 0.7, 0.9, 1]
    labels = [f"{low} to {high}" for low, high in pairwise(edges)]
    bins = pd.cut(records.fitted, edges, labels=labels, include_lowest=True)
    return records.groupby(bins.rename("risk"), observed=True).agg(
        series=("fell", "size"),
        fitted=("fitted", "mean"),
        fell=("fell", "mean"),
        se=("fell", "sem"),
    )


def cost_table(records):
    return records.groupby((records.counts // 10 * 10).clip(upper=50)).agg(
        series=("poor", "size"),
        poor_convergence=("poor", "sum"),
        median_seconds=("seconds", "median"),
        mean_seconds=("seconds", "mean"),
        above_5_seconds=("seconds", lambda seconds: (seconds > 5).sum()),
        most_seconds=("seconds", "max"),
    )


def false_alarms(seed):
    for index, (kind, truth) in enumerate(NOISE.items()):
        rng = np.random.default_rng([2, index, seed])
        yield {"kind": kind} | fit(truth.counts(rng.integers(20, 61), rng)[0], seed)[1]


def false_alarm_table(records):
    records = pd.concat([records, records.assign(kind="all")])
    return records.groupby("kind", sort=False).chance.agg(
        series="size", alarms=lambda p: (p > SUPPORTED).sum(), median_chance="median", most="max"
    )


def detection(seed):
    for index, (regime, truth) in enumerate(REGIMES.items()):
        counts, _, struck = truth.counts(max(YEARS), np.random.default_rng([3, index, seed]))
        for years in YEARS:
            record = fit(counts[:years], seed)[1]
            yield record | {"regime": regime, "years": years, "struck": struck < years - 1}


def detection_table(records):
    return records.groupby(["regime", "years"], sort=False).agg(
        series=("chance", "size"),
        held_one=("struck", "mean"),
        detected=("chance", lambda p: (p > SUPPORTED).mean()),
    )


def wrong_models(seed):
    for index, (kind, truth) in enumerate(WRONG.items()):
        rng = np.random.default_rng([4, index, seed])
        counts, y, _ = truth.counts(40, rng)
        result, record = fit(counts, seed)
        risk, true = result.risk(50, 5).iloc[0], truth.risk(y, 50, 5, rng, FUTURES)
        covers = risk.risk_low - SLACK <= true <= risk.risk_high + SLACK
        yield record | {"truth": kind, "true": true, "covers": covers} | risk.to_dict()


def wrong_model_table(records):
    return records.groupby("truth", sort=False).agg(
        series=("true", "size"),
        true_risk=("true", "mean"),
        fitted_risk=("risk", "mean"),
        se=("risk", "sem"),
        without_catastrophes=("risk_without_catastrophes", "mean"),
        coverage=("covers", "mean"),
    )


def records_of(protocol, seeds):
    return pd.DataFrame([record for seed in seeds for record in protocol(seed)])
