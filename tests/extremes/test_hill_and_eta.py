"""Hill, Weissman and η agree with the printed formulas to 1e-10."""

import printed
import pytest
from printed import KS, close

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")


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
