"""Checks of single arguments, and of the tail that a k leaves.

Each error names the argument and what would work. A k may be one number or a path.
"""

import math
from collections.abc import Collection, Iterator
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..formulas.extremes import largest
from .doubts import CannotEstimate, Doubt, warn
from .types import Flags, Floats, Sizes, Values

Number = TypeVar("Number", int, float)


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


def count(value: object, name: str, fewest: int = 1) -> int:
    if isinstance(value, bool) or not (
        isinstance(value, Real) and float(value).is_integer() and not value < fewest
    ):
        raise ValueError(
            f"{name} = {_shown(value)} must be a whole number of at least {fewest}."
        )
    return int(float(value))


def option(value: object, name: str, allowed: Collection[str]) -> None:
    if not isinstance(value, str) or value not in allowed:
        choices = ", ".join(map(repr, allowed))
        raise ValueError(f"{name} = {value!r} is not known; use one of {choices}.")


def tail_size(k: object, n: int, name: str = "k", fewest: int = 1) -> Sizes:
    """Return k as an int, or as an array of ints for a path."""
    if type(k) is int and fewest <= k < n:
        return k
    sizes = (
        np.arange(k.start, k.stop, k.step) if isinstance(k, range) else np.asarray(k)
    )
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
                f"an integer from {fewest} to {n - 1}."
            )
    if sizes.min() < fewest:
        raise ValueError(
            f"{name} = {sizes.min():.0f} is too small; use at least {fewest}."
        )
    if sizes.max() >= n:
        advice = f"use {name} from {fewest} to {n - 1}" if n > fewest else "add rows"
        raise CannotEstimate(
            f"{name} = {sizes.max():.0f} needs at least {int(sizes.max()) + 1} rows "
            f"and there are {n}; {advice}."
        )
    return int(sizes) if sizes.ndim == 0 else sizes.astype(np.intp, copy=False)


def one_tail_size(k: object, n: int) -> int:
    """Return a single k, with no path, that leaves at least two observations."""
    return int(tail_size(count(k, "k", 2), n, fewest=2))


def is_auto(k: object) -> bool:
    return isinstance(k, str) and k == "auto"


def least(path: Number | NDArray) -> Number:
    return path.min() if isinstance(path, np.ndarray) else path


def most(path: Number | NDArray) -> Number:
    return path.max() if isinstance(path, np.ndarray) else path


def first_where(
    condition: bool | np.bool_ | Flags, path: Values | Sizes
) -> float | None:
    """Return the first k, or other value along k, at which the condition holds."""
    if not isinstance(condition, np.ndarray):
        return least(path) if condition else None
    if not condition.any():
        return None
    return np.broadcast_to(path, condition.shape)[condition.argmax()]


def points(*paths: object) -> Iterator[tuple]:
    """Yield the settings at each point of a path, or the one set there is."""
    if np.ndarray in map(type, paths):
        return zip(*np.broadcast_arrays(*map(np.asarray, paths)), strict=True)
    return iter([paths])


def plain(value: Values) -> Values:
    """Return a Python float for one number, and a path as it is."""
    return value if isinstance(value, np.ndarray) and value.ndim else float(value)


def days_in_tail(n: int, p: float) -> int:
    """Return ⌊np⌋, where rounding alone must not lose a day."""
    return int(n * p * (1 + 1e-12))


def require_tail(falling: Floats, k: int, k_name: str, name: str) -> None:
    if falling[0] == falling[k]:
        raise CannotEstimate(
            f"{k_name} = {k} leaves an empty tail: the {k + 1} largest values of {name} "
            f"are all tied at {falling[0]:g}. Use a larger {k_name}, or data that vary."
        )


def require_reach(k: Sizes, n: int, p: float, exponent: Values) -> None:
    """Refuse an extrapolation that would pass the largest float."""
    if not most(abs(exponent * np.log(k / (n * p)))) < 709:
        raise CannotEstimate(
            f"p is out of reach with an exponent of {least(exponent):.3g}; "
            "use a p closer to k/n, or another k."
        )


def tie_doubts(is_tied: bool | np.bool_ | Flags, k: Sizes, name: str) -> list[Doubt]:
    tied_k = first_where(is_tied, k)
    if tied_k is None:
        return []
    message = (
        f"{name} is tied at the threshold for k = {tied_k}, and the formula assumes no "
        "ties. Try a nearby k, or use data that are less rounded."
    )
    return [Doubt("ties at the threshold", message)]


def rank_tie_doubts(values: Floats, depth: Sizes, k: Sizes, name: str) -> list[Doubt]:
    """Doubt a margin whose value at this depth equals the one before or after it."""
    top = np.concatenate(([np.inf], largest(values, depth + 1), [-np.inf]))
    at = top[depth + 1]
    return tie_doubts((top[depth] == at) | (top[depth + 2] == at), k, name)


def joint_doubts(count: int | np.integer, k: int) -> list[Doubt]:
    if count >= 10:
        return []
    message = (
        f"Only {count} observation(s) are extreme in both x and y at k = {k}, fewer than "
        "10, so the result rests on very little. Raise k, or use a longer sample."
    )
    return [Doubt("few joint extremes", message)]


def inward_doubts(k: Sizes, n: int, p: float) -> list[Doubt]:
    if p * n <= least(k) * (1 + 1e-9):
        return []
    message = (
        f"p = {p:g} is above k/n = {least(k) / n:.3g}, so the power law is carried "
        f"back into the body of the data. Use k of at least {math.ceil(p * n - 1e-9)}, "
        "or a smaller p."
    )
    return [Doubt("p above k/n", message)]


def _shown(value: object) -> str:
    return str(value) if isinstance(value, Real) else repr(value)
