"""A pair of losses whose volatilities change, as in chapter 9."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._inputs import checks, samples
from .._inputs.types import Floats, Seed
from ._base import Model
from ._copulas import correlate
from ._spherical import spherical_pair

if TYPE_CHECKING:
    from scipy import stats


def volatilities(parameters: Floats, losses: Floats, start: float = 1) -> Floats:
    """Return GJR-GARCH's σ for each day and for the next, from (ω, α, leverage, β).

    `start` stands for the variance before the first day.
    """
    from scipy.signal import lfilter

    omega, alpha, leverage, beta = parameters
    first = (alpha + leverage / 2 + beta) * start
    news = np.where(losses > 0, alpha + leverage, alpha) * losses**2
    # Each variance is ω, the news of the day before, and β times the last variance.
    return np.sqrt(lfilter([1], [1, -beta], omega + np.append(first, news)))


@dataclass(frozen=True)
class StudentPair(Model):
    """A bivariate Student pair with mean 0, variance 1, df > 2 and correlation rho."""

    df: float = 6
    rho: float = 0.6
    eta = 1.0

    def __post_init__(self) -> None:
        checks.number(self.rho, "rho", -1, 1)
        object.__setattr__(self, "gamma", 1 / checks.number(self.df, "df", 2))

    @property
    def margin(self) -> "stats.rv_continuous":
        """The law of either loss, for `value_at_risk` and the other measures of one."""
        from scipy import stats

        return stats.t(self.df, scale=math.sqrt(1 - 2 / self.df))

    def _draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        pair = spherical_pair(self.df, size, rng) * math.sqrt(1 - 2 / self.df)
        return correlate(pair, self.rho)

    def _mes(self, p: float) -> float:
        # E[x | y] = rho·y, so MES is rho times the market's ES.
        t, df = special.stdtrit(self.df, p), self.df
        constant = math.sqrt(df - 2) / (df - 1) / special.beta(0.5, df / 2)
        return self.rho * constant * (1 + t * t / df) ** ((1 - df) / 2) / p


@dataclass(frozen=True)
class GarchPair:
    r"""Two losses, each its own GJR-GARCH(1, 1) volatility times an innovation.

    .. math:: \sigma_{t+1}^2 = \omega + (\alpha + \text{leverage}\cdot
              \mathbf 1\{X_t > 0\})\,X_t^2 + \beta\sigma_t^2

    ω makes the long-run volatility `scale`, at which each sample starts. The exact
    values are the next day's: its volatility times a measure of the `innovations`,
    which may be any `Model` with mean 0, variance 1 and symmetric margins.

    >>> from tailgini import models
    >>> model = models.GarchPair()
    >>> x, y = model.sample(2000, rng=1)
    >>> tomorrows_mes = model.volatility(x)[-1] * model.innovations.mes(0.01)
    """

    alpha: float = 0.03
    leverage: float = 0.1
    beta: float = 0.9
    innovations: Model = StudentPair()
    scale: float = 0.01

    def __post_init__(self) -> None:
        for name in "alpha", "leverage", "beta":
            checks.number(getattr(self, name), name, 0, closed=True)
        checks.number(self.scale, "scale", 0)
        persistence = self.alpha + self.leverage / 2 + self.beta
        checks.number(persistence, "alpha + leverage/2 + beta", 0, 1, closed=True)

    def sample(self, size: int, rng: Seed = None) -> tuple[Floats, Floats]:
        """Draw `size` consecutive days; `rng` is a seed or a Generator.

        Returns
        -------
        :
            The firm's losses x and the market's losses y.
        """
        x, y = self.innovations.sample(size, np.random.default_rng(rng))
        return self._losses(x), self._losses(y)

    def volatility(self, losses: ArrayLike) -> Floats:
        """Recover the true volatility of a sample's x or y.

        Returns
        -------
        :
            One value for each day, and a last one for the day after.
        """
        scaled = samples.column(losses, "losses") / self.scale
        return self.scale * volatilities(self._parameters, scaled)

    @property
    def _parameters(self) -> Floats:
        omega = 1 - self.alpha - self.leverage / 2 - self.beta
        return np.array([omega, self.alpha, self.leverage, self.beta])

    def _losses(self, innovations: Floats) -> Floats:
        (omega, alpha, leverage, beta), variances = self._parameters.tolist(), [1.0]
        for z in innovations[:-1].tolist():
            weight = alpha + leverage if z > 0 else alpha
            variances.append(omega + (weight * z**2 + beta) * variances[-1])
        return self.scale * np.sqrt(variances) * innovations
