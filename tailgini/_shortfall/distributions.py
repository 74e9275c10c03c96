"""Quantile, tail mean and spread of a scipy distribution.

Uniform, normal and Student-t laws use closed forms; any other, quadrature.
"""

import math
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from .._core.quadrature import integral
from ..formulas.shortfall import gap_weight

if TYPE_CHECKING:
    from scipy.stats.distributions import rv_frozen

_MOST_ATOMS = 10**7


def is_distribution(x: object) -> bool:
    return hasattr(x, "ppf") or hasattr(x, "icdf")


def wrap(x: "rv_frozen") -> "Continuous":
    family = getattr(x, "dist", x)
    if family is x and getattr(x, "shapes", None):
        raise ValueError(
            f"x = scipy.stats.{x.name} lacks its parameters; pass it frozen, as "
            f"scipy.stats.{x.name}({x.shapes})."
        )
    kinds = {kind.__name__ for kind in type(family).__mro__}
    if kinds & {"rv_discrete", "DiscreteDistribution"}:
        return Discrete(x)
    if "uniform_gen" in kinds:
        return Uniform(x)
    if kinds & {"norm_gen", "Normal"}:
        return Elliptical(x, math.inf)
    if "t_gen" in kinds:
        return Elliptical(x, x.args[0] if x.args else x.kwds["df"])
    return Continuous(x)


class Continuous:
    def __init__(self, law: "rv_frozen") -> None:
        self.law = law
        classic = hasattr(law, "ppf")
        self.ppf, self.isf = (law.ppf, law.isf) if classic else (law.icdf, law.iccdf)
        self.sf = law.sf if classic else law.ccdf
        self.median = self.ppf(0.5)
        if np.ndim(self.median) or not np.isfinite(self.median):
            raise ValueError(
                f"x has median {self.median}; pass one distribution, with valid "
                "parameters that are single numbers."
            )

    def quantile(self, q: float) -> float:
        return float(self.isf(q))

    def tail_mean(self, q: float) -> float:
        return self.median + self._average(q, lambda t: 1.0)

    def spread(self, r: float, q: float = 1.0) -> float:
        return self._average(q, lambda t: 1 - r * t ** (r - 1))

    def _average(self, q: float, weight: Callable[[float], float]) -> float:
        """Integrate (Q(1 − qt) − median)·weight(t) over t in (0, 1)."""
        upper = self._side(self.isf, self.sf)
        lower = self._side(self.ppf, self.law.cdf)
        total = upper(0, min(q, 0.5), lambda v: weight(v / q))
        if q > 0.5:
            total += lower(1 - q, 0.5, lambda u: weight((1 - u) / q))
        return float(total / q)

    def _side(self, quantile: Callable, chance: Callable) -> Callable:
        """Return an integrator over the tail probabilities of one side.

        Past the last quantile that scipy gets right, the side continues as a power
        law. That keeps very heavy tails accurate, and shows an infinite mean.
        """
        edge, reached = 1e-3, [quantile(1e-2), quantile(1e-3)]
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            while edge > 1e-40:
                value = quantile(edge / 10)
                if not abs(chance(value) / (edge / 10) - 1) < 1e-5:
                    break
                edge /= 10
                reached.append(value)
            near, far = (float(value - self.median) for value in reached[-2:])
            index = math.log10(far / near) if near else 0.0
            # scipy's mean can be finite when the true one is not; it only confirms.
            if not index < 0.9999 or (index > 0.9 and not np.isfinite(self.law.mean())):
                raise _infinite_mean(index)

        def integrate_side(start: float, stop: float, weight: Callable) -> float:
            def measured(s: float) -> float:
                v = math.exp(s)
                return (quantile(v) - self.median) * v * weight(v)

            def continued(w: float) -> float:
                return weight(edge * w ** (1 / (1 - index)))

            total, split = 0.0, min(max(edge, start), stop)
            if split < stop:
                cuts = [split, *(c for c in [stop / 1e4] if c > split), stop]
                total += integral(measured, *np.log(cuts))
            if start < split:
                ends = ((v / edge) ** (1 - index) for v in (start, split))
                total += far * edge / (1 - index) * integral(continued, *ends)
            return total

        return integrate_side


