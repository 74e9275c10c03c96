"""The stationary-bootstrap interval, for rows that cluster in time."""

from typing import Any

import numpy as np

from .._inputs import checks
from .._inputs.checks import Floats, PerK
from .._inputs.doubts import Doubt, collect, warn
from . import ranks


def stationary_bounds(
    estimate: Any, level: float, resamples: int, block_length: float | None, rng: Any
) -> tuple[PerK, PerK]:
    try:
        from arch.bootstrap import StationaryBootstrap, optimal_block_length
    except ImportError:
        raise ImportError(
            "The stationary bootstrap needs the arch package: pip install arch"
        ) from None
    resamples = checks.count(resamples, "resamples", 20)
    samples = estimate._samples
    if block_length is None:
        # Returns are nearly uncorrelated; it is their extremes that cluster.
        events = [_tail_events(s, ranks.most(estimate.k)) for s in samples]
        lengths = optimal_block_length(np.column_stack(events))["stationary"]
        block_length = max(1.0, lengths.max())
    block_length = checks.number(block_length, "block_length", 1, closed=True)
    bootstrap = StationaryBootstrap(
        block_length,  # type: ignore[arg-type]  # a mean length need not be whole
        *samples,
        seed=np.random.default_rng(rng),
    )
    values, reason = [], ""
    with collect():
        for resample, _ in bootstrap.bootstrap(resamples):
            try:
                values.append(estimate._refit(*resample).value)
            except ValueError as error:
                reason = str(error)
    if reason:
        failed = resamples - len(values)
        message = f"{failed} of {resamples} resamples gave no estimate: {reason}"
        if failed > resamples / 2:
            raise ValueError(message)
        warn(Doubt("resamples failed", message))
    low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0)
    return low, high


def _tail_events(values: Floats, k: int) -> Floats:
    return (values > ranks.largest_unsorted(values, k + 1)[0]).astype(float)
