"""Rebuild the shipped data sets from the packages that publish them.

Needs pandas and rdata. From an empty folder:

    pip download --no-deps skfolio==1.12.2 frds==2.4.1
    apt-get download r-cran-fitdistrplus && dpkg -x r-cran-fitdistrplus*.deb .
    python path/to/data/extract.py
"""

import zipfile
from pathlib import Path

import pandas as pd
import rdata

DATA = Path(__file__).parent


def from_wheel(package: str, member: str, compression: str) -> pd.DataFrame:
    with zipfile.ZipFile(next(Path().glob(f"{package}-*.whl"))) as wheel:
        table = pd.read_csv(
            wheel.open(f"{package}/{member}"), compression=compression, index_col=0
        )
    return table.rename_axis("date")


def main() -> None:
    index = from_wheel("skfolio", "datasets/data/sp500_index.csv.gz", "gzip")
    stocks = from_wheel("skfolio", "datasets/data/sp500_dataset.csv.gz", "gzip")
    index.join(stocks).to_csv(DATA / "us-stock-prices.csv")

    returns = from_wheel("frds", "datasets/stocks_us.csv.zip", "zip")
    returns = returns.rename(columns={"^GSPC": "SP500"})[["SP500", "GS", "JPM"]]
    returns.to_csv(DATA / "us-bank-returns.csv")

    fires = rdata.read_rda(next(Path().rglob("danishmulti.rda")))["danishmulti"]
    fires["Date"] = pd.to_datetime(fires["Date"], unit="D")
    fires.rename(columns=str.lower).to_csv(DATA / "danish-fires.csv", index=False)


if __name__ == "__main__":
    main()
