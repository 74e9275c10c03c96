"""Plots of tails and of estimates. Importing this module loads matplotlib."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ._core.estimate import Estimate
from ._extremes.eta import eta
from ._extremes.hill import hill
from ._forecast import garch
from ._forecast.backtest import Backtest
from ._inputs import checks, samples
from ._inputs.doubts import Doubt, collect, warn
from ._inputs.types import Method
from ._report.headline import MEASURES
from ._report.pairing import panel, together
from ._report.views import CONVENTION, period, short_names
from ._systemic.mes import mes

__all__ = [
    "along_k",
    "backtest",
    "diagnostics",
    "firms",
    "mean_excess",
    "pareto_quantiles",
]
_BLUE, _RED = "#0072B2", "#D55E00"
_MOST_PANELS, _MOST_LABELS = 4, 60
_TITLES = dict(zip(MEASURES, ("VaR", "ES", "EGS", "MES", "tail Gini"), strict=True))


def mean_excess(x: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Plot the mean of x − t over the losses above t, against the threshold t.

    Each distinct loss that at least three others exceed serves as a threshold. A
    generalised Pareto tail of shape γ < 1 gives a line of slope γ/(1 − γ), so a
    heavy tail rises and an exponential one is level. Reference: Davison and Smith
    (1990).

    Returns
    -------
    :
        The axes drawn on: `ax`, or those of a new figure.

    Examples
    --------
    >>> from tailgini import plots
    >>> plots.mean_excess([1, 2, 3, 5, 10]).lines[0].get_xydata().tolist()
    [[1.0, 4.0], [2.0, 4.0]]
    """
    falling = np.sort(samples.column(x, "x"))[::-1]
    # The first of a run of ties has as many losses above it as its position.
    above = np.flatnonzero(np.diff(falling[2:]) < 0) + 3
    if not above.size:
        raise ValueError("x needs at least three losses above its smallest.")
    means = np.cumsum(falling)[above - 1] / above - falling[above]
    ax = ax or plt.subplots()[1]
    ax.plot(falling[above][::-1], means[::-1], ".")
    ax.set(xlabel="threshold", ylabel="mean excess")
    return ax


def pareto_quantiles(
    x: ArrayLike, k: int | None = None, *, ax: Axes | None = None
) -> Axes:
    """Plot the logarithm of the j-th largest of n losses against log((n + 1)/j).

    A heavy tail ends in a line of slope γ. Losses that are not positive count in n
    and are not drawn. Given `k`, a line runs from the threshold, the (k + 1)-th
    largest loss, with the slope that `hill` estimates.

    Returns
    -------
    :
        The axes drawn on: `ax`, or those of a new figure.

    Examples
    --------
    >>> import tailgini as tg
    >>> from tailgini import plots
    >>> ax = plots.pareto_quantiles(tg.datasets.danish_fires()["total"], k=109)
    >>> ax.lines[1].get_label()
    "Hill's slope 0.63, k = 109"
    """
    losses = samples.column(x, "x")
    logs = np.log(np.sort(losses[losses > 0])[::-1])
    if not logs.size:
        raise ValueError("x has no positive loss; losses are positive, gains negative.")
    quantiles = np.log((len(losses) + 1) / np.arange(1, len(logs) + 1))
    if k is not None:
        k = checks.count(k, "k")
        slope = hill(losses, k).value
    ax = ax or plt.subplots()[1]
    ax.plot(quantiles, logs, ".")
    if k is not None:
        ends, label = quantiles[[k, 0]], f"Hill's slope {slope:.2f}, k = {k}"
        ax.plot(ends, logs[k] + slope * (ends - ends[0]), label=label)
        ax.legend()
    ax.set(xlabel="standard exponential quantile", ylabel="log of the loss")
    return ax


