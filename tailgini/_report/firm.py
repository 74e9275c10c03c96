"""One firm's row of the report."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from .._core import ranks
from .._core.fit import Fit
from .._core.intervals import confidence_interval
from .._extremes import choice, tqcc
from .._extremes.eta import EtaFit
from .._extremes.hill import HillFit
from .._files.order import place
from .._forecast import garch
from .._inputs.doubts import CannotEstimate, Doubt, collect, warn
from .._inputs.rows import Rows
from .._inputs.types import Method, Negative, Regime
from .._kendall.tau import TauFit
from .._shortfall import extreme, weights
from .._shortfall.empirical import Empirical
from .._systemic import derived, regime
from .._systemic.headline import headline
from .._systemic.market_tail import MarketTail
from .._systemic.mes import MesFit, tail_mean
from .._systemic.settings import Settings
from .._systemic.tail_gini import TailGiniFit, mean_of_pairs

ENDS = "", "_low", "_high"
ONE_LOSS = "value_at_risk", "expected_shortfall", "egs"
EXTREME = "extreme_var", "extreme_es", "extreme_egs"
AGAINST_MARKET = "mes", "tail_gini"
_LOSSES = {"mes": "MES", "extreme_var": "VaR", "extreme_es": "ES", "extreme_egs": "EGS"}
_IN_UNITS_OF_LOSS = (
    *(*ONE_LOSS, *EXTREME, *AGAINST_MARKET),
    *map("_".join, product((*AGAINST_MARKET, "mgs"), ("dependent", "independent"))),
)
_USELESS = 10
_HEDGE = Doubt(
    "gains when the market crashes",
    "MES is below zero, so this series is a hedge. Its regime and own tail describe "
    "its losses, which come on other days.",
)


def _qualified(doubt: Doubt) -> Doubt:
    """Keep a doubt of the independent regime from reading as a doubt of the answer."""
    if doubt.code not in ("eta outside (1/2, 1]", "exponent not positive"):
        return doubt
    message = f"For the columns that assume independence: {doubt.message}"
    return Doubt(doubt.code, message, f"{doubt.code} if independent")


def _residuals(market: Rows) -> Rows:
    return Rows((garch.Garch(market.samples[0], "market").residuals,))


class Options(NamedTuple):
    """The checked options of `tail_risk`; a k of None is chosen for each firm."""

    k: int | None
    p: float
    confidence_level: float
    method: Method
    time_series: bool | None
    negative: Negative | None
    level: float
    r: float
    egs_loading: float | None
    mgs_loading: float
    k_tgr: int | None
    volatility: str | None = None


@dataclass
class Firm:
    """The figures that could be estimated, and the reasons for any that could not."""

    rows: Rows
    options: Options
    figures: dict[str, float] = field(default_factory=dict)
    failed: dict[str, list[str]] = field(default_factory=dict)

    def analyse(self, market: Rows) -> tuple[dict[str, float | str], list[str]]:
        """`market` holds y alone, and remembers its margins from firm to firm."""
        self.figures["n"] = len(self.rows.samples[0])
        losses, volatility = self.rows, None
        try:
            if self.options.volatility:
                volatility = garch.Garch(losses.samples[0])
                market = market.once(_residuals)
                self.rows = Rows((volatility.residuals, *market.samples), losses.labels)
            k, k_joint = self._sizes()
        except CannotEstimate as error:
            return {**self.figures, "regime": "cannot tell"}, [
                f"not estimated: {error}"
            ]
        self._own_tail(k)
        with collect() as of_regimes:
            self._dependence(k_joint, market)
            self._systemic("dependent", k)
            self._systemic("independent", k_joint)
            self._ratios(k)
        favoured = regime.favoured(self["eta_high"], self["tail_kendall_low"])
        self._headline(k, favoured)
        text = {"regime": favoured}
        if volatility and losses.labels is not None:
            self._carry_to_next_period(volatility)
            self.rows, text["as_of"] = losses, place(losses.labels[-1])
        self._keep_possible()
        self._doubt_upper_ends()
        # A hedge has no joint losses to speak of, and its figures do not rest on them.
        warn(*([_HEDGE] if self["mes_high"] < 0 else map(_qualified, of_regimes)))
        reasons = [
            f"no {', '.join(names)}: {why}" for why, names in self.failed.items()
        ]
        return {**self.figures, **text}, reasons

    def _sizes(self) -> tuple[int, int]:
        (x, y), given = self.rows.samples, self.options.k
        if not len(x):
            raise CannotEstimate("no row has a value for both the firm and the market.")
        for values, name in (x, "firm"), (y, "market"):
            if len(x) > 1 and values.min() == values.max():
                raise CannotEstimate(
                    f"the {name}'s losses are constant at {values[0]:g}."
                )
        k = int(choice.resolve(given or "auto", self.rows))
        k_joint = given or choice.for_joint_tail(k, len(x))
        self.figures |= {"k": k, "k_joint": k_joint}
        ranks.require_tail(ranks.largest(x, k + 1), k, "k", "x")
        return k, k_joint

    def _own_tail(self, k: int) -> None:
        options = self.options
        q, r = 1 - options.level, options.r
        factor = weights.spread_factor(q, r, options.egs_loading)
        with self._attempt("gamma"):
            self._keep("gamma", HillFit(self.rows, k))
        with self._attempt(*ONE_LOSS):
            law = Empirical(self.rows.samples[0])
            mean, spread = law.mean_and_spread(q, r)
            values = law.quantile(q), mean, mean + factor * spread
            self.figures.update(zip(ONE_LOSS, values, strict=True))
        with self._attempt(*EXTREME):
            reduce_bias = options.k is None and options.method != "asymptotic"
            fits = extreme.own_tail(self.rows, k, q, reduce_bias, r, factor)
            for own, name, fit in zip(ONE_LOSS, EXTREME, fits, strict=True):
                self._keep(name, fit)
                # A tail of a few days says little of its own error, so borrow the model's.
                self._set_ends(
                    own, self[f"{name}_low"], self[f"{name}_high"], self[own]
                )

    def _dependence(self, k: int, market: Rows) -> None:
        with self._attempt("eta"):
            self._keep("eta", EtaFit(self.rows, k))
        with self._attempt("tail_kendall"):
            self._keep("tail_kendall", TauFit(self.rows, k))
        margins: Literal["gev", "rank"]
        for margins in "gev", "rank":
            with self._attempt(name := f"tqcc_pvalue_{margins}"):
                self.figures[name] = tqcc.test(self.rows, market, 0.95, margins).pvalue

    def _systemic(self, name: Regime, k: int) -> None:
        mean, gini = (f"{measure}_{name}" for measure in ("mes", "tail_gini"))
        p, negative = self.options.p, self.options.negative
        with self._attempt(mean):
            self._keep(
                mean, MesFit(self.rows, Settings(k, p, negative or "zero", name))
            )
        with self._attempt(gini):
            settings = Settings(k, p, negative or "drop", name)
            self._keep(gini, TailGiniFit(self.rows, settings))
        self.figures[f"mgs_{name}"] = float(
            derived.gini_shortfall(self[mean], self[gini], self.options.mgs_loading)
        )

    def _ratios(self, k: int) -> None:
        negative = self.options.negative
        with self._attempt("tgv"):
            mean = tail_mean(MarketTail(self.rows, k, negative or "zero"))
            gini = mean_of_pairs(MarketTail(self.rows, k, negative or "drop"))
            self.figures["tgv"] = float(derived.covariation(mean, gini))
        with self._attempt("tgr"):
            size = choice.resolve(self.options.k_tgr or k, self.rows)
            tgr = derived.correlation(self.rows, size, negative or "drop")
            self.figures["tgr"] = float(tgr)

    def _headline(self, k: int, favoured: str) -> None:
        options = self.options
        if options.method == "asymptotic":
            return self._printed_headline(favoured)
        with self._attempt(*AGAINST_MARKET):
            fits = headline(self.rows, k, options.p, not options.k, options.negative)
            for name, fit in zip(AGAINST_MARKET, fits, strict=True):
                self._keep(name, fit)

    def _printed_headline(self, favoured: str) -> None:
        """Take a paper's estimator, and span both regimes unless dependence is favoured."""
        chosen = "independent" if favoured == "independent" else "dependent"
        for name in AGAINST_MARKET:
            self.figures[name] = self[f"{name}_{chosen}"]
            # η is at most 1, so dependence always sets the upper end.
            ends = [self[f"{name}_dependent{end}"] for end in ENDS]
            if favoured != "dependent":
                ends.append(self[f"{name}_independent_low"])
            self._set_ends(name, *ends, self[name])

    def _carry_to_next_period(self, volatility: garch.Garch) -> None:
        """Multiply the residuals' measures by the next volatility, and count its error.

        The two errors are asymptotically independent, so their margins add in squares.
        """
        z = special.ndtri((1 + self.options.confidence_level) / 2)
        margin = z * np.linalg.norm(volatility.influence())
        self.figures["volatility"] = volatility.next
        for name in _IN_UNITS_OF_LOSS:
            value, low, high = (volatility.next * self[name + end] for end in ENDS)
            below, above = sorted(value * np.expm1([-margin, margin]))
            low = value - math.hypot(value - low, below)
            high = value + math.hypot(high - value, above)
            self.figures |= {name: value, f"{name}_low": low, f"{name}_high": high}

    def _keep_possible(self) -> None:
        """No measure passes the most that can be lost, and MES does not pass ES."""
        options, most = self.options, ranks.ceiling(self.rows)
        names = [*ONE_LOSS, *EXTREME, "mes", "mes_dependent", "mes_independent"]
        if (options.egs_loading or 0) > weights.bound(1 - options.level, options.r):
            names = [name for name in names if not name.endswith("egs")]
        for name, end in product(names, ENDS):
            self.figures[name + end] = min(self[name + end], most)
        if math.isclose(options.level, 1 - options.p):
            self.figures["mes"] = min(self["mes"], self["extreme_es"])
            self.figures["mes_low"] = min(self["mes_low"], self["mes"])

    def _doubt_upper_ends(self) -> None:
        unbounded = [
            title
            for name, title in _LOSSES.items()
            if self[f"{name}_high"] >= self.rows.ceiling
            or self[f"{name}_high"] > _USELESS * abs(self[name]) > 0
        ]
        if unbounded:
            message = (
                f"An interval ends at a total loss, or at over {_USELESS} times its "
                "estimate. Use a larger p or a longer sample, or filter the volatility."
            )
            note = f"no useful upper limit for {', '.join(unbounded)}"
            warn(Doubt("no useful upper limit", message, note))

    def __getitem__(self, name: str) -> float:
        return self.figures.get(name, np.nan)

    def _keep(self, name: str, fit: Fit) -> None:
        options = self.options
        self.figures[name] = float(fit.value)
        low, high = confidence_interval(
            fit, options.confidence_level, options.method, options.time_series
        )
        self._set_ends(name, float(low), float(high))

    def _set_ends(self, name: str, *within: float) -> None:
        """Span the values. Python's min and max skip any NaN but the first."""
        self.figures |= {f"{name}_low": min(within), f"{name}_high": max(within)}

    @contextmanager
    def _attempt(self, *names: str) -> Iterator[None]:
        try:
            yield
        except CannotEstimate as error:
            self.failed.setdefault(str(error), []).extend(names)
