"""Measures built from MES and tail Gini: Hou and Wang (2021), (4.7) to (4.9)."""

from functools import partial
from typing import TypedDict, Unpack, get_args

import numpy as np
from numpy.typing import ArrayLike

from .. import formulas
from .._extremes import hill
from .._inputs import checks, samples
from .._inputs.doubts import CannotEstimate, collect, one_of_each, warn
from .._inputs.types import Negative, Regime, TailSize, Values
from .mes import mes
from .steps import worst_days
from .tail_gini import tail_gini


class Options(TypedDict, total=False):
    k_gamma: TailSize | None
    k_eta: TailSize | None
    regime: Regime
    negative: Negative
    reduce_bias: bool


def tail_gini_covariation(
    x: ArrayLike,
    y: ArrayLike,
    k: TailSize,
    p: float | None = None,
    **options: Unpack[Options],
) -> Values:
    r"""Return TGV, the tail's variability for each unit of its mean loss.

    .. math:: \mathrm{TGV} = \mathrm{TG} / \mathrm{MES}

    Both parts are extrapolated by one factor, so p does not change it. The options
    are those of `mes`. Reference: Hou and Wang (2021), (4.7).

    Returns
    -------
    :
        A float, or an array along a path of k.

    See Also
    --------
    ~tailgini.formulas.tail_gini.tail_gini_covariation

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.TransformedCauchy().sample(50_000, rng=1)
    >>> round(tg.tail_gini_covariation(x, y, k=2000), 1)
    0.5
    """
    mean, gini = _mean_and_gini(x, y, k, p, options)
    if np.any(mean == 0):
        raise CannotEstimate("MES = 0, so TGV is not defined; use negative='zero'.")
    return formulas.tail_gini.tail_gini_covariation(mean, gini)


def marginal_gini_shortfall(
    x: ArrayLike,
    y: ArrayLike,
    k: TailSize,
    p: float | None = None,
    *,
    loading: float = 1.0,
    **options: Unpack[Options],
) -> Values:
    r"""Return MGS: marginal expected shortfall plus a charge for variability.

    .. math:: \mathrm{MGS} = \mathrm{MES} + \lambda\,\mathrm{TG}

    `loading` is λ, and the options are those of `mes`. Reference: Hou and Wang
    (2021), (4.9).

    Returns
    -------
    :
        A float, or an array along a path of k.

    See Also
    --------
    ~tailgini.formulas.tail_gini.marginal_gini_shortfall

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.TransformedCauchy().sample(2000, rng=1)
    >>> tg.marginal_gini_shortfall(x, y, 100, loading=0) == tg.mes(x, y, 100).value
    True
    """
    loading = checks.number(loading, "loading", 0, closed=True)
    mean, gini = _mean_and_gini(x, y, k, p, options)
    return formulas.tail_gini.marginal_gini_shortfall(mean, gini, loading)


def tail_gini_correlation(
    x: ArrayLike, y: ArrayLike, k: TailSize, *, negative: Negative = "drop"
) -> Values:
    r"""Return TGR at level k/n: how closely the firm's tail follows the market's.

    .. math:: \mathrm{TGR} = \frac{\mathrm{TG}(X \vee X_{n-k,n};\, Y)}{\mathrm{TG}(X; X)}

    It is 1 for y = x, and can exceed 1. Reference: Hou and Wang (2021), (4.8).

    Returns
    -------
    :
        A float, or an array along a path of k.

    See Also
    --------
    ~tailgini.formulas.tail_gini.tail_gini_correlation

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.TransformedCauchy().sample(2000, rng=1)
    >>> tg.tail_gini_correlation(x, x, k=100)
    1.0
    """
    checks.option(negative, "negative", get_args(Negative))
    x, y = samples.checked(x, y)
    k = hill.resolve(k, x, fewest=2)
    *_, doubts = worst_days(x, y, k, "keep", fewest=2)
    with collect() as of_own:
        own = tail_gini(x, x, k, negative=negative).value
    if (flat := checks.first_where(own == 0, k)) is not None:
        raise CannotEstimate(
            f"k = {flat} leaves a tail in which the losses of x are all tied, so TGR "
            'divides by 0. Use a larger k, or negative="keep".'
        )
    # Where the threshold of x is a gain, the tail may hold too few losses.
    for size, floor in checks.points(k, x.largest(k)[k]):
        if floor <= 0:
            worst_days(x, y, size, negative, fewest=2)
    warn(*one_of_each(doubts + of_own))
    at_one_k = partial(formulas.tail_gini.tail_gini_correlation, x.values, y.values)
    return checks.plain(np.vectorize(at_one_k, [float])(k, negative))


def _mean_and_gini(
    x: ArrayLike, y: ArrayLike, k: TailSize, p: float | None, options: Options
) -> tuple[Values, Values]:
    with collect() as doubts:
        values = (
            mes(x, y, k, p, **options).value,
            tail_gini(x, y, k, p, **options).value,
        )
    warn(*doubts)
    return values
