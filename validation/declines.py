"""Is a steady decline given a high risk, and a level population a low one?"""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from trials import FUTURES, Record, against_truth, fit
from truth import Truth

COUNTS, LAST_SIZE = 30, 500  # the last size is that of a population without noise
YEARS, THRESHOLD = 100, 50
RATE = math.log(0.96)  # of ln X in a decline: 4% a year
KINDS = {
    "falling, quiet": Truth(r=RATE + 0.05**2 / 2, K=math.inf, sigma=0.05, error=0.1),
    "falling, noisy": Truth(r=RATE + 0.1**2 / 2, K=math.inf, sigma=0.1, error=0.15),
    "level, quiet": Truth(r=0.5, K=LAST_SIZE, sigma=0.1, error=0.1),
    "level, noisy": Truth(r=0.5, K=LAST_SIZE, sigma=0.15, error=0.15),
}


def protocol(seed: int) -> Iterator[Record]:
    for index, (kind, truth) in enumerate(KINDS.items()):
        rng = np.random.default_rng([7, index, seed])
        rate = RATE if math.isinf(truth.K) else 0
        first = LAST_SIZE * math.exp(-rate * (COUNTS - 1))
        counts, state, _ = truth.counts(COUNTS, rng, first=first)
        true_risk = truth.risk(state, YEARS, THRESHOLD, rng, FUTURES)
        result, record = fit(counts, seed)
        yield {"truth": kind} | record | against_truth(result, YEARS, THRESHOLD, true_risk)


def table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby("truth", sort=False).agg(
        series=("true_risk", "size"),
        true_risk=("true_risk", "median"),
        median_risk=("fitted_risk", "median"),
        mean_risk=("fitted_risk", "mean"),
        below_a_tenth=("fitted_risk", lambda risk: (risk < 0.1).mean()),
        coverage=("covers risk", "mean"),
    )
