"""Print the tutorial's series: `python validation/example.py > config/simulated_birds.csv`."""

import numpy as np

from truth import Truth

TRUTH = Truth(r=0.5, K=200, sigma=0.15, error=0.1, lam=0.08, f=0.2)

if __name__ == "__main__":
    counts, (present, _), _ = TRUTH.counts(45, np.random.default_rng(1))
    print(
        "# Simulated: no real population. r 0.5, K 200, sigma 0.15, error 0.1, lambda 0.08, f 0.2"
    )
    print(f"# The true size at the last count is {np.exp(present):.1f}")
    print("year,pairs", *(f"{1980 + i},{n:.0f}" for i, n in enumerate(counts)), sep="\n")
