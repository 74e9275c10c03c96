"""One firm's row of the report."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import special

from .._core.estimate import Estimate
from .._extremes.eta import eta
from .._extremes.hill import hill, resolve
from .._extremes.tqcc import tqcc_test
from .._files.order import place
from .._forecast import garch
from .._inputs import checks
from .._inputs.doubts import CannotEstimate, Doubt, collect, warn
from .._inputs.samples import Sample, is_time_series
from .._inputs.types import Method, Negative
from .._kendall.tau import tail_kendall
from .._shortfall.measures import require_rows
from .._systemic.derived import tail_gini_correlation, tail_gini_covariation
from .._systemic.mes import mes
from .._systemic.tail_gini import tail_gini
from ..formulas import shortfall
from ..formulas.tail_gini import marginal_gini_shortfall
from . import cap, headline, notes, regime

ENDS = "", "_low", "_high"
ONE_LOSS = "value_at_risk", "expected_shortfall", "egs"
EXTREME = "extreme_var", "extreme_es", "extreme_egs"
_MEASURES = (
    *("mes", "tail_gini", *EXTREME, *ONE_LOSS, "sample_mes"),
    *map("_".join, product(("mes", "tail_gini"), ("dependent", "independent"))),
)


def _residuals(market: Sample) -> tuple[Sample, list[Doubt]]:
    with collect() as doubts:
        return Sample(garch.Garch(market.values, "market").residuals), doubts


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

    x: Sample
    y: Sample
    options: Options
    figures: dict[str, float] = field(default_factory=dict)
    failed: dict[str, list[str]] = field(default_factory=dict)
    cut: list[str] = field(default_factory=list)

    def analyse(self, total_loss: float) -> dict[str, float | str]:
        options, days, volatility = self.options, self.x.labels, None
        self.figures["n"] = n = len(self.x)
        try:
            if options.volatility:
                volatility = garch.Garch(self.x.values)
                self.x = Sample(volatility.residuals, days)
                self.y, doubts = self.y.once(_residuals)
                warn(*doubts)
            k = self._size()
        except CannotEstimate as error:
            self.failed[str(error)] = []
            return {**self.figures, "regime": "cannot tell"}
        if options.time_series is None:
            self.options = options._replace(time_series=is_time_series(self.x, self.y))
        is_printed = options.method == "asymptotic"
        self._own_tail(k, is_printed)
        with collect() as of_pair:
            self._against_market(k, is_printed)
        # The short view has none of these columns, so their doubts would mislead.
        with collect():
            self._sample_measures()
            self._in_regime("dependent", k)
        with collect() as of_dependence:
            self._dependence(k)
        with collect():
            self._in_regime("independent", k)
            self._tests_and_ratios(k)
        favoured = regime.favoured(self["eta_high"], self["tail_kendall_low"])
        text = {"regime": favoured}
        if volatility and days is not None:
            self._carry_to_next_period(volatility)
            text["as_of"] = place(days[-1])
        for name in "dependent", "independent":
            mean, gini = self[f"mes_{name}"], self[f"tail_gini_{name}"]
            mgs = marginal_gini_shortfall(mean, gini, options.mgs_loading)
            self.figures[f"mgs_{name}"] = float(mgs)
        self._cap(total_loss)
        # A hedge has no joint losses to speak of, and its figures do not rest on them.
        warn(*([notes.HEDGE] if self["mes_high"] < 0 else of_pair + of_dependence))
        if favoured == "independent" and k > checks.days_in_tail(n, options.p):
            warn(*notes.of_independence(self.__getitem__))
        warn(*notes.of_upper_ends(self.__getitem__, self.cut))
        return {**self.figures, **text}

    def _size(self) -> int:
        if not len(self.x):
            raise CannotEstimate("no row has a value for both the firm and the market.")
        for values, name in (self.x.values, "firm"), (self.y.values, "market"):
            if len(values) > 1 and values.min() == values.max():
                raise CannotEstimate(
                    f"the {name}'s losses are constant at {values[0]:g}."
                )
        k = int(resolve(self.options.k or "auto", self.x))
        self.figures |= {"k": k, "k_joint": k}
        checks.require_tail(self.x.largest(k), k, "k", "x")
        return k

    def _own_tail(self, k: int, is_printed: bool) -> None:
        x, options, q = self.x, self.options, 1 - self.options.level
        with self._attempt("gamma"):
            self._keep("gamma", hill(x, k))
        with self._attempt(*EXTREME):
            reduce_bias = not is_printed and headline.can_reduce_bias(x, k, q)
            own = headline.own_tail(
                x, k, q, reduce_bias, options.r, options.egs_loading
            )
            for name, estimate in zip(EXTREME, own, strict=True):
                self._keep(name, estimate)

    def _against_market(self, k: int, is_printed: bool) -> None:
        x, p = self.x, self.options.p
        options: dict = {"k": k, "p": p}
        if not is_printed:
            options = headline.against_market(
                x, k, p, headline.can_reduce_bias(x, k, p)
            )
        self._mes_and_gini("", options)

    def _in_regime(self, name: str, k: int) -> None:
        self._mes_and_gini(f"_{name}", {"k": k, "p": self.options.p, "regime": name})

    def _mes_and_gini(self, suffix: str, options: dict) -> None:
        for measure in mes, tail_gini:
            with self._attempt(name := measure.__name__ + suffix):
                self._keep(name, measure(self.x, self.y, **options, **self._gains))

    @property
    def _gains(self) -> dict:
        """The option for gains; without one, each estimator has its printed default."""
        return {"negative": self.options.negative} if self.options.negative else {}

    def _dependence(self, k: int) -> None:
        for measure in eta, tail_kendall:
            with self._attempt(measure.__name__):
                self._keep(measure.__name__, measure(self.x, self.y, k))

    def _sample_measures(self) -> None:
        options, x, level = self.options, self.x.values, self.options.level
        with self._attempt(*ONE_LOSS):
            require_rows(len(x), level, needs_spread=False)
            self.figures["value_at_risk"] = shortfall.value_at_risk(x, level)
            self.figures["expected_shortfall"] = shortfall.expected_shortfall(x, level)
            self.figures["egs"] = shortfall.extended_gini_shortfall(
                x, level, options.r, options.egs_loading
            )
        with self._attempt("sample_mes"):
            if (days := checks.days_in_tail(len(x), options.p)) < 1:
                raise CannotEstimate(f"p = {options.p:g} is below 1/n.")
            self.figures["sample_mes"] = float(mes(self.x, self.y, days, **self._gains))
        # A tail of a few days says little of its own error, so borrow the model's.
        for own, model in zip(
            (*ONE_LOSS, "sample_mes"), (*EXTREME, "mes"), strict=True
        ):
            if own in self.figures:
                self._set_ends(
                    own, self[f"{model}_low"], self[f"{model}_high"], self[own]
                )

    def _tests_and_ratios(self, k: int) -> None:
        x, y, figures = self.x, self.y, self.figures
        for margins in "gev", "rank":
            with self._attempt(name := f"tqcc_pvalue_{margins}"):
                figures[name] = tqcc_test(x, y, margins=margins).pvalue
        with self._attempt("tgv"):
            figures["tgv"] = float(tail_gini_covariation(x, y, k, **self._gains))
        with self._attempt("tgr"):
            size = self.options.k_tgr or k
            figures["tgr"] = float(tail_gini_correlation(x, y, size, **self._gains))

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
        if (options.egs_loading or 0) > shortfall.coherence_bound(
            1 - options.level, options.r
        ):
            names = tuple(name for name in names if not name.endswith("egs"))
        losses = {name + end: self[name + end] for name, end in product(names, ENDS)}
        capped, self.cut = cap.cap(losses, total_loss)
        self.figures |= capped

    def __getitem__(self, name: str) -> float:
        return self.figures.get(name, np.nan)

    def _keep(self, name: str, estimate: Estimate) -> None:
        options = self.options
        self.figures[name] = float(estimate.value)
        low, high = estimate.confidence_interval(
            options.confidence_level,
            method=options.method,
            time_series=options.time_series,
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
