"""The robust interval: it spans the estimates with and without a correction for bias."""

import math
from collections.abc import Iterable

import numpy as np
from scipy import special

from .._inputs.samples import Sample
from ..formulas import extremes
from ..formulas.tail_gini import gini_over_mes
from . import asymptotic, clustered, normal
from .fit import Ends, Fit
from .influence import worst_days

# The second-order parameter that this interval assumes: the canonical value.
RHO = -1.0


def interval(fit: Fit, level: float, time_series: bool) -> Ends:
    influence, z = fit.steps.influence(fit), special.ndtri((1 + level) / 2)
    error = normal.standard_error(influence.values, len(fit.x))
    if time_series:
        z = clustered.critical_value(level, fit.x, influence, error)
    if fit.steps.robust is None:
        return fit.steps.asymptotic(fit, z)
    return fit.steps.robust(fit, z, error)


def of_gamma(fit: Fit, z: float, error: float) -> Ends:
    # A bias that neither version shows would outweigh the error at a larger k.
    k = min(fit.k, extremes.largest_k(len(fit.x)))
    printed, corrected = fit.x.once(_gammas, fit.k)
    low, high = _span(asymptotic.gamma_law(1, k, z), [fit.value, printed])
    # The corrected version is noisier. It moves the end on its own side.
    noise = 1 + z * math.sqrt((1 + ((1 - RHO) / RHO) ** 2) / k)
    if corrected <= printed:
        return min(corrected / noise, low), high
    return low, max(corrected * noise, high)


def of_one_loss(fit: Fit, z: float, error: float) -> Ends:
    printed, corrected = fit.x.once(_gammas, fit.k)
    correction = extremes.quantile_correction(printed - corrected, fit.d, RHO)
    factors = [
        1.0,
        fit.d ** (printed - fit.gamma) / fit.correction,
        fit.d ** (corrected - fit.gamma) * correction / fit.correction,
    ]
    return _span(normal.on_log_scale(fit.value, z * error, fit.value), factors)


def of_tail_average(fit: Fit, z: float, error: float) -> Ends:
    return _of_average(fit, z * error, [fit.d**c for c in _exponents(fit)])


def of_gini_from_mes(fit: Fit, z: float, error: float) -> Ends:
    factors = [fit.d**c * float(gini_over_mes(c)) for c in _exponents(fit)]
    return _of_average(fit, z * error, factors)


def _of_average(fit: Fit, margin: float, factors: list[float]) -> Ends:
    """Carry an interval at k/n out by each factor; the first is the estimate's own."""
    (losses, tail), n = worst_days(fit), len(fit.x)
    losses = losses[tail.days]
    scale = max(abs(fit.intermediate), np.abs(losses).sum() / len(losses))
    # The long side of a hedge's interval is that of its gains.
    scale = -scale if losses.sum() < 0 else scale
    # A k that suits the firm's own tail can be too large for its dependence on the
    # market, which no version of γ̂ shows. So take the standard error of a trusted k.
    trusted = max(extremes.largest_k(n), n * fit.p)
    margin *= math.sqrt(max(fit.k / trusted, 1)) / abs(factors[0])
    return _span(normal.on_log_scale(fit.intermediate, margin, scale), factors)


def _exponents(fit: Fit) -> list[float]:
    """Return the exponent as used, as printed, and corrected for bias."""
    gammas = fit.x.once(_gammas, fit.k_gamma) if fit.k_gamma else ()
    eta = asymptotic.unshrunk_eta(fit)
    return [fit.exponent, *(float(extremes.exponent(g, eta)) for g in gammas)]


def _gammas(x: Sample, k: int) -> tuple[float, float]:
    """Return γ̂ as Hill gives it, and with the bias that its own tail shows removed."""
    top, trusted = x.largest(k), min(k, extremes.largest_k(len(x)))
    corrected = extremes.hill(top, trusted) - extremes.bias_from_moments(
        top, trusted, RHO
    )
    return float(extremes.hill(top, k)), max(float(corrected), 0)


def _span(ends: Ends, factors: Iterable[float]) -> Ends:
    multiples = [end * factor for factor in factors for end in ends]
    return min(multiples), max(multiples)
