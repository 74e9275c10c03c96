"""Measures built from MES and tail Gini, and the decomposition of a portfolio."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._inputs import checks, pairing
from .._inputs.checks import Floats, PerK, TailSize
from .._inputs.doubts import collect, one_of_each, warn
from . import choice, ranks
from .concomitants import Concomitants
from .estimate import plain
from .marginal import mes, tail_gini


def tail_gini_covariation(
    x: Any, y: Any, k: TailSize, p: float | None = None, **options: Any
) -> Any:
    r"""Return TGV, the tail's variability for each unit of its mean loss.

    .. math:: \mathrm{TGV} = \mathrm{TG} / \mathrm{MES}

    Both parts are extrapolated by one factor, so p does not change it. The options
    are those of `mes`. Reference: Hou and Wang (2021), (4.7).

    >>> import tailgini as tg
    >>> x, y = tg.models.TransformedCauchy().sample(50_000, rng=1)
    >>> round(tg.tail_gini_covariation(x, y, k=2000), 1)
    0.5
    """
    return covariation(*_mean_and_gini(x, y, k, p, options))


def marginal_gini_shortfall(
    x: Any,
    y: Any,
    k: TailSize,
    p: float | None = None,
    *,
    loading: float = 1.0,
    **options: Any,
) -> Any:
    r"""Return MGS: marginal expected shortfall plus a charge for variability.

    .. math:: \mathrm{MGS} = \mathrm{MES} + \lambda\,\mathrm{TG}

    `loading` is λ, and the options are those of `mes`. Reference: Hou and Wang
    (2021), (4.9).

    >>> import tailgini as tg
    >>> x, y = tg.models.TransformedCauchy().sample(2000, rng=1)
    >>> tg.marginal_gini_shortfall(x, y, 100, loading=0) == tg.mes(x, y, 100).value
    True
    """
    loading = checks.number(loading, "loading", 0, closed=True)
    return gini_shortfall(*_mean_and_gini(x, y, k, p, options), loading)


def tail_gini_correlation(
    x: Any, y: Any, k: TailSize, *, negative: str = "drop"
) -> Any:
    r"""Return TGR at level k/n: how closely the firm's tail follows the market's.

    .. math:: \mathrm{TGR} = \frac{\mathrm{TG}(X \vee X_{n-k,n};\, Y)}{\mathrm{TG}(X; X)}

    It is 1 for y = x, and can exceed 1. Reference: Hou and Wang (2021), (4.8).

    >>> import tailgini as tg
    >>> x, y = tg.models.TransformedCauchy().sample(2000, rng=1)
    >>> tg.tail_gini_correlation(x, x, k=100)
    1.0
    """
    x, y = pairing.pair(x, y)
    k = choice.resolve(k, x, least=2)
    top = ranks.largest(x, ranks.most(k) + 1)
    with collect() as doubts:
        tail_gini(x, y, k, negative="keep")
        own = tail_gini(x, x, k, negative=negative).value
    if (flat := ranks.first_where(own == 0, k)) is not None:
        raise ValueError(
            f"k = {flat} leaves a tail in which the losses of x are all tied, so TGR "
            'divides by 0. Use a larger k, or negative="keep".'
        )
    warn(*one_of_each(doubts))
    floored = [
        Concomitants(np.maximum(x, top[size]), y, size, negative).tail_gini()
        for size in np.atleast_1d(k)
    ]
    return plain(np.reshape(floored, np.shape(k)) / own)


def tail_contributions(losses: Any, weights: Any, k: int) -> pd.DataFrame:
    r"""Split a portfolio's expected shortfall and tail Gini at k/n among its assets.

    With :math:`Y = \sum_j w_j X_j`, asset j contributes :math:`w_j\,\mathrm{MES}(X_j; Y)`
    and :math:`w_j\,\mathrm{TG}(X_j; Y)`. Gains are kept, so the columns "mes" and
    "tail_gini" add up to the portfolio's own values with ``negative="keep"``.
    Reference: Hou and Wang (2021), (4.4) and (4.5).

    Parameters
    ----------
    losses
        A table with one column an asset.
    weights
        One for each column: in order, or by name in a Series or dict.

    Examples
    --------
    >>> import tailgini as tg
    >>> banks = tg.to_losses(tg.datasets.us_stock_prices()[["BAC", "JPM"]])
    >>> tg.tail_contributions(banks, [0.5, 0.5], k=200).columns.tolist()
    ['weight', 'mes', 'tail_gini']
    """
    table, values, weights = _portfolio(losses, weights)
    total = values @ weights
    parts = [_on_portfolio(x, total, k) for x in values.T]
    warn(*parts[0].doubts())
    table["mes"] = weights * [part.mes() for part in parts]
    table["tail_gini"] = weights * [part.tail_gini() for part in parts]
    return table


def excess_contributions(losses: Any, weights: Any, k: int) -> pd.DataFrame:
    r"""Split the tail Gini of a portfolio's excess losses among its assets.

    With :math:`Y^* = \sum_j w_j (X_j - X_{j;n-k,n})^+`, asset j contributes

    .. math:: w_j \cdot \mathrm{TGR}(X_j; Y^*) \cdot \mathrm{TG}(X_j; X_j).

    The columns are "weight", "tgr", "own_tail_gini" and their product "tail_gini",
    which adds up to the tail Gini of Y* with ``negative="keep"``. Arguments are as in
    `tail_contributions`. Reference: Hou and Wang (2021), (4.6).

    >>> import tailgini as tg
    >>> banks = tg.to_losses(tg.datasets.us_stock_prices()[["BAC", "JPM"]])
    >>> tg.excess_contributions(banks, [0.5, 0.5], k=200).index.tolist()
    ['BAC', 'JPM']
    """
    table, values, weights = _portfolio(losses, weights)
    own = [_on_portfolio(x, x, k) for x in values.T]
    excess = np.maximum(values - [part.market.values[-1] for part in own], 0)
    total = excess @ weights
    with collect() as doubts:
        table["tgr"] = [
            tail_gini_correlation(x, total, k, negative="keep") for x in values.T
        ]
    warn(*dict.fromkeys(doubts))
    table["own_tail_gini"] = [part.tail_gini() for part in own]
    table["tail_gini"] = table.prod(axis=1)
    return table


def covariation(mean: PerK, gini: PerK) -> PerK:
    if np.any(mean == 0):
        raise ValueError("MES = 0, so TGV is not defined; use negative='zero'.")
    return gini / mean


def gini_shortfall(mean: PerK, gini: PerK, loading: float) -> PerK:
    return mean + loading * gini


def _mean_and_gini(
    x: Any, y: Any, k: TailSize, p: float | None, options: dict[str, Any]
) -> tuple[PerK, PerK]:
    with collect() as doubts:
        values = (
            mes(x, y, k, p, **options).value,
            tail_gini(x, y, k, p, **options).value,
        )
    warn(*dict.fromkeys(doubts))
    return values


def _on_portfolio(x: Floats, total: Floats, k: int) -> Concomitants:
    return Concomitants(x, total, checks.one_tail_size(k, len(x)), "keep")


def _portfolio(losses: Any, weights: Any) -> tuple[pd.DataFrame, Floats, Floats]:
    losses = pd.DataFrame(losses)
    names = losses.columns
    if isinstance(weights, pd.Series | Mapping):
        if set(weights.keys()) != set(names):
            raise ValueError(
                f"weights are for {list(weights.keys())}; give one for each column of "
                f"losses, {list(names)}."
            )
        weights = [weights[name] for name in names]
    weights = checks.sample(weights, "weights")
    if len(weights) != len(names):
        raise ValueError(
            f"weights has {len(weights)} entries; give one for each of the "
            f"{len(names)} columns of losses."
        )
    table = pd.DataFrame({"weight": weights}, index=names)
    return table, checks.finite(losses, "losses"), weights