class Uniform(Continuous):
    def tail_mean(self, q: float) -> float:
        return float(self.isf(q / 2))

    def spread(self, r: float, q: float = 1.0) -> float:
        return float((self.ppf(1) - self.ppf(0)) * q * (r - 1) / (2 * (r + 1)))


class Elliptical(Continuous):
    """Student-t, or normal for infinite df: paper 1's (4.1) and corrected (4.2)."""

    def __init__(self, law: "rv_frozen", df: float) -> None:
        super().__init__(law)
        self.df = df
        self.scale = (self.ppf(0.75) - self.median) / special.stdtrit(df, 0.75)

    def tail_mean(self, q: float) -> float:
        return float(self.median + self.scale * standard_shortfall(q, self.df))

    def spread(self, r: float, q: float = 1.0) -> float:
        # The expectation in (4.2), written in w = t^r.
        start = standard_shortfall(q, self.df)
        excess = integral(
            lambda w: standard_shortfall(q * w ** (1 / r), self.df) - start, 0, 1
        )
        return float(self.scale * (r - 1) * excess)


def standard_shortfall(q: float, df: float) -> float:
    """Return ES of a standard t or normal: the tail generator at z²/2, over q."""
    if df <= 1:
        raise _infinite_mean(1 / df)
    if q == 1:
        return 0.0
    if df == math.inf:
        return math.exp(-(special.ndtri(q) ** 2) / 2) / math.sqrt(2 * math.pi) / q
    height = math.sqrt(df) / ((df - 1) * special.beta(df / 2, 0.5))
    z = special.stdtrit(df, q)
    return height * math.exp((1 - df) / 2 * math.log1p(z * z / df)) / q


class Discrete(Continuous):
    """Sums over the gaps between atoms, where quadrature would meet steps.

    scipy finds a shifted atom by subtracting the shift, and rounding can miss it. So
    this works on the unshifted law, and takes listed atoms as they are listed.
    """

    def __init__(self, law: "rv_frozen") -> None:
        super().__init__(law)
        self.family, self.shift = getattr(law, "dist", law), 0.0
        if self.family is not law:
            names = [*(self.family.shapes or "").replace(",", " ").split(), "loc"]
            shapes = dict(zip(names, law.args, strict=False)) | law.kwds
            self.shift = shapes.pop("loc", 0.0)
            super().__init__(self.family(**shapes))

    def quantile(self, q: float) -> float:
        return self.shift + self._atom(q)

    def tail_mean(self, q: float) -> float:
        return self.quantile(q) + self._gap_sum(q, lambda t: t)

    def spread(self, r: float, q: float = 1.0) -> float:
        return self._gap_sum(q, lambda t: gap_weight(t, r))

    def _atom(self, q: float) -> float:
        # A level on an atom's edge belongs to that atom, though 0.7 + 0.2 < 0.9.
        return float(self.ppf(max(1 - q - min(1e-14, q / 1e3), 1e-16)))

    def _gap_sum(self, q: float, weight: Callable) -> float:
        start = self._atom(q)
        if hasattr(self.family, "xk"):
            atoms, masses = (
                v[self.family.xk >= start] for v in (self.family.xk, self.family.pk)
            )
            beyond = masses[::-1].cumsum()[::-1][1:]
            return float(np.diff(atoms) @ weight(np.minimum(beyond / q, 1)))
        if not np.isfinite(self.law.mean()):
            raise _infinite_mean(1)
        # Summing masses from the far end avoids scipy's slow and inexact generic sf.
        for count in (10**3, 10**5, _MOST_ATOMS):
            masses = self.law.pmf(start + np.arange(1, count))
            if masses.any() and masses[-1] * count**2 > 1e-10 * q:
                continue
            if self.sf(start + count) < 1e-9 * q:
                depth = np.minimum(masses[::-1].cumsum() / q, 1)
                return float(weight(depth).sum())
        raise ValueError(
            f"x is discrete with a tail of more than {_MOST_ATOMS:,} atoms; pass a "
            "continuous distribution or a sample."
        )


def _infinite_mean(index: float) -> ValueError:
    return ValueError(
        f"x has no finite mean (its tail index is about {index:.2f}), so the measure "
        "is not defined; use a distribution whose index is below 1, or value_at_risk."
    )
