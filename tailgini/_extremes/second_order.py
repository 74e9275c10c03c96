"""How fast a tail approaches a power law: what bias correction and k="auto" need."""

from typing import NamedTuple

import numpy as np

from .._core.paths import most
from .._inputs.doubts import CannotEstimate
from .._inputs.rows import Rows
from .._inputs.types import Floats, Sizes, Values

LEAST_POSITIVE = 30
# The second-order parameter that the robust interval assumes: the canonical value.
RHO = -1.0


class SecondOrder(NamedTuple):
    """Hill's estimator on m positive values has relative bias β (m/k)^ρ / (1 − ρ)."""

    rho: float
    beta: float
    positives: int

    def relative_bias(self, k: Sizes) -> Values:
        return self.beta * (self.positives / k) ** self.rho / (1 - self.rho)


def positive_logs(rows: Rows) -> Floats:
    """Return the logarithms of the positive values of x, largest first."""
    values = rows.samples[0]
    logs = np.log(np.sort(values[values > 0]))[::-1]
    if len(logs) < LEAST_POSITIVE:
        raise CannotEstimate(
            f"x has {len(logs)} positive losses, and choosing k or reducing bias needs "
            f"at least {LEAST_POSITIVE}; use a longer sample, or give k as a number."
        )
    if logs[0] == logs[int(len(logs) ** 0.995)]:
        raise CannotEstimate(
            "x has no tail: its positive values are all tied. Pass losses that vary."
        )
    return logs


def scaled_spacings(logs: Floats) -> Floats:
    """Return i·(log X₍ᵢ₎ − log X₍ᵢ₊₁₎): exponential with mean γ for a Pareto tail."""
    return np.arange(1, len(logs)) * (logs[:-1] - logs[1:])


def fit(rows: Rows) -> SecondOrder:
    """Estimate ρ and β from nearly all positive values (Caeiro and Gomes, 2016)."""
    logs = positive_logs(rows)
    m = len(logs)
    k = int(m**0.995)
    excess = logs[:k] - logs[k]
    square = excess * excess
    moments = excess.mean(), square.mean() / 2, (square * excess).mean() / 6
    first, second, third = np.log(moments) / (1, 2, 3)
    # This is −|3(T − 1)/(T − 3)| for T = (first − second)/(second − third). The limits
    # matter only for a tail so close to Pareto that ρ is noise.
    rho = -abs(3 * (first - 2 * second + third) / (first - 4 * second + 3 * third))
    rho = float(np.clip(rho, -10, -0.1))

    spacings = scaled_spacings(logs[: k + 1])
    weight = (np.arange(1, k + 1) / k) ** -rho
    flat, once, twice = (np.mean(w * spacings) for w in (1, weight, weight * weight))
    slope = (weight.mean() * flat - once) / (weight.mean() * once - twice)
    return SecondOrder(rho, float((k / m) ** rho * slope), m)


def bias_at_k(falling: Floats, k: Sizes) -> Values:
    """Estimate Hill's bias from the first two moments of its own k log excesses.

    A Pareto tail has M₂ = 2M₁². This is the correction of de Haan, Mercadier and Zhou
    (2016). It sees the bias at k itself, and so more of it than `fit` does, but with
    far more noise.
    """
    logs = np.log(falling[: most(k) + 1] / falling[most(k)])
    mean, mean_square = logs.cumsum()[k - 1] / k, (logs**2).cumsum()[k - 1] / k
    first = mean - logs[k]
    second = mean_square - mean**2 + first**2
    # A tail that is all tied has no moments, and shows no bias.
    ratio = (second - 2 * first**2) / np.where(first > 0, 2 * first, np.inf)
    return ratio * (1 - RHO) / RHO


def variance_ratio() -> float:
    """Return the variance of Hill's estimator less `bias_at_k`, over Hill's own."""
    return 1 + ((1 - RHO) / RHO) ** 2


def quantile_correction(bias: Values, d: Values) -> Values:
    """Return their factor for the second-order term that Weissman's d^γ leaves out."""
    return np.exp(bias * (1 - RHO) * (d**RHO - 1) / RHO)


def largest_k(n: int) -> int:
    """Return n^(2/3): for ρ = −1, the bias outgrows the standard error beyond it."""
    return int(n ** (2 / 3) + 1e-6)


def trusted_k(k: Sizes, n: int) -> Sizes:
    return np.minimum(k, largest_k(n))[()]
