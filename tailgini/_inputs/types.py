"""The types of arguments and results."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..formulas._types import Floats, Ints, Negative, Sizes, Values

__all__ = ["Floats", "Ints", "Negative", "Sizes", "Values"]

Flags: TypeAlias = NDArray[np.bool_]
TailSize: TypeAlias = int | Sequence[int] | Ints | Literal["auto"]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Regime: TypeAlias = Literal["dependent", "independent"]
Method: TypeAlias = Literal[
    "normal", "asymptotic", "clustered", "robust", "stationary-bootstrap"
]
