"""The generated parts of discussion.md. Tests hold its other statements to the same tables."""

import numpy as np
import pandas as pd

from catastrophes.report.words import size
from discussion_tables import GIVEN, LIMIT, PUBLISHED, STAGES, growth_laws, read
from markup import markdown

TOLD_APART = 3
"""Standard errors, between two simulated values."""


def by_stage(times: pd.DataFrame, index: list[str], column: str) -> pd.DataFrame:
    return times.pivot(index=index, columns="alpha", values=column)


def tally(times: pd.DataFrame, index: list[str]) -> list[int]:
    """The settings at which τ rises from α = 1 to noise, shows no clear change, and falls."""
    is_exact = times["tau_exact"].notna().all()
    tau = by_stage(times, index, "tau_exact" if is_exact else "tau")
    se = by_stage(times, index, "tau_se")
    margin = 0 if is_exact else TOLD_APART * np.hypot(se[1], se[LIMIT])
    change = tau[LIMIT] - tau[1]
    return [(change > margin).sum(), (change.abs() <= margin).sum(), (change < -margin).sum()]


def where_it_holds() -> str:
    fishery = read(PUBLISHED, "fishery", "extinction_times")
    hedging = read(PUBLISHED, "bet-hedging", "extinction_times")
    studies = {
        "growth laws": (growth_laws(PUBLISHED, "extinction_times"), ["law", "K", "lambda"]),
        "fishing by effort": (fishery.query("study == 'effort'"), ["E"]),
        "fishing by escapement": (fishery.query("study == 'escapement'"), ["b"]),
        "rivals": (read(PUBLISHED, "rivals", "extinction_times"), ["c"]),
        "dormancy, small colony": (hedging.query("study == 'best_switching'"), ["s"]),
        "dormancy, rare switching": (hedging.query("study == 'rare_switching'"), ["s", "lambda"]),
    }
    header = ["Settings", "Catastrophes kill sooner", "No clear difference", "Noise kills sooner"]
    return markdown(header, [[name, *tally(*study)] for name, study in studies.items()])


def laws() -> str:
    times = growth_laws(PUBLISHED, "extinction_times").query("K == 1000")
    tau = by_stage(times, ["law", "lambda"], "tau_exact")
    nu = by_stage(growth_laws(PUBLISHED, "exponents"), ["law", "lambda"], "nu_exact_fit")
    rows = []
    for law in times["law"].unique():
        ratio = tau.loc[law][LIMIT] / tau.loc[law][1]
        rows.append(
            [law, *(size(tau.loc[law, 0.1][alpha]) for alpha in (GIVEN, 1, LIMIT))]
            + [f"{nu.loc[law, 0.1][alpha]:.2f}" for alpha in (1, LIMIT)]
            + [", ".join(f"{rate:g} ({share:.3f})" for rate, share in ratio[ratio < 1].items())]
        )
    header = ["Law", "τ as given", "τ, α = 1", "τ, noise", "ν, α = 1", "ν, noise"]
    return markdown([*header, "λ at which noise kills sooner (ratio of τ)"], rows)


def fishery() -> str:
    optima = read(PUBLISHED, "fishery", "optima")
    rows = [
        [best["study"], STAGES[best["alpha"]]]
        + [size(best[column]) for column in ("best", "value", "tau")]
        + [size(best["value"] * best["tau"]), size(best["value_as_given"])]
        for _, best in optima.iterrows()
    ]
    header = ["Policy", "Model", "Best E or b", "Yield", "τ", "Total catch", "Yield under die-offs"]
    losses = []
    for study, group in optima.groupby("study"):
        best = group.set_index("alpha")
        lost = 1 - best["value_as_given"][LIMIT] / best["value"][GIVEN]
        got = best["value_as_given"][LIMIT] / best["value"][LIMIT]
        losses.append(
            f"- by {study}, {lost:.0%} less than the best, and {got:.0%} of what they expected."
        )
    opening = "A manager who plans for noise, and meets the die-offs as given, catches:"
    return "\n".join([markdown(header, rows), "", opening, "", *losses])


def _with_error(row: pd.Series, value: str, se: str) -> str:
    places = 1 if row[se] > 0.3 else 2
    return f"{row[value]:.{places}f} ± {row[se]:.{places}f}"


def rivals() -> str:
    times = read(PUBLISHED, "rivals", "extinction_times")
    stages = (GIVEN, 1, LIMIT)
    rows = []
    for c in (0, 0.6, 1.2, 1.6):
        cells = [times[(times["c"] == c) & (times["alpha"] == a)].iloc[0] for a in stages]
        taus = [_with_error(cell, "tau", "tau_se") for cell in cells]
        rows.append([c, *taus, *(f"{cell['first_A']:.0%}" for cell in cells)])
    header = [f"{what}, {STAGES[alpha]}" for what in ("τ", "A first") for alpha in stages]
    return markdown(["c", *header], rows)


def hedging() -> str:
    rows = []
    for _, best in read(PUBLISHED, "bet-hedging", "optima").iterrows():
        ties = " to ".join(dict.fromkeys(f"{best[end]:.2f}" for end in ("best_low", "best_high")))
        value, given = _with_error(best, "value", "value_se"), f"{best['value_as_given']:.1f}"
        rows.append([STAGES[best["alpha"]], ties, value, given])
    return markdown(["Model", "Best s of the grid", "τ there", "τ under catastrophes"], rows)


BLOCKS = (where_it_holds, laws, fishery, rivals, hedging)
