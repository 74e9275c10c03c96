"""The coefficient of tail dependence η, as in the chapter on two losses."""

from functools import partial

from numpy.typing import ArrayLike

from .._core.estimate import Estimate, estimate
from .._inputs import checks, samples
from .._inputs.checks import least, most
from .._inputs.doubts import CannotEstimate, Doubt, warn
from .._inputs.samples import Sample
from .._inputs.types import Sizes, TailSize, Values
from .._intervals import asymptotic, influence
from .._intervals.fit import Steps
from ..formulas import extremes
from .hill import choose_k

_STEPS = Steps(influence.of_eta, asymptotic.of_eta)
_SCALE = "the joint ranks of x and y"


def eta(x: ArrayLike, y: ArrayLike, k: TailSize) -> Estimate:
    r"""Estimate η: 1 if extremes come together in the limit, 1/2 if independent.

    It is Hill's estimator on the k largest values of

    .. math:: T_i = \frac{n + 1}{n + 1 - \min(R_i^X, R_i^Y)},

    where R are the ranks. So k counts joint extremes, and "auto" applies `choose_k`
    to T. The estimate may exceed 1. Reference: Draisma,
    Drees, Ferreira and de Haan (2004).

    Returns
    -------
    :
        An `Estimate` of η.

    See Also
    --------
    ~tailgini.formulas.extremes.eta

    Examples
    --------
    >>> import tailgini as tg
    >>> x, y = tg.models.GaussianPareto(0.3, rho=0).sample(20_000, rng=1)
    >>> round(tg.eta(x, y, k=1000).value, 1)
    0.5
    """
    (x, y), is_auto = samples.checked(x, y), checks.is_auto(k)
    k = resolve(k, x, y)
    value, doubts = x.once(checked_eta, y, k, "k")
    warn(*doubts, *checks.joint_doubts(least(k), least(k)))
    refit = partial(eta, k=k)
    return estimate(
        "eta", [x, y], _STEPS, refit, is_auto, value=value, k=k, eta=value, k_eta=k
    )


def resolve(k: TailSize, x: Sample, y: Sample, name: str = "k") -> Sizes:
    """Check k, or choose it from the joint scale if it is "auto"."""
    if not checks.is_auto(k):
        return checks.tail_size(k, len(x), name)
    scale = extremes.joint_scale(x.values, y.values, len(x) - 1)
    checks.require_tail(scale, len(x) - 1, name, _SCALE)
    return choose_k(scale)


def checked_eta(
    x: Sample, y: Sample, k: Sizes, name: str
) -> tuple[Values, list[Doubt]]:
    """Return η̂ and the doubts about it, refusing a tail that cannot give one."""
    scale = extremes.joint_scale(x.values, y.values, most(k))
    doubts = []
    for margin, values in ("x", x.values), ("y", y.values):
        if values.min() == values.max():
            raise CannotEstimate(
                f"{margin} is constant at {values[0]:g}; pass losses that vary."
            )
        # T ties by construction, so only ties in the data themselves are doubtful.
        depth = ((len(x) + 1) / scale[k] - 0.5).astype(int)
        doubts += checks.rank_tie_doubts(values, depth, k, margin)
    checks.require_tail(scale, least(k), name, _SCALE)
    return extremes.eta(x.values, y.values, k), doubts
