"""A mean over seeds, with its 95% interval by Student's t."""
from __future__ import annotations

import functools
import math
import statistics
from typing import NamedTuple, Sequence


class Estimate(NamedTuple):
    mean: float
    ci95: float | None = None  # the half-width; one seed gives none


def t_coverage(angle: float, freedom: int) -> float:
    """P(|T| < sqrt(freedom) tan(angle)), which is a finite sum for whole degrees of freedom."""
    is_odd = freedom % 2
    term, total = math.cos(angle) if is_odd else 1.0, 0.0
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if is_odd else total


@functools.lru_cache(maxsize=None)
def t_critical(freedom: int) -> float:
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if t_coverage(middle, freedom) < 0.95 else (low, middle)
    return math.sqrt(freedom) * math.tan(low)


def estimate(samples: Sequence[float]) -> Estimate:
    count = len(samples)
    if count == 1:
        return Estimate(samples[0])
    return Estimate(statistics.fmean(samples),
                    t_critical(count - 1) * statistics.stdev(samples) / math.sqrt(count))
