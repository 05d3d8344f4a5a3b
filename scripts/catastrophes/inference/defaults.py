"""The default priors, in the population's own unit of time.

LEARNT is for wild populations. Its medians are rounded from yearly series in the Global Population
Dynamics Database. Its weights and its prior for mu were set by judgement, since databases disagree
on them. BROAD assumes less, and suits cultures and hosts.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from .distributions import HeavyTailed, LogNormal, Normal, Prior, Uniform


@dataclass(frozen=True)
class Defaults:
    growth: Mapping[str, float]  # each kind's probability before the counts are seen
    catastrophes: float  # and that of a model with them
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
    # Even odds that a population has a level, and if it has none, that its trend is steady.
    growth={"exponential": 0.25, "logistic": 0.1, "gompertz": 0.4, "trend": 0.25},
    catastrophes=0.5,
    priors={
        "mu": HeavyTailed(0.05),  # most trends are a few percent, but collapses happen
        "r": LogNormal(0.88, 1.0),
        "return_rate": LogNormal(0.18, 1.0),
        "trend_sd": LogNormal(0.11, 0.5),  # any wider, and a cycle passes for a trend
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

TRENDS = ("mu", "trend_sd", "trend_memory")
"""A long generation does not slow these: nets and bulldozers keep the calendar's time."""

RISE = LogNormal(0.3, 1.5)
"""How far a logistic population's ln K lies above its start. Most start near their ceiling, and
one in 200 a millionfold below. None starts far above, or any decline would seem to level off."""

K_SPREAD = 1.5
"""The least log s.d. of K about the counts, under BROAD or after an inoculum."""

SAMPLE, SAMPLE_WITHOUT_ZEROS = 0.5, 0.1  # that sparse whole counts are Poisson
DEMOGRAPHIC = LogNormal(0.5, 1.0)  # births plus deaths per head; 1.5 in a generation
SMOOTH_SIGMA = Uniform(0.03, 0.3)
"""For counts that were smoothed or interpolated. Their noise is gone, and was surely not less."""
