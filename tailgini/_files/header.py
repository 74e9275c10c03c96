"""Tell the rows of names from titles, units, data and footers."""

import re
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

import pandas as pd

from .._inputs.doubts import Doubt, warn
from . import cells, dates, numbers, vocabulary
from .cells import Cell, Row, as_text, is_missing
from .dates import DAY_ZERO
from .order import listed

HEAD_ROWS = 200
NO_TABLE = "it holds no table; it needs a row of column names, then rows of numbers."
BESIDE = "stands beside the table; delete such cells, or move them to another sheet."
TOTAL = re.compile(
    r"(grand |sub-?)?totals?\b|(sum|summe|average|mean|median|max|min|count|gesamt)\b|合计",
    re.I,
)


class Header(NamedTuple):
    """A name for each column, and its field if the header has a row of those."""

    firms: list[str]
    fields: list[str]
    last_row: int


class Grid(NamedTuple):
    """The header, and the cells under it by row number; a workbook has no delimiter."""

    header: Header
    body: pd.DataFrame
    delimiter: str | None
    day_zero: date = DAY_ZERO


def is_text(cell: Cell) -> bool:
    return not (
        numbers.is_plain(str(cell))
        or is_missing(cell)
        or numbers.is_number(cell)
        or dates.looks_like_date(cell)
    )


