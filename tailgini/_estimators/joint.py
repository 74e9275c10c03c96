"""The rows that are extreme in both losses, and how deep in each tail they lie."""

import math
from typing import NamedTuple

import numpy as np

from .._inputs.checks import Floats, Ints
from . import ranks


class Joint(NamedTuple):
    """Rows in the top of both margins, with the count of larger values in each.

    The rows run from the most extreme in both to the least.
    """

    rows: Ints
    above_x: Ints
    above_y: Ints
    top_x: Floats
    top_y: Floats

    @property
    def depth(self) -> Ints:
        """The count of larger values in the margin where the row is less extreme."""
        return np.maximum(self.above_x, self.above_y)


def within(x: Floats, y: Floats, depth: int) -> Joint:
    """Return the rows with at most `depth` larger values in each margin."""
    count = min(depth + 1, len(x))
    top_x, top_y = ranks.largest(x, count), ranks.largest(y, count)
    rows = np.flatnonzero((x >= top_x[-1]) & (y >= top_y[-1]))
    above_x = ranks.count_above(top_x, x[rows])
    above_y = ranks.count_above(top_y, y[rows])
    # The key holds both ranks, so that the order of the input rows leaves no trace.
    order = (np.maximum(above_x, above_y) * 2 * count + above_x - above_y).argsort()
    return Joint(rows[order], above_x[order], above_y[order], top_x, top_y)


def most_extreme(x: Floats, y: Floats, count: int) -> Joint:
    """Return at least the `count` rows that are most extreme in both margins."""
    # Independent losses need a depth of about √(n·count), associated ones less.
    depth = max(count, int(0.7 * math.sqrt(len(x) * count)))
    while len((joint := within(x, y, depth)).rows) < count:
        depth *= 2
    return joint
