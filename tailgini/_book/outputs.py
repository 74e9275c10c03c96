"""Figures, tables and computed sentences."""

import base64
import io
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display

from .._inputs.doubts import collect, one_of_each
from .._replication import comparison

_DPI = 130


def say(text: str) -> None:
    """Show a Markdown paragraph, for prose that must follow the parameters."""
    display({"text/markdown": text, "text/plain": text}, raw=True)


def figure(caption: str, *, alt: str) -> None:
    """Show the current figure with its caption, and close it."""
    fig, png = plt.gcf(), io.BytesIO()
    fig.savefig(png, dpi=_DPI, metadata={"Software": None})
    plt.close(fig)
    display(
        {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": alt},
        metadata={"image/png": {"alt": alt, "width": round(fig.get_figwidth() * 100)}},
        raw=True,
    )
    say(f"**Figure.** {caption}")


def table(
    frame: pd.DataFrame | pd.Series,
    digits: int | Mapping[Any, int] = 3,
    *,
    index: bool = True,
) -> None:
    """Show every row and column, to a fixed number of decimals (3 if not named)."""
    display(_rendered(frame, digits, index), raw=True)


def verdicts(cells: pd.DataFrame, digits: int = 4) -> None:
    """Show the result of `compare` with the tally that the scorecard reads."""
    tally = comparison.tally(cells)
    counts = ", ".join(f"{tally[name]} {name}" for name in comparison.TALLIES.values())
    title = f"Paper {tally['paper']}, Table {tally['table']}"
    cue = " Scroll the table to see them all." if len(cells) > 13 else ""
    bundle = _rendered(cells, digits, index=False)
    bundle["text/html"] = (
        f'<p data-tally="{escape(json.dumps(tally))}">'
        f"<strong>{title}.</strong> Of {len(cells)} "
        f'cells: {counts}.{cue}</p><div class="long-table" tabindex="0" '
        f'style="max-height:28em;overflow:auto">{bundle["text/html"]}</div>'
    )
    display(bundle, raw=True)


@contextmanager
def doubts(show: bool = True) -> Iterator[list]:
    """Report the block's TailWarnings in a sentence, one of each kind.

    ``show=False`` is for a block whose doubts the text beside it discusses.
    """
    with collect() as raised:
        yield raised
    if show:
        for doubt in one_of_each(raised):
            say(f"> **tailgini warns:** {doubt.message}")


def _rendered(
    frame: pd.DataFrame | pd.Series, digits: int | Mapping[Any, int], index: bool
) -> dict[str, Any]:
    text = pd.DataFrame(frame).astype(object)
    for position, name in enumerate(text.columns):
        places = digits.get(name, 3) if isinstance(digits, Mapping) else digits
        text.isetitem(position, [_cell(v, places) for v in text.iloc[:, position]])
    with pd.option_context("display.max_colwidth", None):
        return {
            "text/plain": text.to_string(index=index),
            "text/html": text.to_html(index=index, border=0, classes="mathjax_ignore"),
        }


def _cell(value: Any, places: int) -> str:
    if value is None or value is pd.NA or value != value:
        return "–"
    if not isinstance(value, float | np.floating):
        return str(value)
    # A value such as 0.9345 sits on a rounding edge, where the last bit would decide.
    return f"{float(f'{value:.11g}'):z.{places}f}"
