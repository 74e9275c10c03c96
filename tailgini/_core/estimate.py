"""The result of a tail estimator."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, get_args

import numpy as np
from scipy import special

from .._inputs import checks
from .._inputs.checks import most, plain
from .._inputs.doubts import Doubt, collect, one_of_each, warn
from .._inputs.samples import Sample, is_time_series
from .._inputs.types import Floats, Method, Seed, Sizes, Values
from .._intervals import bootstrap, clustered, normal, ranks, robust
from .._intervals.fit import Fit, Steps

_SHOWN = "value", "k", "p", "gamma", "eta", "k_gamma", "k_eta"


class Interval(NamedTuple):
    """The ends of a confidence interval: floats, or arrays along a path of k."""

    low: Values
    high: Values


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
    _samples: list[Sample]
    _numbers: dict
    _steps: Steps
    _refit: partial
    _method: Method
    _ceiling: float

    @property
    def standard_error(self) -> Values:
        """The delta method's standard error, for independent observations.

        It is the root of the sum of squared influence values, taken about their mean.
        These count the errors of γ̂ and η̂ wherever the estimate is extrapolated.
        """
        influences = (self._steps.influence(fit).values for fit in self._fits())
        return self._along([normal.standard_error(each, self.n) for each in influences])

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
        z, fits = special.ndtri((1 + level) / 2), self._fits()
        with collect() as doubts:
            if method == "normal":
                ends = [normal.interval(fit, z) for fit in fits]
            elif method == "asymptotic":
                ends = [self._steps.asymptotic(fit, z) for fit in fits]
            elif method == "clustered":
                ends = [clustered.interval(fit, level) for fit in fits]
            elif method == "robust":
                if time_series is None:
                    time_series = is_time_series(*self._samples)
                ends = [robust.interval(fit, level, time_series) for fit in fits]
            else:
                arrays = [sample.values for sample in self._samples]
                ratio = bootstrap.spread_ratio(
                    self._refit, arrays, resamples, block_length, rng
                )
                widened = np.broadcast_to(z * ratio, self._shape).flat
                ends = list(map(self._steps.asymptotic, fits, widened))
        if self.gamma is not None and most(self.gamma) >= 0.5:
            message = (
                f"gamma is estimated at {most(self.gamma):.2f}, at least 1/2, so "
                "the loss may have no variance and an interval for a tail average "
                "may be too narrow. Read it as a rough guide, and compare several k."
            )
            doubts.append(Doubt("gamma at least 1/2", message))
        warn(*one_of_each(doubts))
        return Interval(*map(self._along, np.minimum(ends, self._ceiling).T))

    def _fits(self) -> Iterator[Fit]:
        """Yield the estimate at each k in turn, so that a path holds only one."""
        numbers, x, y = self._numbers, self._samples[0], self._samples[-1]
        depth = max(most(numbers["k"]), most(numbers.get("k_gamma", 0)))
        if k_eta := most(numbers.get("k_eta", 0)):
            depth = max(depth, x.once(ranks.joint_depths, y, k_eta)[-1])
        for point in checks.points(*numbers.values()):
            yield Fit(
                self._steps, x, y, depth, **dict(zip(numbers, point, strict=True))
            )

    @property
    def _shape(self) -> tuple[int, ...]:
        """Of the interval, which follows a path of k_gamma even where the value does not."""
        return getattr(self.value, "shape", ()) or getattr(self.k_gamma, "shape", ())

    def _along(self, figures: list[float]) -> Values:
        return np.array(figures) if self._shape else float(figures[0])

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


def estimate(
    name: str,
    samples: list[Sample],
    steps: Steps,
    refit: partial,
    is_auto: bool,
    total_loss: float | None = None,
    **numbers: Values | Sizes | str | None,
) -> Estimate:
    """Wrap the fields of a `Fit`, or paths of them, with no figure above `total_loss`.

    `refit` is the estimator with its k fixed. A k chosen from the data leaves a bias,
    so the default interval then allows for it.
    """
    own: dict = {field: v for field, v in numbers.items() if v is not None}
    shown = {
        f: v.item() if isinstance(v := own[f], np.generic) else v
        for f in own.keys() & _SHOWN
    }
    if np.ndarray in map(type, own.values()):
        # The user may change a path in place, and that must not move its interval.
        own = deepcopy(own)
    if total_loss is not None:
        shown["value"] = plain(np.minimum(shown["value"], total_loss))
    return Estimate(
        name=name,
        n=len(samples[0]),
        **shown,
        _samples=samples,
        _numbers=own,
        _steps=steps,
        _refit=refit,
        _method="robust" if is_auto else "asymptotic",
        _ceiling=np.inf if total_loss is None else total_loss,
    )


def influence_of(result: Estimate) -> Floats:
    """Return the influence of every observation on an estimate at one k."""
    (fit,), values = result._fits(), np.zeros(result.n)
    positions, influence = fit.steps.influence(fit)
    values[positions] = influence
    return values


def _brief(value: Values | Sizes) -> str:
    if isinstance(value, np.ndarray):
        return f"[{_brief(value[0])} … {_brief(value[-1])}]"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
