"""Weissman's estimator of a quantile beyond the data, as in the chapter on one loss."""

from functools import partial

from numpy.typing import ArrayLike

from .._core.estimate import Estimate, estimate
from .._inputs import checks, samples
from .._inputs.doubts import warn
from .._inputs.types import TailSize, Values
from .._intervals import asymptotic, influence, robust
from .._intervals.fit import Steps
from ..formulas import extremes
from . import hill

_STEPS = Steps(influence.of_quantile, asymptotic.of_quantile, robust.of_one_loss)


def weissman_quantile(
    x: ArrayLike,
    k: TailSize,
    p: float,
    *,
    reduce_bias: bool = False,
    correct_quantile: bool = False,
    total_loss: float | None = None,
) -> Estimate:
    r"""Estimate the loss exceeded with probability p, which may be below 1/n.

    .. math:: \hat Q(1-p) = X_{n-k,n}\,\Bigl(\frac{k}{np}\Bigr)^{\hat\gamma}

    `k` and `reduce_bias` are as in `hill`, and `total_loss` as in `extreme_shortfall`.
    Reference: Weissman (1978).

    Parameters
    ----------
    correct_quantile
        With `reduce_bias`, also allow for the second-order term of the tail in the
        step from k/n to p (de Haan, Mercadier and Zhou, 2016, with ρ = −1). The factor
        is exp(2b(1 − np/k)), where b is the bias taken from γ̂.

    Returns
    -------
    :
        An `Estimate` of the quantile.

    See Also
    --------
    ~tailgini.formulas.extremes.weissman, ~tailgini.formulas.extremes.quantile_correction

    Examples
    --------
    >>> import tailgini as tg
    >>> round(tg.weissman_quantile([8, 9, 10, 12, 15], k=2, p=0.04).value, 2)
    19.67
    """
    if correct_quantile and not reduce_bias:
        raise ValueError(
            "correct_quantile needs reduce_bias=True, to estimate the bias."
        )
    (x,), is_auto = samples.checked(x, total_loss=total_loss), checks.is_auto(k)
    p, k, n = checks.tail_probability(p), hill.resolve(k, x), len(x)
    gamma, top, d = hill.checked_gamma(x, k, reduce_bias), x.largest(k), k / (n * p)
    checks.require_reach(k, n, p, gamma)
    correction: Values = 1.0
    if correct_quantile:
        correction = extremes.quantile_correction(extremes.hill(top, k) - gamma, d, -1)
    value = extremes.weissman(x.values, k, p, gamma) * correction

    warn(
        *hill.tie_doubts(x, k),
        *hill.heavy_doubts(gamma),
        *checks.inward_doubts(k, n, p),
    )
    options = {"reduce_bias": reduce_bias, "correct_quantile": correct_quantile}
    refit = partial(weissman_quantile, k=k, p=p, **options)
    numbers = {"value": value, "k": k, "p": p, "gamma": gamma, "k_gamma": k}
    numbers |= {"intermediate": top[k], "d": d, "correction": correction}
    return estimate("quantile", [x], _STEPS, refit, is_auto, total_loss, **numbers)
