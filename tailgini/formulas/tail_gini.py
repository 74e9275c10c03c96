"""The tail Gini functional at level k/n, and its kin: Hou and Wang (2021)."""

import numpy as np

from ._types import Floats, Negative, Sizes, Values
from .extremes import order_statistic, ranks_from_top
from .mes import worst_days


def tail_gini(
    x: Floats, y: Floats, k: Sizes, negative: Negative = "drop", n: int | None = None
) -> Values:
    """Return (2.17): 4n/(k²(k − 1)) · Σ (xᵢ − xⱼ)(Fᵢ − Fⱼ) over pairs of the worst days.

    F is the rank of y over n + 1; give n if x and y hold only the worst days. As
    printed, a pair with a gain is left out. "keep" and "zero" are as in `tail_mean`.
    """
    n, days = n or len(y), worst_days(y, k)
    x, above = x[days], ranks_from_top(y[days])
    threshold = above[k]
    if negative == "drop":
        x, above = x[x > 0], above[x > 0]
    elif negative == "zero":
        x = np.maximum(x, 0)
    m = np.maximum(above.searchsorted(threshold), 1)
    # Over m days, Σ (aᵢ − aⱼ)(bᵢ − bⱼ) is m Σab − Σa Σb, for a and b with any shift.
    a, b = x - x[0], above / -(n + 1)
    sum_a, sum_b, sum_ab = (v.cumsum()[m - 1] for v in (a, b, a * b))
    return 4 * n / k**2 / (k - 1) * (m * sum_ab - sum_a * sum_b)


def gini_over_mes(exponent: Values) -> Values:
    """Return 2c/(2 − c), the limit of tail Gini over MES; it is infinite from c = 2."""
    with np.errstate(divide="ignore"):
        return 2 * exponent / np.maximum(2 - exponent, 0)


def tail_gini_covariation(mes: Values, gini: Values) -> Values:
    """Return TGV, (4.7): the tail's variability for each unit of its mean loss."""
    return gini / mes


def tail_gini_correlation(
    x: Floats, y: Floats, k: int, negative: Negative = "drop"
) -> Values:
    """Return TGR, (4.8), at one k: how closely the firm's tail follows the market's."""
    floored = np.maximum(x, order_statistic(x, k))
    return tail_gini(floored, y, k, negative) / tail_gini(x, x, k, negative)


def marginal_gini_shortfall(mes: Values, gini: Values, loading: float) -> Values:
    """Return MGS, (4.9): MES plus a charge for variability."""
    return mes + loading * gini
