"""The result of a tail estimator."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from .._inputs import checks
from .._inputs.types import Method, Seed, Sizes, Values
from . import intervals
from .bootstrap import Resampling
from .fit import Fit
from .intervals import Interval
from .paths import plain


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
        The number of observations taken as the tail.
    n
        The size of the sample.
    p
        The tail probability, where the quantity has one.
    gamma
        The extreme value index of x, or None if it was not estimated.
    eta
        Likewise, the coefficient of tail dependence.
    k_gamma
        The k behind `gamma`.
    k_eta
        The k behind `eta`.
    """

    name: str
    value: Values
    k: Sizes
    n: int
    p: Values | None = None
    gamma: Values | None = None
    eta: Values | None = None
    k_gamma: Sizes | None = None
    k_eta: Sizes | None = None
    _fit: Fit
    _method: Method
    _ceiling: float

    @property
    def standard_error(self) -> Values:
        """The delta method's standard error, for independent observations.

        It is the root of the sum of squared influence values, taken about their mean.
        These count the errors of γ̂ and η̂ wherever the estimate is extrapolated.
        """
        return plain(intervals.independent_error(self._fit))

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        *,
        method: Method | None = None,
        time_series: bool | None = None,
        resamples: int = 499,
        block_length: float | None = None,
        rng: Seed = 0,
    ) -> Interval:
        """Return the interval (low, high), pointwise along a path of k.

        Every method counts sampling error, that of γ̂ and η̂ included.

        Parameters
        ----------
        method
            None is "asymptotic" after a number for k, and "robust" after "auto".

            "normal" is the interval that the limit theorems give, from
            `standard_error`. For γ, η and tau it is value ∓ z·se. For a measure of
            loss it is value·exp(∓z·se/value), and so keeps the sign of the estimate.

            "asymptotic" also takes the observations as independent and the estimate as
            unbiased, but is adjusted for small samples. Those adjustments are this
            book's, and are tested by simulation only.

            "clustered" widens "asymptotic" for a time series whose extremes come in clusters,
            by the ratio of the HAC standard error to the one for independent data.

            "robust" is the delta method on the log scale, with a HAC standard error in
            a time series, and spans the estimates with and without a correction for
            the bias of γ̂. It too is this book's construction.

            "stationary-bootstrap" widens "asymptotic" by the ratio of the estimate's
            spread when blocks of days are resampled to its spread when single days
            are. It needs the ``bootstrap`` extra.
        time_series
            For "robust": whether the observations are in time order. None says so if
            each has its own date, or if they are undated, hold gains and are not sorted.
        resamples, block_length, rng
            For the bootstrap: how many resamples of each kind, the mean length of a
            block (None estimates it from the sizes of the losses), and a seed or
            Generator.

        Returns
        -------
        :
            An `Interval`, which unpacks as (low, high).

        Examples
        --------
        >>> import tailgini as tg
        >>> x, y = tg.models.TransformedCauchy().sample(2000, rng=1)
        >>> low, high = tg.hill(x, k=200).confidence_interval()
        >>> low < 0.4 < high
        True
        """
        level = checks.level(confidence_level, "confidence_level")
        method = self._method if method is None else method
        checks.option(method, "method", get_args(Method))
        resampling = Resampling(resamples, block_length, rng)
        ends = intervals.confidence_interval(
            self._fit, level, method, time_series, resampling
        )
        return Interval(*(plain(np.minimum(end, self._ceiling)) for end in ends))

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


def estimate_of(fit: Fit, is_auto: bool, total_loss: float | None = None) -> Estimate:
    """Wrap a fit for the user, with no figure above `total_loss`.

    A k chosen from the data leaves a bias, so the default interval then allows for it.
    """
    ceiling = np.inf if total_loss is None else total_loss
    return Estimate(
        name=fit.name,
        value=fit.value if ceiling == np.inf else plain(np.minimum(fit.value, ceiling)),
        k=fit.k,
        n=fit.n,
        p=fit.p,
        gamma=fit.gamma,
        eta=fit.eta,
        k_gamma=fit.k_gamma,
        k_eta=fit.k_eta,
        _fit=fit,
        _method="robust" if is_auto else "asymptotic",
        _ceiling=ceiling,
    )


def _brief(value: Values | Sizes) -> str:
    if isinstance(value, np.ndarray):
        return f"[{_brief(value[0])} … {_brief(value[-1])}]"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
