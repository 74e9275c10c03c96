"""What the asymptotic and normal intervals must do. test_frozen.py holds their values."""

import numpy as np
import pytest
from scipy import stats

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

ESTIMATORS = {
    "hill": lambda x, y, k: tg.hill(x, k),
    "eta": lambda x, y, k: tg.eta(x, y, k),
    "quantile": lambda x, y, k: tg.weissman_quantile(x, k, 0.1 * k / len(x)),
    "egs": lambda x, y, k: tg.extreme_shortfall(x, k, 0.1 * k / len(x), loading=None),
    "mes": lambda x, y, k: tg.mes(x, y, k, 0.1 * k / len(x)),
    "tail gini": lambda x, y, k: tg.tail_gini(x, y, k, 0.1 * k / len(x)),
    "from mes": lambda x, y, k: tg.tail_gini(x, y, k, 0.1 * k / len(x), method="mes"),
}
SAMPLES = {
    "losses": tg.models.TransformedCauchy().sample(1500, rng=1),
    "gains": tg.models.StudentPair(3, 0.3).sample(1500, rng=1),
    "no variance": tg.models.GaussianPareto(0.95, 0.6).sample(1500, rng=1),
}
every_estimator = pytest.mark.parametrize(
    "estimator", ESTIMATORS.values(), ids=ESTIMATORS
)


@every_estimator
@pytest.mark.parametrize(("x", "y"), SAMPLES.values(), ids=SAMPLES)
@pytest.mark.parametrize("method", ["asymptotic", "normal"])
def test_it_holds_the_estimate_and_widens_with_the_level(estimator, x, y, method):
    estimate = estimator(x, y, 60)
    levels = 0.5, 0.9, 0.99
    low, high = np.transpose(
        [estimate.confidence_interval(a, method=method) for a in levels]
    )
    assert low[2] < low[1] <= low[0] <= estimate.value <= high[0] < high[1] < high[2]


@every_estimator
def test_the_adjustments_vanish_in_a_large_sample(estimator):
    x, y = tg.models.GumbelPareto(0.2, 2).sample(400_000, rng=1)
    estimate = estimator(x, y, 20_000)
    normal = estimate.confidence_interval(method="normal")
    assert np.ptp(estimate.confidence_interval()) == pytest.approx(
        np.ptp(normal), rel=0.08
    )


def test_a_mean_of_losses_has_no_negative_end():
    x, y = tg.models.GaussianPareto(0.95, 0).sample(300, rng=1)
    assert tg.mes(x - 2, y, 10).confidence_interval(0.999).low >= 0


def test_the_interval_of_eta_reaches_one_for_equal_losses():
    x = np.arange(500.0)
    estimate = tg.eta(x, x, 30)
    assert estimate.value < 1 <= estimate.confidence_interval().high + 1e-12


@every_estimator
def test_the_normal_interval_follows_from_the_standard_error(estimator):
    estimate = estimator(*SAMPLES["losses"], 60)
    margins = stats.norm.ppf([0.05, 0.95]) * estimate.standard_error
    expected = estimate.value + margins
    if estimate.p is not None:
        expected = estimate.value * np.exp(margins / estimate.value)
    assert estimate.confidence_interval(0.9, method="normal") == pytest.approx(expected)


@pytest.mark.parametrize("gamma", [0.1, 0.2])
def test_the_standard_errors_near_the_limit_variances(gamma):
    """For X = Y with a Pareto tail, whose exact quantiles stand for a sample.

    The variances are those of k^(1/2)·(estimate/truth − 1), from the influence functions
    that the errata derive; `v` is a loss's tail probability over k/n.
    """
    n, k = 2_000_000, 20_000
    x = ((np.arange(n) + 0.5) / n) ** -gamma

    def variance(estimate):
        return k * (estimate.standard_error / estimate.value) ** 2

    assert variance(tg.hill(x, k)) == pytest.approx(1, rel=0.01)
    # MES: E[(v^(−γ) − 1)²] over the square of 1/(1 − γ).
    of_mes = 2 * gamma**2 * (1 - gamma) / (1 - 2 * gamma)
    assert variance(tg.mes(x, x, k)) == pytest.approx(of_mes, rel=0.2)
    # Tail Gini: each gap at depth t counts by 4t − 2 from the threshold up.
    v = (np.arange(10**6) + 0.5) / 10**6
    influence = 2 * (v**-gamma - 1) - 4 * gamma / (1 - gamma) * (1 - v ** (1 - gamma))
    of_gini = np.mean(influence**2) / (2 * gamma / (1 - gamma) / (2 - gamma)) ** 2
    assert variance(tg.tail_gini(x, x, k)) == pytest.approx(of_gini, rel=0.2)


def test_the_standard_error_of_tail_gini_is_that_of_the_corrected_theorem_4():
    """The errata of paper 3 give 2.72 for Case I's copula with γ = 0.3, as a limit."""
    model, k = tg.models.TransformedCauchy(0.3), 5000
    estimates = (tg.tail_gini(*model.sample(200_000, seed), k) for seed in range(15))
    scaled = [k**0.5 * each.standard_error / each.value for each in estimates]
    assert np.sqrt(np.mean(np.square(scaled))) == pytest.approx(2.72, rel=0.1)


@pytest.mark.parametrize("name", ["hill", "mes", "quantile"])
def test_changing_a_path_in_place_does_not_move_its_interval(name):
    x, y = SAMPLES["losses"]
    call = {"hill": (tg.hill, [x], []), "mes": (tg.mes, [x, y], [0.001])}
    estimator, data, rest = call.get(name, (tg.weissman_quantile, [x], [0.001]))
    sizes = np.array([40, 60])
    estimate = estimator(*data, sizes, *rest)
    before = np.array(estimate.confidence_interval())
    estimate.value[:], estimate.gamma[:], sizes[:] = 0, 0.1, 5
    assert np.array_equal(estimate.confidence_interval(), before)
