"""Figures, tables, computed sentences and warnings."""

import base64
import inspect
import io
import re
import sys
import warnings
from collections.abc import Callable, Hashable, Mapping
from contextlib import AbstractContextManager
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from .._inputs.doubts import Doubt, TailWarning, collect
from ._parameters import watch
from ._plotted import plotted

if TYPE_CHECKING:
    from IPython import InteractiveShell

STYLE = Path(__file__).with_name("tailgini.mplstyle")
# A figure is shown at 100 pixels an inch, so this is sharp on a dense screen.
_DPI = 220


def setup() -> None:
    """Use the book's plot style, and print each kind of `TailWarning` once a cell.

    In a lesson, no later cell runs while its parameters are refused.

    Returns
    -------
    None
        The settings last for the session.
    """
    plt.style.use(STYLE)
    if shell := _shell():
        watch(shell)
    usual, seen = warnings.showwarning, set()

    def print_doubts(message: Warning | str, *details: object) -> None:
        if not isinstance(message, TailWarning):
            return usual(message, *details)  # type: ignore[arg-type]
        cell = getattr(_shell(), "execution_count", None)
        for doubt in message.doubts or [Doubt(str(message), str(message))]:
            if (cell, doubt.label) not in seen:
                seen.add((cell, doubt.label))
                print(f"tailgini warns: {doubt.message}")

    warnings.showwarning = print_doubts  # type: ignore[assignment]
    warnings.simplefilter("always", TailWarning)


def quiet() -> AbstractContextManager[list[Doubt]]:
    """Hold back the `TailWarning` of a ``with`` block, and list them instead.

    Returns
    -------
    :
        A context manager, giving a list of entries with `code`, `label` and `message`.
    """
    return collect()


def say(text: str) -> None:
    """Show a Markdown paragraph, for prose that must follow the parameters.

    Returns
    -------
    None
        The paragraph is displayed.
    """
    emit({"text/markdown": text, "text/plain": text})


def source(*functions: Callable) -> None:
    """Show the package's own code for these functions, folded under their names.

    Returns
    -------
    None
        The code is displayed.
    """
    names = ", ".join(f"<code>{function.__name__}</code>" for function in functions)
    code = "\n\n".join(map(inspect.getsource, functions))
    folded = f"<summary>The package's code: {names}</summary><pre>{escape(code)}</pre>"
    emit(
        {"text/html": f'<details class="source">{folded}</details>', "text/plain": code}
    )


def figure(caption: str, *, alt: str) -> None:
    """Show the current figure with its caption and alternative text, and close it.

    A caption may open with its number, as in "Figure 3.2. The errors".

    Returns
    -------
    None
        The figure is displayed, above its caption.
    """
    fig, png = plt.gcf(), io.BytesIO()
    fig.savefig(png, dpi=_DPI, metadata={"Software": None})
    plt.close(fig)
    bundle = {
        "image/png": base64.b64encode(png.getvalue()).decode(),
        "text/plain": alt,
        # nbval skips pictures, and compares this in their place.
        "text/x-plotted": plotted(fig),
    }
    emit(bundle, {"image/png": {"alt": alt, "width": round(fig.get_figwidth() * 100)}})
    say_caption("Figure", caption)


def table(
    frame: pd.DataFrame | pd.Series,
    digits: int | Mapping[Hashable, int] = 3,
    *,
    index: bool = True,
    caption: str | None = None,
) -> None:
    """Show every row and column, to a fixed number of decimals (3 if not named).

    Returns
    -------
    None
        The table is displayed, under its caption.
    """
    if caption:
        say_caption("Table", caption)
    emit(rendered(frame, digits, index))


def say_caption(kind: str, caption: str) -> None:
    numbered = re.match(rf"({kind} \w+\.\w+\.) (.*)", caption, re.S)
    label, text = numbered.groups() if numbered else (f"{kind}.", caption)
    say(f"**{label}** {text}")


def emit(bundle: dict[str, str], metadata: dict | None = None) -> None:
    """Display a bundle of MIME types in a notebook, and print its text elsewhere."""
    if _shell() is None:
        print(bundle["text/plain"])
    else:
        sys.modules["IPython.display"].display(bundle, metadata=metadata, raw=True)


def rendered(
    frame: pd.DataFrame | pd.Series, digits: int | Mapping[Hashable, int], index: bool
) -> dict[str, str]:
    """Return the table as plain text and as HTML."""
    text = pd.DataFrame(frame).astype(object)
    for position, name in enumerate(text.columns):
        places = digits.get(name, 3) if isinstance(digits, Mapping) else digits
        text.isetitem(position, [_cell(v, places) for v in text.iloc[:, position]])
    with pd.option_context("display.max_colwidth", None):
        return {
            "text/plain": text.to_string(index=index),
            "text/html": text.to_html(index=index, border=0, classes="mathjax_ignore"),
        }


def _shell() -> "InteractiveShell | None":
    """Return the running IPython shell, if any; the package does not need IPython."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _cell(value: object, places: int) -> str:
    if value is None or value is pd.NA or value != value:
        return "–"
    if not isinstance(value, float | np.floating):
        return str(value)
    # A value such as 0.9345 sits on a rounding edge, where the last bit would decide.
    return f"{float(f'{value:.11g}'):z.{places}f}"
