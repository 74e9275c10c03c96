"""The robust interval and `extreme_shortfall`, against the steps written out plainly."""

import numpy as np
import printed
import pytest
from scipy import fft, stats

import tailgini as tg
from tailgini._core.estimate import influence_of
from tailgini.formulas import extremes

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

LOSSES = tg.to_losses(tg.datasets.us_stock_prices()[["SP500", "JPM"]])
X, Y = LOSSES["JPM"].to_numpy(), LOSSES["SP500"].to_numpy()
N, K, P = len(X), 150, 0.001
D, THRESHOLD = K / (N * P), np.sort(X)[-K - 1]
LOG_EXCESS = np.log(X[X > THRESHOLD] / THRESHOLD)
GAMMA = LOG_EXCESS.mean()
CORRECTED = np.mean(LOG_EXCESS**2) / GAMMA - GAMMA
OF_GAMMA = np.zeros(N)
OF_GAMMA[X > THRESHOLD] = (LOG_EXCESS - GAMMA) / K


def margin(influence, time_series=True):
    independent = np.sqrt(N * influence.var())
    hac = np.sqrt(N * np.mean(fft.dct(influence, norm="ortho")[1:7] ** 2))
    if time_series:
        return stats.t(6).ppf(0.975) * max(independent, hac)
    return stats.norm.ppf(0.975) * independent


@pytest.mark.parametrize("time_series", [True, False])
def test_expected_shortfall(time_series):
    mean = np.sort(X)[-K:].mean()
    of_log = np.maximum(X - THRESHOLD, 0) / K / mean + np.log(D) * OF_GAMMA
    correction = np.exp(2 * (GAMMA - CORRECTED) * (1 - 1 / D))
    versions = mean * D**GAMMA, mean * D**CORRECTED * correction
    factor = np.exp(margin(of_log, time_series))
    estimate = tg.extreme_shortfall(X, K, P)
    assert (estimate.name, estimate.value) == ("ES", pytest.approx(versions[0]))
    assert estimate.confidence_interval(
        method="robust", time_series=time_series
    ) == pytest.approx((min(versions) / factor, max(versions) * factor))


def test_quantile():
    of_log = GAMMA * (X > THRESHOLD) / K + np.log(D) * OF_GAMMA
    correction = np.exp(2 * (GAMMA - CORRECTED) * (1 - 1 / D))
    versions = THRESHOLD * np.array([D**GAMMA, D**CORRECTED * correction])
    factor = np.exp(margin(of_log))
    assert tg.weissman_quantile(X, K, P).confidence_interval(
        method="robust"
    ) == pytest.approx((min(versions) / factor, max(versions) * factor))


