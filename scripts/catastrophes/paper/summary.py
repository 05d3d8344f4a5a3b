"""The paper's part of the summary page."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..report import words
from ..report.sections import Line, Listing, Section, lines

SOURCE = (
    "B. H. Schlomann, Stationary moments, diffusion limits, and extinction times for logistic "
    "growth with random catastrophes, arXiv:1707.04668. LRC is logistic growth with random "
    "catastrophes, LES with environmental noise, and τ the mean time to extinction."
)


def section(paths: Mapping[str, str], figures: Sequence[str]) -> Section:
    claims = lines(paths, "claims")
    answers = [_tally(claims), *_rise_along_alpha(paths, claims), *_ordering(paths)]

    def listing(title: str, *columns: str, folded: bool = False) -> Listing:
        rows = [[line[column] for column in columns] for line in claims]
        return Listing(title, [*map(str.capitalize, columns)], rows, "", "claims", folded)

    listings = [
        listing("Verdicts", "claim", "verdict", "evidence"),
        listing("How each claim was judged", "claim", "criterion", folded=True),
    ]
    return Section("The paper", answers, figures, listings, [SOURCE])


def _tally(claims: list[Line]) -> str:
    counts = Counter(line["verdict"] for line in claims).most_common()
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts)
    return f"Of {len(claims)} claims checked: {verdicts}."


def _rise_along_alpha(paths: Mapping[str, str], claims: list[Line]) -> Iterator[str]:
    """The paper's central result, if this run confirms it."""
    if any(line["id"] == "alpha_monotone" and line["verdict"] == "confirmed" for line in claims):
        along = [line for line in lines(paths, "extinction_times") if line["study"] == "figure3b"]
        low, high = (words.whole(float(along[end]["tau_exact"])) for end in (0, -1))
        yield (
            "From rare catastrophes to steady noise of the same variance, the mean extinction "
            f"time rises from {low} to {high}."
        )


def _ordering(paths: Mapping[str, str]) -> Iterator[str]:
    if grid := [line for line in lines(paths, "ordering_map") if line["grid"] == "paper"]:
        reversals = sum(float(line["log10_ratio"] or 0) < 0 for line in grid)
        yield (
            f"Catastrophes are the greater risk at {len(grid) - reversals} of the {len(grid)} "
            f"points of Figure 3D, and noise at {reversals}."
        )
