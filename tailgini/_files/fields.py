"""Which of a firm's columns, such as its open, close and volume, holds its price."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np
import pandas as pd

from .._inputs import samples
from .._inputs.doubts import Doubt, warn
from . import cells, numbers, vocabulary


@dataclass(frozen=True, eq=False)
class Column:
    """A column of values: whose they are and what they measure. Either may be unknown."""

    cells: pd.Series
    place: int
    firm: str
    field: str


def best(group: list[Column], field: str | None) -> Column | None:
    """Return the column that holds one firm's price, or the field that was asked for."""
    if field is not None:
        asked = (
            c for c in group if field.lower() in (c.field.lower(), c.cells.name.lower())
        )
        return next(asked, None)
    prices = {c: r for c in group if (r := vocabulary.price_rank(c.field)) is not None}
    if prices and any(vocabulary.is_return(column.field) for column in group):
        raise no_choice(group)
    return min(prices, key=prices.__getitem__, default=None)


def no_choice(group: list[Column]) -> ValueError:
    names = list(dict.fromkeys(c.field or c.firm for c in group))[:12]
    return ValueError(
        f"its values may be in any of {names}; choose with field= (--field)."
    )


def one_a_firm(
    columns: list[Column], stem: str, field: str | None, to_numbers: Callable
) -> list[Column]:
    """Keep each firm's price, and every column that is a firm of its own."""
    groups: dict[str, list[Column]] = {}
    for column in columns:
        groups.setdefault(column.firm, []).append(column)
    picks = {
        firm: best(group, field) for firm, group in groups.items() if _are_fields(group)
    }
    if field is not None and not any(pick for firm, pick in picks.items() if firm):
        # The field is a whole column's name, so the file holds one firm.
        if only := best(columns, field):
            return [replace(only, firm=stem, field=only.cells.name)]
        if len(columns) > 1:
            raise no_choice(columns)
    # Beside one firm's open, high and low, only another price is worth keeping.
    lead = picks.get("") if len(groups.get("", [])) > 2 else None
    chosen = []
    for column in columns:
        if pick := picks.get(column.firm):
            chosen += [replace(column, firm=column.firm or stem)] * (column is pick)
        elif lead is None or _is_other_price(column, lead, to_numbers):
            chosen.append(replace(column, firm=column.cells.name, field=""))
    return chosen


def _are_fields(group: list[Column]) -> bool:
    """Tell several fields of one firm from tickers that only sound like fields."""
    names = [column.field for column in group]
    if len(names) < 2 or not all(names):
        return False
    # NAV beside LOW, or C beside V, are two firms; O, H, L and C together are one.
    are_tickers = len(names) == 2 and all(n.isupper() and len(n) < 5 for n in names)
    letters = {name.lower() for name in names if len(name) == 1}
    is_bar = letters in (set(), set("ohlc"), set("ohlcv"))
    return bool(group[0].firm) or (is_bar and not are_tickers)


def _is_other_price(column: Column, taken: Column, to_numbers: Callable) -> bool:
    """Tell another series' price from a volume, and from a near copy of the one taken."""
    if not all(map(numbers.is_number, cells.sample(column.cells))):
        return False
    values = to_numbers(column.cells)
    gap = (values / to_numbers(taken.cells) - 1).abs().median()
    is_calm = (values / values.shift() - 1).abs().median() < 0.1
    return samples.looks_like_prices(values.to_numpy()) and is_calm and gap > 0.03


def warn_of_highs_and_lows(table: pd.DataFrame) -> None:
    """Notice, in any language, a column that stays between two close neighbours."""
    if table.shape[1] > 12 or len(rows := table.dropna().to_numpy()[:250]) < 40:
        return
    if any(
        ((low > 0) & (low <= middle) & (middle <= high)).all()
        and 1 < np.median(high / low) < 1.08
        for low, middle, high in permutations(rows.T, 3)
    ):
        message = (
            f"The columns {list(table.columns)} look like one firm's high, low and close, "
            "and each was taken for a firm; choose one with field= (--field)."
        )
        warn(Doubt("fields taken for firms", message))
