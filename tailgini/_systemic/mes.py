"""Marginal expected shortfall, as in chapter 2.

Reference: Cai, Einmahl, de Haan and Zhou (2015), Section 2.
"""

from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._core.estimate import Estimate, estimate
from .._inputs import checks, samples
from .._inputs.doubts import CannotEstimate, warn
from .._inputs.samples import Sample
from .._inputs.types import Negative, Regime, Sizes, TailSize, Values
from .._intervals import asymptotic, influence, robust
from .._intervals.fit import Steps
from ..formulas.extremes import extrapolate
from ..formulas.mes import tail_mean, tail_mean_by_ranks
from . import steps

_STEPS = Steps(influence.of_mes, asymptotic.of_mes, robust.of_tail_average)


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

    See Also
    --------
    ~tailgini.formulas.mes.tail_mean, ~tailgini.formulas.extremes.extrapolate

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
    x, y = samples.checked(x, y, total_loss=total_loss)
    is_auto, n = checks.is_auto(k) or checks.is_auto(k_gamma), len(x)
    settings = steps.settings(x, y, k, p, k_gamma, k_eta, regime, negative, reduce_bias)
    if method == "ranks":
        settings = settings._replace(negative="zero")
    k, p, negative = settings.k, settings.p, settings.negative

    exponent, doubts = steps.exponent(x, y, settings, is_needed=method == "ranks")
    fewest = 1 if method == "average" else 0
    firm, market, of_tail = steps.worst_days(x, y, k, negative, fewest)
    if method == "average":
        mean = tail_mean(firm, market, k, negative)
    else:
        mean = _by_ranks(x, y, k, exponent.gamma)
    value = mean if p is None else extrapolate(mean, k, n, p, exponent.value)

    warn(*of_tail, *doubts)
    refit = partial(mes, **settings._asdict(), method=method)
    numbers = steps.numbers(n, settings, exponent, mean)
    return estimate(
        "MES", [x, y], _STEPS, refit, is_auto, total_loss, value=value, **numbers
    )


def _by_ranks(x: Sample, y: Sample, k: Sizes, gamma: Values | None) -> Values:
    if (threshold := x.largest(k)[-1]) <= 0:
        raise CannotEstimate(
            f"k = {checks.most(k)} puts the threshold of x at {threshold:g}, and "
            "method='ranks' needs it positive; use a smaller k."
        )
    at_one_k = partial(tail_mean_by_ranks, x.values, y.values)
    return np.vectorize(at_one_k, [float])(k, gamma)[()]
