"""Screening a long sample loses none of its largest values."""

import numpy as np
import pytest
from printed import close

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")


@pytest.mark.parametrize("order", ["random", "rising", "periodic", "tied"])
def test_long_samples_agree_with_a_full_sort(order):
    x, y = tg.models.TransformedCauchy().sample(100_000, rng=5)
    if order == "rising":
        x, y = np.sort(x), np.sort(y)
    if order == "periodic":
        # Every row that the screening looks at is huge.
        x[::16] += 1e6
        y[::16] += 1e9
    if order == "tied":
        x, y = np.ceil(x), np.ceil(y)
    k, ordered = 200, np.sort(x)
    assert tg.hill(x, k).value == close(np.log(ordered[-k:] / ordered[-k - 1]).mean())
    assert tg.mes(x, y, k).value == close(x[y > np.sort(y)[-k - 1]].sum() / k)
    assert tg.expected_shortfall(x, 0.998) == close(ordered[-k:].mean())
