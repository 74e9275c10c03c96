"""Hill's estimator of the tail index, and extrapolation along a power law."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from .._inputs import checks
from .._inputs.checks import Floats, PerK, TailSize
from .._inputs.doubts import Doubt, warn
from . import choice, ranks, second_order
from .estimate import Estimate, plain


def hill(x: Any, k: TailSize, *, reduce_bias: bool = False) -> Estimate:
    r"""Estimate the tail index γ from the k largest losses.

    .. math:: \hat\gamma = \frac1k \sum_{i=1}^k \log X_{n-i+1,n} - \log X_{n-k,n}

    The interval is exact for a Pareto tail, where kγ̂/γ has a gamma law. Reference:
    Hill (1975).

    Parameters
    ----------
    k
        A whole number, a sequence of them for a path, or "auto" for `choose_k`.
    reduce_bias
        Remove the estimated leading bias (Caeiro, Gomes and Pestana, 2005).

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.hill([8, 9, 10, 12, 15], k=2)
    Estimate(gamma: value=0.2939, k=2, n=5)
    """
    x = checks.sample(x, "x")
    k = choice.resolve(k, x)
    top = ranks.largest(x, ranks.most(k) + 1)
    gamma = gamma_of(x, top, k, "k", reduce_bias)
    warn(*threshold_doubts(top, k), *heavy_doubts(gamma))
    return Estimate(
        name="gamma",
        value=gamma,
        k=k,
        n=len(x),
        gamma=gamma,
        k_gamma=k,
        _samples=(x.copy(),),
        _bounds=_hill_bounds,
        _refit=partial(hill, k=k, reduce_bias=reduce_bias),
    )


def weissman_quantile(
    x: Any, k: TailSize, p: float, *, reduce_bias: bool = False
) -> Estimate:
    r"""Estimate the loss exceeded with probability p, which may be below 1/n.

    .. math:: \hat Q(1-p) = X_{n-k,n}\,\Bigl(\frac{k}{np}\Bigr)^{\hat\gamma}

    `k` and `reduce_bias` are as in `hill`. Reference: Weissman (1978).

    >>> import tailgini as tg
    >>> round(tg.weissman_quantile([8, 9, 10, 12, 15], k=2, p=0.04).value, 2)
    19.67
    """
    x, p = checks.sample(x, "x"), checks.probability(p)
    k = choice.resolve(k, x)
    top = ranks.largest(x, ranks.most(k) + 1)
    gamma = gamma_of(x, top, k, "k", reduce_bias)
    warn(*threshold_doubts(top, k), *heavy_doubts(gamma), *inward_doubts(k, len(x), p))
    return Estimate(
        name="quantile",
        value=plain(top[k] * growth(k, len(x), p, exponent(gamma))),
        k=k,
        n=len(x),
        p=p,
        gamma=gamma,
        k_gamma=k,
        _samples=(x.copy(),),
        _bounds=_weissman_bounds,
        _refit=partial(weissman_quantile, k=k, p=p, reduce_bias=reduce_bias),
    )


def extrapolation_factor(k: Any, n: int, p: float, gamma: Any, eta: Any = 1.0) -> Any:
    r"""Return the factor that carries MES or tail Gini from level k/n out to p.

    .. math:: \Bigl(\frac{k}{np}\Bigr)^{1 - 1/\eta + \gamma}

    η = 1 is asymptotic dependence. `k`, `gamma` and `eta` may be paths. Reference:
    Wang, Chen and Li, (2.5).

    >>> import tailgini as tg
    >>> tg.extrapolation_factor(k=100, n=1000, p=0.001, gamma=0.5)
    10.0
    """
    n, p = checks.count(n, "n", 2), checks.probability(p)
    gamma, eta = checks.floats(gamma, "gamma"), checks.floats(eta, "eta")
    for values, name in (gamma, "gamma"), (eta, "eta"):
        checks.number(values.min(), name, 0)
        checks.number(values.max(), name, 0)
    return plain(growth(checks.tail_size(k, n), n, p, exponent(gamma, eta)))


def exponent(gamma: PerK, eta: PerK = None) -> PerK:
    return gamma if eta is None else 1 - 1 / eta + gamma


def gini_ratio(power: PerK) -> PerK:
    """Return the limit of tail Gini over MES."""
    if ranks.most(power) >= 2:
        raise ValueError(
            f"method = 'mes' needs an exponent below 2, and it reaches "
            f"{ranks.most(power):.2f}; use method='pairs', or a larger k."
        )
    return 2 * power / (2 - power)


def growth(k: PerK, n: int, p: float, power: PerK) -> PerK:
    with np.errstate(over="ignore"):
        factor = np.power(k / (n * p), power)
    if not (ranks.least(factor) > 0 and ranks.most(factor) < math.inf):
        raise ValueError(
            f"p = {p} is out of reach with an exponent of {ranks.least(power):.3g}; "
            "use a p closer to k/n, or another k."
        )
    return factor


def mean_log_excess(falling: Floats, k: PerK) -> PerK:
    """Return Hill's formula for positive values in falling order."""
    if not isinstance(k, np.ndarray):
        return float(np.log(falling[:k] / falling[k]).sum() / k)
    # Fresh memory costs a long path as much as the arithmetic does, so work in place.
    widest = k.max()
    logs = falling[: widest + 1] / falling[widest]
    np.log(logs, out=logs)
    is_range = k[-1] - k[0] == len(k) - 1 and (k[1:] > k[:-1]).all()
    last = slice(k[0] - 1, widest) if is_range else k - 1
    path = logs.cumsum()[last]
    path /= k
    path -= logs[1:][last]
    return path


