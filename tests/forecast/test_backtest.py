"""Rolling forecasts: from earlier days alone, and equal to the report's."""

import io
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import tailgini as tg
from tailgini import plots
from tailgini._cli import main
from tailgini._forecast import garch
from tailgini._inputs.doubts import CannotEstimate

LOSSES = -tg.datasets.us_bank_returns()[-1100:]
DAYS = np.arange(len(LOSSES))
backtest = partial(tg.backtest, market="SP500", window=500, refit=250, progress=False)
IN_REPORT = {
    "value_at_risk": "extreme_var",
    "expected_shortfall": "extreme_es",
    "egs": "extreme_egs",
    "mes": "mes",
    "tail_gini": "tail_gini",
}
either_filter = pytest.mark.parametrize("volatility", ["garch", None])


@pytest.fixture(scope="module")
def result():
    return backtest(LOSSES)


def test_the_tables(result):
    forecasts = result.forecasts
    assert forecasts.index.names == ["firm", "date"]
    assert list(forecasts) == ["loss", "market_loss", "market_var", *IN_REPORT]
    assert forecasts.loc["GS", "loss"].to_dict() == LOSSES["GS"][500:].to_dict()
    assert list(forecasts.loc["GS", "market_loss"]) == list(LOSSES["SP500"][500:])
    assert list(result.tests.index) == ["GS", "JPM"]
    for other in result, result.tests:
        with pytest.raises(ValueError, match="summary is for tail_risk"):
            tg.summary(other)


@either_filter
@pytest.mark.parametrize("k", ["auto", 40])
def test_a_new_fit_forecasts_what_the_report_did_the_day_before(volatility, k):
    ours = backtest(LOSSES, volatility=volatility, k=k).forecasts.loc["JPM"].iloc[250]
    past = LOSSES[250:750].assign(market=LOSSES["SP500"])
    report = tg.tail_risk(past, "market", k, volatility=volatility)
    for name, column in IN_REPORT.items():
        assert ours[name] == pytest.approx(report.loc["JPM", column])
    assert ours["market_var"] == pytest.approx(report.loc["SP500", "extreme_var"])


@either_filter
@pytest.mark.parametrize("day", [500, 640, 750])
def test_no_forecast_sees_its_own_day_or_a_later_one(volatility, day):
    other = LOSSES.copy()
    other[day:] = np.random.default_rng(1).standard_t(5, (len(DAYS) - day, 3)) / 30
    before, after = (
        backtest(losses, volatility=volatility).forecasts.loc["GS", "market_var":]
        for losses in (LOSSES, other)
    )
    known = day - 500 + 1
    assert_frame_equal(before[:known], after[:known], check_exact=True)
    assert (before.iloc[-1] != after.iloc[-1]).all()


def test_the_day_after_a_crash_is_riskier_only_with_the_filter():
    crashed = LOSSES.copy()
    crashed.iloc[600] = 0.1
    for volatility, rises in ("garch", True), (None, False):
        var = backtest(crashed, volatility=volatility).forecasts["value_at_risk"]["GS"]
        assert (var.iloc[101] > var.iloc[100]) == rises


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_no_forecast_passes_a_total_loss():
    losses = 5 * LOSSES
    free, limited = (
        backtest(losses, p=1e-6, volatility=None, total_loss=most).forecasts
        for most in (np.inf, 1)
    )
    assert free["mes"].max() > 1 == limited.loc[:, "market_var":"mes"].max(axis=None)


def test_two_level_columns_give_one_level_of_firms(result):
    ours = backtest(pd.concat({"Close": LOSSES}, axis=1), market=("Close", "SP500"))
    firms = [("Close", "GS"), ("Close", "JPM")]
    assert ours.forecasts.index.names == ["firm", "date"]
    assert list(ours.forecasts.index.unique("firm")) == list(ours.tests.index) == firms
    assert np.array_equal(ours.forecasts, result.forecasts)
    assert len(plots.backtest(ours).axes) == 2
    assert "JPM" in plots.backtest(ours, firms[1]).axes[0].get_title()


def test_newest_first_is_put_in_order(result):
    assert_frame_equal(backtest(LOSSES[::-1]).forecasts, result.forecasts)


processes = partial(
    ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn")
)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, processes])
def test_any_executor_gives_the_same_backtest(pool, result):
    with pool(2) as executor:
        shared = backtest(LOSSES, executor=executor)
    assert_frame_equal(shared.forecasts, result.forecasts)
    assert_frame_equal(shared.tests, result.tests)


