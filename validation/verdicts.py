"""Is a decline told as one and never cleared, and does criterion A hold the whole true change?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catastrophes.fits.answering import answer
from catastrophes.fits.fitted import completed
from catastrophes.fits.questions import Questions
from trials import FUTURES, Record, fit
from truth import Truth

YEARS, THRESHOLD = 100, 50
LISTED = 0.1  # the risk within those years from which a population is Vulnerable


@dataclass(frozen=True)
class Kind:
    truth: Truth
    last_size: float  # without noise
    counts: int = 30
    generation_time: int = 5


def falling(share: float, sigma: float, error: float) -> Truth:
    return Truth(r=math.log(1 - share) + sigma**2 / 2, K=math.inf, sigma=sigma, error=error)


KINDS = {
    "5% a year, to 4,000": Kind(falling(0.05, sigma=0.1, error=0.1), 4000),
    "3% a year": Kind(falling(0.03, sigma=0.05, error=0.1), 500),
    "3% a year, very noisy": Kind(falling(0.03, sigma=0.2, error=0.2), 500),
    "3% a year, 12 counts": Kind(falling(0.03, sigma=0.03, error=0.05), 500, 12, 20),
    "level": Kind(Truth(r=0.5, K=500, sigma=0.1, error=0.1), 500),
    "level, very noisy": Kind(Truth(r=0.5, K=500, sigma=0.25, error=0.2), 500),
}


def protocol(seed: int) -> Iterator[Record]:
    for index, (name, kind) in enumerate(KINDS.items()):
        rng, truth = np.random.default_rng([9, index, seed]), kind.truth
        period = 3 * kind.generation_time
        span = max(period, kind.counts - 1)  # it lived before it was first counted
        rate = truth.r - truth.sigma**2 / 2 if math.isinf(truth.K) else 0
        logs, _, _ = truth.walk((math.log(kind.last_size) - rate * span, 0.0), span, 1, rng)
        counts = np.exp(logs[-kind.counts :] + truth.error * rng.standard_normal(kind.counts))
        true_risk = truth.risk((logs[-1], 0.0), YEARS, THRESHOLD, rng, FUTURES)
        true_change = math.expm1(logs[-1] - logs[-1 - period])

        posterior = fit(counts, seed, generation_time=kind.generation_time)[0].posterior
        questions = Questions([THRESHOLD], [YEARS], kind.generation_time)
        (population,) = answer(completed(posterior), questions).populations
        at, change = population.thresholds[0], population.criterion_A.past.size
        yield {
            "truth": name,
            "falling": population.is_falling,
            "true_risk": true_risk,
            "risk": at.risks[0].mean,
            "going_on": at.risks_if_trend_goes_on[0].mean if population.is_falling else math.nan,
            "wrongly_cleared": at.criterion_E.is_cleared and true_risk >= LISTED,
            "true_change": true_change,
            "change": change.median,
            "covers_change": change.low <= true_change <= change.high,
        }


def table(records: pd.DataFrame) -> pd.DataFrame:
    return records.groupby("truth", sort=False).agg(
        series=("falling", "size"),
        told_falling=("falling", "sum"),
        wrongly_cleared=("wrongly_cleared", "sum"),
        true_risk=("true_risk", "median"),
        risk=("risk", "median"),
        risk_if_it_goes_on=("going_on", "median"),
        true_change=("true_change", "median"),
        change=("change", "median"),
        change_covered=("covers_change", "sum"),
    )
