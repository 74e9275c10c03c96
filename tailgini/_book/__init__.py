"""How the chapters show things. This serves the book, and is not a stable interface.

Every output reads the same on the static site and in JupyterLab, and nbval compares
all of it but the pictures.
"""

from pathlib import Path

import matplotlib.pyplot as plt

from .outputs import doubts, figure, say, table, verdicts
from .sliders import slider

__all__ = ["doubts", "figure", "say", "slider", "table", "use_style", "verdicts"]


def use_style() -> None:
    plt.style.use(Path(__file__).with_name("tailgini.mplstyle"))
