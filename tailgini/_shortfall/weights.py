"""How extended Gini shortfall weighs the quantiles of a loss."""

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import checks, samples
from .._inputs.doubts import Doubt, warn
from .._inputs.types import Floats
from ..formulas import shortfall


def coherence_bound(level: float, r: float = 2) -> float:
    r"""Return the largest loading at which extended Gini shortfall is coherent.

    .. math:: B = \frac{1}{2 (r - 1) q^{r - 2}}, \qquad q = 1 - \text{level}.

    Reference: Berkhouch, Lakhnati and Righi (2018), Proposition 3.13.

    Returns
    -------
    :
        The bound B, a float.

    See Also
    --------
    ~tailgini.formulas.shortfall.coherence_bound

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.coherence_bound(0.95, r=2)
    0.5
    """
    return shortfall.coherence_bound(1 - checks.level(level), checks.number(r, "r", 1))


def egs_weight(
    u: ArrayLike, level: float, r: float = 2, loading: float | None = None
) -> float | Floats:
    r"""Return the weight that extended Gini shortfall gives the u-quantile.

    .. math:: \phi(u) = \frac{q + 2\lambda\,[q^{r-1} - r (1 - u)^{r-1}]}{q^2}

    for u from `level` to 1, and 0 below, with q = 1 − level. ``loading=None`` is half
    the coherence bound. Reference: Berkhouch, Lakhnati and Righi (2018), (3.13).

    Returns
    -------
    :
        A float, or an array shaped like `u`.

    See Also
    --------
    ~tailgini.formulas.shortfall.weight

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.egs_weight([0.25, 0.5, 1.0], level=0.5).tolist()
    [0.0, 1.0, 3.0]
    """
    level, r = checks.level(level), checks.number(r, "r", 1)
    points = samples.floats(u, "u")
    outside = points[~((points >= 0) & (points <= 1))]
    if outside.size:
        raise ValueError(f"u = {outside[0]} must lie between 0 and 1.")
    q = 1 - level
    factor = shortfall.spread_factor(q, r, checked_loading(loading, q, r))
    depth = np.minimum((1 - points) / q, 1)
    in_tail = shortfall.weight(depth, r, factor) / q
    weights = np.where(points >= level, in_tail, 0.0)
    return weights if weights.ndim else float(weights)


def checked_loading(loading: float | None, q: float, r: float) -> float | None:
    if loading is None:
        return None
    loading = checks.number(loading, "loading", 0, closed=True)
    if loading > (bound := shortfall.coherence_bound(q, r)) * (1 + 1e-12):
        message = (
            f"loading = {loading:g} is past the coherence bound {bound:g}, so a "
            "larger loss can get a smaller risk. Use a loading no higher than the bound."
        )
        warn(Doubt("loading past the bound", message))
    return loading
