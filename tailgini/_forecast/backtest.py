"""Forecasts from a rolling window, set beside what then happened."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from .._core.progress import in_order, progress_bar
from .._files.order import place
from .._inputs import checks
from .._inputs.doubts import CannotEstimate, collect
from .._inputs.samples import Sample
from .._inputs.types import Floats
from .._report import cap
from .._report.calendar import Blanks
from .._report.headline import MEASURES, estimates
from .._report.notes import BETWEEN
from .._report.pairing import Pair, panel
from .._report.report import screened_pairs
from . import garch
from .scoring import COUNTS, judge

_COLUMNS = "loss", "market_loss", "market_var", *MEASURES
# The market's losses, and those of the firms that have the same days.
_Window = tuple[pd.Series, dict[Hashable, Floats]]
# A firm's forecasts from one window, if it has any, and the notes on them.
_Block = tuple[pd.DataFrame | None, list[str]]


@dataclass(frozen=True, eq=False)
class Backtest:
    """The outcome of `backtest`.

    Attributes
    ----------
    forecasts
        Indexed by firm and date: that day's loss and market_loss, and the forecasts made
        the day before of market_var, value_at_risk, expected_shortfall, egs, mes and
        tail_gini.
    tests
        A row a firm. A small p-value counts against the forecasts. EGS and tail Gini
        have no test.

        - VaR: days, exceedances and the number expected; kupiec_pvalue for that count,
          christoffersen_pvalue for their independence from one day to the next, and
          conditional_coverage_pvalue for both; basel_zone of the latest 250 days, and
          worst_basel_zone of any 250.
        - ES: es_ratio, the realised loss over ES, summed over the exceedances; and
          es_pvalue, McNeil and Frey's bootstrap test against ES being too low, here on
          loss/ES − 1.
        - MES: mes_ratio, the realised loss over MES, summed over the
          market_exceedances, with a 95% interval from mes_ratio_low to mes_ratio_high.
        - Mean scores, lower being better on the same days: quantile_loss for VaR;
          es_score, the FZ0 loss of VaR with ES; and mes_score, which ranks two
          forecasters only where their market_quantile_loss is alike.
        - notes: what was left out or replaced, and why.
    """

    forecasts: pd.DataFrame
    tests: pd.DataFrame


def backtest(
    losses: object,
    market: Hashable | pd.Series,
    p: float = 0.01,
    *,
    window: int = 1000,
    refit: int = 250,
    volatility: Literal["garch"] | None = "garch",
    k: int | Literal["auto"] = "auto",
    blanks: Blanks | None = None,
    from_prices: bool | None = None,
    total_loss: float | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Backtest:
    """Forecast each day's tail risk from earlier days alone, and test the forecasts.

    The forecasts are the headline figures of `tail_risk` on the last `window` days,
    estimated afresh every `refit` days. Between fits only the volatility moves. A firm
    with too few days, or a window that cannot be fitted, gets a note in place of those
    forecasts. Reference: McNeil and Frey (2000).

    For DCC, SRISK and longer horizons, see `frds <https://frds.io>`_ and
    `V-Lab <https://vlab.stern.nyu.edu>`_.

    Parameters
    ----------
    losses, market, p, k, blanks, from_prices, total_loss
        As in `tail_risk`. "auto" chooses k in each window.
    window, refit
        Both count the days on which the firm and the market have a loss.
    volatility
        "garch" applies the estimators to GJR-GARCH(1, 1) residuals, and multiplies by
        each day's volatility; it needs the ``garch`` extra. None applies them to the
        losses as they stand. Where a GARCH fit fails or hardly reacts to losses,
        RiskMetrics' filter takes its place, with a note.
    executor, progress
        As in `simulate`.

    Returns
    -------
    :
        A `Backtest`, with the tables ``forecasts`` and ``tests``.

    Examples
    --------
    >>> import tailgini as tg
    >>> result = tg.backtest(-tg.datasets.us_bank_returns(), market="SP500")
    >>> result.tests["days"].to_dict()
    {'GS': 2271, 'JPM': 2271}
    """
    p, refit = checks.tail_probability(p, True), checks.count(refit, "refit")
    window = checks.count(window, "window", garch.FEWEST if volatility else 60)
    size = None if checks.is_auto(k) else checks.one_tail_size(k, window)
    data = panel(losses, market, blanks, from_prices, total_loss, is_forecast=True)
    garch.require_returns(data.table, volatility)

    pairs, notes = {}, {}
    for firm, pair, doubts in screened_pairs(data):
        pairs[firm], notes[firm] = pair, [doubt.label for doubt in doubts]
        if (n := len(pair.x)) <= window:
            notes[firm].append(f"no forecast: n = {n} must exceed window = {window}")

    jobs = list(_windows(pairs, window, refit))
    blocks: dict[Hashable, list[pd.DataFrame]] = defaultdict(list)
    noted: dict[tuple[Hashable, str], list[Hashable]] = defaultdict(list)
    run = partial(_forecast, window=window, k=size, p=p, volatility=volatility)
    with progress_bar(len(jobs), "window", progress) as bar:
        for (y, _), results in zip(jobs, in_order(run, jobs, executor), strict=True):
            for firm, (block, said) in results.items():
                if block is not None:
                    blocks[firm].append(block)
                for note in said:
                    noted[firm, note].extend(y.index[window:])
            bar.update()
    for (firm, note), days in noted.items():
        what, colon, why = note.rstrip(".").partition(":")
        span = f"{len(days)} days between {place(days[0])} and {place(days[-1])}"
        notes[firm].append(f"{what} on {span}{colon}{why}")
    if not blocks:
        firm = next(iter(notes))
        raise ValueError(f"Every firm failed. {firm}: {notes[firm][-1]}.")

    made = {firm: pd.concat(blocks[firm]) for firm in pairs if firm in blocks}
    for firm, table in made.items():
        capped, cut = cap.cap(dict(table.loc[:, "market_var":]), pairs[firm].total_loss)
        made[firm] = table.assign(**capped)
        notes[firm] += [doubt.label for doubt in cap.doubts(cut)]
    firms = pd.Index(list(pairs), name="firm", tupleize_cols=False)
    tests = pd.DataFrame([judge(made[f], p) if f in made else {} for f in firms], firms)
    tests = tests.astype(dict.fromkeys(COUNTS, "Int64"))
    tests["notes"] = [BETWEEN.join(notes[firm]) for firm in firms]
    tests.attrs["p"] = p
    # As keys of concat, the names from two-level columns would become two levels.
    forecasts = pd.concat(made.values())
    owners = firms[firms.isin(made)].repeat([len(each) for each in made.values()])
    return Backtest(
        forecasts.set_index([owners, forecasts.index.rename("date")]), tests
    )


def _windows(pairs: dict[Hashable, Pair], window: int, refit: int) -> Iterator[_Window]:
    """Yield each window with its later days. Firms on one calendar share the market's."""
    calendars: dict[bytes, _Window] = {}
    for firm, pair in pairs.items():
        x, y = pair.x.values, pd.Series(pair.y.values, pair.y.labels)
        key = pd.util.hash_pandas_object(y).to_numpy().tobytes()
        calendars.setdefault(key, (y, {}))[1][firm] = x
    for y, firms in calendars.values():
        for first in range(0, len(y) - window, refit):
            days = slice(first, first + window + refit)
            yield y.iloc[days], {firm: x[days] for firm, x in firms.items()}


