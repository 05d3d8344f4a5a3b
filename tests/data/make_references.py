"""Recompute the values in reference_*.csv, by plain methods that share nothing with the library.

    python tests/data/make_references.py

To add a case, add a row with its parameters, and a 0 in each column that is to be computed. A blank
`tau` stays blank. The grids suit the cases that are there: a value that moves by more than its
accuracy from one pair of grids to the next is an error.

With y = ln(X/threshold):

- τ of LES is the double integral of the scale and speed densities, by adaptive quadrature.
- τ of LRC is a linear system, on a grid that a catastrophe maps onto itself.
- With noise, risks and τ are by central differences in y, and BDF2 steps in time.
- Without noise, risks are the share of 40 million trials, simulated event by event.
"""

import csv
import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import integrate, interpolate, optimize, sparse
from scipy.sparse.linalg import splu

HERE = Path(__file__).parent
TRIALS, TRIALS_AT_ONCE = 40_000_000, 1_000_000


@dataclass(frozen=True)
class Case:
    r: float
    K: float
    sigma: float
    catastrophes: list
    demographic: float
    harvest: float
    x0: float
    threshold: float

    @classmethod
    def of(cls, row):
        kinds = json.loads(row.get("catastrophes", "[]"))
        if row.get("lambda"):
            kinds = [(float(row["lambda"]), float(row["f"]))]
        names = "r", "K", "sigma", "demographic", "harvest", "x0", "threshold"
        return cls(catastrophes=kinds, **{name: float(row.get(name) or 0) for name in names})

    @property
    def start(self):
        return math.log(self.x0 / self.threshold)

    @property
    def capacity(self):
        return math.log(self.K / self.threshold)

    @property
    def long_run_growth(self):
        losses = sum(lam * -math.log(f) if f else math.inf for lam, f in self.catastrophes)
        return self.r - self.sigma**2 / 2 - losses


def extrapolated(solve, accuracy):
    """The limit of a second-order method, by Richardson's rule from grids 1, 2 and 4 times fine."""
    coarse, middle, fine = solve(1), solve(2), solve(4)
    first, second = (4 * middle - coarse) / 3, (4 * fine - middle) / 3
    if not abs(first / second - 1) < accuracy:
        raise ArithmeticError(f"{first} and {second} differ by more than {accuracy}")
    return second


def exponent(case):
    """The ν > 0 at which X^−ν neither grows nor shrinks on average, far below K."""

    def rate(nu):
        jumps = sum(lam * (f**-nu - 1) for lam, f in case.catastrophes)
        return case.sigma**2 * (nu + 1) / 2 + jumps / nu - case.r

    return optimize.brentq(rate, 1e-6, 20) if case.long_run_growth > 0 else None


def les_mean_time(case):
    diffusion = case.sigma**2 / 2

    def potential(y):
        """The integral of the drift over the diffusion."""
        return ((case.r - diffusion) * y - case.r * math.exp(y - case.capacity)) / diffusion

    def slope(y):
        def weight(z):
            return math.exp(potential(z) - potential(y)) / diffusion

        return integrate.quad(weight, y, case.capacity + 6, epsrel=1e-11, limit=200)[0]

    return integrate.quad(slope, 0, case.start, epsrel=1e-10)[0]


