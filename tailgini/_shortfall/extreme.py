"""Expected shortfall and extended Gini shortfall, extrapolated as in chapter 6."""

import numpy as np
from numpy.typing import ArrayLike

from .._core import ranks
from .._core.estimate import Estimate, estimate_of
from .._core.fit import Fit
from .._core.paths import points
from .._extremes import choice
from .._extremes.extrapolation import days_in_tail
from .._extremes.weissman import QuantileFit
from .._inputs import checks
from .._inputs.doubts import collect, warn
from .._inputs.rows import Rows
from .._inputs.types import Floats, Sizes, TailSize, Values
from . import weights
from .empirical import Empirical

# Nearer 1 a Pareto tail's mean, and so its derivative in γ, grow without bound.
_HEAVIEST = 0.9


def extreme_shortfall(
    x: ArrayLike,
    k: TailSize,
    p: float,
    *,
    r: float = 2,
    loading: float | None = 0,
    reduce_bias: bool = False,
    total_loss: float | None = None,
) -> Estimate:
    r"""Estimate the mean of the worst share p of the losses; p may be below 1/n.

    .. math:: \widehat{\mathrm{ES}}_p = \Bigl(\frac{k}{np}\Bigr)^{\hat\gamma}\,
              \frac1k \sum_{i=1}^k X_{n-i+1,n}

    This is Weissman's extrapolation of the sample's expected shortfall at k/n. Where
    p is above k/n there is nothing to extrapolate, and the result is the sample's own.

    Parameters
    ----------
    k
        A whole number, a sequence for a path, or "auto" for `choose_k`.
    r, loading
        With a loading above 0, extended Gini shortfall takes the place of ES. They
        are as in `extended_gini_shortfall` at the level 1 − p.
    reduce_bias
        Use the bias-reduced γ̂ of `hill`, as the report does.
    total_loss
        The most that can be lost, such as 1 for simple returns as fractions. If it is
        given, neither the estimate nor its interval passes it.

    Returns
    -------
    :
        An `Estimate` of ES or EGS.

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.ClaytonPareto(0.3, 2).sample(5000, rng=1)
    >>> low, high = tg.extreme_shortfall(x, k=200, p=1e-4).confidence_interval()
    >>> low < 1e-4**-0.3 / (1 - 0.3) < high
    True
    """
    rows = Rows.of(x, total_loss=total_loss)
    p, r = checks.tail_probability(p), checks.number(r, "r", 1)
    with collect() as doubts:
        factor = weights.spread_factor(p, r, loading)
        fit = ShortfallFit(rows, choice.resolve(k, rows), p, reduce_bias, r, factor)
    warn(*doubts)
    # Past the coherence bound some weights are negative, and EGS can pass any loss.
    is_coherent = (loading or 0) <= weights.bound(p, r)
    return estimate_of(fit, checks.is_auto(k), total_loss if is_coherent else None)


class ShortfallFit(QuantileFit):
    """ES + factor·spread, in the terms of `weights`."""

    def __init__(
        self, rows: Rows, k: Sizes, p: float, reduce_bias: bool, r: float, factor: float
    ) -> None:
        self.name, self.r, self.factor = "EGS" if factor else "ES", r, factor
        in_tail = days_in_tail(len(rows.samples[0]), p)
        k = np.maximum(k, in_tail) if isinstance(k, np.ndarray) else max(k, in_tail)
        super().__init__(rows, k, p, reduce_bias)

    def at_intermediate_level(self) -> tuple[Values, Values]:
        law, start = (
            Empirical(self.rows.samples[0]),
            np.maximum(self.k / self.n, self.p),
        )
        parts = [law.mean_and_spread(q, self.r) for (q,) in points(start)]
        mean, spread = np.transpose(parts).reshape(2, *np.shape(start))
        return mean + self.factor * spread, start / self.p

    def intermediate_influence(self, top: ranks.Top, k: int, gamma: float) -> Floats:
        """An observation's influence is its excess, each gap weighted as EGS weights it."""
        gaps = -np.diff(top.values[: top.above[k] + 1])
        depth = np.arange(1, len(gaps) + 1) / k
        weighted = gaps * weights.weight_at(depth, self.r, self.factor)
        return weighted[::-1].cumsum()[::-1] / k

    def log_slope(self) -> Values:
        # Over its quantile, a Pareto tail has EGS = (1 + c)/(1 − γ) − c·r/(r − γ).
        gamma, r, c = np.minimum(self.hill.value, _HEAVIEST), self.r, self.factor
        ratio = (1 + c) / (1 - gamma) - c * r / (r - gamma)
        derivative = (1 + c) / (1 - gamma) ** 2 - c * r / (r - gamma) ** 2
        return np.log(self.d) + derivative / ratio

    def refit(self, rows: Rows) -> Fit:
        settings = self.p, self.hill.reduce_bias, self.r, self.factor
        return ShortfallFit(rows, self.k, *settings)
