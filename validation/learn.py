"""Learn the default priors from yearly counts: `python validation/learn.py gpdd.csv`.

Each series is fitted once under the START priors. Its evidence under other priors then follows by
reweighting its draws. The priors and the models' weights are moved to maximise the evidence of all
the series together. That writes learnt_priors.csv, from which `inference/defaults.py` is copied,
and pooled_catastrophes.csv. Series that cycle are left out, as they would teach a wild trend.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, special

import catastrophes as c
from catastrophes.inference.distributions import LogNormal, Normal
from catastrophes.inference.posterior import Posterior
from catastrophes.inference.priors import GROWTH, priors_of
from catastrophes.inference.settings import MODELS
from catastrophes.inference.weights import resample
from catastrophes.report.tables import Rows, write_table

START = {  # near the result, since reweighting grows noisy more than an s.d. away
    "mu": Normal(0.0, 0.1),
    "r": LogNormal(0.6, 1.0),
    "return_rate": LogNormal(0.25, 1.0),
    "trend_sd": LogNormal(0.1, 0.5),  # any wider, and a cycle passes for a trend that runs away
    "trend_memory": LogNormal(8.0, 1.0),
    "sigma": LogNormal(0.25, 1.0),
    "error": LogNormal(0.15, 1.0),
    "lambda": LogNormal(0.012, 1.5),  # wide, so that a series with many crashes is believed
}
NAMES = list(START)
DRAWS = 500  # kept of each model of each series
EVEN_SHARE = 0.25
"""Of the weight, spread evenly over the kinds of growth. K's prior is centred on the counts, which
flatters the regulated models, and few of these populations are in decline."""
SHARES = (0, 0.1, 0.25, 0.5, 0.75, 1)  # of the populations, that have catastrophes

GROWTH_OF = np.array([list(GROWTH).index(model.partition("+")[0]) for model in MODELS])
STRUCK = np.array(["+" in model for model in MODELS])
HAS = np.array([[name in priors_of(model, START) for name in NAMES] for model in MODELS])


def scores_of(posterior: Posterior, chosen: np.ndarray) -> np.ndarray:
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
class Choice:
    """Priors as the centres and widths of normal scores, and the weights of the models."""

    centres: np.ndarray
    widths: np.ndarray
    growth: np.ndarray
    catastrophes: float

    @classmethod
    def of(cls, x: np.ndarray, catastrophes: float | None = None) -> "Choice":
        """From unbounded numbers. A lognormal prior keeps its width, and a normal one its centre:
        other populations differ from these, and are no likelier to grow than to decline."""
        normal = np.array([isinstance(prior, Normal) for prior in START.values()])
        moves, logits = x[: len(NAMES)], x[len(NAMES) :]
        share = special.expit(logits[-1]) if catastrophes is None else catastrophes
        widths = np.exp(np.where(normal, moves, 0))
        return cls(np.where(normal, 0, moves), widths, special.softmax(logits[:-1]), share)

    def values(self) -> dict[str, float]:
        """By name: a lognormal prior's median, or a normal one's s.d."""
        return {
            name: prior.sd * width
            if isinstance(prior, Normal)
            else prior.median * np.exp(centre * prior.log_sd)
            for (name, prior), centre, width in zip(
                START.items(), self.centres, self.widths, strict=True
            )
        }


@dataclass
class Pool:
    log_evidence: np.ndarray  # [series, model], under START
    scores: np.ndarray  # [series, model, draw, name]

    @classmethod
    def fitted(cls, table: pd.DataFrame) -> "Pool":
        rng, evidence, scores = np.random.default_rng(0), [], []
        for name, rows in table.groupby("series"):
            posterior = c.fit(rows["time"], rows["count"], priors=START).posterior
            print(f"{name}: {posterior.status}", file=sys.stderr, flush=True)
            if posterior.usable and "cycles:" not in posterior.status:
                evidence.append([posterior.log_evidence[model] for model in MODELS])
                chosen = [resample(posterior.weights((model,)), DRAWS, rng) for model in MODELS]
                scores.append([scores_of(posterior, each) for each in chosen])
        return cls(np.array(evidence), np.array(scores))

    def shares(self, choice: Choice) -> tuple[np.ndarray, np.ndarray]:
        """Each series' log evidence, and by [series, model, draw] the posterior weights."""
        centres, widths = choice.centres, choice.widths
        ratios = self.scores @ (centres / widths**2) + self.scores**2 @ ((1 - widths**-2.0) / 2)
        constants = HAS @ (-((centres / widths) ** 2) / 2 - np.log(widths))
        struck = np.where(STRUCK, choice.catastrophes, 1 - choice.catastrophes)
        top = self.log_evidence.max(axis=1, keepdims=True)
        by_model = np.exp(self.log_evidence - top + constants) * choice.growth[GROWTH_OF] * struck
        weights = np.exp(ratios) * by_model[:, :, None] / DRAWS
        totals = weights.sum(axis=(1, 2))
        return np.log(totals) + top[:, 0], weights / totals[:, None, None]

    def best(self, catastrophes: float | None = None) -> Choice:
        """The likeliest choice, under a standard normal prior on each of its numbers."""

        def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
            choice = Choice.of(x, catastrophes)
            evidence, weights = self.shares(choice)
            by_model, series = weights.sum(axis=(0, 2)), len(evidence)
            white = (self.scores - choice.centres) / choice.widths * HAS[:, None]
            slopes = np.tensordot(weights, white, 3)
            for j, prior in enumerate(START.values()):
                if isinstance(prior, Normal):
                    slopes[j] = (weights * white[..., j] ** 2).sum() - by_model @ HAS[:, j]
            growth = np.bincount(GROWTH_OF, by_model) - series * choice.growth
            struck = by_model[STRUCK].sum() - series * choice.catastrophes
            gradient = np.r_[slopes, growth, struck if catastrophes is None else 0]
            return x @ x / 2 - evidence.sum(), x - gradient

        start = np.zeros(len(NAMES) + len(GROWTH) + 1)
        found = optimize.minimize(loss, start, jac=True, method="L-BFGS-B")
        return Choice.of(found.x, catastrophes)


