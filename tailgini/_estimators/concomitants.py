"""Averages of x over the rows where y is largest: MES and tail Gini at level k/n."""

import numpy as np

from .._inputs.checks import Floats, PerK
from .._inputs.doubts import Doubt
from . import ranks, tail_index

NEGATIVE = ("drop", "zero", "keep")


class Concomitants:
    """The values of x on the market's worst rows, worst first.

    Running sums give every k at once. Rows tied with the threshold are outside the
    tail, as in the printed estimators.
    """

    def __init__(self, x: Floats, y: Floats, k: PerK, negative: str) -> None:
        self.n, self.k, self.negative = len(x), k, negative
        self.market = ranks.top(y, ranks.most(k) + 1, tiebreak=x)
        tail_index.require_tail(self.market.values, ranks.least(k), "k", "y")
        self.raw = x[self.market.rows]
        self.last = self.market.above[k] - 1
        self.values = self.raw if negative == "keep" else np.maximum(self.raw, 0)
        self.losses = (self.raw > 0).cumsum()[self.last]
        self.kept = self.losses if negative == "drop" else self.last + 1

    def mes(self) -> PerK:
        self._require(1)
        rows = self.k - (self.last + 1 - self.kept)
        return self.values.cumsum()[self.last] / rows

    def tail_gini(self) -> PerK:
        self._require(2)
        values, rank = self.values, -1.0 * self.market.above
        # Only differences matter; centring keeps a large shift from costing digits.
        if self.negative == "drop":
            is_loss = values > 0
            values, rank = (values - values[is_loss.argmax()]) * is_loss, rank * is_loss
        else:
            values = values - values[0]
        last, k, n = self.last, 1.0 * self.k, self.n
        pairs = self.kept * (values * rank).cumsum()[last]
        pairs -= values.cumsum()[last] * rank.cumsum()[last]
        return pairs * (4 * n / (n + 1) / (k * k * (k - 1)))

    def doubts(self) -> list[Doubt]:
        doubts = ranks.tie_doubts(self.last + 1 < self.k, self.k, "y")
        dropped = self.last + 1 - self.kept
        is_many = dropped > self.k / 10
        k = ranks.first_where(is_many, self.k)
        if k is not None:
            message = (
                f'negative="drop" discards {ranks.first_where(is_many, dropped)} of the '
                f"{k} tail rows, where x is not a loss, and that biases the estimate. "
                'Compare with negative="keep".'
            )
            doubts.append(Doubt("many gains dropped", message))
        return doubts

    def _require(self, rows: int) -> None:
        usable = self.last + 1 if self.negative == "keep" else self.losses
        # Zeroed gains still pair with a single loss; dropped ones do not.
        is_short = (self.kept < rows) | (usable < 1)
        k = ranks.first_where(is_short, self.k)
        if k is not None:
            advice = "" if self.negative == "keep" else ' or negative="keep"'
            raise ValueError(
                f"k = {k} leaves an empty tail: {ranks.first_where(is_short, usable)} "
                f"usable row(s) with negative={self.negative!r}, and the estimate needs "
                f"{rows}. Use a larger k{advice}."
            )
        if (
            rows > 1
            and self.market.values[0] == self.market.values[ranks.least(self.last)]
        ):
            raise ValueError(
                f"k = {ranks.least(self.k)} leaves a tail in which y is all tied, so its "
                "rows have no order. Use a larger k."
            )
