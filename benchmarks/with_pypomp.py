"""One case of fits.py under pypomp, which may live in its own environment: JSON in, JSON out."""

import json
import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pypomp as pp


def pomp_model(levels, r, K, sigma, lam, fall, error, steps):
    mu = r - sigma**2 / 2

    def grow(y, dt):
        return y + mu * dt - jnp.log1p(jnp.exp(y) * r / K * jnp.expm1(mu * dt) / mu)

    def rinit(theta_, key, covars, t0):
        return {"y": levels[0] + error * jax.random.normal(key)}

    def rproc(X_, theta_, key, covars, t, dt):
        u = jax.random.uniform(key, (2,), minval=1e-7)  # one call, and inverses, are quickest
        y = grow(X_["y"], dt / 2) + theta_["sigma"] * jnp.sqrt(dt) * jax.scipy.special.ndtri(u[0])
        none = jnp.exp(-lam * dt)
        strikes = (u[1] > none) * 1.0 + (u[1] > none * (1 + lam * dt))
        return {"y": grow(y - fall * strikes, dt / 2)}

    def dmeas(Y_, X_, theta_, covars, t):
        return jax.scipy.stats.norm.logpdf(Y_["level"], X_["y"], error)

    ys = pd.DataFrame({"level": levels[1:]}, index=np.arange(1.0, len(levels)))
    parts = {"rinit": rinit, "rproc": rproc, "dmeas": dmeas}
    theta = pp.PompParameters({"sigma": sigma})
    return pp.Pomp(ys=ys, theta=theta, statenames=["y"], t0=0.0, nstep=steps, **parts)


if __name__ == "__main__":
    arguments, particles, runs = json.load(sys.stdin)
    model = pomp_model(*arguments)
    for seed in range(2):  # the first compiles
        started = time.process_time()
        model.pfilter(J=particles, reps=runs, key=jax.random.key(seed))
        values = np.asarray(model.results_history[-1].logLiks).ravel().tolist()
    json.dump([values, (time.process_time() - started) / runs], sys.stdout)
