"""Setting each firm beside the market."""

from collections import ChainMap
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from .._files.frames import as_table, refuse_where
from .._files.order import in_order, listed, place
from .._inputs import checks, origin, samples
from .._inputs.doubts import Doubt
from .._inputs.samples import Sample, align
from .._inputs.types import Flags, Floats
from . import calendar, screening


@dataclass(frozen=True)
class Panel:
    """The firms' losses and, last, the market's; and what `tail_risk` knows of them."""

    table: pd.DataFrame
    market: Hashable
    blanks: calendar.Blanks | None
    from_prices: bool
    total_loss: float
    # By column, the last period if it was left out as unfinished.
    unfinished: dict[Hashable, str]

    @cached_property
    def values(self) -> Floats:
        return np.ascontiguousarray(self.table.to_numpy().T)

    @cached_property
    def closed(self) -> Flags:
        return calendar.is_closed(self.table, self.blanks or "missing")


class Pair(NamedTuple):
    """A firm's losses beside the market's, and the most that either can be."""

    x: Sample
    y: Sample
    total_loss: float


def panel(
    losses: object,
    market: object,
    blanks: calendar.Blanks | None = None,
    from_prices: bool | None = None,
    total_loss: float | None = None,
    is_forecast: bool = False,
) -> Panel:
    """Check the data of a report. What is not given is taken from `to_losses`' mark."""
    attrs = getattr(losses, "attrs", {})
    from_prices = bool("returns" in attrs if from_prices is None else from_prices)
    checks.option(blanks or "missing", "blanks", get_args(calendar.Blanks))
    given = as_table(losses, "losses")
    table, name = _market_last(given, market, from_prices)
    calendar.require_same_days(table)
    if total_loss is None:
        total_loss = origin.total_loss(attrs, given, table.iloc[:, -1])
    else:
        total_loss = checks.total_loss(total_loss)
        reason = f"above total_loss = {total_loss:g}, in whose unit the losses must be"
        refuse_where(table > total_loss, table, f"{reason}. {screening.REMEDY}")
    ends = {}
    if is_forecast and isinstance(table.index, pd.DatetimeIndex):
        marks = (
            getattr(each, "attrs", {}).get("unfinished", {})
            for each in (losses, market)
        )
        marked = ChainMap(*marks)
        ends = {
            c: marked[str(c)] for c in table if marked.get(str(c), "") in table.index
        }
    for column, end in ends.items():
        table.loc[table.index >= end, [column]] = np.nan
    return Panel(table, name, blanks, from_prices, total_loss, ends)


def _market_last(
    table: pd.DataFrame, market: object, from_prices: bool
) -> tuple[pd.DataFrame, Hashable]:
    given = samples.to_pandas(market)
    if not isinstance(given, pd.Series):
        name, table = _column_named(market, table.columns), _sorted(table, "losses")
        table, y = table.drop(columns=[name]), table[name]
    else:
        if given is not market and isinstance(given.index, pd.RangeIndex):
            # A polars or Arrow column has no index, so its rows are the table's.
            if len(given) != len(table):
                raise ValueError(
                    f"market has {len(given)} rows and losses has {len(table)}; with no "
                    "dates of its own, it must be a column of the same table."
                )
            given = given.set_axis(table.index)
        name, y = given.name, _sorted(as_table(given, "market"), "market").iloc[:, 0]
        # Between prices, a date that only one has is a day the other did not trade.
        table, y = align(_sorted(table, "losses"), y, "losses", "market", from_prices)
        if name in table and np.array_equal(table[name], y, equal_nan=True):
            table = table.drop(columns=[name])
    if table.columns.empty:
        raise ValueError(
            "losses has no column but the market's; add one for each firm."
        )
    if y.isna().all():
        raise ValueError(
            f"The market, {name!r}, has no values; fill it in, or name another."
        )
    label = "the market" if name is None or name in table else name
    return pd.concat([table, y.rename(label)], axis=1), name


def together(panel: Panel, *firms: int) -> tuple[Pair, list[Doubt]]:
    """Return the first firm's losses and the market's, over spans that all firms share."""
    dates, columns = panel.table.index, panel.table.columns
    names = columns[firms[0]], columns[-1]
    losses = panel.values[[*firms, -1]]
    is_there = ~np.isnan(losses)
    shared, doubts = is_there.all(axis=0), []
    # Losses that cannot be what they are marked as are added, and never cut.
    is_possible = not (losses[[0, -1]] > panel.total_loss).any()
    total_loss = panel.total_loss if is_possible else np.inf
    is_dated = isinstance(dates, pd.DatetimeIndex) and dates.is_unique
    if is_dated and not shared.all() and (losses[-1] < 0).any():
        closed = panel.closed
        # The market's blank is not bridged unasked: that would merge the firm's days.
        if panel.from_prices and not panel.blanks:
            closed = closed | is_there[-1]
        doubts = _calendar_doubts(is_there[[0, -1]], dates, closed | bool(panel.blanks))
        losses, shared = calendar.same_spans(
            losses, dates, closed, panel.from_prices, total_loss
        )
    for end in {panel.unfinished[name] for name in names if name in panel.unfinished}:
        message = (
            "The data end before that period does, so it would pass for a calm one."
        )
        doubts.append(
            Doubt("unfinished period", message, f"unfinished period {end} left out")
        )
    days = dates if shared.all() else dates[shared]
    x, y = (Sample(losses[i][shared], days) for i in (0, -1))
    return Pair(x, y, total_loss), doubts


def _calendar_doubts(
    is_there: Flags, dates: pd.Index, is_explained: Flags
) -> list[Doubt]:
    """Name the dates that one series lacks, during the time that both are listed."""
    firm, market = is_there & calendar.is_listed(is_there).all(axis=0)
    shared, most = np.sum(firm & market), min(firm.sum(), market.sum())
    if shared < 0.9 * most:
        message = (
            "If one day, week or month is stamped in two ways, pair them with frequency= "
            "(--frequency), such as D or ME. But if the stamps are midnights in two time "
            f"zones, {calendar.DROP_ZONES}."
        )
        note = (
            f"only {shared} of {most} dates are shared, as the firm's "
            f"{place(dates[firm & ~market][0])} is not the market's "
            f"{place(dates[market & ~firm][0])} (see frequency=)"
        )
        return [Doubt("dates differ", message, note)]
    if len(unsure := dates[(firm != market) & ~is_explained]):
        note = f"{len(unsure)} blank(s) taken as missing, from {place(unsure[0])}"
        return [Doubt("blanks taken as missing", calendar.IF_CLOSED, note)]
    return []


def _sorted(table: pd.DataFrame, name: str) -> pd.DataFrame:
    # Claims are never negative, and one day can have several; returns cannot repeat.
    is_claims = table.index.has_duplicates and not (table < 0).any(axis=None)
    return table if is_claims else in_order(table, name)


def _column_named(market: object, columns: pd.Index) -> Hashable:
    if not isinstance(market, Hashable):
        raise ValueError(
            f"market is a {type(market).__name__}; pass a column's name or a Series."
        )
    if market in columns:
        return market
    wanted = str(market).strip().casefold()
    # Under two levels of names, either part will do.
    parts = {name: name if isinstance(name, tuple) else [name] for name in columns}
    matches = [c for c in columns if wanted in (str(p).casefold() for p in parts[c])]
    if len(matches) != 1:
        names = listed(map(repr, matches or columns), 12)
        raise ValueError(
            f"market = {market!r} names no one column; use one of {names}."
        )
    return matches[0]
