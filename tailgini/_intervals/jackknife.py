"""Smoothed jackknife pseudo-values of tail Kendall's tau, without refitting n times.

Deleting an observation lifts by one rank those below it. That changes a kernel weight
only inside a band around the threshold, so the deletions fall into few classes, and each
class changes the sum over pairs through the band alone.
"""

import math
from typing import NamedTuple

import numpy as np

from .._inputs.doubts import CannotEstimate
from .._inputs.samples import Sample
from .._inputs.types import Floats, Ints
from ..formulas.extremes import count_above, joint_tail
from ..formulas.kendall import pair_signs, smoothed_indicator

_BLOCK = 1 << 19


class PseudoValues(NamedTuple):
    """Z(θ) = a − θb at the given positions; the last entry serves all the others."""

    rows: Ints
    a: Floats
    b: Floats
    counts: Floats


def concordance(x: Ints, y: Ints, rows: Ints, columns: Ints, weights: Floats) -> Floats:
    """Return S[rows, columns] @ weights, for S the signs of the pairs, in blocks."""
    product = np.empty((len(rows), *weights.shape[1:]))
    for block in _blocks(len(rows), len(columns)):
        signs = pair_signs(x[rows[block]], y[rows[block]], x[columns], y[columns])
        product[block] = signs.astype(float) @ weights
    return product


def pseudo_values(x: Sample, y: Sample, k: int, bandwidth: float) -> PseudoValues:
    n, h = len(x), bandwidth or k ** (-1 / 3)
    depth = min(math.ceil(k * (1 + h)) + 1, n - 1)
    tail = joint_tail(x.values, y.values, depth)
    top_x, top_y = x.largest(depth), y.largest(depth)
    tx, ty, everyone = tail.above_x, tail.above_y, np.arange(len(tail.rows))

    def kernel(above: Ints, size: int) -> Floats:
        return smoothed_indicator(above / size, k / n, h)

    full = kernel(tx, n) * kernel(ty, n)
    require_pairs(k, tx[full > 0], ty[full > 0])
    (stay_x, lift_x), (stay_y, lift_y) = (
        (kernel(above, n - 1), kernel(np.maximum(above - 1, 0), n - 1))
        for above in (tx, ty)
    )
    base = stay_x * stay_y
    changes_x, changes_y = stay_x != lift_x, stay_y != lift_y
    band = np.flatnonzero(changes_x | changes_y)
    signed_full, signed_base = concordance(
        tx, ty, everyone, everyone, np.column_stack((full, base))
    ).T

    # The deleted observations: the joint tail, the rest of each top, and one for all others.
    is_high = (x.values >= top_x[-1]) | (y.values >= top_y[-1])
    is_high[tail.rows] = False
    rows = np.concatenate((tail.rows, np.flatnonzero(is_high)))
    places = []
    for top, values, in_band in (
        (top_x, x.values, tx[changes_x]),
        (top_y, y.values, ty[changes_y]),
    ):
        above = np.append(count_above(top, values[rows]), n)
        places.append(
            np.clip(above, in_band.min(initial=n) - 1, in_band.max(initial=0))
        )
    classes, class_of = np.unique(places[0] * (n + 1) + places[1], return_inverse=True)

    signed, plain = np.empty((2, len(class_of)))
    for block in _blocks(len(classes), len(band)):
        at_x, at_y = np.divmod(classes[block], n + 1)
        change = np.where(at_x < tx[band, None], lift_x[band, None], stay_x[band, None])
        change *= np.where(
            at_y < ty[band, None], lift_y[band, None], stay_y[band, None]
        )
        change -= base[band, None]
        # Sums over ordered pairs, with the deleted observation still counted.
        cross = concordance(tx, ty, band, band, change) + 2 * signed_base[band, None]
        signed_sum = base @ signed_base + (change * cross).sum(axis=0)
        total = base.sum() + change.sum(axis=0)
        squares = base @ base + (change * (change + 2 * base[band, None])).sum(axis=0)
        members = np.flatnonzero((class_of >= block.start) & (class_of < block.stop))
        own = class_of[members] - block.start
        signed[members], plain[members] = signed_sum[own], (total**2 - squares)[own]
        # An observation of the joint tail takes its own pairs with it.
        own, members = own[members < len(base)], members[members < len(base)]
        for part in _blocks(len(members), len(band)):
            who, column = members[part], own[part]
            signs = pair_signs(tx[band], ty[band], tx[who], ty[who])
            partners = signed_base[who] + (signs * change[:, column]).sum(axis=0)
            signed[who] -= 2 * base[who] * partners
            plain[who] -= 2 * base[who] * (total[column] - base[who])

    a = full @ signed_full / (n - 1) - signed / (n - 2)
    b = (full.sum() ** 2 - full @ full) / (n - 1) - plain / (n - 2)
    return PseudoValues(rows, a, b, np.append(np.ones(len(rows)), n - len(rows)))


def require_pairs(k: int, above_x: Ints, above_y: Ints) -> None:
    """Refuse a joint tail in which no pair of observations has an order."""
    if len(above_x) < 2:
        raise CannotEstimate(
            f"k = {k} leaves an empty tail: {len(above_x)} observation(s) are extreme in "
            "both x and y, and tail Kendall's tau needs 2. Use a larger k."
        )
    for name, above in ("x", above_x), ("y", above_y):
        if above.min() == above.max():
            raise CannotEstimate(
                f"k = {k} leaves a joint tail in which {name} is all tied, so no pair "
                "has an order. Use a larger k, or data that vary."
            )


def _blocks(count: int, width: int) -> list[slice]:
    step = max(_BLOCK // max(width, 1), 1)
    return [slice(start, start + step) for start in range(0, count, step)]
