"""How the lessons show things in a notebook. Importing this module loads matplotlib.

Every output reads the same on the book's pages and in JupyterLab. Outside a notebook
the text is printed.
"""

from ._answers import check, remember, standalone
from ._outputs import figure, quiet, say, setup, source, table
from ._sliders import slider

__all__ = ["figure", "quiet", "say", "setup", "slider", "source", "table"]
__all__ += ["check", "remember", "standalone"]
