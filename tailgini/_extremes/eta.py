"""The coefficient of tail dependence η, as in the chapter on two losses."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._core import joint, ranks
from .._core.estimate import Estimate, estimate_of
from .._core.fit import Fit, Influence
from .._core.paths import least, most, points
from .._inputs import checks
from .._inputs.doubts import CannotEstimate, Doubt, warn
from .._inputs.rows import Rows
from .._inputs.types import Floats, Sizes, TailSize, Values
from . import choice
from .hill import mean_log_excess


def eta(x: ArrayLike, y: ArrayLike, k: TailSize) -> Estimate:
    r"""Estimate η: 1 if extremes come together in the limit, 1/2 if independent.

    It is Hill's estimator on the k largest values of

    .. math:: T_i = \frac{n + 1}{n + 1 - \min(R_i^X, R_i^Y)},

    where R are the ranks. So k counts joint extremes, and "auto" applies `choose_k`
    to T. The estimate may exceed 1. Reference: Draisma,
    Drees, Ferreira and de Haan (2004).

    Returns
    -------
    :
        An `Estimate` of η.

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.GaussianPareto(0.3, rho=0).sample(20_000, rng=1)
    >>> round(tg.eta(x, y, k=1000).value, 1)
    0.5
    """
    rows = Rows.of(x, y)
    return estimate_of(EtaFit(rows, resolve(k, rows, "k")), checks.is_auto(k))


class EtaFit(Fit):
    name = "eta"

    def __init__(self, rows: Rows, k: Sizes) -> None:
        self.rows, self.k, self.k_eta = rows, k, k
        self.value, doubts = rows.once(eta_of, k, "k")
        self.eta = self.value
        warn(*doubts, *joint.doubts(least(k), least(k)))

    def refit(self, rows: Rows) -> "EtaFit":
        return EtaFit(rows, self.k)

    def influences(self) -> Iterator[Influence]:
        depth = max(most(self.k), marginal_depth(self.rows, self.k))
        # Those of one k are kept for the next use; a path's would fill the memory.
        at_k = (
            partial(_at_k, self.rows) if self.shape else partial(self.rows.once, _at_k)
        )
        return (at_k(depth, k) for (k,) in points(self.k))

    def bounds(self, z: Values) -> tuple[Values, Values]:
        errors = [np.linalg.norm(each.values) for each in self.influences()]
        factor = np.exp(z * np.reshape(errors, self.shape) / self.value)
        centre = self.value / rank_shrinkage(self.k)
        return np.minimum(centre / factor, self.value), centre * factor


def _at_k(rows: Rows, depth: int, k: int) -> Influence:
    extremes = rows.once(joint.Extremes, depth)
    return Influence(extremes.rows, influence(extremes, k))


def resolve(k: TailSize, rows: Rows, name: str) -> Sizes:
    x, y = rows.samples
    if not checks.is_auto(k):
        return checks.tail_size(k, len(x), name)
    scale = _joint_scale(joint.within(x, y, len(x)), len(x))
    ranks.require_tail(scale, len(x) - 1, name, "the joint ranks of x and y")
    return choice.choose_k(scale)


def eta_of(rows: Rows, k: Sizes, name: str) -> tuple[Values, list[Doubt]]:
    (x, y), extreme = rows.samples, rows.once(joint.most_extreme, most(k) + 1)
    scale = _joint_scale(extreme, len(x))
    depth = extreme.depth[k]
    doubts = []
    for margin, top, values in ("x", extreme.top_x, x), ("y", extreme.top_y, y):
        if top[0] == top[-1] and values.min() == top[0]:
            raise CannotEstimate(
                f"{margin} is constant at {top[0]:g}; pass losses that vary."
            )
        # T ties by construction, so only ties in the data themselves are doubtful.
        padded = np.concatenate(([np.inf], top, [-np.inf]))
        at = padded[depth + 1]
        is_tied = (padded[depth] == at) | (padded[depth + 2] == at)
        doubts += ranks.tie_doubts(is_tied, k, margin)
    ranks.require_tail(scale, least(k), name, "the joint ranks of x and y")
    return mean_log_excess(scale, k), doubts


def _joint_scale(extreme: joint.Joint, n: int) -> Floats:
    return (n + 1) / (extreme.depth + 1)


def marginal_depth(rows: Rows, k: Sizes) -> int:
    """Return how deep in each margin the k joint extremes lie."""
    return rows.once(joint.most_extreme, most(k) + 1).depth[most(k)]


def influence(extremes: joint.Extremes, k: int) -> Floats:
    """Return Hill's influence on the joint scale, plus that of estimating the ranks."""
    extreme, tops = extremes.joint, (extremes.firm, extremes.market)
    depth = extreme.depth + 1.0
    threshold = depth[k]
    count = depth.searchsorted(threshold)
    depth = depth[:count]
    logs = np.log(threshold / depth)
    values = np.zeros(len(extremes.rows))
    values[extreme.rows[:count]] = logs - logs.mean()
    # An observation pushes down the joint extremes whose depth is set by the same margin.
    set_by_x = (np.sign(extreme.above_x - extreme.above_y)[:count] + 1) / 2
    for top, share in zip(tops, (set_by_x, 1 - set_by_x), strict=True):
        higher = top.above.searchsorted(threshold - 1)
        pushed = np.append((share / depth)[::-1].cumsum()[::-1], 0)
        pushed = pushed[depth.searchsorted(top.above[:higher] + 1)]
        values[top.rows[:higher]] += share.sum() / (threshold - 1) - pushed
    return values / k


def rank_shrinkage(k: Sizes) -> Values:
    """Return η̂ for identical margins: below 1, only because ranks are whole numbers."""
    return np.log(k + 1) - special.gammaln(k + 1) / k
