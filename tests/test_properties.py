"""Axioms, scale and shift, and the order of the rows, on seeded random input."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

samples = st.lists(st.floats(-100, 100), min_size=24, max_size=24).map(np.array)
levels, powers = st.floats(0.05, 0.9), st.floats(1.05, 8)
seeds, scales = st.integers(0, 2**32), st.floats(1e-3, 1e3)


def shortfall(level, r, share):
    loading = share * tg.coherence_bound(level, r)
    return partial(tg.extended_gini_shortfall, level=level, r=r, loading=loading)


@given(samples, samples, levels, powers, st.floats(0, 1), scales)
def test_egs_is_coherent_up_to_the_bound(x, y, level, r, share, c):
    risk = shortfall(level, r, share)
    assert risk(x) <= risk(x + np.abs(y)) + 1e-9
    assert risk(x + y) <= risk(x) + risk(y) + 1e-9
    assert risk(c * x + 3) == pytest.approx(c * risk(x) + 3, abs=1e-7)
    assert risk(np.sort(x) + np.sort(y)) == pytest.approx(risk(x) + risk(y), abs=1e-9)
    assert risk(x) >= tg.expected_shortfall(x, level) >= tg.value_at_risk(x, level)


@given(levels, powers)
def test_egs_is_not_monotone_past_the_bound(level, r):
    risk = shortfall(level, r, 1.5)
    larger = np.ones(2000)
    smaller = larger * (np.arange(2000) >= 2000 * level + 2)
    assert risk(smaller) > risk(larger)


@given(samples, samples, levels, powers, scales)
def test_gini_measures_are_measures_of_variability(x, y, level, r, c):
    whole = partial(tg.extended_gini, r=r)
    for spread in (
        tg.gini_mean_difference,
        whole,
        partial(tg.tail_extended_gini, level=level, r=r),
    ):
        assert spread(np.full(24, c)) == 0
        assert spread(c * x + 7) == pytest.approx(c * spread(x), abs=1e-8)
        assert spread(x[::-1]) == spread(x) >= 0
    assert whole(x + y) <= whole(x) + whole(y) + 1e-9
    assert whole(x.reshape(-1, 2).mean(axis=1)) <= whole(x) + 1e-9


PAIRED = [
    tg.eta,
    tg.tail_kendall,
    tg.mes,
    partial(tg.mes, p=0.001, regime="independent", negative="keep"),
    partial(tg.tail_gini, p=0.001),
    partial(tg.tail_gini, p=0.001, regime="independent", method="mes"),
    lambda x, y, k: tg.hill(x, k, reduce_bias=True),
    lambda x, y, k: tg.weissman_quantile(x, k, 0.001),
    lambda x, y, k: tg.extreme_shortfall(x, k, 0.001, r=3, loading=None),
]
IN_UNITS = "MES", "tail Gini", "quantile", "EGS"
METHODS = "asymptotic", "clustered", "robust"


def with_interval(estimate, method=None):
    return [estimate.value, *estimate.confidence_interval(method=method)]


@given(seeds, st.sampled_from(PAIRED), st.sampled_from([60, "auto"]), st.booleans())
def test_the_order_of_the_rows_does_not_matter(seed, estimator, k, is_tied):
    x, y = tg.models.TransformedCauchy(0.3).sample(500, seed)
    if is_tied:
        x, y = x.round(1), y.round()
    order = np.random.default_rng(seed).permutation(500)
    shuffled = with_interval(estimator(x[order], y[order], k))
    assert shuffled == pytest.approx(with_interval(estimator(x, y, k)), rel=1e-9)


@given(seeds, st.sampled_from(PAIRED), scales, st.sampled_from(METHODS))
def test_x_scales_and_only_the_ranks_of_y_count(seed, estimator, c, method):
    x, y = tg.models.TransformedCauchy(0.3).sample(500, seed)
    estimate = estimator(x, y, 60)
    factor = c if estimate.name in IN_UNITS else 1
    changed = with_interval(estimator(c * x, np.log(y) + 50, 60), method)
    expected = factor * np.array(with_interval(estimate, method))
    assert changed == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("c", [1e-170, 1e170])
@pytest.mark.parametrize("estimator", PAIRED)
def test_intervals_are_right_where_squares_overflow_or_vanish(estimator, c):
    x, y = tg.models.SignedCauchy().sample(800, 4)
    estimate, scaled = estimator(x, y, 60), estimator(c * x, c * y, 60)
    factor = c if estimate.name in IN_UNITS else 1
    for method in METHODS:
        unscaled = np.divide(with_interval(scaled, method), factor)
        assert unscaled == pytest.approx(with_interval(estimate, method), rel=1e-8)


@given(seeds, st.floats(-1e6, 1e6))
def test_a_shift_moves_mes_and_leaves_tail_gini(seed, shift):
    x, y = tg.models.SignedCauchy().sample(300, seed)
    for measure, move in (tg.mes, shift), (tg.tail_gini, 0):
        before, after = (
            measure(v, y, 40, negative="keep").value for v in (x, x + shift)
        )
        assert after == pytest.approx(before + move, abs=1e-8)


@given(seeds, st.lists(st.floats(0.1, 2), min_size=3, max_size=3), st.integers(30, 90))
def test_contributions_add_up(seed, weights, k):
    rng = np.random.default_rng(seed)
    losses = pd.DataFrame(rng.standard_t(3, (400, 3)) + rng.standard_t(3, (400, 1)))
    total = losses @ np.multiply(weights, [1, 1, -1])
    parts = tg.tail_contributions(losses, np.multiply(weights, [1, 1, -1]), k).sum()
    for name in "mes", "tail_gini":
        whole = getattr(tg, name)(total, total, k, negative="keep").value
        assert parts[name] == pytest.approx(whole, rel=1e-12)
    assert parts["mes"] == pytest.approx(tg.expected_shortfall(total, 1 - k / 400))

    excess = (losses - np.sort(losses, axis=0)[-k - 1]).clip(lower=0) @ weights
    by_name = {2: weights[2], 0: weights[0], 1: weights[1]}
    parts = tg.excess_contributions(losses, by_name, k).sum()
    whole = tg.tail_gini(excess, excess, k, negative="keep").value
    assert parts["tail_gini"] == pytest.approx(whole, rel=1e-12)


@pytest.mark.parametrize("estimator", PAIRED)
def test_a_path_equals_its_points_and_the_input_is_untouched(estimator):
    x, y = tg.models.TransformedCauchy(0.3).sample(800, 4)
    x.flags.writeable = y.flags.writeable = False
    ks = [90, 40, 65]
    for method in METHODS:
        points = [with_interval(estimator(x, y, k), method) for k in ks]
        path = with_interval(estimator(x, y, ks), method)
        assert np.allclose(np.transpose(path), points, rtol=1e-10)


@pytest.mark.parametrize("estimator", PAIRED)
def test_changing_the_input_later_does_not_move_the_interval(estimator):
    x, y = tg.models.TransformedCauchy(0.3).sample(800, 4)
    estimate = estimator(x, y, 60)
    expected = estimator(x.copy(), y.copy(), 60).confidence_interval()
    x[:], y[:] = x[::-1] ** 2, -y
    assert estimate.confidence_interval() == expected


@pytest.mark.parametrize(
    "measure",
    [
        tg.gini_mean_difference,
        partial(tg.extended_gini, r=3),
        partial(tg.value_at_risk, level=0.9),
        partial(tg.expected_shortfall, level=0.9),
        partial(tg.tail_extended_gini, level=0.9),
        partial(tg.extended_gini_shortfall, level=0.9),
    ],
)
def test_a_table_gives_what_its_columns_give(measure):
    table = tg.datasets.us_bank_returns()[:300]
    before = table.copy()
    columns = {name: measure(table[name]) for name in table}
    assert all(type(value) is float for value in columns.values())
    assert measure(table).to_dict() == measure(table.T, axis=1).to_dict() == columns
    assert measure(table, axis=None) == measure(table.to_numpy().ravel())
    assert table.equals(before)
    interval = stats.bootstrap(
        (table["GS"],), measure, n_resamples=50, method="percentile", rng=1
    )
    assert (
        interval.confidence_interval.low
        < columns["GS"]
        < interval.confidence_interval.high
    )
