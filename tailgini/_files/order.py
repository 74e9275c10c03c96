"""Putting dated rows in order, and naming rows in a message."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from .._inputs.doubts import Doubt, warn


def in_order(table: pd.DataFrame, name: str, advice: str = "") -> pd.DataFrame:
    """Sort dated rows, drop exact repeats, and refuse a date with two sets of values."""
    if not isinstance(table.index, pd.DatetimeIndex):
        return table
    if table.index.hasnans:
        raise ValueError(f"{name} has a row with no date; give it one, or drop it.")
    if table.index.has_duplicates:
        rows = pd.DataFrame(table.to_numpy()).assign(date=table.index)
        is_copy = rows.duplicated().to_numpy()
        copies, table = table.index[is_copy], table[~is_copy]
        if table.index.has_duplicates:
            raise ValueError(
                f"{name} repeats {place(table.index[table.index.duplicated()][0])} with "
                f"other values; keep one row for each date{advice}."
            )
        message = (
            f"{name} has {len(copies)} row(s) that repeat another exactly, the first on "
            f"{place(copies[0])}. Each was counted once{advice}."
        )
        warn(Doubt("repeated rows", message))
    if not table.index.is_monotonic_increasing:
        _require_no_swap(table.index, name)
    return table.sort_index(kind="stable")


def _require_no_swap(dates: pd.DatetimeIndex, name: str) -> None:
    """Refuse dates whose jumps against the rows' order vanish if day and month swap."""
    written = dates.tz_localize(None).normalize()
    swapped = pd.to_datetime(written.strftime("%F"), format="%Y-%d-%m", errors="coerce")
    direction = np.sign(np.median((written[1:] - written[:-1]).days))
    readings = product((written, swapped), repeat=2)
    steps = direction * np.array([(b[1:] - a[:-1]).days for a, b in readings])
    is_back, is_mended = steps[0] < 0, ((steps > 0) & (steps <= 14)).any(axis=0)
    if np.sum(is_back & is_mended) > max(is_back.sum() / 2, 1):
        row = (is_back & is_mended).argmax()
        raise ValueError(
            f"{name} has dates that jump back and forth, as from {place(dates[row])} to "
            f"{place(dates[row + 1])}: day and month seem swapped on days 1 to 12. Use "
            "the original file, or sort the rows if their dates are right."
        )


def place(label: object) -> str:
    if isinstance(label, pd.Timestamp):
        return f"{label.date() if label == label.normalize() else label}"
    return f"row {label}"


def listed(items: Iterable[str], most: int = 5) -> str:
    items = list(items)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
