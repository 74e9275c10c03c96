"""How much clustering in time widens an interval, by the stationary bootstrap.

A percentile interval would be simpler, but it is too narrow for a heavy tail even
without clustering. A ratio of two bootstraps cancels that fault.
"""

from collections.abc import Callable, Iterable

import numpy as np

from .._inputs import checks
from .._inputs.doubts import CannotEstimate, Doubt, collect, warn
from .._inputs.samples import Sample
from .._inputs.types import Floats, Seed, Values

_LARGEST_RATIO = 10


def spread_ratio(
    estimator: Callable,
    samples: list[Floats],
    resamples: int,
    block_length: float | None,
    rng: Seed,
) -> Values:
    """Return the spread when blocks of days are resampled, over that for single days."""
    try:
        from arch import bootstrap
    except ImportError:
        raise ImportError(
            "The stationary bootstrap needs the arch package: pip install arch"
        ) from None
    resamples, rng = (
        checks.count(resamples, "resamples", 20),
        np.random.default_rng(rng),
    )
    if block_length is None:
        # Returns are nearly uncorrelated; it is their sizes that cluster.
        sizes = np.column_stack([_sizes(sample) for sample in samples])
        block_length = max(1, bootstrap.optimal_block_length(sizes)["stationary"].max())
    length = checks.number(block_length, "block_length", 1, closed=True)
    in_blocks, singly = (
        _spread(estimator, scheme.bootstrap(resamples), resamples)
        for scheme in (
            bootstrap.StationaryBootstrap(length, *samples, seed=rng),  # type: ignore[arg-type]
            bootstrap.IIDBootstrap(*samples, seed=rng),
        )
    )
    return np.clip(in_blocks / np.where(singly > 0, singly, np.inf), 1, _LARGEST_RATIO)


def _sizes(sample: Floats) -> Floats:
    sizes = np.abs(sample - np.median(sample))
    return sizes / (sizes.max() or 1)


def _spread(estimator: Callable, draws: Iterable, resamples: int) -> Values:
    """Return the central 90% range of the estimate over the resamples."""
    values, reason = [], ""
    with collect():
        for resample, _ in draws:
            try:
                values.append(estimator(*map(Sample, resample)).value)
            except CannotEstimate as error:
                reason = str(error)
    if reason:
        failed = resamples - len(values)
        message = f"{failed} of {resamples} resamples gave no estimate: {reason}"
        if failed > resamples / 2:
            raise CannotEstimate(message)
        warn(Doubt("resamples failed", message))
    return np.ptp(np.quantile(np.array(values), [0.05, 0.95], axis=0), axis=0)
