"""The asymptotic interval: the delta method, with our adjustments for small samples.

The book's appendix states each of them, under "The asymptotic interval, exactly".
"""

import math

import numpy as np
from scipy import special

from .._inputs.types import Floats
from ..formulas.extremes import exponent
from ..formulas.tail_gini import gini_over_mes
from . import influence
from .fit import Ends, Fit
from .normal import standard_error

# Nearer 1 a Pareto tail's mean, and so its derivative in γ, grow without bound.
_HEAVIEST = 0.9
# A loss so large that it turns up in fewer samples than this share cannot move the
# ends of a 95% interval. Leaving it out keeps the variance finite for every γ.
_RAREST = 0.02
_ANGLES = np.radians(np.arange(360))
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)


def of_gamma(fit: Fit, z: float) -> Ends:
    return gamma_law(fit.value, fit.k, z)


def gamma_law(gamma: float, k: int, z: float) -> Ends:
    """Return the interval that is exact if kγ̂/γ has a gamma law, as for Pareto."""
    beyond = special.ndtr(-z)
    upper, lower = special.gammainccinv(k, beyond), special.gammaincinv(k, beyond)
    return k * gamma / upper, k * gamma / lower


def of_eta(fit: Fit, z: float) -> Ends:
    factor = np.exp(z * np.linalg.norm(influence.on_eta(fit)) / fit.value)
    return min(unshrunk_eta(fit) / factor, fit.value), unshrunk_eta(fit) * factor


def unshrunk_eta(fit: Fit) -> float:
    """Return η̂ over its value for equal losses, which whole ranks keep below 1."""
    k = fit.k_eta
    return fit.eta / (math.log(k + 1) - math.lgamma(k + 1) / k) if k else 1.0


def of_quantile(fit: Fit, z: float) -> Ends:
    return _of_one_loss(fit, z, math.log(fit.d))


def of_shortfall(fit: Fit, z: float) -> Ends:
    # Over its quantile, a Pareto tail has EGS = (1 + c)/(1 − γ) − c·r/(r − γ).
    gamma, r, c = min(fit.gamma, _HEAVIEST), fit.r, fit.factor
    ratio = (1 + c) / (1 - gamma) - c * r / (r - gamma)
    derivative = (1 + c) / (1 - gamma) ** 2 - c * r / (r - gamma) ** 2
    return _of_one_loss(fit, z, math.log(fit.d) + derivative / ratio)


def _of_one_loss(fit: Fit, z: float, slope: float) -> Ends:
    """`slope` is the derivative in γ of the log of the measure over the threshold."""
    # The two errors are independent; each end takes its side of Hill's interval.
    of_threshold = z * fit.gamma / math.sqrt(fit.k)
    down, up = (
        math.hypot(of_threshold, slope * (end - fit.gamma))
        for end in gamma_law(fit.gamma, fit.k, z)
    )
    # With k of 1 or 2 the upper end can pass the largest float; infinity says as much.
    with np.errstate(over="ignore"):
        return fit.value * np.exp(-down), fit.value * np.exp(up)


def of_mes(fit: Fit, z: float) -> Ends:
    averages, exponents = _ellipse_of_mes(fit, z)
    if fit.negative != "keep":
        averages = np.maximum(averages, 0)
    return _range(fit, averages, exponents)


def of_gini_from_mes(fit: Fit, z: float) -> Ends:
    averages, exponents = _ellipse_of_mes(fit, z)
    return _range(fit, averages * gini_over_mes(exponents), exponents)


def of_tail_gini(fit: Fit, z: float) -> Ends:
    _, (_, kept, rank, k) = influence.worst_days(fit)
    weights = 4 / k**2 * kept * (kept.sum() * rank - rank @ kept)
    return _range(fit, *_ellipse(fit, z, influence.on_tail_gini, weights, 2 / k))


def _ellipse_of_mes(fit: Fit, z: float) -> tuple[Floats, Floats]:
    _, (_, kept, _, k) = influence.worst_days(fit)
    return _ellipse(fit, z, influence.on_tail_mean, kept / kept.sum(), 1 / k)


def _ellipse(
    fit: Fit,
    z: float,
    on_average: influence.OfAverage,
    weights: Floats,
    heaviest: float,
) -> tuple[Floats, Floats]:
    """Return points on the confidence ellipse of the average at k/n and the exponent.

    `weights` are those of the worst days' losses in the average, and `heaviest` is the
    most that a loss can weigh.
    """
    (x, tail), top, n = influence.worst_days(fit), fit.extremes.firm, len(fit.x)
    on_exponent = influence.on_eta(fit) / fit.eta**2 if fit.k_eta else np.zeros(len(x))
    values = on_average(x[tail.days], tail)
    error = standard_error(values, n)
    if k := fit.k_gamma:
        start, stop = top.cells(k)
        threshold, spreads, x = top.values[k], np.zeros(len(x)), x.copy()
        # A sample's own few largest losses are too small to show a heavy tail's variance.
        fitted = threshold * _pareto_cells(
            np.maximum(start, _RAREST / k), stop, fit.gamma
        )
        x[top.beyond(k)], spreads[top.beyond(k)] = fitted
        values = on_average(x[tail.days], tail)
        # A low estimate most often comes from a tail that missed one very large loss,
        # so count one more, where it would weigh most.
        missed = threshold * (k**fit.gamma - 1) * heaviest
        within = weights * spreads[tail.days]
        # An outlier beyond the fitted tail must still widen the interval.
        error = max(error, math.hypot(standard_error(values, n), missed, *within))
        on_exponent[top.beyond(k)] += fit.gamma * (-np.log((start + stop) / 2) - 1) / k
    error = max(error, np.finfo(float).tiny)
    # Of a log scale, shifted so that an average at or below zero is no obstacle.
    scale = max(np.abs(x[tail.days]).mean(), abs(fit.intermediate), error)
    along = values @ on_exponent[tail.days] / error
    across = math.sqrt(max(float(on_exponent @ on_exponent - along**2), 0))
    averages = fit.intermediate + scale * np.expm1(z * error / scale * _COS)
    centre = exponent(fit.gamma, unshrunk_eta(fit))
    return averages, centre + z * (along * _COS + across * _SIN)


def _pareto_cells(start: Floats, stop: Floats, gamma: float) -> Floats:
    """Return the mean and standard deviation of V^(−γ), for V uniform on each cell."""
    span = np.log(stop / start)
    first, second = (
        start**power * span * special.exprel(power * span) / (stop - start)
        for power in (1 - gamma, 1 - 2 * gamma)
    )
    return np.array([first, np.sqrt(np.maximum(second - first**2, 0))])


def _range(fit: Fit, averages: Floats, exponents: Floats) -> Ends:
    with np.errstate(over="ignore"):
        ends = averages * np.exp(np.minimum(math.log(fit.d) * exponents, 600))
    return min(ends.min(), fit.value), max(ends.max(), fit.value)
