"""A rough run of a model given as equations, from which to choose its step and predict its cost.

Planning has no numba, and must come to the same cells on every machine. So this is numpy, with
only operations that round alike everywhere. Its steps are long and linearly implicit, which gets
through stiff terms in a few hundredths of a second. No result is taken from it.

It uses three words of its own:

- Scouts are extra paths that start between a trial and the threshold, to see the rates there.
- The pace is about the time in which a size changes by a factor e.
- The barrier is ln(lifetime / pace): how hard it is to die out. An error in the rates counts about
  that many times in τ.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..checks import rounded
from ..equations.model import Equations
from ..equations.tree import COMPARISONS
from ..simulation.coordinates import exp, log
from ..simulation.equations.program import program_for

TRIALS, SCOUTS, STEPS = 96, 64, 160
"""Trials start again from x0 when they die. Scouts start every few steps from between a trial and
the threshold: τ is decided on the way down, which a short run may never take."""

SCOUT_STEPS = 10

CHANGE, MOST_CHANGE = 0.4, 0.8
"""The share by which a step aims to change a size, and that at which it is tried again."""

IMPLICIT = 2 / 3
"""The weight of a step's end: near enough to 1/2 for accuracy, and to 1 to damp stiff terms."""

UNSEEN = 3
"""If no trial died, τ is taken for this many times the time that they lived between them."""

STEP_VARIANCE = 0.2
"""The most that one step of the noise may add to the variance of ln X."""

STEPS_IN_LIFE = 50
"""The fewest steps of the noise in a mean lifetime."""

SPLITTING_BIAS = 0.003
"""What the step of the noise aims for in τ. The measured bias is about half of this estimate."""

LOWEST_BARRIER, HIGHEST_BARRIER = 2, 15
"""The highest is that of the longest τ that can be simulated."""

TOLERANCE = 2e-3
"""Over the barrier, this is the kernel's tolerance. The bias of τ is about their product."""

SWITCH_MARGIN = 4
"""Where a switch holds a population in place, errors are only of first order. So equations with a
comparison get a step and a tolerance this many times smaller."""

STEPS_PER_RELAXATION, STEPS_PER_CHANGE = 0.5, 2.0
"""Of the kernel: for stability, and for each factor e by which a size changes."""


@dataclass(frozen=True)
class Findings:
    lifetime: float  # the mean time to extinction or to the horizon
    followed: float  # the mean time that a trial ran for, over all its restarts
    pace: float  # about the time in which a size changes by a factor e
    dt: float | None  # the step for the noise
    tolerance: float  # for the steps of the equations
    step_rate: float  # the steps per unit time that the equations and catastrophes need
    rises: tuple[bool, ...]  # whether each population was ever above the threshold


@lru_cache(maxsize=4096)
def pilot(
    model: Equations, x0: tuple[float, ...], threshold: float, duration: float | None
) -> Findings:
    run = _Run(model, x0, threshold)
    has_switch = any(operator in COMPARISONS for operator, _ in run.rates.instructions)
    margin = SWITCH_MARGIN if has_switch else 1
    with np.errstate(all="ignore"):
        sizes, lengths, changes, stiffness = map(np.array, zip(*run.steps(), strict=True))
        trials, scouts = np.s_[..., :TRIALS], np.s_[..., TRIALS:]
        lived = float(lengths[trials].sum())
        lifetime = lived / run.deaths if run.deaths else UNSEEN * lived
        lifetime = min(lifetime or 1.0, duration or math.inf)  # 0: no step had a value
        work = STEPS_PER_RELAXATION * stiffness * lengths
        if not run.variance:  # else the changes are mostly kicks, which have their own step
            work = np.maximum(work, STEPS_PER_CHANGE * changes)
        step_rate = float(work[trials].sum()) / (lived or 1.0) + run.rate
        # Each factor e of change has the same say, so that long rests have none.
        slowness = float((lengths * changes).sum()) / (float((changes * changes).sum()) or math.inf)
        pace = min(slowness or math.inf, lifetime)
        # τ is about e^barrier recoveries long, so an error in the rates counts barrier times.
        recoveries = np.array(lifetime / pace if run.deaths else math.inf)
        barrier, dt = min(max(float(log(recoveries)), LOWEST_BARRIER), HIGHEST_BARRIER), None
        if run.variance:
            groups = [(1.0, trials), (barrier, scouts)]
            samples = [(share, sizes[group], lengths[group]) for share, group in groups]
            dt = _rough(_noise_step(run, samples, lifetime) / margin)
    rises = tuple((sizes[trials].max(axis=(0, 2)) > threshold).tolist())
    tolerance = _rough(TOLERANCE / barrier / margin)
    times = _rough(lifetime), _rough(lived / TRIALS), _rough(pace)
    return Findings(*times, dt, tolerance, _rough(step_rate), rises)


