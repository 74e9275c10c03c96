"""Hill's estimator of the extreme value index γ, as in the chapter on one loss."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._core import ranks
from .._core.estimate import Estimate, estimate_of
from .._core.fit import Fit, Influence
from .._core.intervals import allow_for_bias
from .._core.paths import least, most, points
from .._inputs import checks
from .._inputs.doubts import CannotEstimate, Doubt, warn
from .._inputs.rows import Rows
from .._inputs.types import Floats, Ints, Sizes, TailSize, Values
from . import choice, second_order

_BLOCK = 1 << 13


def hill(x: ArrayLike, k: TailSize, *, reduce_bias: bool = False) -> Estimate:
    r"""Estimate the extreme value index γ from the k largest losses.

    .. math:: \hat\gamma = \frac1k \sum_{i=1}^k \log X_{n-i+1,n} - \log X_{n-k,n}

    With a number for k the interval is exact for a Pareto tail, where kγ̂/γ has a gamma
    law. After "auto" it also allows for bias. Reference: Hill (1975).

    Parameters
    ----------
    k
        A whole number, a sequence of them for a path, or "auto" for `choose_k`.
    reduce_bias
        Remove the estimated leading bias (Caeiro, Gomes and Pestana, 2005).

    Returns
    -------
    :
        An `Estimate` of γ.

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.hill([8, 9, 10, 12, 15], k=2)
    Estimate(gamma: value=0.2939, k=2, n=5)
    """
    rows = Rows.of(x)
    fit = HillFit(rows, choice.resolve(k, rows), reduce_bias)
    return estimate_of(fit, checks.is_auto(k))


class HillFit(Fit):
    name = "gamma"

    def __init__(self, rows: Rows, k: Sizes, reduce_bias: bool = False) -> None:
        self.rows, self.k, self.k_gamma, self.reduce_bias = rows, k, k, reduce_bias
        top = rows.once(ranks.largest_of_x, most(k) + 1)
        self.value = self.gamma = gamma_of(rows, top, k, "k", reduce_bias)
        warn(*tie_doubts(top, k), *heavy_doubts(self.value))

    def refit(self, rows: Rows) -> "HillFit":
        return HillFit(rows, self.k, self.reduce_bias)

    def influences(self) -> Iterator[Influence]:
        top = self.rows.once(ranks.top_of_x, most(self.k) + 1)
        for (k,) in points(self.k):
            yield Influence(top.rows[: top.above[k]], influence(top, k))

    def bounds(self, z: Values) -> tuple[Values, Values]:
        return gamma_law_interval(self.value, self.k, z)

    def robust_bounds(self, z: Values, standard_error: Values) -> tuple[Values, Values]:
        # A bias that neither version shows would outweigh the error at a larger k.
        k = second_order.trusted_k(self.k, self.n)
        printed, corrected = versions(self.rows, self.k)
        low, high = allow_for_bias(gamma_law_interval(1.0, k, z), [self.value, printed])
        # The corrected version is noisier. It moves the end on its own side.
        noise = 1 + z * np.sqrt(second_order.variance_ratio() / k)
        return (
            np.where(corrected <= printed, np.minimum(corrected / noise, low), low),
            np.where(corrected > printed, np.maximum(corrected * noise, high), high),
        )


def gamma_law_interval(
    gamma: Values, k: Sizes | Values, z: Values
) -> tuple[Values, Values]:
    """Return the interval that is exact if kγ̂/γ has a gamma law, as for Pareto."""
    total, beyond = k * gamma, special.ndtr(-z)
    return total / special.gammainccinv(k, beyond), total / special.gammaincinv(
        k, beyond
    )


def influence(top: ranks.Top, k: int) -> Floats:
    """Return how much each observation above the threshold moves γ̂, largest first."""
    log_excess = np.log(top.values[: top.above[k]] / top.values[k])
    return (log_excess - log_excess.sum() / k) / k


def versions(rows: Rows, k: Sizes) -> tuple[Values, Values]:
    """Return γ̂ as Hill gives it, and with the bias that its own tail shows removed."""
    top = rows.once(ranks.largest_of_x, most(k) + 1)
    trusted = second_order.trusted_k(k, len(rows.samples[0]))
    corrected = mean_log_excess(top, trusted) - second_order.bias_at_k(top, trusted)
    return mean_log_excess(top, k), np.maximum(corrected, 0)


def mean_log_excess(falling: Floats, k: Sizes) -> Values:
    """Return Hill's formula for positive values in falling order."""
    if isinstance(k, np.ndarray):
        return _for_every_k(falling, k)
    return float(np.log(falling[:k] / falling[k]).sum() / k)