def along_k(
    estimate: Estimate,
    *,
    confidence_level: float | None = 0.95,
    method: Method | None = None,
    ax: Axes | None = None,
    **line: object,
) -> Axes:
    """Plot an estimate along a path of k, with its pointwise confidence band.

    ``confidence_level=None`` leaves out the band, and `method` is that of
    `Estimate.confidence_interval`. Other keywords style the line.

    Returns
    -------
    :
        The axes drawn on: `ax`, or those of a new figure.

    Examples
    --------
    >>> import tailgini as tg
    >>> from tailgini import plots
    >>> x, y = tg.models.TransformedCauchy(0.3).sample(2000, rng=1)
    >>> plots.along_k(tg.hill(x, range(20, 400))).get_ylabel()
    'gamma'
    """
    sizes = {"k": estimate.k, "k_gamma": estimate.k_gamma, "k_eta": estimate.k_eta}
    paths = {name: k for name, k in sizes.items() if isinstance(k, np.ndarray)}
    if not isinstance(estimate.value, np.ndarray):
        raise ValueError(
            f"estimate has the single k = {estimate.k}; compute it with a sequence, "
            "such as k=range(20, 400)."
        )
    ax = ax or plt.subplots()[1]
    name, k = next(iter(paths.items()))
    order = np.argsort(k)
    (curve,) = ax.plot(k[order], estimate.value[order], **line)  # type: ignore[arg-type]
    if confidence_level is not None:
        ends = estimate.confidence_interval(confidence_level, method=method)
        low, high = np.array(ends)[:, order]
        ax.fill_between(k[order], low, high, color=curve.get_color(), alpha=0.2, lw=0)
    ax.set(xlabel=f"{name} (observations in the tail)", ylabel=estimate.name)
    return ax


def firms(report: pd.DataFrame, comparison: pd.DataFrame | None = None) -> Figure:
    """Plot the firms of a `tail_risk` report, ranked by MES, with their intervals.

    Given the `comparison` from `compare`, a grid of which firms differ takes the place
    of the panel of tail Gini. Overlapping intervals do not show that.

    Returns
    -------
    :
        A figure of two panels, with the largest MES at the top. A forecast from an
        earlier date than the rest has a hollow point, and that date after its name.

    Examples
    --------
    >>> import tailgini as tg
    >>> from tailgini import plots
    >>> report = tg.tail_risk(-tg.datasets.us_bank_returns(), market="SP500")
    >>> len(plots.firms(report).axes)
    2
    """
    # A report that was saved without the headline columns has the dependent regime's.
    suffix = "" if "mes" in report else "_dependent"
    report = report.sort_values(f"mes{suffix}", ascending=False, kind="stable")
    size = 7.5, min(1.6 + 0.25 * len(report), 200)
    fig, axes = plt.subplots(1, 2, figsize=size, sharey=True, layout="constrained")
    rows = np.arange(len(report))
    at = f" at p = {report.attrs['p']:g}" if "p" in report.attrs else ""
    names, style = _labels(report.index)
    if comparison is not None:
        _which_differ(axes[1], comparison, report.index)
    days = report.get("as_of", pd.Series("", report.index)).fillna("")
    is_old = ((days != "") & (days < days.max())).to_numpy()
    for row in rows[is_old]:
        names[row] += f" (as of {days.iloc[row]})"
    if when := period(report):
        fig.suptitle(when)
    shown = ("mes", "tail_gini") if comparison is None else ("mes",)
    for ax, name in zip(axes, shown, strict=False):
        value, low, high = (report[name + suffix + e] for e in ("", "_low", "_high"))
        ax.hlines(rows, low, high, color=_BLUE, alpha=0.6)
        ax.plot(value, rows, "o", color=_BLUE, markersize=5)
        if is_old.any():
            ax.plot(value[is_old], rows[is_old], "o", color=_BLUE, ms=5, mfc="w")
        ax.axvline(0, color="0.6", lw=0.8)
        ax.locator_params("x", nbins=5)
        ax.set_xlabel(f"{_TITLES[name]}{at}, with its interval\n({CONVENTION})")
    axes[0].set_yticks(rows, names, **style)
    axes[0].set(ylabel="firm", ylim=(len(report) - 0.5, -0.5))
    return fig


def _labels(firms: Iterable[Hashable], width: int = 40) -> tuple[list[str], dict]:
    """Return names that all look different, and the text options that can draw them."""
    names, families = short_names(firms, width), list(plt.rcParams["font.family"])
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    missing = {c for c in "".join(names) if not usual.get_char_index(ord(c))}
    # matplotlib's own list lacks any font installed since it first ran.
    for path in sorted(font_manager.findSystemFonts()) if missing else ():
        with suppress(RuntimeError, OSError):
            font = font_manager.get_font(path)
            if drawn := {c for c in missing if font.get_char_index(ord(c))}:
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                missing -= drawn
    if missing:
        message = "No installed font can draw these names, so codes stand for letters."
        warn(Doubt("no font", f"{message} Install one, such as Noto Sans CJK."))
    codes = {ord(c): f"<{ord(c):X}>" for c in missing}
    # A name with dollar signs is a name, not a formula.
    return [n.translate(codes) for n in names], {
        "family": families,
        "parse_math": False,
    }


