"""The fast estimators agree with the printed formulas to 1e-10."""

import numpy as np
import printed
import pytest
from scipy import stats

import tailgini as tg
from tailgini._estimators import empirical, jackknife, kendall

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-13)


def test_gini_measures(pair, monkeypatch):
    monkeypatch.setattr(empirical, "_BLOCK", 64)
    x = pair[0].tolist()
    assert tg.gini_mean_difference(x) == close(printed.gini_mean_difference(x))
    for r in 1.3, 2, 6:
        assert tg.extended_gini(x, r) == close(printed.extended_gini(x, r))


@pytest.mark.parametrize("level", [0.001, 0.3, 0.55, 0.9, 0.95, 0.973])
@pytest.mark.parametrize("r", [1.5, 2, 3])
def test_tail_measures_of_one_loss(pair, level, r):
    x = pair[0].tolist()
    shortfall = printed.expected_shortfall(x, level)
    gini = printed.tail_extended_gini(x, level, r)
    half = 1 / (4 * (r - 1) * (1 - level) ** (r - 2))
    assert tg.value_at_risk(x, level) == printed.value_at_risk(x, level)
    assert tg.expected_shortfall(x, level) == close(shortfall)
    assert tg.tail_extended_gini(x, level, r) == close(gini)
    assert tg.extended_gini_shortfall(x, level, r) == close(shortfall + half * gini)
    assert tg.extended_gini_shortfall(x, level, r, 0.1) == close(shortfall + 0.1 * gini)
    grid = tg.extended_gini_shortfall(x, level, r, method="grid")
    assert grid == close(printed.grid_shortfall(x, level, r, half))
    assert tg.egs_weight(0.99, level, r) == close(printed.weight(0.99, level, r, half))


KS = [40, 12, 25, 61]


def test_hill_weissman_and_eta(pair):
    x, y = (values.tolist() for values in pair)
    for path in range(12, 49), [12, 14, 13, 15], [12, 12, 14]:
        assert tg.hill(x, path).value == close([printed.hill(x, k) for k in path])
    gammas = [printed.hill(x, k) for k in KS]
    etas = [printed.eta(x, y, k) for k in KS]
    assert tg.hill(x, KS).value == close(gammas)
    assert tg.eta(x, y, KS).value == close(etas)
    for k, gamma, eta in zip(KS, gammas, etas, strict=True):
        assert tg.hill(x, k).value == close(gamma)
        assert tg.eta(x, y, k).value == close(eta)
        quantile = sorted(x)[-k - 1] * (k / len(x) / 0.001) ** gamma
        assert tg.weissman_quantile(x, k, 0.001).value == close(quantile)


@pytest.mark.parametrize(
    ("name", "negative"),
    [("mes", "zero"), ("mes", "keep")]
    + [("tail_gini", negative) for negative in ("drop", "zero", "keep")],
)
def test_mes_and_tail_gini(pair, name, negative):
    x, y = (values.tolist() for values in pair)
    ours = getattr(tg, name)
    inside = np.array([getattr(printed, name)(x, y, k, negative) for k in KS])
    assert ours(x, y, KS, negative=negative).value == close(inside)
    assert ours(x, y, KS[0], negative=negative).value == close(inside[0])

    d = np.array(KS) / len(x) / 0.002
    gammas = np.array([printed.hill(x, k) for k in KS])
    assert ours(x, y, KS, 0.002, negative=negative).value == close(inside * d**gammas)
    power = 1 - 1 / printed.eta(x, y, 33) + printed.hill(x, 20)
    options = {
        "k_gamma": 20,
        "k_eta": 33,
        "regime": "independent",
        "negative": negative,
    }
    assert ours(x, y, KS, 0.002, **options).value == close(inside * d**power)


