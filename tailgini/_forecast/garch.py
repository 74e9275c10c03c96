"""The volatility filter of chapter 9: loss = volatility × standardised residual.

The variance is GJR-GARCH(1, 1), fitted by `arch` with Gaussian quasi-likelihood:

    σ²(t+1) = ω + (α + leverage·1{X(t) > 0})·X(t)² + β·σ²(t).

Reference: McNeil and Frey (2000).
"""

from types import ModuleType

import numpy as np
import pandas as pd

from .._inputs.doubts import CannotEstimate
from .._inputs.types import Floats
from ..models._garch import volatilities

# A year of days. Fewer cannot tell the four parameters apart.
FEWEST = 250
# The optimiser often ends with this code at a maximum on the boundary of the parameters.
_NO_BETTER_STEP = 8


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
        returns = -losses / self.scale
        model = arch().arch_model(returns, mean="Zero", o=1, rescale=False)
        fit = model.fit(disp="off", show_warning=False)
        self.parameters = fit.params.to_numpy()
        weights, least = model.volatility.constraints()
        is_on_boundary = abs(min(weights @ self.parameters - least)) < 1e-3
        flag = fit.convergence_flag
        if flag and not (flag == _NO_BETTER_STEP and is_on_boundary):
            raise CannotEstimate(f"the {name}'s GARCH fit did not converge.")
        self.start = model.volatility.backcast(returns)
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