def find(head: list[Row]) -> Header | None:
    """Return the header among a file's first rows, or None if there is no table.

    The search stops at the first row of data, so a bad cell further down cannot be
    taken for a name.
    """
    below = zip_longest(*(row.cells for row in head[len(head) // 2 :]), fillvalue="")
    values = [p for p, column in enumerate(below) if any(map(_is_value, column))]
    # The first column may be an index, which often has no name.
    named = values[1:] or values
    scores: list[tuple] = []
    for index, row in enumerate(head):
        given = {p: _name(cell) for p, cell in enumerate(row.cells) if cell != ""}
        under, names = ([given[p] for p in ps if p in given] for ps in (values, named))
        if _are_values(under):
            is_full = len(names) == len(named) and not any(map(is_text, given.values()))
            if is_full or (scores and max(scores)[0] >= len(names)):
                break
            if dates.looks_like_date(under[0]) or not is_text(given[min(given)]):
                continue
        scores += [(len(names), *_likeness(under, names), index)] * bool(names)
    if not scores or (best := max(scores)[-1]) == len(head) - 1:
        return None
    plain = Header(list(map(_name, head[best].cells)), [], head[best].number)
    return _with_fields(head, best, values, index) or plain


def _are_values(row: list[str]) -> bool:
    return bool(row) and (dates.looks_like_date(row[0]) or not any(map(is_text, row)))


def _likeness(row: list[str], names: list[str]) -> tuple[bool, ...]:
    """Return the signs that a row holds names, the weightiest first."""
    return (
        not all(map(vocabulary.is_unit, names)),
        not any(name[0].isdigit() for name in row),
        len(set(row)) == len(row),
        any(map(vocabulary.is_date, row[:1])),
    )


def _with_fields(
    head: list[Row], best: int, values: list[int], stop: int
) -> Header | None:
    """Read a header that has a row of firms and a row of fields, in either order."""
    width = max(len(row.cells) for row in head[best : stop + 1])
    near = {
        i: _padded(head[i], width) for i in range(max(best - 2, 0), min(best + 3, stop))
    }
    is_dated = [dates.looks_like_date(cell) for cell in _padded(head[stop], width)]
    priced = [p for p in values if p < width and not is_dated[p]]
    fields = [i for i, names in near.items() if _are_fields(names, priced)]
    units = [i for i in near if all(map(vocabulary.is_unit, filter(None, near[i][1:])))]
    firms = [i for i in near if i not in fields + units]
    if not fields or not firms or not priced:
        return None
    nearest = max(firms, key=lambda i: (i == best, -abs(i - fields[0])))
    firm, field = _spread(near[nearest]), _spread(near[fields[-1]])
    pairs = [(firm[p], field[p]) for p in priced]
    if len(set(pairs)) < len(pairs):
        return None
    for p in set(range(width)) - set(priced):
        own = [names[p] for names in near.values() if names[p]]
        firm[p], field[p] = ("Date" if is_dated[p] else "".join(own[-1:])), ""
    return Header(firm, field, head[max(near)].number)


def _are_fields(names: list[str], priced: list[int]) -> bool:
    ranks = (vocabulary.price_rank(names[p]) for p in priced if len(names[p]) > 1)
    has_price = any(rank is not None for rank in ranks)
    return has_price and 2 * sum(map(vocabulary.is_field, names)) >= sum(
        map(bool, names[1:])
    )


def _spread(names: list[str]) -> list[str]:
    """Repeat a label that spans its columns, and so is written only once."""
    return pd.Series([name or None for name in names]).ffill().fillna("").tolist()


def _data_rows(rows: list[Row], names: list[Cell]) -> list[Row]:
    """Drop what is no data from either end, and the names wherever they come again."""
    usual = rows[min(len(rows), HEAD_ROWS) // 2 - (len(rows) == 2)].cells
    # The names come again where files were joined, or under the title of a second table.
    repeats = (i for i, row in enumerate(rows) if i and row.cells == names)
    stop = next(
        (i for i in repeats if not is_data(rows[i - 1].cells, usual)), len(rows)
    )
    start = next((i for i in range(stop) if is_data(rows[i].cells, usual)), 0)
    while stop > start + 1 and not is_data(rows[stop - 1].cells, usual):
        stop -= 1
    return [row for row in rows[start:stop] if row.cells != names]


def body(header: Header, rows: list[Row], is_text_file: bool) -> pd.DataFrame:
    """Return the rows of data, and warn of those that are something else."""
    start = [row.number for row in rows].index(header.last_row)
    kept = _data_rows(rows[start + 1 :], rows[start].cells)
    places = {row.number for row in kept}
    if left := listed(_quoted(r) for r in rows[start + 1 :] if r.number not in places):
        warn(
            Doubt("rows left out", f"Left out row(s) {left}, as no part of the table.")
        )
    width = max(p for p, name in enumerate(header.firms) if name) + 1
    # A small workbook can describe a huge table that is nearly all empty.
    cells.require_within(width * len(kept), "cells")
    for row in kept:
        _require_width(row, width, is_text_file)
    table = [(row.cells + [""] * width)[:width] for row in kept]
    return pd.DataFrame(table, [row.number for row in kept], dtype=object)


def _require_width(row: Row, width: int, is_text_file: bool) -> None:
    extra = [as_text(cell) for cell in row.cells[width:] if cell != ""]
    if extra and (not is_text_file or row.cells[width] == ""):
        raise ValueError(f"{extra[0][:40]!r} in row {row.number} {BESIDE}")
    # A workbook stores no trailing empty cells; in text a short row has lost some.
    if extra or (is_text_file and len(row.cells) < width):
        raise ValueError(
            f"row {_quoted(row)} has {len(row.cells)} cell(s) and the header has {width}; give "
            "each row one cell for each name, and quote a number that holds the delimiter."
        )


def _quoted(row: Row) -> str:
    return f"{row.number} ({' '.join(map(as_text, row.cells[:30])).strip()[:30]!r})"


def is_data(row: list[Cell], usual: list[Cell]) -> bool:
    """Tell a row like the usual one from a total, or from words with no value."""
    margin = next(p for p, cell in enumerate([*usual, 0]) if cell != "")
    row, usual = row[margin:] or row, usual[margin:] or usual
    if dates.looks_like_date(row[0]):
        return True
    words = [str(cell) for cell in row if is_text(cell)]
    if not words:
        return True
    if dates.looks_like_date(usual[0]):
        return bool(re.match(r"\W*\d", as_text(row[0]))) and len(row) > 1
    aligned = (
        cell for cell, other in zip(row, usual, strict=False) if _is_value(other)
    )
    is_total = TOTAL.match(words[0]) and not any(map(dates.looks_like_date, row))
    return not is_total and any(map(_is_value, aligned))


def _is_value(cell: Cell) -> bool:
    return not (is_missing(cell) or is_text(cell))


def _name(cell: Cell) -> str:
    return re.sub(r"\s+", " ", cell if isinstance(cell, str) else as_text(cell))


def _padded(row: Row, width: int) -> list[str]:
    return [*map(_name, row.cells), *[""] * width][:width]
