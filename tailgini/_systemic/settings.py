"""The options of `mes` and `tail_gini`, checked once."""

from typing import NamedTuple, get_args

import numpy as np

from .._extremes import choice, eta
from .._inputs import checks
from .._inputs.rows import Rows
from .._inputs.types import Negative, Regime, Sizes, TailSize

_REGIMES, _NEGATIVES = get_args(Regime), get_args(Negative)


class Settings(NamedTuple):
    """The options, with every k a number or a path; None follows k."""

    k: Sizes
    p: float | None
    negative: Negative
    regime: Regime = "dependent"
    k_gamma: Sizes | None = None
    k_eta: Sizes | None = None
    reduce_bias: bool = False

    @classmethod
    def checked(
        cls,
        rows: Rows,
        k: TailSize,
        p: float | None,
        k_gamma: TailSize | None,
        k_eta: TailSize | None,
        regime: Regime,
        negative: Negative,
        reduce_bias: bool,
        fewest: int = 1,
    ) -> "Settings":
        checks.option(regime, "regime", _REGIMES)
        checks.option(negative, "negative", _NEGATIVES)
        p = None if p is None else checks.tail_probability(p)
        k = choice.resolve(k, rows, least=fewest)
        k_gamma = None if k_gamma is None else choice.resolve(k_gamma, rows, "k_gamma")
        k_eta = None if k_eta is None else eta.resolve(k_eta, rows, "k_eta")
        if k_gamma is not None or k_eta is not None:
            _require_one_path(k=k, k_gamma=k_gamma, k_eta=k_eta)
        return cls(k, p, negative, regime, k_gamma, k_eta, reduce_bias)


def _require_one_path(**sizes: Sizes | None) -> None:
    lengths = {name: len(k) for name, k in sizes.items() if isinstance(k, np.ndarray)}
    if len(set(lengths.values())) > 1:
        raise ValueError(
            f"The paths of k have unequal lengths, {lengths}; give sequences of one "
            "length, or single numbers."
        )
