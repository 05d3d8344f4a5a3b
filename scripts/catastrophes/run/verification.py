"""Simulated against exact, for every cell that has an exact value."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..dag.cells import STEP_BIAS
from ..equations.model import Equations
from ..models import INDIVIDUAL
from ..report.tables import optional_columns, read_table
from ..sweeps.agreement import critical_z, z_scores
from ..sweeps.exponents import model_of
from ..sweeps.statuses import MIN_EFFECTIVE_TRIALS, SAMPLED
from ..theory.exponents import transient

CELL = [
    *("quantity", "model", "scheme", "r", "K", "lambda", "f", "sigma"),
    *("x0", "threshold", "dt", "trials"),
]
COLUMNS = ["study", *CELL, "simulated", "se", "exact", "z", "allowance", "decisive"]
OF_EQUATIONS = ["alpha", "cell", "name"]
"""What places a row of a study of equations, whose parameters may be any."""

FALSE_ALARM = 1e-6
"""The nominal chance, for each of three tests, that a correct run is rejected."""

SOLVER_ALLOWANCE = 0.005
"""The bound on the relative error of an exact risk."""

ROUGHEST_AVERAGE = 0.01
"""With a larger relative error, an average may rest on too few events to be normal."""

MOST_TRANSIENT = 0.02
"""A cumulant is judged against the stationary law once so little is left of its start."""

MIN_TRIALS_BY_ORDER = {1: 500, 2: 5_000, 3: 50_000, 4: 100_000}
"""Below these counts an estimate is too skewed for its z-score to be normal."""


class DisagreementError(Exception):
    """Simulation and theory differ beyond chance."""


def _times(table: pd.DataFrame) -> pd.DataFrame:
    table = table[table["status"].isin(SAMPLED) & table["tau_exact"].notna()]
    return table.rename(columns={"tau": "simulated", "tau_se": "se", "tau_exact": "exact"}).assign(
        quantity="tau",
        allowance=0.0,
        decisive=table["effective_trials"] >= MIN_EFFECTIVE_TRIALS,
        # A decline with no noise has no sampling error, and is held to its rounding instead.
        se=table["tau_se"].clip(lower=1e-6 * table["tau"]),
    )


def _risks(table: pd.DataFrame) -> pd.DataFrame:
    table = table[(table["trials"] > 0) & table["risk_exact"].notna()]
    exact = table["risk_exact"]
    return table.rename(columns={"risk": "simulated", "risk_exact": "exact"}).assign(
        quantity="risk",
        se=np.sqrt(exact * (1 - exact) / table["trials"]),
        allowance=SOLVER_ALLOWANCE,
        decisive=True,
    )


def _averages(table: pd.DataFrame) -> pd.DataFrame:
    """Over whole lives. No bound holds for their step's bias, so what halving showed is allowed."""
    table = table[table["status"].isin(SAMPLED) & (table["average_exact"].abs() > 0)]
    size, se = table["average_exact"].abs(), table["average_se"]
    return table.rename(columns={"average": "simulated", "average_exact": "exact"}).assign(
        quantity="average",
        se=se.clip(lower=1e-6 * size),
        allowance=table["step_bias"].abs() + 3 * table["step_bias_se"],
        decisive=(table["status"] == "simulated")
        & table["step_bias"].notna()
        & (se < ROUGHEST_AVERAGE * table["average"].abs()),
    )


def _compared(table: pd.DataFrame) -> pd.DataFrame:
    for column, rows in {"tau": _times, "risk": _risks, "average": _averages}.items():
        if column in table:
            return rows(table)
    return _cumulants(table)


def _cumulants(table: pd.DataFrame) -> pd.DataFrame:
    table = table[(table["time"] == table["time"].max()) & table["cumulant_exact"].notna()]
    cells: list[Any] = table.to_dict("records")
    left = np.array([transient(model_of(r), r["x0"], r["time"]) for r in cells])
    enough = table["trials"] >= table["order"].map(MIN_TRIALS_BY_ORDER)
    names = {"cumulant": "simulated", "cumulant_se": "se", "cumulant_exact": "exact"}
    renamed: pd.DataFrame = table.rename(columns=names)
    return renamed.assign(
        quantity="cumulant_" + table["order"].astype(str),
        allowance=left * table["order"],
        decisive=enough & (left < MOST_TRANSIENT),
    )


