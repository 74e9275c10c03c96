"""The one rule that caps the report, a comparison and a backtest."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np

from .._inputs.doubts import Doubt
from .._inputs.types import Floats

Figure = TypeVar("Figure", float, Floats)


def cap(
    figures: Mapping[str, Figure], total_loss: float
) -> tuple[dict[str, Figure], list[str]]:
    """Cut each measure of loss to a total loss, and name those that passed it.

    Tail Gini measures spread and not loss, so it is never cut.
    """
    cut = [
        name
        for name, value in figures.items()
        if not name.startswith("tail_gini") and np.count_nonzero(value > total_loss)
    ]
    return {**figures, **{n: np.minimum(figures[n], total_loss) for n in cut}}, cut


def doubts(names: Iterable[str]) -> list[Doubt]:
    message = (
        "The power law gives more than can be lost, so the figure is cut to a total "
        "loss. Use a larger p or a longer sample."
    )
    listed = ", ".join(names)
    note = f"cut to a total loss: {listed}"
    return [Doubt("cut to a total loss", message, note)] if listed else []
