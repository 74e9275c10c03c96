"""From what the user passes to checked losses. Two Series are matched by their index."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd

from ..formulas.extremes import largest
from . import checks
from .doubts import Doubt, warn
from .types import Floats, Ints, Sizes

Labelled: TypeAlias = pd.Series | pd.DataFrame
Result = TypeVar("Result")
_UNEVEN = Doubt(
    "calendars differ",
    "These losses come from prices with different trading days, so a pair may span "
    "different days. Use to_losses(prices[[firm, market]].dropna()), or tail_risk.",
)


class Sample:
    """Finite losses, with their labels if they came with any.

    The estimators take one as it is, so a report checks and ranks each series once.
    """

    def __init__(self, values: Floats, labels: pd.Index | None = None) -> None:
        self.values, self.labels = values, labels
        self._top = values[:0]
        self._latest: dict[Callable, tuple] = {}

    def __len__(self) -> int:
        return len(self.values)

    def __array__(self, dtype: None = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype, copy=copy)

    def largest(self, k: Sizes) -> Floats:
        """Return the k + 1 largest values, in falling order."""
        widest = checks.most(k)
        if len(self._top) <= min(widest, len(self.values) - 1):
            self._top = largest(self.values, widest)
        return self._top[: widest + 1]

    def once(self, step: Callable[..., Result], *settings: object) -> Result:
        """Return step(self, *settings), and keep the latest result of each step."""
        if np.ndarray in map(type, settings):
            return step(self, *settings)
        if self._latest.get(step, [None])[0] != settings:
            self._latest[step] = settings, step(self, *settings)
        return self._latest[step][1]

    def times(self, rows: Ints) -> Ints:
        """Return the place in time of the given rows."""
        dates = self.labels
        if isinstance(dates, pd.DatetimeIndex) and not dates.is_monotonic_increasing:
            return dates.argsort(kind="stable").argsort()[rows]
        return rows


def checked(*given: object, total_loss: float | None = None) -> list[Sample]:
    """Check x, or x and y, and that no x is above `total_loss`."""
    if ready := [each for each in given if isinstance(each, Sample)]:
        return ready
    # xarray's coordinates pair its arrays, as an index pairs Series.
    series = [to_pandas(s) if hasattr(s, "coords") else s for s in given]
    match series:
        case pd.Series() as x, pd.Series() as y:
            series = list(align(x, y, "x", "y"))
            if x.attrs.get("uneven"):
                warn(_UNEVEN)
    # Copies, so that a later change to the input cannot move an interval.
    arrays = [array.copy() for array in map(column, series, "xy")]
    if len(arrays[0]) != len(arrays[-1]):
        raise ValueError(
            f"x has {len(arrays[0])} rows and y has {len(arrays[1])}; pass samples of "
            "equal length, or two Series, which are paired by their index."
        )
    if total_loss is not None and arrays[0].max() > checks.total_loss(total_loss):
        raise ValueError(
            f"x holds a loss of {arrays[0].max():g}, above total_loss = {total_loss:g}; "
            "give both in the same unit."
        )
    labels = next((s.index for s in series if isinstance(s, pd.Series)), None)
    return [Sample(array, labels) for array in arrays]


def is_time_series(*samples: Sample) -> bool:
    """Tell rows with one date each, or unsorted returns, from claims."""
    if isinstance(labels := samples[0].labels, pd.DatetimeIndex):
        return labels.is_unique
    steps = [np.diff(sample.values) for sample in samples]
    is_sorted = any(step.min() >= 0 or step.max() <= 0 for step in steps)
    return not is_sorted and any(sample.values.min() < 0 for sample in samples)


def _is_polars(values: object) -> bool:
    return type(values).__module__.startswith("polars")


def to_pandas(values: object) -> object:
    """Convert polars, Arrow and xarray, with their dates. polars' way needs pyarrow."""
    if hasattr(values, "reset_coords"):
        # xarray would make a column of each further coordinate.
        values = values.reset_coords(drop=True)
    if not _is_polars(values):
        return getattr(type(values), "to_pandas", lambda same: same)(values)
    if hasattr(values, "get_columns"):
        return pd.DataFrame({c.name: to_pandas(c) for c in values.get_columns()})
    if not hasattr(values, "to_numpy"):
        raise ValueError("A lazy polars frame holds no values yet; call .collect().")
    series = pd.Series(values.to_numpy(), name=getattr(values, "name", None))
    zone = getattr(getattr(values, "dtype", None), "time_zone", None)
    return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series


