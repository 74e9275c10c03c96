"""Plots of estimates. Importing this module loads matplotlib."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ._estimators.estimate import Estimate

__all__ = ["along_k"]


def along_k(
    estimate: Estimate,
    *,
    confidence_level: float | None = 0.95,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Plot an estimate along a path of k, with its pointwise confidence band.

    ``confidence_level=None`` leaves out the band. Other keywords style the line.

    >>> import tailgini as tg
    >>> from tailgini import plots
    >>> x, y = tg.models.TransformedCauchy(0.3).sample(2000, rng=1)
    >>> plots.along_k(tg.hill(x, range(20, 400))).get_ylabel()
    'gamma'
    """
    sizes = {"k": estimate.k, "k_gamma": estimate.k_gamma, "k_eta": estimate.k_eta}
    name = next((name for name, k in sizes.items() if np.ndim(k)), None)
    if name is None or not np.ndim(estimate.value):
        raise ValueError(
            f"estimate has the single k = {estimate.k}; compute it with a sequence, "
            "such as k=range(20, 400)."
        )
    ax = ax or plt.subplots()[1]
    order = np.argsort(sizes[name])
    k = sizes[name][order]
    (curve,) = ax.plot(k, estimate.value[order], **line)
    if confidence_level is not None:
        low, high = estimate.confidence_interval(confidence_level)
        band = {"color": curve.get_color(), "alpha": 0.2, "linewidth": 0.0}
        ax.fill_between(k, low[order], high[order], **band)  # type: ignore[arg-type]
    ax.set(xlabel=f"{name} (rows in the tail)", ylabel=estimate.name)
    return ax
