"""The types of arguments and results."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
# One number, or a path of them along k; the same expressions serve both.
Sizes: TypeAlias = int | Ints
Values: TypeAlias = float | Floats

TailSize: TypeAlias = int | Sequence[int] | Ints | Literal["auto"]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Negative: TypeAlias = Literal["drop", "zero", "keep"]
Regime: TypeAlias = Literal["dependent", "independent"]
Method: TypeAlias = Literal[
    "normal", "asymptotic", "clustered", "robust", "stationary-bootstrap"
]
