"""to_losses and tail_risk, and the mistakes that risk libraries are known to make."""

import numpy as np
import pandas as pd
import pytest

import tailgini as tg
from tailgini import plots

PRICES = tg.datasets.us_stock_prices()[["SP500", "BAC", "JPM"]][-1500:]
LOSSES = tg.to_losses(PRICES)


def figures(report):
    return report.drop(columns=["regime", "notes"]).astype(float)


def test_losses_are_minus_the_returns():
    assert np.allclose(LOSSES, -PRICES.pct_change()[1:], atol=1e-15)
    assert np.allclose(tg.to_losses(PRICES, returns="log"), -np.log(PRICES).diff()[1:])
    assert tg.to_losses(PRICES[::-1]).equals(LOSSES)
    assert tg.to_losses(PRICES["BAC"]).equals(LOSSES["BAC"])
    assert tg.to_losses(PRICES, frequency="D").equals(LOSSES)
    assert tg.to_losses(PRICES.set_axis(PRICES.index.astype(str))[::-1]).equals(LOSSES)
    weekly = tg.to_losses(PRICES, frequency="W-THU").loc["2022-03-10", "BAC"]
    assert weekly == pytest.approx(
        1 - PRICES.BAC["2022-03-10"] / PRICES.BAC["2022-03-03"]
    )


@pytest.mark.parametrize("frequency", [None, "W-FRI"])
def test_a_gap_or_a_late_listing_is_never_a_zero_return(frequency):
    prices = PRICES.copy()
    prices.loc[:"2018-06-30", "BAC"] = np.nan
    prices.loc["2020-02-01":"2020-02-29", "BAC"] = np.nan
    with pytest.warns(tg.TailWarning, match="'BAC': gap from 2020-01-31 to 2020-03-0"):
        losses = tg.to_losses(prices, frequency=frequency)["BAC"]
    assert losses[:"2018-07-02"].isna().all()
    assert losses["2020-02-03":"2020-03-02"].isna().all()
    present = losses.dropna()
    assert present.equals(
        tg.to_losses(PRICES, frequency=frequency)["BAC"][present.index]
    )


@pytest.mark.parametrize("bad", [0, -3, np.inf])
def test_a_bad_price_is_named(bad):
    prices = PRICES.copy()
    prices.loc["2020-03-03", "JPM"] = bad
    with pytest.raises(ValueError, match=r"'JPM' holds .* at 2020-03-03"):
        tg.to_losses(prices, frequency="W-FRI")


def test_a_repeated_date_is_named():
    with pytest.raises(ValueError, match="repeats 2022-12-28"):
        tg.to_losses(pd.concat([PRICES, 2 * PRICES[-1:]]))
    with pytest.raises(ValueError, match="repeats 2022-12-28"):
        tg.tail_risk(pd.concat([LOSSES, 2 * LOSSES[-1:]]), "SP500")


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_each_column_is_its_printed_estimator_on_request():
    options = {"level": 0.9, "r": 3, "egs_loading": 1, "mgs_loading": 0.5, "k_tgr": 50}
    options |= {"negative": "printed", "method": "asymptotic"}
    report = tg.tail_risk(LOSSES, "sp500", 80, 0.002, confidence_level=0.9, **options)
    row, x, y = report.loc["BAC"], LOSSES["BAC"], LOSSES["SP500"]
    estimates = {
        "gamma": tg.hill(x, 80),
        "eta": tg.eta(x, y, 80),
        "tail_kendall": tg.tail_kendall(x, y, 80),
    }
    expected = {
        "n": len(x),
        "k": 80,
        "k_joint": 80,
        "tqcc_pvalue_gev": tg.tqcc_test(x, y).pvalue,
        "tqcc_pvalue_rank": tg.tqcc_test(x, y, margins="rank").pvalue,
        "value_at_risk": tg.value_at_risk(x, 0.9),
        "expected_shortfall": tg.expected_shortfall(x, 0.9),
        "egs": tg.extended_gini_shortfall(x, 0.9, 3, 1),
        "tgv": tg.tail_gini_covariation(x, y, 80),
        "tgr": tg.tail_gini_correlation(x, y, 50),
    }
    for regime in "dependent", "independent":
        estimates[f"mes_{regime}"] = tg.mes(x, y, 80, 0.002, regime=regime)
        estimates[f"tail_gini_{regime}"] = tg.tail_gini(x, y, 80, 0.002, regime=regime)
        expected[f"mgs_{regime}"] = tg.marginal_gini_shortfall(
            x, y, 80, 0.002, loading=0.5, regime=regime
        )
    for name, estimate in estimates.items():
        low, high = estimate.confidence_interval(0.9)
        expected |= {name: estimate.value, f"{name}_low": low, f"{name}_high": high}
    assert row[list(expected)].to_dict() == pytest.approx(expected)
    assert report.columns[:32].isin(expected).all()
    assert type(report) is pd.DataFrame
    assert "losses are positive" in repr(report)


