"""From named columns to one column a firm, and one row a date."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import pandas as pd

from .._inputs.doubts import Doubt, warn
from . import cells, fields, header, numbers, roles, vocabulary
from .fields import Column
from .order import in_order, listed

Parser: TypeAlias = Callable[[pd.Series], pd.Series]
_IF_CLAIMS = (
    "; if the rows are separate claims, pass dates=False (--no-dates), and if they are "
    "several firms, head the firms' column Ticker"
)


def tidy(
    grid: header.Grid,
    stem: str,
    field: str | None,
    notation: numbers.Notation,
    to_dates: Parser | None,
) -> pd.DataFrame:
    """Return the table. `stem` names a firm that the file itself does not."""
    found, labels, columns = _sorted_out(grid)
    to_numbers = notation.parser([column.cells for column in columns], grid.delimiter)
    days = _in_use(found, columns) if to_dates else {}
    key = _key(labels, *days.values()) if len(days) == 1 else None
    if to_dates and key is not None and key.nunique() > 1:
        table, taken = _from_long(
            columns, key, to_dates(*days.values()), field, to_numbers
        )
        said = f"Took each firm in {key.name!r} from {taken[0].cells.name!r}. "
        labels = [label for label in labels if label.name != key.name]
    else:
        firm = stem if key is None else key.iloc[0]
        taken = fields.one_a_firm(columns, firm, field, to_numbers)
        table = _from_wide(taken, days, to_numbers, to_dates)
        picked = listed(dict.fromkeys(repr(c.field) for c in taken if c.field))
        said = f"Took each price from {picked}. " * (len(taken) < len(columns))
        if grid.header.fields and picked in ("'Adj Close'", "'Close'"):
            # A row of fields makes the choice plain to see.
            said, columns = "", taken
    places = {column.place for column in taken}
    others = [*labels, *(found[p] for p in found if days and p not in days)]
    names = [c.field or c.firm for c in columns if c.place not in places]
    names = [str(other.name) for other in others if other.name] + names
    if left_out := listed(map(repr, dict.fromkeys(names)), 8):
        said += f"Left out the column(s) {left_out}."
    if said:
        warn(Doubt("columns left out", said.strip()))
    fields.warn_of_highs_and_lows(table)
    return table if found else _without_totals(table, labels)


def _sorted_out(
    grid: header.Grid,
) -> tuple[dict[int, pd.Series], list[pd.Series], list[Column]]:
    """Return the columns of dates by place, those of labels, and those of values."""
    names, field_names, _ = grid.header
    named = [
        column for _, column in grid.body.rename(columns=names.__getitem__).items()
    ]
    found, days = roles.assign(named)
    _require_one_table(named, found)
    labels = [c for c, role in zip(named, found, strict=True) if role == "label"]
    columns = []
    for place in (p for p, role in enumerate(found) if role == "value"):
        column, name = named[place], names[place]
        if not name:
            row = (~column.map(cells.is_missing)).idxmax()
            raise ValueError(
                f"{cells.at(column, row)} has no column name; give it one."
            )
        meaning = (
            (name, field_names[place]) if field_names else vocabulary.split_field(name)
        )
        columns.append(Column(column, place, *meaning))
    if not columns:
        raise ValueError("it has no column of numbers; it needs at least one.")
    return days, labels, columns


def _require_one_table(columns: list[pd.Series], found: list[roles.Role]) -> None:
    """Refuse a few rows of cells that an empty column, or labels, set off from the table."""
    if not {"blank", "label"} & set(found):
        return
    counts = np.array([(column.notna() & (column != "")).sum() for column in columns])
    for edge in (p for p, role in enumerate(found) if role in ("blank", "label")):
        for side in slice(edge, None), slice(edge + 1):
            # With dates of its own, it may be the prices of a firm that was listed late.
            most = counts.max() / 2
            most = min(most, 20) if "date" in found[side] else most
            if "value" in found[side] and counts[side].max() < most:
                first = columns[side][found[side].index("value")]
                raise ValueError(f"column {first.name or edge + 1!r} {header.BESIDE}")


def _dates_of(column: Column, days: dict[int, pd.Series]) -> int:
    """Return the place of a column's dates: the nearest to its left, if there are any."""
    return max((place for place in days if place < column.place), default=min(days))