def verification(tables: Sequence[str]) -> pd.DataFrame:
    sources = sorted(map(read_table, tables), key=lambda table: "tau" not in table)
    parts = [_compared(table) for table in sources]
    extra = [c for part in parts for c in part.columns if c == "horizon" or optional_columns([c])]
    if any((source["model"] == Equations.name).any() for source in sources):
        extra += OF_EQUATIONS
    columns = [*COLUMNS, *dict.fromkeys(extra)]  # also of the tables with nothing to check
    if not (parts := [part for part in parts if len(part)]):
        return pd.DataFrame(columns=columns)
    table = pd.concat([part.reindex(columns=columns) for part in parts], ignore_index=True)
    stepped = table.filter(["sigma", *INDIVIDUAL]).abs().gt(0).any(axis=1)
    is_typed = table["model"] == Equations.name
    table.loc[~is_typed, table.columns.intersection(OF_EQUATIONS)] = math.nan
    table["allowance"] += STEP_BIAS * (stepped | is_typed)
    table["z"] = z_scores(table)
    return table


def verify(table: str) -> str:
    return require_agreement(read_table(table)) + "\n"


def require_agreement(table: pd.DataFrame) -> str:
    """Summarise the exact scheme's z-scores; raise if one, their mean or their spread is off."""
    rows = table[table["scheme"] == "exact"]
    rows = rows.drop_duplicates([*CELL, *rows.columns[len(COLUMNS) :]])  # studies share cells
    # Cells of equations share their trials too if they differ only in what they average.
    rows = rows[
        (rows["model"] != Equations.name) | ~rows.duplicated(["quantity", "exact", "trials"])
    ]
    is_decisive = rows["decisive"].astype(bool)
    rows, left_out = rows[is_decisive], _left_out(rows[~is_decisive])
    if rows.empty:
        nothing = "Nothing to check: no exact-scheme cell has enough trials and an exact value."
        return nothing + left_out
    excess, is_tau = z_scores(rows, allowing=True), rows["quantity"] == "tau"
    problems = [
        f"{r['study']} {r['model']} {r['quantity']} {_place(r)}: "
        f"simulated {r['simulated']:.5g} ± {r['se']:.2g}, exact {r['exact']:.5g}"
        for _, r in rows[~(excess.abs() <= critical_z(len(rows), FALSE_ALARM))].iterrows()
    ]
    summary = f"{len(rows)} simulated values agree with theory.{left_out}"
    if cells := int(is_tau.sum()):  # these are independent, unlike the cumulants of one sample
        pooled, z = excess[is_tau], z_scores(rows[is_tau])
        if abs(pooled.sum()) > critical_z(1, FALSE_ALARM) * math.sqrt(cells):
            problems.append(f"the {cells} values of τ lean one way: mean z = {z.mean():.2f}")
        if (pooled**2).sum() > special.chdtri(cells, FALSE_ALARM):
            problems.append(
                f"the {cells} values of τ scatter too widely: s.d. of z = {z.std():.2f}"
            )
        summary += (
            f" Over {cells} extinction cells, z has mean {z.mean():.2f}, "
            f"s.d. {z.std(ddof=0):.2f} and largest size {z.abs().max():.2f}."
        )
    if problems:
        raise DisagreementError(
            "simulation and theory disagree beyond chance; see verification.csv.\n  "
            + "\n  ".join(problems[:10])
        )
    return summary


def _place(row: "pd.Series[Any]") -> str:
    if row["model"] == Equations.name:
        return f"in cell {row['cell']}"
    return f"at K = {row['K']:g}, x0 = {row['x0']:g}"


def _left_out(rows: pd.DataFrame) -> str:
    """A sentence on the values that no test can judge, and so must not pass as agreeing."""
    if rows.empty:
        return ""
    text = f" The check leaves out {len(rows)}, whose trials are too few or too short"
    if cells := int((rows["quantity"] == "tau").sum()):
        text += f": where τ has the status too_few_trials ({cells}), use tau_exact"
    return f"{text}."
