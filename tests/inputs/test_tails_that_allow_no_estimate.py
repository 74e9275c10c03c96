"""Valid numbers whose tail cannot give an estimate: each refusal names the cause."""

import numpy as np
import pytest

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

X, Y = tg.models.TransformedCauchy(0.3).sample(1000, rng=1)
RNG = np.random.default_rng(1)
TWO_LEVELS = np.where(np.sort(Y)[-51] < Y, 2.0, RNG.random(1000))
REFUSED = {
    "p is out of reach": lambda: tg.weissman_quantile(X**10, 100, 1e-300),
    "only rank margins": lambda: tg.tqcc_test(np.maximum(X, np.quantile(X, 0.8)), Y),
    "too large for reduce_bias": lambda: tg.hill(
        np.random.default_rng(9).pareto(3, 40) + 1, 39, reduce_bias=True
    ),
    "x has no tail": lambda: tg.choose_k(np.r_[np.ones(100), -X]),
    "'ranks' needs it positive": lambda: tg.mes(
        X - np.median(X), Y, 600, k_gamma=50, method="ranks"
    ),
    "needs an exponent below 2": lambda: tg.tail_gini(X**10, Y, 100, method="mes"),
    "y is all tied": lambda: tg.tail_gini(X, TWO_LEVELS, 50),
    "TGV is not defined": lambda: tg.tail_gini_covariation(
        [1, -1, 2, -2, 5], [5, 4, 3, 2, 1], 4, negative="keep"
    ),
    "x is all tied": lambda: tg.tail_kendall(TWO_LEVELS, Y, 40),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_it_is_refused(cause):
    with pytest.raises(ValueError, match=cause):
        REFUSED[cause]()


def test_resamples_without_a_tail_are_counted_or_refused():
    x, options = (
        X - np.sort(X)[-61],
        {"method": "stationary-bootstrap", "resamples": 60},
    )
    with pytest.warns(tg.TailWarning, match="of 60 resamples gave no estimate"):
        tg.hill(x, 52).confidence_interval(**options)
    # Most resamples hold fewer than the three positive losses that k = 2 needs, or ties.
    lonely = np.r_[np.zeros(997), 1.0, 2.0, 3.0]
    with pytest.raises(ValueError, match="of 60 resamples gave no estimate"):
        tg.hill(lonely, 2).confidence_interval(**options, block_length=1)


def test_equal_largest_losses_are_named_and_are_no_cap():
    x = np.append(X, X.max())
    assert tg.extreme_shortfall(x, 100, 1e-6).value > x.max()
    with pytest.warns(tg.TailWarning, match="3 rows of x tie at its maximum"):
        assert tg.extreme_shortfall(np.append(x, x.max()), 100, 1e-6).value > x.max()
