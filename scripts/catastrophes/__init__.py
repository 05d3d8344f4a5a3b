"""Logistic growth with random catastrophes (LRC), environmental noise (LES), or both."""

from typing import TYPE_CHECKING

from .api import (
    asymptotic_exponent,
    elasticities,
    extinction_risk,
    extinction_times,
    mean_extinction_time,
    minimum_viable_K,
    stationary_cdf,
    stationary_pdf,
)
from .checks import InputError
from .fitting import Fit, fit, log_likelihood
from .mappings import alpha_transformed, beta_scaled, diffusion_limit, equal_mean
from .models import LES, LRC, Population

if TYPE_CHECKING:
    from .fits.reading.frames import read_counts

__version__ = "0.1.0"

__all__ = [
    "LES",
    "LRC",
    "Fit",
    "InputError",
    "Population",
    "alpha_transformed",
    "asymptotic_exponent",
    "beta_scaled",
    "diffusion_limit",
    "elasticities",
    "equal_mean",
    "extinction_risk",
    "extinction_times",
    "fit",
    "log_likelihood",
    "mean_extinction_time",
    "minimum_viable_K",
    "read_counts",
    "stationary_cdf",
    "stationary_pdf",
]


def __getattr__(name: str) -> object:
    if name == "read_counts":  # needs pandas, which planning a run must not import
        from .fits.reading.frames import read_counts

        return read_counts
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
