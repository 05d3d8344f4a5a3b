"""From drawn parameters to the drift of y = ln X, as the filter and the futures both step it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..native import Array


class Drift(NamedTuple):
    """y drifts at mu − exp(y + crowding) − pull·(y − level), plus any wandering trend.

    Every kind of growth is a case of this, so draws of all models can share one array.
    """

    mu: Array
    crowding: Array  # ln(r/K) under logistic growth, and otherwise −inf
    pull: Array  # the rate of return under Gompertz growth, and otherwise 0
    level: Array  # ln K under Gompertz growth


def drift_of(draws: Mapping[str, Array]) -> Drift:
    is_gompertz = draws["return_rate"] > 0
    with np.errstate(divide="ignore"):  # K is inf in a model without a level
        crowding = np.log(np.abs(draws["r"]) / draws["K"])
    return Drift(
        mu=draws["r"] - draws["sigma"] ** 2 / 2,
        crowding=np.where(is_gompertz, -np.inf, crowding),
        pull=draws["return_rate"],
        level=np.where(is_gompertz, np.log(draws["K"]), 0.0),
    )
