"""Claims about stationary moments and laws. Each docstring is the criterion, as published."""

import math

import numpy as np
import pandas as pd

from ...sweeps.agreement import z_scores
from .evidence import SIGNIFICANCE, Evidence, Finding, graded, graded_error, need, z_limit

PAPER_SCHEME = "the paper's scheme is biased, so a mismatch cannot be laid to the formula"

SAME_VALUE = 1e-5
"""Two exact values within this share are equal, as far as a table's seven digits can tell."""

GRID_ROOM = 1.001
"""A β of the grid within this factor of 0.1 or of 100 counts as that value."""


def _agreement(rows: pd.DataFrame) -> Finding:
    rows = rows[rows["decisive"].astype(bool)]
    need(len(rows), "no sample is both large enough and relaxed")
    worst = z_scores(rows, allowing=True).abs().max(skipna=False)
    need(not math.isnan(worst), "a simulated value or its error is missing")
    text = (
        f"{len(rows)} simulated values; largest |z| {z_scores(rows).abs().max():.1f}, "
        f"against a limit of {z_limit(len(rows)):.1f}"
    )
    if worst <= z_limit(len(rows)):
        return "confirmed", text
    need((rows["scheme"] == "exact").all(), f"{text}; {PAPER_SCHEME}")
    return "contradicted", text


def _moments(evidence: Evidence, model: str) -> Finding:
    rows = evidence.rows("verification")
    rows = rows[(rows["model"] == model) & rows["quantity"].str.startswith("cumulant")]
    need(
        rows.loc[rows["quantity"] == "cumulant_4", "decisive"].any(),
        "no sample resolves four cumulants",
    )
    return _agreement(rows)


def lrc_moments(evidence: Evidence) -> Finding:
    """Confirmed if no simulated cumulant, of order 1 to 4, differs significantly from the
    formula."""
    return _moments(evidence, "lrc")


def les_moments(evidence: Evidence) -> Finding:
    """Confirmed if no simulated cumulant, of order 1 to 4, differs significantly from the
    formula."""
    return _moments(evidence, "les")


def _is_constant(values: "pd.Series[float]") -> bool:
    return bool(values.max() / values.min() - 1 < SAME_VALUE)


def _constant_mean(evidence: Evidence, study: str) -> Finding:
    rows = evidence.rows("verification", study)
    rows = rows[rows["quantity"] == "cumulant_1"]
    need(rows["decisive"].sum() > 1, "fewer than two samples are large enough and relaxed")
    need(_is_constant(rows["r"] / rows["K"]), "the grid varies r or K as well")
    verdict, text = _agreement(rows)
    text = f"the exact mean is {rows['exact'].min():.6g} to {rows['exact'].max():.6g}; {text}"
    return verdict if _is_constant(rows["exact"]) else "contradicted", text


def beta_mean(evidence: Evidence) -> Finding:
    """Confirmed if the exact mean is constant and no simulated one differs significantly from
    it."""
    return _constant_mean(evidence, "figure2b")


def alpha_mean(evidence: Evidence) -> Finding:
    """Confirmed if the exact mean is constant and no simulated one differs significantly from
    it."""
    return _constant_mean(evidence, "figure3b")


def _higher_cumulants(evidence: Evidence) -> pd.DataFrame:
    rows = evidence.rows("cumulants_along_beta")
    return rows[rows["order"] > 1].pivot(index="beta", columns="order", values="cumulant_exact")


def beta_plateau(evidence: Evidence) -> Finding:
    """Exact cumulants 2 to 4, over the grid's β ≤ 0.1: confirmed if each changes by under 10%,
    qualified if by under 50%."""
    small = _higher_cumulants(evidence).loc[: 0.1 * GRID_ROOM]
    need(
        len(small) > 1 and small.index[-1] >= 3 * small.index[0],
        "the grid spans too little below β = 0.1",
    )
    change = (small / small.iloc[0] - 1).abs().max().max()
    text = (
        f"from β = {small.index[0]:.3g} to {small.index[-1]:.3g} "
        f"they change by at most {change:.1%}"
    )
    return graded_error(change, confirms=0.1, qualifies=0.5), text


def beta_decay(evidence: Evidence) -> Finding:
    """Exact cumulants 2 to 4, between the two largest β, both 100 or more: confirmed if each
    log-log slope is within 0.1 of 1 − n, qualified if within 0.9."""
    large = _higher_cumulants(evidence).loc[100 / GRID_ROOM :].abs().tail(2)
    need(len(large) > 1, "the grid has fewer than two β from 100 up")
    slopes = np.log(large.iloc[-1] / large.iloc[0]) / math.log(large.index[-1] / large.index[0])
    miss = np.abs(slopes + large.columns.to_numpy() - 1).max()
    text = f"slopes {', '.join(f'{slope:.2f}' for slope in slopes)} for n = 2, 3, 4"
    return graded_error(miss, confirms=0.1, qualifies=0.9), text


def alpha_law(evidence: Evidence) -> Finding:
    """The Kolmogorov distance of the samples to the LES law, with Dvoretzky–Kiefer–Wolfowitz
    errors: confirmed if it never rises significantly and ends below half its start, qualified if
    it merely ends lower."""
    rows = evidence.rows("stationary_distance")
    rows = rows[rows["model"] == "lrc"].sort_values("alpha")
    need(len(rows) > 1, "the grid has only one α")
    error = math.sqrt(math.log(2 * len(rows) / SIGNIFICANCE) / (2 * rows["trials"].min()))
    distance, exact = rows["distance_to_les"].to_numpy(), rows["distance_to_les_exact"].to_numpy()
    text = (
        f"distance {distance[0]:.3f} at α = {rows['alpha'].iloc[0]:g} and {distance[-1]:.3f} at "
        f"α = {rows['alpha'].iloc[-1]:g}, ± {error:.3f} (exact: {exact[0]:.3f} and {exact[-1]:.3f})"
    )
    # Bounds on the factor by which the distance falls.
    low = (distance[0] - error) / (distance[-1] + error)
    high = (distance[0] + error) / max(distance[-1] - error, 1e-12)
    verdict = graded(low, high, confirms=2, qualifies=1)
    rises = (np.diff(distance) > 2 * error).any()
    return "qualified" if verdict == "confirmed" and rises else verdict, text
