"""One firm's row of the report."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import special

from .._core import ranks
from .._core.fit import Fit
from .._core.intervals import confidence_interval
from .._extremes import choice, tqcc
from .._extremes.eta import EtaFit
from .._extremes.extrapolation import days_in_tail
from .._extremes.hill import HillFit
from .._files.order import place
from .._forecast import garch
from .._inputs.doubts import CannotEstimate, Doubt, collect, warn
from .._inputs.rows import Rows
from .._inputs.types import Method, Negative, Regime
from .._kendall.tau import TauFit
from .._shortfall import weights
from .._shortfall.empirical import Empirical
from .._systemic import derived
from .._systemic.market_tail import MarketTail
from .._systemic.mes import MesFit, tail_mean
from .._systemic.settings import Settings
from .._systemic.tail_gini import TailGiniFit, mean_of_pairs
from . import cap, headline, notes, regime

ENDS = "", "_low", "_high"
ONE_LOSS = "value_at_risk", "expected_shortfall", "egs"
EXTREME = "extreme_var", "extreme_es", "extreme_egs"
_MEASURES = (
    *("mes", "tail_gini", *EXTREME, *ONE_LOSS, "sample_mes"),
    *map("_".join, product(("mes", "tail_gini"), ("dependent", "independent"))),
)


def _residuals(market: Rows) -> tuple[Rows, list[Doubt]]:
    with collect() as doubts:
        return Rows((garch.Garch(market.samples[0], "market").residuals,)), doubts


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
    cut: list[str] = field(default_factory=list)

    def analyse(self, market: Rows) -> dict[str, float | str]:
        """`market` holds y alone, and remembers its margins from firm to firm."""
        self.figures["n"] = len(self.rows.samples[0])
        losses, volatility = self.rows, None
        try:
            if self.options.volatility:
                volatility = garch.Garch(losses.samples[0])
                market, doubts = market.once(_residuals)
                warn(*doubts)
                self.rows = Rows((volatility.residuals, *market.samples), losses.labels)
            k = self._size()
        except CannotEstimate as error:
            self.failed[str(error)] = []
            return {**self.figures, "regime": "cannot tell"}
        options = self.options
        is_printed = options.method == "asymptotic"
        self._own_tail(k, is_printed)
        with collect() as of_pair:
            self._against_market(k, is_printed)
            self._dependence(k)
        # The short view has none of these columns, so their doubts would mislead.
        with collect():
            self._sample_measures()
            self._tests(market)
            self._systemic("dependent", k)
            self._systemic("independent", k)
            self._ratios(k)
        favoured = regime.favoured(self["eta_high"], self["tail_kendall_low"])
        text = {"regime": favoured}
        if volatility and losses.labels is not None:
            self._carry_to_next_period(volatility)
            text["as_of"] = place(losses.labels[-1])
        for name in "dependent", "independent":
            mean, gini = self[f"mes_{name}"], self[f"tail_gini_{name}"]
            mgs = derived.gini_shortfall(mean, gini, options.mgs_loading)
            self.figures[f"mgs_{name}"] = float(mgs)
        self._cap(losses.ceiling)
        # A hedge has no joint losses to speak of, and its figures do not rest on them.
        warn(*([notes.HEDGE] if self["mes_high"] < 0 else of_pair))
        if favoured == "independent" and k > days_in_tail(
            len(losses.samples[0]), options.p
        ):
            warn(*notes.of_independence(self.__getitem__))
        warn(*notes.of_upper_ends(self.__getitem__, self.cut))
        return {**self.figures, **text}

    def _size(self) -> int:
        (x, y), given = self.rows.samples, self.options.k
        if not len(x):
            raise CannotEstimate("no row has a value for both the firm and the market.")
        for values, name in (x, "firm"), (y, "market"):
            if len(x) > 1 and values.min() == values.max():
                raise CannotEstimate(
                    f"the {name}'s losses are constant at {values[0]:g}."
                )
        k = int(choice.resolve(given or "auto", self.rows))
        self.figures |= {"k": k, "k_joint": k}
        ranks.require_tail(ranks.largest(x, k + 1), k, "k", "x")
        return k

    def _own_tail(self, k: int, is_printed: bool) -> None:
        options = self.options
        q, r = 1 - options.level, options.r
        factor = weights.spread_factor(q, r, options.egs_loading)
        with self._attempt("gamma"):
            self._keep("gamma", HillFit(self.rows, k))
        with self._attempt(*EXTREME):
            reduce_bias = not is_printed and headline.can_reduce_bias(self.rows, k, q)
            fits = headline.own_tail(self.rows, k, q, reduce_bias, r, factor)
            for name, fit in zip(EXTREME, fits, strict=True):
                self._keep(name, fit)

    def _against_market(self, k: int, is_printed: bool) -> None:
        rows, p, negative = self.rows, self.options.p, self.options.negative
        settings = Settings(k, p, negative or "zero")
        if not is_printed:
            reduce_bias = headline.can_reduce_bias(rows, k, p)
            settings = headline.against_market(
                rows, k, p, settings.negative, reduce_bias
            )
        with self._attempt("mes"):
            self._keep("mes", MesFit(rows, settings))
        with self._attempt("tail_gini"):
            settings = settings._replace(negative=negative or "drop")
            self._keep("tail_gini", TailGiniFit(rows, settings))

    def _dependence(self, k: int) -> None:
        with self._attempt("eta"):
            self._keep("eta", EtaFit(self.rows, k))
        with self._attempt("tail_kendall"):
            self._keep("tail_kendall", TauFit(self.rows, k))

    def _sample_measures(self) -> None:
        options, x = self.options, self.rows.samples[0]
        q, r = 1 - options.level, options.r
        with self._attempt(*ONE_LOSS):
            law = Empirical(x)
            mean, spread = law.mean_and_spread(q, r)
            egs = mean + weights.spread_factor(q, r, options.egs_loading) * spread
            self.figures.update(
                zip(ONE_LOSS, (law.quantile(q), mean, egs), strict=True)
            )
        with self._attempt("sample_mes"):
            if (days := days_in_tail(len(x), options.p)) < 1:
                raise CannotEstimate(f"p = {options.p:g} is below 1/n.")
            tail = MarketTail(self.rows, days, options.negative or "zero")
            self.figures["sample_mes"] = float(tail_mean(tail))
        # A tail of a few days says little of its own error, so borrow the model's.
        for own, model in zip(
            (*ONE_LOSS, "sample_mes"), (*EXTREME, "mes"), strict=True
        ):
            if own in self.figures:
                self._set_ends(
                    own, self[f"{model}_low"], self[f"{model}_high"], self[own]
                )

    def _tests(self, market: Rows) -> None:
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

    def _carry_to_next_period(self, volatility: garch.Garch) -> None:
        """Multiply the residuals' measures by the next volatility, and count its error.

        The two errors are asymptotically independent, so their margins add in squares.
        """
        z = special.ndtri((1 + self.options.confidence_level) / 2)
        margin = z * np.linalg.norm(volatility.influence())
        self.figures["volatility"] = volatility.next
        for name in _MEASURES:
            value, low, high = (volatility.next * self[name + end] for end in ENDS)
            below, above = sorted(value * np.expm1([-margin, margin]))
            low = value - math.hypot(value - low, below)
            high = value + math.hypot(high - value, above)
            self.figures |= {name: value, f"{name}_low": low, f"{name}_high": high}

    def _cap(self, total_loss: float) -> None:
        options, names = self.options, _MEASURES
        # Past the coherence bound some weights are negative, and EGS can pass any loss.
        if (options.egs_loading or 0) > weights.bound(1 - options.level, options.r):
            names = tuple(name for name in names if not name.endswith("egs"))
        losses = {name + end: self[name + end] for name, end in product(names, ENDS)}
        capped, self.cut = cap.cap(losses, total_loss)
        self.figures |= capped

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
