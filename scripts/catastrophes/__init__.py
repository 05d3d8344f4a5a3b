"""Logistic growth with random catastrophes (LRC) or environmental noise (LES)."""

from .api import (
    asymptotic_exponent,
    extinction_times,
    mean_extinction_time,
    stationary_cdf,
    stationary_pdf,
)
from .checks import InputError
from .fitting import Fit, fit, log_likelihood
from .mappings import alpha_transformed, beta_scaled, diffusion_limit, equal_mean
from .models import LES, LRC, Population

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
    "equal_mean",
    "extinction_times",
    "fit",
    "log_likelihood",
    "mean_extinction_time",
    "stationary_cdf",
    "stationary_pdf",
]
