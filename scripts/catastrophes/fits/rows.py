"""A posterior's answers as rows of tables, for the workflow and `Fit` alike."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..inference.distributions import FromFirstCount, LogNormal
from ..inference.forecast import outlook, what_if
from ..inference.forecast.start import unit_of
from ..inference.posterior import INTERVAL, Posterior
from ..inference.priors import prior_density, priors_of
from ..inference.settings import MODELS
from ..inference.weights import quantiles

Row = dict[str, Any]
BINS = 30
WINNING = 0.5  # the probability from which the trend models get a risk of their own


def from_columns(columns: Mapping[str, Any], **constants: Any) -> list[Row]:
    """A value that is no array serves every row."""
    arrays = np.broadcast_arrays(*columns.values())
    return [
        dict(zip(columns, values, strict=True)) | constants
        for values in zip(*(array.tolist() for array in arrays), strict=True)
    ]


def last_count(posterior: Posterior, replicate: object) -> Row:
    """Where every risk starts from. Hosts that were counted once have none."""
    series = posterior.series
    own = series.units == unit_of(posterior, replicate)
    if series.sampled:
        return {}
    return {"last_time": float(series.times[own][-1]), "last_count": float(series.counts[own][-1])}


def _is_trending(posterior: Posterior) -> bool:
    return posterior.trend_probability > WINNING and not posterior.series.sampled


def _trend(posterior: Posterior, replicate: object) -> Row:
    """As rates of ln X."""
    models = tuple(model for model in posterior.settings.models if model.startswith("trend"))
    rates = posterior.draws["present_trend"][:, unit_of(posterior, replicate)]
    now, low, high = quantiles(rates, posterior.weights(models), (0.5, *INTERVAL)).tolist()
    row = {"trend": now, "trend_low": low, "trend_high": high}
    if change := posterior.trend_change:
        row |= {"trend_changed": change.time, "trend_before": change.before}
    return row


def risks(
    posterior: Posterior, horizons: ArrayLike, threshold: float, replicate: object
) -> list[Row]:
    columns = vars(outlook.risk(posterior, horizons, threshold, replicate))
    columns = columns | last_count(posterior, replicate)
    if _is_trending(posterior):
        going_on = outlook.risk_if_trend_goes_on(posterior, horizons, threshold, replicate)
        columns |= {"risk_if_trend_goes_on": going_on.risk} | _trend(posterior, replicate)
    return from_columns(columns)


def effects(
    posterior: Posterior,
    horizons: ArrayLike,
    threshold: float,
    replicate: object,
    actions: Mapping[str, object],
) -> list[Row]:
    rows, last = [], last_count(posterior, replicate)
    for name, effect in what_if.compare(posterior, horizons, threshold, actions, replicate).items():
        idle = np.round(effect.risk + effect.gain, 10)
        rows += from_columns(vars(effect) | {"risk_without_action": idle}, action=name, **last)
    return rows


def forecast(posterior: Posterior, horizon: float, threshold: float | None) -> list[Row]:
    """The true size and the risk over time: of the first replicate, or of a new host."""
    replicate = posterior.series.labels[0]
    columns = vars(outlook.fan(posterior, horizon, replicate))
    if threshold is not None:
        curve = outlook.risk_curve(posterior, horizon, threshold, replicate)
        columns = columns | vars(curve) | {"threshold": threshold}
        if _is_trending(posterior):
            later = outlook.risk_if_trend_goes_on(
                posterior, curve.horizon[1:], threshold, replicate
            )
            columns["risk_if_trend_goes_on"] = np.append(curve.risk[0], later.risk)
    return from_columns(columns, replicate=replicate, **last_count(posterior, replicate))


def densities(posterior: Posterior) -> list[Row]:
    """Each free parameter, over the models that have it; per unit of its logarithm if `log`."""
    having: dict[str, list[str]] = {}
    for model in posterior.settings.models:
        for name in priors_of(model, posterior.priors):
            having.setdefault(name, []).append(model)
    rows = []
    for name, models in having.items():
        if isinstance(prior := posterior.priors[name], float):
            continue
        kept = np.isin(posterior.draws["model"], [MODELS.index(model) for model in models])
        values, weights = posterior.values(name)[kept], posterior.weights(tuple(models))[kept]
        is_log = isinstance(prior, LogNormal | FromFirstCount)
        scaled = np.log(values) if is_log else values
        low, high = quantiles(scaled, weights, (0.002, 0.998))
        margin = (high - low) / 3 or 0.01  # one draw has it all, if the fit did not settle
        edges = np.linspace(low - margin, high + margin, BINS + 1)
        centres = (edges[:-1] + edges[1:]) / 2
        at = np.exp(centres) if is_log else centres
        columns = {
            "value": at,
            "prior": prior_density(prior, at) * (at if is_log else 1),
            "posterior": np.histogram(scaled, edges, weights=weights)[0] / np.diff(edges),
        }
        support = sum(posterior.probabilities[model] for model in models)
        rows += from_columns(columns, parameter=name, log=is_log, support=support)
    return rows
