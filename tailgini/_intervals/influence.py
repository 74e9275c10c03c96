"""The influence values of each estimator, as chapter 6 derives them."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._inputs.samples import Sample
from .._inputs.types import Floats, Ints
from ..formulas import shortfall
from ..formulas.extremes import joint_tail
from ..formulas.tail_gini import gini_over_mes
from . import ranks
from .fit import Fit, Influence


class WorstDays(NamedTuple):
    """The market's k worst days, worst first, as positions among the extreme days.

    `kept` is 0 for a day that is dropped, and 1 otherwise. `rank` runs from 1 on the
    worst day to 0 at the threshold.
    """

    days: Ints
    kept: Floats
    rank: Floats
    k: int


# From the firm's losses on the worst days to their influence on an average.
OfAverage: TypeAlias = Callable[[Floats, WorstDays], Floats]


def of_gamma(fit: Fit) -> Influence:
    return Influence(fit.extremes.rows, _on_gamma(fit))


def of_eta(fit: Fit) -> Influence:
    return Influence(fit.extremes.rows, on_eta(fit))


def of_quantile(fit: Fit) -> Influence:
    top = fit.extremes.firm
    return _extrapolated(fit, top.beyond(fit.k), top.values[fit.k] * fit.gamma / fit.k)


def of_shortfall(fit: Fit) -> Influence:
    """An observation's influence is its excess, each gap weighted as EGS weights it."""
    top, k = fit.extremes.firm, fit.k
    gaps = -np.diff(top.values[: top.above[k] + 1])
    gaps *= shortfall.weight(np.arange(1, len(gaps) + 1) / k, fit.r, fit.factor)
    return _extrapolated(fit, top.beyond(k), gaps[::-1].cumsum()[::-1] / k)


def of_mes(fit: Fit) -> Influence:
    losses, tail = worst_days(fit)
    return _extrapolated(fit, tail.days, on_tail_mean(losses[tail.days], tail))


def of_tail_gini(fit: Fit) -> Influence:
    losses, tail = worst_days(fit)
    return _extrapolated(fit, tail.days, on_tail_gini(losses[tail.days], tail))


def of_gini_from_mes(fit: Fit) -> Influence:
    """The product rule, for MES times a ratio whose derivative is 4/(2 − c)²."""
    c, (rows, on_mes) = fit.exponent, of_mes(fit)
    slope = fit.intermediate * fit.d**c * 4 / (2 - c) ** 2
    return Influence(rows, gini_over_mes(c) * on_mes + slope * _on_exponent(fit))


def _extrapolated(fit: Fit, days: Ints, on_intermediate: Floats | float) -> Influence:
    """The delta method, for an estimate at k/n times d to the estimated exponent."""
    values = fit.intermediate * math.log(fit.d) * _on_exponent(fit)
    values[days] += on_intermediate
    return Influence(fit.extremes.rows, fit.d**fit.exponent * fit.correction * values)


def worst_days(fit: Fit) -> tuple[Floats, WorstDays]:
    """Return the firm's loss on every extreme day, and the market's worst among them."""
    x, market = fit.extremes.x, fit.extremes.market
    days, (start, stop) = market.beyond(fit.k), market.cells(fit.k)
    kept = (
        np.where(x[days] > 0, 1.0, 0) if fit.negative == "drop" else np.ones(len(days))
    )
    losses = x if fit.negative == "keep" else np.maximum(x, 0)
    return losses, WorstDays(days, kept, 1 - (start + stop) / 2, fit.k)


def on_tail_mean(x: Floats, tail: WorstDays) -> Floats:
    """A day counts by how far its loss exceeds that of the day it pushes out."""
    count = tail.kept.sum()
    centred = tail.kept * (x - x @ tail.kept / count)
    return (centred - _at_threshold(centred)) / count


def on_tail_gini(x: Floats, tail: WorstDays) -> Floats:
    """Tail Gini is four times a covariance with the market's rank."""
    (_, kept, rank, k), count = tail, tail.kept.sum()
    centred, mean_rank = kept * (x - x @ kept / count), rank @ kept / count
    covariance = centred @ rank / count
    direct = centred * (rank - mean_rank) + kept * covariance
    through_ranks = (centred.cumsum() - centred / 2) / k
    pushed_out = _at_threshold(kept * covariance - centred * mean_rank)
    return 4 * count / k**2 * (direct + through_ranks - pushed_out)


def _at_threshold(values: Floats) -> float:
    """Estimate a mean at the threshold from the quarter of the tail that is nearest."""
    nearest = values[-max(len(values) // 4, 1) :]
    return nearest.sum() / len(nearest)


def _on_exponent(fit: Fit) -> Floats:
    on_gamma = _on_gamma(fit)
    return on_gamma + on_eta(fit) / fit.eta**2 if fit.k_eta else on_gamma


def _on_gamma(fit: Fit) -> Floats:
    """A loss above the threshold counts by how far its log excess is above the mean."""
    top, k, values = fit.extremes.firm, fit.k_gamma, np.zeros(len(fit.extremes.rows))
    if k:
        log_excess = np.log(top.values[: top.above[k]] / top.values[k])
        values[top.beyond(k)] = (log_excess - log_excess.sum() / k) / k
    return values


def on_eta(fit: Fit) -> Floats:
    """Return Hill's influence on the joint scale, plus that of estimating the ranks."""
    return fit.x.once(_on_eta, fit.y, fit.depth, fit.k_eta)


def _on_eta(x: Sample, y: Sample, ranked: int, k: int) -> Floats:
    extremes = x.once(ranks.extremes, y, ranked)
    tail = joint_tail(extremes.x, extremes.y, ranked)
    depth = tail.depth + 1.0
    threshold = depth[k]
    count = depth.searchsorted(threshold)
    depth = depth[:count]
    logs = np.log(threshold / depth)
    values = np.zeros(len(extremes.rows))
    values[tail.rows[:count]] = logs - logs.mean()
    # An observation pushes down the joint extremes whose depth is set by the same margin.
    set_by_x = (np.sign(tail.above_x - tail.above_y)[:count] + 1) / 2
    for top, share in (extremes.firm, set_by_x), (extremes.market, 1 - set_by_x):
        higher = top.above.searchsorted(threshold - 1)
        pushed = np.append((share / depth)[::-1].cumsum()[::-1], 0)
        pushed = pushed[depth.searchsorted(top.above[:higher] + 1)]
        values[top.rows[:higher]] += share.sum() / (threshold - 1) - pushed
    return values / k