def _which_differ(ax: Axes, comparison: pd.DataFrame, ranked: pd.Index) -> None:
    a, b = (ranked.get_indexer(comparison.index.get_level_values(i)) for i in (0, 1))
    marks = ("pvalue", "w", "taken alone"), ("adjusted_pvalue", _RED, "among all pairs")
    for column, fill, label in marks:
        differs = (comparison[column].to_numpy() < 0.05) & (a >= 0) & (b >= 0)
        x, y = np.append(a[differs], b[differs]), np.append(b[differs], a[differs])
        ax.plot(x, y, "s", color=_RED, mfc=fill, ms=5, label=label)
    ax.axline((0, 0), slope=1, color="0.8", lw=0.8)
    names, style = _labels(ranked, 12)
    ax.set_xticks(range(len(ranked)), names, rotation=90, size=7, **style)
    ax.set(xlim=(-0.5, len(ranked) - 0.5), xlabel="the other firm")
    measure = comparison.attrs.get("measure", "risk")
    title = f"whole-sample {_TITLES.get(measure, measure)} differs at 5%"
    ax.legend(title=title, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))


def backtest(result: Backtest, firm: Hashable | list[Hashable] | None = None) -> Figure:
    """Plot losses through time, with the forecast of VaR and its exceedances.

    Returns
    -------
    :
        A figure with a panel for `firm`, for each in a list, or by default for each firm
        with forecasts. More than four share one panel, with a row of exceedances each.

    Examples
    --------
    >>> import tailgini as tg
    >>> from tailgini import plots
    >>> result = tg.backtest(-tg.datasets.us_bank_returns(), market="SP500")
    >>> len(plots.backtest(result, "JPM").axes)
    1
    """
    by_firm = dict(list(result.forecasts.groupby(level="firm", sort=False)))
    chosen = firm if isinstance(firm, list) else [] if firm is None else [firm]
    for unknown in (each for each in chosen if each not in by_firm):
        raise ValueError(
            f"firm = {unknown!r} has no forecasts; see the notes in .tests."
        )
    tables = {each: by_firm[each].droplevel("firm") for each in chosen or by_firm}
    names, style = _labels(tables)
    if len(tables) > _MOST_PANELS:
        return _exceedances(
            list(tables.values()), names, style, result.tests.attrs["p"]
        )
    expected = result.tests["expected"].to_dict()
    fig = plt.figure(figsize=(7.5, 1 + 2 * len(names)), layout="constrained")
    for number, (each, days) in enumerate(tables.items()):
        ax = fig.add_subplot(len(names), 1, number + 1)
        loss, var = days["loss"], days["value_at_risk"]
        hits, line = loss[loss > var], var
        if isinstance(days.index, pd.DatetimeIndex):
            # No line may cross a long run of days without a forecast.
            line = var.mask(days.index.diff() > 10 * days.index.diff().median())
        ax.plot(loss, ".", color="0.7", ms=2, rasterized=True, label="loss")
        ax.plot(line, color=_BLUE, lw=0.9, label="forecast of VaR")
        ax.plot(hits, "x", color=_RED, ms=5, label="exceedance")
        counts = f"{len(hits)} exceedances, {expected[each]:.1f} expected"
        ax.set_title(f"{names[number]}: {counts}", size=10, **style)
        ax.set(xlabel="date", ylabel=f"loss\n({CONVENTION})")
    fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return fig


