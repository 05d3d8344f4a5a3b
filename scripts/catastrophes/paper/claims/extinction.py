"""Claims about extinction times. Each docstring is the criterion, as published."""

import math

import numpy as np
import pandas as pd

from ...report.tables import SETTINGS
from .evidence import Evidence, Finding, all_positive, graded, graded_error, need, paired, z_limit


def _along_alpha(evidence: Evidence) -> pd.DataFrame:
    rows = evidence.times("figure3b").sort_values("alpha")
    need(len(rows[SETTINGS].drop_duplicates()) == 1, "the grid varies more than α")
    need(rows["alpha"].notna().sum() > 2, "the grid has fewer than two α")
    return rows


def alpha_monotone(evidence: Evidence) -> Finding:
    """Steps between neighbouring α, and on to the limit: confirmed if none falls, significantly or
    exactly, and a third rise significantly; qualified if fewer than half fall."""
    rows = _along_alpha(evidence)
    steps = rows[["value", "exact"]].diff().assign(se=np.hypot(rows["se"], rows["se"].shift()))
    return all_positive(steps.iloc[1:], "steps")


def _ratio(top: "pd.Series[float]", bottom: "pd.Series[float]") -> tuple[float, float, str]:
    """Bounds on the ratio of two τ, and the ratio in words."""
    value, error = top["value"] - bottom["value"], math.hypot(top["se"], bottom["se"])
    need(math.isfinite(error), "an end of the range has too few trials")
    low, high = math.exp(value - z_limit(1) * error), math.exp(value + z_limit(1) * error)
    exact = math.exp(top["exact"] - bottom["exact"])
    return low, high, f"{math.exp(value):.3g} ({low:.3g} to {high:.3g}; exact {exact:.3g})"


def alpha_magnitude(evidence: Evidence) -> Finding:
    """τ in the LES limit over τ at the smallest α: confirmed if significantly above 100, qualified
    if between 10 and 100."""
    rows = _along_alpha(evidence)
    low, high, text = _ratio(rows.iloc[-1], rows.iloc[0])
    return graded(low, high, confirms=100, qualifies=10), f"τ rises by a factor of {text}"


def alpha_asymptote(evidence: Evidence) -> Finding:
    """τ at the largest α over τ in the LES limit: confirmed if significantly above 0.9, qualified
    if between 0.25 and 0.9."""
    rows = _along_alpha(evidence)
    need(rows["alpha"].iloc[-2] >= 100, "the grid ends below α = 100")
    low, high, text = _ratio(rows.iloc[-2], rows.iloc[-1])
    text = f"at α = {rows['alpha'].iloc[-2]:g} the ratio is {text}"
    need(low < 1 / 0.9, f"{text}: τ is well past the limit, and not closing in on it")
    return graded(low, high, confirms=0.9, qualifies=0.25), text


def _exponents(evidence: Evidence) -> pd.DataFrame:
    rows = evidence.rows("exponents", "figure3d").dropna(subset=["nu", "nu_asymptotic"])
    need(len(rows), "no exponent was fitted to simulated values")
    need(np.isfinite(evidence.times("figure3d")["se"]).any(), "the cells have too few trials")
    return rows.assign(value=rows["nu"], se=rows["nu_se"], exact=rows["nu_exact_fit"])


def power_law_K(evidence: Evidence) -> Finding:
    """Fitted against asymptotic ν: contradicted if most fits are significantly below half of it;
    qualified if any is significantly more than 10% off; confirmed if none is and every fit is
    resolved to 25%."""
    rows = _exponents(evidence)
    excess = rows["nu"] / rows["nu_asymptotic"] - 1
    error = z_limit(len(rows)) * rows["nu_se"] / rows["nu_asymptotic"]
    text = "fitted ν is off the asymptotic one by " + ", ".join(
        f"{part.min():+.0%} to {part.max():+.0%} for {str(model).upper()}"
        for model, part in excess.groupby(rows["model"], sort=False)
    )
    if (excess + error < -0.5).mean() > 0.5:
        return "contradicted", text
    if (excess.abs() - error > 0.1).any():
        return "qualified", text
    return "confirmed" if error.max() < 0.25 else "inconclusive", text


