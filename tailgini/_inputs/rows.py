"""The checked samples of an estimator. Two Series are matched by their index."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd

from . import checks
from .doubts import Doubt, warn
from .origin import is_uneven
from .types import Floats, Ints

Labelled: TypeAlias = pd.Series | pd.DataFrame
Result = TypeVar("Result")
_UNEVEN = Doubt(
    "calendars differ",
    "These losses come from prices with different trading days, so a pair may span "
    "different days. Use to_losses(prices[[firm, market]].dropna()), or tail_risk.",
)


@dataclass(frozen=True, eq=False)
class Rows:
    """Finite samples of equal length, with their labels if they came with any.

    They are copies, so that a later change to the input cannot move an interval.
    """

    samples: tuple[Floats, ...]
    labels: pd.Index | None = None
    # The most that x can be, such as 1 for a loss from a simple return.
    ceiling: float = np.inf
    _known: dict = field(default_factory=dict)

    @classmethod
    def of(cls, *given: object, total_loss: float | None = None) -> "Rows":
        """Check x, or x and y, and that no x is above `total_loss`."""
        # xarray's coordinates pair its arrays, as an index pairs Series.
        samples = [checks.to_pandas(s) if hasattr(s, "coords") else s for s in given]
        match samples:
            case pd.Series() as x, pd.Series() as y:
                samples = list(align(x, y, "x", "y"))
                if is_uneven(x):
                    warn(_UNEVEN)
        arrays = [array.copy() for array in map(checks.sample, samples, "xy")]
        if len(arrays[0]) != len(arrays[-1]):
            raise ValueError(
                f"x has {len(arrays[0])} rows and y has {len(arrays[1])}; pass samples of "
                "equal length, or two Series, which are paired by their index."
            )
        labels = [sample.index for sample in samples if isinstance(sample, pd.Series)]
        if total_loss is not None and arrays[0].max() > checks.total_loss(total_loss):
            raise ValueError(
                f"x holds a loss of {arrays[0].max():g}, above total_loss = {total_loss:g}; "
                "give both in the same unit."
            )
        return cls(tuple(arrays), labels[0] if labels else None)

    def once(self, step: Callable[..., Result], *settings: object) -> Result:
        """Return step(self, *settings), which estimators on the same rows share."""
        key = step, *settings
        if np.ndarray in map(type, settings):
            return step(self, *settings)
        if key not in self._known:
            self._known[key] = step(self, *settings)
        return self._known[key]

    def times(self, rows: Ints) -> Ints:
        """Return the place in time of the given rows."""
        dates = self.labels
        if isinstance(dates, pd.DatetimeIndex) and not dates.is_monotonic_increasing:
            return dates.argsort(kind="stable").argsort()[rows]
        return rows

    def is_time_series(self) -> bool:
        """Tell rows with one date each, or unsorted returns, from claims."""
        if isinstance(self.labels, pd.DatetimeIndex):
            return self.labels.is_unique
        steps = [np.diff(sample) for sample in self.samples]
        is_sorted = any(step.min() >= 0 or step.max() <= 0 for step in steps)
        return not is_sorted and any(sample.min() < 0 for sample in self.samples)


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
