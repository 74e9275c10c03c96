"""The five measures that are reported, forecast and compared, from one model of the tail."""

from typing import Literal, get_args

from .._core.estimate import Estimate
from .._extremes import hill
from .._extremes.weissman import weissman_quantile
from .._inputs.checks import days_in_tail
from .._inputs.doubts import CannotEstimate, Doubt, collect, warn
from .._inputs.samples import Sample
from .._shortfall.extreme import extreme_shortfall
from .._systemic.mes import mes
from .._systemic.tail_gini import tail_gini

Measure = Literal["value_at_risk", "expected_shortfall", "egs", "mes", "tail_gini"]
MEASURES = get_args(Measure)


def estimates(x: Sample, y: Sample, k: int | None, p: float) -> dict[str, Estimate]:
    """Estimate each measure with the defaults of `tail_risk`; a k of None is chosen.

    Doubts are dropped: over many windows or pairs they would bury the results.
    """
    with collect():
        k = int(hill.resolve(k or "auto", x))
        reduce_bias = can_reduce_bias(x, k, p)
        own = own_tail(x, k, p, reduce_bias, r=2, loading=None)
        options: dict = against_market(x, k, p, reduce_bias) | {"negative": "keep"}
        every = *own, mes(x, y, **options), tail_gini(x, y, **options)
    return dict(zip(MEASURES, every, strict=True))


def can_reduce_bias(x: Sample, k: int, p: float) -> bool:
    """Tell whether anything is extrapolated, with a γ̂ whose bias can be estimated."""
    if days_in_tail(len(x), p) >= k:
        return False
    try:
        hill.checked_bias(x, k)
    except CannotEstimate:
        message = (
            "There are too few positive losses for this k to estimate the bias of "
            "gamma, so the figures use Hill's estimate as it is. Use a smaller k or a "
            "longer sample."
        )
        warn(Doubt("bias not reduced", message))
        return False
    return True


def own_tail(
    x: Sample, k: int, p: float, reduce_bias: bool, r: float, loading: float | None
) -> tuple[Estimate, Estimate, Estimate]:
    """Return VaR, ES and EGS, which are the sample's own where p is k/n or more."""
    es = extreme_shortfall(x, k, p, reduce_bias=reduce_bias)
    egs = extreme_shortfall(x, k, p, r=r, loading=loading, reduce_bias=reduce_bias)
    k, p = int(es.k), min(p, int(es.k) / len(x))
    var = weissman_quantile(
        x, k, p, reduce_bias=reduce_bias, correct_quantile=reduce_bias
    )
    return var, es, egs


def against_market(x: Sample, k: int, p: float, reduce_bias: bool) -> dict:
    """Return the options of MES and tail Gini: a plain average if p is k/n or more."""
    days = days_in_tail(len(x), p)
    return {"k": days} if days >= k else {"k": k, "p": p, "reduce_bias": reduce_bias}
