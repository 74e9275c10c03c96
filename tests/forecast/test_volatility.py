"""The report for the next period, against `arch`'s own forecast and a known truth."""

import sys
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from arch import arch_model

import tailgini as tg
from tailgini import plots
from tailgini._cli import main
from tailgini._forecast.garch import Garch, _fit

LOSSES = -tg.datasets.us_bank_returns()[-1500:]
forecast = partial(tg.tail_risk, market="SP500", volatility="garch")


def fit(losses):
    return arch_model(-100 * losses, mean="Zero", o=1).fit(disp="off")


def test_it_is_the_residuals_report_times_the_next_volatility():
    fits = {name: fit(LOSSES[name]) for name in LOSSES}
    residuals = pd.DataFrame({name: -each.std_resid for name, each in fits.items()})
    plain = tg.tail_risk(residuals, "SP500", time_series=False).loc["GS"]
    ours = forecast(LOSSES).loc["GS"]
    volatility = fits["GS"].forecast().variance.iloc[-1, 0] ** 0.5 / 100
    assert ours["volatility"] == pytest.approx(volatility, rel=1e-3)
    for name in "gamma", "eta_low", "eta_high":
        assert ours[name] == pytest.approx(plain[name], rel=5e-3)
    for name in "extreme_var", "expected_shortfall", "mes", "tail_gini":
        assert ours[name] == pytest.approx(volatility * plain[name], rel=5e-3)
    for name in "extreme_var", "mes":
        assert ours[f"{name}_low"] < volatility * plain[f"{name}_low"]
        assert ours[f"{name}_high"] > volatility * plain[f"{name}_high"]


def test_the_residuals_may_be_taken_as_a_time_series():
    ours, wider = forecast(LOSSES), forecast(LOSSES, time_series=True)
    assert wider["mes"].equals(ours["mes"])
    assert (wider["mes_high"] > ours["mes_high"]).all()


def test_the_volatilitys_standard_error_is_its_spread():
    """Hold the last 100 days fixed, and draw the earlier ones afresh."""
    model, rng = tg.models.GarchPair(innovations=tg.models.StudentPair(30)), 1
    recent = np.append(model.sample(99, rng)[0], 0.04)
    logs, errors = [], []
    for seed in range(60):
        fitted = Garch(np.append(model.sample(1900, seed + 2)[0], recent))
        logs.append(np.log(fitted.next / np.sqrt(np.mean(fitted.residuals**2))))
        errors.append(np.linalg.norm(fitted.influence()))
    assert np.mean(errors) == pytest.approx(np.std(logs), rel=0.3)


def riskmetrics(losses):
    squares = pd.Series(np.append(np.mean(losses**2), losses**2))
    return squares.ewm(alpha=0.06, adjust=False).mean().iloc[-1] ** 0.5


def test_a_fit_that_ignores_losses_gives_way_to_riskmetrics():
    """In these years a loss did not move Bank of America's fitted volatility at all."""
    prices = tg.datasets.us_stock_prices().loc["2002":"2006", ["BAC", "SP500"]]
    losses = tg.to_losses(prices)[-1000:]
    row = forecast(losses).loc["BAC"]
    assert row["volatility"] == pytest.approx(riskmetrics(losses["BAC"]))
    assert "firm's volatility by RiskMetrics" in row["notes"]


def test_rounding_error_does_not_decide_where_a_flat_fit_ends():
    """One run of the optimiser ends anywhere from α = 0 to 0.017 on GE's calm years."""
    prices = tg.datasets.us_stock_prices().loc[:"2006", ["GE"]]
    losses = tg.to_losses(prices)["GE"].to_numpy()[-1000:]
    returns = -losses / np.sqrt(np.mean(losses**2))
    for noise in np.random.default_rng(0).normal(0, 1e-14, (20, 1000)):
        (_, alpha, _, beta), _, _ = _fit(returns * (1 + noise))
        assert (alpha, beta) == pytest.approx((0, 0.9954), abs=0.003)


def test_a_fit_that_did_not_converge_gives_way_to_riskmetrics(monkeypatch):
    stopped = SimpleNamespace(
        convergence_flag=9, loglikelihood=0, params=pd.Series([0.05, 0.05, 0, 0.9])
    )
    monkeypatch.setattr("arch.univariate.ZeroMean.fit", lambda *_, **__: stopped)
    row = forecast(LOSSES).loc["GS"]
    assert row["volatility"] == pytest.approx(riskmetrics(LOSSES["GS"]))
    assert "market's volatility by RiskMetrics" in row["notes"]


