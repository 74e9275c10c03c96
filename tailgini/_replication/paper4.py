"""Paper 4's application: weekly losses of 17 Hong Kong stocks and the Hang Seng Index."""

from itertools import product

import numpy as np
import pandas as pd

from .. import Estimate, eta, hill, tail_gini, to_losses, tqcc_test
from .._inputs.doubts import collect
from .._inputs.types import Regime
from .other_data import standard_error
from .tables import WEEKDAYS, Tables

MARKET = "HSI"
PROBABILITIES = (0.01, 0.001)
# Shares of the weeks: k/n for the tail average, and for both parts of the exponent.
SHARE, EXPONENT_SHARE = 0.09, 0.08
SETTINGS = {"weekday": "FRI", "share": SHARE}


def weekly_losses(prices: pd.DataFrame, weekday: str = "FRI") -> pd.DataFrame:
    """Return minus the simple weekly returns, in per cent."""
    with collect():
        return 100 * to_losses(prices, frequency=f"W-{weekday}")


def risk_table(losses: pd.DataFrame, market: str, share: float = SHARE) -> pd.DataFrame:
    """Return Table 3 for every firm, whatever the test says, with a few more columns."""
    rows = {}
    for name in market, *losses.columns.drop(market):
        x, y = _shared_weeks(losses, name, market)
        rows[name] = {"weeks": len(x), "mean": x.mean(), "SD": x.std()}
        if name != market:
            rows[name] |= _tail_cells(x, y, share)
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("ticker")


def _shared_weeks(
    losses: pd.DataFrame, firm: str, market: str
) -> tuple[pd.Series, pd.Series]:
    both = losses.dropna(subset=[firm, market])
    return both[firm], both[market]


def _tail_cells(x: pd.Series, y: pd.Series, share: float) -> dict[str, object]:
    test, k = tqcc_test(x, y), _tail_size(EXPONENT_SHARE, x)
    cells: dict[str, object] = {"TQCC": test.statistic, "p-value": test.pvalue}
    cells["p-value on ranks"] = tqcc_test(x, y, margins="rank").pvalue
    with collect() as doubts:
        estimates = {"gamma": hill(x, k), "eta": eta(x, y, k)}
        estimates |= {f"TG {p}": tail_gini_at(x, y, p, share) for p in PROBABILITIES}
        for name, estimate in estimates.items():
            cells |= {name: estimate.value, f"{name} SE": standard_error(estimate)}
        dependent = tail_gini_at(x, y, 0.001, share, regime="dependent")
        cells["TG 0.001 if dependent"] = dependent.value
    return cells | {"doubts": "; ".join(sorted({doubt.label for doubt in doubts}))}


def _tail_size(share: float, x: pd.Series) -> int:
    # The guard keeps a whole product from being rounded down to the number below.
    return int(share * len(x) + 1e-9)


def tail_gini_at(
    x: pd.Series,
    y: pd.Series,
    p: float,
    share: float = SHARE,
    regime: Regime = "independent",
) -> Estimate:
    """Return the tail Gini at p, with the paper's shares of the weeks in the tail."""
    k = _tail_size(EXPONENT_SHARE, x)
    return tail_gini(x, y, _tail_size(share, x), p, k_gamma=k, k_eta=k, regime=regime)


def tables(prices: pd.DataFrame, weekday: str, share: float) -> Tables:
    losses = {day: weekly_losses(prices.loc["1992-12-20":], day) for day in WEEKDAYS}
    days = {day: risk_table(losses[day], MARKET, share) for day in WEEKDAYS}
    by_day = pd.concat(days, names=["weekday"]).drop(MARKET, level="ticker")
    paths = []
    for firm, each in product(prices.columns.drop(MARKET), np.arange(3, 16) / 100):
        x, y = _shared_weeks(losses[weekday], firm, MARKET)
        row = {f"TG {p}": tail_gini_at(x, y, p, each).value for p in PROBABILITIES}
        paths.append({"ticker": firm, "share": each, **row})
    return {
        "table3": days[weekday],
        "weekdays": by_day[["p-value", "p-value on ranks", "TG 0.001"]],
        "figure5": pd.DataFrame(paths).set_index("ticker"),
    }
