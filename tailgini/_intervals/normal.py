"""The interval that the limit theorems give, from the delta method's standard error."""

import math

import numpy as np

from .._inputs.types import Floats
from .fit import Ends, Fit


def interval(fit: Fit, z: float) -> Ends:
    margin = z * standard_error(fit.steps.influence(fit).values, len(fit.x))
    if fit.p:
        return on_log_scale(fit.value, margin, fit.value)
    return fit.value - margin, fit.value + margin


def standard_error(influence: Floats, n: int) -> float:
    """Return the root of the sum of squares of n influence values, about their mean."""
    # In units of the largest value, the squares neither overflow nor vanish.
    unit = np.abs(influence).max(initial=0) or 1.0
    values = influence / unit
    return unit * math.sqrt(max(values @ values - values.sum() ** 2 / n, 0))


def on_log_scale(value: float, margin: float, scale: float) -> Ends:
    """Return value·exp(∓margin/value), if `scale` is the value.

    A larger scale shifts the logarithm, so that a value near zero is no obstacle.
    """
    relative = margin / scale if scale else 0.0
    with np.errstate(over="ignore"):
        low, high = sorted(value + scale * np.expm1([-relative, relative]))
    return low, high
