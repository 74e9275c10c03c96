"""A report for people, in a terminal or a notebook, and for programs."""

import json
import math
import re
import textwrap
from collections.abc import Iterable

import pandas as pd

from .notes import of_short_view

CONVENTION = "losses are positive"
_WIDTH = 80
_AGAINST_MARKET = {"mes": "MES", "tail_gini": "tail Gini"}
_OWN_TAIL = {"extreme_var": "VaR", "extreme_es": "ES", "extreme_egs": "EGS"}
# What a stored report shows if it has no extrapolated measures.
_SAMPLE_TAIL = {"value_at_risk": "VaR", "expected_shortfall": "ES", "egs": "EGS"}
_TESTS = {
    "The count of VaR's exceedances": "days exceedances expected kupiec_pvalue",
    "Their timing": "christoffersen_pvalue basel_zone worst_basel_zone",
    "Realised loss over ES": "es_ratio es_pvalue",
    "Realised loss over MES": "mes_ratio mes_ratio_low mes_ratio_high",
}


class Summary(pd.DataFrame):
    """A table that is shown whole, where pandas would leave out columns and cut notes."""

    @property
    def _constructor(self) -> type["Summary"]:
        return Summary

    def __repr__(self) -> str:
        table = self.drop(columns="notes", errors="ignore")
        return "\n\n".join([_wrapped(table), *_notes(self.get("notes", {}))])

    def _repr_html_(self) -> str:
        return self.to_html()


def summary(report: pd.DataFrame) -> pd.DataFrame:
    """Return a report's main columns as text: each measure with its interval.

    A notebook shows the report itself as an ordinary table, so show this, of the whole
    report or of one that has been sorted or cut.

    Returns
    -------
    :
        A table with the report's rows, and a last column of notes if any row has one.
        Its VaR, ES and EGS are extreme_var, extreme_es and extreme_egs. Printing it
        shows every column, with the notes underneath.

    Examples
    --------
    >>> import tailgini as tg
    >>> report = tg.tail_risk(-tg.datasets.us_bank_returns(), market="SP500")
    >>> tg.summary(report).columns.tolist()
    ['MES', 'tail Gini', 'regime', 'VaR', 'ES', 'EGS', 'gamma']
    """
    if "mes" not in getattr(report, "columns", ()):
        raise ValueError("report has no column mes; summary is for tail_risk's report.")
    titles = _AGAINST_MARKET | (_OWN_TAIL if "extreme_es" in report else _SAMPLE_TAIL)
    of_losses = _format(report[list(titles)].astype(float).abs().max(axis=1))
    table = Summary(index=report.index).rename_axis(columns=period(report))
    for name, title in (titles | {"gamma": "gamma"}).items():
        ends = report[[name, f"{name}_low", f"{name}_high"]]
        text = _text(ends, of_losses if name in titles else "z.3f").to_numpy()
        table[title] = [
            "{} [{}, {}]".format(*row).replace(" [-, -]", "") for row in text
        ]
    table.insert(len(_AGAINST_MARKET), "regime", report["regime"])
    notes = report.get("notes", pd.Series()).fillna("").map(of_short_view)
    return table.assign(notes=notes.to_numpy()) if notes.any() else table


def _format(sizes: pd.Series) -> str:
    """Return one format that gives the calmest firm's largest figure 3 or 4 digits."""
    least = sizes[sizes > 0].min()
    if not 1e-6 <= least < 1e12:
        return "z.2e"
    return f"z,.{max(2 - 2 * math.floor(math.log10(least) / 2), 0)}f"


def _text(table: pd.DataFrame, form: str) -> pd.DataFrame:
    cells = table.astype(object).where(table.notna(), "-")
    return cells.map(lambda c: format(c, form) if isinstance(c, float) else str(c))


def period(report: pd.DataFrame) -> str | None:
    """Name the period that a report is for, if it is a forecast."""
    days = report.get("as_of", pd.Series()).dropna()
    return f"forecast for the period after {days.max()}" if len(days) else None


