"""The report's headline figures make sense together, and as p falls."""

import re

import numpy as np
import pandas as pd
import printed
import pytest

import tailgini as tg
from tailgini._report import regime

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

PRICES = tg.datasets.us_stock_prices()
LOSSES = tg.to_losses(PRICES[["SP500", "BBY", "KO", "JPM", "RRC"]])
ENDS = "", "_low", "_high"
IN_LOSSES = "mes", "extreme_var", "extreme_es", "extreme_egs", "expected_shortfall"


def ends(row, name):
    return [row[name + end] for end in ENDS]


@pytest.mark.parametrize("k", ["auto", 60])
@pytest.mark.parametrize(
    "years", [("1994", "1996"), ("2012", "2014"), ("2006", "2022")]
)
def test_mes_rises_as_p_falls_and_stays_below_es(years, k):
    chances = 0.2, 0.07, 0.05, 0.01, 0.001
    reports = [tg.tail_risk(LOSSES[slice(*years)], "SP500", k, p) for p in chances]
    for name in "mes", "extreme_es":
        assert (np.diff([report[name] for report in reports], axis=0) >= -1e-15).all()
    for report in reports:
        assert report.eval("0 < mes and mes_low <= mes <= extreme_es").all()
        assert report.eval("extreme_var <= extreme_es <= extreme_egs").all()
        assert report.eval("extreme_egs <= extreme_egs_high <= 1").all()


