"""Tail Kendall's tau and its smoothed jackknife empirical likelihood: chapter 5.

Reference: Liu, Hou and Peng (2015), Section 2.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._core.estimate import Estimate, estimate
from .._extremes import eta
from .._inputs import checks, samples
from .._inputs.checks import least
from .._inputs.doubts import warn
from .._inputs.types import Floats, TailSize, Values
from .._intervals import jackknife, likelihood
from .._intervals.fit import Steps
from ..formulas import extremes, kendall

_STEPS = Steps(likelihood.influence, likelihood.interval)


def tail_kendall(
    x: ArrayLike, y: ArrayLike, k: TailSize, *, bandwidth: float | None = None
) -> Estimate:
    r"""Estimate Kendall's tau among the observations that are extreme in both losses.

    .. math:: \hat\theta = \binom m2^{-1} \sum_{i<j}
              \mathrm{sgn}\bigl((X_i - X_j)(Y_i - Y_j)\bigr)

    over the m observations with at most k larger values in each margin. In the common
    copula families, though not in all, a limit above zero means asymptotic dependence.
    The interval is the smoothed jackknife empirical likelihood one, so with very few
    such observations it can miss this unsmoothed value. The measure is due to Asimit
    and others, and the interval to Liu, Hou and Peng (2015).

    Parameters
    ----------
    k
        A whole number, a sequence, or "auto": the k that `eta` would choose.
    bandwidth
        Of the biweight kernel; None is k^(−1/3). It affects only the interval.

    Returns
    -------
    :
        An `Estimate` of θ.

    See Also
    --------
    ~tailgini.formulas.kendall.tail_kendall

    Examples
    --------
    >>> import tailgini as tg
    >>> model = tg.models.ClaytonPareto(gamma=0.3, theta=2)
    >>> estimate = tg.tail_kendall(*model.sample(2000, rng=1), k=200)
    >>> low, high = estimate.confidence_interval()
    >>> low < model.tail_kendall < high
    True
    """
    (x, y), is_auto = samples.checked(x, y), checks.is_auto(k)
    k = eta.resolve(k, x, y) if is_auto else checks.tail_size(k, len(x), fewest=2)
    h, narrowest = (
        _checked(bandwidth),
        extremes.joint_tail(x.values, y.values, least(k)),
    )
    jackknife.require_pairs(least(k), narrowest.above_x, narrowest.above_y)
    value = kendall.tail_kendall(x.values, y.values, k)
    warn(
        *checks.joint_doubts(len(narrowest.rows), least(k)),
        *checks.rank_tie_doubts(x.largest(k + 1), k, k, "x"),
        *checks.rank_tie_doubts(y.largest(k + 1), k, k, "y"),
    )
    name, refit = "tail Kendall's tau", partial(tail_kendall, k=k)
    return estimate(name, [x, y], _STEPS, refit, is_auto, value=value, k=k, bandwidth=h)


def kendall_pseudo_values(
    x: ArrayLike, y: ArrayLike, k: int, theta: float, *, bandwidth: float | None = None
) -> Floats:
    r"""Return the smoothed jackknife pseudo-value of each observation, at a trial θ.

    .. math:: Z_i(\theta) = n\hat T_n(\theta) - (n-1)\hat T_n^{(i)}(\theta)

    Their mean is near zero at the true θ. Reference: Liu, Hou and Peng (2015),
    Section 2.

    Returns
    -------
    :
        An array of n values, in the order of the sample.

    See Also
    --------
    ~tailgini.formulas.kendall.smoothed_indicator

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.ClaytonPareto(0.3, 2).sample(500, rng=1)
    >>> tg.kendall_pseudo_values(x, y, k=50, theta=0.5).shape
    (500,)
    """
    (x, y), theta = samples.checked(x, y), checks.number(theta, "theta")
    k = checks.one_tail_size(k, len(x))
    rows, a, b, _ = jackknife.pseudo_values(x, y, k, _checked(bandwidth))
    distinct = a - theta * b
    values = np.full(len(x), distinct[-1])
    values[rows] = distinct[:-1]
    return values


def kendall_likelihood_ratio(
    x: ArrayLike,
    y: ArrayLike,
    k: int,
    theta: ArrayLike,
    *,
    bandwidth: float | None = None,
) -> Values:
    r"""Return −2 log of the empirical likelihood ratio at θ, or at each of several.

    .. math:: l(\theta) = 2\sum_{i=1}^n \log\{1 + \lambda Z_i(\theta)\}

    At the true θ it is roughly χ² with one degree of freedom. It is infinite where
    all pseudo-values have one sign. Reference: Liu, Hou and Peng (2015), (2.2).

    Returns
    -------
    :
        A float, or an array shaped like `theta`.

    See Also
    --------
    ~tailgini.formulas.kendall.likelihood_ratio

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.ClaytonPareto(0.3, 2).sample(500, rng=1)
    >>> tg.kendall_likelihood_ratio(x, y, k=50, theta=0) > 3.84
    True
    """
    x, y = samples.checked(x, y)
    k = checks.one_tail_size(k, len(x))
    pseudo = jackknife.pseudo_values(x, y, k, _checked(bandwidth))
    trials = samples.finite(np.atleast_1d(theta), "theta")
    statistics = [likelihood.statistic(pseudo, trial) for trial in trials.flat]
    return checks.plain(np.reshape(statistics, np.shape(theta)))


def _checked(bandwidth: float | None) -> float:
    """Return the bandwidth, or 0 for the default."""
    return 0 if bandwidth is None else checks.number(bandwidth, "bandwidth", 0)
