"""Learn the default priors from yearly counts: `python validation/learn.py gpdd.csv`.

Each series is fitted once under the START priors, without the counts that the hindcasts score.
Its evidence under other priors then follows by reweighting its draws. The priors and the models'
weights are moved to maximise the evidence of all the series together.
"""

import argparse
import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import optimize, special

import catastrophes as c
from catastrophes.inference.defaults import BROAD
from catastrophes.inference.distributions import LogNormal, Normal
from catastrophes.inference.priors import GROWTH, priors_of
from catastrophes.inference.settings import MODELS
from catastrophes.inference.weights import resample
from catastrophes.report.tables import Rows, write_table
from scores import split

START = dict(BROAD.priors) | {"bad_count": LogNormal(0.002, 1.0)}
NAMES = [name for name, prior in START.items() if isinstance(prior, LogNormal | Normal)]
DRAWS = 400  # kept of each model of each series

GROWTH_OF = np.array([list(GROWTH).index(model.partition("+")[0]) for model in MODELS])
STRUCK = np.array(["+" in model for model in MODELS])
HAS = np.array([[name in priors_of(model, START) for name in NAMES] for model in MODELS])


def scores_of(posterior, chosen):
    """[draw, name]: in s.d. from the centre of START; 0 for a parameter that a draw lacks."""
    scores = np.zeros((len(chosen), len(NAMES)))
    has = HAS[posterior.draws["model"][chosen]]
    for j, name in enumerate(NAMES):
        prior, values = START[name], posterior.values(name)[chosen[has[:, j]]]
        if isinstance(prior, Normal):
            scores[has[:, j], j] = (values - prior.mean) / prior.sd
        else:
            scores[has[:, j], j] = np.log(values / prior.median) / prior.log_sd
    return scores


@dataclass
class Pool:
    log_evidence: np.ndarray  # [series, model], under START
    scores: np.ndarray  # [series, model, draw, name]

    @classmethod
    def of(cls, posteriors):
        rng, evidence, scores = np.random.default_rng(0), [], []
        for posterior in posteriors:
            evidence.append([posterior.log_evidence[model] for model in MODELS])
            chosen = [resample(posterior.weights((model,)), DRAWS, rng) for model in MODELS]
            scores.append([scores_of(posterior, each) for each in chosen])
        return cls(np.array(evidence), np.array(scores))

    def evidence(self, centres, widths):
        """[series, model], if each score's prior is normal with this centre and width."""
        terms = self.scores @ (centres / widths**2) + self.scores**2 @ ((1 - widths**-2.0) / 2)
        constants = HAS @ (-((centres / widths) ** 2) / 2 - np.log(widths))
        return self.log_evidence + constants + special.logsumexp(terms, axis=2) - np.log(DRAWS)
