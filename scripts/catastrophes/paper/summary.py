"""The paper's part of the summary page."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ..report.sections import Listing, Section, lines


def section(paths: Mapping[str, str], figures: Sequence[str]) -> Section:
    claims = lines(paths, "claims")
    tally = Counter(line["verdict"] for line in claims).most_common()
    answers = [f"Of {len(claims)} claims checked: {', '.join(f'{n} {v}' for v, n in tally)}."]
    along = [line for line in lines(paths, "extinction_times") if line["study"] == "figure3b"]
    if {"id": "alpha_monotone", "verdict": "confirmed"} in (
        {key: line[key] for key in ("id", "verdict")} for line in claims
    ):
        low, high = (float(along[end]["tau_exact"]) for end in (0, -1))
        answers.append(
            "From rare catastrophes to steady noise of the same variance, the mean extinction "
            f"time rises from {low:,.0f} to {high:,.0f}."
        )
    if grid := [line for line in lines(paths, "ordering_map") if line["grid"] == "paper"]:
        reversals = sum(float(line["log10_ratio"] or 0) < 0 for line in grid)
        answers.append(
            f"Catastrophes are the greater risk at {len(grid) - reversals} of the {len(grid)} "
            f"points of Figure 3D, and noise at {reversals}."
        )

    def listing(title: str, *columns: str, folded: bool = False) -> Listing:
        rows = [[line[column] for column in columns] for line in claims]
        return Listing(title, [*map(str.capitalize, columns)], rows, "", "claims", folded)

    source = (
        "B. H. Schlomann, Stationary moments, diffusion limits, and extinction times for logistic "
        "growth with random catastrophes, arXiv:1707.04668. LRC is logistic growth with random "
        "catastrophes, LES with environmental noise, and τ the mean time to extinction."
    )
    listings = [
        listing("Verdicts", "claim", "verdict", "evidence"),
        listing("How each claim was judged", "claim", "criterion", folded=True),
    ]
    return Section("The paper", answers, figures, listings, [source])