def test_each_column_is_a_public_call():
    x, y, p = LOSSES["JPM"], LOSSES["SP500"], 0.001
    row = tg.tail_risk(LOSSES, "SP500", p=p).loc["JPM"]
    k, reduced = row["k"], {"reduce_bias": True}
    for name, estimate in {
        "extreme_var": tg.weissman_quantile(x, k, p, correct_quantile=True, **reduced),
        "extreme_es": tg.extreme_shortfall(x, k, p, **reduced),
        "extreme_egs": tg.extreme_shortfall(x, k, p, loading=None, **reduced),
        "mes": tg.mes(x, y, k, p, negative="keep", **reduced),
        "tail_gini": tg.tail_gini(x, y, k, p, negative="keep", **reduced),
        "mes_independent": tg.mes(x, y, k, p, negative="keep", regime="independent"),
        "gamma": tg.hill(x, k),
        "eta": tg.eta(x, y, k),
        "tail_kendall": tg.tail_kendall(x, y, k),
    }.items():
        interval = estimate.confidence_interval(method="robust")
        assert ends(row, name) == pytest.approx([estimate.value, *interval])
    # VaR has the second-order factor of de Haan, Mercadier and Zhou (2016) as well.
    plain = tg.weissman_quantile(x, k, p, **reduced)
    bias, d = row["gamma"] - plain.gamma, k / (row["n"] * p)
    assert row["extreme_var"] == pytest.approx(
        plain.value * np.exp(2 * bias * (1 - 1 / d))
    )
    assert row["expected_shortfall"] == tg.expected_shortfall(x, 0.999)
    assert row["sample_mes"] == pytest.approx(
        x[y.nlargest(len(y) // 1000).index].mean()
    )


@pytest.mark.slow
@pytest.mark.parametrize(("n", "runs"), [(2500, 60), (30_000, 30), (200_000, 12)])
def test_the_headline_stays_near_the_truth_as_the_sample_grows(n, runs):
    model, rng = tg.models.StudentPareto(0.3, 0.5, 4), np.random.default_rng(1)
    samples = (np.column_stack(model.sample(n, rng)) for _ in range(runs))
    rows = pd.concat(tg.tail_risk(sample, 1, p=0.001) for sample in samples)
    assert rows["k"].max() <= n ** (2 / 3)
    assert 0.85 < rows["mes"].median() / model.mes(0.001) < (1.25 if n > 1e5 else 1.5)
    assert 0.6 < rows["tail_gini"].median() / model.tail_gini(0.001) < 1.25


def test_under_independence_the_headline_stays_and_a_note_gives_paper_4s_figure():
    x, y = tg.models.GaussianPareto(0.3, 0.2).sample(5000, 1)
    report = tg.tail_risk(np.column_stack((x, y)), 1, p=0.001)
    row = report.iloc[0]
    assert row["regime"] == "independent"
    assert row["mes"] == tg.mes(x, y, row["k"], 0.001, reduce_bias=True).value
    note = tg.summary(report)["notes"].iloc[0]
    assert "too high" in note and f"paper 4 gives {row['mes_independent']:#.3g}" in note


def test_the_printed_options_give_the_printed_formula_for_every_firm():
    losses = tg.to_losses(PRICES)["1997":"2006"]
    report = tg.tail_risk(
        losses, "SP500", p=0.001, negative="printed", method="asymptotic"
    )
    y = losses["SP500"].tolist()
    for firm, k in report["k"].items():
        x = losses[firm].tolist()
        expected = printed.mes(x, y, k) * (k / len(x) / 0.001) ** printed.hill(x, k)
        assert report.loc[firm, "mes"] == pytest.approx(expected)
    assert report.loc["AAPL", "mes"] == pytest.approx(0.0894, abs=5e-5)


def test_no_shipped_series_has_an_interval_of_gamma_that_reaches_one():
    weeks = tg.to_losses(PRICES["2007":], frequency="W-FRI")
    assert (
        max(tg.hill(x, "auto").confidence_interval().high for _, x in weeks.items()) < 1
    )


def test_an_end_at_one_says_what_that_means():
    sample = np.column_stack(tg.models.TransformedCauchy(0.9).sample(500, 1))
    notes = tg.summary(tg.tail_risk(sample, 1))["notes"].iloc[0]
    assert "gamma may be 1 or more, and then ES and MES have no upper limit" in notes


def test_a_printed_summary_shows_every_column_in_one_format():
    report = tg.tail_risk(tg.to_losses(PRICES["2007":], frequency="W-FRI"), "SP500")
    text = str(tg.summary(report))
    assert all(
        name in text
        for name in tg.summary(report).columns.drop("notes", errors="ignore")
    )
    assert "..." not in text and not re.search(r"\de-\d", text)


def test_a_hedge_shows_its_gain():
    table = LOSSES[["SP500", "JPM"]].assign(short=-LOSSES["JPM"])
    report = tg.tail_risk(table, "SP500", k=100, p=0.001)
    assert report.loc["short", "mes_high"] < 0
    assert report.loc["short", "mes"] == pytest.approx(
        -report.loc["JPM", "mes"], rel=0.1
    )
    assert tg.summary(report).loc["short", "notes"] == "gains when the market crashes"


def test_simple_losses_stop_at_a_total_loss_and_the_notes_say_so():
    crisis = LOSSES["2007":"2009"]
    report = tg.tail_risk(crisis, "SP500", p=1e-5)
    assert report[[n + e for n in IN_LOSSES for e in ENDS]].max(axis=None) == 1
    assert "cut to a total loss: mes" in tg.summary(report).loc["JPM", "notes"]
    unknown = tg.tail_risk(crisis, "SP500", p=1e-5, total_loss=np.inf)
    assert unknown.loc["JPM", "mes_high"] > 1
    assert not tg.tail_risk(LOSSES, "SP500")["notes"].str.contains("upper limit").any()


@pytest.mark.parametrize("method", ["robust", "asymptotic"])
@pytest.mark.parametrize("c", [1e-170, 1e170])
def test_the_report_scales_with_its_losses(c, method):
    values = LOSSES[["KO", "SP500"]].to_numpy()[-2000:]
    plain, scaled = (tg.tail_risk(v, 1, method=method) for v in (values, c * values))
    for name, column in plain.select_dtypes("number").items():
        in_units = name.startswith(
            ("mes", "tail_gini", "mgs", "ex", "value", "egs", "sample")
        )
        unscaled = scaled[name] / (c if in_units else 1)
        assert unscaled.tolist() == pytest.approx(column.tolist(), rel=1e-5), name


def test_a_fault_in_the_code_is_not_reported_as_a_note(monkeypatch):
    monkeypatch.setattr(
        "tailgini._report.firm.hill", lambda *_: np.ones(2) + np.ones(3)
    )
    with pytest.raises(ValueError, match="broadcast"):
        tg.tail_risk(LOSSES, "SP500")


def test_a_stored_report_without_the_extreme_columns_has_a_summary():
    report = tg.tail_risk(LOSSES[-1000:], "SP500")
    stored = report.drop(columns=report.filter(like="extreme_").columns)
    shown = tg.summary(stored).loc["KO", "ES"]
    assert float(shown.split()[0]) == round(report.loc["KO", "expected_shortfall"], 4)


@pytest.mark.parametrize("method", ["robust", "normal"])
def test_where_nothing_is_extrapolated_a_short_position_mirrors_the_long_one(method):
    table = LOSSES[["SP500", "JPM"]].assign(short=-LOSSES["JPM"])
    report = tg.tail_risk(table, "SP500", 150, 0.05, method=method)
    value, low, high = ends(report.loc["JPM"], "mes")
    assert ends(report.loc["short"], "mes") == pytest.approx([-value, -high, -low])


def test_above_k_over_n_the_headline_is_the_plain_average():
    """This firm loses more on the market's milder bad days than on its worst."""
    y = LOSSES["SP500"]
    x = LOSSES["KO"] + 0.05 * y.rank(ascending=False).between(400, 800)
    row = tg.tail_risk(x.to_frame("firm"), y, p=0.1).loc["firm"]
    assert row["mes"] == row["sample_mes"]
    assert row["mes"] == pytest.approx(x[y.nlargest(len(y) // 10).index].mean())
    assert "p above k/n" not in row["notes"]


@pytest.mark.parametrize(
    ("eta_high", "tau_low", "expected"),
    [
        (1.0, 0.1, "dependent"),
        (1.1, -0.1, "cannot tell"),
        (0.9, 0.1, "cannot tell"),
        (0.9, -0.1, "cannot tell"),
        (0.79, 0.1, "cannot tell"),
        (0.79, -0.1, "independent"),
    ],
)
def test_both_diagnostics_must_agree_on_a_regime(eta_high, tau_low, expected):
    assert regime.favoured(eta_high, tau_low) == expected