def floats(values: object, name: str) -> Floats:
    """Return the values as floats, with NaN where one is missing."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    # polars would turn a column of dates into numbers.
    converted = to_pandas(values) if _is_polars(values) else values
    try:
        array = np.asarray(converted)
        if array.dtype.kind == "O" and not any(isinstance(v, str) for v in array.flat):
            array = np.where(pd.isna(array), np.nan, array).astype(float)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} is a {type(values).__name__} that is not an array of numbers; "
            "pass a list, array or Series of losses, without any column of dates."
        ) from None
    if array.dtype.kind not in "fiub":
        raise ValueError(
            f"{name} holds values of type {array.dtype}; pass real numbers only."
        )
    return array.astype(np.float64, copy=False)


def finite(values: object, name: str) -> Floats:
    """Return a non-empty array of finite floats, of any shape."""
    array = floats(values, name)
    if array.ndim == 0 or array.size == 0:
        raise ValueError(f"{name} = {values!r} holds no sample; pass several losses.")
    if not np.isfinite(array).all():
        bad = np.argwhere(~np.isfinite(array))
        first = tuple(int(i) for i in bad[0])
        place = first[0] if len(first) == 1 else first
        raise ValueError(
            f"{name} holds {len(bad)} NaN or infinite value(s), the first {array[first]}"
            f" at position {place}; drop those rows, from the prices if these came from prices."
        )
    # Undated numbers may be in any order, so their order says nothing.
    if isinstance(getattr(values, "index", None), pd.DatetimeIndex):
        warn_of_prices(values, name)
    return array


def column(values: object, name: str) -> Floats:
    """Return a one-dimensional array of finite floats."""
    array = finite(values, name)
    if array.ndim != 1:
        raise ValueError(
            f"{name} has shape {array.shape}; pass one column of losses at a time."
        )
    return array


def looks_like_prices(values: Floats) -> bool:
    """Tell values that keep one sign and wander, as prices do and claims do not."""
    values = values[np.isfinite(values)]
    # Prices with their sign flipped were passed as returns.
    if len(values) < 20 or not ((values > 0).all() or (values < 0).all()):
        return False
    logs = np.log(np.abs(values))
    steps = np.diff(logs)
    is_sorted = (steps >= 0).all() or (steps <= 0).all()
    # For independent observations the ratio of these variances is 2.
    return not is_sorted and steps.var() < 0.4 * logs.var()


def warn_of_prices(table: object, name: str) -> None:
    values = floats(table, name)
    if any(map(looks_like_prices, np.atleast_2d(values.T))):
        message = (
            f"A column of {name} looks like prices, not losses or returns: it keeps one "
            "sign, and each value is close to the last. Convert prices with to_losses."
        )
        warn(Doubt("looks like prices", message))


def align(
    x: Labelled, y: Labelled, x_name: str, y_name: str, keep_all: bool = False
) -> tuple[Labelled, Labelled]:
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
        x_index, y_index = _in_one_zone(x.index, y.index, f"{x_name} and {y_name}")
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
            "cover the same dates, and stamp a week or month on the same day."
        )
        warn(Doubt("rows lost in pairing", message))
    if keep_all and isinstance(shared, pd.DatetimeIndex):
        shared = x.index.union(y.index)
    return x.reindex(shared), y.reindex(shared)


def _in_one_zone(
    first: pd.DatetimeIndex, second: pd.DatetimeIndex, names: str
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    local = first.tz_localize(None), second.tz_localize(None)
    # Midnight stands for a calendar day, whichever zone it is stamped in.
    if all(index.is_normalized for index in local):
        return local
    if (first.tz is None) != (second.tz is None):
        raise ValueError(
            f"Of {names}, only one has a time zone ({first.tz or second.tz}), and the "
            "times of day leave the dates in doubt; put each on its exchange's "
            "calendar day, with .tz_convert(zone) and .normalize()."
        )
    return first, second if first.tz is None else second.tz_convert(first.tz)
