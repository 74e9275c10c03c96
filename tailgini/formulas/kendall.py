"""Tail Kendall's tau and empirical likelihood: Liu, Hou and Peng (2015), Section 2."""

import math

import numpy as np

from ._types import Floats, Ints, Sizes, Values
from .extremes import joint_tail

# Pairs are compared for this many observations at a time, to bound the memory.
_AT_ONCE = 256


def tail_kendall(x: Floats, y: Floats, k: Sizes) -> Values:
    """Return the mean sign of (xᵢ − xⱼ)(yᵢ − yⱼ) over the pairs in the joint tail."""
    tail = joint_tail(x, y, int(np.max(k)))
    u, v = tail.above_x, tail.above_y
    with_earlier = []
    for start in range(0, len(u), _AT_ONCE):
        new, seen = slice(start, start + _AT_ONCE), slice(start + _AT_ONCE)
        signs = pair_signs(u[new], v[new], u[seen], v[seen])
        with_earlier.append(np.tril(signs, start - 1).sum(axis=1))
    m = tail.depth.searchsorted(k, side="right")
    return np.concatenate(with_earlier).cumsum()[m - 1] / (m * (m - 1) / 2)


def pair_signs(u: Ints, v: Ints, other_u: Ints, other_v: Ints) -> Ints:
    """Return a table with 1 for each concordant pair of ranks and −1 for a discordant."""
    # Short integers make the table several times faster.
    a, b, c, d = (ranks.astype(np.int32) for ranks in (u, v, other_u, other_v))
    return np.sign(a[:, None] - c) * np.sign(b[:, None] - d)


def smoothed_indicator(share_above: Floats, tail_share: float, h: float) -> Floats:
    """Return the weight that stands for "share_above ≤ k/n", by the biweight kernel."""
    t = np.minimum(np.maximum((1 - share_above / tail_share) / h, -1), 1)
    square = t * t
    return 0.5 + t * (15 - square * (10 - 3 * square)) / 16


def likelihood_ratio(z: Floats, counts: Floats) -> float:
    """Return (2.2), 2 Σ log(1 + λz), for pseudo-values z that occur `counts` times.

    λ solves Σ z/(1 + λz) = 0. If every z has one sign, none does, and this is infinite.
    """
    low, high = float(z.min()), float(z.max())
    if low >= 0 or high <= 0:
        return math.inf
    # Newton's method, kept where every observation's weight is at most 1.
    room = 1 - 1 / float(counts.sum())
    left, right, multiplier = -room / high, -room / low, 0.0
    for _ in range(200):
        ratio = z / (1 + multiplier * z)
        weighted = counts * ratio
        slope, curvature = float(weighted.sum()), float(weighted @ ratio)
        if slope * slope < 1e-8 * curvature:
            break
        left, right = (multiplier, right) if slope > 0 else (left, multiplier)
        multiplier += slope / curvature
        if not left < multiplier < right:
            multiplier = (left + right) / 2
    # The last term is what one more step would add.
    return max(0.0, 2 * float(counts @ np.log1p(multiplier * z)) + slope**2 / curvature)
