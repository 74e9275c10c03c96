"""Tail Kendall's tau and its likelihood agree with the printed formulas to 1e-10."""

import numpy as np
import printed
import pytest
from printed import KS, close
from scipy import stats

import tailgini as tg
from tailgini._intervals import jackknife, likelihood
from tailgini.formulas import kendall

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")


@pytest.mark.parametrize("rows_at_once", [5, 256])
def test_tail_kendall(pair, rows_at_once, monkeypatch):
    monkeypatch.setattr(kendall, "_AT_ONCE", rows_at_once)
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


def test_an_interval_wholly_past_one_is_cut_to_that_point():
    a = np.linspace(1.4, 1.6, 50)
    pseudo = jackknife.PseudoValues(np.arange(49), a, np.ones(50), np.ones(50))
    assert likelihood.bounds(pseudo, 1.96) == (1, 1)
