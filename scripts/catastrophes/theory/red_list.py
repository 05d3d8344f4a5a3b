"""Red List criterion E: the risk, and the span of time, that puts a taxon in each category."""

from dataclasses import dataclass

LONGEST_HORIZON = 100.0
"""In years. The criterion looks no further ahead, however long a generation is."""

CRITERION_E = (
    ("Critically Endangered", 0.5, 10, 3),
    ("Endangered", 0.2, 20, 5),
    ("Vulnerable", 0.1, 100, 0),
)
"""Each category's name and limit, and its horizon in years or generations, whichever is longer."""


@dataclass(frozen=True)
class Category:
    """A category is met if the risk within `horizon` years is at least `risk_limit`."""

    name: str
    horizon: float
    risk_limit: float

    def is_met_by(self, risk: float) -> bool:
        return bool(risk >= self.risk_limit)


def categories(generation_time: float) -> list[Category]:
    """The categories for a generation of so many years. The first that is met applies."""
    return [
        Category(name, min(max(years, generations * generation_time), LONGEST_HORIZON), limit)
        for name, limit, years, generations in CRITERION_E
    ]
