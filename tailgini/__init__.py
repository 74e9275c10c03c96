"""Gini-type measures of tail risk, with confidence intervals.

Losses are positive. A `level` is a confidence level such as 0.95, and `p` a tail
probability such as 0.01. Bad input raises ValueError; doubtful input warns with
`TailWarning`.
"""

from . import datasets, formulas, models
from ._core.estimate import Estimate, Interval
from ._extremes.eta import eta
from ._extremes.extrapolation import extrapolation_factor
from ._extremes.hill import choose_k, hill
from ._extremes.tqcc import TQCCResult, tqcc_test
from ._extremes.weissman import weissman_quantile
from ._files.reader import read_table
from ._forecast.backtest import Backtest, backtest
from ._forecast.compare import compare
from ._inputs.doubts import TailWarning
from ._kendall.tau import kendall_likelihood_ratio, kendall_pseudo_values, tail_kendall
from ._report.losses import to_losses
from ._report.report import tail_risk
from ._report.views import summary
from ._shortfall.extreme import extreme_shortfall
from ._shortfall.measures import (
    expected_shortfall,
    extended_gini,
    extended_gini_shortfall,
    gini_mean_difference,
    tail_extended_gini,
    value_at_risk,
)
from ._shortfall.weights import coherence_bound, egs_weight
from ._simulation import Study, simulate
from ._systemic.derived import (
    marginal_gini_shortfall,
    tail_gini_correlation,
    tail_gini_covariation,
)
from ._systemic.mes import mes
from ._systemic.portfolio import excess_contributions, tail_contributions
from ._systemic.tail_gini import tail_gini

__version__ = "0.1.0"

__all__ = [
    "Backtest",
    "Estimate",
    "Interval",
    "Study",
    "TQCCResult",
    "TailWarning",
    "backtest",
    "choose_k",
    "coherence_bound",
    "compare",
    "datasets",
    "egs_weight",
    "eta",
    "excess_contributions",
    "expected_shortfall",
    "extended_gini",
    "extended_gini_shortfall",
    "extrapolation_factor",
    "extreme_shortfall",
    "formulas",
    "gini_mean_difference",
    "hill",
    "kendall_likelihood_ratio",
    "kendall_pseudo_values",
    "marginal_gini_shortfall",
    "mes",
    "models",
    "read_table",
    "simulate",
    "summary",
    "tail_contributions",
    "tail_extended_gini",
    "tail_gini",
    "tail_gini_correlation",
    "tail_gini_covariation",
    "tail_kendall",
    "tail_risk",
    "to_losses",
    "tqcc_test",
    "value_at_risk",
    "weissman_quantile",
]
