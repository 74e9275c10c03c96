"""The exponent that carries MES and tail Gini from k/n to p, in either regime.

Reference: Wang, Chen and Li, (2.5).
"""

from functools import cached_property

import numpy as np

from .._core import joint, ranks
from .._core.paths import first_where, least, most
from .._extremes import eta, extrapolation, hill
from .._inputs.doubts import Doubt
from .._inputs.rows import Rows
from .._inputs.types import Values
from .market_tail import MarketTail
from .settings import Settings


class Exponent:
    """γ̂ under dependence, and 1 − 1/η̂ + γ̂ under independence."""

    def __init__(self, rows: Rows, settings: Settings, is_needed: bool = False) -> None:
        k, p = settings.k, settings.p
        self.rows, self.settings, self.n = rows, settings, len(rows.samples[0])
        self.d = 1.0 if p is None else k / (self.n * p)
        self.is_needed = is_needed or p is not None
        self.k_gamma = k if settings.k_gamma is None else settings.k_gamma
        self.k_eta = k if settings.k_eta is None else settings.k_eta
        self.top = top = rows.once(
            ranks.largest_of_x, max(most(k), most(self.k_gamma)) + 1
        )
        self.gamma: Values | None = None
        self.eta: Values | None = None
        self.eta_doubts: list[Doubt] = []
        # With no extrapolation γ̂ serves only the interval and warnings, so it is optional.
        has_tail = top[most(self.k_gamma)] > 0 and top[0] > top[least(self.k_gamma)]
        if self.is_needed or has_tail:
            name = "k" if settings.k_gamma is None else "k_gamma"
            self.gamma = hill.gamma_of(
                rows, top, self.k_gamma, name, settings.reduce_bias
            )
        if self.is_needed and settings.regime == "independent":
            name = "k" if settings.k_eta is None else "k_eta"
            self.eta, self.eta_doubts = rows.once(eta.eta_of, self.k_eta, name)

    @cached_property
    def power(self) -> Values:
        if self.gamma is None:
            return 0.0
        return extrapolation.exponent(self.gamma, self.eta)

    def versions(self) -> list[Values]:
        """Return the exponent as used, as printed, and corrected for bias."""
        if not self.is_needed:
            return [self.power]
        printed, corrected = self.rows.once(hill.versions, self.k_gamma)
        unshrunk = None
        if self.eta is not None:
            unshrunk = self.eta / eta.rank_shrinkage(self.k_eta)
        others = (extrapolation.exponent(g, unshrunk) for g in (printed, corrected))
        return [self.power, *others]

    def doubts(self, tail: MarketTail) -> list[Doubt]:
        k, p = self.settings.k, self.settings.p
        fewest = least(k)
        both = np.count_nonzero(tail.raw[: least(tail.last) + 1] > self.top[fewest])
        doubts = joint.doubts(both, fewest)
        if self.gamma is not None:
            doubts += hill.heavy_doubts(self.gamma)
        if self.is_needed:
            doubts += hill.tie_doubts(self.top, self.k_gamma)
        if self.eta is not None:
            doubts += self.eta_doubts + _independence_doubts(
                self.eta, least(self.power)
            )
        return (
            doubts if p is None else doubts + extrapolation.inward_doubts(k, self.n, p)
        )


def _independence_doubts(eta: Values, power: float) -> list[Doubt]:
    doubts = []
    outside = first_where((eta <= 0.5) | (eta > 1), eta)
    if outside is not None:
        # Both remedies, since a report shows one message for many firms.
        message = (
            f"eta is estimated at {outside:.2f}, outside (1/2, 1], where the method for "
            "independence holds. Above 1, compare the dependent regime. At 1/2 or "
            "below, the extremes look unrelated, so do not extrapolate: set p to k/n."
        )
        doubts.append(Doubt("eta outside (1/2, 1]", message))
    if power <= 0:
        message = (
            f"The exponent 1 - 1/eta + gamma is {power:.2f}, not positive, so the "
            "estimate shrinks as the event gets rarer. Do not extrapolate: set p to k/n."
        )
        doubts.append(Doubt("exponent not positive", message))
    return doubts
