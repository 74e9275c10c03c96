"""Checks of single arguments. Each error names the argument and what would work."""

import math
from collections.abc import Collection
from numbers import Real

import numpy as np
import pandas as pd

from .doubts import CannotEstimate, Doubt, warn
from .types import Floats, Sizes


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


def sample(values: object, name: str) -> Floats:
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


def number(
    value: object,
    name: str,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    closed: bool = False,
    hint: str = "",
) -> float:
    """Return a float strictly between the bounds; `closed` admits the lower one."""
    if (
        isinstance(value, float | Real)
        and not isinstance(value, bool)
        and (low < float(value) < high or (closed and value == low))
    ):
        return float(value)
    if high < math.inf:
        allowed = f"strictly between {low:g} and {high:g}"
    else:
        allowed = f"that is finite and {'at least' if closed else 'above'} {low:g}"
    raise ValueError(f"{name} = {_shown(value)} must be a number {allowed}{hint}.")


def level(value: object, name: str = "level") -> float:
    level = number(value, name, 0, 1, hint=", such as 0.95")
    if level <= 0.25:
        message = (
            f"{name} = {level:g} looks like a tail probability, and it is read as a "
            f"confidence level. For the worst {100 * level:g}%, use {1 - level:g}."
        )
        warn(Doubt("level looks like a tail probability", message))
    return level


def probability(value: object, name: str = "p") -> float:
    return number(value, name, 0, 1, hint=", a tail probability such as 0.01")


def tail_probability(value: object, refuse_high: bool = False) -> float:
    """Check p, which a tail estimator cannot use well if it is above 1/2."""
    p = probability(value)
    if p > 0.5:
        message = (
            f"p = {p:g} looks like a confidence level, but p is a tail probability. "
            f"For the worst {100 * (1 - p):g}% of days, use {1 - p:g}."
        )
        if refuse_high:
            raise ValueError(message)
        warn(Doubt("p looks like a confidence level", message))
    return p


def total_loss(value: float) -> float:
    hint = ", such as 1 for fractions"
    return value if value == math.inf else number(value, "total_loss", 0, hint=hint)


def count(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not (
        isinstance(value, Real) and float(value).is_integer() and not value < least
    ):
        raise ValueError(
            f"{name} = {_shown(value)} must be a whole number of at least {least}."
        )
    return int(float(value))


def option(value: object, name: str, allowed: Collection[str]) -> None:
    if not isinstance(value, str) or value not in allowed:
        choices = ", ".join(map(repr, allowed))
        raise ValueError(f"{name} = {value!r} is not known; use one of {choices}.")


def tail_size(k: object, n: int, name: str = "k", least: int = 1) -> Sizes:
    """Return k as an int, or as a new array of ints for a path."""
    if type(k) is int and least <= k < n:
        return k
    sizes = np.arange(k.start, k.stop, k.step) if isinstance(k, range) else np.array(k)
    if sizes.dtype.kind not in "iuf" or sizes.ndim > 1 or sizes.size == 0:
        raise ValueError(
            f"{name} = {k!r} must be a whole number or a sequence of them"
            ' (or "auto", where a rule can choose it).'
        )
    if sizes.dtype.kind == "f":
        broken = sizes[~np.isfinite(sizes) | (sizes != np.round(sizes))]
        if broken.size:
            raise ValueError(
                f"{name} = {broken[0]} is not a whole number; it counts observations: use "
                f"an integer from {least} to {n - 1}."
            )
    if sizes.min() < least:
        raise ValueError(
            f"{name} = {sizes.min():.0f} is too small; use at least {least}."
        )
    if sizes.max() >= n:
        advice = f"use {name} from {least} to {n - 1}" if n > least else "add rows"
        raise CannotEstimate(
            f"{name} = {sizes.max():.0f} needs at least {int(sizes.max()) + 1} rows "
            f"and there are {n}; {advice}."
        )
    return int(sizes) if sizes.ndim == 0 else sizes.astype(np.intp, copy=False)


def one_tail_size(k: object, n: int) -> int:
    """Return a single k, with no path, that leaves at least two observations."""
    return int(tail_size(count(k, "k", 2), n, least=2))


def is_auto(k: object) -> bool:
    return isinstance(k, str) and k == "auto"


def _shown(value: object) -> str:
    return str(value) if isinstance(value, Real) else repr(value)
