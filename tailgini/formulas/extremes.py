"""The tail of one loss and of two: γ, η, extrapolation, and the bias of Hill's estimator."""

import math
from typing import NamedTuple

import numpy as np

from ._types import Floats, Ints, Sizes, Values


def largest(x: Floats, k: Sizes) -> Floats:
    """Return the k + 1 largest values in falling order: entry j is X(n−j, n)."""
    count = 1 + (k.max() if isinstance(k, np.ndarray) else k)
    if len(x) > 8 * count + 1000:
        # Every 16th value shows roughly where the tail starts, which halves the work.
        above = x[x >= largest(x[::16], count // 12 + 8)[-1]]
        x = above if len(above) >= count else x
    if count < len(x):
        x = np.partition(x, -count)[-count:]
    elif (x[1:] <= x[:-1]).all():
        # An estimator has sorted them already, to check them.
        return x
    return np.sort(x)[::-1]


def order_statistic(x: Floats, k: Sizes) -> Values:
    """Return the threshold X(n−k, n), which is the (k + 1)th largest value."""
    return largest(x, k)[k]


def count_above(falling: Floats, values: Floats) -> Ints:
    """Count the entries of a falling array that are strictly above each of the values."""
    return len(falling) - falling[::-1].searchsorted(values, side="right")


def ranks_from_top(falling: Floats) -> Ints:
    """Count the entries of a falling array that are strictly above each of its own."""
    ranks = np.arange(len(falling))
    ranks[1:][falling[1:] == falling[:-1]] = 0
    return np.maximum.accumulate(ranks)


def hill(x: Floats, k: Sizes) -> Values:
    """Return Hill's (1975) estimate of γ: the mean log excess of the k largest losses."""
    return hill_plot(largest(x, k))[k - 1]


def hill_plot(falling: Floats) -> Floats:
    """Return it for k = 1, 2, …: the k log excesses add up to the first k spacings."""
    path = scaled_spacings(falling)
    path.cumsum(out=path)
    path /= np.arange(1.0, len(falling))
    return path


def scaled_spacings(falling: Floats) -> Floats:
    """Return i·log(X₍ᵢ₎/X₍ᵢ₊₁₎), from the top: exponential with mean γ for a Pareto tail."""
    spacings = falling[:-1] / falling[1:]
    np.log(spacings, out=spacings)
    spacings *= np.arange(1.0, len(falling))
    return spacings


def second_moment(x: Floats, k: Sizes) -> Values:
    """Return M₂, the mean squared log excess of the k largest losses. Hill's is M₁."""
    top = largest(x, k)
    logs = np.log(top / top[-1])
    variance = (logs**2).cumsum()[k - 1] / k - (logs.cumsum()[k - 1] / k) ** 2
    return variance + hill(top, k) ** 2


def moment_estimator(x: Floats, k: Sizes) -> Values:
    """Return the estimate of γ of Dekkers, Einmahl and de Haan (1989), of either sign."""
    first, second = hill(x, k), second_moment(x, k)
    return first + 1 - 0.5 / (1 - first**2 / second)


def extrapolate(value: Values, k: Sizes, n: int, p: float, exponent: Values) -> Values:
    """Carry a measure from level k/n to level p: Wang, Chen and Li, (2.5)."""
    return (k / (n * p)) ** exponent * value


def exponent(gamma: Values, eta: Values = 1.0) -> Values:
    """Return the exponent of MES and tail Gini in that equation; η = 1 is dependence."""
    return 1 - 1 / eta + gamma


def weissman(x: Floats, k: Sizes, p: float, gamma: Values) -> Values:
    """Return Weissman's (1978) estimate of the loss exceeded with probability p."""
    return extrapolate(order_statistic(x, k), k, len(x), p, gamma)


class JointTail(NamedTuple):
    """Observations that are extreme in both losses, the most extreme first.

    For each there is its position, and the count of larger values in each margin.
    """

    rows: Ints
    above_x: Ints
    above_y: Ints

    @property
    def depth(self) -> Ints:
        return np.maximum(self.above_x, self.above_y)


def joint_tail(x: Floats, y: Floats, k: int) -> JointTail:
    """Return the observations that have at most k larger values in each margin."""
    top_x, top_y = largest(x, k), largest(y, k)
    (rows,) = ((x >= top_x[-1]) & (y >= top_y[-1])).nonzero()
    above_x, above_y = count_above(top_x, x[rows]), count_above(top_y, y[rows])
    # The key holds both ranks, so that the order of the input leaves no trace.
    key = np.maximum(above_x, above_y) * 2 * len(top_x) + above_x - above_y
    order = key.argsort()
    return JointTail(rows[order], above_x[order], above_y[order])


def joint_scale(x: Floats, y: Floats, k: int) -> Floats:
    """Return the k + 1 largest T = (n + 1)/(n + 1 − the lesser of a pair's two ranks)."""
    # Independent losses have k joint extremes within about √(nk) of the top.
    depth = int(0.7 * math.sqrt(len(x) * k)) + k
    while len((tail := joint_tail(x, y, depth)).rows) <= min(k, len(x) - 1):
        depth *= 2
    return (len(x) + 1) / (tail.depth[: k + 1] + 1)


def eta(x: Floats, y: Floats, k: Sizes) -> Values:
    """Return Hill's estimate for T: Draisma, Drees, Ferreira and de Haan (2004)."""
    return hill(joint_scale(x, y, int(np.max(k))), k)


def second_order(x: Floats) -> tuple[float, float]:
    """Estimate ρ and β from nearly all of m positive losses: Caeiro and Gomes (2016)."""
    m = len(x)
    k = int(m**0.995)
    top = largest(x, k)
    excess = np.log(top[:k] / top[k])
    square = excess * excess
    moments = excess.mean(), square.mean() / 2, (square * excess).mean() / 6
    first, second, third = np.log(moments) / (1, 2, 3)
    # This is −|3(T − 1)/(T − 3)| for T = (first − second)/(second − third). The limits
    # matter only for a tail so close to Pareto that ρ is noise.
    rho = -abs(3 * (first - 2 * second + third) / (first - 4 * second + 3 * third))
    rho = min(max(float(rho), -10), -0.1)

    spacings = scaled_spacings(top)
    weight = (np.arange(1, k + 1) / k) ** -rho
    flat, once, twice = spacings.sum(), weight @ spacings, weight**2 @ spacings
    slope = (weight.mean() * flat - once) / (weight.mean() * once - twice)
    return rho, float((k / m) ** rho * slope)


def relative_bias(k: Sizes, m: int, rho: float, beta: float) -> Values:
    """Return Hill's bias over γ, for m positive losses: Caeiro, Gomes and Pestana (2005)."""
    return beta * (m / k) ** rho / (1 - rho)


def least_amse_k(m: int, rho: float, beta: float) -> float:
    """Return the k that minimises 1/k + relative bias², Hill's mean squared error."""
    if beta == 0:
        return m
    return m * ((1 - rho) ** 2 / (-2 * rho * beta**2 * m)) ** (1 / (1 - 2 * rho))


def largest_k(n: int) -> int:
    """Return n^(2/3): for ρ = −1, Hill's bias outgrows its standard error beyond it."""
    return int(n ** (2 / 3) + 1e-6)


def guillou_hall_k(x: Floats) -> int:
    """Return the k of Guillou and Hall (2001), from which a sign of bias stays clear."""
    spacings = scaled_spacings(largest(x, len(x)))
    k = np.arange(1, len(x))
    total = spacings.cumsum()
    contrast = (k + 1) * total - 2 * (k * spacings).cumsum()
    ratio = np.divide(contrast, total, out=np.zeros(len(k)), where=total > 0)
    squares = np.append(0, (3 * ratio**2 / k).cumsum())
    k = k[: 2 * len(k) // 3]
    half = k // 2
    smoothed = (squares[k + half] - squares[k - half - 1]) / (2 * half + 1)
    return k[smoothed < 1.25**2].max(initial=0) + 1


def bias_from_moments(x: Floats, k: Sizes, rho: float) -> Values:
    """Estimate Hill's bias from M₂ − 2M₁², which is 0 for a Pareto tail.

    This sees the bias at k itself, and so more of it than `relative_bias` does, but
    with far more noise. Reference: de Haan, Mercadier and Zhou (2016).
    """
    first, second = hill(x, k), second_moment(x, k)
    # A tail that is all tied has no moments, and shows no bias.
    ratio = (second - 2 * first**2) / np.where(first > 0, 2 * first, np.inf)
    return ratio * (1 - rho) / rho


def quantile_correction(bias: Values, d: Values, rho: float) -> Values:
    """Return their factor for the second-order term that Weissman's d^γ leaves out."""
    return np.exp(bias * (1 - rho) * (d**rho - 1) / rho)


def tail_quotient_correlation(x: Floats, y: Floats, u: float) -> float:
    """Return q of Zhang, Zhang and Cui (2017), for unit Fréchet margins cut at u."""
    quotient = np.maximum(x, u) / np.maximum(y, u)
    a, b = quotient.max(), 1 / quotient.min()
    return float((a + b - 2) / (a * b - 1)) if a * b > 1 else 1.0
