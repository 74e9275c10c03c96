"""Splitting the risk of a portfolio among its assets: Hou and Wang (2021), Section 4."""

import math
from collections.abc import Hashable, Mapping
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._extremes.extrapolation import extrapolation_factor
from .._extremes.hill import choose_k, hill
from .._inputs import checks, samples
from .._inputs.doubts import collect, one_of_each, warn
from .._inputs.types import Floats
from ..formulas.extremes import order_statistic
from ..formulas.tail_gini import tail_gini
from .derived import tail_gini_correlation
from .steps import worst_days

Weights: TypeAlias = ArrayLike | Mapping[Hashable, float] | pd.Series


def tail_contributions(
    losses: pd.DataFrame | ArrayLike,
    weights: Weights,
    k: int | Literal["auto"],
    p: float | None = None,
    *,
    reduce_bias: bool = False,
) -> pd.DataFrame:
    r"""Split a portfolio's expected shortfall and tail Gini among its assets.

    With :math:`Y = \sum_j w_j X_j`, asset j contributes :math:`w_j\,\mathrm{MES}(X_j; Y)`
    and :math:`w_j\,\mathrm{TG}(X_j; Y)`. Gains are kept, and every part is carried from
    k/n to p with the portfolio's γ̂. So the column "mes" adds up to `extreme_shortfall`
    of Y, and "tail_gini" to `tail_gini` of Y on itself with ``negative="keep"``. Where p
    is k/n or more, both are the sample's own at p.
    Reference: Hou and Wang (2021), (4.4) and (4.5).

    Parameters
    ----------
    losses
        A table with one column an asset.
    weights
        One for each column: in order, or by name in a Series or dict.
    k, p, reduce_bias
        As in `extreme_shortfall`, applied to Y; a p of None means k/n.

    Returns
    -------
    :
        A DataFrame indexed by asset, with "weight", "mes" and "tail_gini".

    Examples
    --------
    >>> import tailgini as tg
    >>> banks = tg.to_losses(tg.datasets.us_stock_prices()[["BAC", "JPM"]])
    >>> tg.tail_contributions(banks, [0.5, 0.5], k=200).columns.tolist()
    ['weight', 'mes', 'tail_gini']
    """
    table, values, weights = _portfolio(losses, weights)
    total = values @ weights
    (y,), n = samples.checked(total), len(total)
    k = choose_k(y) if checks.is_auto(k) else checks.one_tail_size(k, n)
    p = k / n if p is None else checks.tail_probability(p)
    days, growth = checks.days_in_tail(n, p), 1.0
    with collect() as doubts:
        if days < k:
            gamma = hill(y, k, reduce_bias=reduce_bias).value
            days, growth = k, float(extrapolation_factor(k, n, p, gamma))
    *_, of_tail = worst_days(y, y, checks.one_tail_size(days, n), "keep", fewest=2)
    warn(*one_of_each(doubts + [d for d in of_tail if d.code.startswith("ties")]))
    ginis = np.array([tail_gini(x, total, days, "keep") for x in values.T])
    table["mes"] = growth * weights * (_shares_of_days(total, max(k, n * p)) @ values)
    table["tail_gini"] = growth * weights * ginis
    return table


def _shares_of_days(total: Floats, mass: float) -> Floats:
    """Return each day's weight in ES over `mass` days; those at VaR share what is left."""
    threshold = np.sort(total)[-math.ceil(mass)]
    above, at = total > threshold, total == threshold
    return np.where(at, (mass - above.sum()) / at.sum(), above) / mass


def excess_contributions(
    losses: pd.DataFrame | ArrayLike, weights: Weights, k: int
) -> pd.DataFrame:
    r"""Split the tail Gini of a portfolio's excess losses among its assets.

    With :math:`Y^* = \sum_j w_j (X_j - X_{j;n-k,n})^+`, asset j contributes

    .. math:: w_j \cdot \mathrm{TGR}(X_j; Y^*) \cdot \mathrm{TG}(X_j; X_j).

    The columns are "weight", "tgr", "own_tail_gini" and their product "tail_gini",
    which adds up to the tail Gini of Y* with ``negative="keep"``. Arguments are as in
    `tail_contributions`. Reference: Hou and Wang (2021), (4.6).

    Returns
    -------
    :
        A DataFrame indexed by asset, with those four columns.

    Examples
    --------
    >>> import tailgini as tg
    >>> banks = tg.to_losses(tg.datasets.us_stock_prices()[["BAC", "JPM"]])
    >>> tg.excess_contributions(banks, [0.5, 0.5], k=200).index.tolist()
    ['BAC', 'JPM']
    """
    table, values, weights = _portfolio(losses, weights)
    k = checks.one_tail_size(k, len(values))
    excess = np.maximum(values - [order_statistic(x, k) for x in values.T], 0)
    total = excess @ weights
    with collect() as doubts:
        table["tgr"] = [
            tail_gini_correlation(x, total, k, negative="keep") for x in values.T
        ]
    warn(*doubts)
    table["own_tail_gini"] = [tail_gini(x, x, k, "keep") for x in values.T]
    table["tail_gini"] = table.prod(axis=1)
    return table


def _portfolio(
    losses: pd.DataFrame | ArrayLike, weights: Weights
) -> tuple[pd.DataFrame, Floats, Floats]:
    frame = pd.DataFrame(losses)
    names = frame.columns
    if isinstance(weights, pd.Series | Mapping):
        if set(weights.keys()) != set(names):
            raise ValueError(
                f"weights are for {list(weights.keys())}; give one for each column of "
                f"losses, {list(names)}."
            )
        weights = [weights[name] for name in names]
    weights = samples.column(weights, "weights")
    if len(weights) != len(names):
        raise ValueError(
            f"weights has {len(weights)} entries; give one for each of the "
            f"{len(names)} columns of losses."
        )
    table = pd.DataFrame({"weight": weights}, index=names)
    return table, samples.finite(frame, "losses"), weights
