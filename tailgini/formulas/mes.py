"""Marginal expected shortfall at level k/n: Cai, Einmahl, de Haan and Zhou (2015)."""

import numpy as np

from ._types import Floats, Ints, Negative, Sizes, Values
from .extremes import count_above, largest


def worst_days(y: Floats, k: Sizes) -> Ints:
    """Return the positions of the market's k + 1 worst days and their ties, worst first."""
    (days,) = (y >= largest(y, k)[-1]).nonzero()
    return days[(-y[days]).argsort()]


def tail_mean(x: Floats, y: Floats, k: Sizes, negative: Negative = "zero") -> Values:
    """Return the firm's mean loss on the days when y is above its (k + 1)th largest.

    As printed, a gain counts as no loss. "keep" leaves it as it is, and "drop" takes
    its day out of the average.
    """
    days = worst_days(y, k)
    x, y = x[days], y[days]
    last = count_above(y, y[k]) - 1
    losses = x if negative == "keep" else np.maximum(x, 0)
    dropped = (x <= 0).cumsum()[last] if negative == "drop" else 0
    return losses.cumsum()[last] / (k - dropped)


def tail_mean_by_ranks(x: Floats, y: Floats, k: int, gamma: float) -> float:
    """Return the second estimator, (12), at one k: a loss is the quantile of its rank."""
    falling = largest(x, len(x))
    rank = 1 + count_above(falling, x[y > largest(y, k)[k]])
    return falling[k] * np.sum((rank / k) ** -gamma) / k
