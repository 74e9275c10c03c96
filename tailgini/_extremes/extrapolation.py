"""Extrapolation from the intermediate level k/n to p: (2.5) of Wang, Chen and Li."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._core.paths import least, most, plain
from .._inputs import checks
from .._inputs.doubts import CannotEstimate, Doubt
from .._inputs.types import Sizes, Values


def extrapolation_factor(
    k: ArrayLike, n: int, p: float, gamma: ArrayLike, eta: ArrayLike = 1.0
) -> Values:
    r"""Return the factor that carries MES or tail Gini from level k/n out to p.

    .. math:: \Bigl(\frac{k}{np}\Bigr)^{1 - 1/\eta + \gamma}

    η = 1 is asymptotic dependence. `k`, `gamma` and `eta` may be paths. Reference:
    Wang, Chen and Li, (2.5).

    Returns
    -------
    :
        The factor: a float, or an array along a path.

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.extrapolation_factor(k=100, n=1000, p=0.001, gamma=0.5)
    10.0
    """
    n, p = checks.count(n, "n", 2), checks.probability(p)
    gamma, eta = checks.floats(gamma, "gamma"), checks.floats(eta, "eta")
    for values, name in (gamma, "gamma"), (eta, "eta"):
        checks.number(values.min(), name, 0)
        checks.number(values.max(), name, 0)
    d = checks.tail_size(k, n) / (n * p)
    return plain(growth(d, exponent(gamma, eta)))


def days_in_tail(n: int, p: float) -> int:
    """Return ⌊np⌋, where rounding alone must not lose a day."""
    return int(n * p * (1 + 1e-12))


def exponent(gamma: Values, eta: Values | None) -> Values:
    return gamma if eta is None else 1 - 1 / eta + gamma


def growth(d: Values, power: Values) -> Values:
    """Return d^power, for the extrapolation ratio d = k/(np)."""
    if not most(abs(power * np.log(d))) < 709:
        raise CannotEstimate(
            f"p is out of reach with an exponent of {least(power):.3g}; "
            "use a p closer to k/n, or another k."
        )
    return np.power(d, power)


def inward_doubts(k: Sizes, n: int, p: float) -> list[Doubt]:
    if p * n <= least(k) * (1 + 1e-9):
        return []
    message = (
        f"p = {p:g} is above k/n = {least(k) / n:.3g}, so the power law is carried "
        f"back into the body of the data. Use k of at least {math.ceil(p * n - 1e-9)}, "
        "or a smaller p."
    )
    return [Doubt("p above k/n", message)]
