"""Stationary samples against the exact laws."""

import math
from collections.abc import Sequence

import numpy as np

from ..dag import plans
from ..dag.samples import load
from ..report.tables import Rows
from ..theory.lrc_les.stationary import stationary_cdf, stationary_pdf
from .samples import Observed

SHOWN_QUANTILE = 0.002
"""Histograms span the samples but for this share at the low end, where the tail is long."""

QUANTILES = 4000
"""A sample's distance is taken at this many of its quantiles, so it may be low by one over that."""

EXACT_GRID = np.geomspace(1e-6, 20, 20_000)
"""In units of K: where two exact laws are compared. Both are all but 0 or 1 beyond its ends."""


def histograms(grid: str, bins: int) -> Rows:
    """Densities of log₁₀X on common bins, normalised to all trials, shown or not."""
    observed: Sequence[Observed] = plans.read(grid)
    samples = [load(item.shards) for item in observed]
    low = min(math.log10(np.quantile(sample.values, SHOWN_QUANTILE)) for sample in samples)
    high = max(math.log10(sample.values.max()) for sample in samples)
    ends = math.floor(2 * low) / 2, math.ceil(2 * high) / 2  # on half decades
    edges = np.linspace(*ends, bins + 1)
    centres, width = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0]
    rows = []
    for item, sample in zip(observed, samples, strict=True):
        share, model = np.histogram(sample.values, 10**edges)[0] / sample.trials, sample.cell.model
        columns = {
            "log10_X": centres,
            "density": share / width,
            "density_se": np.sqrt(share * (1 - share) / sample.trials) / width,
            "density_exact": np.diff(stationary_cdf(model, 10**edges)) / width,
            "pdf_exact": stationary_pdf(model, 10**centres) * 10**centres * math.log(10),
        }
        head = {"model": model.name, "alpha": item.alpha, "trials": sample.trials}
        rows += [head | {name: values[i] for name, values in columns.items()} for i in range(bins)]
    return Rows(rows)


def distances(grid: str) -> Rows:
    """Kolmogorov distances: the largest gaps between two distribution functions."""
    observed: Sequence[Observed] = plans.read(grid)
    limit, rows = observed[-1].model, []  # the LES model comes last
    for item in observed:
        sample = load(item.shards)
        ordered = np.sort(sample.values.ravel())
        x = np.unique(np.append(ordered[:: max(1, sample.trials // QUANTILES)], ordered[-1]))
        sides = np.array([np.searchsorted(ordered, x), np.searchsorted(ordered, x, "right")])
        empirical = sides / sample.trials
        own, target = stationary_cdf(sample.cell.model, x), stationary_cdf(limit, x)
        # The exact distance has a grid of its own, with the corner at K, and so no sampling error.
        sizes = np.append(limit.K * EXACT_GRID, sample.cell.model.K)
        exact = stationary_cdf(sample.cell.model, sizes) - stationary_cdf(limit, sizes)
        rows.append(
            {"alpha": item.alpha}
            | sample.columns
            | {
                "distance_to_les": np.abs(empirical - target).max(),
                "distance_to_les_exact": np.abs(exact).max(),
                "distance_to_own_law": np.abs(empirical - own).max(),
            }
        )
    return Rows(rows)
