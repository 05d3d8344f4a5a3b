"""Print one of the tutorial's files: `python validation/example.py birds` or `… colonies`."""

import math
import sys

import numpy as np

from truth import Truth

BIRDS = Truth(r=0.5, K=200, sigma=0.15, error=0.1, lam=0.08, f=0.2)

FALL, SIGMA, SITE_SIGMA, ERROR, MISSED = 0.04, 0.05, 0.03, 0.08, 0.2
COLONIES = {"north": 1800, "east": 900, "south": 500, "islet": 200}  # their first sizes
FIRST_YEAR, YEARS = 2005, 20
GENERATION = 10


def birds() -> None:
    counts, (present, _), _ = BIRDS.counts(45, np.random.default_rng(1))
    print(
        "# Simulated: no real population. r 0.5, K 200, sigma 0.15, error 0.1, lambda 0.08, f 0.2"
    )
    print(f"# The true size at the last count is {np.exp(present):.1f}")
    print("year,pairs", *(f"{1980 + i},{n:.0f}" for i, n in enumerate(counts)), sep="\n")


def colonies() -> None:
    """They share their good and bad years, and were falling before they were first counted."""
    rng, period = np.random.default_rng(1), 3 * GENERATION
    steps = math.log(1 - FALL) + SIGMA * rng.standard_normal((period + 1, 1))
    logs = np.cumsum(steps + SITE_SIGMA * rng.standard_normal((period + 1, len(COLONIES))), axis=0)
    sizes = np.exp(logs - logs[-YEARS]) * list(COLONIES.values())
    counts = sizes[-YEARS:] * np.exp(ERROR * rng.standard_normal((YEARS, len(COLONIES))))
    missed = rng.random(counts.shape) < MISSED
    first, last = sizes[0].sum(), sizes[-1].sum()
    print(f"# Simulated: no real population. It falls by {FALL:.0%} a year, with sigma {SIGMA}")
    print(f"# The true total is {last:.0f} at the end, and was {first:.0f} {period} years before")
    print("year,colony,pairs")
    for (year, site), count in np.ndenumerate(counts):
        if not missed[year, site]:
            print(f"{FIRST_YEAR + year},{list(COLONIES)[site]},{count:.0f}")


if __name__ == "__main__":
    {"birds": birds, "colonies": colonies}[sys.argv[1]]()
