"""What each column holds. The first rule in `_RULES` that fits gives it its role."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal
from unicodedata import normalize

import numpy as np
import pandas as pd

from .._inputs import samples
from .._inputs.types import Floats
from . import cells, dates, header, vocabulary

# A "part" of a date, such as its time of day, has been joined to the rest.
Role = Literal["date", "year", "time", "part", "counter", "label", "value", "blank"]


@dataclass
class _Column:
    """What the rules may ask of a column, each worked out at most once."""

    cells: pd.Series
    name: str
    is_first: bool

    @cached_property
    def sample(self) -> list[str]:
        return [normalize("NFKC", cell) for cell in cells.sample(self.cells)]

    @cached_property
    def numbers(self) -> Floats:
        """The sample's plain numbers, or nothing unless it holds little else."""
        return np.array(self.matching(r"-?\d+(\.\d+)?"), float)

    @cached_property
    def is_ordered(self) -> bool:
        return len(set(self.numbers)) > 5 and dates.is_sorted(self.numbers)

    @cached_property
    def may_be_dates(self) -> bool:
        """Whether it has a name such as "day", and does not wander as a price does."""
        is_hinted = vocabulary.is_calendar(self.name)
        return is_hinted and not samples.looks_like_prices(self.numbers)

    def matching(self, pattern: str) -> list[str]:
        """Return the cells that fit, if nearly all do: one bad cell changes no role."""
        found = [cell for cell in self.sample if re.fullmatch(pattern, cell)]
        return found if len(found) >= 0.9 * len(self.sample) else []


def _is_days_with_fractions(column: _Column) -> bool:
    """Day numbers with a time of day keep rising; a fund named "Target Date" does not."""
    if not (vocabulary.is_date(column.name) or vocabulary.is_calendar(column.name)):
        return False
    values = column.numbers
    return any(values % 1) and values[0] > 1800 and dates.is_sorted(values)


def _has_fractions(column: _Column) -> bool:
    # Most columns end here, and their last rows show it with no sample taken.
    last = column.cells.to_numpy()[-50:]
    return bool((last.dtype == float and any(last % 1 > 0)) or any(column.numbers % 1))


def _is_spelled_as_dates(column: _Column) -> bool:
    return 2 * sum(map(dates.looks_like_date, column.sample)) > len(column.sample)


def _is_identifier(column: _Column) -> bool:
    """KEY and DAY are also tickers, whose prices wander as no identifier does."""
    name = column.name
    is_named = vocabulary.is_identifier(name) or vocabulary.is_calendar(name)
    if not (is_named and column.matching(r"[^\W_]+(\.0)?")):
        return False
    values = pd.to_numeric(column.cells.astype(object), "coerce").astype(float)
    is_varied = 10 * values.nunique() > len(values)
    return not (is_varied and samples.looks_like_prices(values.to_numpy()))


def _is_named_identifier(column: _Column) -> bool:
    """The names that pandas gives an index say nothing: it may hold dates."""
    is_index = column.name in ("", "index", "Unnamed: 0")
    is_named = vocabulary.is_identifier(column.name) and not is_index
    return is_named and _is_identifier(column)


def _is_date_code(column: _Column) -> bool:
    """Numbers that could be dates need a name or a pattern that says so."""
    values, is_ordered = column.numbers, column.is_ordered
    is_leading = column.is_first and all(values > 1e7)
    signs = {
        dates.COMPACT: is_ordered or is_leading or len(values) > 20,
        dates.EPOCH: is_ordered and all(values % 60 == 0),
        # A spreadsheet's day number leaves 0 or 1 on a Saturday or Sunday.
        dates.SERIAL: is_ordered and len(values) > 20 and all(values % 7 > 1),
    }
    fitting = [signs[code] for code in signs if column.matching(code)]
    return bool(fitting) and (any(fitting) or column.may_be_dates)


def _is_unknown_dates(column: _Column) -> bool:
    """These will be refused: taken for labels, they might leave the newest row first."""
    is_countdown = column.is_ordered and column.numbers[0] > column.numbers[-1]
    is_spelled = any(re.search(r"\d\D+\d", cell) for cell in column.sample[:1])
    return column.is_first and column.may_be_dates and (is_countdown or is_spelled)


def is_row_counter(column: pd.Series) -> bool:
    """Tell whole numbers in order, most of them consecutive, as no data would be."""
    values = pd.to_numeric(column, "coerce").to_numpy(float, na_value=np.nan)
    if len(values) < 50 or not all(value.is_integer() for value in values[:50]):
        return False
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    return bool(steps.min() == np.median(steps) == 1)


def _is_words(column: _Column) -> bool:
    """A word or two among numbers are bad cells, and so is one in an empty column."""
    words, filled = list(filter(header.is_text, column.sample)), len(column.sample)
    is_bad_cells = len(set(words)) <= 2 and len(words) < filled
    return 2 * len(words) > filled > 1 and not is_bad_cells


_RULES: tuple[tuple[Callable[[_Column], object], Role], ...] = (
    (_is_days_with_fractions, "date"),
    (_has_fractions, "value"),
    (lambda column: not (column.name or column.sample), "blank"),
    (lambda column: vocabulary.is_date(column.name) and bool(column.sample), "date"),
    (_is_spelled_as_dates, "date"),
    (_is_named_identifier, "label"),
    (_is_date_code, "date"),
    (lambda column: column.may_be_dates and column.matching(dates.YEAR), "year"),
    (_is_unknown_dates, "date"),
    (lambda column: column.matching(r"\d\d?:\d\d.*"), "time"),
    (_is_identifier, "label"),
    (lambda column: is_row_counter(column.cells), "counter"),
    (_is_words, "label"),
    (lambda _: True, "value"),
)


def assign(columns: list[pd.Series]) -> tuple[list[Role], dict[int, pd.Series]]:
    """Return each column's role, and the whole dates by their place."""
    roles: list[Role] = []
    for place, each in enumerate(columns):
        column = _Column(each, "" if each.name is None else str(each.name), place == 0)
        roles.append(next(role for fits, role in _RULES if fits(column)))
    days = _joined_dates(columns, roles)
    # A count is data if the table has no other. What is left of a calendar is a label.
    last: dict[Role, Role] = {"year": "label", "time": "label"}
    last["counter"] = "label" if "value" in roles else "value"
    return [last.get(role, role) for role in roles], days


def _joined_dates(columns: list[pd.Series], roles: list[Role]) -> dict[int, pd.Series]:
    """Join year, month and day, or a date and its time; mark those columns as parts."""
    wanted = "date" if "date" in roles else "year"
    days = {p: columns[p] for p, role in enumerate(roles) if role == wanted}
    named = {vocabulary.date_part(column.name): p for p, column in enumerate(columns)}
    parts = list(days)
    if {0, 1} <= set(named) and set(days) <= {named[0], named[1]}:
        parts = [named[part] for part in (0, 1, 2) if part in named]
        year, *rest = (columns[place].map(cells.as_text) for place in parts)
        days = {parts[0]: year.str.cat(rest, "-").rename("date")}
    for place in (p for p in days if roles[p + 1 : p + 2] == ["time"]):
        day, time = (c.map(cells.as_text) for c in (days[place], columns[place + 1]))
        day = day.str.replace("[T ]00:00:00$", "", regex=True)
        days[place] = day.str.cat(time, " ")
        parts.append(place + 1)
    for place in parts:
        roles[place] = "date" if place in days else "part"
    return days