def _for_every_k(falling: Floats, k: Ints) -> Floats:
    """A speed trick: running sums, in blocks that stay in the processor's cache."""
    is_range = k[-1] - k[0] == len(k) - 1 and (k[1:] > k[:-1]).all()
    widest, total = k[-1] if is_range else k.max(), 0.0
    path = np.empty(widest)
    for start in range(0, widest, _BLOCK):
        stop = min(start + _BLOCK, widest)
        logs = np.log(falling[start : stop + 1] / falling[widest])
        sums = total + logs[:-1].cumsum()
        path[start:stop] = sums / np.arange(start + 1.0, stop + 1) - logs[1:]
        total = sums[-1]
    return path[k[0] - 1 :] if is_range else path[k - 1]


def gamma_of(rows: Rows, top: Floats, k: Sizes, name: str, reduce_bias: bool) -> Values:
    """Return γ̂ from the largest values of x, refusing a tail that cannot give one."""
    widest, narrowest = most(k), least(k)
    if top[widest] <= 0:
        positives = np.count_nonzero(rows.samples[0] > 0)
        advice = f"use {name} below {positives}" if positives > 1 else "check the sign"
        raise CannotEstimate(
            f"{name} = {widest} puts the threshold of x at {top[widest]:g}, and Hill's "
            f"estimator needs it positive. x has {positives} positive losses; {advice}."
        )
    ranks.require_tail(top, narrowest, name, "x")
    gamma = mean_log_excess(top, k)
    return gamma * bias_factor(rows, k, name) if reduce_bias else gamma


def bias_factor(rows: Rows, k: Sizes, name: str) -> Values:
    """Return the bias-reduced γ̂ over Hill's."""
    bias = rows.once(second_order.fit).relative_bias(k)
    if most(bias) >= 1:
        raise CannotEstimate(
            f"{name} = {most(k)} is too large for reduce_bias: the estimated bias "
            f"exceeds the estimate. Use a smaller {name}."
        )
    return 1 - bias


def tie_doubts(falling: Floats, k: Sizes) -> list[Doubt]:
    is_tied = falling[1:] == falling[:-1]
    if not is_tied.any():
        return []
    doubts = ranks.tie_doubts(is_tied[k - 1], k, "x")
    # Two equal largest losses may be chance in rounded data; three mark a limit.
    if len(falling) > 2 and falling[2] == falling[0]:
        message = (
            f"{np.count_nonzero(falling == falling[0])} rows of x tie at its maximum, "
            f"{falling[0]:g}, as losses capped at a limit do. "
            "The tail then looks lighter than it is, and its interval misses. "
            "Use the losses before the cap, or a method for censored data."
        )
        doubts.append(Doubt("ties at the maximum", message))
    return doubts


def heavy_doubts(gamma: Values) -> list[Doubt]:
    if most(gamma) < 1:
        return []
    message = (
        f"gamma is estimated at {most(gamma):.2f}, at least 1, so the loss may "
        "have no mean, and then MES and tail Gini do not exist. Check other values of "
        "k; if it stays so high, report a quantile."
    )
    return [Doubt("gamma at least 1", message)]
