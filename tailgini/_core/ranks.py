"""The largest values of a sample and their ranks, without sorting the rest."""

import math
from typing import NamedTuple

import numpy as np

from .._inputs.doubts import CannotEstimate, Doubt
from .._inputs.rows import Rows
from .._inputs.types import Flags, Floats, Ints, Sizes
from .paths import first_where

_SCREEN_FROM = 1500
_WIDEST_STRIDE = 61


class Top(NamedTuple):
    """The largest values in falling order.

    `above[j]` counts the values strictly above `values[j]`. So `above[k]` observations exceed
    the threshold `values[k]`: k of them, or fewer if the threshold is tied.
    """

    rows: Ints
    values: Floats
    above: Ints

    def cells(self, k: int) -> tuple[Floats, Floats]:
        """Return the part of (0, 1) that each rank above the threshold stands for."""
        above = self.above[: self.above[k]]
        return above / k, above.searchsorted(above, side="right") / k


def _screen(values: Floats, count: int) -> Ints | None:
    """Return a few positions that hold the largest `count`, or None for all of them.

    A speed trick: a thin subsample gives a cut that about `count` values pass.
    """
    if len(values) < _SCREEN_FROM or count > len(values) // 8:
        return None
    stride = min(int(len(values) ** (1 / 3)) | 1, _WIDEST_STRIDE)
    expected = count / stride
    depth = int(expected + 2.5 * math.sqrt(expected)) + 3
    probe = values[::stride].copy()
    probe.partition(-depth)
    (rows,) = (values >= probe[-depth]).nonzero()
    return rows if len(rows) >= count else None


def largest_unsorted(values: Floats, count: int) -> Floats:
    """Return the largest `count` values, the least of them first."""
    rows = _screen(values, count)
    pool = values.copy() if rows is None else values[rows]
    pool.partition(-count)
    return pool[-count:]


def largest(values: Floats, count: int) -> Floats:
    """Return the largest `count` values in falling order."""
    top = largest_unsorted(values, count) if count < len(values) else values.copy()
    top.sort()
    return top[::-1]


def top(values: Floats, count: int, tiebreak: Floats | None = None) -> Top:
    """Rank the largest `count` values; `tiebreak` fixes the order of equal ones."""
    screened = _screen(values, count)
    pool = values if screened is None else values[screened]
    rows = pool.argpartition(-count)[-count:]
    if screened is not None:
        rows = screened[rows]
    rows = rows[values[rows].argsort()[::-1]]
    ordered = values[rows]
    if not np.count_nonzero(ordered[1:] == ordered[:-1]):
        return Top(rows, ordered, np.arange(count))
    if tiebreak is not None:
        rows = rows[np.lexsort((tiebreak[rows], -ordered))]
    return Top(rows, ordered, above(ordered))


def above(falling: Floats) -> Ints:
    """Count the entries strictly above each entry."""
    is_new = np.append(True, falling[1:] != falling[:-1])
    return np.maximum.accumulate(np.arange(len(falling)) * is_new)


def count_above(falling: Floats, values: Floats) -> Ints:
    """Count the entries of `falling` strictly above each of the values."""
    return len(falling) - falling[::-1].searchsorted(values, side="right")


def require_tail(falling: Floats, k: int, k_name: str, name: str) -> None:
    if falling[0] == falling[k]:
        raise CannotEstimate(
            f"{k_name} = {k} leaves an empty tail: the {k + 1} largest values of {name} "
            f"are all tied at {falling[0]:g}. Use a larger {k_name}, or data that vary."
        )


def tie_doubts(is_tied: bool | np.bool_ | Flags, k: Sizes, name: str) -> list[Doubt]:
    tied_k = first_where(is_tied, k)
    if tied_k is None:
        return []
    message = (
        f"{name} is tied at the threshold for k = {tied_k}, and the formula assumes no "
        "ties. Try a nearby k, or use data that are less rounded."
    )
    return [Doubt("ties at the threshold", message)]


def largest_of_x(rows: Rows, count: int) -> Floats:
    return largest(rows.samples[0], count)


def top_of_x(rows: Rows, count: int) -> Top:
    return top(rows.samples[0], count)


def top_of_y(rows: Rows, count: int) -> Top:
    return top(rows.samples[1], count, tiebreak=rows.samples[0])
