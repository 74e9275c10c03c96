"""Paper 2's application: what banks lose on the market's worst day in a decade."""

from functools import partial

import numpy as np
import pandas as pd

from .. import extrapolation_factor, hill, mes, to_losses
from .other_data import standard_error
from .tables import WEEKDAYS, Tables

DAILY, WEEKLY = range(70, 101), range(20, 31)
SETTINGS = {"weekday": "FRI", "k": DAILY, "weekly_k": WEEKLY}
# The talk's table, and the article's check on gains, take the market's worst 50 days.
K = 50
# Coarse on purpose: a path at every k would reveal the largest losses themselves.
PATH = range(20, 151, 10)


def daily_losses(prices: pd.DataFrame) -> pd.DataFrame:
    """Return minus the log returns, as fractions, over the paper's decade."""
    return to_losses(prices.loc["2000-06-30":"2010-06-30"], returns="log")


def _averaged(x: pd.Series, y: pd.Series, k_gamma: range, k: range) -> pd.Series:
    """Average γ̂ over `k_gamma`, and then MES at p = 1/n over `k`.

    The errors are those at the middle of the ranges, scaled to the average. The
    intervals are the report's, at the middle of the ranges.
    """
    n, middle = len(x), k_gamma[len(k_gamma) // 2]
    gamma_at = partial(hill, x, middle)
    mes_at = partial(mes, x, y, k[len(k) // 2], 1 / n, k_gamma=middle)
    gamma = np.mean(hill(x, k_gamma).value)
    value = np.mean(mes(x, y, k).value * extrapolation_factor(k, n, 1 / n, gamma))
    row: dict[str, object] = {"n": n}
    for name, average, plain, reported in (
        ("gamma", gamma, gamma_at(), gamma_at(reduce_bias=True)),
        ("MES", value, mes_at(), mes_at(negative="keep", reduce_bias=True)),
    ):
        error = standard_error(plain) * average / plain.value
        low, high = reported.confidence_interval(method="robust")
        row |= {name: average, f"{name} error": error}
        row |= {f"{name} low": low, f"{name} high": high}
    return pd.Series(row)


def application(
    losses: pd.DataFrame,
    market: str,
    weekday: str = "FRI",
    k: range = DAILY,
    weekly_k: range = WEEKLY,
) -> Tables:
    """Return the article's Table 1 and its checks, and the talk's Table 2."""
    firms = losses.drop(columns=market).rename_axis(columns="bank")
    n, y, weeks = len(losses), losses[market], {}
    for day in WEEKDAYS:
        x, index = (part.resample(f"W-{day}").sum() for part in (firms, y))
        weeks[day.title()] = x.apply(_averaged, args=(index, weekly_k, weekly_k)).T
    daily = firms.apply(_averaged, args=(y, k, k)).T
    daily["days lost"] = (firms.loc[y.nlargest(K).index] > 0).sum()
    daily["high if independent"] = firms.apply(
        lambda x: hill(x, k[len(k) // 2]).confidence_interval(method="normal").high
    )
    # A day is among the k worst of both margins if the larger of its two ranks is.
    ranks = firms.rank(ascending=False).clip(lower=y.rank(ascending=False), axis=0)
    paths = {
        "hill": {name: hill(x, PATH).value for name, x in firms.items()},
        "dependence": [(ranks <= size).sum() / size for size in PATH],
        "mes": {
            name: mes(firms[name], y, PATH).value
            * extrapolation_factor(PATH, n, 1 / n, gamma)
            for name, gamma in daily["gamma"].items()
        },
    }
    sizes = pd.Index(PATH, name="k")
    return {
        "daily": daily,
        "weekly": weeks[weekday.title()],
        "weekdays": pd.DataFrame({day: table["MES"] for day, table in weeks.items()}),
        "table2": firms.apply(_averaged, args=(y, range(70, 91), range(K, K + 1))).T,
    } | {f"{name}-paths": pd.DataFrame(path, sizes) for name, path in paths.items()}


def tables(prices: pd.DataFrame, weekday: str, k: range, weekly_k: range) -> Tables:
    losses = daily_losses(prices[["GS", "MS", "TROW", "CRSP_VW"]])
    return application(losses, "CRSP_VW", weekday, k, weekly_k)
