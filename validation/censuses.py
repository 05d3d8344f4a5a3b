"""Is the risk right for a few individuals, whose births and deaths are single events?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from trials import Record, against_truth, fit
from truth import Chain

COUNTS, YEARS, THRESHOLD = 30, 50, 1
DEMOGRAPHIC = {"given": 1.0, "fitted": "fitted", "left out": None}


def protocol(seed: int) -> Iterator[Record]:
    rng = np.random.default_rng([6, seed])
    chain = Chain(K=round(10 * 5 ** rng.random()))
    counts = chain.census(COUNTS, rng)
    while counts[-1] <= THRESHOLD:  # a population that is lost needs no risk
        counts = chain.census(COUNTS, rng)
    true_risk = chain.risk(counts[-1], YEARS, THRESHOLD)
    for name, demographic in DEMOGRAPHIC.items():
        result, record = fit(counts, seed, counting="census", demographic=demographic)
        labels = {"demographic": name, "K": "10 to 20" if chain.K <= 20 else "21 to 50"}
        yield labels | record | against_truth(result, YEARS, THRESHOLD, true_risk)


def table(records: pd.DataFrame) -> pd.DataFrame:
    records = pd.concat([records.assign(K="all"), records.sort_values("K", kind="stable")])
    return records.groupby(["K", "demographic"], sort=False).agg(
        series=("true_risk", "size"),
        true_risk=("true_risk", "mean"),
        fitted_risk=("fitted_risk", "mean"),
        se=("fitted_risk", "sem"),
        coverage=("covers risk", "mean"),
    )
