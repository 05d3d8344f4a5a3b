"""The rivals of equations.py in the limit, under diffrax, which may live in its own environment.

It takes the step, and prints τ, its standard error and the CPU seconds per trial as JSON. This is
Heun's rule in ln X, in float32, with the threshold looked for at the ends of steps.
"""

import json
import sys
import time

import diffrax
import jax
import jax.numpy as jnp
import lineax
import numpy as np

WIDTH, STEPS, TRIALS = 1024, 64, 20_000
START, THRESHOLD = np.log(100), np.log(5)
STRENGTHS = np.sqrt(0.2) * -np.log([[0.02], [0.3]])


def drift(_t, y, _args):
    A, B = jnp.exp(y)
    return jnp.stack([1 - (A + 0.6 * B) / 1000, 0.5 * (1 - (B + 0.6 * A) / 1000)])


def advance(key, y, dt):
    """All trials are one system, which is faster than vmap with events."""
    motions = diffrax.UnsafeBrownianPath((WIDTH,), key)
    shape = jax.ShapeDtypeStruct((WIDTH,), jnp.float32)
    shared = lineax.FunctionLinearOperator(lambda dB: STRENGTHS * dB, shape)
    terms = diffrax.MultiTerm(
        diffrax.ODETerm(drift), diffrax.ControlTerm(lambda *_: shared, motions)
    )
    options = {"saveat": diffrax.SaveAt(steps=True), "adjoint": diffrax.ForwardMode()}
    return diffrax.diffeqsolve(
        terms, diffrax.Heun(), 0, STEPS * dt, dt, y, max_steps=STEPS, throw=False, **options
    ).ys


def extinction_times(run, trials, dt):
    y, steps, times = np.full((2, WIDTH), START, np.float32), np.zeros(WIDTH), []
    counted, waiting, key = np.arange(WIDTH) < trials, max(trials - WIDTH, 0), jax.random.key(0)
    while counted.any():
        key, own = jax.random.split(key)
        path = np.asarray(run(own, y))
        below = path.min(axis=1) <= THRESHOLD
        dead = np.flatnonzero(below.any(axis=0) & counted)
        times.append(steps[dead] + below[:, dead].argmax(axis=0) + 1)
        y, steps = path[-1].copy(), steps + STEPS
        y[:, dead], steps[dead], counted[dead[waiting:]] = START, 0, False
        waiting = max(waiting - len(dead), 0)
    return np.concatenate(times) * dt


if __name__ == "__main__":
    dt = float(sys.argv[1])
    run = jax.jit(lambda key, y: advance(key, y, dt))
    extinction_times(run, 1, dt)  # compiles
    began = time.process_time()
    times = extinction_times(run, TRIALS, dt)
    seconds = (time.process_time() - began) / TRIALS
    print(json.dumps([times.mean(), times.std() / TRIALS**0.5, seconds]))
