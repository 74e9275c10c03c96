"""The papers' applications: computed where their prices are present, else recorded.

Each paper's module has `tables`, a function of the prices and the settings, and the
`SETTINGS` at which they were recorded. Every paper has the setting `years` as well.
"""

import io
from pathlib import Path

import pandas as pd

from .. import read_table, show
from ..datasets import PAPER_PRICES, price_file
from . import paper1, paper2, paper3, paper4
from .tables import RECORDED, WEEKDAYS, Tables, recorded

PAPERS = {1: paper1, 2: paper2, 3: paper3, 4: paper4}
HOW_TO = "To download the prices, run `make prices` or `python data/get_prices.py`."
# One text with the prices and without, so that a chapter's outputs are the same.
AS_RECORDED = (
    "The tables below are computed from the paper's prices if you have them. Otherwise "
    f"they are the estimates that we recorded at these settings. {HOW_TO}"
)
CHANGED = "**The tables below use your settings, and the text describes the paper's.**"


def computed(paper: int, file: Path, **changes: object) -> dict[str, str]:
    """Return a paper's tables as the text of the files in which they are recorded."""
    settings, (start, end) = PAPERS[paper].SETTINGS | changes, PAPER_PRICES[paper][2]
    first, last = settings.pop("years", (start, end))
    if not start <= first <= last <= end:
        raise ValueError(f"years must be a first and a last, from {start} to {end}.")
    if settings.get("weekday", "FRI") not in WEEKDAYS:
        raise ValueError(f"weekday must be one of {WEEKDAYS}.")
    # The tables that need them list their warnings in a column.
    with show.quiet():
        prices = read_table(file).loc[str(first) : str(last)]
        tables = PAPERS[paper].tables(prices, **settings)
    return {name: table.to_csv(float_format="%.8g") for name, table in tables.items()}


def results(paper: int, **settings: object) -> Tables:
    """Return a paper's tables by name. Other settings than its own need the prices."""
    own = {"years": PAPER_PRICES[paper][2]} | PAPERS[paper].SETTINGS
    file, is_changed = price_file(paper), own | settings != own
    if is_changed and not file.exists():
        raise FileNotFoundError(f"Without {file}, the settings must be {own}. {HOW_TO}")
    show.say(CHANGED if is_changed else AS_RECORDED)
    if not file.exists():
        names = (path.stem for path in RECORDED.glob(f"paper{paper}-*.csv"))
        return {name.partition("-")[2]: recorded(name) for name in names}
    texts = computed(paper, file, **settings).items()
    return {name: pd.read_csv(io.StringIO(text), index_col=0) for name, text in texts}