def gamma_of(x: Floats, top: Floats, k: PerK, name: str, reduce_bias: bool) -> PerK:
    """Return γ̂ from the largest values of x, refusing a tail that cannot give one."""
    widest, narrowest = ranks.most(k), ranks.least(k)
    if top[widest] <= 0:
        positives = np.count_nonzero(x > 0)
        advice = f"use {name} below {positives}" if positives > 1 else "check the sign"
        raise ValueError(
            f"{name} = {widest} puts the threshold of x at {top[widest]:g}, and Hill's "
            f"estimator needs it positive. x has {positives} positive losses; {advice}."
        )
    require_tail(top, narrowest, name, "x")
    gamma = mean_log_excess(top, k)
    if reduce_bias:
        bias = second_order.fit(second_order.positive_logs(x)).relative_bias(k)
        if ranks.most(bias) >= 1:
            raise ValueError(
                f"{name} = {widest} is too large for reduce_bias: the estimated bias "
                f"exceeds the estimate. Use a smaller {name}."
            )
        gamma = gamma * (1 - bias)
    return gamma


def require_tail(falling: Floats, k: int, k_name: str, name: str) -> None:
    if falling[0] == falling[k]:
        raise ValueError(
            f"{k_name} = {k} leaves an empty tail: the {k + 1} largest values of {name} "
            f"are all tied at {falling[0]:g}. Use a larger {k_name}, or data that vary."
        )


def threshold_doubts(falling: Floats, k: PerK, name: str = "x") -> list[Doubt]:
    if isinstance(k, np.ndarray):
        rising = falling[::-1]
        is_tied = (rising[1:] == rising[:-1])[::-1]
        return ranks.tie_doubts(is_tied.any() and is_tied[k - 1], k, name)
    return ranks.tie_doubts(falling[k - 1] == falling[k], k, name)


def heavy_doubts(gamma: PerK) -> list[Doubt]:
    if ranks.most(gamma) < 1:
        return []
    message = (
        f"gamma is estimated at {ranks.most(gamma):.2f}, at least 1, so the loss may "
        "have no mean, and then MES and tail Gini do not exist. Check other values of "
        "k; if it stays so high, report a quantile."
    )
    return [Doubt("gamma at least 1", message)]


def inward_doubts(k: PerK, n: int, p: float) -> list[Doubt]:
    if p * n <= ranks.least(k) * (1 + 1e-9):
        return []
    message = (
        f"p = {p:g} is above k/n = {ranks.least(k) / n:.3g}, so the tail is stretched "
        f"back into the body of the data. Use k of at least {math.ceil(p * n - 1e-9)}, "
        "or a smaller p."
    )
    return [Doubt("p above k/n", message)]


def _hill_bounds(estimate: Estimate, z: PerK) -> tuple[PerK, PerK]:
    k, total, beyond = estimate.k, estimate.k * estimate.gamma, special.ndtr(-z)
    return total / special.gammainccinv(k, beyond), total / special.gammaincinv(
        k, beyond
    )


def _weissman_bounds(estimate: Estimate, z: PerK) -> tuple[PerK, PerK]:
    # The threshold and γ̂ are independent; each end takes its own side of Hill's interval.
    k, gamma = estimate.k, estimate.gamma
    log_d = np.log(k / (estimate.n * estimate.p))
    reach = z * gamma / np.sqrt(k)
    low, high = _hill_bounds(estimate, z)
    down, up = (np.hypot(reach, log_d * (end - gamma)) for end in (low, high))
    # With k of 1 or 2 the upper end can pass the largest float; infinity says as much.
    with np.errstate(over="ignore"):
        return estimate.value * np.exp(-down), estimate.value * np.exp(up)
