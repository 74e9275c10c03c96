"""What an interval is computed from."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from .._inputs.samples import Sample
from .._inputs.types import Floats, Ints, Negative
from ..formulas.extremes import exponent
from . import ranks

Ends: TypeAlias = tuple[float, float]


class Influence(NamedTuple):
    """How much the observations at `positions` move an estimate; the others do not.

    To first order the estimate's error is the sum of the values, less its mean.
    """

    positions: Ints
    values: Floats


class Steps(NamedTuple):
    """The functions of this folder that serve one estimator.

    `asymptotic` takes a critical value, and `robust` that and a standard error. An
    estimator with no correction for bias has no `robust` step.
    """

    influence: Callable[["Fit"], Influence]
    asymptotic: Callable[["Fit", float], Ends]
    robust: Callable[["Fit", float, float], Ends] | None = None


class Fit(NamedTuple):
    """An estimate at one k. The defaults stand for what the estimator does not use."""

    steps: Steps
    x: Sample
    # x again, for a measure of one loss.
    y: Sample
    # How many ranks the whole path needs, so that its points share one ranking.
    depth: int
    value: float
    k: int
    # The tail probability of a measure of loss, its estimate at k/n, and k/(np).
    p: float = 0
    intermediate: float = 0
    d: float = 1
    gamma: float = 0
    k_gamma: int = 0
    eta: float = 1
    k_eta: int = 0
    negative: Negative = "keep"
    # Of Weissman's quantile, for the second-order term.
    correction: float = 1
    # Of extended Gini shortfall, as in `formulas.shortfall.weight`.
    r: float = 2
    factor: float = 0
    bandwidth: float = 0

    @property
    def exponent(self) -> float:
        return float(exponent(self.gamma, self.eta))

    @property
    def extremes(self) -> ranks.Extremes:
        return self.x.once(ranks.extremes, self.y, self.depth)