def nu_smaller(evidence: Evidence) -> Finding:
    """Fitted ν, LES minus LRC, at each λ: confirmed if none is negative, significantly or in the
    fit to exact τ, and a third are significantly positive; qualified if under half are
    negative."""
    pairs = paired(_exponents(evidence), [key for key in SETTINGS if key != "K_base"])
    verdict, text = all_positive(pairs, "pairs")
    ratio = pairs["nu_asymptotic_lrc"] / pairs["nu_asymptotic_les"]
    return (
        verdict,
        f"{text}; asymptotically LRC has {ratio.min():.0%} to {ratio.max():.0%} of the LES ν",
    )


def nu_power_law(evidence: Evidence) -> Finding:
    """A weighted straight line through ln ν against ln σ², for each model: it holds if no residual
    is significantly above 5%. Confirmed if it holds for both, qualified if for one. Every ν must
    be resolved to 25%."""
    rows, holds, parts = _exponents(evidence), [], []
    margin = z_limit(len(rows)) * rows["nu_se"]
    need((margin < 0.25 * rows["nu"]).all(), "some ν is not resolved to 25%")
    for model, series in rows.groupby("model", sort=False):
        need(series["sigma2"].nunique() > 3, "the grid has fewer than four σ²")
        x, y, error = np.log(series["sigma2"]), np.log(series["nu"]), series["nu_se"] / series["nu"]
        line = np.polyfit(x, y, 1, w=1 / error)
        residual = np.abs(y - np.polyval(line, x))
        holds.append((residual - z_limit(len(rows)) * error < 0.05).all())
        parts.append(
            f"{str(model).upper()} slope {line[0]:.2f}, largest residual {residual.max():.0%}"
        )
    text = "; ".join(parts)
    if all(holds):
        return "confirmed", text
    return "qualified" if any(holds) else "contradicted", text


def x0_independence(evidence: Evidence) -> Finding:
    """The range of τ from x0 = 10 thresholds up to K, for each model, from the exact values
    provided that the simulated ones agree with them: confirmed if under 5%, qualified if under a
    factor of 2."""
    rows = evidence.times("supplementary1")
    need(
        len(rows[SETTINGS].drop(columns="x0").drop_duplicates()) == 1,
        "the grid varies more than x0",
    )
    rows = rows[rows["x0"].between(10 * rows["threshold"], rows["K_base"])]
    need(len(rows) and rows["x0"].max() >= 10 * rows["x0"].min(), "the grid spans too little of x0")
    need(np.isfinite(rows["se"]).all(), "some cells have too few trials")
    z = (rows["value"] - rows["exact"]) / rows["se"]
    need(
        z.abs().max() < z_limit(len(rows)),
        f"simulated and exact τ disagree, |z| = {z.abs().max():.1f}",
    )
    rise = rows.groupby("model", sort=False)["exact"].agg(lambda logs: math.expm1(np.ptp(logs)))
    text = f"from x0 = {rows['x0'].min():g} to {rows['x0'].max():g}, τ rises by " + " and ".join(
        f"{value:.0%} for {str(model).upper()}" for model, value in rise.items()
    )
    return graded_error(rise.max(), confirms=0.05, qualifies=1), text


def _riskier(evidence: Evidence, compare: str, *studies: str) -> Finding:
    rows = evidence.times(*studies)
    pairs = paired(rows[rows["compare"] == compare], SETTINGS)
    verdict, text = all_positive(pairs, "pairs")
    worst = pairs.iloc[int(pairs["exact"].argmin())]
    return verdict, (
        f"{text}; exact τ_LES/τ_LRC runs from {math.exp(worst['exact']):.2f} "
        f"(λ = {worst['lambda_base']:.3g}, K = {worst['K_base']:.4g}) "
        f"to {np.exp(pairs['exact'].max()):,.0f}"
    )


def riskier_diffusion_limit(evidence: Evidence) -> Finding:
    """τ, LES minus LRC, over Figures 3C and 3D: confirmed if no pair is reversed, significantly or
    exactly, and a third are significantly as claimed; qualified if under half are reversed."""
    return _riskier(evidence, "diffusion_limit", "figure3c", "figure3d")


def riskier_equal_mean(evidence: Evidence) -> Finding:
    """τ, LES minus LRC, over Supplementary Figure 2B: confirmed if no pair is reversed,
    significantly or exactly, and a third are significantly as claimed; qualified if under half are
    reversed."""
    return _riskier(evidence, "equal_mean", "supplementary2b", "supplementary2b_inset")
