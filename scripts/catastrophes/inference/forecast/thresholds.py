"""A threshold as it is asked for: a size, or a share of the present size such as "10%"."""

from ... import checks

Threshold = float | str
DEFAULT_THRESHOLD = "10%"
"""A fall by nine tenths means the same in any unit, so it can serve every series of a file."""


def read_threshold(value: object) -> Threshold:
    """A number above 0, however small or large, as counts are; or a share, spelt as "2.5%"."""
    if isinstance(value, str) and value.strip().endswith("%"):
        percent = checks.number(value.strip().removesuffix("%"))
        if not 0 < percent < 100:
            raise ValueError(f"{value!r} must be above 0% and below 100% of the present size")
        return f"{percent:.12g}%"
    if (size := checks.number(value)) <= 0:
        raise ValueError(f"{size:g} must be above 0")
    return size


def share_of(threshold: Threshold) -> float | None:
    """0.1 for "10%", and None for a size."""
    return checks.rounded(float(threshold[:-1]) / 100) if isinstance(threshold, str) else None
