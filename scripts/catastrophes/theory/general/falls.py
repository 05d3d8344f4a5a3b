"""How far catastrophes alone can take y down by some time, and with what chance."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.special only on use

from .process import Process

EVERY = slice(None)


@dataclass(frozen=True)
class Falls:
    """One entry for each combination of counts of the kinds."""

    depth: np.ndarray  # how far they take y down, together
    count: np.ndarray  # of all kinds
    log_weight: np.ndarray  # ln of the product of λⁿ/n! over the kinds
    rate: float  # of all kinds

    def chance(self, time: float | np.ndarray, which: np.ndarray | slice = EVERY) -> np.ndarray:
        """That exactly these catastrophes have struck by this time."""
        logarithm = self.log_weight[which] + self.count[which] * np.log(time) - self.rate * time
        return np.asarray(np.exp(logarithm))


def falls_within(process: Process, time: float, limit: float) -> tuple[Falls, float]:
    """The falls short of the limit, and the chance of any other by this time."""
    falls, beyond = Falls(np.zeros(1), np.zeros(1), np.zeros(1), 0), 0.0
    for lam, a in process.jumps:
        fatal = np.ceil((limit - falls.depth) / a).clip(1)
        beyond += falls.chance(time) @ scipy.special.gammainc(fatal, lam * time)
        old, n = np.nonzero(np.arange(min(fatal.max(), float(_most(lam * time)))) < fatal[:, None])
        log_weight = falls.log_weight[old] + n * math.log(lam) - scipy.special.gammaln(n + 1)
        falls = Falls(falls.depth[old] + n * a, falls.count[old] + n, log_weight, falls.rate + lam)
    return falls, float(beyond)


def most_falls(process: Process, times: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """A bound on how many `falls_within` would list."""
    counts = [np.minimum(limits / a + 1, _most(lam * times)) for lam, a in process.jumps]
    return np.asarray(np.prod(counts, axis=0))


def _most(mean: float | np.ndarray) -> np.ndarray:
    """A Poisson count that is all but never reached."""
    return np.asarray(mean + 10 * np.sqrt(mean) + 20)
