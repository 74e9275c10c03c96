"""Expected shortfall and extended Gini shortfall, extrapolated as in chapter 6."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._core.estimate import Estimate, estimate
from .._extremes import hill
from .._inputs import checks, samples
from .._inputs.doubts import collect, warn
from .._inputs.types import TailSize
from .._intervals import asymptotic, influence, robust
from .._intervals.fit import Steps
from ..formulas import extremes, shortfall
from .measures import require_rows
from .weights import checked_loading

_STEPS = Steps(influence.of_shortfall, asymptotic.of_shortfall, robust.of_one_loss)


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

    See Also
    --------
    ~tailgini.formulas.shortfall.weighted_shortfall, ~tailgini.formulas.extremes.extrapolate

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.ClaytonPareto(0.3, 2).sample(5000, rng=1)
    >>> low, high = tg.extreme_shortfall(x, k=200, p=1e-4).confidence_interval()
    >>> low < 1e-4**-0.3 / (1 - 0.3) < high
    True
    """
    (x,), is_auto = samples.checked(x, total_loss=total_loss), checks.is_auto(k)
    p, r, n = checks.tail_probability(p), checks.number(r, "r", 1), len(x)
    k = np.maximum(hill.resolve(k, x), checks.days_in_tail(n, p))
    # The level to start from: k/n, or p itself where nothing is extrapolated.
    start = np.maximum(k / n, p)
    with collect() as doubts:
        factor = shortfall.spread_factor(p, r, checked_loading(loading, p, r))
        gamma = hill.checked_gamma(x, k, reduce_bias)
        require_rows(n, 1 - checks.least(start), needs_spread=True)
    checks.require_reach(k, n, p, gamma)

    at_one_level = partial(shortfall.weighted_shortfall, x.values, r=r, factor=factor)
    mean = np.reshape([at_one_level(1 - q) for q in start.flat], start.shape)[()]
    value = extremes.extrapolate(mean, start * n, n, p, gamma)

    warn(*doubts, *hill.tie_doubts(x, k), *hill.heavy_doubts(gamma))
    # Past the coherence bound some weights are negative, and EGS can pass any loss.
    if (loading or 0) > shortfall.coherence_bound(p, r):
        total_loss = None
    options: dict = {"r": r, "loading": loading, "reduce_bias": reduce_bias}
    refit, name = (
        partial(extreme_shortfall, k=k, p=p, **options),
        "EGS" if factor else "ES",
    )
    numbers = {"value": value, "k": k, "p": p, "gamma": gamma, "k_gamma": k}
    numbers |= {"intermediate": mean, "d": start / p, "r": r, "factor": factor}
    return estimate(name, [x], _STEPS, refit, is_auto, total_loss, **numbers)
