"""The coefficient of tail dependence η."""

from functools import partial
from typing import Any

import numpy as np

from .._inputs import checks, pairing
from .._inputs.checks import Floats, PerK, TailSize
from .._inputs.doubts import Doubt, warn
from . import choice, intervals, joint, ranks, tail_index
from .estimate import Estimate


def eta(x: Any, y: Any, k: TailSize) -> Estimate:
    r"""Estimate η: 1 if extremes come together in the limit, 1/2 if independent.

    It is Hill's estimator on the k largest values of

    .. math:: T_i = \frac{n + 1}{n + 1 - \min(R_i^X, R_i^Y)},

    where R are the ranks. So k counts joint extremes, and "auto" applies `choose_k`
    to T, kept between √n and n/10. The estimate may exceed 1. Reference: Draisma,
    Drees, Ferreira and de Haan (2004).

    >>> import tailgini as tg
    >>> x, y = tg.models.GaussianPareto(0.3, rho=0).sample(20_000, rng=1)
    >>> round(tg.eta(x, y, k=1000).value, 1)
    0.5
    """
    x, y = pairing.pair(x, y)
    k = resolve(k, x, y, "k")
    value, doubts = eta_of(x, y, k, "k")
    warn(*doubts, *ranks.joint_tail_doubts(ranks.least(k), ranks.least(k)))
    return Estimate(
        name="eta",
        value=value,
        k=k,
        n=len(x),
        eta=value,
        k_eta=k,
        _samples=(x.copy(), y.copy()),
        _bounds=intervals.eta_bounds,
        _refit=partial(eta, k=k),
    )


def resolve(k: Any, x: Floats, y: Floats, name: str) -> PerK:
    if not checks.is_auto(k):
        return checks.tail_size(k, len(x), name)
    scale = _joint_scale(joint.within(x, y, len(x)), len(x))
    tail_index.require_tail(scale, len(x) - 1, name, "the joint ranks of x and y")
    return choice.for_joint_tail(choice.resolve(k, scale), len(x))


def eta_of(x: Floats, y: Floats, k: PerK, name: str) -> tuple[PerK, list[Doubt]]:
    extreme = joint.most_extreme(x, y, ranks.most(k) + 1)
    scale = _joint_scale(extreme, len(x))
    depth = extreme.depth[k]
    doubts = []
    for margin, top, values in ("x", extreme.top_x, x), ("y", extreme.top_y, y):
        if top[0] == top[-1] and values.min() == top[0]:
            raise ValueError(
                f"{margin} is constant at {top[0]:g}; pass losses that vary."
            )
        # T ties by construction, so only ties in the data themselves are doubtful.
        padded = np.concatenate(([np.inf], top, [-np.inf]))
        at = padded[depth + 1]
        is_tied = (padded[depth] == at) | (padded[depth + 2] == at)
        doubts += ranks.tie_doubts(is_tied, k, margin)
    tail_index.require_tail(scale, ranks.least(k), name, "the joint ranks of x and y")
    return tail_index.mean_log_excess(scale, k), doubts


def _joint_scale(extreme: joint.Joint, n: int) -> Floats:
    return (n + 1) / (extreme.depth + 1)
