"""Logistic growth with random catastrophes (LRC), environmental noise (LES), or both.

Describe a population with `Population`, `LRC` or `LES`, and ask about it with `extinction_risk`,
`mean_extinction_time`, `minimum_viable_K`, `maximum_harvest` or `elasticities`. For any other
growth, or several populations, type the model as `Equations`. To start from a file of counts, use
`read_counts` and `fit`. `help()` on any of them has an example.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api.averages import average
    from .api.fitted import Fit
    from .api.fitting import fit, log_likelihood
    from .api.populations import (
        asymptotic_exponent,
        elasticities,
        extinction_risk,
        extinction_times,
        maximum_harvest,
        mean_extinction_time,
        minimum_viable_K,
        stationary_cdf,
        stationary_pdf,
    )
    from .api.reading import read_counts
    from .api.samples import read_samples
    from .checks import InputError
    from .equations.model import Equations
    from .mappings import alpha_transformed, beta_scaled, diffusion_limit, equal_mean
    from .models import LES, LRC, Population

__version__ = "0.5.0"

__all__ = [
    "LES",
    "LRC",
    "Equations",
    "Fit",
    "InputError",
    "Population",
    "alpha_transformed",
    "asymptotic_exponent",
    "average",
    "beta_scaled",
    "diffusion_limit",
    "elasticities",
    "equal_mean",
    "extinction_risk",
    "extinction_times",
    "fit",
    "log_likelihood",
    "maximum_harvest",
    "mean_extinction_time",
    "minimum_viable_K",
    "read_counts",
    "read_samples",
    "stationary_cdf",
    "stationary_pdf",
]


_HOMES = {
    "checks": ["InputError"],
    "models": ["LES", "LRC", "Population"],
    "equations.model": ["Equations"],
    "mappings": ["alpha_transformed", "beta_scaled", "diffusion_limit", "equal_mean"],
    "api.averages": ["average"],
    "api.fitted": ["Fit"],
    "api.fitting": ["fit", "log_likelihood"],
    "api.reading": ["read_counts"],
    "api.samples": ["read_samples"],
}
"""Of the public names that are not in `api.populations`."""


def __getattr__(name: str) -> object:
    """On first use, so that the command and each job load only the libraries that they need."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = next((home for home, names in _HOMES.items() if name in names), "api.populations")
    globals()[name] = found = getattr(import_module(f".{home}", __name__), name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
