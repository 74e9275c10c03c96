"""Measures of one loss, given as a sample or as a scipy distribution: chapter 1.

Reference: Berkhouch, Lakhnati and Righi (2018), Section 3.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._inputs import checks, samples
from .._inputs.doubts import CannotEstimate, Doubt, warn
from .._inputs.types import Floats
from ..formulas import shortfall
from .distributions import is_distribution, wrap
from .weights import checked_loading


class Distribution(Protocol):
    """A scipy distribution, of the classic or the new kind."""

    cdf: Callable


Loss: TypeAlias = ArrayLike | pd.DataFrame | Distribution
Measured: TypeAlias = float | Floats | pd.Series


def gini_mean_difference(x: Loss, *, axis: int | None = 0) -> Measured:
    r"""Return the mean distance between two independent draws of the loss.

    .. math:: \mathrm{Gini}(X) = E|X - X'|

    On a sample the divisor is n(n − 1). Like every one-loss measure, this takes a
    sample or a scipy distribution and returns a float; a table gives one value for
    each column, or along `axis`. Reference: Berkhouch, Lakhnati and Righi (2018), (3.1).

    Returns
    -------
    :
        A float; for a table, an array or a Series with one value a column.

    See Also
    --------
    ~tailgini.formulas.shortfall.gini_mean_difference

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.gini_mean_difference([1, 2, 4, 9])
    4.333333333333333
    """
    if is_distribution(x):
        return 2 * wrap(x).spread(2)
    return _by_column(shortfall.gini_mean_difference, x, axis)


def extended_gini(x: Loss, r: float, *, axis: int | None = 0) -> Measured:
    r"""Return the extended Gini measure of variability, for r > 1.

    .. math:: \mathrm{EGini}_r(X) = 2\int_0^1 Q(u)\,[1 - r(1-u)^{r-1}]\,du

    A sample stands for its empirical distribution, so r = 2 gives (n − 1)/n times
    the Gini mean difference. Reference: Berkhouch, Lakhnati and Righi (2018), (3.5).

    Returns
    -------
    :
        A float; for a table, an array or a Series with one value a column.

    See Also
    --------
    ~tailgini.formulas.shortfall.extended_gini

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.extended_gini([1, 2, 4, 9], r=2)
    3.25
    """
    r = checks.number(r, "r", 1)
    if is_distribution(x):
        return 2 * wrap(x).spread(r)
    return _by_column(partial(shortfall.extended_gini, r=r), x, axis)


def value_at_risk(x: Loss, level: float, *, axis: int | None = 0) -> Measured:
    r"""Return the quantile of the loss at a confidence level such as 0.95.

    .. math:: \mathrm{VaR}(X) = \inf\{x : F(x) \ge \text{level}\}

    On a sample this is an observed loss, never an interpolation. Reference: Berkhouch,
    Lakhnati and Righi (2018), (3.9).

    Returns
    -------
    :
        A float; for a table, an array or a Series with one value a column.

    See Also
    --------
    ~tailgini.formulas.shortfall.value_at_risk

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.value_at_risk(range(1, 101), 0.95)
    95.0
    """
    level = checks.level(level)
    if is_distribution(x):
        return float(wrap(x).quantile(1 - level))
    return _by_column(shortfall.value_at_risk, x, axis, level)


def expected_shortfall(x: Loss, level: float, *, axis: int | None = 0) -> Measured:
    r"""Return the average of the worst share q = 1 − level of the losses.

    .. math:: \mathrm{ES}(X) = \frac1q \int_{1-q}^1 Q(u)\,du

    A distribution with no finite mean raises ValueError. Reference: Berkhouch,
    Lakhnati and Righi (2018), (3.10).

    Returns
    -------
    :
        A float; for a table, an array or a Series with one value a column.

    See Also
    --------
    ~tailgini.formulas.shortfall.expected_shortfall

    Examples
    --------
    >>> import tailgini as tg
    >>> from scipy import stats
    >>> round(tg.expected_shortfall(stats.norm(), 0.95), 4)
    2.0627
    """
    level = checks.level(level)
    if is_distribution(x):
        return float(wrap(x).tail_mean(1 - level))
    return _by_column(shortfall.expected_shortfall, x, axis, level)


def tail_extended_gini(
    x: Loss, level: float, r: float = 2, *, axis: int | None = 0
) -> Measured:
    r"""Return the variability of the worst share q = 1 − level of the losses.

    .. math:: \mathrm{TEGini}(X) = \frac{2}{q^2}\int_{1-q}^1
              Q(u)\,[q^{r-1} - r(1-u)^{r-1}]\,du

    Reference: Berkhouch, Lakhnati and Righi (2018), (3.8).

    Returns
    -------
    :
        A float; for a table, an array or a Series with one value a column.

    See Also
    --------
    ~tailgini.formulas.shortfall.tail_extended_gini

    Examples
    --------
    >>> import tailgini as tg
    >>> from scipy import stats
    >>> round(tg.tail_extended_gini(stats.norm(), 0.95, r=3), 6)
    0.026557
    """
    level, r = checks.level(level), checks.number(r, "r", 1)
    if is_distribution(x):
        return shortfall.gini_scale(1 - level, r) * wrap(x).spread(r, 1 - level)
    formula = partial(shortfall.tail_extended_gini, r=r)
    return _by_column(formula, x, axis, level, needs_spread=True)


def extended_gini_shortfall(
    x: Loss,
    level: float,
    r: float = 2,
    loading: float | None = None,
    *,
    method: Literal["exact", "grid"] = "exact",
    axis: int | None = 0,
) -> Measured:
    r"""Return expected shortfall plus a charge for the variability of the tail.

    .. math:: \mathrm{EGS}(X) = \mathrm{ES}(X) + \lambda\,\mathrm{TEGini}(X)

    Reference: Berkhouch, Lakhnati and Righi (2018), (3.11) and (5.1).

    Parameters
    ----------
    loading
        λ. None is half of `coherence_bound`; a loading past the bound warns.
    method
        "exact" applies the definition to the empirical distribution. "grid", for
        samples only, is the paper's rule: it weighs each order statistic whose i/n is
        strictly above the level by `egs_weight` at i/n.

    Returns
    -------
    :
        A float; for a table, an array or a Series with one value a column.

    See Also
    --------
    ~tailgini.formulas.shortfall.extended_gini_shortfall

    Examples
    --------
    >>> import tailgini as tg
    >>> round(tg.extended_gini_shortfall(range(1, 101), 0.95, loading=0.5), 6)
    98.8
    """
    level, r = checks.level(level), checks.number(r, "r", 1)
    checks.option(method, "method", ("exact", "grid"))
    if method == "grid" and is_distribution(x):
        raise ValueError("method = 'grid' needs a sample; use method='exact'.")
    q = 1 - level
    loading = checked_loading(loading, q, r)
    if is_distribution(x):
        law, factor = wrap(x), shortfall.spread_factor(q, r, loading)
        return float(law.tail_mean(q) + factor * law.spread(r, q))
    if method == "grid":
        formula = partial(shortfall.grid_shortfall, r=r, loading=loading)
        return _by_column(formula, x, axis, level)
    formula = partial(shortfall.extended_gini_shortfall, r=r, loading=loading)
    return _by_column(formula, x, axis, level, needs_spread=True)


def _by_column(
    formula: Callable[..., float],
    x: Loss,
    axis: int | None,
    level: float | None = None,
    needs_spread: bool = False,
) -> Measured:
    """Apply a formula to a sample or to each column, with the level if it takes one."""
    values = samples.finite(x, "x")
    if axis is not None and axis not in range(-values.ndim, values.ndim):
        raise ValueError(
            f"axis = {axis!r} is not an axis of x, whose shape is {values.shape}; use "
            f"0 to {values.ndim - 1}, or None for all values."
        )
    n = values.size if axis is None else values.shape[axis]
    if level is not None:
        require_rows(n, level, needs_spread)
        formula = partial(formula, level=level)
    elif n < 2:
        raise CannotEstimate("x has 1 row; a Gini measure needs at least 2.")
    if axis is None or values.ndim == 1:
        return float(formula(values.ravel()))
    result = np.apply_along_axis(formula, axis, values)
    if isinstance(x, pd.DataFrame):
        return pd.Series(result, index=x.axes[1 - axis % 2])
    return result


def require_rows(n: int, level: float, needs_spread: bool) -> None:
    size = shortfall.tail_size(n, level)
    if size < 1:
        raise CannotEstimate(
            f"level = {level:g} leaves an empty tail: it needs at least "
            f"{math.ceil((1 - 1e-9) / (1 - level))} rows and x has {n}. Lower the level or "
            "use a longer sample."
        )
    if size == 1 and needs_spread:
        message = (
            f"The tail holds one of the {n} rows, so it shows no spread. This level "
            f"needs at least {n + 1} rows."
        )
        warn(Doubt("one row in the tail", message))
