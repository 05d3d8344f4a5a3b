"""Logistic growth with random catastrophes (LRC), environmental noise (LES), or both."""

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
from .mappings import alpha_transformed, beta_scaled, diffusion_limit, equal_mean
from .models import LES, LRC, Population

__version__ = "0.1.0"

__all__ = [
    "LES",
    "LRC",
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
    "mean_extinction_time",
    "minimum_viable_K",
    "stationary_cdf",
    "stationary_pdf",
]
