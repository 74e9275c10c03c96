"""Influence values against finite differences, and coverage on small seeded studies.

Chapter 6 holds the full study.
"""

import sys
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import tailgini as tg
from tailgini import models
from tailgini._core.estimate import influence_of
from tailgini._core.quadrature import integral

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")


def test_hill_interval_is_the_chi_square_one():
    estimate = tg.hill(stats.pareto(3).rvs(500, random_state=1), 40)
    exact = 80 * estimate.value / stats.chi2.ppf([0.95, 0.05], 80)
    assert estimate.confidence_interval(0.9) == pytest.approx(exact)


@pytest.mark.parametrize("negative", ["keep", "drop"])
@pytest.mark.parametrize("measure", [tg.mes, tg.tail_gini])
def test_influence_is_what_deleting_a_row_does(measure, negative):
    """Averaged over a block of rows, so that the row let in at the edge averages out."""
    rng = np.random.default_rng(1)
    y, k = np.arange(40_000.0), 20_000
    x = rng.uniform(-1, 2, len(y)) + 2 * (y > 36_000)
    rows = np.argsort(-y)[:k]
    influence = influence_of(measure(x, y, k, negative=negative))[rows]
    for chosen in slice(0, 4000, 8), slice(8000, 12_000, 8):
        without = np.delete([x, y], rows[chosen], axis=1)
        change = measure(x, y, k, negative=negative).value
        change -= measure(*without, k, negative=negative).value
        assert influence[chosen].sum() == pytest.approx(change, abs=0.006)


@pytest.mark.parametrize("rho", [0, 0.9])
def test_eta_influence_gives_the_simulated_variance(rho):
    def value_and_variance(x, y):
        estimate = tg.eta(x, y, 200)
        return estimate.value, estimate.standard_error**2

    model = models.GaussianPareto(0.3, rho)
    value, variance = tg.simulate(
        model, value_and_variance, 2000, 1000, seed=1
    ).values.T
    assert variance.mean() == pytest.approx(value.var(), rel=0.15)


def coverage_and_width(model, estimator, truth):
    def ends(x, y):
        estimate = estimator(x, y)
        return estimate.value, *estimate.confidence_interval()

    value, low, high = tg.simulate(model, ends, 2000, 300, seed=1).values.T
    spread = np.ptp(np.quantile(value, [0.025, 0.975]))
    return np.mean((low <= truth) & (truth <= high)), np.median(high - low) / spread


@pytest.mark.parametrize(
    ("model", "measure", "p", "options"),
    [
        (models.TransformedCauchy(), "mes", 0.001, {}),
        (models.TransformedCauchy(), "mes", 0.001, {"method": "ranks"}),
        (models.TransformedCauchy(), "tail_gini", None, {}),
        (
            models.TransformedCauchy(),
            "tail_gini",
            0.001,
            {"method": "mes", "k_gamma": 200},
        ),
        (models.SignedCauchy(), "tail_gini", None, {"negative": "keep"}),
        (
            models.ParetoMixture(0.35, 0.3),
            "tail_gini",
            0.001,
            {"regime": "independent"},
        ),
    ],
)
def test_coverage_of_the_marginal_measures(model, measure, p, options):
    coverage, width = coverage_and_width(
        model,
        lambda x, y: getattr(tg, measure)(x, y, 100, p, **options),
        getattr(model, measure)(p or 0.05),
    )
    assert coverage >= 0.9
    assert width <= 1.6


@pytest.mark.parametrize(
    ("estimator", "truth"),
    [
        (lambda x, y: tg.weissman_quantile(x, 100, 1e-4), 1e-4**-0.3),
        (lambda x, y: tg.tail_kendall(x, y, 100), 0.5),
        (lambda x, y: tg.eta(x, y, 100), 1),
    ],
)
def test_coverage_of_the_others(estimator, truth):
    coverage, width = coverage_and_width(models.ClaytonPareto(0.3, 2), estimator, truth)
    assert coverage >= 0.9
    assert width <= 1.6


