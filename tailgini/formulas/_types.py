"""The types of the formulas' arguments and results."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
# One number, or a path of them along k; the same expressions serve both.
Sizes: TypeAlias = int | Ints
Values: TypeAlias = float | Floats
Negative: TypeAlias = Literal["drop", "zero", "keep"]
