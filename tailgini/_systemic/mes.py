"""Marginal expected shortfall, as in chapter 2.

Reference: Cai, Einmahl, de Haan and Zhou (2015), Section 2.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._core import ranks
from .._core.estimate import Estimate, estimate_of
from .._core.paths import most, points
from .._inputs import checks
from .._inputs.doubts import CannotEstimate
from .._inputs.rows import Rows
from .._inputs.types import Negative, Regime, TailSize, Values
from .market_tail import MarketTail
from .settings import Settings
from .tail_average import TailAverageFit


def mes(
    x: ArrayLike,
    y: ArrayLike,
    k: TailSize,
    p: float | None = None,
    *,
    k_gamma: TailSize | None = None,
    k_eta: TailSize | None = None,
    regime: Regime = "dependent",
    negative: Negative = "zero",
    reduce_bias: bool = False,
    method: Literal["average", "ranks"] = "average",
    total_loss: float | None = None,
) -> Estimate:
    r"""Estimate the firm's mean loss when the market's loss is in its top share p.

    .. math:: \widehat{\mathrm{MES}}_p = \Bigl(\frac{k}{np}\Bigr)^{\hat c}\,
              \frac1k \sum_{i=1}^n X_i^+\,\mathbf 1\{Y_i > Y_{n-k,n}\}

    Reference: Cai, Einmahl, de Haan and Zhou (2015).

    Parameters
    ----------
    x, y
        The losses of the firm and of the market; a loss is positive. Two Series are
        paired by their index.
    k
        How many of the market's worst days to use: a whole number, a sequence for a
        path, or "auto", which applies `choose_k` to x.
    p
        A tail probability such as 0.01. None means k/n, with no extrapolation.
    k_gamma, k_eta
        The k for `hill` and for `eta`; by default, k.
    regime
        "dependent" extrapolates with ĉ = γ̂, and "independent" with ĉ = 1 − 1/η̂ + γ̂.
    negative
        What becomes of gains in the tail: "zero" counts them as no loss, as printed;
        "keep" leaves them, which makes the measure additive; "drop" averages over the
        losses alone.
    reduce_bias
        Use the bias-reduced γ̂ of `hill`.
    method
        "average" is the formula above. "ranks" is the paper's second estimator, (12):
        it replaces each X in the average by the Weissman quantile of its rank, so
        `negative` does not change it. It borrows the first one's standard error.
    total_loss
        As in `extreme_shortfall`.

    Returns
    -------
    :
        An `Estimate` of MES.

    Examples
    --------
    >>> import tailgini as tg
    >>> model = tg.models.TransformedCauchy()
    >>> estimate = tg.mes(*model.sample(5000, rng=1), k=300, p=0.001)
    >>> low, high = estimate.confidence_interval()
    >>> low < model.mes(0.001) < high
    True
    """
    checks.option(method, "method", ("average", "ranks"))
    rows = Rows.of(x, y, total_loss=total_loss)
    settings = Settings.checked(
        rows, k, p, k_gamma, k_eta, regime, negative, reduce_bias
    )
    fit = MesFit if method == "average" else MesByRanksFit
    is_auto = checks.is_auto(k) or checks.is_auto(k_gamma)
    return estimate_of(fit(rows, settings), is_auto, total_loss)


class MesFit(TailAverageFit):
    name = "MES"

    def at_intermediate_level(self) -> Values:
        return tail_mean(self.tail)


def tail_mean(tail: MarketTail) -> Values:
    """Return MES at level k/n. A dropped gain takes its day out of the average."""
    tail.require(1)
    dropped = tail.last + 1 - tail.kept
    return tail.values.cumsum()[tail.last] / (tail.k - dropped)


class MesByRanksFit(MesFit):
    needs_exponent = True

    def __init__(self, rows: Rows, settings: Settings) -> None:
        super().__init__(rows, settings._replace(negative="zero"))

    def at_intermediate_level(self) -> Values:
        tail, falling = self.tail, ranks.largest(self.rows.samples[0], self.n)
        if falling[most(tail.k)] <= 0:
            raise CannotEstimate(
                f"k = {most(tail.k)} puts the threshold of x at {falling[most(tail.k)]:g}"
                ", and method='ranks' needs it positive; use a smaller k."
            )
        rank = 1 + ranks.count_above(falling, tail.raw)
        means = [
            falling[k] * np.sum((rank[: last + 1] / k) ** -gamma) / k
            for k, last, gamma in points(tail.k, tail.last, self.gamma)
        ]
        return np.reshape(means, np.broadcast(tail.k, self.exponent.power).shape)[()]
