"""Marginal expected shortfall and the tail Gini functional, with extrapolation."""

from functools import partial
from typing import Any

import numpy as np

from .._inputs import checks, pairing
from .._inputs.checks import PerK, TailSize
from .._inputs.doubts import Doubt, warn
from . import choice, dependence, intervals, ranks, tail_index
from .concomitants import NEGATIVE, Concomitants
from .estimate import Estimate, plain

REGIMES = ("dependent", "independent")


def mes(
    x: Any,
    y: Any,
    k: TailSize,
    p: float | None = None,
    *,
    k_gamma: TailSize | None = None,
    k_eta: TailSize | None = None,
    regime: str = "dependent",
    negative: str = "zero",
    reduce_bias: bool = False,
) -> Estimate:
    r"""Estimate the firm's mean loss when the market's loss is in its top share p.

    .. math:: \widehat{\mathrm{MES}}_p = \Bigl(\frac{k}{np}\Bigr)^{\hat c}\,
              \frac1k \sum_{i=1}^n X_i^+\,\mathbf 1\{Y_i > Y_{n-k,n}\}

    Reference: Cai, Einmahl, de Haan and Zhou (2015).

    Parameters
    ----------
    x, y
        The losses of the firm and of the market; a loss is positive. Two Series are
        paired by their index.
    k
        How many of the market's worst rows to use: a whole number, a sequence for a
        path, or "auto", which applies `choose_k` to x, kept between √n and n/10 under
        independence.
    p
        A tail probability such as 0.01. None means k/n, with no extrapolation.
    k_gamma, k_eta
        The k for `hill` and for `eta`; by default, k.
    regime
        "dependent" extrapolates with ĉ = γ̂, and "independent" with ĉ = 1 − 1/η̂ + γ̂.
    negative
        What becomes of gains in the tail: "zero" counts them as no loss, as printed;
        "keep" leaves them, which makes the measure additive; "drop" averages over the
        losses alone.
    reduce_bias
        Use the bias-reduced γ̂ of `hill`.

    Examples
    --------
    >>> import tailgini as tg
    >>> model = tg.models.TransformedCauchy()
    >>> estimate = tg.mes(*model.sample(5000, rng=1), k=300, p=0.001)
    >>> low, high = estimate.confidence_interval()
    >>> low < model.mes(0.001) < high
    True
    """
    return _estimate("mes", x, y, k, p, k_gamma, k_eta, regime, negative, reduce_bias)


def tail_gini(
    x: Any,
    y: Any,
    k: TailSize,
    p: float | None = None,
    *,
    k_gamma: TailSize | None = None,
    k_eta: TailSize | None = None,
    regime: str = "dependent",
    negative: str = "drop",
    reduce_bias: bool = False,
    method: str = "pairs",
) -> Estimate:
    r"""Estimate how the firm's loss varies with the market's within its top share p.

    The target is :math:`\frac4p \mathrm{Cov}(X, F_2(Y) \mid F_2(Y) > 1 - p)`, and

    .. math:: \widehat{\mathrm{TG}}_p = \Bigl(\frac{k}{np}\Bigr)^{\hat c}
              \frac{4n}{k^2(k-1)} \sum_{i<j} (X_i - X_j)(F_n(Y_i) - F_n(Y_j))

    over the pairs among the market's k worst rows. The other arguments are as in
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

    Examples
    --------
    >>> import tailgini as tg
    >>> model = tg.models.TransformedCauchy()
    >>> estimate = tg.tail_gini(*model.sample(5000, rng=1), k=300, p=0.001)
    >>> low, high = estimate.confidence_interval()
    >>> low < model.tail_gini(0.001) < high
    True
    """
    checks.option(method, "method", ("pairs", "mes"))
    form = "pairs" if method == "pairs" else "ratio"
    if form == "ratio" and negative == "drop":
        negative = "zero"
    return _estimate(form, x, y, k, p, k_gamma, k_eta, regime, negative, reduce_bias)