def _in_use(days: dict[int, pd.Series], columns: list[Column]) -> dict[int, pd.Series]:
    """Keep all the columns of dates if each serves the values after it, and else one."""
    if len(days) < 2:
        return days
    is_paired = {_dates_of(column, days) for column in columns} == set(days)
    is_undated = (
        days[_dates_of(c, days)].map(cells.is_missing) & ~c.cells.map(cells.is_missing)
        for c in columns
    )
    if is_paired and columns[0].place > min(days) and not any(map(np.any, is_undated)):
        return days
    first = min(days, key=lambda place: str(days[place].name).lower() != "date")
    return {first: days[first]}


def _key(labels: list[pd.Series], days: pd.Series) -> pd.Series | None:
    """Return the column that says whose each row is, if there is one."""
    keys: list[tuple] = []
    for column in labels:
        rank = vocabulary.key_rank(str(column.name))
        names = column.map({c: cells.as_text(c) or str(c) for c in column.unique()})
        is_whole = not pd.concat([names, days], axis=1).duplicated().any()
        is_likely = rank is not None or (is_whole and not days.is_unique)
        if is_likely and 2 * names.nunique() <= len(names):
            keys.append((not is_whole, rank is None, rank, len(keys), names))
    return min(keys)[-1] if keys else None


def _from_wide(
    columns: list[Column],
    days: dict[int, pd.Series],
    to_numbers: Parser,
    to_dates: Parser | None,
) -> pd.DataFrame:
    firms = pd.Index([column.firm for column in columns])
    for repeated in firms[firms.duplicated()]:
        raise ValueError(f"two columns are named {repeated!r}; rename one.")
    values = np.array([to_numbers(column.cells).to_numpy() for column in columns])
    table = pd.DataFrame(values.T, columns=firms, copy=False)
    if not (days and to_dates):
        return table
    places, blocks = np.array([_dates_of(column, days) for column in columns]), []
    for place in dict.fromkeys(places):
        block, written = table.loc[:, places == place], days[place]
        # A shorter pair of dates and values ends in empty cells.
        empty = np.flatnonzero(np.isnan(block.to_numpy()).all(axis=1))
        if unused := [row for row in empty if cells.is_missing(written.iloc[row])]:
            block, written = block.drop(unused), written.drop(written.index[unused])
        blocks.append(
            in_order(block.set_axis(to_dates(written)), "The table", _IF_CLAIMS)
        )
    return pd.concat(blocks, axis=1, sort=True) if len(blocks) > 1 else blocks[0]


def _from_long(
    columns: list[Column],
    key: pd.Series,
    days: pd.Series,
    field: str | None,
    to_numbers: Parser,
) -> tuple[pd.DataFrame, list[Column]]:
    """Spread one row a date and firm. A column that all firms share is a market's."""
    for row in key.index[key == ""]:
        raise ValueError(f"{cells.at(key, row)} names no firm; fill it in.")
    own, markets = [], []
    for column in columns:
        if days.is_unique or column.cells.groupby(days).nunique().max() != 1:
            own.append(column)
        # What never changes either, such as a column of zero dividends, is no market.
        elif 10 * column.cells.nunique() > days.nunique():
            markets.append(column)
    best = own[0] if len(own) == 1 and field is None else fields.best(own, field)
    if best is None:
        raise fields.no_choice(own or columns)
    parts = [
        in_order(part.to_frame(firm), f"Firm {firm!r}", _IF_CLAIMS)
        for firm, part in to_numbers(best.cells)
        .set_axis(days)
        .groupby(key.to_numpy(), sort=False)
    ]
    parts += [to_numbers(market.cells).groupby(days).first() for market in markets]
    return pd.concat(parts, axis=1, sort=True), [best, *markets]


def _without_totals(table: pd.DataFrame, labels: list[pd.Series]) -> pd.DataFrame:
    """Drop the few rows of an undated table that are labelled as sums of the rest."""
    is_total = np.any(
        [c.astype(str).str.fullmatch(header.TOTAL) for c in labels], axis=0
    )
    if not 0 < 4 * is_total.sum() < len(table):
        return table
    rows = listed(map(str, labels[0].index[is_total]))
    warn(Doubt("rows left out", f"Left out row(s) {rows}, which hold totals."))
    return table[~is_total].reset_index(drop=True)
