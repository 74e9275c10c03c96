"""Weissman's estimator of a quantile beyond the data, as in the chapter on one loss."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._core import ranks
from .._core.estimate import Estimate, estimate_of
from .._core.fit import Fit, Influence
from .._core.intervals import allow_for_bias, log_scale_interval
from .._core.paths import most, plain, points
from .._inputs import checks
from .._inputs.doubts import collect, warn
from .._inputs.rows import Rows
from .._inputs.types import Floats, Sizes, TailSize, Values
from . import choice, hill, second_order
from .extrapolation import growth, inward_doubts


def weissman_quantile(
    x: ArrayLike,
    k: TailSize,
    p: float,
    *,
    reduce_bias: bool = False,
    correct_quantile: bool = False,
    total_loss: float | None = None,
) -> Estimate:
    r"""Estimate the loss exceeded with probability p, which may be below 1/n.

    .. math:: \hat Q(1-p) = X_{n-k,n}\,\Bigl(\frac{k}{np}\Bigr)^{\hat\gamma}

    `k` and `reduce_bias` are as in `hill`, and `total_loss` as in `extreme_shortfall`.
    Reference: Weissman (1978).

    Parameters
    ----------
    correct_quantile
        With `reduce_bias`, also allow for the second-order term of the tail in the
        step from k/n to p (de Haan, Mercadier and Zhou, 2016, with ρ = −1). The factor
        is exp(2b(1 − np/k)), where b is the bias taken from γ̂.

    Returns
    -------
    :
        An `Estimate` of the quantile.

    Examples
    --------
    >>> import tailgini as tg
    >>> round(tg.weissman_quantile([8, 9, 10, 12, 15], k=2, p=0.04).value, 2)
    19.67
    """
    if correct_quantile and not reduce_bias:
        raise ValueError(
            "correct_quantile needs reduce_bias=True, to estimate the bias."
        )
    rows, p = Rows.of(x, total_loss=total_loss), checks.tail_probability(p)
    with collect() as doubts:
        fit = QuantileFit(
            rows, choice.resolve(k, rows), p, reduce_bias, correct_quantile
        )
    warn(*doubts, *inward_doubts(fit.k, fit.n, p))
    return estimate_of(fit, checks.is_auto(k), total_loss)


class QuantileFit(Fit):
    """An estimate at the intermediate level k/n, times d^γ̂ with d = k/(np).

    A subclass puts another measure of one loss in the quantile's place. `corrected` puts
    back the second-order term that a bias-reduced γ̂ leaves out; without it, a 99% VaR
    of Student losses is exceeded on 1.3% of days.
    """

    name = "quantile"
    p: float

    def __init__(
        self, rows: Rows, k: Sizes, p: float, reduce_bias: bool, corrected: bool = False
    ) -> None:
        self.rows, self.k, self.k_gamma, self.p = rows, k, k, p
        self.hill = hill.HillFit(rows, k, reduce_bias)
        self.gamma = self.hill.value
        intermediate, self.d = self.at_intermediate_level()
        self.corrected = corrected
        bias = rows.once(hill.versions, k)[0] - self.gamma if corrected else 0
        self.correction = second_order.quantile_correction(bias, self.d)
        self.growth = growth(self.d, self.gamma) * self.correction
        self.value = plain(intermediate * self.growth)

    def at_intermediate_level(self) -> tuple[Values, Values]:
        """Return the estimate to extrapolate, and d."""
        threshold = self.rows.once(ranks.largest_of_x, most(self.k) + 1)[self.k]
        return threshold, self.k / (self.n * self.p)

    def intermediate_influence(self, top: ranks.Top, k: int, gamma: float) -> Floats:
        return np.full(top.above[k], top.values[k] * gamma / k)

    def log_slope(self) -> Values:
        """Return the derivative in γ of the log of the measure over the threshold."""
        return np.log(self.d)

    def refit(self, rows: Rows) -> Fit:
        return QuantileFit(rows, self.k, self.p, self.hill.reduce_bias, self.corrected)

    def influences(self) -> Iterator[Influence]:
        top = self.rows.once(ranks.top_of_x, most(self.k) + 1)
        each_k = points(self.k, self.gamma, self.growth, self.value * np.log(self.d))
        for k, gamma, factor, slope in each_k:
            values = factor * self.intermediate_influence(top, k, gamma)
            values += slope * hill.influence(top, k)
            yield Influence(top.rows[: top.above[k]], values)

    def bounds(self, z: Values) -> tuple[Values, Values]:
        # The two errors are independent; each end takes its side of Hill's interval.
        gamma = self.hill.value
        of_threshold = z * gamma / np.sqrt(self.k)
        down, up = (
            np.hypot(of_threshold, self.log_slope() * (end - gamma))
            for end in self.hill.bounds(z)
        )
        # With k of 1 or 2 the upper end can pass the largest float; infinity says as much.
        with np.errstate(over="ignore"):
            return self.value * np.exp(-down), self.value * np.exp(up)

    def robust_bounds(self, z: Values, standard_error: Values) -> tuple[Values, Values]:
        printed, corrected = self.rows.once(hill.versions, self.k)
        correction = second_order.quantile_correction(printed - corrected, self.d)
        factors = [
            1.0,
            growth(self.d, printed - self.hill.value) / self.correction,
            growth(self.d, corrected - self.hill.value) * correction / self.correction,
        ]
        ends = log_scale_interval(self.value, z * standard_error, self.value)
        return allow_for_bias(ends, factors)
