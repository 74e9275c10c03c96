"""The observations that can move an estimate, and their ranks."""

from typing import NamedTuple

import numpy as np

from .._inputs.samples import Sample
from .._inputs.types import Floats, Ints
from ..formulas.extremes import joint_scale, ranks_from_top


class Top(NamedTuple):
    """The largest values in falling order.

    `above[j]` counts the values strictly above `values[j]`. So `above[k]` observations exceed
    the threshold `values[k]`: k of them, or fewer if the threshold is tied.
    """

    rows: Ints
    values: Floats
    above: Ints

    def beyond(self, k: int) -> Ints:
        """Return the positions of the observations above the threshold."""
        return self.rows[: self.above[k]]

    def cells(self, k: int) -> tuple[Floats, Floats]:
        """Return the part of (0, 1) that each rank above the threshold stands for."""
        above = self.above[: self.above[k]]
        return above / k, above.searchsorted(above, side="right") / k


class Extremes(NamedTuple):
    """The observations that are high in either margin; each `Top` indexes into these."""

    rows: Ints
    x: Floats
    y: Floats
    firm: Top
    market: Top


def extremes(x: Sample, y: Sample, depth: int) -> Extremes:
    """Rank the observations that have at most `depth` larger values in either margin."""
    x_cut, y_cut = x.largest(depth)[-1], y.largest(depth)[-1]
    (rows,) = ((x.values >= x_cut) | (y.values >= y_cut)).nonzero()
    firm, market = x.values[rows], y.values[rows]
    return Extremes(
        rows, firm, market, _top(firm, x_cut, firm), _top(market, y_cut, firm)
    )


def _top(values: Floats, cut: float, tiebreak: Floats) -> Top:
    (rows,) = (values >= cut).nonzero()
    rows = rows[(-values[rows]).argsort()]
    falling = values[rows]
    if (falling[1:] < falling[:-1]).all():
        return Top(rows, falling, np.arange(len(rows)))
    # The order of equal values must not depend on their place in the sample.
    rows = rows[np.lexsort((tiebreak[rows], -falling))]
    return Top(rows, falling, ranks_from_top(falling))


def joint_depths(x: Sample, y: Sample, k: int) -> Ints:
    """Return how deep in its milder margin each of the k + 1 most extreme pairs lies."""
    return np.rint((len(x) + 1) / joint_scale(x.values, y.values, k) - 1).astype(
        np.intp
    )
