"""The tail quotient correlation test of asymptotic independence."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._inputs import checks, samples
from .._inputs.doubts import CannotEstimate
from .._inputs.samples import Sample
from .._inputs.types import Floats, Ints
from ..formulas.extremes import ranks_from_top, tail_quotient_correlation
from . import gev


@dataclass(frozen=True)
class TQCCResult:
    """The coefficient q as `statistic`, its scaled form `chi_square`, and `pvalue`."""

    statistic: float
    pvalue: float
    chi_square: float


def tqcc_test(
    x: ArrayLike,
    y: ArrayLike,
    *,
    threshold: float = 0.95,
    margins: Literal["gev", "rank"] = "gev",
) -> TQCCResult:
    r"""Test tail independence: a small p-value speaks for asymptotic dependence.

    On unit Fréchet margins, with u the smaller of the two `threshold` quantiles,

    .. math:: q = \frac{A + B - 2}{AB - 1}, \quad
              A = \max_i \frac{X_i \vee u}{Y_i \vee u}, \quad
              B = \max_i \frac{Y_i \vee u}{X_i \vee u},

    and :math:`2n(1 - e^{-1/u})\,q` is referred to χ² with 4 degrees of freedom.
    Reference: Zhang, Zhang and Cui (2017).

    Parameters
    ----------
    margins
        "gev" fits a generalised extreme value law to each whole series, as Wang, Chen
        and Li do; "rank" uses ranks. The two can give opposite verdicts.

    Returns
    -------
    :
        A `TQCCResult`.

    See Also
    --------
    ~tailgini.formulas.extremes.tail_quotient_correlation

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.ClaytonPareto(0.3, 3).sample(2000, rng=1)
    >>> tg.tqcc_test(x, y, margins="rank").pvalue < 0.05
    True
    """
    threshold = checks.level(threshold, "threshold")
    checks.option(margins, "margins", ("gev", "rank"))
    x, y = samples.checked(x, y)
    n, needed = len(x), max(math.ceil((2 - 1e-9) / (1 - threshold)), 10)
    if n < needed:
        raise CannotEstimate(
            f"threshold = {threshold} needs at least {needed} rows and there are "
            f"{n}; lower the threshold or use a longer sample."
        )
    firm, x_cut = _frechet(x, threshold, margins, "x")
    market, y_cut = _frechet(y, threshold, margins, "y")
    u = min(x_cut, y_cut)
    q = tail_quotient_correlation(firm, market, u)
    chi_square = float(-2 * n * math.expm1(-1 / u) * q)
    return TQCCResult(q, float(special.chdtrc(4, chi_square)), chi_square)


def _frechet(
    x: Sample, threshold: float, margins: str, name: str
) -> tuple[Floats, float]:
    """Return the sample on the unit Fréchet scale, and its `threshold` quantile."""
    values, n, order = x.values, len(x), x.once(_falling_order)
    below, share = divmod((n - 1) * threshold, 1)
    lower, upper = order[n - 1 - int(below)], order[n - 2 - int(below)]
    if values[lower] + share * (values[upper] - values[lower]) == values[order[0]]:
        raise CannotEstimate(
            f"threshold = {threshold} leaves an empty tail: the largest values of "
            f"{name} are all tied. Lower the threshold, or use data that vary."
        )
    scaled = np.empty(n)
    # The firms of a report share the market's margins.
    scaled[order] = x.once(_by_gev if margins == "gev" else _by_ranks)
    return scaled, scaled[lower] + share * (scaled[upper] - scaled[lower])


def _falling_order(x: Sample) -> Ints:
    return x.values.argsort()[::-1]


def _by_gev(x: Sample) -> Floats:
    return gev.to_frechet(x.values[x.once(_falling_order)])


def _by_ranks(x: Sample) -> Floats:
    falling = x.values[x.once(_falling_order)]
    return -1 / np.log((len(x) - ranks_from_top(falling)) / (len(x) + 1))
