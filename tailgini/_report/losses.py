"""Prices to losses."""

from typing import Literal

import numpy as np
import pandas as pd
from pandas.api.typing import Resampler
from pandas.tseries.frequencies import to_offset

from .._files.frames import as_table, refuse_where
from .._files.order import in_order, listed, place
from .._inputs import checks, samples
from .._inputs.doubts import Doubt, warn
from .._inputs.origin import mark
from . import calendar, screening


def to_losses(
    prices: object,
    *,
    returns: Literal["simple", "log"] = "simple",
    frequency: str | None = None,
) -> pd.Series | pd.DataFrame:
    """Return minus the returns, as fractions: a fall of 2% is a loss of 0.02.

    Dated rows are put in order first, and undated ones must run from oldest to newest.
    A day on which a series did not trade has no loss, and its next loss runs from its
    last price; `tail_risk` then pairs it with the market's over the same days. The return
    over a gap of more than 12 days, or of a whole week or month in such rows, is left
    out. Gaps, outliers such as a split, and padded prices are named in a warning, and
    nothing is mended.

    Parameters
    ----------
    prices
        Positive prices, from pandas, polars, Arrow or xarray. One series gives a Series.
    returns
        "simple" or "log".
    frequency
        A pandas period such as "W-FRI" or "ME". Each column's price for a period is
        its last one within that period, and is missing if it has none. A last period
        that the prices do not finish is kept, but forecasts and backtests leave it out.

    Returns
    -------
    :
        The losses, with one row fewer than the prices. Their ``attrs`` say that they came
        from prices, which sets the defaults of `from_prices` and `total_loss` in
        `tail_risk`.

    Examples
    --------
    >>> import pandas as pd, tailgini as tg
    >>> tg.to_losses(pd.Series([100, 98, 99.96])).round(4).tolist()
    [0.02, -0.02]
    """
    checks.option(returns, "returns", ("simple", "log"))
    prices = samples.to_pandas(prices)
    table = in_order(as_table(prices, "prices"), "prices")
    reason = (
        "not a positive price. Mend it, or name it with missing= (--missing) if it is a "
        "code; returns need no conversion to losses but a minus sign"
    )
    refuse_where(table <= 0, table, reason)
    _warn_of_noise(table)
    losses = _losses(table, returns)
    findings = list(screening.of_values(losses, 1 if returns == "simple" else np.inf))
    if frequency is not None:
        periods = _periods(table, frequency)
        losses = _losses(_trading(periods.last(), periods), returns)
        losses.attrs = {"unfinished": calendar.unfinished(table, frequency)}
    screening.warn_of([*findings, *screening.of_calendar(losses, from_prices=True)])
    is_there = losses.notna().to_numpy().T
    is_skipped = calendar.is_listed(is_there) & ~is_there & is_there.any(axis=0)
    mark(losses, returns, bool(is_skipped.any()) and frequency in (None, "D", "B"))
    if losses.shape[1] == 1 and np.asarray(prices).ndim == 1:
        return losses.iloc[:, 0].rename(getattr(prices, "name", None))
    return losses


def compound(
    losses: pd.DataFrame, frequency: str, blanks: calendar.Blanks
) -> pd.DataFrame:
    """Return the simple loss over each period, missing if any of its rows is."""
    table = in_order(losses, "losses")
    reason = f"a loss of more than 100%, so it cannot be compounded. {screening.REMEDY}"
    refuse_where(table > 1, table, reason)
    periods = _periods(1 - table, frequency)
    is_lost = table.isna() & ~calendar.is_closed(table, blanks)[:, None]
    is_whole = _periods(is_lost, frequency).sum() == 0
    # Unrounded, a week of no change would come out as a tiny loss or gain.
    whole = (1 - periods.prod(min_count=1)).round(14)
    # The first and last periods of a series may be short for another reason.
    has_neighbours = whole.shift().notna() & whole.shift(-1).notna()
    is_cut = has_neighbours & ~is_whole & (periods.count() > 0)
    if is_cut.any(axis=None):
        blanks_in = (
            f"{name!r} ({cut.sum()}, the first ending {place(cut.idxmax())})"
            for name, cut in is_cut.loc[:, is_cut.any()].items()
        )
        message = f"Left out the periods with a blank in {listed(blanks_in)}."
        warn(Doubt("periods left out", f"{message} {calendar.IF_CLOSED}"))
    result = _trading(whole.where(is_whole), periods)
    result.attrs = {"unfinished": calendar.unfinished(table, frequency)}
    return result


def _losses(prices: pd.DataFrame, returns: str) -> pd.DataFrame:
    if len(prices) < 2:
        raise ValueError(f"prices has {len(prices)} row(s); a return needs at least 2.")
    is_dated = isinstance(prices.index, pd.DatetimeIndex)
    before = (prices.ffill() if is_dated else prices).shift()
    ratio = prices.to_numpy() / before.to_numpy()
    # Columns that share a calendar share its gaps.
    gaps: dict[bytes, np.ndarray] = {}
    for column, is_there in enumerate(prices.notna().to_numpy().T if is_dated else ()):
        if (key := is_there.tobytes()) not in gaps:
            (rows,) = is_there.nonzero()
            gaps[key] = rows[1:][calendar.is_long(prices.index[rows])]
        ratio[gaps[key], column] = np.nan
    losses = 1 - ratio if returns == "simple" else 0 - np.log(ratio)
    return pd.DataFrame(losses, prices.index, prices.columns).iloc[1:]


def _periods(table: pd.DataFrame, frequency: str) -> Resampler:
    if not isinstance(table.index, pd.DatetimeIndex):
        raise ValueError(
            f"frequency = {frequency!r} needs dates, and the table has none; add a "
            "column of dates, or leave frequency out."
        )
    try:
        step = to_offset(frequency)
    except (ValueError, TypeError):
        raise ValueError(
            f"frequency = {frequency!r} is not a pandas frequency; use one such as "
            "'W-FRI' for weeks or 'ME' for months."
        ) from None
    start = table.index[0] + step
    if 2 * (start + step - start) < (least := table.index.diff().min()):
        coarser = "'W-FRI'" if least.days < 14 else "'YE'"
        raise ValueError(
            f"frequency = {frequency!r} is finer than the rows; leave it out, or use a "
            f"longer period, such as {coarser}."
        )
    # A Monday that slips to Sunday stays in the same week to Friday.
    if frequency != "W-FRI":
        calendar.require_same_days(table)
    # pandas would count a weekend's rows as Friday's.
    return (table[table.index.day_of_week < 5] if step == "B" else table).resample(step)


def _trading(table: pd.DataFrame, periods: Resampler) -> pd.DataFrame:
    """Drop days with no row, such as weekends; an empty week or month stays a gap."""
    is_daily = table.index.freqstr in ("D", "B")
    return table[periods.size() > 0] if is_daily else table


def _warn_of_noise(prices: pd.DataFrame) -> None:
    """Warn of columns that jump about as claims do, where prices would wander."""
    logs = np.log(prices)
    steps = logs.diff()
    is_jumpy = (steps.var() > logs.var()) & (steps.abs().median() > 0.1)
    if (is_noise := is_jumpy & (steps.count() >= 50)).any():
        message = (
            f"Column {is_noise.idxmax()!r} does not look like prices: its values are "
            "unrelated from row to row. If they are losses or claims, use them as they are."
        )
        warn(Doubt("does not look like prices", message))
