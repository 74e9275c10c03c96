"""The papers' tables as printed, and the estimates recorded from their stocks."""

import pandas as pd

from ..datasets import FOLDER

RECORDED = FOLDER / "recorded"
WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI")
Tables = dict[str, pd.DataFrame]


def printed(paper: int, table: int | str) -> pd.DataFrame:
    """Return a printed table as text, so that each cell keeps its printed digits."""
    path = FOLDER / "printed" / f"paper{paper}-table{table}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def recorded(name: str) -> pd.DataFrame:
    """Return estimates that were computed from prices the book cannot ship."""
    return pd.read_csv(RECORDED / f"{name}.csv", index_col=0)