def test_mes():
    worst = np.argsort(-Y)[:K]
    losses = np.maximum(X[worst], 0)
    of_log = np.log(D) * OF_GAMMA
    of_log[worst] += (losses - losses[-(K // 4) :].mean()) / K / losses.mean()
    versions = losses.mean() * D ** np.array([GAMMA, CORRECTED])
    factor = np.exp(margin(of_log))
    assert tg.mes(X, Y, K, P).confidence_interval(method="robust") == pytest.approx(
        (min(versions) / factor, max(versions) * factor)
    )


def test_the_correction_removes_a_bias_with_rho_of_minus_one():
    # The quantiles of a Burr tail, (1/u − 1)^γ, with no sampling error.
    falling = (200_000 / (np.arange(20_001) + 0.5) - 1) ** 0.3
    hill = np.log(falling[:-1] / falling[-1]).mean()
    assert hill > 0.315
    bias = extremes.bias_from_moments(falling, 20_000, -1)
    assert hill - bias == pytest.approx(0.3, abs=0.002)
    far = (
        falling[-1]
        * 1000 ** (hill - bias)
        * extremes.quantile_correction(bias, 1000, -1)
    )
    assert far == pytest.approx(9999**0.3, rel=0.01)


@pytest.mark.parametrize(("r", "share"), [(2, 1), (3, 0.5), (1.5, 0.7)])
def test_extended_gini_shortfall_keeps_its_share_of_the_bound(r, share):
    x, k = X[:2000], 80
    at_k, at_p = (share * tg.coherence_bound(1 - q, r) for q in (k / 2000, P))
    level = 1 - k / 2000
    intermediate = printed.expected_shortfall(x, level)
    intermediate += at_k * printed.tail_extended_gini(x, level, r)
    expected = intermediate * (k / (2000 * P)) ** printed.hill(x, k)
    estimate = tg.extreme_shortfall(x, k, P, r=r, loading=at_p)
    assert (estimate.name, estimate.value) == ("EGS", pytest.approx(expected))


def test_influence_on_egs_is_what_deleting_days_does():
    x, k = np.random.default_rng(1).pareto(4, 100_000) + 1, 20_000
    loading, positions = 0.8 * tg.coherence_bound(0.8, 3), np.argsort(-x)[:k]
    values = influence_of(tg.extreme_shortfall(x, k, 0.2, r=3, loading=loading))[
        positions
    ]
    for chosen in slice(0, 3000, 50), slice(9000, 12_000, 50):
        without = np.append(np.delete(x, positions[chosen]), np.ones(60))
        change = tg.extended_gini_shortfall(x, 0.8, 3, loading)
        change -= tg.extended_gini_shortfall(without, 0.8, 3, loading)
        assert values[chosen].sum() == pytest.approx(change, rel=0.03)


def test_nothing_is_extrapolated_above_k_over_n():
    assert tg.extreme_shortfall(X, 50, 0.05).value == pytest.approx(
        tg.expected_shortfall(X, 0.95)
    )


def test_claims_are_covered():
    rng, exact = np.random.default_rng(1), 1e-4**-0.45 / (1 - 0.45)
    claims = rng.pareto(1 / 0.45, (200, 2000)) + 1
    for k in 100, "auto":
        ends = [tg.extreme_shortfall(x, k, 1e-4).confidence_interval() for x in claims]
        low, high = np.transpose(ends)
        assert np.mean((low < exact) & (exact < high)) >= 0.9
        # At k = 100 the log has the standard error (log 500 + 1/(1 − γ))·γ/√k = 0.36.
        assert np.median(high / low) < 1.2 * np.exp(2 * 1.96 * 0.36)


def test_the_bootstrap_resamples_the_measure():
    """Clusters of equal shape move the level of the tail, and leave γ̂ nearly alone."""
    rng = np.random.default_rng(1)
    scale = np.repeat(np.where(rng.random(20) < 0.3, 1, 0.01), 200)
    x = scale * (rng.pareto(4, 4000) + 1)
    options = {"method": "stationary-bootstrap", "resamples": 99, "block_length": 200}
    widening = [
        np.ptp(np.log(estimate.confidence_interval(**options)))
        / np.ptp(np.log(estimate.confidence_interval()))
        for estimate in (tg.hill(x, 100), tg.extreme_shortfall(x, 100, 0.025))
    ]
    assert widening[0] < 1.4 < widening[1]


def test_a_large_k_gets_the_standard_error_of_a_trusted_one():
    k, trusted = 1000, round(N ** (2 / 3))
    d, worst = k / (N * P), np.argsort(-Y)[:k]
    threshold = np.sort(X)[-k - 1]
    log_excess = np.log(X[threshold < X] / threshold)
    of_log = np.zeros(N)
    of_log[threshold < X] = np.log(d) * (log_excess - log_excess.mean()) / k
    losses = np.maximum(X[worst], 0)
    of_log[worst] += (losses - losses[-(k // 4) :].mean()) / k / losses.mean()
    highest = losses.mean() * d ** log_excess.mean()
    high = tg.mes(X, Y, k, P).confidence_interval(method="robust").high
    assert high == pytest.approx(
        highest * np.exp(margin(of_log) * np.sqrt(k / trusted))
    )


def test_an_average_that_is_not_extrapolated_is_not_widened():
    k = 1000
    worst = np.argsort(-Y)[:k]
    losses, of_log = np.maximum(X[worst], 0), np.zeros(N)
    of_log[worst] = (losses - losses[-(k // 4) :].mean()) / k / losses.mean()
    ends = losses.mean() * np.exp(np.array([-1, 1]) * margin(of_log))
    assert tg.mes(X, Y, k).confidence_interval(method="robust") == pytest.approx(ends)


@pytest.mark.parametrize("measure", ["mes", "tail_gini"])
def test_it_covers_at_the_largest_automatic_k(measure):
    """The margin is exactly Pareto, so "auto" takes n^(2/3)."""
    model, rng = tg.models.GumbelPareto(0.3, 1.5), np.random.default_rng(0)
    low, high = np.transpose(
        [
            getattr(tg, measure)(
                *model.sample(5000, rng), "auto", P
            ).confidence_interval()
            for _ in range(100)
        ]
    )
    exact = getattr(model, measure)(P)
    assert np.mean((low < exact) & (exact < high)) >= 0.88


def gamma_law(value, k):
    return value * k / stats.gamma(k).ppf([0.975, 0.025])


@pytest.mark.parametrize("reduce_bias", [False, True])
@pytest.mark.parametrize("k", [K, 1000, 3000])
def test_hills_interval(k, reduce_bias):
    trusted = min(k, int(N ** (2 / 3)))
    top = np.sort(X)[-trusted - 1 :]
    excess = np.log(top[1:] / top[0])
    corrected = np.mean(excess**2) / excess.mean() - excess.mean()
    estimate = tg.hill(X, k, reduce_bias=reduce_bias)
    assert max(corrected, estimate.value) <= printed.hill(X, k) * (1 + 1e-12)
    low = gamma_law(estimate.value, trusted)[0]
    # The corrected version has five times Hill's variance.
    low = min(low, corrected / (1 + stats.norm.ppf(0.975) * np.sqrt(5 / trusted)))
    high = gamma_law(printed.hill(X, k), trusted)[1]
    ends = estimate.confidence_interval(method="robust", time_series=False)
    assert ends == pytest.approx((low, high))


def test_the_standard_error_never_falls_below_that_of_independent_days():
    """Extremes that are evenly spaced in time have a HAC error near zero."""
    x = np.full(3000, -1.0)
    x[::10] = np.tile(np.linspace(1, 3, 10), 30) + np.linspace(0, 1e-3, 300)
    estimate = tg.extreme_shortfall(x, 150, 0.05)
    level = 2 * stats.norm.cdf(stats.t(6).ppf(0.975)) - 1
    assert estimate.confidence_interval(method="clustered") == pytest.approx(
        estimate.confidence_interval(level), rel=1e-5
    )
    options = {"method": "stationary-bootstrap", "resamples": 50, "block_length": 100}
    assert estimate.confidence_interval(**options) == estimate.confidence_interval()


def test_clustered_needs_no_dates_or_gains():
    estimate = tg.hill(np.abs(X), K)
    assert np.ptp(estimate.confidence_interval(method="clustered")) > 1.17 * np.ptp(
        estimate.confidence_interval()
    )


def test_tail_gini_from_mes_counts_the_error_of_its_ratio():
    worst = np.argsort(-Y)[:K]
    losses = np.maximum(X[worst], 0)
    of_log = (np.log(D) + 1 / GAMMA + 1 / (2 - GAMMA)) * OF_GAMMA
    of_log[worst] += (losses - losses[-(K // 4) :].mean()) / K / losses.mean()
    gammas = np.array([GAMMA, CORRECTED])
    versions = losses.mean() * D**gammas * 2 * gammas / (2 - gammas)
    factor = np.exp(margin(of_log))
    estimate = tg.tail_gini(X, Y, K, P, method="mes")
    assert estimate.confidence_interval(method="robust") == pytest.approx(
        (min(versions) / factor, max(versions) * factor)
    )


def test_the_log_scale_is_shifted_by_the_mean_absolute_loss():
    estimate, size = tg.tail_gini(X, Y, K, negative="keep"), X[np.argsort(-Y)[:K]]
    ends = np.array(estimate.confidence_interval(method="robust"))
    down, up = np.log1p((ends - estimate.value) / np.abs(size).mean())
    assert down == pytest.approx(-up)


def test_a_short_position_mirrors_the_long_one():
    long, short = (
        tg.mes(x, Y, K, negative="keep").confidence_interval(method="robust")
        for x in (X, -X)
    )
    assert short == pytest.approx((-long.high, -long.low))


def test_under_independence_the_interval_allows_for_the_bias_of_whole_ranks():
    x, y = tg.models.GaussianPareto(0.4, 0.8).sample(20_000, rng=1)
    k, d = 30, 30 / (20_000 * 1e-5)
    estimate = tg.mes(x, y, k, 1e-5, regime="independent")
    # The mean of log{(k + 1)/i}, which η̂ gives for equal losses, where η = 1.
    shrinkage = np.log((k + 1) / np.arange(1, k + 1)).mean()
    excess = np.log(np.sort(x)[-k:] / np.sort(x)[-k - 1])
    gamma = max(excess.mean(), np.mean(excess**2) / excess.mean() - excess.mean())
    power = gamma - estimate.gamma + (1 - shrinkage) / estimate.eta
    high = estimate.confidence_interval(1e-9, method="robust").high
    assert high == pytest.approx(estimate.value * d**power)


def test_egs_past_the_coherence_bound_may_pass_a_cap():
    capped = np.minimum(np.random.default_rng(0).pareto(2, 3000) + 1, 8)
    assert tg.extreme_shortfall(capped, 100, 1e-4, loading=0.5, total_loss=8).value == 8
    assert tg.extreme_shortfall(capped, 100, 1e-4, loading=5, total_loss=8).value > 8
