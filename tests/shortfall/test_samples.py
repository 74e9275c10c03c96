"""The measures of one sample agree with the printed formulas to 1e-10."""

import printed
import pytest
from printed import close

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")


def test_gini_measures(pair):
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
