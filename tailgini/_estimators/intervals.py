"""Confidence intervals for η, MES and tail Gini, from influence values."""

import math
from collections.abc import Callable

import numpy as np

from .._inputs.checks import Floats, PerK
from . import influence, joint, ranks, tail_index
from .estimate import Estimate

_ANGLES = np.linspace(0, 2 * np.pi, 360, endpoint=False)
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)


class _Extremes:
    """The rows that are high in either margin, ranked once for a whole path."""

    def __init__(self, estimate: Estimate) -> None:
        x, y = estimate._samples
        sizes = [k for k in (estimate.k, estimate.k_gamma) if k is not None]
        depth = max(map(ranks.most, sizes))
        if estimate.k_eta is not None:
            widest = ranks.most(estimate.k_eta)
            depth = max(depth, joint.most_extreme(x, y, widest + 1).depth[widest])
        x_cut, y_cut = (ranks.largest_unsorted(v, depth + 1)[0] for v in (x, y))
        rows = np.flatnonzero((x >= x_cut) | (y >= y_cut))
        self.x, y, self.size = x[rows], y[rows], len(rows)
        # Every row tied with a cut is ranked, so that none is favoured by its place.
        self.firm = ranks.top(self.x, int(np.sum(self.x >= x_cut)))
        self.market = ranks.top(y, int(np.sum(y >= y_cut)), tiebreak=self.x)
        if estimate.k_eta is not None:
            self.joint = joint.within(self.x, y, depth)

    def eta_influence(self, k: int) -> Floats:
        return influence.of_eta(self.size, self.joint, (self.firm, self.market), k)


def eta_bounds(estimate: Estimate, z: PerK) -> tuple[PerK, PerK]:
    extremes = _Extremes(estimate)

    def bounds(z: float, k: int, eta: float) -> tuple[float, float]:
        stretch = math.exp(z * np.linalg.norm(extremes.eta_influence(k)) / eta)
        centre = eta / _rank_shrinkage(k)
        return min(centre / stretch, eta), centre * stretch

    return _along_path(bounds, z, estimate.k, estimate.eta)


def marginal_bounds(
    estimate: Estimate, z: PerK, *, inside: PerK, form: str, negative: str
) -> tuple[PerK, PerK]:
    """Return the range of the estimate over a confidence ellipse for its two parts.

    The parts are `inside`, the tail average at level k/n, and the exponent.
    """
    extremes = _Extremes(estimate)

    def bounds(
        z: float, k: int, p: float, average: float, value: float, *exponent_parts: PerK
    ) -> tuple[float, float]:
        k_gamma, gamma, k_eta, eta = exponent_parts
        moves, variance, scale = _average_error(
            extremes, estimate.n, k, k_gamma, gamma, form == "pairs", negative
        )
        # A log scale, shifted so that an estimate at or below zero is no obstacle.
        scale = max(scale, abs(average), math.sqrt(variance)) or 1.0
        ends = average + scale * np.expm1(z * math.sqrt(variance) / scale * _COS)
        if form == "mes" and negative != "keep":
            ends = np.maximum(ends, 0)
        if gamma is not None:
            power_moves = influence.of_hill(
                extremes.size, extremes.firm, k_gamma, gamma
            )
            if eta is not None:
                power_moves += extremes.eta_influence(k_eta) / eta**2
                eta /= _rank_shrinkage(k_eta)
            along = moves @ power_moves / math.sqrt(variance)
            across = math.sqrt(max(float(power_moves @ power_moves - along**2), 0))
            power = tail_index.exponent(gamma, eta) + z * (along * _COS + across * _SIN)
            ends = ends * tail_index.growth(k, estimate.n, p, power)
            if form == "ratio":
                ends = _times_gini_ratio(ends, power)
        return min(ends.min(), value), max(ends.max(), value)

    parts = estimate.k_gamma, estimate.gamma, estimate.k_eta, estimate.eta
    return _along_path(
        bounds, z, estimate.k, estimate.p, inside, estimate.value, *parts
    )


def _times_gini_ratio(means: Floats, power: Floats) -> Floats:
    """The ratio grows without bound as the exponent nears 2, and so does that end."""
    bounded = power < 2
    ends = np.copysign(np.inf, means)
    if bounded.any():
        ends[bounded] = means[bounded] * tail_index.gini_ratio(power[bounded])
    return ends


def _average_error(
    extremes: _Extremes,
    n: int,
    k: int,
    k_gamma: int,
    gamma: float | None,
    is_gini: bool,
    negative: str,
) -> tuple[Floats, float, float]:
    """Return the influence values, variance and typical loss of the tail average."""
    market = extremes.market
    rows = market.rows[: market.above[k]]
    x = extremes.x if negative == "keep" else np.maximum(extremes.x, 0)
    kept = ((x[rows] > 0) | (negative != "drop")).astype(float)

    def spread(values: Floats) -> tuple[Floats, Floats, float]:
        moves, slope = influence.of_tail_average(values[rows], kept, market, k, is_gini)
        return moves, slope, float(moves @ moves - moves.sum() ** 2 / n)

    moves, _, variance = spread(x)
    if gamma is not None:
        x, within = influence.fitted_tail(x, extremes.firm, k_gamma, gamma)
        moves, slope, fitted = spread(x)
        # A low estimate most often comes from a tail that missed one very large loss,
        # so count one more, where it would weigh most.
        missed = extremes.firm.values[k_gamma] * (k_gamma**gamma - 1)
        fitted += slope**2 @ within[rows] + (missed * (2 if is_gini else 1) / k) ** 2
        # An outlier beyond the fitted tail must still widen the interval.
        variance = max(variance, fitted)
    spread_out = np.zeros(extremes.size)
    spread_out[rows] = moves
    return spread_out, max(variance, np.finfo(float).tiny), np.abs(x[rows]).mean()


def _rank_shrinkage(k: int) -> float:
    """Return η̂ for identical margins: below 1, only because ranks are whole numbers."""
    return math.log(k + 1) - math.lgamma(k + 1) / k


def _along_path(bounds: Callable, *settings: PerK) -> tuple[PerK, PerK]:
    if not any(isinstance(setting, np.ndarray) for setting in settings):
        return bounds(*settings)
    points = zip(*np.broadcast_arrays(*settings), strict=True)
    low, high = np.array([bounds(*point) for point in points]).T
    return low, high