@pytest.mark.parametrize("seed", range(8))
def test_a_calm_window_does_not_freeze_the_forecast(seed):
    draws = np.column_stack(tg.models.StudentPair().sample(1200, seed)) / 150
    draws[1100:] *= 4
    losses = pd.DataFrame(draws, LOSSES.index[:1200], ["fund", "SP500"])
    result = tg.backtest(losses, "SP500")
    var = result.forecasts["value_at_risk"]
    assert var[-50:].mean() / var[:100].mean() == pytest.approx(4, rel=0.35)
    assert "volatility by RiskMetrics on 200 days" in result.tests.loc["fund", "notes"]


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
@pytest.mark.parametrize("day", [100, 500, 900])
def test_one_large_gain_gives_one_forecast_in_any_unit(day):
    losses = LOSSES[:1000].copy()
    losses.iloc[day, 0] = -0.6
    ours, in_per_cent = (forecast(unit * losses)["extreme_var"] for unit in (1, 100))
    assert list(in_per_cent) == pytest.approx(list(100 * ours), rel=1e-9)


def test_the_unit_does_not_matter():
    ours, in_per_cent = forecast(LOSSES), forecast(100 * LOSSES)
    for name in "volatility", "mes", "mes_high", "extreme_es_low", "mgs_dependent":
        assert list(in_per_cent[name]) == pytest.approx(list(100 * ours[name]), 1e-3)


def test_every_heading_names_the_date_and_the_default_has_none(tmp_path, capsys):
    report, when = forecast(LOSSES[::-1]), "after 2022-12-30"
    assert when in report.columns.name and when in tg.summary(report).to_string()
    assert when in plots.firms(report).get_suptitle()
    assert (
        "residual"
        in plots.diagnostics(LOSSES, "SP500", "GS", report).axes[0].get_ylabel()
    )
    LOSSES.to_csv(path := tmp_path / "losses.csv")
    command = [str(path), "--market", "SP500", "--input", "losses"]
    main([*command, "--volatility", "garch"])
    assert when in capsys.readouterr().out
    main(command)
    assert "forecast" not in capsys.readouterr().out
    assert "volatility" not in tg.tail_risk(LOSSES, "SP500")


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_a_firm_in_trouble_gets_a_note_and_the_others_go_on():
    days, x = np.arange(len(LOSSES)), LOSSES["GS"]
    report = forecast(
        LOSSES.assign(
            short=x.where(days >= 1400),
            late=x.where(days >= 500),
            delisted=x.where(days < 1000),
            blanks=x.mask((days > 600) & (days < 700)),
            flat=0.0,
        )
    )
    assert report.loc["GS", "mes"] == forecast(LOSSES).loc["GS", "mes"]
    assert list(report.index[report["mes"].isna()]) == ["short", "flat"]
    assert "needs 250 or more" in report.loc["short", "notes"]
    for firm, count in {"late": 1000, "delisted": 1000, "blanks": 1401}.items():
        assert f"has {count} of 1500 days" in report.loc[firm, "notes"]
    assert report.loc["delisted", "as_of"] == f"{LOSSES.index[999]:%Y-%m-%d}"


@pytest.mark.parametrize(
    "call", [partial(tg.tail_risk, volatility="garch"), tg.backtest]
)
def test_what_cannot_be_filtered_is_refused(call, monkeypatch):
    with pytest.raises(ValueError, match=r"needs dated returns.*one date each"):
        call(LOSSES.reset_index(drop=True), "SP500")
    with pytest.raises(ValueError, match=r"needs dated returns.*claims"):
        call(LOSSES.abs(), "SP500")
    with pytest.raises(ValueError, match="date"):
        call(LOSSES.set_axis(LOSSES.index[::2].repeat(2)), "SP500")
    with pytest.raises(ValueError, match="needs dated returns"):
        call(tg.datasets.danish_fires(), "total")
    with pytest.raises(ValueError, match="volatility = 'ewma'"):
        call(LOSSES, "SP500", volatility="ewma")
    monkeypatch.setitem(sys.modules, "arch", None)
    with pytest.raises(ImportError, match=r"pip install arch.*tailgini\[garch\]"):
        call(LOSSES, "SP500")