def as_csv(report: pd.DataFrame) -> str:
    table = _flat(report)
    for name in "firm", "notes":
        table[name] = table[name].map(_inert)
    return table.to_csv(index=False, lineterminator="\n")


def as_json(report: pd.DataFrame) -> str:
    table = _flat(report).astype(object)
    records = table.where(table.notna(), None).to_dict("records")
    return json.dumps(records, indent=2, allow_nan=False) + "\n"


def as_text(report: pd.DataFrame) -> str:
    """Return the summary in blocks of at most 80 characters a line."""
    if "kupiec_pvalue" in report:
        return _tests_as_text(report)
    table = summary(report.drop(columns="notes"))
    lead = [*_AGAINST_MARKET.values(), "regime"]
    table.insert(0, "n", report["n"])
    blocks = {
        "When the market crashes": table[lead],
        "The firm's own tail": table.drop(columns=lead),
    }
    opening = _opening(report)
    if when := period(report):
        opening = f"This is a {when}, given the latest GARCH volatility. {opening}"
    return _page(opening, blocks, report["notes"].map(of_short_view))


def _tests_as_text(tests: pd.DataFrame) -> str:
    """Return the main columns of a backtest's tests, laid out as `as_text` is."""
    text = _text(tests, "z.3f").assign(expected=_text(tests[["expected"]], ".1f"))
    blocks = {title: text[names.split()] for title, names in _TESTS.items()}
    opening = (
        f"Backtest of one-period forecasts at p = {tests.attrs['p']:g}. A small p-value "
        "counts against them, and a ratio above 1 means that losses were larger than "
        "forecast. EGS and tail Gini have no test."
    )
    return _page(opening, blocks, tests["notes"])


def _page(opening: str, blocks: dict[str, pd.DataFrame], notes: pd.Series) -> str:
    parts = [textwrap.fill(f"{opening} CSV and JSON hold every column.", _WIDTH)]
    for title, block in blocks.items():
        named = block.set_axis(short_names(block.index, 12)).rename_axis(columns="firm")
        parts.append(f"{title}\n{_wrapped(named)}")
    return "\n\n".join(parts + _notes(notes)) + "\n"


def _wrapped(table: pd.DataFrame) -> str:
    """Lay the columns beside the names, going on underneath when a line is full."""
    with pd.option_context("display.unicode.east_asian_width", True):
        text = table.to_string(line_width=_WIDTH)
    return re.sub(r"[ \\]+$", "", text, flags=re.MULTILINE)


def _notes(notes: pd.Series) -> list[str]:
    lines = [
        textwrap.fill(printable(f"{name}: {note}"), _WIDTH, subsequent_indent="  ")
        for name, note in notes.items()
        if note
    ]
    return ["\n".join(["Notes", *lines])] if lines else []


def printable(text: object) -> str:
    """Replace control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in str(text))


def _opening(report: pd.DataFrame) -> str:
    settings = report.attrs
    return (
        f"Market {printable(settings['market'])}, p = {settings['p']:g}; {CONVENTION}, "
        f"and a loss of 0.05 from prices is a fall of 5%. In brackets are "
        f"{100 * settings['confidence_level']:g}% intervals."
    )


def short_names(names: Iterable[object], width: int) -> list[str]:
    """Cut long names in the middle, less if two would look alike, or else number them."""
    whole = [printable(name) for name in names]
    for most in width, max(width, 24):
        head, tail = most * 5 // 8, (most - 1) * 3 // 8
        cut = [n if len(n) <= most else f"{n[:head]}~{n[-tail:]}" for n in whole]
        if len({name.strip() for name in cut}) == len(cut):
            return cut
    return [f"{name} ({number})" for number, name in enumerate(cut, 1)]


def _flat(report: pd.DataFrame) -> pd.DataFrame:
    table = report.rename_axis(columns=None).reset_index()
    return table.assign(p=report.attrs["p"], convention=CONVENTION)


def _inert(text: object) -> str:
    """Keep a spreadsheet from running text as a formula, wherever it splits the cells."""
    return re.sub(r"(^|[;,|\t\r\n])(?=[\s\"]*[=+@＝＋－＠-])", r"\1'", str(text))
