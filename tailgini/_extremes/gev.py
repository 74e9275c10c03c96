"""Unit Fréchet margins from a generalised extreme value law, by maximum likelihood.

scipy's genextreme.fit depends on the units, can stop far from the maximum, and is slow.
Here z has that law if u = log(1 + az)/a has a Gumbel law of some rate b. The location
of u then has a closed form, which leaves (a, b) for Newton's method.
"""

import math

import numpy as np
from scipy import optimize

from .._inputs.doubts import CannotEstimate
from .._inputs.types import Floats


def to_frechet(ordered: Floats) -> Floats:
    z = ordered - ordered[len(ordered) // 2]
    z /= np.abs(z).mean()
    # For returns the support ends just past the largest value; claims have no such end.
    is_skewed = z.max() >= -3 * z.min()
    start = np.array(
        [-0.5 / min(z.min(), -0.1) if is_skewed else -0.98 / max(z.max(), 2), 0.6]
    )
    with np.errstate(all="ignore"):
        a, b = _newton(start, z)
    # With many ties at the least value, the likelihood grows without end.
    if not 1 + a * z.min() > 1e-8:
        raise CannotEstimate(
            "No generalised extreme value law fits these data, so the test can use "
            "only rank margins."
        )
    # Rounding can put the end of the support just below the largest value.
    logs = b * np.log1p(np.maximum(a * z, np.nextafter(-1, 0))) / a
    return np.exp(np.minimum(logs + math.log(np.exp(-logs).mean()), 300))


def _cost(at: Floats, z: Floats) -> tuple[float, Floats, Floats]:
    """Return minus the mean log likelihood, with u and the weights of its derivatives."""
    a, b = at
    u = np.log1p(a * z) / a
    # Measured from the least value, so that a very large gain cannot overflow.
    weights = np.exp(-b * (u - u[-1]))
    total = weights.sum()
    cost = (a + b) * u.sum() / len(z) + np.log(total / b) - b * u[-1]
    # Below a shape a/b of −1 the likelihood has no maximum.
    return cost if np.isfinite(cost) and a > -b else math.inf, u, weights / total


def _newton(at: Floats, z: Floats) -> Floats:
    cost, u, weights = _cost(at, z)
    for _ in range(50):
        (a, b), w = at, z / (1 + at[0] * z)
        slope, gap = (w - u) / a, 1 / len(z) - weights
        gradient = np.array([b * (gap @ slope) + w.sum() / len(z), gap @ u - 1 / b])
        centred = np.array([b * (slope - weights @ slope), u - weights @ u])
        own = -b * (gap @ (w * w + 2 * slope)) / a - w @ w / len(z)
        hessian = (centred * weights) @ centred.T
        hessian += np.array([[own, gap @ slope], [gap @ slope, b**-2]])
        if not np.isfinite(hessian).all():
            break
        sizes, axes = np.linalg.eigh(hessian)
        step = axes @ (gradient @ axes / np.abs(sizes))
        if gradient @ step < 1e-11:
            return at - step
        for _ in range(30):
            if (trial := _cost(at - step, z))[0] < cost:
                break
            step /= 2
        else:
            break
        at, (cost, u, weights) = at - step, trial
    # Newton's method stalls where the best fit lies on the edge of the support.
    options = {"xatol": 1e-7, "maxiter": 3000}
    fit = optimize.minimize(
        lambda v: _cost(v, z)[0], at, (), "Nelder-Mead", options=options
    )
    return fit.x if fit.success else np.full(2, np.nan)
