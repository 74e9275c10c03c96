"""The papers' printed tables and applications, and the rule that scores ours against them.

This serves the book, and is not a stable interface.
"""

from .applications import results
from .comparison import Cell, compare, mean_error, median_error, sd_error, verdicts
from .other_data import agreement, show_agreement
from .tables import printed, recorded

__all__ = ["printed", "recorded", "results"]
__all__ += ["Cell", "agreement", "compare", "show_agreement", "verdicts"]
__all__ += ["mean_error", "median_error", "sd_error"]
