"""A table that is already in memory, as floats with any dates as its index."""

from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from .._inputs import samples
from .._inputs.doubts import Doubt, warn
from . import dates, roles, vocabulary
from .order import place


def as_table(values: object, name: str) -> pd.DataFrame:
    """Return a table of floats, naming the first cell that holds something else."""
    table = pd.DataFrame(samples.to_pandas(values))
    if isinstance(table.columns, pd.DatetimeIndex) and table.index.dtype.kind != "M":
        table = table.T
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"{name} has two columns named {repeated!r}; rename one.")
    table = _dated(_prices_only(table), name)
    for label, column in table.items():
        if not pd.api.types.is_numeric_dtype(column):
            _require_numbers(column.dropna(), name)
        elif table.shape[1] > 1 and roles.is_row_counter(column):
            message = f"Left out {label!r}, which counts the rows."
            warn(Doubt("columns left out", message))
            table = table.drop(columns=[label])
    table = pd.DataFrame(samples.floats(table, name), table.index, table.columns)
    refuse_where(np.isinf(table), table, "not finite; use NaN for a missing value")
    return table


def _require_numbers(column: pd.Series, name: str) -> None:
    for row, cell in column.items():
        if not isinstance(cell, Real | Decimal):
            raise ValueError(
                f"{name} holds {cell!r} in column {column.name!r} at {place(row)}; keep "
                "one column of numbers for each firm (pivot a long table)."
            )


def refuse_where(is_bad: pd.DataFrame, table: pd.DataFrame, reason: str) -> None:
    for row, column in np.argwhere(is_bad.to_numpy())[:1]:
        raise ValueError(
            f"Column {table.columns[column]!r} holds {table.iloc[row, column]:g} at "
            f"{place(table.index[row])}, which is {reason}."
        )


def _prices_only(table: pd.DataFrame) -> pd.DataFrame:
    """Take the price from columns that have a level of fields and a level of firms."""
    for level in range(2 * (table.columns.nlevels == 2)):
        fields = list(map(str, table.columns.unique(level)))
        ranked = [(r, f) for f in fields if (r := vocabulary.price_rank(f)) is not None]
        if ranked and len(fields) > 1 and all(map(vocabulary.is_field, fields)):
            return table.xs(min(ranked)[1], axis=1, level=level)
    return table


def _dated(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Find dates in the index or in a column, whatever their type."""
    index = table.index
    if isinstance(index, pd.DatetimeIndex) or table.empty:
        return table
    levels = [] if isinstance(index, pd.RangeIndex) else range(index.nlevels)
    columns = [pd.Series(index.get_level_values(level)) for level in levels]
    columns += [column.reset_index(drop=True) for _, column in table.items()]
    found, written = roles.assign(columns)
    if not written:
        return table
    try:
        days = pd.DatetimeIndex(dates.parse(written[min(written)]))
    except ValueError as error:
        raise ValueError(
            f"{name} seems to have dates, and their order is unknown: {error} Or convert "
            "them with pandas.to_datetime."
        ) from None
    is_kept = [role not in ("date", "part") for role in found]
    table = table.iloc[:, is_kept[len(levels) :]]
    firms = [columns[level] for level in levels if is_kept[level]]
    if len(levels) < 2 or not firms:
        return table.set_axis(days)
    rows = pd.MultiIndex.from_arrays([days, *firms])
    if table.shape[1] > 1 or len(firms) > 1 or rows.has_duplicates:
        raise ValueError(
            f"{name} is indexed by {list(index.names)}; pass one column, with one row for "
            "each firm and date, or unstack the firms."
        )
    return table.iloc[:, 0].set_axis(rows).unstack()
