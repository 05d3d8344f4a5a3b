"""Brent's (1973) root finder. scipy's takes longer to import than a table takes to solve."""

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

ROUNDING = 4 * sys.float_info.epsilon


class Point(NamedTuple):
    x: float
    y: float


def root(function: Callable[[float], float], a: float, b: float, tolerance: float = 0) -> float:
    """Where the function changes sign between a and b, to this tolerance or the last digit."""
    last, best = Point(a, function(a)), Point(b, function(b))
    if not last.y:
        return a
    if best.y and (last.y > 0) == (best.y > 0):
        raise ValueError(f"the function has one sign at {a} and at {b}")
    opposite = last
    step = earlier_step = b - a
    while best.y:
        if (last.y > 0) != (best.y > 0):
            opposite = last
            step = earlier_step = best.x - last.x
        if abs(opposite.y) < abs(best.y):
            last, best, opposite = best, opposite, best
        least, halfway = (tolerance + ROUNDING * abs(best.x)) / 2, (opposite.x - best.x) / 2
        if abs(halfway) <= least:
            break
        improving = abs(earlier_step) > least and abs(best.y) < abs(last.y)
        guess = _interpolated_step(last, best, opposite) if improving else math.inf
        if 2 * abs(guess) < min(abs(earlier_step), 3 * abs(halfway) - least):
            earlier_step, step = step, guess
        else:
            earlier_step = step = halfway
        x = best.x + (step if abs(step) > least else math.copysign(least, halfway))
        last, best = best, Point(x, function(x))
    return float(best.x)


def _interpolated_step(last: Point, best: Point, opposite: Point) -> float:
    """From the best point: by the secant, or with three points by a parabola in y."""
    if last.x == opposite.x:
        return -best.y * (best.x - last.x) / (best.y - last.y)
    near, far = ((point.y - best.y) / (point.x - best.x) for point in (last, opposite))
    divisor = far * near * (opposite.y - last.y)
    return -best.y * (opposite.y * far - last.y * near) / divisor if divisor else math.inf
