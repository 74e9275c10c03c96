"""The asymptotic interval, widened for clusters in time by a HAC standard error."""

import math

import numpy as np
from scipy import special

from .._inputs.samples import Sample
from .fit import Ends, Fit, Influence
from .normal import standard_error

# Fewer cosines see longer volatility clusters, but measure them with more noise.
COSINES = 6


def interval(fit: Fit, level: float) -> Ends:
    influence = fit.steps.influence(fit)
    error = standard_error(influence.values, len(fit.x))
    return fit.steps.asymptotic(fit, critical_value(level, fit.x, influence, error))


def critical_value(
    level: float, x: Sample, influence: Influence, error: float
) -> float:
    """Return Student's t times the larger standard error, over the independent one."""
    ratio = hac_error(x, influence, COSINES) / error if error else 1
    return special.stdtrit(COSINES, (1 + level) / 2) * max(ratio, 1)


def hac_error(x: Sample, influence: Influence, cosines: int) -> float:
    """Return the equal-weighted cosine estimate of Lazarus, Lewis, Stock and Watson (2018)."""
    times = (x.times(influence.positions) + 0.5) / len(x)
    basis = np.cos(np.pi * np.arange(1, cosines + 1)[:, None] * times)
    return math.hypot(*basis @ influence.values) * math.sqrt(2 / cosines)
