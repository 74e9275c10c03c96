"""Rules that choose k. They are this book's choice, and not the papers'."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import checks
from .._inputs.rows import Rows
from .._inputs.types import Sizes, TailSize
from . import second_order

_FEWEST = 15


def choose_k(x: ArrayLike, *, rule: Literal["amse", "guillou-hall"] = "amse") -> int:
    r"""Choose how many of the largest losses to treat as the tail.

    Only the m positive losses are used, so signed returns are fine. The result is kept
    between √m and n^(2/3), so that it grows with n while k/n falls, as the theorems
    require; it is never below 15. ``k="auto"`` uses the default rule.

    Parameters
    ----------
    rule
        "amse" minimises the estimated asymptotic mean squared error of Hill's
        estimator (Caeiro and Gomes, 2016):

        .. math:: k = \left(\frac{(1-\rho)^2 m^{-2\rho}}{-2\rho\beta^2}\right)
                  ^{1/(1-2\rho)}.

        "guillou-hall" takes the least k from which a statistic for Hill's bias stays
        above 1.25 (Guillou and Hall, 2001).

    Returns
    -------
    :
        The chosen k, an int.

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.QuadrantStudent().sample(2000, rng=1)
    >>> tg.choose_k(x) == tg.hill(x, k="auto").k
    True
    """
    checks.option(rule, "rule", _RULES)
    return _choose(Rows.of(x), rule)


def resolve(k: TailSize, rows: Rows, name: str = "k", least: int = 1) -> Sizes:
    """Check k, first choosing it from x if it is "auto"."""
    if checks.is_auto(k):
        return _choose(rows, "amse")
    return checks.tail_size(k, len(rows.samples[0]), name, least)


def _choose(rows: Rows, rule: str) -> int:
    x = rows.samples[0]
    positives = int(np.count_nonzero(x > 0))
    k = max(_RULES[rule](rows), math.sqrt(positives))
    return int(max(_FEWEST, min(k, second_order.largest_k(len(x)), positives - 1)))


def _least_amse(rows: Rows) -> float:
    rho, beta, m = rows.once(second_order.fit)
    if beta == 0:
        return m
    return m * ((1 - rho) ** 2 / (-2 * rho * beta**2 * m)) ** (1 / (1 - 2 * rho))


def _guillou_hall(rows: Rows) -> float:
    logs = second_order.positive_logs(rows)
    spacings = second_order.scaled_spacings(logs)
    k = np.arange(1, len(logs))
    total = spacings.cumsum()
    contrast = (k + 1) * total - 2 * (k * spacings).cumsum()
    ratio = np.divide(contrast, total, out=np.zeros(len(k)), where=total > 0)
    squares = np.r_[0, (3 * ratio**2 / k).cumsum()]
    k = k[: 2 * len(k) // 3]
    half = k // 2
    smoothed = (squares[k + half] - squares[k - half - 1]) / (2 * half + 1)
    return k[smoothed < 1.25**2].max(initial=0) + 1


_RULES = {"amse": _least_amse, "guillou-hall": _guillou_hall}