def learnt_priors(choice: Choice) -> list[dict[str, object]]:
    weights = (1 - EVEN_SHARE) * choice.growth + EVEN_SHARE / len(GROWTH)
    values = choice.values() | dict(zip(GROWTH, weights, strict=True))
    values["catastrophes"] = choice.catastrophes
    return [{"name": name, "value": value} for name, value in values.items()]


def pooled_catastrophes(pool: Pool, best: Choice) -> Iterator[dict[str, float]]:
    """For each share of populations with catastrophes, all else being learnt anew."""
    choices = [pool.best(share) for share in SHARES]
    none = pool.shares(choices[0])[0]
    for choice in sorted([*choices, best], key=lambda choice: choice.catastrophes):
        evidence, weights = pool.shares(choice)
        gains = np.sort(evidence - none)
        yield {
            "share": choice.catastrophes,
            "median_lambda": choice.values()["lambda"] if choice.catastrophes else 0,
            "log_evidence_gain": gains.sum(),
            "gain_without_top_five": gains[:-5].sum(),
            "series_supported": int((weights[:, STRUCK].sum(axis=(1, 2)) > 0.9).sum()),
            "series": len(evidence),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=Path)
    parser.add_argument("--output", type=Path, default="runs/learn")
    args = parser.parse_args()
    try:
        pool = Pool.fitted(c.read_counts(args.counts))
    except c.InputError as error:
        sys.exit(f"Error: {error}")
    if not len(pool.log_evidence):
        sys.exit(f"Error: {args.counts} has no series that can be fitted.")
    best = pool.best()
    tables = {
        "learnt_priors": learnt_priors(best),
        "pooled_catastrophes": list(pooled_catastrophes(pool, best)),
    }
    for name, rows in tables.items():
        write_table(Rows(rows, list(rows[0])), args.output / f"{name}.csv")
        print((args.output / f"{name}.csv").read_text())


if __name__ == "__main__":
    main()
