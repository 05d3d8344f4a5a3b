"""The default priors, in the population's own unit of time.

LEARNT rounds what `validation/learn.py` finds in the Global Population Dynamics Database. BROAD was
set by judgement, and assumes less: it suits cultures and hosts, which that database does not hold.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from .distributions import LogNormal, Normal, Prior, Uniform


@dataclass(frozen=True)
class Defaults:
    growth: Mapping[str, float]  # each kind's probability before the counts are seen
    catastrophes: float  # and that of a model with them
    K_spread: float  # the least log s.d. of K about the counts
    priors: Mapping[str, Prior]

    @property
    def models(self) -> list[str]:
        return [growth + kind for growth in self.growth for kind in ("", "+catastrophes")]

    def weight(self, model: str) -> float:
        """A kind of growth that these defaults leave out, if asked for, weighs as their mean."""
        growth = self.growth.get(model.partition("+")[0], 1 / len(self.growth))
        return growth * (self.catastrophes if "+" in model else 1 - self.catastrophes)


BROAD = Defaults(
    growth={"exponential": 0.5, "logistic": 0.5},
    catastrophes=0.5,
    K_spread=1.5,
    priors={
        "mu": Normal(0.0, 0.2),
        "r": LogNormal(0.4, 1.0),
        "return_rate": LogNormal(0.4, 1.0),
        "trend_sd": LogNormal(0.07, 1.0),
        "trend_memory": LogNormal(12.0, 1.0),
        "sigma": LogNormal(0.25, 1.0),
        "error": LogNormal(0.12, 1.0),
        "lambda": LogNormal(0.04, 1.0),
        "f": Uniform(0.0, 0.5),
        "bad_count": 0.0,
    },
)

LEARNT = Defaults(
    growth={"exponential": 0.08, "logistic": 0.09, "gompertz": 0.75, "trend": 0.08},
    catastrophes=0.64,
    K_spread=1.0,  # chosen by the hindcasts, since the evidence favours K on the counts
    priors={
        "mu": Normal(0.0, 0.083),
        "r": LogNormal(0.88, 1.0),
        "return_rate": LogNormal(0.18, 1.0),
        "trend_sd": LogNormal(0.11, 0.5),
        "trend_memory": LogNormal(8.7, 1.0),
        "sigma": LogNormal(0.27, 1.0),
        "error": LogNormal(0.17, 1.0),
        "lambda": LogNormal(0.0074, 1.5),
        "f": Uniform(0.0, 0.5),
        "bad_count": 0.0006,  # not learnt: much more would pass known crashes off as bad counts
    },
)

GENERATION = 3.0
"""In years, the generation that the defaults are taken to describe. The database records none:
this is between those of its insects and small birds and those of its large mammals."""

SAMPLE, SAMPLE_WITHOUT_ZEROS = 0.5, 0.1  # that sparse whole counts are Poisson
DEMOGRAPHIC = LogNormal(0.5, 1.0)  # births plus deaths per head; 1.5 in a generation
SMOOTH_SIGMA = Uniform(0.03, 0.3)
"""For counts that were smoothed or interpolated. Their noise is gone, and was surely not less."""