def test_defaults_are_the_printed_estimators(pair):
    x, y = (values.tolist() for values in pair)
    mean, gini = printed.mes(x, y, 40), printed.tail_gini(x, y, 40)
    assert tg.mes(x, y, 40).value == close(mean)
    assert tg.tail_gini(x, y, 40).value == close(gini)
    assert tg.tail_gini_covariation(x, y, 40, 0.001) == close(gini / mean)
    assert tg.marginal_gini_shortfall(x, y, 40, loading=0.3) == close(mean + 0.3 * gini)
    floored = [max(a, sorted(x)[-41]) for a in x]
    correlation = printed.tail_gini(floored, y, 40) / printed.tail_gini(x, x, 40)
    assert tg.tail_gini_correlation(x, y, 40) == close(correlation)
    gamma = printed.hill(x, 40)
    by_ratio = tg.tail_gini(x, y, 40, method="mes").value
    assert by_ratio == close(2 * gamma / (2 - gamma) * mean)


def test_mes_that_drops_gains_averages_the_losses():
    x, y = tg.models.SignedCauchy().sample(500, rng=3)
    tail = x[np.argsort(y)[-100:]]
    assert tg.mes(x, y, 100, negative="drop").value == close(tail[tail > 0].mean())


@pytest.mark.parametrize("rows_at_once", [5, 256])
def test_tail_kendall(pair, rows_at_once, monkeypatch):
    monkeypatch.setattr(kendall, "_ROWS_AT_ONCE", rows_at_once)
    x, y = (values.tolist() for values in pair)
    ks = [*KS, len(x) - 1]
    expected = [float(printed.tail_kendall(x, y, k)) for k in ks]
    assert tg.tail_kendall(x, y, ks).value == close(expected)
    assert tg.tail_kendall(x, y, ks[0]).value == close(expected[0])


@pytest.mark.parametrize(
    ("k", "bandwidth", "block"),
    [
        (40, None, 1 << 19),
        (40, 0.9, 100),
        (25, 0.05, 100),
        (30, 2.5, 500),
        (190, 0.2, 900),
    ],
)
def test_pseudo_values_and_likelihood(pair, k, bandwidth, block, monkeypatch):
    monkeypatch.setattr(jackknife, "_BLOCK", block)
    x, y = pair
    h = bandwidth or k ** (-1 / 3)
    at_zero = printed.pseudo_values(x, y, k, h, 0)
    slope = printed.pseudo_values(x, y, k, h, 1) - at_zero
    ours = tg.kendall_pseudo_values(x, y, k, 0.3, bandwidth=bandwidth)
    assert ours == pytest.approx(at_zero + 0.3 * slope, abs=1e-11)
    ratio = tg.kendall_likelihood_ratio(x, y, k, 0.3, bandwidth=bandwidth)
    assert ratio == pytest.approx(printed.likelihood_ratio(ours), rel=1e-10, abs=1e-10)
    for end in tg.tail_kendall(x, y, k, bandwidth=bandwidth).confidence_interval(0.9):
        at_end = printed.likelihood_ratio(at_zero + end * slope)
        if abs(end) < 1:
            assert at_end == pytest.approx(stats.chi2.ppf(0.9, 1), rel=1e-7)
        else:
            assert at_end <= stats.chi2.ppf(0.9, 1)


@pytest.mark.parametrize("order", ["random", "rising", "periodic", "tied"])
def test_long_samples_agree_with_a_full_sort(order):
    x, y = tg.models.TransformedCauchy().sample(100_000, rng=5)
    if order == "rising":
        x, y = np.sort(x), np.sort(y)
    if order == "periodic":
        # Every row that the screening looks at is huge, so its cut-off is too high.
        x[::61] += 1e6
        y[::61] += 1e9
    if order == "tied":
        x, y = np.ceil(x), np.ceil(y)
    k, ordered = 2000, np.sort(x)
    assert tg.hill(x, k).value == close(np.log(ordered[-k:] / ordered[-k - 1]).mean())
    assert tg.mes(x, y, k).value == close(x[y > np.sort(y)[-k - 1]].sum() / k)
    assert tg.expected_shortfall(x, 0.98) == close(ordered[-k:].mean())
