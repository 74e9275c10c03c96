"""Hill's estimator of the extreme value index γ, and the choice of its k."""

import math
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._core.estimate import Estimate, estimate
from .._inputs import checks, samples
from .._inputs.checks import least, most
from .._inputs.doubts import CannotEstimate, Doubt, warn
from .._inputs.samples import Sample
from .._inputs.types import Sizes, TailSize, Values
from .._intervals import asymptotic, influence, robust
from .._intervals.fit import Steps
from ..formulas import extremes

_STEPS = Steps(influence.of_gamma, asymptotic.of_gamma, robust.of_gamma)
_LEAST_K, _LEAST_POSITIVE = 15, 30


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

    See Also
    --------
    ~tailgini.formulas.extremes.hill, ~tailgini.formulas.extremes.relative_bias

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.hill([8, 9, 10, 12, 15], k=2)
    Estimate(gamma: value=0.2939, k=2, n=5)
    """
    (x,), is_auto = samples.checked(x), checks.is_auto(k)
    k = resolve(k, x)
    gamma = checked_gamma(x, k, reduce_bias)
    warn(*tie_doubts(x, k), *heavy_doubts(gamma))
    refit = partial(hill, k=k, reduce_bias=reduce_bias)
    return estimate(
        "gamma", [x], _STEPS, refit, is_auto, value=gamma, k=k, gamma=gamma, k_gamma=k
    )


def checked_gamma(x: Sample, k: Sizes, reduce_bias: bool, name: str = "k") -> Values:
    """Return γ̂, refusing a tail that cannot give one."""
    top = x.largest(k)
    if top[-1] <= 0:
        positives = np.count_nonzero(x.values > 0)
        advice = f"use {name} below {positives}" if positives > 1 else "check the sign"
        raise CannotEstimate(
            f"{name} = {most(k)} puts the threshold of x at {top[-1]:g}, and Hill's "
            f"estimator needs it positive. x has {positives} positive losses; {advice}."
        )
    checks.require_tail(top, first := least(k), name, "x")
    # A whole Hill plot is a third faster without picking out each k.
    is_whole = (
        isinstance(k, np.ndarray)
        and len(k) == len(top) - first
        and (k[1:] > k[:-1]).all()
    )
    gamma = extremes.hill_plot(top)[first - 1 :] if is_whole else extremes.hill(top, k)
    return gamma * (1 - checked_bias(x, k, name)) if reduce_bias else gamma


def checked_bias(x: Sample, k: Sizes, name: str = "k") -> Values:
    bias = extremes.relative_bias(k, *x.once(_second_order))
    if most(bias) >= 1:
        raise CannotEstimate(
            f"{name} = {most(k)} is too large for reduce_bias: the estimated bias "
            f"exceeds the estimate. Use a smaller {name}."
        )
    return bias


def choose_k(x: ArrayLike, *, rule: Literal["amse", "guillou-hall"] = "amse") -> int:
    r"""Choose how many of the largest losses to treat as the tail.

    Only the m positive losses are used, so signed returns are fine. The result is kept
    between √m and n^(2/3), so that it grows with n while k/n falls, as the theorems
    require; it is never below 15. ``k="auto"`` uses the default rule.

    Parameters
    ----------
    rule
        "amse" minimises the estimated asymptotic mean squared error of Hill's
        estimator (Caeiro and Gomes, 2016):

        .. math:: k = \left(\frac{(1-\rho)^2 m^{-2\rho}}{-2\rho\beta^2}\right)
                  ^{1/(1-2\rho)}.

        "guillou-hall" takes the least k from which a statistic for Hill's bias stays
        above 1.25 (Guillou and Hall, 2001).

    Returns
    -------
    :
        The chosen k, an int.

    See Also
    --------
    ~tailgini.formulas.extremes.least_amse_k, ~tailgini.formulas.extremes.guillou_hall_k

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.QuadrantStudent().sample(2000, rng=1)
    >>> tg.choose_k(x) == tg.hill(x, k="auto").k
    True
    """
    checks.option(rule, "rule", ("amse", "guillou-hall"))
    (x,) = samples.checked(x)
    m, rho, beta = x.once(_second_order)
    if rule == "amse":
        k = extremes.least_amse_k(m, rho, beta)
    else:
        k = extremes.guillou_hall_k(x.largest(m - 1))
    k = min(max(k, math.sqrt(m)), extremes.largest_k(len(x)), m - 1)
    return int(max(k, _LEAST_K))


def resolve(k: TailSize, x: Sample, name: str = "k", fewest: int = 1) -> Sizes:
    """Check k, or choose it from x if it is "auto"."""
    return (
        choose_k(x) if checks.is_auto(k) else checks.tail_size(k, len(x), name, fewest)
    )


def _second_order(x: Sample) -> tuple[int, float, float]:
    """Return the number of positive losses, ρ and β."""
    m = int(np.count_nonzero(x.values > 0))
    if m < _LEAST_POSITIVE:
        raise CannotEstimate(
            f"x has {m} positive losses, and choosing k or reducing bias needs "
            f"at least {_LEAST_POSITIVE}; use a longer sample, or give k as a number."
        )
    positive = x.largest(m - 1)
    if positive[0] == positive[int(m**0.995)]:
        raise CannotEstimate(
            "x has no tail: its positive values are all tied. Pass losses that vary."
        )
    return m, *extremes.second_order(positive)


def tie_doubts(x: Sample, k: Sizes) -> list[Doubt]:
    falling = x.largest(k)
    is_tied = falling[1:] == falling[:-1]
    if not is_tied.any():
        return []
    doubts = checks.tie_doubts(is_tied[k - 1], k, "x")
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
