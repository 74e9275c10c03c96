"""Extrapolation from the intermediate level k/n to p, for any measure."""

from numpy.typing import ArrayLike

from .._inputs import checks, samples
from .._inputs.types import Values
from ..formulas.extremes import exponent, extrapolate


def extrapolation_factor(
    k: ArrayLike, n: int, p: float, gamma: ArrayLike, eta: ArrayLike = 1.0
) -> Values:
    r"""Return the factor that carries MES or tail Gini from level k/n out to p.

    .. math:: \Bigl(\frac{k}{np}\Bigr)^{1 - 1/\eta + \gamma}

    η = 1 is asymptotic dependence. `k`, `gamma` and `eta` may be paths. Reference:
    Wang, Chen and Li, (2.5).

    Returns
    -------
    :
        The factor: a float, or an array along a path.

    See Also
    --------
    ~tailgini.formulas.extremes.extrapolate, ~tailgini.formulas.extremes.exponent

    Examples
    --------
    >>> import tailgini as tg
    >>> tg.extrapolation_factor(k=100, n=1000, p=0.001, gamma=0.5)
    10.0
    """
    n, p = checks.count(n, "n", 2), checks.probability(p)
    gamma, eta = samples.floats(gamma, "gamma"), samples.floats(eta, "eta")
    for values, name in (gamma, "gamma"), (eta, "eta"):
        checks.number(values.min(), name, 0)
        checks.number(values.max(), name, 0)
    k, power = checks.tail_size(k, n), exponent(gamma, eta)
    checks.require_reach(k, n, p, power)
    return checks.plain(extrapolate(1, k, n, p, power))
