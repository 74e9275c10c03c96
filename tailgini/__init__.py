"""Gini-type measures of tail risk, with confidence intervals.

Losses are positive. A `level` is a confidence level such as 0.95, and `p` a tail
probability such as 0.01. Bad input raises ValueError; doubtful input warns with
`TailWarning`.
"""

from . import datasets, models
from ._estimators.choice import choose_k
from ._estimators.dependence import eta
from ._estimators.derived import (
    excess_contributions,
    marginal_gini_shortfall,
    tail_contributions,
    tail_gini_correlation,
    tail_gini_covariation,
)
from ._estimators.estimate import Estimate, Interval
from ._estimators.kendall import (
    kendall_likelihood_ratio,
    kendall_pseudo_values,
    tail_kendall,
)
from ._estimators.marginal import mes, tail_gini
from ._estimators.one_loss import (
    expected_shortfall,
    extended_gini,
    extended_gini_shortfall,
    gini_mean_difference,
    tail_extended_gini,
    value_at_risk,
)
from ._estimators.tail_index import extrapolation_factor, hill, weissman_quantile
from ._estimators.tqcc import TQCCResult, tqcc_test
from ._estimators.weights import coherence_bound, egs_weight
from ._inputs.doubts import TailWarning
from ._simulation import Study, simulate
from ._tables.losses import to_losses
from ._tables.reader import read_table
from ._tables.report import tail_risk

__version__ = "0.1.0"

__all__ = [
    "Estimate",
    "Interval",
    "Study",
    "TQCCResult",
    "TailWarning",
    "choose_k",
    "coherence_bound",
    "datasets",
    "egs_weight",
    "eta",
    "excess_contributions",
    "expected_shortfall",
    "extended_gini",
    "extended_gini_shortfall",
    "extrapolation_factor",
    "gini_mean_difference",
    "hill",
    "kendall_likelihood_ratio",
    "kendall_pseudo_values",
    "marginal_gini_shortfall",
    "mes",
    "models",
    "read_table",
    "simulate",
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
