"""The book's whole analysis of a table of losses, one row a firm."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from .._core.progress import progress_bar
from .._files.order import place
from .._forecast import garch
from .._inputs import checks, samples
from .._inputs.doubts import Doubt, collect
from .._inputs.samples import Sample
from .._inputs.types import Method, Negative, Regime
from . import calendar, notes, pairing, screening, views
from .firm import ENDS, EXTREME, ONE_LOSS, Firm, Options

_REGIMES = get_args(Regime)
_WITH_INTERVALS = (
    *("gamma", "eta", "tail_kendall"),
    *(f"{name}_{regime}" for name in ("mes", "tail_gini") for regime in _REGIMES),
)
_COLUMNS = (
    *("n", "k", "k_joint"),
    *(name + end for name in _WITH_INTERVALS for end in ENDS),
    *("tqcc_pvalue_gev", "tqcc_pvalue_rank", *ONE_LOSS, "tgv", "tgr"),
    *(f"mgs_{regime}" for regime in _REGIMES),
    *(name + end for name in ONE_LOSS for end in ENDS[1:]),
    *(name + end for name in ("mes", "tail_gini") for end in ENDS),
    *("regime", "notes"),
    *(name + end for name in EXTREME for end in ENDS),
)
_OF_FORECAST = "as_of", "volatility"
_SAMPLE_MES = tuple("sample_mes" + end for end in ENDS)


def tail_risk(
    losses: object,
    market: Hashable | pd.Series,
    k: int | Literal["auto"] = "auto",
    p: float = 0.01,
    *,
    volatility: Literal["garch"] | None = None,
    confidence_level: float = 0.95,
    method: Method = "robust",
    time_series: bool | None = None,
    negative: Negative | Literal["printed"] | None = "keep",
    level: float | None = None,
    r: float = 2,
    egs_loading: float | None = None,
    mgs_loading: float = 1.0,
    k_tgr: int | None = None,
    blanks: calendar.Blanks | None = None,
    from_prices: bool | None = None,
    total_loss: float | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Estimate every measure for each firm against the market, with intervals.

    Each firm uses the rows where both it and the market have a value, compounded over
    any days on which only one of them traded. What cannot be estimated is NaN, with the
    reason in "notes", and the other firms go on. Doubts, and faults in the data with
    their dates, are named there too, and ``report.attrs["doubts"]`` explains each name,
    with the figures of the first firm that raised it. ``report.attrs["codes"]`` gives
    each name's fixed code, for programs to test.

    Parameters
    ----------
    losses
        A table with one column a firm; a loss is positive, as `to_losses` gives it.
    market
        The name of the market's column, in any letter case, or a Series of its losses.
    k, p
        The observations in the tail, or "auto" to choose for each firm; the tail probability.
    volatility
        None describes the whole sample. "garch" forecasts the next period, as in chapter
        9: the estimators are applied to GJR-GARCH(1, 1) residuals, and each measure of
        loss is multiplied by the next period's volatility, whose error its interval
        counts. The residuals are taken as independent, unless `time_series` is True.
        Where the fit fails or hardly reacts, RiskMetrics' filter is used, with a note.
        It needs 250 dated returns, and the ``garch`` extra.
    confidence_level, method, time_series
        Of the intervals, as in `Estimate.confidence_interval`. "asymptotic" also gives
        the papers' formulas as printed: γ̂ is not reduced for bias, and mes and tail_gini
        are mes_dependent and tail_gini_dependent at every p.
    negative
        As in `mes` and `tail_gini`; "printed" or None leaves each its printed default.
        With ``method="asymptotic"`` that gives the papers' figures.
    level, r, egs_loading
        For VaR, ES and EGS. By default the level is 1 − p, and the loading half the
        coherence bound.
    mgs_loading, k_tgr
        λ of MGS, and the k of TGR if it is to differ from k.
    blanks
        What a weekday's blank means: "closed" if the series did not trade and its next
        loss covers the day, or "missing" to leave out what cannot be paired day for
        day. None is "closed" for the firms if `from_prices`, and otherwise "missing".
    from_prices
        Whether each loss runs from its series' last price, across any blanks.
    total_loss
        The value of a loss of 100% if these are simple losses: 1 for fractions, 100 for
        per cent. They are then compounded over holidays; if it is ``math.inf`` they are
        added, which suits log losses and money. This and `from_prices` default to what
        `to_losses` has marked on the table, and otherwise to infinity and False. A loss
        above a total that is given is refused.
    progress
        Show a bar in a terminal or a notebook once the report has run for two seconds.

    Returns
    -------
    :
        A DataFrame indexed by firm, of which `summary` is the short view. The answers
        are mes, tail_gini, extreme_var, extreme_es and extreme_egs, each with a _low
        and a _high, and the regime: "dependent", "independent" or "cannot tell".

        The regime never changes them. Where it is "independent", a note says that mes
        and tail_gini are too high, and gives mes_independent. A measure of loss above
        `total_loss` is cut to it, with a note. :doc:`columns` gives the public call
        behind each column; for the row's k,

        - mes is ``mes(x, y, k, p, negative="keep", reduce_bias=True)``, and tail_gini
          likewise. Where p is k/n or more, they are ``mes(x, y, int(n * p),
          negative="keep")`` and likewise, with nothing extrapolated.
        - extreme_es is ``extreme_shortfall(x, k, p, reduce_bias=True)``; extreme_egs adds
          ``loading=None``.
        - extreme_var is ``weissman_quantile(x, k, p, reduce_bias=True,
          correct_quantile=True)``, or the sample's own where p is k/n or more.

        value_at_risk, expected_shortfall, egs and sample_mes are the sample's own, with
        the intervals of the extrapolated measures widened to hold them.

        Behind them are n and k; gamma, eta, tail_kendall, mes_dependent,
        mes_independent, tail_gini_dependent and tail_gini_independent, each with its
        ends; tqcc_pvalue_gev, tqcc_pvalue_rank, tgv, tgr, mgs_dependent,
        mgs_independent, notes, and k_joint, which equals k.

        A forecast also has as_of, the firm's last date, and volatility, the next period's.
        Its gamma, eta, regime and other figures without a unit describe the residuals.

    Examples
    --------
    >>> import tailgini as tg
    >>> report = tg.tail_risk(-tg.datasets.us_bank_returns(), market="SP500", k=100)
    >>> report["n"].to_dict()
    {'GS': 3271, 'JPM': 3271}
    """
    # Below this, the level 1 − p would round to 1.
    p = checks.number(checks.tail_probability(p, refuse_high=True), "p", 1e-15, 1)
    negative = "printed" if negative is None else negative
    checks.option(negative, "negative", (*get_args(Negative), "printed"))
    if egs_loading is not None:
        checks.number(egs_loading, "egs_loading", 0, closed=True)
    checks.option(method, "method", get_args(Method))
    options = Options(
        k=None if checks.is_auto(k) else checks.count(k, "k", 2),
        p=p,
        confidence_level=checks.level(confidence_level, "confidence_level"),
        method=method,
        # The filter has taken the clusters out of the residuals.
        time_series=False if volatility and time_series is None else time_series,
        negative=None if negative == "printed" else negative,
        level=1 - p if level is None else checks.level(level),
        r=checks.number(r, "r", 1),
        egs_loading=egs_loading,
        mgs_loading=checks.number(mgs_loading, "mgs_loading", 0, closed=True),
        k_tgr=None if k_tgr is None else checks.count(k_tgr, "k_tgr", 2),
        volatility=volatility,
    )
    panel = pairing.panel(
        losses, market, blanks, from_prices, total_loss, bool(volatility)
    )
    garch.require_returns(panel.table, volatility)
    rows, doubts = _analyse(panel, options, progress)
    firms = panel.table.columns[:-1].to_flat_index().rename("firm")
    report = pd.DataFrame(
        rows, firms, [*_COLUMNS, *(_OF_FORECAST if volatility else ()), *_SAMPLE_MES]
    )
    report = report.astype({"k": "Int64", "k_joint": "Int64"})
    heading = filter(None, [views.period(report), views.CONVENTION])
    report = report.rename_axis(columns="; ".join(heading))
    report.attrs = {
        "market": panel.market,
        "p": p,
        "confidence_level": options.confidence_level,
        "blanks": blanks,
        "from_prices": panel.from_prices,
        "total_loss": panel.total_loss,
        "doubts": {label: doubt.message for label, doubt in doubts.items()},
        "codes": {label: doubt.code for label, doubt in doubts.items()},
    }
    return report


