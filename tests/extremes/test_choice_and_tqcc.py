"""The rules for k, bias reduction and the TQCC test."""

import numpy as np
import pytest
from scipy import stats

import tailgini as tg
from tailgini import models
from tailgini._extremes import gev
from tailgini.formulas import extremes

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

# Exact quantiles of a Burr law with gamma = 1/2, rho = -1 and beta = 1.
BURR = stats.burr12(2, 1).isf((np.arange(20_000) + 0.5) / 20_000)


def test_second_order_parameters_of_a_known_tail():
    m, (rho, beta) = len(BURR), extremes.second_order(BURR)
    assert (rho, beta) == pytest.approx((-1, 1), abs=0.3)
    k = np.arange(1, m)
    best = k[np.argmin(1 / k + (beta * (m / k) ** rho / (1 - rho)) ** 2)]
    assert extremes.least_amse_k(m, rho, beta) == pytest.approx(best, abs=1)
    assert tg.choose_k(BURR) == pytest.approx(min(best, m ** (2 / 3)), abs=1)


def test_guillou_hall_in_plain_loops():
    x = models.QuadrantStudent().sample(300, rng=2)[0]
    logs = np.log(np.sort(x)[::-1])
    u = [i * (logs[i - 1] - logs[i]) for i in range(1, 300)]

    def statistic(k):
        weights = [k - 2 * i + 1 for i in range(1, k + 1)]
        return np.sqrt(3 / k**3) * np.dot(weights, u[:k]) / np.mean(u[:k])

    squares = {k: statistic(k) ** 2 for k in range(1, 300)}
    below = [
        k
        for k in range(1, 200)
        if np.mean([squares[j] for j in range(k - k // 2, k + k // 2 + 1)]) < 1.25**2
    ]
    assert 15 < tg.choose_k(x, rule="guillou-hall") == below[-1] + 1 < 75


def test_reduce_bias_removes_most_of_the_bias():
    x = stats.t(3).isf((np.arange(20_000) + 0.5) / 40_000)
    plain, reduced = (
        tg.hill(x, 2000, reduce_bias=flag).value for flag in (False, True)
    )
    assert abs(reduced - 1 / 3) < (plain - 1 / 3) / 2


def test_auto_takes_signed_returns_and_reports_its_choices():
    losses = -tg.datasets.us_bank_returns()
    x, y = losses["GS"], losses["SP500"]
    options = {"p": 0.001, "regime": "independent"}
    chosen = tg.tail_gini(x, y, 90, k_gamma="auto", k_eta="auto", **options)
    assert chosen.k_gamma == tg.mes(x, y, "auto").k == tg.choose_k(100 * x)
    assert chosen.k_eta == tg.eta(x, y, "auto").k
    fixed = tg.tail_gini(
        x, y, 90, k_gamma=chosen.k_gamma, k_eta=chosen.k_eta, **options
    )
    assert fixed.value == chosen.value
    assert type(tg.tail_kendall(x, y, "auto").k) is type(chosen.k_gamma) is int


@pytest.mark.parametrize("n", [1000, 27_000])
def test_auto_is_one_intermediate_sequence_for_every_estimator(n):
    """The margin is exactly Pareto, so nothing but the limit holds k down."""
    x, y = models.GumbelPareto(0.3, 1.5).sample(n, rng=1)
    estimates = [
        tg.hill(x, "auto"),
        tg.mes(x, y, "auto"),
        tg.tail_gini(x, y, "auto", 1e-4, regime="independent"),
        tg.extreme_shortfall(x, "auto", 1e-4),
        tg.weissman_quantile(x, "auto", 1e-4),
    ]
    assert {estimate.k for estimate in estimates} == {round(n ** (2 / 3))}
    assert (
        tg.eta(x, y, "auto").k == tg.tail_kendall(x, y, "auto").k <= round(n ** (2 / 3))
    )


@pytest.mark.parametrize("rule", ["amse", "guillou-hall"])
@pytest.mark.parametrize(
    "law",
    [stats.pareto(2), stats.norm(), stats.uniform(), stats.poisson(2), stats.cauchy()],
)
def test_the_choice_is_always_in_range(law, rule):
    for n in 100, 3000:
        assert 15 <= tg.choose_k(law.rvs(n, random_state=1), rule=rule) <= n ** (2 / 3)


@pytest.mark.parametrize("margins", ["gev", "rank"])
def test_tqcc_by_its_definition(margins):
    x, y = np.log(models.ClaytonPareto(0.3, 1).sample(800, rng=1))

    def frechet(values):
        if margins == "rank":
            return -1 / np.log(stats.rankdata(values) / 801)
        return -1 / stats.genextreme.logcdf(values, *stats.genextreme.fit(values, -0.3))

    fx, fy = frechet(x), frechet(y)
    u = min(np.percentile(fx, 90), np.percentile(fy, 90))
    a = max(max(i, u) / max(j, u) for i, j in zip(fx, fy, strict=True))
    b = max(max(j, u) / max(i, u) for i, j in zip(fx, fy, strict=True))
    q = (a + b - 2) / (a * b - 1)
    result = tg.tqcc_test(x, y, threshold=0.9, margins=margins)
    assert result.statistic == pytest.approx(q, rel=1e-3 if margins == "gev" else 1e-10)
    assert result.chi_square == pytest.approx(1600 * (1 - np.exp(-1 / u)) * q, rel=1e-3)
    assert result.pvalue == pytest.approx(stats.chi2.sf(result.chi_square, 4))


def test_tqcc_ignores_units_and_knows_identical_losses():
    x = -tg.datasets.us_bank_returns()["GS"].to_numpy()
    ordered = np.sort(x)
    assert gev.to_frechet(100 * ordered + 3) == pytest.approx(gev.to_frechet(ordered))
    assert tg.tqcc_test(x, x).statistic == 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_gev_fit_on_the_edge_of_its_support_gives_a_p_value():
    rng = np.random.default_rng(3)
    *_, (x, y) = (tg.models.SignedCauchy().sample(2000, rng) for _ in range(122))
    assert 0 <= tg.tqcc_test(x, y).pvalue <= 1


def test_very_large_gains_do_not_overflow_the_gev_fit():
    x, y = tg.models.SignedCauchy().sample(250_000, rng=0)
    assert 0 <= tg.tqcc_test(x, y).pvalue <= 1
