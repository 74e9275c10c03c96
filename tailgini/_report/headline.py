"""The five measures that are reported, forecast and compared, from one model of the tail."""

from typing import Literal, get_args

from .._core.fit import Fit
from .._extremes import choice, hill
from .._extremes.extrapolation import days_in_tail
from .._extremes.weissman import QuantileFit
from .._inputs.doubts import CannotEstimate, Doubt, collect, warn
from .._inputs.rows import Rows
from .._inputs.types import Negative
from .._shortfall import weights
from .._shortfall.extreme import ShortfallFit
from .._systemic.mes import MesFit
from .._systemic.settings import Settings
from .._systemic.tail_gini import TailGiniFit

Measure = Literal["value_at_risk", "expected_shortfall", "egs", "mes", "tail_gini"]
MEASURES = get_args(Measure)


def fit_measures(rows: Rows, k: int | None, p: float) -> dict[str, Fit]:
    """Fit each measure with the defaults of `tail_risk`; a k of None is chosen.

    Doubts are dropped: over many windows or pairs they would bury the results.
    """
    with collect():
        k = int(choice.resolve(k or "auto", rows))
        reduce_bias = can_reduce_bias(rows, k, p)
        own = own_tail(rows, k, p, reduce_bias, 2, weights.spread_factor(p, 2, None))
        settings = against_market(rows, k, p, "keep", reduce_bias)
        fits = *own, MesFit(rows, settings), TailGiniFit(rows, settings)
    return dict(zip(MEASURES, fits, strict=True))


def can_reduce_bias(rows: Rows, k: int, p: float) -> bool:
    """Tell whether anything is extrapolated, with a γ̂ whose bias can be estimated."""
    if days_in_tail(len(rows.samples[0]), p) >= k:
        return False
    try:
        hill.bias_factor(rows, k, "k")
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
    rows: Rows, k: int, p: float, reduce_bias: bool, r: float, factor: float
) -> tuple[Fit, Fit, Fit]:
    """Return VaR, ES and EGS, which are the sample's own where p is k/n or more."""
    shortfall = ShortfallFit(rows, k, p, reduce_bias, r, 0)
    k = int(shortfall.k)
    quantile = QuantileFit(rows, k, min(p, k / shortfall.n), reduce_bias, reduce_bias)
    return quantile, shortfall, ShortfallFit(rows, k, p, reduce_bias, r, factor)


def against_market(
    rows: Rows, k: int, p: float, negative: Negative, reduce_bias: bool
) -> Settings:
    """Return the settings of MES and tail Gini: a plain average if p is k/n or more."""
    days = days_in_tail(len(rows.samples[0]), p)
    if days >= k:
        return Settings(days, None, negative)
    return Settings(k, p, negative, reduce_bias=reduce_bias)