def _estimate(
    form: str,
    x: Any,
    y: Any,
    k: Any,
    p: float | None,
    k_gamma: Any,
    k_eta: Any,
    regime: str,
    negative: str,
    reduce_bias: bool,
) -> Estimate:
    """Estimate MES (form "mes"), or tail Gini from "pairs" or as a "ratio" of MES."""
    checks.option(regime, "regime", REGIMES)
    checks.option(negative, "negative", NEGATIVE)
    p = None if p is None else checks.probability(p)
    x, y = pairing.pair(x, y)
    n = len(x)
    if checks.is_auto(k) and regime == "independent":
        k = choice.for_joint_tail(choice.resolve(k, x), n)
    k = choice.resolve(k, x, least=2 if form == "pairs" else 1)
    gamma_name = "k" if k_gamma is None else "k_gamma"
    eta_name = "k" if k_eta is None else "k_eta"
    k_gamma = k if k_gamma is None else choice.resolve(k_gamma, x, "k_gamma")
    k_eta = k if k_eta is None else dependence.resolve(k_eta, x, y, "k_eta")
    _require_one_path(k=k, k_gamma=k_gamma, k_eta=k_eta)

    tail = Concomitants(x, y, k, negative)
    value = inside = tail.tail_gini() if form == "pairs" else tail.mes()
    top = ranks.largest(x, max(ranks.most(k), ranks.most(k_gamma)) + 1)
    narrowest = ranks.least(k)
    joint_rows = np.count_nonzero(
        tail.raw[: ranks.least(tail.last) + 1] > top[narrowest]
    )
    doubts = tail.doubts() + ranks.joint_tail_doubts(joint_rows, narrowest)

    gamma = eta = None
    uses_exponent = p is not None or form == "ratio"
    # Inside the sample γ̂ serves only the interval and the warnings, so it is optional.
    if uses_exponent or (
        top[ranks.most(k_gamma)] > 0 and top[0] > top[ranks.least(k_gamma)]
    ):
        gamma = tail_index.gamma_of(x, top, k_gamma, gamma_name, reduce_bias)
        doubts += tail_index.heavy_doubts(gamma)
    if uses_exponent:
        doubts += tail_index.threshold_doubts(top, k_gamma)
        if regime == "independent":
            eta, eta_doubts = dependence.eta_of(x, y, k_eta, eta_name)
            doubts += eta_doubts + _independence_doubts(gamma, eta)
        power = tail_index.exponent(gamma, eta)
    if form == "ratio":
        value = value * tail_index.gini_ratio(power)
    if p is not None:
        doubts += tail_index.inward_doubts(k, n, p)
        if form != "mes" and ranks.least(value) <= 0:
            doubts.append(_not_positive(ranks.least(value)))
        value = value * tail_index.growth(k, n, p, power)

    warn(*dict.fromkeys(doubts))
    settings = {"k": k, "p": p, "k_gamma": k_gamma, "k_eta": k_eta, "regime": regime}
    return Estimate(
        name="MES" if form == "mes" else "tail Gini",
        value=plain(value),
        k=k,
        n=n,
        p=k / n if p is None else p,
        gamma=gamma,
        eta=eta,
        k_gamma=None if gamma is None else k_gamma,
        k_eta=None if eta is None else k_eta,
        _samples=(x.copy(), y.copy()),
        _bounds=partial(
            intervals.marginal_bounds, inside=inside, form=form, negative=negative
        ),
        _refit=partial(
            _estimate, form, **settings, negative=negative, reduce_bias=reduce_bias
        ),
    )


def _require_one_path(**sizes: PerK) -> None:
    lengths = {name: len(k) for name, k in sizes.items() if isinstance(k, np.ndarray)}
    if len(set(lengths.values())) > 1:
        raise ValueError(
            f"The paths of k have unequal lengths, {lengths}; give sequences of one "
            "length, or single numbers."
        )


def _independence_doubts(gamma: PerK, eta: PerK) -> list[Doubt]:
    doubts = []
    outside = ranks.first_where((eta <= 0.5) | (eta > 1), eta)
    if outside is not None:
        # Both remedies, since a report shows one message for many firms.
        message = (
            f"eta is estimated at {outside:.2f}, outside (1/2, 1], where the method for "
            "independence holds. Above 1, compare the dependent regime. At 1/2 or "
            "below, the extremes look unrelated, so do not extrapolate: set p to k/n."
        )
        doubts.append(Doubt("eta outside (1/2, 1]", message))
    power = ranks.least(tail_index.exponent(gamma, eta))
    if power <= 0:
        message = (
            f"The exponent 1 - 1/eta + gamma is {power:.2f}, not positive, so the "
            "estimate shrinks as the event gets rarer. Do not extrapolate: set p to k/n."
        )
        doubts.append(Doubt("exponent not positive", message))
    return doubts


def _not_positive(value: float) -> Doubt:
    message = (
        f"The tail Gini estimate at k/n is {value:.3g}, not positive, so extrapolating "
        "it means little. Raise k, and look at its interval."
    )
    return Doubt("tail Gini not positive", message)
