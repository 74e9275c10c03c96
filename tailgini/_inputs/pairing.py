"""Match two series row by row: by index if both have one, else by position."""

from typing import Any

import pandas as pd

from . import checks
from .checks import Floats
from .doubts import Doubt, warn


def pair(x: Any, y: Any) -> tuple[Floats, Floats]:
    """Return two finite samples of equal length."""
    if isinstance(x, pd.Series) and isinstance(y, pd.Series):
        x, y = align(x, y, "x", "y")
    x, y = checks.sample(x, "x"), checks.sample(y, "y")
    if len(x) != len(y):
        raise ValueError(
            f"x has {len(x)} rows and y has {len(y)}; pass samples of equal length, "
            "or two Series, which are paired by their index."
        )
    return x, y


def align(x: Any, y: Any, x_name: str, y_name: str) -> tuple[Any, Any]:
    """Keep the rows of two pandas objects whose labels are in both."""
    if x.index.equals(y.index):
        return x, y
    for index, name in (x.index, x_name), (y.index, y_name):
        if index.has_duplicates:
            raise ValueError(
                f"{name} repeats the label {index[index.duplicated()][0]}, so its rows "
                "cannot be paired; make the index unique, or the same in both."
            )
    if isinstance(x.index, pd.DatetimeIndex) and isinstance(y.index, pd.DatetimeIndex):
        x_index, y_index = _on_one_clock(x.index, y.index, f"{x_name} and {y_name}")
        x, y = x.set_axis(x_index), y.set_axis(y_index)
    shared = x.index.intersection(y.index)
    if shared.empty:
        raise ValueError(
            f"{x_name} and {y_name} share no index label (they start at "
            f"{list(x.index[:1])} and {list(y.index[:1])}); give them the same dates, "
            "or pass arrays to pair them by position."
        )
    if len(shared) < max(len(x), len(y)):
        message = (
            f"Pairing by index kept {len(shared)} rows and lost {len(x) - len(shared)} "
            f"of {x_name} and {len(y) - len(shared)} of {y_name}; check that both "
            "cover the same dates."
        )
        warn(Doubt("rows lost in pairing", message))
    return x.loc[shared], y.loc[shared]


def _on_one_clock(
    first: pd.DatetimeIndex, second: pd.DatetimeIndex, names: str
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    clocks = first.tz_localize(None), second.tz_localize(None)
    # Midnight stands for a calendar day, whichever zone it is stamped in.
    if all(clock.is_normalized for clock in clocks):
        return clocks
    if (first.tz is None) != (second.tz is None):
        raise ValueError(
            f"Of {names}, only one has a time zone ({first.tz or second.tz}), and the "
            "times of day leave the dates in doubt; put each on its exchange's "
            "calendar day, with .tz_convert(zone) and .normalize()."
        )
    return first, second if first.tz is None else second.tz_convert(first.tz)