def _rough(value: float) -> float:
    return float(f"{value:.2g}")


def _noise_step(
    run: "_Run", samples: list[tuple[float, np.ndarray, np.ndarray]], lifetime: float
) -> float:
    """The longest step whose estimated bias is SPLITTING_BIAS.

    Where growth per head answers a kick at the rate k, splitting changes the spread of ln X by a
    share (k·dt)²/6. That changes τ by about as much, times the barrier on the way to extinction.
    As k is measured across kicks of the step's own size, a switch has one too.
    """
    dt = min(STEP_VARIANCE / run.variance, lifetime / STEPS_IN_LIFE)
    for _ in range(4):  # one would do for a smooth model
        bias = sum(share * run.mean_answer(x, lengths, dt) / 6 for share, x, lengths in samples)
        if bias < 1.1 * SPLITTING_BIAS:
            break
        dt *= math.sqrt(SPLITTING_BIAS / bias)
    return dt


class _Run:
    """Sizes have a row for each population, and a column for each trial and then each scout."""

    def __init__(self, model: Equations, x0: tuple[float, ...], threshold: float) -> None:
        parts, self.count = model.parts, len(x0)
        self.rates, self.by_total = program_for(parts), parts.extinct == "total"
        self.x0, self.threshold = np.array(x0)[:, None], threshold
        exact = np.vectorize(rounded, otypes=[float])  # `Parts` uses libm
        self.noise = exact(parts.noise).reshape(-1, self.count, 1)
        self.variances = exact(parts.variances)[:, None]
        self.variance = float(self.variances.max())
        self.survival = exact([kind.survival for kind in parts.catastrophes])
        self.kind_ends = np.cumsum(exact([kind.rate for kind in parts.catastrophes]))
        self.rate = float(self.kind_ends[-1]) if parts.catastrophes else 0.0
        self.bits = np.random.PCG64(0)  # unlike a Generator's, its words are fixed for good
        self.deaths = 0

    def steps(self) -> list[tuple[np.ndarray, ...]]:
        """For each step: the sizes before it, its length, its change, and the fastest decay."""
        width = TRIALS + SCOUTS
        taken: list[tuple[np.ndarray, ...]] = []
        x, waits = np.tile(self.x0, width), self._waits((STEPS, width))
        first = 0.1 * ((x + self.threshold) / np.abs(self.rates(x))).min()
        longest = min(0.1 / (self.variance or 1e-30), 10 / (self.rate or 1e-30))
        trying, due = np.full(width, first if 0 < first < math.inf else 1.0), waits[-1]
        for step in range(STEPS):
            if step % SCOUT_STEPS == 0:
                x[:, TRIALS:] = self._lowered(x[:, :SCOUTS])
            h = np.minimum(np.minimum(trying, longest), due)
            move, change, stiffness = self._move(x, h)
            good = change < MOST_CHANGE
            length = np.where(good, h, 0.0)
            taken.append((x, length, np.where(good, change, 0.0), np.where(good, stiffness, 0.0)))
            next_try = np.where(h == due, trying, h * np.minimum(CHANGE / change, 2))
            trying, due = np.where(good, next_try, h / 4), due - length
            after = np.where(good, np.maximum(x + move, x / 10), x)
            if self.rate:
                kind = np.searchsorted(self.kind_ends, self._uniform(width) * self.rate)
                after = np.where(due == 0, after * self.survival[kind].T, after)
                due = np.where(due == 0, waits[step], due)
            fell = (self._watched(x) > self.threshold) & (self._watched(after) <= self.threshold)
            dead = np.asarray(fell.any(axis=0))
            self.deaths += int(dead[:TRIALS].sum())
            x = np.where(dead, self.x0, after)
        return taken

    def mean_answer(self, sizes: np.ndarray, lengths: np.ndarray, dt: float) -> float:
        """The mean of (k·dt)² over time; see `_noise_step`. Past 1, a stiffer term is no worse."""
        x, lengths = np.concatenate(sizes[1::2], axis=1), lengths[1::2].ravel()
        kick = self._kicks(x.shape[1]) * math.sqrt(dt)
        kicked = x * exp(kick)
        answer = np.where(x > 0, self.rates(kicked) / kicked - self.rates(x) / x, 0.0) * dt
        answer *= np.minimum(x / self.threshold, 1)  # or one that is fed from 0 would set the step
        squares = (answer * answer).max(axis=0) / (self.variance * dt)
        return float((np.fmin(squares, 1) * lengths).sum()) / (float(lengths.sum()) or math.inf)

    def _move(self, x: np.ndarray, h: np.ndarray) -> tuple[np.ndarray, ...]:
        """One step's change of each size, the largest as a share, and the fastest decay."""
        scale, unit = x + self.threshold / 10, np.eye(self.count)[:, :, None]
        nudges = np.concatenate([np.zeros_like(x)[:, None], unit * scale * 1e-6], axis=1)
        rates = self.rates(x[:, None] + nudges)
        jacobian = (rates[:, 1:] - rates[:, :1]) / (scale * 1e-6)
        push = h * rates[:, 0]
        if self.variance:
            push += x * (h * self.variances / 2 + np.sqrt(h) * self._kicks(len(h)))
        system = np.concatenate([unit - IMPLICIT * h * jacobian, push[:, None]], axis=1)
        outgrown = np.zeros(len(h), bool)
        for i in range(self.count):  # Gauss–Jordan; LAPACK rounds differently by machine
            outgrown |= system[i, i] < 0.5  # growth is too fast for so long a step
            row = system[i] / system[i, i]
            system -= system[:, i, None] * row
            system[i] = row
        change = np.where(outgrown, math.inf, (np.abs(system[:, -1]) / scale).max(axis=0))
        return system[:, -1], change, np.abs(np.diagonal(jacobian)).max(axis=1)

    def _watched(self, x: np.ndarray) -> np.ndarray:
        return x.sum(axis=0, keepdims=True) if self.by_total else x

    def _lowered(self, x: np.ndarray) -> np.ndarray:
        """With the total, or one population, taken a random part of the way to the threshold."""
        room = log(np.maximum(self._watched(x) / self.threshold, 1))
        turn = np.arange(SCOUTS) % len(room) == np.arange(len(room))[:, None]
        return np.asarray(x * exp(-room * turn * self._uniform(SCOUTS)))

    def _uniform(self, shape: int | tuple[int, ...]) -> np.ndarray:
        return np.asarray(((self.bits.random_raw(shape) >> 12) + 0.5) * 2.0**-52)

    def _waits(self, shape: tuple[int, ...]) -> np.ndarray:
        return np.asarray(-log(self._uniform(shape)) / self.rate)

    def _kicks(self, width: int) -> np.ndarray:
        """What the Brownian motions add to each ln X in unit time, with ±1 for a normal."""
        signs = np.where(self._uniform((len(self.noise), 1, width)) < 0.5, -1.0, 1.0)
        return np.asarray((self.noise * signs).sum(axis=0))
