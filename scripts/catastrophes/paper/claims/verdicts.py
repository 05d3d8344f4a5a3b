"""The paper's checkable claims, each judged from the tables by a stated criterion."""

import inspect
from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from ...report.tables import by_stem, read_table
from . import extinction, stationary
from .evidence import Evidence, Finding, UndecidedError

CLAIMS: dict[str, tuple[str, Callable[[Evidence], Finding]]] = {
    "lrc_moments": ("Equation 2 gives the stationary moments of LRC", stationary.lrc_moments),
    "les_moments": ("Appendix A gives the stationary moments of LES", stationary.les_moments),
    "beta_mean": ("The mean is invariant under β", stationary.beta_mean),
    "beta_plateau": ("Higher cumulants plateau at small β", stationary.beta_plateau),
    "beta_decay": ("The nth cumulant decays as β^(1−n) at large β", stationary.beta_decay),
    "alpha_mean": ("The stationary mean is constant along α", stationary.alpha_mean),
    "alpha_law": ("The stationary law converges to that of LES", stationary.alpha_law),
    "alpha_monotone": ("τ rises monotonically along α", extinction.alpha_monotone),
    "alpha_magnitude": ("τ rises by orders of magnitude along α", extinction.alpha_magnitude),
    "alpha_asymptote": ("τ levels off at the LES value along α", extinction.alpha_asymptote),
    "power_law_K": ("τ is a power law in K, with the fitted exponent", extinction.power_law_K),
    "nu_smaller": ("ν is smaller for LRC than for LES", extinction.nu_smaller),
    "nu_power_law": ("ν is a power law in σ²", extinction.nu_power_law),
    "x0_independence": (
        "τ is independent of x0 well above the threshold",
        extinction.x0_independence,
    ),
    "riskier_diffusion_limit": (
        "Catastrophes are riskier across parameter space (diffusion limit)",
        extinction.riskier_diffusion_limit,
    ),
    "riskier_equal_mean": (
        "Catastrophes are riskier across parameter space (equal means)",
        extinction.riskier_equal_mean,
    ),
}


def judge(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A check's docstring is its published criterion."""
    rows = []
    for name, (claim, check) in CLAIMS.items():
        try:
            verdict, evidence = check(Evidence(tables))
        except UndecidedError as reason:
            verdict, evidence = "inconclusive", str(reason)
        criterion = " ".join((inspect.getdoc(check) or "").split())
        rows.append((claim, verdict, evidence, criterion, name))
    return pd.DataFrame(rows, columns=["claim", "verdict", "evidence", "criterion", "id"])


def claims(tables: Sequence[str]) -> pd.DataFrame:
    return judge({name: read_table(path) for name, path in by_stem(tables).items()})