def lrc_mean_time(case, fineness):
    """From each node, the population either grows to the next or is struck on the way there."""
    ((lam, f),) = case.catastrophes
    fall = -math.log(f)
    breaks = np.unique(np.round([0, case.start / fall % 1, case.capacity / fall % 1, 1], 12))
    cells = fineness * np.ceil(np.diff(breaks) * 100 * max(fall, 0.5)).astype(int)
    pieces = zip(breaks, breaks[1:], cells, strict=False)
    period = np.concatenate([np.linspace(*piece, endpoint=False) for piece in pieces])
    y = fall * np.add.outer(np.arange(case.capacity // fall + 1), period).ravel()
    y = np.append(y[y < case.capacity - 1e-9], case.capacity)

    def unstruck(low, high):
        """The chance of growing from one height to the other without a catastrophe."""
        return (np.expm1(case.capacity - high) / np.expm1(case.capacity - low)) ** (lam / case.r)

    # Where it is struck is shared between the cell's two ends. The cube crowds the points of the
    # quadrature toward the upper end, where the last cell is singular.
    nodes, weights = np.polynomial.legendre.leggauss(40)
    u, passes = (nodes[:, None] + 1) / 2, unstruck(y[:-1], y[1:])
    upper = weights / 2 @ (3 * u**2 * unstruck(y[:-1], y[1:] - np.diff(y) * u**3)) - passes
    lower = 1 - passes - upper
    n, shift = len(y), len(period)
    moves = sparse.diags(passes, 1, (n, n))
    if n - 1 > shift:  # else every catastrophe is fatal
        moves += sparse.diags(np.append(lower[shift:], 1), -shift, (n, n))
        moves += sparse.diags(np.concatenate([[0], upper[shift:], [0]]), 1 - shift, (n, n))
    times = splu((sparse.identity(n) - moves).tocsc()).solve(np.append(1 - passes, 1) / lam)
    return times[np.abs(y - case.start).argmin()]


def generator(case, fineness):
    """Heights, and the generator on them. The first is the threshold, and the last reflects."""
    top = case.start + 12 if math.isinf(case.K) else max(case.start, case.capacity) + 3
    y, h = np.linspace(0, top, 3000 * fineness + 1, retstep=True)
    x, n = case.threshold * np.exp(y), len(y)
    diffusion = (case.sigma**2 + case.demographic / x) / 2
    drift = case.r * (1 - x / case.K) - case.harvest / x - diffusion
    up, down = diffusion / h**2 + drift / (2 * h), diffusion / h**2 - drift / (2 * h)
    up[-1], down[-1] = 0, up[-1] + down[-1]
    matrix = sparse.diags([down[1:], -up - down, up[:-1]], [-1, 0, 1])
    for lam, f in case.catastrophes:
        matrix += lam * (landing(y + math.log(f) if f else 0 * y, h) - sparse.identity(n))
    return y, (sparse.diags(np.sign(y)) @ matrix).tocsc()  # the threshold absorbs


def landing(heights, h):
    """The matrix that reads a function at these heights, by cubics through four nodes."""
    n, place = len(heights), np.maximum(heights, 0) / h
    first = np.clip(place.astype(int) - 1, 0, n - 4)
    matrix = sparse.csr_matrix((n, n))
    for j in range(4):
        weight = np.prod([(place - first - k) / (j - k) for k in range(4) if k != j], axis=0)
        matrix += sparse.csr_matrix((weight, (np.arange(n), first + j)), (n, n))
    return matrix


def mean_time(case, fineness):
    y, matrix = generator(case, fineness)
    times = splu(-matrix[1:, 1:]).solve(np.ones(len(y) - 1))
    return float(interpolate.CubicSpline(y[1:], times)(case.start))


def risk(case, horizon, fineness):
    y, matrix = generator(case, fineness)
    steps, identity = 500 * fineness, sparse.identity(len(y), format="csc")
    # Without pivoting, so that a risk of 1e-13 is not mixed with one of 1.
    euler, bdf2 = (
        splu(weight * identity - horizon / steps * matrix, diag_pivot_thresh=0)
        for weight in (1, 1.5)
    )
    before = (y == 0).astype(float)
    now = euler.solve(before)
    for _ in range(steps - 1):
        before, now = now, bdf2.solve(2 * now - before / 2)
    return float(interpolate.CubicSpline(y, now)(case.start))


def simulated_risk(case, horizon):
    """Between catastrophes X moves one way only, so it is enough to look before and after each."""
    rng, (rates, shares), deaths = np.random.default_rng(0), np.transpose(case.catastrophes), 0
    for _ in range(TRIALS // TRIALS_AT_ONCE):
        x, left = np.full(TRIALS_AT_ONCE, case.x0), np.full(TRIALS_AT_ONCE, horizon)
        while len(x):
            wait = rng.exponential(1 / rates.sum(), len(x))
            x = 1 / (1 / case.K + (1 / x - 1 / case.K) * np.exp(-case.r * np.minimum(wait, left)))
            struck = wait < left
            x[struck] *= rng.choice(shares, struck.sum(), p=rates / rates.sum())
            deaths += (x <= case.threshold).sum()
            goes_on = struck & (x > case.threshold)
            x, left = x[goes_on], (left - wait)[goes_on]
    return deaths / TRIALS


def times_row(row):
    case = Case.of(row)
    if row["model"] == "les":
        tau = les_mean_time(case)
    else:
        tau = extrapolated(lambda fineness: lrc_mean_time(case, fineness), accuracy=1e-6)
    return {"tau": f"{tau:.7g}", "nu": f"{nu:.7g}" if (nu := exponent(case)) else ""}


def risks_row(row):
    case, horizon = Case.of(row), float(row["horizon"])
    if not case.sigma and not case.demographic:
        share = simulated_risk(case, horizon)
        error = math.sqrt(share * (1 - share) / TRIALS)
        return {"risk": f"{share:.5f}", "risk_se": f"{error:.1g}"}
    found = {"risk": extrapolated(lambda fineness: risk(case, horizon, fineness), accuracy=5e-5)}
    if row["tau"] and math.isinf(case.K) and case.long_run_growth >= 0:
        found["tau"] = math.inf
    elif row["tau"]:
        found["tau"] = extrapolated(lambda fineness: mean_time(case, fineness), accuracy=5e-5)
    return {column: f"{value:.5g}" for column, value in found.items()}


def rewrite(path, compute):
    with path.open(newline="") as file:
        rows = [row | compute(row) for row in csv.DictReader(file)]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    rewrite(HERE / "reference_times.csv", times_row)
    rewrite(HERE / "reference_risks.csv", risks_row)
    rewrite(HERE / "reference_small.csv", risks_row)
