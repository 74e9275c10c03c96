"""Download the papers' prices, and build four files of daily closes from them.

They go to data/prices. This needs pandas, pooch and arch: pip install -e ".[prices]".
"""

import argparse
import os
import sys
from pathlib import Path

import pandas as pd

try:
    import pooch
    from arch.data import sp500
except ImportError as error:
    sys.exit(f'{error}. In the book\'s folder, run: pip install -e ".[prices]"')

FOLDER = Path(__file__).with_name("prices")
SOURCES = Path(__file__).with_name("price-sources.txt")
GITHUB = "https://raw.githubusercontent.com"
NOTICE = """\
These files are other people's, from the public repositories below, which state no
licence. They are not part of this book, and its licence does not cover them."""

US, OLD_CHUBB = "MachLearnPort/Python", "Mathtodon/Udacity_Project"
TORONTO, FRENCH = "TrungAnh1812/dissertation", "financialnoob/pairs_trading"
HANG_SENG, EARLY_HONG_KONG = "hjyssg/tqqq_simulation", "algooproject/Algo-Project"
LATE_HONG_KONG = "luciusneo1017/momentum-portfolio_optimization"
MOROCCO = "yalaroua-stack/north-african-stock-markets-pca"

CHUBB_ENDS, LATE_STARTS = "2016-01-14", "2009-01-02"
FINANCIALS = [
    "ALL", "AXP", "AIG", "BBT", "COF", "SCHW", "CB", "C", "BEN", "GS", "HIG",
    "KEY", "LNC", "L", "MET", "MS", "PNC", "STI", "TD", "USB", "WFC", "XL",
]  # fmt: skip

# The downloaded files, by repository and then by the file's name without its ending.
Files = dict[str, dict[str, Path]]


def download(address: str) -> Files:
    """Fetch each source that is not yet there. Pooch keeps only a whole, right file."""
    store = pooch.create(FOLDER / "sources", base_url=address.rstrip("/") + "/")
    store.load_registry(SOURCES)
    pooch.get_logger().setLevel("ERROR")
    repositories = {name: "/".join(name.split("/")[:2]) for name in store.registry}
    files: Files = {repository: {} for repository in repositories.values()}
    print(NOTICE, *(f"github.com/{repository}" for repository in files), sep="\n  ")
    print()
    for number, (name, repository) in enumerate(repositories.items(), start=1):
        print(
            f"[{number}/{len(repositories)}] {repository}: {Path(name).name}",
            flush=True,
        )
        try:
            files[repository][Path(name).stem] = Path(store.fetch(name))
        except OSError as error:
            raise OSError(f"Could not download {name}: {error}") from error
        except ValueError as error:
            raise OSError(f"{name} has the wrong SHA-256 checksum.") from error
    return files


def closes(file: Path, column: str = "Adj Close", dates: str = "%Y-%m-%d") -> pd.Series:
    table = pd.read_csv(file, index_col="Date", thousands=",")
    table.index = pd.to_datetime(table.index, format=dates)
    return table[column].dropna().sort_index()


def spliced(early: pd.Series, late: pd.Series, day: str) -> pd.Series:
    """Return a price of 1 on the day, with the returns of `early` to then and `late` after."""
    return pd.concat([early[:day].iloc[:-1] / early[day], late[day:] / late[day]])


def masi(files: Files) -> pd.DataFrame:
    index = closes(files[MOROCCO]["MASI"], "Price", "%m/%d/%Y")
    return index["2016-11-14":"2017-11-15"].to_frame("MASI")


def us_banks(files: Files) -> pd.DataFrame:
    table = pd.DataFrame(
        {name: closes(files[US][name]) for name in ("GS", "MS", "TROW")}
    )
    table = table.assign(SP500=sp500.load()["Adj Close"])["2000-06-30":"2010-06-30"]
    (file,) = files[FRENCH].values()
    factors = pd.read_csv(file, skiprows=4, skipfooter=2, index_col=0, engine="python")
    factors.index = pd.to_datetime(factors.index.astype(str), format="%Y%m%d")
    # French gives the market's return in per cent, as an excess over the bill rate.
    growth = 1 + (factors["Mkt-RF"] + factors["RF"])[table.index] / 100
    return table.assign(CRSP_VW=100 * growth.cumprod() / growth.iloc[0])


def us_financials(files: Files) -> pd.DataFrame:
    series = {name: closes(file) for name, file in files[US].items()}
    series["TD"] = closes(files[TORONTO]["TD"], dates="%d/%m/%Y")
    # ACE bought Chubb and took its ticker, so the CB of the other source is ACE before.
    old_chubb = closes(files[OLD_CHUBB]["CB"], "Adj. Close")
    series["CB"] = old_chubb[CHUBB_ENDS] * spliced(old_chubb, series["CB"], CHUBB_ENDS)
    series["SP500"] = sp500.load()["Adj Close"]
    return pd.DataFrame(series).loc["2001":"2016", ["SP500", *FINANCIALS]]


def hong_kong(files: Files) -> pd.DataFrame:
    series = {"HSI": closes(files[HANG_SENG]["^HSI"])}
    for name, file in files[EARLY_HONG_KONG].items():
        series[name] = closes(file)
        if name in files[LATE_HONG_KONG]:
            late = closes(files[LATE_HONG_KONG][name], "Close")
            series[name] = late[LATE_STARTS] * spliced(series[name], late, LATE_STARTS)
    return pd.DataFrame(series)["1992-12-18":"2022-12-30"]


TABLES = {
    "masi-2016-2017.csv": masi,
    "us-banks-2000-2010.csv": us_banks,
    "us-financials-2001-2016.csv": us_financials,
    "hong-kong-1992-2022.csv": hong_kong,
}


def write(table: pd.DataFrame, file: Path) -> None:
    """Write beside the file and rename, so that no half of a file is ever left."""
    draft = file.with_suffix(".part")
    try:
        table.to_csv(draft, index_label="date", float_format="%.6f")
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--mirror",
        default=os.environ.get("MIRROR") or GITHUB,
        help="an address with owner/repository/commit/path below it; default: the "
        "variable MIRROR, or else GitHub's address for raw files",
    )
    mirror = parser.parse_args().mirror
    if not mirror.startswith(("http://", "https://")):
        parser.error(f"the mirror {mirror} must start with http:// or https://")
    resume = "The files already fetched are kept: run this again to go on."
    try:
        files = download(mirror)
        for name, build in TABLES.items():
            write(build(files), FOLDER / name)
            print(f"wrote {FOLDER / name}")
    except OSError as error:
        sys.exit(f"{error}\n{resume}")
    except KeyboardInterrupt:
        sys.exit(f"Stopped. {resume}")


if __name__ == "__main__":
    main()
