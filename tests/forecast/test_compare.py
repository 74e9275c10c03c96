"""Which firms differ: the size of the test, its power, and its bookkeeping."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from markets import Garch, Student, histories

import tailgini as tg
from tailgini import plots
from tailgini._forecast.compare import holm

LOSSES = tg.to_losses(tg.datasets.us_stock_prices()["2003":"2012"])[
    ["BAC", "JPM", "KO", "PEP", "SP500"]
]
compare = partial(tg.compare, market="SP500")


@pytest.mark.parametrize(
    ("measure", "column"),
    [("mes", "mes"), ("tail_gini", "tail_gini"), ("expected_shortfall", "extreme_es")],
)
def test_it_compares_the_reports_figures_in_either_order(measure, column):
    pairs, values = (
        compare(LOSSES, measure=measure),
        tg.tail_risk(LOSSES, "SP500")[column],
    )
    assert len(pairs) == 6
    for (a, b), row in pairs.iterrows():
        assert [row["first_value"], row["second_value"]] == pytest.approx(
            list(values[[a, b]])
        )
        null = 1 if row["contrast"] == "ratio" else 0
        contrast = values[a] / values[b] if null else values[a] - values[b]
        assert row["estimate"] == pytest.approx(contrast)
        assert (row["low"] < null < row["high"]) == (row["pvalue"] > 0.05)
    backwards = compare(LOSSES.iloc[:, ::-1], measure=measure).swaplevel()
    assert backwards["pvalue"].to_dict() == pytest.approx(pairs["pvalue"].to_dict())


def test_equal_firms_seldom_differ_and_a_riskier_one_mostly_does():
    """The firms share their crises, so their own intervals overlap."""
    samples = histories(Garch(0.07, 0, 0.92, 6, 0.8, "variance"), 2500, 40, [1], 5)
    samples[:, 4] *= 1.5
    pairs = pd.concat(tg.compare(pd.DataFrame(run.T), 5) for run in samples)
    differs = (pairs["pvalue"] < 0.05).groupby(level="second").mean()
    assert differs[:3].mean() < 0.1 and differs[4] > 0.7


def test_a_hedge_is_compared_by_its_difference_and_a_multiple_exactly():
    x = LOSSES["JPM"]
    pairs = compare(LOSSES[["JPM", "SP500"]].assign(hedge=-x, twin=x, double=2 * x))
    assert pairs.loc[("JPM", "hedge"), "contrast"] == "difference"
    assert pairs.loc[("JPM", "twin"), "pvalue"] == 1
    assert list(pairs.loc[("JPM", "double"), "estimate":"high"]) == pytest.approx(
        [0.5] * 3
    )


def test_the_pvalue_is_the_level_at_which_the_interval_reaches_equality():
    pairs = compare(LOSSES)
    edge = compare(LOSSES, confidence_level=1 - pairs.loc[("BAC", "JPM"), "pvalue"])
    assert edge.loc[("BAC", "JPM"), "low"] == pytest.approx(1)
    assert pairs["adjusted_pvalue"].min() == pytest.approx(6 * pairs["pvalue"].min())


def test_a_difference_that_comes_from_one_crisis_is_less_sure():
    """The same days in a random order hold no crisis."""
    x, other, y = np.random.default_rng(1).standard_t(4, (3, 3000))
    losses = pd.DataFrame({"x": x + y, "other": other + y, "SP500": y})
    losses.loc[:400, "x"] *= 3
    shuffled = losses.sample(frac=1, random_state=1).reset_index(drop=True)
    clustered, spread = (compare(each, k=150).iloc[0] for each in (losses, shuffled))
    assert clustered["high"] / clustered["low"] > 1.1 * spread["high"] / spread["low"]


def test_what_two_hedges_share_cancels():
    hedges = pd.DataFrame({"a": -LOSSES["JPM"], "b": -1.05 * LOSSES["JPM"]})
    table = hedges.assign(SP500=LOSSES["SP500"])
    row, own = compare(table).iloc[0], tg.tail_risk(table, "SP500").loc["a"]
    assert row["contrast"] == "difference"
    assert row["high"] - row["low"] < 0.1 * (own["mes_high"] - own["mes_low"])


def test_holm_by_hand():
    adjusted = holm(np.array([0.04, 0.01, np.nan, 0.03, 0.6]))
    assert adjusted == pytest.approx([0.09, 0.04, np.nan, 0.09, 0.6], nan_ok=True)
    assert list(holm(np.array([0.7, 0.6]))) == [1, 1]


def test_a_late_listing_is_compared_on_the_shared_days_and_a_failure_is_a_note():
    late = LOSSES["KO"].where(LOSSES.index > "2008")
    pairs = compare(LOSSES.assign(KO=late, flat=0.0))
    shared = compare(LOSSES[late.notna()]).loc["BAC", "KO"]
    assert pairs.loc[("BAC", "KO"), "n":"pvalue"].equals(shared["n":"pvalue"])
    assert f"KO: has {late.count()} of" in pairs.loc[("BAC", "KO"), "notes"]
    assert pairs.loc[("BAC", "JPM"), "n"] == len(LOSSES)
    failed = pairs[pairs["adjusted_pvalue"].isna()]
    assert (
        len(failed) == 4
        and failed["notes"].str.contains("not compared: for flat").all()
    )


def test_firms_with_no_day_in_common_get_that_note():
    apart = LOSSES.assign(KO=LOSSES["KO"][:"2007"], PEP=LOSSES["PEP"]["2008":])
    row = compare(apart).loc["KO", "PEP"]
    assert row["n"] == 0 and "no day has a loss for both" in row["notes"]


def test_bad_input():
    with pytest.raises(ValueError, match="only one firm"):
        compare(LOSSES[["KO", "SP500"]])
    with pytest.raises(ValueError, match="measure = 'srisk'"):
        compare(LOSSES, measure="srisk")


def test_the_ranking_marks_the_pairs_that_differ():
    pairs = compare(LOSSES)
    report = tg.tail_risk(LOSSES.drop(columns="PEP"), "SP500")
    grid = plots.firms(report, pairs).axes[1]
    names = [label.get_text() for label in grid.get_xticklabels()]
    assert names == ["BAC", "JPM", "KO"]
    for line, column in zip(grid.lines, ("pvalue", "adjusted_pvalue"), strict=False):
        marked = {
            frozenset((names[int(a)], names[int(b)])) for a, b in line.get_xydata()
        }
        differ = pairs.index[pairs[column] < 0.05]
        assert (
            marked == {frozenset(pair) for pair in differ if "PEP" not in pair} != set()
        )


@pytest.mark.slow
def test_on_independent_days_the_paired_test_has_its_level_and_more_power():
    samples = histories(Student(4, 0.7), 8000, 60, [3], 5)
    samples[:, 4] *= 1.3
    shares = {}
    for flag in False, True:
        tables = (pd.DataFrame(run.T) for run in samples)
        pairs = pd.concat(tg.compare(each, 5, time_series=flag) for each in tables)
        differs = (pairs["pvalue"] < 0.05).groupby(level="second")
        shares[flag] = (
            differs.sum()[:3].sum() / differs.size()[:3].sum(),
            differs.mean()[4],
        )
    (size, power), (_, cautious_power) = shares[False], shares[True]
    assert 0.02 < size < 0.08
    assert power > 0.7 and power > cautious_power + 0.15


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_a_thinly_traded_firm_does_not_differ_from_itself():
    prices = tg.datasets.us_stock_prices()[["JPM", "SP500"]]
    thin = prices["JPM"].where(np.arange(len(prices)) % 5 != 2)
    losses = tg.to_losses(prices.assign(thin=thin))
    row = compare(losses, measure="value_at_risk").iloc[0]
    assert row["estimate"] == pytest.approx(1, abs=0.001) and row["pvalue"] > 0.9


def test_it_caps_as_the_report_does():
    crisis = LOSSES["2007":"2009"]
    row = compare(crisis, p=1e-5, measure="expected_shortfall").loc["BAC", "KO"]
    report = tg.tail_risk(crisis, "SP500", p=1e-5)
    assert row["first_value"] == report.loc["BAC", "extreme_es"] == 1
    assert "cut to a total loss: first_value" in row["notes"]


def test_equal_firms_with_their_own_volatility_seldom_differ():
    samples = histories(Garch(0.03, 0.09, 0.915, 6, 0.5), 2500, 25, [2], 6)
    pairs = pd.concat(tg.compare(pd.DataFrame(run.T), 6, 0.001) for run in samples)
    assert np.mean(pairs["pvalue"] < 0.05) < 0.08
