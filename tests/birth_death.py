"""Whole individuals, solved exactly: the chain that the diffusion stands for."""

import numpy as np
from scipy.linalg import expm

CROWDING = {"both": 0.5, "deaths": 1.0, "births": 0.0}
"""Its share that falls on deaths. At K, births and deaths per head add up to `demographic`."""


def rates(model, threshold, crowding):
    """Sizes above the threshold, and the rates of a birth and of a death at each."""
    sizes = np.arange(threshold + 1, 3 * model.K + 30 * model.demographic / model.r)
    growth, on_deaths = model.r * (1 - sizes / model.K), CROWDING[crowding]
    births = np.maximum(model.demographic / 2 + (1 - on_deaths) * growth, 0)
    return sizes, births * sizes, (births - growth) * sizes


def risk(model, x0, threshold, horizon, crowding="both"):
    sizes, births, deaths = rates(model, threshold, crowding)
    births[-1] = 0
    up, down = np.append(0, births), np.append(0, deaths)  # the threshold absorbs
    generator = np.diag(up[:-1], 1) + np.diag(down[1:], -1) - np.diag(up + down)
    return expm(generator * horizon)[1 + np.searchsorted(sizes, x0), 0]


def mean_time(model, x0, threshold, crowding="both"):
    """The sum of the mean times to step down by one, which has only positive terms."""
    sizes, births, deaths = rates(model, threshold, crowding)
    total = step = 0.0
    for size, birth, death in zip(sizes[::-1], births[::-1], deaths[::-1], strict=True):
        step = (1 + birth * step) / death
        if size <= x0:
            total += step
    return total
