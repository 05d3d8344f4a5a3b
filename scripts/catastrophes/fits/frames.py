"""What a fit's figure draws, for the workflow and `Fit.plot` alike."""

import numpy as np
import pandas as pd

from ..inference import outlook
from ..inference.distributions import LogNormal
from ..inference.posterior import Posterior
from ..inference.priors import prior_density, priors_of
from ..inference.settings import MODELS
from ..inference.weights import quantiles

POINTS = 20
BINS = 30
FAN = {"size_low": 0.025, "size_q25": 0.25, "size": 0.5, "size_q75": 0.75, "size_high": 0.975}


def forecast(posterior: Posterior, horizon: float, threshold: float | None) -> pd.DataFrame:
    """The true size and the risk over time: of the first replicate, or of a new host."""
    series, later = posterior.series, horizon * np.arange(1, POINTS + 1) / POINTS
    unit, origin = series.labels[0], 0 if series.sampled else series.times[series.units == 0][-1]
    sizes = outlook.forecast(posterior, origin + later, replicate=unit, observed=False)
    table = pd.DataFrame({"replicate": unit, "time": origin + later, "horizon": later})
    table[list(FAN)] = np.quantile(sizes, list(FAN.values()), axis=0).T
    if threshold is None:
        return table
    return table.assign(
        threshold=threshold, **vars(outlook.risk(posterior, later, threshold, unit))
    )


def densities(posterior: Posterior) -> pd.DataFrame:
    """Each free parameter, over the models that have it; per unit of its logarithm if `log`."""
    having: dict[str, list[str]] = {}
    for model in posterior.settings.models:
        for name in priors_of(model, posterior.priors):
            having.setdefault(name, []).append(model)
    frames = []
    for name, models in having.items():
        if isinstance(prior := posterior.priors[name], float):
            continue
        kept = np.isin(posterior.draws["model"], [MODELS.index(model) for model in models])
        values, weights = posterior.values(name)[kept], posterior.weights(tuple(models))[kept]
        is_log = isinstance(prior, LogNormal)
        scaled = np.log(values) if is_log else values
        low, high = quantiles(scaled, weights, (0.002, 0.998))
        edges = np.linspace(low - (high - low) / 3, high + (high - low) / 3, BINS + 1)
        centres = (edges[:-1] + edges[1:]) / 2
        at = np.exp(centres) if is_log else centres
        columns = {"parameter": name, "log": is_log, "value": at}
        columns["prior"] = prior_density(prior, at) * (at if is_log else 1)
        columns["posterior"] = np.histogram(scaled, edges, weights=weights)[0] / np.diff(edges)
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames) if frames else pd.DataFrame(columns=["parameter"])
