"""Influence values: how much each row moves an estimate.

The variance of an estimate is the sum of their squares, and a covariance the sum of
their products. Each function returns one value for each of `size` rows.
"""

import numpy as np
from scipy import special

from .._inputs.checks import Floats
from .joint import Joint
from .ranks import Top

# A loss so large that it turns up in fewer samples than this share cannot move the
# ends of a 95% interval. Leaving it out keeps the variance finite for every γ.
_RAREST = 0.02


def _cells(top: Top, k: int) -> tuple[Floats, Floats]:
    """Return the stretch of (0, 1) that each rank above the threshold stands for."""
    above = top.above[: top.above[k]]
    return above / k, above.searchsorted(above, side="right") / k


def fitted_tail(x: Floats, top: Top, k: int, gamma: float) -> tuple[Floats, Floats]:
    """Replace the k largest values by the mean of a Pareto tail over each rank's cell.

    Also return the variance within each cell. A sample's own few largest values are
    usually too tame to show the variance of a heavy tail.
    """
    start, stop = _cells(top, k)
    start = np.maximum(start, _RAREST / k)
    span = np.log(stop / start)
    first, second = (
        start ** (1 - power)
        * span
        * special.exprel((1 - power) * span)
        / (stop - start)
        for power in (gamma, 2 * gamma)
    )
    rows, threshold = top.rows[: len(start)], top.values[k]
    means, variances = x.copy(), np.zeros(len(x))
    means[rows] = threshold * first
    variances[rows] = threshold**2 * (second - first**2)
    return means, variances


def of_hill(size: int, top: Top, k: int, gamma: float) -> Floats:
    start, stop = _cells(top, k)
    values = np.zeros(size)
    values[top.rows[: len(start)]] = gamma * (-np.log((start + stop) / 2) - 1) / k
    return values


def of_eta(size: int, extreme: Joint, tops: tuple[Top, Top], k: int) -> Floats:
    """Return Hill's influence on the joint scale, plus that of estimating the ranks."""
    depth = extreme.depth + 1.0
    threshold = depth[k]
    inside = depth.searchsorted(threshold)
    depth = depth[:inside]
    logs = np.log(threshold / depth)
    values = np.zeros(size)
    values[extreme.rows[:inside]] = logs - logs.mean()
    # A row pushes down the joint extremes whose depth is set by the same margin.
    set_by_x = (np.sign(extreme.above_x - extreme.above_y)[:inside] + 1) / 2
    for top, share in zip(tops, (set_by_x, 1 - set_by_x), strict=True):
        count = top.above.searchsorted(threshold - 1)
        pushed = np.append((share / depth)[::-1].cumsum()[::-1], 0)
        pushed = pushed[depth.searchsorted(top.above[:count] + 1)]
        values[top.rows[:count]] += share.sum() / (threshold - 1) - pushed
    return values / k


def of_tail_average(
    values: Floats, kept: Floats, market: Top, k: int, is_gini: bool
) -> tuple[Floats, Floats]:
    """Return the influence of the market's tail rows, and the slope of each in x.

    `values` holds x on those rows, and `kept` is 0 where a row is dropped.
    """
    share = kept.sum() / k
    centred = kept * (values - values @ kept / kept.sum())
    # The rows next to the threshold stand for those that a new row would push out.
    edge = slice(-max(len(values) // 4, 1), None)
    if not is_gini:
        return (centred - centred[edge].mean()) / (share * k), kept / (share * k)
    start, stop = _cells(market, k)
    height = 1 - (start + stop) / 2
    middle = height @ kept / kept.sum()
    covariance = centred @ height / kept.sum()
    direct = centred * (height - middle) + kept * covariance
    through_ranks = (centred.cumsum() - centred / 2) / k
    pushed_out = (kept * covariance - centred * middle)[edge].mean()
    scale = 4 * share / k
    return scale * (direct + through_ranks - pushed_out), scale * kept * (
        height - middle
    )
