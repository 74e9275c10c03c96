"""Days on which a series did not trade, real gaps, and pairing over the same span."""

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from .._files.dates import EARLIEST_MIDNIGHT, are_a_day_early
from .._files.order import place
from .._inputs.types import Flags, Floats

Blanks: TypeAlias = Literal["closed", "missing"]
IF_CLOSED = (
    "If a blank is a day of no trading, which the next return covers, pass "
    "blanks='closed' (--blanks closed)."
)
DROP_ZONES = "drop each series' zone with .tz_localize(None) before joining them"
# Holidays close some exchanges for 11 days. September 2001 closed New York for 7.
USUAL_DAYS, _MOST_DAYS = 7.2, 12.2


def spans(dates: pd.DatetimeIndex) -> tuple[Floats, Floats]:
    """Return the days from each date to the next, and the usual such step near it."""
    days = np.diff(dates.to_numpy("datetime64[us]")) / np.timedelta64(1, "D")
    # scipy's median filter is quicker, but corrupts memory in its release 1.15.0.
    return days, pd.Series(days).rolling(11, 1, center=True).median().to_numpy()


def is_long(dates: pd.DatetimeIndex, longest_holiday: float = _MOST_DAYS) -> Flags:
    """Mark the steps that are too long for one return."""
    days, usual = spans(dates)
    return days > np.maximum(1.7 * usual, longest_holiday)


def require_same_days(table: pd.DataFrame) -> None:
    """Refuse local midnights that a join has moved, for some columns, to the day before."""
    dates = table.index
    if not isinstance(dates, pd.DatetimeIndex) or dates.is_normalized:
        return
    # A price that is carried forward, or its loss of zero, was not stamped at that time.
    is_new = table.notna() & (table != 0) & (table != table.shift())
    stamps = {name: dates[column][1:] for name, column in is_new.items()}
    if len({frozenset(times.hour) for times in stamps.values() if len(times)}) < 2:
        return
    # Weeks and months show no missing Fridays, but each of them falls on two dates.
    mended = dates.tz_localize(None) + pd.Timedelta(hours=24 - EARLIEST_MIDNIGHT)
    is_split = len(set(dates.date)) > 1.25 * len(set(mended.date))
    for name, times in stamps.items():
        # Nor does a series with every day. pandas joins two zones in UTC.
        is_daily = times.day_of_week.nunique() == 7 and times.hour.nunique() <= 2
        is_unsure = is_split or (is_daily and str(dates.tz) == "UTC")
        if are_a_day_early(times) or (
            is_unsure and any(times.hour >= EARLIEST_MIDNIGHT)
        ):
            raise ValueError(
                f"The times of {name!r} seem to be local midnights that another time zone "
                f"has put a day early; {DROP_ZONES}, or read the file with timezone= "
                "(--timezone) set to that exchange's zone."
            )


def unfinished(table: pd.DataFrame, frequency: str) -> dict[str, str]:
    """Name the last period of each column whose next row would have fallen inside it."""
    dates, periods = table.index, {}
    step = max(dates.diff().to_series().quantile(0.7), pd.Timedelta(days=1))
    lasts = table.notna()[::-1].idxmax()
    for last in lasts.unique():
        ahead = pd.date_range(last + step, periods=7)
        following = ahead[ahead.day_of_week.isin(dates.day_of_week)][0]
        counts = pd.Series(0, [last, following]).resample(frequency).size()
        if counts.max() == 2:
            periods[last] = place(counts.idxmax())
    return {str(name): periods[last] for name, last in lasts.items() if last in periods}


def is_listed(is_there: Flags) -> Flags:
    """Mark each series from its first value to its last."""
    seen = np.logical_or.accumulate
    return seen(is_there, axis=1) & seen(is_there[:, ::-1], axis=1)[:, ::-1]


def is_closed(losses: pd.DataFrame, blanks: Blanks) -> Flags:
    """Mark the rows whose blanks are days of no trading: the next loss covers them.

    So they are on a weekend, or where nothing traded, whatever `blanks` says.
    """
    closed = losses.isna().to_numpy().all(axis=1) | (blanks == "closed")
    return closed | (losses.index.day_of_week >= 5)


def same_spans(
    series: Floats,
    dates: pd.DatetimeIndex,
    closed: Flags,
    from_prices: bool,
    total_loss: float,
) -> tuple[Floats, Flags]:
    """Return several series of losses, and the rows on which they cover the same time.

    Where one traded while another was closed, its losses are carried to the next row
    that they share: compounded if `total_loss` is finite, and otherwise added. From
    prices, the loss after any other blank covers that blank too, and has no partner.
    """
    is_there = ~np.isnan(series)
    both = np.logical_and.reduce(is_there)
    alone, (rows,) = is_there.any(axis=0) & ~both, both.nonzero()
    if len(rows) < 2 or not alone[rows[0] : rows[-1]].any():
        return series, both

    def per_span(values: Floats | Flags) -> Floats:
        return np.add.reduceat(values[..., : rows[-1] + 1], rows[:-1] + 1, -1)

    losses = np.nan_to_num(series)
    totals = per_span(losses)
    if total_loss < np.inf:
        with np.errstate(divide="ignore", invalid="ignore"):
            totals = -total_loss * np.expm1(per_span(np.log1p(-losses / total_loss)))
    is_short = (per_span(alone) > 0) & ~is_long(dates[both])
    is_joined = is_short & (per_span(alone & ~closed) == 0)
    losses[:, rows[1:][is_joined]] = totals[:, is_joined]
    if from_prices:
        both[rows[1:][is_short & ~is_joined]] = False
    return losses, both
