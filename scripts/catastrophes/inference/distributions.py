"""The forms that a prior can take."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LogNormal:
    median: float
    log_sd: float


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float


Prior = LogNormal | Normal | Uniform | float
"""A number fixes the parameter."""