def test_a_negative_tail_gini_gets_an_interval():
    x, y = models.TransformedCauchy(0.3).sample(1000, rng=1)
    estimate = tg.tail_gini(np.where(y > 20, 0.1, x), y, 200, 0.001)
    low, high = estimate.confidence_interval()
    assert low < estimate.value < min(high, 0)


def test_an_outlier_widens_the_interval_to_hold_the_clean_estimate():
    x, y = models.TransformedCauchy(0.2).sample(2000, rng=1)
    spoiled = np.where(y == y.max(), 100, x)
    assert tg.mes(spoiled, y, 100).confidence_interval().low < tg.mes(x, y, 100).value


def test_an_interval_without_a_positive_tail():
    x, y = np.random.default_rng(1).normal(-10, 1, (2, 20_000))
    estimate = tg.mes(x, y, 400, negative="keep")
    low, high = estimate.confidence_interval()
    assert estimate.gamma is None
    assert high - low == pytest.approx(2 * 1.96 / 20, rel=0.1)


def test_too_few_joint_extremes_rule_nothing_out():
    x, y = models.SignedCauchy().sample(230, rng=2)
    assert tg.tail_kendall(x, y, 25, bandwidth=0.05).confidence_interval(0.9) == (-1, 1)


def test_the_stationary_bootstrap_sees_runs_of_extremes():
    x, y = models.TransformedCauchy(0.25).sample(1000, rng=1)
    # Nine copies of each row hold no more information, though the formula thinks so.
    nudge = 1 + 1e-9 * np.arange(9000)
    estimate = tg.mes(x.repeat(9) * nudge, y.repeat(9) * nudge, 900)
    options = {"method": "stationary-bootstrap", "resamples": 200}
    interval = estimate.confidence_interval(**options)
    assert 2 < np.ptp(interval) / np.ptp(estimate.confidence_interval()) < 4
    assert interval == estimate.confidence_interval(**options)
    path = tg.hill(x, [50, 100]).confidence_interval(**options, block_length=5)
    # Independent rows need next to no widening.
    assert np.allclose(path, tg.hill(x, [50, 100]).confidence_interval(), rtol=0.1)
    for estimator in tg.eta, tg.tail_kendall:
        estimate = estimator(x, y, [80, 120])
        low, high = estimate.confidence_interval(**options)
        assert np.all((low < estimate.value) & (estimate.value < high))


def test_the_bootstrap_names_its_missing_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "arch", None)
    with pytest.raises(ImportError, match="pip install arch"):
        tg.hill(range(1, 99), 10).confidence_interval(method="stationary-bootstrap")


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
def test_an_end_that_the_data_cannot_bound_is_infinite():
    x, y = tg.models.TransformedCauchy(0.4).sample(500, rng=1)
    for estimate in (
        tg.tail_gini(x**3, y, 6, method="mes"),
        tg.weissman_quantile(x**10, 1, 1e-9),
    ):
        low, high = estimate.confidence_interval()
        assert low < estimate.value < high == np.inf


@pytest.mark.parametrize("method", ["asymptotic", "robust"])
@pytest.mark.parametrize("estimator", [tg.mes, tg.eta])
def test_a_path_takes_memory_in_step_with_its_length(estimator, method):
    x, y = models.TransformedCauchy().sample(8000, rng=1)
    estimate = estimator(x, y, range(1500, 2000))
    tracemalloc.start()
    estimate.confidence_interval(method=method)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    # Each k's influence values, if all were held, would take over 8 MB.
    assert peak < 2e6


def test_an_integral_that_diverges_is_refused():
    assert integral(lambda t: t**-0.5, 0, 0.5, 1) == pytest.approx(2)
    for power in -1, -1.1, -2:
        with pytest.raises(ValueError, match="did not converge"):
            integral(lambda t, power=power: t**power, 0, 1)
