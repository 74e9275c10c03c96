"""The steps of chapter 6 that every estimator's interval shares."""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import special

from .._inputs.doubts import Doubt, warn
from .._inputs.rows import Rows
from .._inputs.types import Method, Values
from .bootstrap import Resampling, spread_ratio
from .fit import Fit, Influence
from .paths import most, plain

# Fewer cosines see longer volatility clusters, but measure them with more noise.
COSINES = 6


class Interval(NamedTuple):
    """The ends of a confidence interval: floats, or arrays along a path of k."""

    low: Values
    high: Values


def confidence_interval(
    fit: Fit,
    level: float,
    method: Method,
    time_series: bool | None = None,
    resampling: Resampling | None = None,
) -> Interval:
    """Return the interval that `Estimate.confidence_interval` describes."""
    z = special.ndtri((1 + level) / 2)
    if method == "normal":
        margin = z * independent_error(fit)
        low, high = fit.value - margin, fit.value + margin
        if fit.p is not None:
            low, high = log_scale_interval(fit.value, margin, fit.value)
    elif method == "asymptotic":
        low, high = fit.bounds(z)
    elif method == "stationary-bootstrap":
        low, high = fit.bounds(z * spread_ratio(fit, resampling or Resampling()))
    else:
        errors = [standard_errors(fit.rows, each, COSINES) for each in fit.influences()]
        independent, hac = np.transpose(errors).reshape(2, *fit.shape)
        if time_series is None:
            time_series = fit.rows.once(Rows.is_time_series)
        if time_series or method == "clustered":
            z = critical_value(level, independent, hac)
        is_robust = method == "robust"
        low, high = fit.robust_bounds(z, independent) if is_robust else fit.bounds(z)
    if fit.gamma is not None and most(fit.gamma) >= 0.5:
        message = (
            f"gamma is estimated at {most(fit.gamma):.2f}, at least 1/2, so "
            "the loss may have no variance and an interval for a tail average "
            "may be too narrow. Read it as a rough guide, and compare several k."
        )
        warn(Doubt("gamma at least 1/2", message))
    return Interval(plain(low), plain(high))


def independent_error(fit: Fit) -> Values:
    errors = [standard_errors(fit.rows, each, 1)[0] for each in fit.influences()]
    return np.reshape(errors, fit.shape)


def standard_errors(
    rows: Rows, influence: Influence, cosines: int
) -> tuple[float, float]:
    """Return the standard error for independent observations, and the HAC one.

    The second is the equal-weighted cosine estimator of the long-run variance
    (Lazarus, Lewis, Stock and Watson, 2018).
    """
    # In units of the largest value, the squares neither overflow nor vanish.
    unit = np.abs(influence.values).max(initial=0) or 1.0
    n, values = len(rows.samples[0]), influence.values / unit
    times = (rows.times(influence.positions) + 0.5) / n
    basis = math.sqrt(2) * np.cos(np.outer(times, np.pi * np.arange(1, cosines + 1)))
    projections = values @ basis
    variance = max(values @ values - values.sum() ** 2 / n, 0)
    long_run_variance = projections @ projections / cosines
    return unit * math.sqrt(variance), unit * math.sqrt(long_run_variance)


def critical_value(level: float, independent: Values, hac: Values) -> Values:
    """Return Student's t times the larger standard error, over the independent one."""
    ratio = hac / np.where(independent > 0, independent, np.inf)
    return special.stdtrit(COSINES, (1 + level) / 2) * np.maximum(ratio, 1)


def log_scale_interval(
    value: Values, margin: Values, scale: Values
) -> tuple[Values, Values]:
    """Return value·exp(∓margin/value), if `scale` is the value.

    A larger scale shifts the logarithm, so that a value near zero is no obstacle.
    """
    relative = margin / np.where(scale != 0, scale, np.inf)
    with np.errstate(over="ignore"):
        first, second = (value + scale * np.expm1(u) for u in (-relative, relative))
    return np.minimum(first, second), np.maximum(first, second)


def allow_for_bias(
    ends: tuple[Values, Values], factors: list[Values]
) -> tuple[Values, Values]:
    """Return the union of an interval's multiples, one for each version of an estimate."""
    multiples = [end * each for end in ends for each in factors]
    return reduce(np.minimum, multiples), reduce(np.maximum, multiples)
