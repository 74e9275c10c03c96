"""The papers' mathematics: arrays in, numbers out. Every estimator calls these.

Nothing here checks its input. Samples are one-dimensional numpy arrays of losses, and
k is a whole number or, unless a function says otherwise, an array of them for a path.
"""

from . import extremes, kendall, mes, shortfall, tail_gini

__all__ = ["extremes", "kendall", "mes", "shortfall", "tail_gini"]
