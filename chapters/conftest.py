"""nbval's kernels inherit this process's environment."""

import notebooks

notebooks.quieten()
