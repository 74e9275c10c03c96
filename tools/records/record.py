"""Record the papers' applications: python -m tools.records.record FOLDER [PAPER ...]"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from tailgini import read_table, show, value_at_risk
from tailgini._replication import paper1, paper2, paper3, paper4
from tailgini._replication.tables import RECORDED

Tables = dict[str, pd.DataFrame]
# Paper 3's names for the firms whose tickers have changed.
PAPER_TICKERS = {"SP500": "SNP500", "SCHW": "SCH", "L": "LTR", "MS": "MWD"}
# The k of Table 4. The paper cites a rule for it, and does not state the rule.
TAIL_SIZES = {
    "SNP500": 27, "ALL": 21, "AXP": 19, "AIG": 16, "BBT": 19, "COF": 25,
    "SCH": 26, "CB": 24, "C": 15, "BEN": 23, "GS": 23, "HIG": 18,
    "KEY": 18, "LNC": 20, "LTR": 22, "MET": 20, "MWD": 26, "PNC": 26,
    "STI": 24, "TD": 27, "USB": 20, "WFC": 25, "XL": 12,
}  # fmt: skip


def masi(prices: pd.DataFrame) -> Tables:
    losses = paper1.daily_losses(prices["MASI"])
    table = paper1.risk_table(losses)
    # Each of these is one day's loss, so it keeps only the printed digits.
    table["observed VaR"] = np.round(
        [value_at_risk(losses, p) for p in paper1.LEVELS], 2
    )
    return {"table2": table, "stationarity": paper1.stationarity(losses)}


def us_banks(prices: pd.DataFrame) -> Tables:
    losses = paper2.daily_losses(prices[["GS", "MS", "TROW", "CRSP_VW"]])
    return paper2.application(losses, market="CRSP_VW")


def us_financials(prices: pd.DataFrame) -> Tables:
    prices = prices.rename(columns=PAPER_TICKERS)
    tables = {
        day: paper3.application(paper3.weekly_losses(prices, day), "SNP500", TAIL_SIZES)
        for day in paper3.WEEKDAYS
    }
    by_day = pd.concat(tables, names=["weekday"]).reset_index("ticker")
    errors = tables["THU"].filter(like=" SE")
    return {
        "table4": tables["THU"].loc[:, "n":"TG"],
        "table5": tables["THU"].loc[:, "TGR":"doubts"],
        "errors": errors.rename(columns=lambda name: name.removesuffix(" SE")),
        "weekdays": by_day[["ticker", "n", "MES", "TG", "TG SE", "TGR", "MGS 0.001"]],
    }


def hong_kong(prices: pd.DataFrame) -> Tables:
    losses = paper4.weekly_losses(prices.loc["1992-12-20":"2022-12-30"])
    paths = []
    for firm in losses.columns.drop("HSI"):
        both = losses.dropna(subset=[firm, "HSI"])
        for share in np.arange(3, 16) / 100:
            estimates = {
                f"TG {p}": paper4.tail_gini_at(both[firm], both["HSI"], p, share).value
                for p in paper4.PROBABILITIES
            }
            paths.append({"ticker": firm, "share": share, **estimates})
    return {
        "table3": paper4.risk_table(losses, "HSI"),
        "figure5": pd.DataFrame(paths).set_index("ticker"),
    }


PAPERS = {
    1: ("masi-2016-2017.csv", masi),
    2: ("us-banks-2000-2010.csv", us_banks),
    3: ("us-financials-2001-2016.csv", us_financials),
    4: ("hong-kong-1992-2022.csv", hong_kong),
}


def estimates(folder: Path, papers: Iterable[int] = PAPERS) -> Tables:
    """Return every recorded table by name, from a folder of the papers' price files."""
    tables: Tables = {}
    for paper in papers:
        file, application = PAPERS[paper]
        prices = read_table(folder / file)
        # The tables that need them list their warnings in a column.
        with show.quiet():
            tables |= {f"paper{paper}-{n}": t for n, t in application(prices).items()}
    return tables


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the four price files")
    parser.add_argument("papers", type=int, nargs="*", help="from 1 to 4; default: all")
    options = parser.parse_args()
    try:
        tables = estimates(options.folder, options.papers or PAPERS)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    for name, table in tables.items():
        table.to_csv(RECORDED / f"{name}.csv", float_format="%.8g")
        print(f"wrote data/recorded/{name}.csv")


if __name__ == "__main__":
    main()
