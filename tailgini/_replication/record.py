"""Record the papers' applications: python -m tailgini._replication.record FOLDER"""

import argparse
from pathlib import Path

import pandas as pd

from .._tables.reader import read_table
from . import paper1, paper2, paper3, paper4
from .tables import RECORDED

PAPERS = (paper1, paper2, paper3, paper4)


def estimates(folder: Path) -> dict[str, pd.DataFrame]:
    """Return every recorded table by name, from a folder of the papers' price files."""
    tables: dict[str, pd.DataFrame] = {}
    for paper in PAPERS:
        tables |= paper.record(read_table(folder / paper.PRICE_FILE))
    return tables


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the four price files")
    try:
        tables = estimates(parser.parse_args().folder)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    for name, table in tables.items():
        table.to_csv(RECORDED / f"{name}.csv", float_format="%.8g")
        print(f"wrote data/recorded/{name}.csv")


if __name__ == "__main__":
    main()
