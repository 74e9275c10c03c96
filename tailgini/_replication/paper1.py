"""Paper 1's application: a year of daily losses on the Moroccan All Shares Index."""

from typing import Literal

import numpy as np
import pandas as pd

from .. import extended_gini_shortfall, to_losses, value_at_risk
from .tables import Tables

SETTINGS = {"returns": "log"}
LEVELS, GINI_PARAMETERS = (0.90, 0.95, 0.99), (2, 3, 6, 20, 30)
Returns = Literal["log", "simple"]


def daily_losses(prices: pd.Series, returns: Returns = "log") -> pd.Series:
    """Return minus the returns, in per cent, over the paper's year."""
    return 100 * to_losses(prices.loc["2016-11-14":"2017-11-15"], returns=returns)


def risk_table(losses: pd.Series) -> pd.DataFrame:
    """Return Table 2, one row a level: the grid rule, and an interpolated VaR."""
    table = pd.DataFrame(index=pd.Index([f"{a:.0%}" for a in LEVELS], name="level"))
    table["VaR"] = np.quantile(losses, LEVELS)
    shortfalls = {"ES": (2, 0)} | {f"EGS r={r}": (r, None) for r in GINI_PARAMETERS}
    for name, (r, loading) in shortfalls.items():
        table[name] = [
            extended_gini_shortfall(losses, level, r, loading, method="grid")
            for level in LEVELS
        ]
    return table


def stationarity(losses: pd.Series) -> pd.DataFrame:
    """Return the augmented Dickey-Fuller test, with a constant and lags by AIC."""
    from arch.unitroot import ADF

    test = ADF(losses, trend="c", method="aic")
    result = {"days": len(losses), "lags": test.lags, "statistic": test.stat}
    result["1% critical value"] = test.critical_values["1%"]
    return pd.DataFrame(result, index=pd.Index([losses.name], name="series"))


def tables(prices: pd.DataFrame, returns: Returns) -> Tables:
    losses = daily_losses(prices["MASI"], returns)
    table = risk_table(losses)
    # Each of these is one day's loss, so it keeps only the printed digits.
    table["observed VaR"] = np.round([value_at_risk(losses, a) for a in LEVELS], 2)
    return {"table2": table, "stationarity": stationarity(losses)}
