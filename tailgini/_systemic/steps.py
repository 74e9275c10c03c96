"""The checked steps that MES and tail Gini share: settings, worst days and exponent."""

from typing import NamedTuple, get_args

import numpy as np

from .._extremes import eta, hill
from .._inputs import checks
from .._inputs.checks import first_where, least
from .._inputs.doubts import CannotEstimate, Doubt
from .._inputs.samples import Sample
from .._inputs.types import Floats, Ints, Negative, Regime, Sizes, TailSize, Values
from ..formulas import extremes, mes

_REGIMES, _NEGATIVES = get_args(Regime), get_args(Negative)


class Settings(NamedTuple):
    """The options of `mes` and `tail_gini`, with every k a number or a path."""

    k: Sizes
    p: float | None
    k_gamma: Sizes | None
    k_eta: Sizes | None
    regime: Regime
    negative: Negative
    reduce_bias: bool


class Exponent(NamedTuple):
    """The exponent, and what it was estimated from; None is for what was not used."""

    value: Values = 0.0
    gamma: Values | None = None
    k_gamma: Sizes | None = None
    eta: Values | None = None
    k_eta: Sizes | None = None


def settings(
    x: Sample,
    y: Sample,
    k: TailSize,
    p: float | None,
    k_gamma: TailSize | None,
    k_eta: TailSize | None,
    regime: Regime,
    negative: Negative,
    reduce_bias: bool,
    fewest: int = 1,
) -> Settings:
    checks.option(regime, "regime", _REGIMES)
    checks.option(negative, "negative", _NEGATIVES)
    p = None if p is None else checks.tail_probability(p)
    k = hill.resolve(k, x, fewest=fewest)
    k_gamma = None if k_gamma is None else hill.resolve(k_gamma, x, "k_gamma")
    k_eta = None if k_eta is None else eta.resolve(k_eta, x, y, "k_eta")
    sizes = {"k": k, "k_gamma": k_gamma, "k_eta": k_eta}
    lengths = {name: len(v) for name, v in sizes.items() if isinstance(v, np.ndarray)}
    if len(set(lengths.values())) > 1:
        raise ValueError(
            f"The paths of k have unequal lengths, {lengths}; give sequences of one "
            "length, or single numbers."
        )
    return Settings(k, p, k_gamma, k_eta, regime, negative, reduce_bias)


def worst_days(
    x: Sample, y: Sample, k: Sizes, negative: Negative, fewest: int
) -> tuple[Floats, Floats, list[Doubt]]:
    """Return x and y on the market's worst days, which must hold `fewest` to average.

    Days tied with the threshold are outside the tail, as in the printed estimators.
    """
    days = y.once(_worst_days, checks.most(k))
    firm, market, narrowest = x.values[days], y.values[days], least(k)
    checks.require_tail(market, narrowest, "k", "y")
    count = extremes.count_above(market, market[k])
    usable = count if negative == "keep" else (firm > 0).cumsum()[count - 1]
    kept = usable if negative == "drop" else count
    # Zeroed gains still pair with a single loss; dropped ones do not.
    if (
        short := first_where(is_short := (kept < fewest) | (usable < min(fewest, 1)), k)
    ) is not None:
        advice = "" if negative == "keep" else ' or negative="keep"'
        raise CannotEstimate(
            f"k = {short} leaves an empty tail: {first_where(is_short, usable)} "
            f"usable observation(s) with negative={negative!r}, and the "
            f"estimate needs {fewest}. Use a larger k{advice}."
        )
    if fewest > 1 and market[0] == market[least(count) - 1]:
        raise CannotEstimate(
            f"k = {narrowest} leaves a tail in which y is all tied, so its "
            "observations have no order. Use a larger k."
        )
    doubts = checks.tie_doubts(count < k, k, "y")
    if (many := first_where(is_many := count - kept > k / 10, k)) is not None:
        message = (
            f'negative="drop" discards {first_where(is_many, count - kept)} of the '
            f"{many} tail observations, where x is not a loss, and that biases the estimate. "
            'Compare with negative="keep".'
        )
        doubts.append(Doubt("many gains dropped", message))
    both = np.count_nonzero(firm[: least(count)] > x.largest(k)[narrowest])
    return firm, market, doubts + checks.joint_doubts(both, narrowest)


def _worst_days(y: Sample, k: int) -> Ints:
    return mes.worst_days(y.values, k)


def exponent(
    x: Sample, y: Sample, settings: Settings, is_needed: bool
) -> tuple[Exponent, list[Doubt]]:
    """Return γ̂ under dependence, and 1 − 1/η̂ + γ̂ under independence."""
    k, p, k_gamma, k_eta, regime, _, reduce_bias = settings
    k_gamma, name = (k, "k") if k_gamma is None else (k_gamma, "k_gamma")
    top, is_needed = x.largest(k_gamma), is_needed or p is not None
    # With no extrapolation γ̂ serves only the interval and warnings, so it is optional.
    if not is_needed and (top[-1] <= 0 or top[0] == top[least(k_gamma)]):
        return Exponent(), []
    gamma = hill.checked_gamma(x, k_gamma, reduce_bias, name)
    result, doubts = Exponent(gamma, gamma, k_gamma), hill.heavy_doubts(gamma)
    if is_needed:
        doubts += hill.tie_doubts(x, k_gamma)
    if is_needed and regime == "independent":
        k_eta, name = (k, "k") if k_eta is None else (k_eta, "k_eta")
        value, of_eta = x.once(eta.checked_eta, y, k_eta, name)
        result = Exponent(extremes.exponent(gamma, value), gamma, k_gamma, value, k_eta)
        doubts += of_eta + _independence_doubts(value, least(result.value))
    if p is not None:
        checks.require_reach(k, len(x), p, result.value)
        doubts += checks.inward_doubts(k, len(x), p)
    return result, doubts


def numbers(
    n: int, settings: Settings, exponent: Exponent, intermediate: Values
) -> dict:
    """Return the fields of a `Fit`, but for its value."""
    k, p = settings.k, settings.p
    level = {"p": k / n} if p is None else {"p": p, "d": k / (n * p)}
    own = {"k": k, "intermediate": intermediate, "negative": settings.negative}
    return dict(zip(exponent._fields[1:], exponent[1:], strict=True)) | level | own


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
