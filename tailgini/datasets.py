"""The shipped data sets, and the papers' prices. The book credits each with its terms."""

import os
from pathlib import Path

import pandas as pd

__all__ = ["danish_fires", "paper_prices", "us_bank_returns", "us_stock_prices"]

# A wheel carries the repository's data folder inside the package.
_PACKAGE = Path(__file__).parent
FOLDER = (
    _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent / "data"
)
# What `make prices` builds for each paper: the file, its index, and its years.
PAPER_PRICES = {
    1: ("masi-2016-2017.csv", "MASI", (2016, 2017)),
    2: ("us-banks-2000-2010.csv", "CRSP_VW", (2000, 2010)),
    3: ("us-financials-2001-2016.csv", "SP500", (2001, 2016)),
    4: ("hong-kong-1992-2022.csv", "HSI", (1992, 2022)),
}


def us_stock_prices() -> pd.DataFrame:
    """Return daily adjusted closes of SP500 and 20 stocks, 1990–2022.

    BAC and JPM are the banks. From skfolio: for examples, not for commercial use.

    Returns
    -------
    :
        A DataFrame of prices, indexed by date, with a column for each ticker.

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.datasets.us_stock_prices().shape
    (8313, 21)
    """
    return _load("us-stock-prices.csv")


def us_bank_returns() -> pd.DataFrame:
    """Return daily simple returns of SP500, GS and JPM, 2010–2022, from frds.

    Returns
    -------
    :
        A DataFrame of returns as fractions, indexed by date. Losses are their negatives.

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.datasets.us_bank_returns().columns.tolist()
    ['SP500', 'GS', 'JPM']
    """
    return _load("us-bank-returns.csv")


def danish_fires() -> pd.DataFrame:
    """Return 2167 Danish fire losses, 1980–1990, in millions of 1985 kroner.

    From the R package fitdistrplus.

    Returns
    -------
    :
        A DataFrame indexed by date, with the columns building, contents, profits and total.

    Examples
    --------
    >>> import tailgini as tg
    >>> len(tg.datasets.danish_fires())
    2167
    """
    return _load("danish-fires.csv")


def paper_prices(paper: int, *, shipped: bool = False) -> pd.DataFrame:
    """Return a paper's daily closes if they are present, else the shipped stocks'.

    ``make prices`` puts the papers' own in ``data/prices``. The environment variable
    TAILGINI_PRICES names another folder.

    Parameters
    ----------
    paper
        From 1 to 4.
    shipped
        Return `us_stock_prices` over the paper's years, even if its own are present.

    Returns
    -------
    :
        A DataFrame of prices, indexed by date. The stock index is the column "market",
        and every other column is a firm.

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.datasets.paper_prices(3, shipped=True)[["market", "JPM"]].shape
    (4025, 2)
    """
    if paper not in PAPER_PRICES:
        raise ValueError(f"paper must be 1, 2, 3 or 4, not {paper!r}.")
    file, (_, market, (first, last)) = price_file(paper), PAPER_PRICES[paper]
    if shipped or not file.exists():
        file, market = FOLDER / "us-stock-prices.csv", "SP500"
    prices = _load(file).loc[str(first) : str(last)].rename(columns={market: "market"})
    return prices.drop(columns="SP500", errors="ignore")


def price_file(paper: int) -> Path:
    """Say where a paper's own prices are looked for.

    Returns
    -------
    :
        The path of the file, which may not exist.
    """
    folder = os.environ.get("TAILGINI_PRICES") or FOLDER / "prices"
    return Path(folder, PAPER_PRICES[paper][0]).absolute()


def _load(file: str | Path) -> pd.DataFrame:
    return pd.read_csv(FOLDER / file, index_col=0, parse_dates=True)
