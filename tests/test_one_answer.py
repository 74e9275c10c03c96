"""One quantity has one value, whichever call gives it, and options do only what they say."""

import numpy as np
import pytest

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

PRICES = tg.datasets.us_stock_prices()
LOSSES = tg.to_losses(PRICES)
CRISIS = LOSSES["2007":"2009"]
FIRES = tg.datasets.danish_fires()


@pytest.mark.parametrize("reduce_bias", [{}, {"reduce_bias": True}])
def test_the_mes_of_a_loss_on_itself_is_its_expected_shortfall(reduce_bias):
    total = FIRES["total"]
    mes = tg.mes(total, total, "auto", 0.005, **reduce_bias)
    es = tg.extreme_shortfall(total, "auto", 0.005, **reduce_bias)
    assert mes.value == pytest.approx(es.value)
    assert es.value == tg.extreme_shortfall(total, es.k, 0.005, **reduce_bias).value


def test_tail_gini_covariation_does_not_depend_on_p():
    x, y = CRISIS["BAC"], CRISIS["SP500"]
    values = [tg.tail_gini_covariation(x, y, "auto", p) for p in (None, 0.01, 1e-4)]
    assert values == pytest.approx([values[0]] * 3)


@pytest.mark.parametrize(
    "estimator",
    [
        lambda x, y, **options: tg.mes(x, y, "auto", 1e-6, **options),
        lambda x, y, **options: tg.weissman_quantile(x, "auto", 1e-6, **options),
        lambda x, y, **options: tg.extreme_shortfall(x, 60, 1e-6, **options),
    ],
    ids=["mes", "weissman_quantile", "extreme_shortfall"],
)
def test_an_estimator_caps_only_when_it_is_given_a_total_loss(estimator):
    marked = CRISIS["JPM"], CRISIS["SP500"]
    bare = [series.to_numpy() for series in marked]
    assert estimator(*marked).value == estimator(*bare).value > 1
    capped = estimator(*bare, total_loss=1)
    assert capped.value == capped.confidence_interval().high == 1
    with pytest.raises(ValueError, match="above total_loss = 1; give both"):
        estimator(100 * bare[0], bare[1], total_loss=1)
    with pytest.raises(ValueError, match="total_loss = 0 must be"):
        estimator(*bare, total_loss=0)


def test_a_series_gives_what_its_array_gives():
    gains = -CRISIS["JPM"]
    values = [
        tg.extreme_shortfall(x, 60, 1e-4).value for x in (gains, gains.to_numpy())
    ]
    assert values == pytest.approx([3.81, 3.81], abs=0.005)


@pytest.mark.parametrize("call", [tg.tail_risk, tg.compare, tg.backtest])
def test_a_loss_above_a_given_total_is_refused(call):
    with pytest.raises(ValueError, match="above total_loss = 1"):
        call(100 * LOSSES[["JPM", "KO", "SP500"]], "SP500", total_loss=1)


def test_a_stray_value_in_one_column_moves_no_other_firm():
    clean = CRISIS[["JPM", "KO", "SP500"]]
    spoiled = clean.copy()
    spoiled.iloc[100, 1] = 99
    first, second = (
        tg.tail_risk(t, "SP500", p=1e-4).loc["JPM"] for t in (clean, spoiled)
    )
    assert first["mes_high"] == 1
    assert first.equals(second)


@pytest.mark.parametrize("k", ["auto", 150])
@pytest.mark.parametrize("p", [0.2, 0.005, 1e-4])
def test_contributions_add_up_to_the_portfolios_shortfall(k, p):
    lines = FIRES[["building", "contents", "profits"]]
    parts = tg.tail_contributions(lines, np.ones(3), k, p)
    whole = tg.extreme_shortfall(lines.to_numpy() @ np.ones(3), k, p)
    assert parts["mes"].sum() == pytest.approx(whole.value)
