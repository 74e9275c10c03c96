"""The empirical likelihood interval of tail Kendall's tau, as in chapter 5."""

import math
from functools import cache

import numpy as np
from scipy import optimize

from .._inputs.doubts import Doubt, warn
from ..formulas.kendall import likelihood_ratio
from .fit import Ends, Fit, Influence
from .jackknife import PseudoValues, pseudo_values

_BEYOND_ANY_CUTOFF = 1e3


def influence(fit: Fit) -> Influence:
    rows, a, b, counts = fit.x.once(pseudo_values, fit.y, fit.k, fit.bandwidth)
    values = (a - counts @ a / (counts @ b) * b) / (counts @ b)
    return Influence(rows, values[:-1] - values[-1])


def interval(fit: Fit, z: float) -> Ends:
    low, high = bounds(fit.x.once(pseudo_values, fit.y, fit.k, fit.bandwidth), z)
    if low == high:
        message = (
            f"At k = {fit.k} every joint extreme is equally in step with the rest, so the "
            "interval shrinks to a point. Unless y is a function of x, raise k."
        )
        warn(Doubt("interval is a point", message))
    return low, high


def statistic(pseudo: PseudoValues, theta: float) -> float:
    """Return −2 log of the likelihood ratio: infinite if no weights fit θ."""
    # The last entry may stand for no observation.
    count = len(pseudo.a) if pseudo.counts[-1] else -1
    z = (pseudo.a - theta * pseudo.b)[:count]
    if np.abs(z).max() <= 1e-12 * np.abs(pseudo.b).max():
        return 0.0
    return likelihood_ratio(z, pseudo.counts[:count])


def bounds(pseudo: PseudoValues, z: float) -> Ends:
    """Return the θ in [−1, 1] whose statistic is at most z², the χ²₁ cut-off."""
    _, a, b, counts = pseudo
    root = float(counts @ a / (counts @ b))
    centre = min(max(root, -1.0), 1.0)

    @cache
    def excess(theta: float) -> float:
        # The square root is nearly linear in θ, so few steps find the crossing.
        return math.sqrt(min(statistic(pseudo, theta), _BEYOND_ANY_CUTOFF)) - z

    if centre != root and excess(centre) > 0:
        return centre, centre
    # A first guess just past the normal interval usually brackets the crossing.
    error = math.sqrt(counts @ (a - centre * b) ** 2) / abs(float(counts @ b))
    half_width = 1.3 * z * error

    def end(limit: float) -> float:
        inner = centre
        for outer in min(max(centre + limit * half_width, -1.0), 1.0), limit:
            if excess(outer) > 0:
                return optimize.brentq(excess, inner, outer, xtol=1e-11)
            inner = outer
        return limit

    if half_width < 1e-12:
        # A = θB in every observation, so the statistic is the same at every other θ.
        centre = round(centre, 12)
        return (centre, centre) if excess(centre + 1) > 0 else (-1.0, 1.0)
    return end(-1.0), end(1.0)
