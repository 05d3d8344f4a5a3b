"""The two sets of defaults, and the default priors that belong to no one parameter.

Each set gathers its weights from `models.growth` and its priors from `models.parameters`.
"""

from dataclasses import dataclass

from .distributions import LogNormal, Prior, Uniform
from .models.growth import BY_NAME, GROWTHS
from .models.parameters import PARAMETERS

CATASTROPHES = 0.5  # the probability of a model with them, before the counts are seen


@dataclass(frozen=True)
class Defaults:
    name: str

    @property
    def priors(self) -> dict[str, Prior]:
        having = [own for own in PARAMETERS.values() if self.name in own.priors]
        return {own.name: own.priors[self.name] for own in having}

    @property
    def models(self) -> list[str]:
        return [name for name, model in BY_NAME.items() if self.name in model.growth.weights]

    def weight(self, name: str) -> float:
        """Of a model. A kind of growth that these defaults leave out weighs as their mean."""
        model, kinds = BY_NAME[name], sum(self.name in growth.weights for growth in GROWTHS)
        of_growth = model.growth.weights.get(self.name, 1 / kinds)
        return of_growth * (CATASTROPHES if model.has_catastrophes else 1 - CATASTROPHES)


LEARNT, BROAD = Defaults("learnt"), Defaults("broad")

GENERATION = 3.0
"""In years, the generation that the defaults are taken to describe. The database records none:
this is between those of its insects and small birds and those of its large mammals."""

RISE = LogNormal(0.3, 1.5)
"""How far a logistic population's ln K lies above its start. Most start near their ceiling, and
one in 200 a millionfold below. None starts far above, or any decline would seem to level off."""

K_SPREAD = 1.5
"""The least log s.d. of K about the counts, under BROAD or after an inoculum."""

SAMPLE, SAMPLE_WITHOUT_ZEROS = 0.5, 0.1  # that sparse whole counts are Poisson
DEMOGRAPHIC = LogNormal(0.5, 1.0)  # births plus deaths per head; 1.5 in a generation
SMOOTH_SIGMA = Uniform(0.03, 0.3)
"""For counts that were smoothed or interpolated. Their noise is gone, and was surely not less."""
