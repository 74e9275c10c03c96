"""What MES and tail Gini share: an average over the market's worst days, times d^ĉ."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._core import joint
from .._core.fit import Fit, Influence
from .._core.intervals import allow_for_bias, log_scale_interval
from .._core.paths import most, plain, points
from .._extremes import eta, extrapolation
from .._inputs.doubts import Doubt, warn
from .._inputs.rows import Rows
from .._inputs.types import Floats, Values
from . import adjustments, intervals
from .exponent import Exponent
from .market_tail import MarketTail
from .settings import Settings


class TailAverageFit(Fit):
    is_gini = False
    needs_exponent = False
    p: Values

    def __init__(self, rows: Rows, settings: Settings) -> None:
        self.rows, self.settings, self.k = rows, settings, settings.k
        self.p = self.k / self.n if settings.p is None else settings.p
        self.tail = MarketTail(rows, self.k, settings.negative)
        self.exponent = exponent = Exponent(rows, settings, self.needs_exponent)
        self.gamma, self.eta = exponent.gamma, exponent.eta
        self.k_gamma = None if self.gamma is None else exponent.k_gamma
        self.k_eta = None if self.eta is None else exponent.k_eta
        self.intermediate = self.at_intermediate_level()
        self.growth: Values = 1.0
        if settings.p is not None:
            self.growth = extrapolation.growth(exponent.d, exponent.power)
        self.value = plain(self.intermediate * self.growth * self.ratio(exponent.power))
        warn(*self.tail.doubts(), *exponent.doubts(self.tail), *self.doubts())

    @abstractmethod
    def at_intermediate_level(self) -> Values:
        """Return the average over the market's k worst days."""

    def ratio(self, power: Values) -> Values:
        """Return the measure over the extrapolated average, where they differ."""
        return 1.0

    def ratio_slope(self, power: Values) -> Values:
        return 0.0

    def doubts(self) -> list[Doubt]:
        return []

    def refit(self, rows: Rows) -> Fit:
        return type(self)(rows, self.settings)

    def influences(self) -> Iterator[Influence]:
        power, log_d = self.exponent.power, np.log(self.exponent.d)
        factor = self.growth * self.ratio(power)
        slope = factor * log_d + self.growth * self.ratio_slope(power)
        exponents = self.k_gamma, self.k_eta, self.eta
        for k, average, factor_at_k, slope_at_k, *settings in points(
            self.k, self.intermediate, factor, slope, *exponents
        ):
            of_average = self._tail_days(k).influence(self._losses)
            of_exponent = intervals.influence_of_exponent(self._extremes, *settings)
            values = intervals.delta_method(
                average, of_average, factor_at_k, slope_at_k, of_exponent
            )
            yield Influence(self._extremes.rows, values)

    def robust_bounds(self, z: Values, standard_error: Values) -> tuple[Values, Values]:
        tail, d = self.tail, self.exponent.d
        factors = [d**power * self.ratio(power) for power in self.exponent.versions()]
        typical = np.abs(tail.values).cumsum()[tail.last] / (tail.last + 1)
        # The long side of a hedge's interval is that of its gains.
        sign = np.where(tail.values.cumsum()[tail.last] < 0, -1, 1)
        scale = sign * np.maximum(np.abs(self.intermediate), typical)
        margin = z * standard_error / np.abs(factors[0])
        margin = margin * intervals.widening(self.k, self.n, self.p)
        ends = log_scale_interval(self.intermediate, margin, scale)
        return allow_for_bias(ends, factors)

    def bounds(self, z: Values) -> tuple[Values, Values]:
        exponents = self.k_gamma, self.gamma, self.k_eta, self.eta
        each_k = points(z, self.k, self.exponent.d, self.intermediate, *exponents)
        ends = [self._range_over_ellipse(*settings) for settings in each_k]
        low, high = np.transpose(ends).reshape(2, *self.shape)
        return np.minimum(low, self.value), np.maximum(high, self.value)

    def _range_over_ellipse(
        self,
        z: float,
        k: int,
        d: float,
        average: float,
        k_gamma: int,
        gamma: float | None,
        k_eta: int,
        eta_value: float | None,
    ) -> tuple[float, float]:
        extremes, tail = self._extremes, self._tail_days(k)
        error = adjustments.error_of_average(tail, self._losses, self.n, k_gamma, gamma)
        power = 0.0
        of_power = intervals.influence_of_exponent(extremes, None, k_eta, eta_value)
        if gamma is not None:
            of_gamma = adjustments.pareto_influence(extremes.firm, k_gamma, gamma)
            of_power[extremes.firm.rows[: len(of_gamma)]] += of_gamma
            if eta_value is not None:
                eta_value /= float(eta.rank_shrinkage(k_eta))
            power = float(extrapolation.exponent(gamma, eta_value))
        averages, powers = adjustments.ellipse(average, error, power, of_power, z)
        if self.name == "MES" and self.settings.negative != "keep":
            averages = np.maximum(averages, 0)
        with np.errstate(over="ignore"):
            factors = np.exp(np.minimum(np.log(d) * powers, 600))
            ends = averages * factors * self.ratio(powers)
        return ends.min(), ends.max()

    @cached_property
    def _extremes(self) -> joint.Extremes:
        depth = max(most(self.k), most(self.exponent.k_gamma))
        if self.k_eta is not None:
            depth = max(depth, eta.marginal_depth(self.rows, self.k_eta))
        return self.rows.once(joint.Extremes, depth)

    @cached_property
    def _losses(self) -> Floats:
        x = self._extremes.x
        return x if self.settings.negative == "keep" else np.maximum(x, 0)

    def _tail_days(self, k: int) -> adjustments.TailDays:
        market = self._extremes.market
        days = market.rows[: market.above[k]]
        kept = ((self._losses[days] > 0) | (self.settings.negative != "drop")).astype(
            float
        )
        return adjustments.TailDays(self._extremes, k, days, kept, self.is_gini)