def _exceedances(
    tables: list[pd.DataFrame], names: list[str], style: dict, p: float
) -> Figure:
    """Give each firm a row: a line over its days with a forecast, marked at exceedances."""
    height = min(1.2 + 0.2 * len(tables), 10)
    fig, ax = plt.subplots(figsize=(7.5, height), layout="constrained")
    for row, days in enumerate(tables):
        hits = days.index[days["loss"] > days["value_at_risk"]]
        ax.plot(days.index[[0, -1]], [row, row], color="0.8", lw=0.6, zorder=1)
        ax.plot(hits, [row] * len(hits), "|", color=_RED, ms=min(8, 500 / len(tables)))
        names[row] += f"  {len(hits)} / {p * len(days):.1f}"
    step = -(-len(tables) // _MOST_LABELS)
    ax.set_yticks(range(0, len(tables), step), names[::step], size=8, **style)
    which = "firm" if step == 1 else f"firm (one in {step} is named)"
    ax.set(xlabel="date", ylabel=f"{which}, with exceedances / expected")
    ax.set(
        ylim=(len(tables) - 0.5, -0.5),
        title=f"Losses above the forecast of VaR at p = {p:g}",
    )
    return fig


def diagnostics(
    losses: pd.DataFrame,
    market: Hashable | pd.Series,
    firm: Hashable,
    report: pd.DataFrame,
) -> Figure:
    """Plot what one firm's row of a report rests on.

    The panels are the firm's losses with the market's worst days marked, and γ̂, η̂ and
    MES along k, with bands that allow for clustering but not for bias. Trust the row
    less if the marks come from one crisis, or if MES drifts past the report's interval.

    Returns
    -------
    :
        A figure of four panels. For a forecast they show the GARCH residuals, times the
        next period's volatility.

    Examples
    --------
    >>> import tailgini as tg
    >>> from tailgini import plots
    >>> losses = -tg.datasets.us_bank_returns()
    >>> report = tg.tail_risk(losses, "SP500")
    >>> len(plots.diagnostics(losses, "SP500", "GS", report).axes)
    4
    """
    if firm not in report.index or pd.isna(report.loc[firm, "mes"]):
        raise ValueError(f"firm = {firm!r} has no estimate; see the report's notes.")
    row, p, k = report.loc[firm], report.attrs["p"], int(report.loc[firm, "k"])
    fig, axes = plt.subplots(2, 2, figsize=(7.5, 5.2), layout="constrained")
    in_time, *paths = axes.flat
    with collect():
        blanks, from_prices = map(report.attrs.get, ("blanks", "from_prices"))
        data = panel(losses, market, blanks, from_prices, None, "volatility" in row)
        data = replace(data, total_loss=report.attrs.get("total_loss", data.total_loss))
        pair, _ = together(data, list(data.table).index(firm))
        x, y, label = pair.x.values, pair.y.values, "the firm's loss"
        if "volatility" in row:
            x, y = (row["volatility"] * garch.Garch(v).residuals for v in (x, y))
            label = "residual × next volatility"
        x, y = pd.Series(x, pair.x.labels), pd.Series(y, pair.x.labels)
        in_time.plot(x, ".", color="0.7", ms=2, rasterized=True)
        in_time.plot(x.iloc[np.argsort(y.to_numpy())[-k:]], ".", color=_RED, ms=5)
        in_time.set_ylabel(label)
        in_time.set_title(f"Are the market's worst {k} from one crisis?", size=10)
        in_time.tick_params("x", labelrotation=30)
        widest = max(min(3 * k, int((x > 0).sum()) - 1), k)
        sizes = np.unique(np.linspace(k // 3 + 1, widest, 30).astype(int))
        estimates = {
            "gamma": partial(hill, x, sizes),
            "eta": partial(eta, x, y, sizes),
            "mes": partial(mes, x, y, sizes, p, negative="keep"),
        }
        method: Method = (
            "clustered" if samples.is_time_series(*pair[:2]) else "asymptotic"
        )
        for ax, (name, estimate) in zip(paths, estimates.items(), strict=True):
            with suppress(ValueError):
                along_k(estimate(), method=method, ax=ax, color=_BLUE)
            at = row["k_joint" if name == "eta" else "k"]
            ax.vlines(at, row[f"{name}_low"], row[f"{name}_high"], color=_RED)
            ax.plot(at, row[name], "o", color=_RED, label="the report")
    of_gamma, of_eta, of_mes = paths
    of_gamma.set_title("Is γ steady, and below 1/2?", size=10)
    of_gamma.axhline(0.5, color="0.3", ls="--", lw=1)
    of_eta.set_title("Does η reach 1, as under dependence?", size=10)
    of_eta.axhline(1, color="0.3", ls="--", lw=1)
    of_mes.set_title("Does k change MES?", size=10)
    of_mes.legend()
    (name,), style = _labels([firm], 70)
    fig.suptitle(f"{name} (regime: {row['regime']})", **style)
    return fig
