"""Which of two firms is riskier, as in chapter 9.

Two firms live through the same crises, so their estimates err together. Subtracting
their influence values day by day cancels what they share.
"""

from collections.abc import Hashable
from functools import lru_cache
from itertools import combinations, compress
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from .._core.estimate import influence_of
from .._core.progress import progress_bar
from .._inputs import checks
from .._inputs.doubts import CannotEstimate
from .._inputs.samples import Sample, is_time_series
from .._inputs.types import Floats
from .._intervals.clustered import hac_error
from .._intervals.fit import Influence
from .._intervals.normal import standard_error
from .._report import cap
from .._report.calendar import Blanks
from .._report.headline import MEASURES, Measure, estimates
from .._report.notes import BETWEEN
from .._report.pairing import Pair, panel, together
from .._report.report import screened_pairs

# What does not cancel is the firms' relative volatility, which can last for years. So
# the HAC error has fewer cosines than the report's: the most that kept the test's size
# under 8% on markets with two variances from CHOSEN_ON, in benchmarks/coverage_study.py.
_COSINES = 4
_FIGURES = "first_value", "second_value", "contrast", "estimate", "low", "high"


class _Fitted(NamedTuple):
    """A firm's measure, and its influence values day by day."""

    x: Sample
    value: float
    daily: Floats
    is_clearly_positive: bool
    is_cut: bool
    is_time_series: bool


