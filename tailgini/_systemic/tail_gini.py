"""The tail Gini functional, as in chapters 3 and 4.

References: Hou and Wang (2021), (2.11) and (2.17); Wang, Chen and Li, (2.5).
"""

from functools import partial
from typing import Literal

from numpy.typing import ArrayLike

from .. import formulas
from .._core.estimate import Estimate, estimate
from .._inputs import checks, samples
from .._inputs.doubts import CannotEstimate, Doubt, warn
from .._inputs.types import Negative, Regime, TailSize, Values
from .._intervals import asymptotic, influence, robust
from .._intervals.fit import Steps
from . import steps

_STEPS = {
    "pairs": Steps(
        influence.of_tail_gini, asymptotic.of_tail_gini, robust.of_tail_average
    ),
    "mes": Steps(
        influence.of_gini_from_mes, asymptotic.of_gini_from_mes, robust.of_gini_from_mes
    ),
}


def tail_gini(
    x: ArrayLike,
    y: ArrayLike,
    k: TailSize,
    p: float | None = None,
    *,
    k_gamma: TailSize | None = None,
    k_eta: TailSize | None = None,
    regime: Regime = "dependent",
    negative: Negative = "drop",
    reduce_bias: bool = False,
    method: Literal["pairs", "mes"] = "pairs",
) -> Estimate:
    r"""Estimate how the firm's loss varies with the market's within its top share p.

    The target is :math:`\frac4p \mathrm{Cov}(X, F_2(Y) \mid F_2(Y) > 1 - p)`, and

    .. math:: \widehat{\mathrm{TG}}_p = \Bigl(\frac{k}{np}\Bigr)^{\hat c}
              \frac{4n}{k^2(k-1)} \sum_{i<j} (X_i - X_j)(F_n(Y_i) - F_n(Y_j))

    over the pairs among the market's k worst days. The other arguments are as in
    `mes`. References: Hou and Wang (2021), (2.11) and (2.17); Wang, Chen and Li, (2.5).

    Parameters
    ----------
    negative
        "drop" leaves out every pair with a gain, as printed, and so estimates less
        than the target when gains are common in the tail. "keep" and "zero" are as in
        `mes`.
    method
        "pairs" is the printed estimator. "mes" is 2ĉ/(2 − ĉ) times the MES estimate,
        the ratio that holds in the limit; it reads "drop" as "zero".

    Returns
    -------
    :
        An `Estimate` of the tail Gini.

    See Also
    --------
    ~tailgini.formulas.tail_gini.tail_gini, ~tailgini.formulas.extremes.extrapolate

    Examples
    --------
    >>> import tailgini as tg
    >>> model = tg.models.TransformedCauchy()
    >>> estimate = tg.tail_gini(*model.sample(5000, rng=1), k=300, p=0.001)
    >>> low, high = estimate.confidence_interval()
    >>> low < model.tail_gini(0.001) < high
    True
    """
    checks.option(method, "method", _STEPS)
    if method == "mes" and negative == "drop":
        negative = "zero"
    (x, y), fewest = samples.checked(x, y), 2 if method == "pairs" else 1
    is_auto, n = checks.is_auto(k) or checks.is_auto(k_gamma), len(x)
    settings = steps.settings(
        x, y, k, p, k_gamma, k_eta, regime, negative, reduce_bias, fewest
    )
    k, p = settings.k, settings.p

    exponent, doubts = steps.exponent(x, y, settings, is_needed=method == "mes")
    firm, market, of_tail = steps.worst_days(x, y, k, negative, fewest)
    if method == "pairs":
        gini = average = formulas.tail_gini.tail_gini(firm, market, k, negative, n)
    else:
        average = formulas.mes.tail_mean(firm, market, k, negative)
        gini = average * _checked_ratio(exponent.value)
    value = gini
    if p is not None:
        value = formulas.extremes.extrapolate(gini, k, n, p, exponent.value)
        doubts += _sign_doubts(checks.least(gini))

    warn(*of_tail, *doubts)
    refit = partial(tail_gini, **settings._asdict(), method=method)
    numbers = steps.numbers(n, settings, exponent, average)
    return estimate(
        "tail Gini", [x, y], _STEPS[method], refit, is_auto, value=value, **numbers
    )


def _checked_ratio(exponent: Values) -> Values:
    if checks.most(exponent) >= 2:
        raise CannotEstimate(
            f"method = 'mes' needs an exponent below 2, and it reaches "
            f"{checks.most(exponent):.2f}; use method='pairs', or a larger k."
        )
    return formulas.tail_gini.gini_over_mes(exponent)


def _sign_doubts(lowest: float) -> list[Doubt]:
    message = (
        f"The tail Gini estimate at k/n is {lowest:.3g}, not positive, so "
        "extrapolating it means little. Raise k, and look at its interval."
    )
    return [] if lowest > 0 else [Doubt("tail Gini not positive", message)]
