"""Measures of one loss, for a sample: Berkhouch, Lakhnati and Righi (2018).

A sample stands for its empirical distribution. The tail is its worst share
q = 1 − level, and the depth t = (1 − u)/q of the u-quantile runs from 0 at the largest
loss to 1 at value at risk.
"""

import math

import numpy as np

from ._types import Floats, Values
from .extremes import largest


def tail_size(n: int, level: float) -> float:
    """Return nq, the observations in the tail, made whole if rounding alone broke it."""
    size = n * (1 - level)
    return round(size) if abs(size - round(size)) < 1e-15 * n else size


def worst(x: Floats, level: float) -> Floats:
    """Return value at risk, followed by the losses beyond it in any order."""
    count = min(int(tail_size(len(x), level)) + 1, len(x))
    return np.partition(x, -count)[-count:]


def value_at_risk(x: Floats, level: float) -> float:
    """Return (3.9): the least loss at which the distribution function reaches the level."""
    return worst(x, level)[0]


def expected_shortfall(x: Floats, level: float) -> float:
    """Return (3.10): the mean of the quantiles above the level."""
    return _tail_mean(worst(x, level), tail_size(len(x), level))


def gini_mean_difference(x: Floats) -> float:
    """Return (3.1): the mean of abs(xᵢ − xⱼ) over the n(n − 1) ordered pairs."""
    n, rising = len(x), np.sort(x)
    rising -= rising[n // 2]
    # The i-th least loss is the larger of i − 1 pairs, and the smaller of n − i.
    return 2 * (rising @ np.arange(1.0 - n, n, 2)) / (n * (n - 1))


def extended_gini(x: Floats, r: float) -> float:
    """Return (3.5): 2∫ Q(u) [1 − r(1 − u)^(r−1)] du."""
    return 2 * _spread(x, len(x), r)


def tail_extended_gini(x: Floats, level: float, r: float) -> float:
    """Return (3.8): the same measure of variability, within the tail."""
    spread = _spread(worst(x, level), tail_size(len(x), level), r)
    return gini_scale(1 - level, r) * spread


def extended_gini_shortfall(
    x: Floats, level: float, r: float, loading: float | None = None
) -> float:
    """Return (3.11): ES + loading·TEGini. None is half the coherence bound."""
    return weighted_shortfall(x, level, r, spread_factor(1 - level, r, loading))


def weighted_shortfall(x: Floats, level: float, r: float, factor: float) -> float:
    """Return ES + factor·spread, the mean of the tail's quantiles under `weight`."""
    tail, size = worst(x, level), tail_size(len(x), level)
    return _tail_mean(tail, size) + factor * _spread(tail, size, r)


def grid_shortfall(x: Floats, level: float, r: float, loading: float | None) -> float:
    """Return the paper's own rule, (5.1): weigh each loss whose i/n is above the level."""
    size = tail_size(len(x), level)
    tail = largest(x, math.ceil(size) - 1)
    factor = spread_factor(1 - level, r, loading)
    return np.average(tail, weights=weight(np.arange(len(tail)) / size, r, factor))


def weight(depth: Floats, r: float, factor: float) -> Floats:
    """Return q times (3.13), the weight that EGS gives the quantile at this depth."""
    return 1 + factor * (1 - r * depth ** (r - 1))


def coherence_bound(q: float, r: float) -> float:
    """Return the largest loading at which no weight is negative: Proposition 3.13."""
    scale = (r - 1) * gini_scale(q, r)
    return 1 / scale if scale else math.inf


def gini_scale(q: float, r: float) -> float:
    """Return TEGini over the spread, which is the tail's mean of Q·(1 − r t^(r−1))."""
    return 2 * q ** (r - 2)


def spread_factor(q: float, r: float, loading: float | None) -> float:
    """Return loading·TEGini over the spread, without the q^(r−2) that can underflow."""
    return 0.5 / (r - 1) if loading is None else loading * gini_scale(q, r)


def gap_weight(depth: Values, r: float) -> Values:
    """Return what a unit gap between quantiles, at this depth, adds to the spread."""
    return depth - depth**r


def _tail_mean(tail: Floats, size: float) -> float:
    return tail[0] + (tail - tail[0]).sum() / size


def _spread(tail: Floats, size: float, r: float) -> float:
    gaps, depth = np.diff(np.sort(tail)), np.arange(len(tail) - 1.0, 0, -1) / size
    return float(gaps @ gap_weight(depth, r))