def compare(
    losses: object,
    market: Hashable | pd.Series,
    p: float = 0.01,
    *,
    measure: Measure = "mes",
    k: int | Literal["auto"] = "auto",
    confidence_level: float = 0.95,
    time_series: bool | None = None,
    blanks: Blanks | None = None,
    from_prices: bool | None = None,
    total_loss: float | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Test, for each pair of firms, whether their tail risk differs.

    Both firms are estimated over the periods that they share with the market, as the
    headline of `tail_risk` is. The standard error of their contrast is the HAC one of its
    influence values, from four cosines, or that for independent days if it is larger. The
    reference law is Student's t with four degrees of freedom.

    The test keeps near its level even if each firm has a long-lasting volatility of its
    own. On other markets it is cautious, and finds only large differences; see chapter 9.

    Parameters
    ----------
    losses, market, p, k, confidence_level, blanks, from_prices, total_loss, progress
        As in `tail_risk`.
    measure
        "mes", "tail_gini", "expected_shortfall", "value_at_risk" or "egs". The last
        three are carried out to p, like the report's extreme_es.
    time_series
        False takes the rows as independent, which gives the plain paired test with the
        normal law, and more power. None is False only for rows such as claims.

    Returns
    -------
    :
        A DataFrame indexed by the firms `first` and `second`. n counts their shared
        days, and first_value and second_value are their measures. contrast is "ratio",
        first over second, where both values are over two standard errors above zero,
        and otherwise "difference". estimate is that contrast, with its interval from low
        to high. pvalue is two-sided, and adjusted_pvalue is Holm's, for all the pairs at
        once. notes says why a pair has no result, and names a value that was cut to a
        total loss; the contrast is then that of the cut values.

    Examples
    --------
    >>> import tailgini as tg
    >>> pairs = tg.compare(-tg.datasets.us_bank_returns(), market="SP500")
    >>> pairs["contrast"].to_dict()
    {('GS', 'JPM'): 'ratio'}
    """
    p, level = (
        checks.tail_probability(p, True),
        checks.level(confidence_level, "confidence_level"),
    )
    checks.option(measure, "measure", MEASURES)
    size = None if checks.is_auto(k) else checks.count(k, "k", 2)
    data = panel(losses, market, blanks, from_prices, total_loss)
    if data.table.shape[1] < 3:
        raise ValueError("losses has only one firm; a comparison needs two.")
    firms, notes = data.table.columns[:-1], []
    for firm, _, doubts in screened_pairs(data):
        notes.append([f"{firm}: {doubt.label}" for doubt in doubts])
    calendars = [np.isnan(losses).tobytes() for losses in data.values]

    # A firm's figure depends on the other firm only through its calendar.
    @lru_cache(4 * len(firms))
    def fitted(firm: int, calendar: bytes) -> _Fitted:
        pair, _ = together(data, firm, calendars.index(calendar))
        return _fit(pair, firms[firm], measure, size, p)

    results, places = [], list(combinations(range(len(firms)), 2))
    with progress_bar(len(places), "pair", progress) as bar:
        for a, b in places:
            said = notes[a] + notes[b]
            try:
                first, second = fitted(a, calendars[b]), fitted(b, calendars[a])
                figures = _contrast(first, second, level, time_series)
                cut = compress(_FIGURES, [first.is_cut, second.is_cut])
                said += [doubt.label for doubt in cap.doubts(cut)]
            except CannotEstimate as error:
                figures = [len(together(data, a, b)[0].x), *[np.nan] * 7]
                said.append(f"not compared: {error}")
            results.append([*figures, BETWEEN.join(said)])
            bar.update()
    index = pd.MultiIndex.from_tuples(combinations(firms, 2), names=["first", "second"])
    table = pd.DataFrame(results, index, ["n", *_FIGURES, "pvalue", "notes"])
    table.attrs["measure"] = measure
    adjusted = holm(table["pvalue"].to_numpy())
    return table.assign(adjusted_pvalue=adjusted, notes=table.pop("notes"))


def _fit(pair: Pair, firm: Hashable, measure: str, k: int | None, p: float) -> _Fitted:
    x, y, total_loss = pair
    if not len(x):
        raise CannotEstimate("no day has a loss for both firms and the market")
    try:
        estimate = estimates(x, y, k, p)[measure]
    except CannotEstimate as error:
        raise CannotEstimate(f"for {firm}, {error}".rstrip(".")) from None
    value, daily = float(estimate), influence_of(estimate)
    is_positive = value > 2 * standard_error(daily, len(x))
    capped, cut = cap.cap({measure: value}, total_loss)
    if cut:
        daily *= capped[measure] / value
    return _Fitted(
        x, capped[measure], daily, is_positive, bool(cut), is_time_series(x, y)
    )


def _contrast(a: _Fitted, b: _Fitted, level: float, time_series: bool | None) -> list:
    """Return a pair's n, its `_FIGURES` and its p-value."""
    gap, daily = a.value - b.value, a.daily - b.daily
    # A crisis multiplies both firms' figures, so it cancels best in their log ratio.
    if is_ratio := a.is_clearly_positive and b.is_clearly_positive:
        gap, daily = np.log(a.value / b.value), a.daily / a.value - b.daily / b.value
    days = np.flatnonzero(daily)
    error, freedom = standard_error(daily[days], len(daily)), np.inf
    if time_series or (time_series is None and (a.is_time_series or b.is_time_series)):
        hac = hac_error(a.x, Influence(days, daily[days]), _COSINES)
        error, freedom = max(error, hac), _COSINES
    # If one firm is a multiple of the other, the error is zero.
    error = max(error, 1e-12)
    margin = special.stdtrit(freedom, (1 + level) / 2) * error
    ends = gap + np.array([0, -margin, margin])
    contrast = ["ratio", *np.exp(ends)] if is_ratio else ["difference", *ends]
    pvalue = 2 * special.stdtr(freedom, -abs(gap) / error)
    return [len(daily), a.value, b.value, *contrast, pvalue]


def holm(pvalues: Floats) -> Floats:
    """Adjust p-values so that any false rejection at all has at most their chance."""
    order, count = np.argsort(pvalues), np.isfinite(pvalues).sum()
    adjusted = np.maximum.accumulate((count - np.arange(len(order))) * pvalues[order])
    return np.minimum(adjusted, 1)[np.argsort(order)]
