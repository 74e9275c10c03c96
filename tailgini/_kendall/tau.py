"""Tail Kendall's tau and its smoothed jackknife empirical likelihood: chapter 5.

Reference: Liu, Hou and Peng (2015), Section 2.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._core import joint, ranks
from .._core.estimate import Estimate, estimate_of
from .._core.fit import Fit, Influence
from .._core.paths import first_where, least, most, plain, points
from .._extremes import eta
from .._inputs import checks
from .._inputs.doubts import Doubt, warn
from .._inputs.rows import Rows
from .._inputs.types import Floats, Sizes, TailSize, Values
from . import jackknife
from .likelihood import LinearSample

_ROWS_AT_ONCE = 256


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

    Examples
    --------
    >>> import tailgini as tg
    >>> model = tg.models.ClaytonPareto(gamma=0.3, theta=2)
    >>> estimate = tg.tail_kendall(*model.sample(2000, rng=1), k=200)
    >>> low, high = estimate.confidence_interval()
    >>> low < model.tail_kendall < high
    True
    """
    rows = Rows.of(x, y)
    sizes = eta.resolve(k, rows, "k") if checks.is_auto(k) else k
    sizes = checks.tail_size(sizes, len(rows.samples[0]), least=2)
    return estimate_of(TauFit(rows, sizes, _checked(bandwidth)), checks.is_auto(k))


class TauFit(Fit):
    name = "tail Kendall's tau"

    def __init__(self, rows: Rows, k: Sizes, bandwidth: float | None = None) -> None:
        self.rows, self.k, self.bandwidth = rows, k, bandwidth
        x, y = rows.samples
        tail = joint.within(x, y, most(k))
        joint_rows = tail.depth.searchsorted(k, side="right")
        fewest, narrowest = least(joint_rows), least(k)
        jackknife.require_pairs(narrowest, tail.above_x[:fewest], tail.above_y[:fewest])
        doubts = joint.doubts(fewest, narrowest)
        for name, values in ("x", x), ("y", y):
            top = np.append(ranks.largest(values, min(most(k) + 2, len(x))), -np.inf)
            is_tied = (top[k] == top[k - 1]) | (top[k] == top[k + 1])
            doubts += ranks.tie_doubts(is_tied, k, name)
        warn(*doubts)
        signs = _running_signs(tail)[joint_rows - 1]
        self.value = plain(signs / (joint_rows * (joint_rows - 1) / 2))

    def refit(self, rows: Rows) -> "TauFit":
        return TauFit(rows, self.k, self.bandwidth)

    def influences(self) -> Iterator[Influence]:
        for pseudo in self._pseudo_values():
            sample = _linear_sample(pseudo, self.n)
            values = (pseudo.a - sample.root * pseudo.b) / (sample.counts @ sample.b)
            yield Influence(pseudo.rows, values[:-1] - values[-1])

    def bounds(self, z: Values) -> tuple[Values, Values]:
        samples = (_linear_sample(each, self.n) for each in self._pseudo_values())
        ends = list(map(LinearSample.bounds, samples, np.resize(z, np.size(self.k))))
        low, high = np.transpose(ends).reshape(2, *self.shape)
        if (k := first_where(low == high, self.k)) is not None:
            message = (
                f"At k = {k} every joint extreme is equally in step with the rest, so the "
                "interval shrinks to a point. Unless y is a function of x, raise k."
            )
            warn(Doubt("interval is a point", message))
        return low, high

    def _pseudo_values(self) -> Iterator[jackknife.PseudoValues]:
        # Those of one k are kept for the next use; a path's would fill the memory.
        rows = self.rows
        for (k,) in points(self.k):
            settings = int(k), self.bandwidth
            yield _at_k(rows, *settings) if self.shape else rows.once(_at_k, *settings)


def _at_k(rows: Rows, k: int, bandwidth: float | None) -> jackknife.PseudoValues:
    x, y = rows.samples
    return jackknife.pseudo_values(x, y, k, bandwidth)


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

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.ClaytonPareto(0.3, 2).sample(500, rng=1)
    >>> tg.kendall_pseudo_values(x, y, k=50, theta=0.5).shape
    (500,)
    """
    x, y = Rows.of(x, y).samples
    theta = checks.number(theta, "theta")
    rows, a, b = jackknife.pseudo_values(
        x, y, checks.one_tail_size(k, len(x)), _checked(bandwidth)
    )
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

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.ClaytonPareto(0.3, 2).sample(500, rng=1)
    >>> tg.kendall_likelihood_ratio(x, y, k=50, theta=0) > 3.84
    True
    """
    x, y = Rows.of(x, y).samples
    k, bandwidth = checks.one_tail_size(k, len(x)), _checked(bandwidth)
    sample = _linear_sample(jackknife.pseudo_values(x, y, k, bandwidth), len(x))
    trials = checks.finite(np.atleast_1d(theta), "theta")
    statistics = [sample.statistic(trial) for trial in trials.flat]
    return plain(np.reshape(statistics, np.shape(theta)))


def _checked(bandwidth: float | None) -> float | None:
    return None if bandwidth is None else checks.number(bandwidth, "bandwidth", 0)


def _running_signs(tail: joint.Joint) -> Floats:
    """Return concordant minus discordant pairs among the first 1, 2, … joint observations."""
    x, y = tail.above_x, tail.above_y
    added = np.zeros(len(x))
    for start in range(0, len(x), _ROWS_AT_ONCE):
        new = slice(start, start + _ROWS_AT_ONCE)
        # A less deep observation is higher in the margin that sets the new one's depth,
        # so the other margin alone decides the sign, and a sorted list can count it.
        settled = tail.depth.searchsorted(tail.depth[start])
        balances = []
        for above in x, y:
            earlier = np.sort(above[:settled])
            balances.append(
                earlier.searchsorted(above[new], side="left")
                + earlier.searchsorted(above[new], side="right")
                - settled
            )
        near = slice(settled, new.stop)
        signs = np.sign(x[new, None] - x[near]) * np.sign(y[new, None] - y[near])
        added[new] = np.where(y[new] > x[new], *balances)
        added[new] += np.tril(signs, start - settled - 1).sum(axis=1)
    return added.cumsum()


def _linear_sample(pseudo: jackknife.PseudoValues, n: int) -> LinearSample:
    counts = np.append(np.ones(len(pseudo.rows)), n - len(pseudo.rows))
    present = counts > 0
    return LinearSample(pseudo.a[present], pseudo.b[present], counts[present])