def test_defaults():
    row = tg.tail_risk(LOSSES, "SP500").loc["JPM"]
    assert row["k"] == tg.choose_k(LOSSES["JPM"])
    assert row["egs"] == pytest.approx(tg.extended_gini_shortfall(LOSSES["JPM"], 0.99))
    assert row["mgs_dependent"] == row["mes_dependent"] + row["tail_gini_dependent"]


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_auto_gives_each_regime_the_k_that_the_estimator_would():
    x, y = tg.models.ParetoMixture(0.35, 0.3).sample(5000, rng=1)
    row = tg.tail_risk(pd.DataFrame({"x": x, "y": y}), "y").loc["x"]
    assert row["k"] == row["k_joint"] == tg.choose_k(x)
    for regime in "dependent", "independent":
        assert row[f"mes_{regime}"] == tg.mes(x, y, "auto", 0.01, regime=regime).value


def test_a_table_gives_what_its_columns_give_one_at_a_time():
    losses = LOSSES.copy()
    losses.iloc[:400, 1] = np.nan
    losses.iloc[-7:, 0] = np.nan
    report = tg.tail_risk(losses, "SP500")
    assert report["n"].tolist() == [len(losses) - 407, len(losses) - 7]
    for firm in report.index:
        both = losses[[firm, "SP500"]].dropna()
        alone = tg.tail_risk(both[firm], both["SP500"][::-1])
        pd.testing.assert_frame_equal(alone, report.loc[[firm]])


def test_a_firm_that_fails_keeps_its_row():
    losses = LOSSES.assign(
        constant=0.0,
        capped=LOSSES["BAC"].clip(upper=0.001),
        absent=np.nan,
        late=LOSSES["BAC"][-20:],
        gains=-LOSSES["BAC"].abs(),
    )
    report = tg.tail_risk(losses, "SP500", k=60)
    assert figures(report[:2]).equals(figures(tg.tail_risk(LOSSES, "SP500", k=60)))
    assert report["mes_dependent"][2:].isna().all()
    reasons = ["constant", "all tied", "no row", "at least 61 rows", "positive"]
    for note, reason in zip(report["notes"][2:], reasons, strict=True):
        assert reason in note
    assert report["notes"][2:-1].str.startswith("not estimated").all()


def test_doubts_go_in_the_notes():
    report = tg.tail_risk(LOSSES, "SP500", k=8, p=0.001)
    assert "few joint extremes" in report.loc["BAC", "notes"]
    assert "at k = 8" in report.attrs["doubts"]["few joint extremes"]


@pytest.mark.parametrize(
    "table",
    [PRICES, -PRICES, PRICES.reset_index(drop=True), LOSSES.assign(BAC=PRICES.BAC)],
)
def test_prices_passed_as_losses_or_returns_warn(table):
    with pytest.warns(tg.TailWarning, match="looks like prices"):
        report = tg.tail_risk(table, "SP500", k=60)
    assert "looks like prices" in report.loc["BAC", "notes"]


