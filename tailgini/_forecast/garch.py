"""The volatility filter of chapter 9: loss = volatility × standardised residual.

The variance is GJR-GARCH(1, 1), fitted by `arch` with Gaussian quasi-likelihood:

    σ²(t+1) = ω + (α + leverage·1{X(t) > 0})·X(t)² + β·σ²(t).

Where the fit fails, or hardly reacts to losses, RiskMetrics' parameters take its place.
References: McNeil and Frey (2000); J.P. Morgan and Reuters (1996).
"""

import warnings
from types import ModuleType

import numpy as np
import pandas as pd

from .._inputs.doubts import CannotEstimate, Doubt, warn
from .._inputs.types import Floats
from ..models._garch import volatilities

# A year of days. Fewer cannot tell the four parameters apart.
FEWEST = 250
RISKMETRICS = np.array([0, 0.06, 0, 0.94])
# A usable fit gives the last 20 losses this weight in the variance; RiskMetrics gives 0.71.
_LEAST_WEIGHT = 0.25


def arch() -> ModuleType:
    try:
        from arch import univariate
    except ImportError:
        raise ImportError(
            "GARCH needs the arch package: pip install arch (the extra tailgini[garch])"
        ) from None
    return univariate


def require_returns(losses: pd.DataFrame, volatility: object) -> None:
    """Check the option `volatility`, and that the table is one that it can filter."""
    if volatility is None:
        return
    if volatility != "garch":
        raise ValueError(
            f"volatility = {volatility!r} is not known; use 'garch' or None."
        )
    is_dated = isinstance(losses.index, pd.DatetimeIndex) and losses.index.is_unique
    if not (is_dated and (losses < 0).any(axis=None)):
        fault = (
            "hold no gains, like claims" if is_dated else "do not have one date each"
        )
        raise ValueError(
            f"The GARCH filter needs dated returns, and these losses {fault}. Index "
            "returns by their dates, or use volatility=None (--volatility none)."
        )
    arch()


def _recent_weight(alpha: float, leverage: float, beta: float) -> float:
    """Return the weight of 20 days' losses, or of moves of either sign if that is less."""
    return (alpha + min(leverage, leverage / 2)) * np.sum(beta ** np.arange(20))


def _fit(returns: Floats) -> tuple[Floats, bool, float]:
    """Return the parameters, whether the fit converged, and the variance to start from.

    Where losses hardly move the variance the likelihood is flat, and the optimiser can
    stop short, at a point that differs by machine. Such a fit gets up to two restarts.
    """
    model = arch().arch_model(returns, mean="Zero", o=1, rescale=False)
    fits, start = [], None
    for _ in range(3):
        # arch warns of a start outside its constraints, and then takes its own.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Starting values do not satisfy")
            fit = model.fit(disp="off", show_warning=False, starting_values=start)
        fits.append(fit)
        ended = fit.params.to_numpy()
        if not fit.convergence_flag and _recent_weight(*ended[1:]) > 2 * _LEAST_WEIGHT:
            break
        start = 0.999 * ended + 0.001 * np.array([0.05, 0.05, 0, 0.9])
    best = max(fits, key=lambda fit: (not fit.convergence_flag, fit.loglikelihood))
    first_variance = model.volatility.backcast(returns)
    return best.params.to_numpy(), not best.convergence_flag, first_variance


class Garch:
    """The filter, fitted to one series of losses."""

    def __init__(self, losses: Floats, name: str = "firm") -> None:
        if len(losses) < FEWEST or not losses.min() < 0 < losses.max():
            raise CannotEstimate(
                f"the GARCH filter needs {FEWEST} or more observations of the {name}, "
                "with both gains and losses."
            )
        # The optimiser works best on a variance near 1.
        self.losses, self.scale = losses, np.sqrt(np.mean(losses**2))
        # Rounded, they are the same numbers in any unit, so the optimiser ends alike.
        returns = np.round(-losses / self.scale, 7)
        self.parameters, converged, self.start = _fit(returns)
        if not converged or _recent_weight(*self.parameters[1:]) < _LEAST_WEIGHT:
            self.parameters, self.start = RISKMETRICS, 1.0
            message = (
                "The GARCH fit failed or hardly reacts to losses, as after calm years or "
                "one huge move. RiskMetrics' moving average, with a decay of 0.94, is used. "
                "If the volatility is truly constant, its intervals are too short."
            )
            note = f"{name}'s volatility by RiskMetrics"
            warn(Doubt("volatility by RiskMetrics", message, note))
        volatility = self.volatility(losses)
        self.residuals, self.next = losses / volatility[:-1], float(volatility[-1])

    def volatility(self, losses: Floats, step: Floats | float = 0) -> Floats:
        """Return σ for losses that begin with the fitted ones, and for the day after.

        `step` is added to the parameters.
        """
        scaled = losses / self.scale
        return self.scale * volatilities(self.parameters + step, scaled, self.start)

    def influence(self) -> Floats:
        """Return each day's influence, through the parameters, on log(forecast).

        With D(t) the gradient of log σ(t), the parameters err by about the regression
        of (residual² − 1)/2 on D. An error that raises every σ alike shrinks the
        residuals to match, so only D(n+1) − mean D reaches the forecast.
        """
        base, h = self.volatility(self.losses), 1e-7
        moved = [self.volatility(self.losses, step) for step in h * np.eye(4)]
        gradients = np.log(moved / base).T / h
        past, tomorrow = gradients[:-1], gradients[-1]
        weights = (tomorrow - past.mean(axis=0)) @ np.linalg.pinv(past, 1e-6)
        return weights * (self.residuals**2 - 1) / 2
