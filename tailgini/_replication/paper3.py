"""Paper 3's application: weekly losses of 22 financial firms and the S&P 500."""

from collections.abc import Mapping

import pandas as pd

import tailgini as tg

from .._inputs.doubts import collect
from .other_data import standard_error
from .tables import WEEKDAYS, Tables, printed

SETTINGS = {"weekday": "THU", "k": "printed"}
PROBABILITIES = (0.01, 0.001)
# The paper's names for the firms whose tickers have changed.
TICKERS = {"SP500": "SNP500", "SCHW": "SCH", "L": "LTR", "MS": "MWD"}


def weekly_losses(prices: pd.DataFrame, weekday: str = "THU") -> pd.DataFrame:
    """Return minus the simple weekly returns of 2001–2016, in per cent.

    The paper names no weekday. Thursday was found by trying all five.
    """
    return 100 * tg.to_losses(prices.loc["2001":"2016"], frequency=f"W-{weekday}")


def application(
    losses: pd.DataFrame, market: str, sizes: Mapping[str, int]
) -> pd.DataFrame:
    """Return the columns of Tables 4 and 5 for each firm, and standard errors."""
    rows = [_measures(losses[firm], losses[market], k) for firm, k in sizes.items()]
    return pd.DataFrame(rows, index=pd.Index(list(sizes), name="ticker"))


def _measures(x: pd.Series, y: pd.Series, k: int) -> dict[str, float | str]:
    with collect() as doubts:
        row: dict = {"n": len(x), "mean": x.mean(), "sd": x.std(), "k": k}
        row |= {"gamma": tg.hill(x, k), "MES": tg.mes(x, y, k)}
        row |= {"TG": tg.tail_gini(x, y, k), "TGR": tg.tail_gini_correlation(x, y, k)}
        for p in PROBABILITIES:
            row[f"MES {p}"] = tg.mes(x, y, k, p)
            row[f"TG {p}"] = tg.tail_gini(x, y, k, p)
            row[f"TGV {p}"] = tg.tail_gini_covariation(x, y, k, p)
            row[f"MGS {p}"] = tg.marginal_gini_shortfall(x, y, k, p)
    row["doubts"] = "; ".join(sorted({doubt.label for doubt in doubts})) or "none"
    with collect():
        for name, estimate in list(row.items()):
            if isinstance(estimate, tg.Estimate):
                row[name], row[f"{name} SE"] = estimate.value, standard_error(estimate)
    return row


def tables(prices: pd.DataFrame, weekday: str, k: int | str) -> Tables:
    # The paper cites a rule for each firm's k, and does not state the rule.
    theirs = printed(3, 4).set_index("ticker")["k"]
    sizes = {firm: int(size if k == "printed" else k) for firm, size in theirs.items()}
    prices = prices.rename(columns=TICKERS)
    days = {d: application(weekly_losses(prices, d), "SNP500", sizes) for d in WEEKDAYS}
    by_day = pd.concat(days, names=["weekday"]).reset_index("ticker")
    errors = days[weekday].filter(like=" SE")
    return {
        "table4": days[weekday].loc[:, "n":"TG"],
        "table5": days[weekday].loc[:, "TGR":"doubts"],
        "errors": errors.rename(columns=lambda name: name.removesuffix(" SE")),
        "weekdays": by_day[["ticker", "n", "MES", "TG", "TG SE", "TGR", "MGS 0.001"]],
    }
