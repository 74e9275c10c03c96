"""The mark that `to_losses` leaves on its result."""

import numpy as np
import pandas as pd


def mark(losses: pd.DataFrame, returns: str, is_uneven: bool) -> None:
    """Record what the values cannot show. `is_uneven` says that the calendars differed."""
    losses.attrs |= {"returns": returns, "sizes": _sizes(losses), "uneven": is_uneven}


def total_loss(attrs: dict, table: pd.DataFrame, market: pd.Series) -> float:
    """Return the value of a loss of 100% in a table with this mark.

    pandas keeps attrs through ``100 * losses``, so the sizes vouch for the unit. It is the
    factor that the two smallest share, which no stray large value moves. A part of the
    table is in fractions if the market's losses can be.
    """
    if attrs.get("returns") != "simple" or "sizes" not in attrs:
        return np.inf
    sizes = zip(_sizes(table), attrs["sizes"], strict=False)
    factors = [float(f"{now / then:.10g}") if then else np.nan for now, then in sizes]
    if factors[-1] == factors[-2] < np.inf:
        return factors[-1]
    if factors[0] == 100:
        return 100.0
    return 1.0 if market.abs().max() <= 1 else np.inf


def _sizes(table: pd.DataFrame) -> list[float]:
    """Return the largest size of a loss, and the two smallest above zero."""
    sizes = np.abs(table.to_numpy())
    least = sizes.min(where=sizes > 0, initial=np.inf)
    second = sizes.min(where=sizes > least, initial=np.inf)
    return [float(np.nanmax(sizes, initial=0)), float(least), float(second)]