def _forecast(
    job: _Window, window: int, k: int | None, p: float, volatility: str | None
) -> dict[Hashable, _Block]:
    """Fit on the first `window` days. Return each firm's later forecasts."""
    market, firms = job
    y, dates = market.to_numpy(), market.index[window:]

    def filtered(losses: Floats, name: str) -> tuple[Sample, Floats]:
        """Return the window's residuals, and the volatility of the later days."""
        if volatility is None:
            return Sample(losses[:window]), np.ones(len(dates))
        fit = garch.Garch(losses[:window], name)
        return Sample(fit.residuals), fit.volatility(losses)[window:-1]

    try:
        with collect() as of_market:
            market_residuals, later = filtered(y, "market")
        fits = estimates(market_residuals, market_residuals, k, p)
    except CannotEstimate as error:
        return dict.fromkeys(firms, (None, [f"no forecast: {error}"]))
    market_var = later * fits["value_at_risk"].value

    def block(x: Floats) -> _Block:
        try:
            with collect() as of_firm:
                residuals, later = filtered(x, "firm")
            fits = estimates(residuals, market_residuals, k, p)
        except CannotEstimate as error:
            return None, [f"no forecast: {error}"]
        forecasts = (later * fit.value for fit in fits.values())
        table = np.column_stack([x[window:], y[window:], market_var, *forecasts])
        return pd.DataFrame(table, dates, _COLUMNS), [
            d.label for d in of_firm + of_market
        ]

    return {firm: block(x) for firm, x in firms.items()}
