"""Time the solver on random models given as equations, and hold it to a far finer mesh."""

import argparse
import math
import time
from collections import Counter

import numpy as np

import catastrophes as c
from catastrophes.theory.answers import exact_average, exact_risks, exact_tau
from catastrophes.theory.general import mean_time
from catastrophes.theory.processes import any_growth_of

LAWS = [
    "r*X*(1 - (X/K)^(8*s^2))",
    "r/4*X*ln(K/X)",
    "r*X*(1 - X/K)*(X - A)/(X + A)",
    "r*X*(1 - X/K)*(X/A - 1)",
    "r*X*(1 - X/K) - 10*max(X - s*K, 0)",
    "r*X*(1 - X/K) - r*K/3*(X > s*K)",
    "r*X*(X < K)",
    "r*X*(1 - X/K) - s*r*K/3",
    "r*X*(1 - X/K) - r*K/4*X^2/((K/12)^2 + X^2)",
    "r/5*X + 5*s",
    "r*X/(1 + X/K) - s*r*X",
    "r*min(X, K) - s*r*X",
]
FORMULAS = ["X", "X^2", "ln(X)", "X > 100", "max(X - 100, 0)", "1/X"]
ALPHAS = [None, None, 1, 10, 100, math.inf]
HORIZONS, FINER = [10, 100], 3
SMALLEST = 1e-25  # of the averages that the solver vouches for


def draw(seed: int) -> tuple[c.Equations, str, float]:
    """A model, a formula to average, and x0. Round numbers make the ties that users' do."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(f"{math.exp(random.uniform(math.log(low), math.log(high))):.2g}")

    law, K = LAWS[seed % len(LAWS)], between(50, 1e5)
    values = {"r": between(0.1, 2), "K": K, "A": between(2, K / 4), "s": between(0.1, 0.9)}
    kinds = [(between(0.02, 0.5), between(0.01, 0.9)) for _ in range(random.choice([1, 1, 1, 2]))]
    model = c.Equations(
        {"X": law},
        {name: value for name, value in values.items() if name in law},
        kinds,
        sigma=random.choice([0, 0, 0, between(0.003, 0.5)]),
        alpha=ALPHAS[random.integers(len(ALPHAS))],
    )
    return model, str(random.choice(FORMULAS)), float(random.choice([10, 100, K, values["A"]]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=int, nargs="?", default=300)
    seconds, statuses, errors = {"τ": [], "average": [], "risks": []}, Counter(), []
    c.extinction_risk(draw(0)[0], 1)  # loads scipy
    for seed in range(1, parser.parse_args().models + 1):
        model, text, x0 = draw(seed)
        formula, answers = model.formula(text), {}
        for name, ask, arguments in [
            ("τ", exact_tau, (x0, 1)),
            ("average", exact_average, (formula, x0, 1)),
            ("risks", exact_risks, (x0, 1, HORIZONS)),
        ]:
            began = time.process_time()
            answers[name] = ask(model, *arguments)
            seconds[name].append(time.process_time() - began)
            statuses.update((name, answer.status) for answer in np.ravel(answers[name]))
        process = any_growth_of(model, x0, 1, formula)
        if answers["average"].status == "converged" and process.jumps:
            found, level = mean_time._converged(process)
            finer = mean_time._solve(process, (process,), level + FINER)
            errors.append(abs(math.log(answers["τ"].value) - finer.log_tau))
            errors.append(abs(found.average - finer.average) / (finer.magnitude + SMALLEST))
    for name, taken in seconds.items():
        print(f"{name}: median, 90th percentile, worst", np.percentile(taken, [50, 90, 100]), "s")
    print(*(f"{name} {status}: {n}" for (name, status), n in sorted(statuses.items())), sep="\n")
    errors = [error for error in errors if error < math.inf]  # τ may be beyond a float
    print(f"worst of {len(errors)} errors against a mesh {FINER} levels finer: {max(errors):.1e}")


if __name__ == "__main__":
    main()
