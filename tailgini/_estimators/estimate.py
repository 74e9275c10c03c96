"""The result of a tail estimator."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._inputs import checks
from .._inputs.checks import Floats, PerK
from .._inputs.doubts import Doubt, warn
from . import bootstrap, ranks


class Interval(NamedTuple):
    """The ends of a confidence interval: floats, or arrays along a path of k."""

    low: PerK
    high: PerK


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimate:
    """An estimate, the settings behind it, and its confidence interval.

    The estimators make these. Where k is a sequence, `value`, `k` and whatever else
    depends on k are arrays in the same order.

    Attributes
    ----------
    name
        What was estimated.
    value
        The estimate; ``float(estimate)`` gives it too.
    k
        The rows taken as the tail.
    n
        The rows in all.
    p
        The tail probability, where the quantity has one.
    gamma
        The tail index of x, or None if it was not estimated.
    eta
        Likewise, the coefficient of tail dependence.
    k_gamma
        The k behind `gamma`.
    k_eta
        The k behind `eta`.
    """

    name: str
    value: PerK
    k: PerK
    n: int
    p: PerK = None
    gamma: PerK = None
    eta: PerK = None
    k_gamma: PerK = None
    k_eta: PerK = None
    # Copies of the samples, so that a later change to the input cannot move an interval.
    _samples: tuple[Floats, ...] = field(default=())
    # The ends of the interval that reaches z standard errors.
    _bounds: Callable[["Estimate", PerK], tuple[PerK, PerK]]
    _refit: Callable[..., "Estimate"]

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        *,
        method: str = "asymptotic",
        resamples: int = 499,
        block_length: float | None = None,
        rng: Any = 0,
    ) -> Interval:
        """Return the interval (low, high), pointwise along a path of k.

        It counts sampling error, that of γ̂ and η̂ included. It does not count the
        bias of too large a k, nor the error of choosing k from the data.

        Parameters
        ----------
        method
            "asymptotic" takes the rows as independent. "stationary-bootstrap" is for
            series that cluster in time: it widens that interval by the ratio of the
            estimate's spread when runs of rows are resampled to its spread when
            single rows are. It needs the ``bootstrap`` extra.
        resamples, block_length, rng
            For the bootstrap: how many resamples of each kind, the mean length of a
            run (None estimates it from the sizes of the losses), and a seed or
            Generator.

        Examples
        --------
        >>> import tailgini as tg
        >>> x, y = tg.models.TransformedCauchy().sample(2000, rng=1)
        >>> low, high = tg.hill(x, k=200).confidence_interval()
        >>> low < 0.4 < high
        True
        """
        level = checks.level(confidence_level, "confidence_level")
        checks.option(method, "method", ("asymptotic", "stationary-bootstrap"))
        z = special.ndtri((1 + level) / 2)
        if method == "stationary-bootstrap":
            z = z * bootstrap.stretch(self, resamples, block_length, rng)
        low, high = self._bounds(self, z)
        if self.gamma is not None and ranks.most(self.gamma) >= 0.5:
            message = (
                f"gamma is estimated at {ranks.most(self.gamma):.2f}, at least 1/2, so "
                "the loss may have no variance and an interval for a tail average "
                "may be too narrow. Read it as a rough guide, and compare several k."
            )
            warn(Doubt("gamma at least 1/2", message))
        return Interval(plain(low), plain(high))

    def __float__(self) -> float:
        if np.ndim(self.value):
            raise TypeError(
                "This estimate is a path along k; use .value for the array."
            )
        return float(self.value)

    def __repr__(self) -> str:
        shown = {"value": self.value, "k": self.k, "n": self.n, "p": self.p}
        parts = (f"{name}={_brief(v)}" for name, v in shown.items() if v is not None)
        return f"Estimate({self.name}: {', '.join(parts)})"


def plain(value: PerK) -> PerK:
    """Return a Python float for one number, and a path as it is."""
    if value is None or (isinstance(value, np.ndarray) and value.ndim):
        return value
    return float(value)


def _brief(value: PerK) -> str:
    if np.ndim(value):
        return f"[{_brief(value[0])} … {_brief(value[-1])}]"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
