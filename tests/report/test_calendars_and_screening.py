"""Days with no trading cost no return, and bad data are named without false alarms."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import tailgini as tg

SHIPPED = tg.datasets.us_stock_prices()
PRICES = SHIPPED.loc["2012":"2016", ["KO", "JPM", "SP500"]]
DAY = "2014-06-11"


def figures(losses, market="SP500", **options):
    return (
        tg.tail_risk(losses, market, 40, **options)
        .loc["KO", "n":"mgs_independent"]
        .astype(float)
    )


@pytest.mark.parametrize("returns", ["simple", "log"])
def test_each_series_keeps_its_own_calendar_and_pairs_share_their_spans(returns):
    prices = PRICES.mask(np.random.default_rng(1).random(PRICES.shape) < 0.04)
    losses = tg.to_losses(prices, returns=returns)
    assert (
        losses["KO"]
        .dropna()
        .equals(tg.to_losses(prices["KO"].dropna(), returns=returns))
    )
    shared = prices[["KO", "SP500"]].dropna()
    ratio = (shared / shared.shift())[1:]
    expected = figures(1 - ratio if returns == "simple" else -np.log(ratio))
    assert np.allclose(figures(losses, blanks="closed"), expected, rtol=1e-6)
    # By default only the spans in which the market has every price are paired.
    lost = (prices["KO"].notna() & prices["SP500"].isna()).cumsum()[
        shared.index
    ].diff() > 0
    assert np.allclose(
        figures(losses),
        figures(-(ratio - 1 if returns == "simple" else np.log(ratio))[~lost[1:]]),
        1e-6,
    )
    firm, market = (tg.to_losses(prices[c].dropna(), returns=returns) for c in shared)
    with pytest.warns(tg.TailWarning, match="Pairing by index"):
        assert np.allclose(figures(firm, market, blanks="closed"), expected, rtol=1e-6)
    with pytest.warns(tg.TailWarning, match="different trading days"):
        tg.mes(losses.dropna()["KO"], losses.dropna()["SP500"], 40)


def test_a_firm_that_trades_at_weekends_is_compounded_to_monday():
    days = pd.date_range(PRICES.index[0], PRICES.index[-1])
    coin = pd.Series(
        np.exp(np.random.default_rng(2).normal(0, 0.02, len(days)).cumsum()), days
    )
    prices = pd.DataFrame({"KO": coin, "SP500": PRICES["SP500"]})
    expected = figures(tg.to_losses(prices.dropna()))
    holidays = (prices["SP500"].isna() & (days.day_of_week < 5)).sum()
    for frequency in None, "D", "B":
        losses = tg.to_losses(prices, frequency=frequency)
        assert np.allclose(figures(losses, blanks="closed"), expected, 1e-6)
        assert figures(losses)["n"] >= expected["n"] - holidays


def test_a_blank_return_may_be_either():
    prices = PRICES.copy()
    prices.loc[DAY, "KO"] = np.nan
    losses = tg.to_losses(prices)
    bare = pd.DataFrame(losses.to_numpy(), losses.index, losses.columns)
    assert (
        f"taken as missing, from {DAY}"
        in tg.tail_risk(bare, "SP500").loc["KO", "notes"]
    )
    assert figures(bare, blanks="closed", total_loss=1).equals(figures(losses))
    assert figures(bare, from_prices=True, total_loss=1).equals(figures(losses))
    assert figures(losses, from_prices=False, total_loss=np.inf).equals(figures(bare))


@pytest.mark.filterwarnings("ignore:.*outlier:tailgini.TailWarning")
@pytest.mark.parametrize(
    ("unit", "is_marked"), [*product([100, 0.01, 1e6], [True, False]), (1e-170, True)]
)
@pytest.mark.parametrize("fall", [0.04, 0])
def test_results_scale_with_the_unit_of_calm_losses(unit, is_marked, fall):
    prices = PRICES**0.1
    prices.loc[DAY:, "KO"] *= 1 - fall
    prices.iloc[prices.index.get_loc(DAY) % 9 :: 9, 2] = np.nan
    losses = tg.to_losses(prices)
    if not is_marked:
        losses.attrs = {}
    plain, scaled = (
        tg.tail_risk(table, "SP500", 40, blanks="closed").loc["KO"]
        for table in (losses, unit * losses)
    )
    names = ["mes", "mes_high", "tail_gini", "expected_shortfall", "egs"]
    assert scaled[names].tolist() == pytest.approx(
        (unit * plain[names]).tolist(), abs=0, rel=1e-6
    )
    assert "per cent" not in scaled["notes"]
    assert "code" not in scaled["notes"]


def test_losses_past_a_given_total_are_refused():
    losses = 100 * -PRICES.pct_change()[1:]
    losses.iloc[::9, 2] = np.nan
    with pytest.raises(ValueError, match=r"'KO'.*above total_loss = 1.*in per cent"):
        figures(losses, blanks="closed", total_loss=1)
    with pytest.raises(ValueError, match="total_loss = 0"):
        figures(losses, total_loss=0)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Tokyo", "Europe/London"])
def test_local_midnights_joined_in_pandas_are_never_paired_a_day_apart(zone):
    zones = {"KO": zone, "SP500": "America/New_York"}
    parts = [PRICES[name].tz_localize(zone) for name, zone in zones.items()]
    joined = pd.concat([part.tz_convert("UTC") for part in parts], axis=1, sort=True)
    for frequency in None, "D", "ME":
        with pytest.raises(ValueError, match=r"times of 'KO'.*tz_localize\(None\)"):
            figures(tg.to_losses(joined, frequency=frequency))
    weekly = tg.to_losses(PRICES, frequency="W-FRI")
    assert figures(tg.to_losses(joined, frequency="W-FRI")).equals(figures(weekly))


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London"])
@pytest.mark.parametrize(("stamp", "frequency"), [("MS", "ME"), ("W-MON", "W")])
def test_nor_are_months_or_weeks(zone, stamp, frequency):
    prices = SHIPPED.resample(stamp).last()
    firm = prices["KO"].tz_localize(zone).tz_convert("UTC")
    market = prices["SP500"].tz_localize("America/New_York").tz_convert("UTC")
    with pytest.raises(ValueError, match="times of 'KO'"):
        tg.to_losses(pd.concat([firm, market], axis=1, sort=True), frequency=frequency)


@pytest.mark.parametrize("is_every_day", [True, False])
def test_nor_are_prices_of_every_day_or_a_join_that_was_filled(is_every_day):
    prices = PRICES.asfreq("D").interpolate() if is_every_day else PRICES
    zones = {"KO": "Europe/Berlin", "SP500": "America/New_York"}
    parts = [prices[name].tz_localize(zone) for name, zone in zones.items()]
    joined = pd.concat([part.tz_convert("UTC") for part in parts], axis=1, sort=True)
    with pytest.raises(ValueError, match="times of 'KO'"):
        tg.to_losses(joined if is_every_day else joined.ffill()[1:], frequency="D")
    with pytest.raises(ValueError, match="times of 'KO'"):
        tg.tail_risk(-joined.ffill().pct_change()[2:], "SP500")


@pytest.mark.parametrize(("step", "zone"), [("3h", "UTC"), ("24h", None)])
def test_a_coin_that_trades_round_the_clock_has_no_midnights(step, zone):
    index = PRICES["SP500"].shift(6, "h").tz_localize(zone)[:100]
    times = pd.date_range("2012-01-03 21:00", "2012-05-23 21:00", freq=step, tz=zone)
    coin = pd.Series(100 + np.sin(np.arange(len(times))), times, name="coin")
    losses = tg.to_losses(pd.concat([coin, index], axis=1, sort=True), frequency="D")
    assert losses["SP500"].count() == 99


def test_the_market_is_not_compounded_over_a_long_gap():
    losses = -spoiled("2014-06-01", "2014-09-30", np.nan).pct_change(fill_method=None)
    losses.loc["2014-08-01":"2014-08-07", "SP500"] = 0.03
    with pytest.warns(tg.TailWarning, match="gap from"):
        assert figures(losses, blanks="closed").equals(figures(losses.dropna()))


def test_closing_times_in_two_zones_are_no_midnights():
    hours = {"KO": 6, "SP500": 21}
    parts = [PRICES[name].shift(hour, "h") for name, hour in hours.items()]
    joined = pd.concat(parts, axis=1, sort=True).tz_localize("UTC")
    assert figures(tg.to_losses(joined, frequency="D")).equals(
        figures(tg.to_losses(PRICES))
    )


@pytest.mark.parametrize(("calendar", "business"), [("ME", "BME"), ("MS", "BMS")])
def test_two_ways_to_stamp_a_month_are_named_with_the_remedy(calendar, business):
    monthly = SHIPPED[["KO", "SP500"]].resample("ME").last()
    parts = [
        monthly[name].set_axis(pd.date_range("1990", periods=len(monthly), freq=freq))
        for name, freq in [("KO", calendar), ("SP500", business)]
    ]
    joined = pd.concat(parts, axis=1, sort=True)
    assert (
        "frequency=" in tg.tail_risk(tg.to_losses(joined), "SP500").loc["KO", "notes"]
    )
    mended = figures(tg.to_losses(joined, frequency="ME"))
    assert mended.equals(figures(tg.to_losses(monthly)))


def spoiled(start, stop, factor):
    prices = PRICES.copy()
    prices.loc[start:stop, "KO"] *= factor
    return prices


@pytest.mark.parametrize(
    ("prices", "named"),
    [
        *(
            (spoiled(DAY, None, f), f"outlier on {DAY}")
            for f in (2 / 3, 1 / 2, 1.05 / 3, 1 / 7, 0.01, 10)
        ),
        *((spoiled(DAY, DAY, f), f"outlier on {DAY}") for f in (100, 0.1, 0.001)),
        (
            spoiled("2014-06-12", None, np.nan).ffill(),
            f"price unchanged from {DAY} to the end",
        ),
        (
            spoiled(None, "2014-06-10", np.nan).bfill(),
            f"unchanged from the start to {DAY}",
        ),
        (spoiled("2014-06-12", "2014-06-19", np.nan), f"gap from {DAY} to 2014-06-20"),
        (
            PRICES.mul(np.where(PRICES.index < DAY, 1, 0.5), axis=0),
            f"outlier on {DAY}",
        ),
        (PRICES.asfreq("B").ffill(), "repeated prices on 4"),
        (
            PRICES.asfreq("D").ffill().assign(JPM=np.linspace(1, 2, 1824)),
            "repeated prices on 5",
        ),
        (pd.concat([PRICES[:DAY], PRICES[DAY:][21::21]]), "spacing changes on 2014-0"),
    ],
)
def test_a_fault_is_named_with_its_firm_and_date(prices, named):
    with pytest.warns(tg.TailWarning, match=f"'KO'.*{named}"):
        losses = tg.to_losses(prices)
    assert named in tg.tail_risk(losses, "SP500").loc["KO", "notes"]


def test_faults_in_returns_and_in_the_market():
    losses = tg.to_losses(PRICES)
    losses.loc[DAY, "KO"] = 0.5
    losses.loc["2015-03-03", "SP500"] = 99
    report = tg.tail_risk(losses, "SP500")
    assert f"outlier on {DAY}" in report.loc["KO", "notes"]
    notes = report.loc["JPM", "notes"]
    assert "market's missing-value code on 2015-03-03" in notes


@pytest.mark.parametrize("frequency", [None, "W-FRI", "ME"])
def test_no_false_alarm_on_the_shipped_prices(frequency):
    """Any warning is an error here. AAPL halved in a day of 2000, and 2008 is inside."""
    losses = tg.to_losses(SHIPPED, frequency=frequency)
    for name in SHIPPED:
        assert tg.to_losses(SHIPPED[name], frequency=frequency).equals(losses[name])
    tg.tail_risk(-tg.datasets.us_bank_returns(), "SP500")


def test_an_outlier_has_its_size_and_no_guess_at_its_cause():
    prices = PRICES.copy()
    prices.loc[DAY:, "KO"] *= 0.06 * prices["KO"].shift()[DAY] / prices.loc[DAY, "KO"]
    with pytest.warns(tg.TailWarning) as caught:
        report = tg.tail_risk(tg.to_losses(prices), "SP500")
    note = f"outlier on {DAY} (a loss of 94.0%)"
    assert [doubt.code for doubt in caught[0].message.doubts] == ["outlier"]
    assert report["notes"].str.contains(note, regex=False).tolist() == [True, False]
    assert report.attrs["codes"][note] == "outlier"


@pytest.mark.parametrize(
    ("firm", "factor"), [("BAC", 1 / 2), ("JPM", 2 / 3), ("JPM", 2)]
)
def test_a_split_on_a_calm_day_is_named_beside_the_crashes_of_2008(firm, factor):
    prices = SHIPPED.loc["2005":, firm].copy()
    prices[DAY:] *= factor
    with pytest.warns(tg.TailWarning, match=rf"'{firm}': outlier on {DAY} \([^)]*\);"):
        tg.to_losses(prices)
    in_money = -1e6 * SHIPPED[["SP500"]].join(prices, how="inner").pct_change()[1:]
    with pytest.warns(tg.TailWarning, match=f"'{firm}': outlier on {DAY}"):
        tg.tail_risk(in_money, "SP500")


def test_one_kind_of_fault_is_explained_once():
    prices = spoiled(DAY, None, 0.5)
    prices.loc["2015-03-03":, "JPM"] /= 3
    with pytest.warns(
        tg.TailWarning, match=f"'KO'.*{DAY}.*'JPM'.*2015-03-03"
    ) as caught:
        tg.to_losses(prices)
    assert str(caught[0].message).count("Look the date up") == 1


def test_thin_trading_is_named_with_its_share():
    is_stale = np.arange(len(PRICES)) % 5 > 1
    with pytest.warns(tg.TailWarning, match=r"'KO': repeated prices.*60% unchanged"):
        tg.to_losses(PRICES.assign(KO=PRICES["KO"].mask(is_stale).ffill()))


def test_the_few_moves_of_a_price_that_seldom_changes_are_no_outliers():
    with pytest.warns(tg.TailWarning, match="repeated prices") as caught:
        tg.to_losses(PRICES["KO"][::200].reindex(PRICES.index).ffill())
    assert "outlier" not in str(caught[0].message)


def test_an_empty_market_is_named():
    with pytest.raises(ValueError, match="The market, 'SP500', has no values"):
        tg.tail_risk(tg.to_losses(PRICES.assign(SP500=np.nan)), "SP500")


def test_the_market_is_no_firm_whatever_its_time_unit():
    losses = tg.to_losses(PRICES)
    market = losses["SP500"].set_axis(losses.index.as_unit("s"))
    assert tg.tail_risk(losses, market).index.tolist() == ["KO", "JPM"]


def test_the_notes_are_about_the_table_in_hand():
    with pytest.warns(tg.TailWarning, match=f"outlier on {DAY}"):
        weekly = tg.to_losses(spoiled(DAY, None, 2 / 3), frequency="W-FRI")
    renamed = tg.tail_risk(weekly.rename(columns={"KO": "Coke"}), "SP500")
    assert "outlier on 2014-06-13" in renamed.loc["Coke", "notes"]
    weekly.loc["2014-06-13", "KO"] = 0.01
    assert "outlier" not in tg.tail_risk(weekly, "SP500").loc["KO", "notes"]


def test_a_column_that_is_no_price_hides_no_other_fault():
    volume = np.random.default_rng(1).lognormal(10, 1, len(PRICES))
    with pytest.warns(tg.TailWarning) as caught:
        tg.to_losses(spoiled(DAY, None, 0.5).assign(Volume=volume), frequency="W-FRI")
    noise, split = (str(warning.message) for warning in caught)
    assert "'Volume' does not look like prices" in noise
    assert f"'KO': outlier on {DAY}" in split
