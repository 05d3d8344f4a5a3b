"""Are catastrophes found where they are, and only there? And what if they are not as assumed?"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from trials import FUTURES, SUPPORTED, Record, against_truth, fit
from truth import Truth

WITHOUT_CATASTROPHES = {
    "mild": Truth(r=0.4, K=100, sigma=0.15, error=0.1),
    "random walk": Truth(r=0.045, K=math.inf, sigma=0.3, error=0.1),
    "strong noise": Truth(r=0.8, K=100, sigma=0.8, error=0.1),
    "large error": Truth(r=0.4, K=100, sigma=0.15, error=0.6),
    "both": Truth(r=0.8, K=100, sigma=0.7, error=0.5),
}
CALM = Truth(r=0.5, K=100, sigma=0.15, error=0.1)
REGIMES = {
    "severe": replace(CALM, lam=0.1, f=0.2),
    "rare": replace(CALM, lam=0.03, f=0.2),
    "mild": replace(CALM, lam=0.1, f=0.5),
}
YEARS_COUNTED = (10, 20, 40, 80)
WRONG_MODELS = {
    "control": REGIMES["severe"],
    "varying severity": replace(REGIMES["severe"], varying=True),
}


def false_alarms(seed: int) -> Iterator[Record]:
    for index, (kind, truth) in enumerate(WITHOUT_CATASTROPHES.items()):
        rng = np.random.default_rng([2, index, seed])
        counts, _, _ = truth.counts(rng.integers(20, 61), rng)
        _, record = fit(counts, seed)
        yield {"kind": kind} | record


def false_alarm_table(records: pd.DataFrame) -> pd.DataFrame:
    records = pd.concat([records, records.assign(kind="all")])
    return records.groupby("kind", sort=False).catastrophe_probability.agg(
        series="size", alarms=lambda p: (p > SUPPORTED).sum(), median_chance="median", most="max"
    )


def detection(seed: int) -> Iterator[Record]:
    for index, (regime, truth) in enumerate(REGIMES.items()):
        rng = np.random.default_rng([3, index, seed])
        counts, _, first_crash = truth.counts(max(YEARS_COUNTED), rng)
        for years in YEARS_COUNTED:
            _, record = fit(counts[:years], seed)
            yield {"regime": regime, "years": years, "struck": first_crash < years - 1} | record


def detection_table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby(["regime", "years"], sort=False).agg(
        series=("struck", "size"),
        held_one=("struck", "mean"),
        detected=("catastrophe_probability", lambda p: (p > SUPPORTED).mean()),
    )


def wrong_models(seed: int) -> Iterator[Record]:
    years, threshold = 50, 5
    for index, (kind, truth) in enumerate(WRONG_MODELS.items()):
        rng = np.random.default_rng([4, index, seed])
        counts, state, _ = truth.counts(40, rng)
        true_risk = truth.risk(state, years, threshold, rng, FUTURES)
        result, record = fit(counts, seed)
        yield {"truth": kind} | record | against_truth(result, years, threshold, true_risk)


def wrong_model_table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby("truth", sort=False).agg(
        series=("true_risk", "size"),
        true_risk=("true_risk", "mean"),
        fitted_risk=("fitted_risk", "mean"),
        se=("fitted_risk", "sem"),
        without_catastrophes=("without_catastrophes", "mean"),
        coverage=("covers risk", "mean"),
    )
