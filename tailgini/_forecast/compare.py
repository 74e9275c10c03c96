"""Which of two firms is riskier, as in chapter 9.

Two firms live through the same crises, so their estimates err together. Subtracting
their influence values day by day cancels what they share.
"""

from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from .._core.fit import Fit, Influence
from .._core.intervals import standard_errors
from .._core.progress import progress_bar
from .._inputs import checks
from .._inputs.doubts import CannotEstimate
from .._inputs.rows import Rows
from .._inputs.types import Floats, Values
from .._report.calendar import Blanks
from .._report.headline import MEASURES, Measure, fit_measures
from .._report.pairing import panel
from .._report.report import screened_pairs
from .._report.views import BETWEEN_NOTES

# What does not cancel is the firms' relative volatility, which can last for years. So
# the HAC error has fewer cosines than the report's: the most that kept the test's size
# under 8% on markets with two variances from CHOSEN_ON, in benchmarks/coverage_study.py.
_COSINES = 4
_FIGURES = "first_value", "second_value", "contrast", "estimate", "low", "high"
# A firm's fit, its influence values day by day, and whether it is clearly above zero.
_Fitted = tuple[Fit, Floats, bool]


def compare(
    losses: object,
    market: Hashable | pd.Series,
    p: float = 0.01,
    *,
    measure: Measure = "mes",
    k: int | Literal["auto"] = "auto",
    confidence_level: float = 0.95,
    blanks: Blanks | None = None,
    from_prices: bool | None = None,
    total_loss: float | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Test, for each pair of firms, whether their tail risk differs.

    Both firms are estimated on the days that they share, as the headline of `tail_risk`
    is. The standard error of their contrast is the HAC one of its influence values,
    from four cosines, or that for independent days if it is larger. The reference law is
    Student's t with four degrees of freedom.

    The test keeps near its level even if each firm has a long-lasting volatility of its
    own. On other markets it is cautious, and finds only large differences; see chapter 9.

    Parameters
    ----------
    losses, market, p, k, confidence_level, blanks, from_prices, total_loss, progress
        As in `tail_risk`.
    measure
        "mes", "tail_gini", "expected_shortfall", "value_at_risk" or "egs". The last
        three are carried out to p, like the report's extreme_es.

    Returns
    -------
    :
        A DataFrame indexed by the firms `first` and `second`. n counts their shared
        days, and first_value and second_value are their measures. contrast is "ratio",
        first over second, where both values are over two standard errors above zero,
        and otherwise "difference". estimate is that contrast, with its interval from low
        to high. pvalue is two-sided, and adjusted_pvalue is Holm's, for all the pairs at
        once. notes says why a pair has no result.

    Examples
    --------
    >>> import tailgini as tg
    >>> pairs = tg.compare(-tg.datasets.us_bank_returns(), market="SP500")
    >>> pairs["contrast"].to_dict()
    {('GS', 'JPM'): 'ratio'}
    """
    p, level = checks.probability(p), checks.level(confidence_level, "confidence_level")
    checks.option(measure, "measure", MEASURES)
    size = None if checks.is_auto(k) else checks.count(k, "k", 2)
    data = panel(losses, market, blanks, from_prices, total_loss)
    if data.table.shape[1] < 3:
        raise ValueError("losses has only one firm; a comparison needs two.")
    if not data.table.index.is_unique:
        data = replace(data, table=data.table.reset_index(drop=True))
    samples, has_day, notes = {}, {}, {}
    for firm, pair, doubts in screened_pairs(data):
        samples[firm] = np.array(pair.samples)
        has_day[firm] = data.table.index.isin(pair.labels)
        notes[firm] = [f"{firm}: {doubt.label}" for doubt in doubts]

    @lru_cache(4 * len(samples))
    def fitted(firm: Hashable, days: bytes) -> _Fitted:
        is_shared = np.frombuffer(days, bool)[has_day[firm]]
        if not is_shared.any():
            raise CannotEstimate("no day has a loss for both firms and the market")
        rows = Rows(tuple(samples[firm][:, is_shared]))
        try:
            fit = fit_measures(rows, size, p)[measure]
        except CannotEstimate as error:
            raise CannotEstimate(f"for {firm}, {error}".rstrip(".")) from None
        (influence,), daily = fit.influences(), np.zeros(fit.n)
        np.add.at(daily, *influence)
        independent, _ = standard_errors(rows, influence, _COSINES)
        return fit, daily, bool(fit.value > 2 * independent)

    results, names = [], list(combinations(samples, 2))
    with progress_bar(len(names), "pair", progress) as bar:
        for a, b in names:
            days, said = (has_day[a] & has_day[b]).tobytes(), notes[a] + notes[b]
            try:
                figures = _contrast(fitted(a, days), fitted(b, days), level)
            except CannotEstimate as error:
                figures, said = [np.nan] * 7, [*said, f"not compared: {error}"]
            results.append([days.count(1), *figures, BETWEEN_NOTES.join(said)])
            bar.update()
    index = pd.MultiIndex.from_tuples(names, names=["first", "second"])
    table = pd.DataFrame(results, index, ["n", *_FIGURES, "pvalue", "notes"])
    table.attrs["measure"] = measure
    adjusted = holm(table["pvalue"].to_numpy())
    return table.assign(adjusted_pvalue=adjusted, notes=table.pop("notes"))


def _contrast(first: _Fitted, second: _Fitted, level: float) -> list[Values | str]:
    """Return the `_FIGURES` of a pair, and its p-value."""
    (a, of_a, a_is_positive), (b, of_b, b_is_positive) = first, second
    gap, daily = a.value - b.value, of_a - of_b
    # A crisis multiplies both firms' figures, so it cancels best in their log ratio.
    if is_ratio := a_is_positive and b_is_positive:
        gap, daily = np.log(a.value / b.value), of_a / a.value - of_b / b.value
    days = np.flatnonzero(daily)
    # If one firm is a multiple of the other, the error is zero.
    error = max(*standard_errors(a.rows, Influence(days, daily[days]), _COSINES), 1e-12)
    margin = special.stdtrit(_COSINES, (1 + level) / 2) * error
    ends = gap + np.array([0, -margin, margin])
    contrast = ["ratio", *np.exp(ends)] if is_ratio else ["difference", *ends]
    pvalue = 2 * special.stdtr(_COSINES, -np.abs(gap) / error)
    return [a.value, b.value, *contrast, pvalue]


def holm(pvalues: Floats) -> Floats:
    """Adjust p-values so that any false rejection at all has at most their chance."""
    order, count = np.argsort(pvalues), np.isfinite(pvalues).sum()
    adjusted = np.maximum.accumulate((count - np.arange(len(order))) * pvalues[order])
    return np.minimum(adjusted, 1)[np.argsort(order)]