def test_progress_counts_the_windows(monkeypatch):
    from tqdm import tqdm

    def at_once(**options):
        return tqdm(**{"disable": False, **options, "delay": 0, "mininterval": 0})

    monkeypatch.setattr("tqdm.tqdm", at_once)
    for progress, is_terminal in (True, True), (False, True), (True, False):
        monkeypatch.setattr(sys, "stderr", io.StringIO())
        sys.stderr.isatty = partial(bool, is_terminal)
        backtest(LOSSES, volatility=None, progress=progress)
        assert ("3/3" in sys.stderr.getvalue()) == (progress and is_terminal)


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_a_firm_in_trouble_gets_a_note_and_the_others_go_on(result):
    x = LOSSES["GS"]
    ours = backtest(
        LOSSES.assign(
            short=x.where(DAYS >= 700),
            late=x.where(DAYS >= 250),
            blanks=x.mask((DAYS >= 600) & (DAYS < 700)),
            flat=0.0,
        )
    )
    days, notes = ours.tests["days"].fillna(0), ours.tests["notes"]
    assert list(days) == [600, 600, 0, 350, 500, 0]
    assert "n = 400 must exceed window = 500" in notes["short"]
    assert "850 of 1100 days" in notes["late"] and "1000 of 1100" in notes["blanks"]
    assert notes["flat"].count("no forecast on 600 days") == 1
    assert_frame_equal(ours.forecasts.loc[["GS", "JPM"]], result.forecasts)
    assert_frame_equal(ours.forecasts.loc["late"], result.forecasts.loc["GS"][250:])
    line = plots.backtest(ours, "blanks").axes[0].lines[1]
    assert np.flatnonzero(np.isnan(line.get_ydata())).tolist() == [100]
    with pytest.raises(ValueError, match="'short' has no forecasts"):
        plots.backtest(ours, "short")


def test_a_failed_fit_costs_only_its_own_days(monkeypatch):
    class FailsOnce(garch.Garch):
        def __init__(self, losses, name):
            if losses[0] == LOSSES["GS"].iloc[250]:
                raise CannotEstimate("it has no gains.")
            super().__init__(losses, name)

    monkeypatch.setattr(garch, "Garch", FailsOnce)
    tests = backtest(LOSSES).tests
    first, last = LOSSES.index[[750, 999]].date
    assert list(tests["days"]) == [350, 600]
    note = f"no forecast on 250 days between {first} and {last}: it has no gains"
    assert note in tests.loc["GS", "notes"] and not tests.loc["JPM", "notes"]


def test_undated_claims_can_be_tested_unfiltered(monkeypatch):
    monkeypatch.setitem(sys.modules, "arch", None)
    x, y = tg.models.ClaytonPareto(0.3, 2).sample(6000, rng=1)
    ours = tg.backtest(pd.DataFrame({"x": x, "y": y}), "y", volatility=None)
    assert ours.forecasts["value_at_risk"].mean() == pytest.approx(100**0.3, rel=0.1)
    assert len(plots.backtest(ours).axes) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 100}, "window = 100"),
        ({"window": 1100}, "Every firm failed. GS: .*must exceed window"),
        ({"refit": 0}, "refit = 0"),
        ({"k": 500}, "k = 500"),
        ({"p": 1}, "p = 1"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        backtest(LOSSES, **options)


def test_the_picture_marks_the_exceedances(result):
    days = result.forecasts.loc["JPM"]
    losses, var, marks = (
        line.get_ydata() for line in plots.backtest(result).axes[1].lines
    )
    assert list(losses) == list(days["loss"]) and list(var) == list(
        days["value_at_risk"]
    )
    assert list(marks) == [x for x, limit in zip(losses, var, strict=True) if x > limit]
    assert len(marks) == result.tests.loc["JPM", "exceedances"] > 0


@pytest.mark.parametrize("volatility", ["garch", "none"])
def test_the_command_gives_the_functions_tests(volatility, tmp_path, capsys):
    LOSSES.to_csv(path := tmp_path / "losses.csv")
    options = "--market SP500 --input losses --backtest --window 500 --volatility"
    command = [str(path), *options.split(), volatility]
    main([*command, "--format", "csv", "--plot", str(tmp_path / "days.png")])
    ours = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="firm")
    tests = backtest(LOSSES, volatility=None if volatility == "none" else "garch").tests
    for name in "exceedances", "kupiec_pvalue", "mes_ratio":
        assert list(ours[name]) == pytest.approx(list(tests[name]), rel=1e-3)
    assert (tmp_path / "days.png").stat().st_size > 10_000
    main(command)
    assert "EGS and tail Gini have no test" in " ".join(capsys.readouterr().out.split())
