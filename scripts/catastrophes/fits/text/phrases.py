"""A fit's numbers as words. They come from a few thousand draws, and have no finer digits."""

from collections.abc import Sequence

from ...report import words
from ..clock import Clock
from ..findings import Row

FINEST = 0.001  # of risks
MOST_NAMED = 8  # in one sentence
PARAMETERS = {
    "mu": "trend of ln size",
    "r": "growth when rare",
    "K": "usual size",
    "sigma": "environmental noise",
    "demographic": "demographic noise",
    "error": "count error",
    "lambda": "rate of crashes",
    "f": "share surviving",
    "lambda_ln_f": "growth lost to crashes",
    "return_rate": "rate of return",
    "trend_sd": "spread of the trend",
    "trend_memory": "memory of the trend",
    "bad_count": "share of bad counts",
    "inoculum": "size at time 0",
}


def percent(chance: float) -> str:
    return words.percent(chance) if chance >= FINEST else "below 0.1%"


def probability(chance: float) -> str:
    return "above 0.99" if chance > 0.99 else "below 0.01" if chance < 0.01 else f"{chance:.2f}"


def count(value: float) -> str:
    """As it was given, within reason."""
    return f"{value:,.0f}" if 1000 <= value < 1e12 else f"{value:.4g}"


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c"."""
    if len(items) > MOST_NAMED:
        items = [*items[: MOST_NAMED - 1], f"{len(items) - MOST_NAMED + 1:,} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def interval(row: Row) -> str:
    """An end that is too fine to tell is rounded outwards."""
    low, high = row["risk_low"], row["risk_high"]
    start = "0%" if low < FINEST else words.percent(min(low, 1 - FINEST))
    end = "100%" if high > 1 - FINEST else words.percent(max(high, FINEST))
    return f"{start} to {end}"


def risk(row: Row) -> str:
    return f"{percent(row['risk'])} ({interval(row)})"


def estimate(row: Row) -> str:
    median, low, high = (words.size(row[key]) for key in ("median", "low", "high"))
    return f"{median} ({low} to {high})"


def points(gain: float) -> str:
    """A difference of risks, in percentage points."""
    return f"{round(100 * gain, 1 if abs(gain) < 0.1 else None) + 0:g}".replace("-", "−")


def last_count(row: Row, clock: Clock) -> str:
    """As in "212 in 2024"."""
    if "last_count" not in row:
        return "a new host at time 0"
    return f"{count(row['last_count'])} {clock.when(row['last_time'])}"


def is_there_already(row: Row) -> bool:
    return "last_count" in row and bool(row["last_count"] <= row["threshold"])