def _analyse(
    panel: pairing.Panel, options: Options, progress: bool
) -> tuple[list[dict[str, float | str]], dict[str, Doubt]]:
    """Return each firm's row, and the first doubt with each label."""
    rows = []
    first: dict[str, Doubt] = {}
    market = Sample(np.empty(0))
    with progress_bar(panel.table.shape[1] - 1, "firm", progress) as bar:
        for _, (x, y, total_loss), doubts in screened_pairs(
            panel, bool(options.volatility)
        ):
            # Firms on one calendar share the market's ranks and margins.
            market = market if np.array_equal(market.values, y.values) else y
            with collect() as raised:
                samples.warn_of_prices(x.values, "losses")
                firm = Firm(x, market, options)
                row = firm.analyse(total_loss)
            labels = [first.setdefault(d.label, d).label for d in doubts + raised]
            rows.append(row | {"notes": notes.text(labels, firm.failed, firm.cut)})
            bar.update()
    return rows, first


def screened_pairs(
    panel: pairing.Panel, note_spans: bool = True
) -> Iterator[tuple[Hashable, pairing.Pair, list[Doubt]]]:
    """Yield each firm, its losses beside the market's, and the faults in either."""
    samples.warn_of_prices(panel.table, "losses")
    *firms, market = panel.table.columns
    faults, most = _screen(panel), panel.table[market].count()
    for position, firm in enumerate(firms):
        pair, doubts = pairing.together(panel, position)
        of_market = [
            replace(doubt, note=f"market's {doubt.label}")
            for doubt in faults[market]
            if doubt not in faults[firm]
        ]
        days = pair.x.labels
        if note_spans and days is not None and 0 < len(days) < most:
            note = (
                f"has {len(days)} of {most} days, {place(days[0])} to {place(days[-1])}"
            )
            message = f"It {note}. A forecast rests on those, and follows the last."
            doubts.append(Doubt("fewer days than the market", message, note))
        yield firm, pair, doubts + faults[firm] + of_market


def _screen(panel: pairing.Panel) -> dict[Hashable, list[Doubt]]:
    """Return the faults in each column of the table in hand."""
    table = panel.table
    findings = [
        *screening.of_values(table, panel.total_loss),
        *screening.of_calendar(table, panel.from_prices),
    ]
    # to_losses has warned already, and undated losses may be a model's.
    if not panel.from_prices and isinstance(table.index, pd.DatetimeIndex):
        screening.warn_of(findings)
    faults: dict[Hashable, list[Doubt]] = {name: [] for name in table}
    for name, doubt in findings:
        faults[name].append(doubt)
    return faults