def test_estimators_warn_of_dated_prices():
    with pytest.warns(tg.TailWarning, match="looks like prices"):
        tg.hill(PRICES["BAC"], 60)


def test_claims_are_not_taken_for_prices():
    fires = tg.datasets.danish_fires().query("building > 0 and contents > 0")
    for table in fires, fires.sort_values("total").reset_index(drop=True):
        report = tg.tail_risk(table, "total", k=100)
        assert (report["n"] == 1502).all()
        assert not report["notes"].str.contains("prices").any()
    with pytest.warns(tg.TailWarning, match="does not look like prices"):
        tg.to_losses(fires["total"].to_numpy())


@pytest.mark.parametrize(
    ("losses", "options", "message"),
    [
        (LOSSES, {"market": "DAX"}, "'DAX' names no one column; use one of 'SP500'"),
        (LOSSES, {"market": np.ones(3)}, "name or a Series"),
        (LOSSES, {"k": 2.5}, "k = 2.5"),
        (LOSSES, {"p": 99}, "p = 99"),
        *(
            (LOSSES, {name: -1}, f"{name} = -1")
            for name in ("negative", "method", "blanks", "egs_loading", "mgs_loading")
        ),
        (LOSSES[["SP500"]], {}, "no column but the market"),
        (LOSSES.assign(BAC="x"), {}, "'x' in column 'BAC'"),
    ],
)
def test_a_mistake_in_the_call_raises(losses, options, message):
    with pytest.raises(ValueError, match=message):
        tg.tail_risk(losses, **{"market": "SP500"} | options)


def test_markup_in_a_name_stays_text():
    names = {"BAC": "<script>alert(1)</script>", "JPM": r"$\notacommand{$"}
    report = tg.tail_risk(LOSSES.rename(columns=names), "SP500")
    assert "<script>" not in tg.summary(report).to_html()
    figure = plots.firms(report)
    figure.canvas.draw()
    ranked = report["mes"].sort_values(ascending=False).index.tolist()
    assert [t.get_text() for t in figure.axes[0].get_yticklabels()] == ranked


def test_plot_along_k_draws_the_estimate_and_its_band():
    estimate = tg.mes(LOSSES["BAC"], LOSSES["SP500"], range(60, 100), 0.001)
    ax = plots.along_k(estimate)
    assert np.array_equal(ax.lines[0].get_ydata(), estimate.value)
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    low, high = estimate.confidence_interval()
    assert (band.min(), band.max()) == (low.min(), high.max())
    with pytest.raises(ValueError, match="single k"):
        plots.along_k(tg.hill(LOSSES["BAC"], 60))


def test_a_sorted_or_cut_report_is_shown_and_summarised_like_the_whole():
    report = tg.tail_risk(LOSSES.assign(flat=0.0), "SP500")
    assert report._repr_html_() == report.head()._repr_html_()
    part = report.sort_values("mes", na_position="first").head(2)
    assert tg.summary(part).equals(tg.summary(report).loc[part.index])
    assert "constant" in tg.summary(part).loc["flat", "notes"]


def test_a_polars_series_is_the_market_of_its_own_frame():
    import polars
    import pyarrow

    frame = polars.from_pandas(LOSSES[::-1].reset_index())
    expected = tg.tail_risk(frame, "SP500")
    for table in frame, frame.drop("SP500"):
        pd.testing.assert_frame_equal(tg.tail_risk(table, frame["SP500"]), expected)
    arrow = pyarrow.table(LOSSES[::-1].reset_index())
    assert tg.tail_risk(arrow.drop("SP500"), arrow["SP500"]).equals(expected)
    with pytest.raises(ValueError, match="market has 1496 rows and losses has 1499"):
        tg.tail_risk(frame, frame["SP500"][3:])
