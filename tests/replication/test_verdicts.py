"""The rule that scores a printed cell."""

import numpy as np
import pandas as pd
import pytest

from tailgini import _replication as replication
from tailgini._replication import Cell


def verdict(cell, others=0):
    cells = [cell, *[Cell("other", "1", 1.0, 0.1)] * others]
    return replication.compare(1, 1, cells)["verdict"][0]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (Cell("", "1.20", 1.2049), "reproduces"),
        (Cell("", "1.20", 1.2051), "differs"),
        (Cell("", "1.2", 1.24), "reproduces"),
        (Cell("", "6/7", 0.857), "differs"),
        (Cell("", "6/7", 0.3 / 0.35), "reproduces"),
        (Cell("", "5.0000", 5.27, 0.1), "reproduces"),
        (Cell("", "5.0000", 5.28, 0.1), "differs"),
        (Cell("", "0.70", 1.0, 0.15), "cannot be checked"),
        (Cell("", "0.70", 2.0, 0.15), "differs"),
        (Cell("", "0.01", 0.02, 0.03, scale=1), "reproduces"),
        (Cell("", "1.0", 1.0, other_data=True), "other data"),
        (Cell("", "1.0000", 1.27, 0.1, paper_error=0), "differs"),
        (Cell("", "1.0", 2.0, corrected=1.0, note="halved"), "after correction"),
        (Cell("", "1.0", 2.0, corrected=1.5, note="lowered"), "differs"),
        (
            Cell("", "1.0", 1.0, checkable=False, note="no variance"),
            "cannot be checked",
        ),
        (Cell("", "1.0", np.nan), "differs"),
    ],
)
def test_the_rule(cell, expected):
    assert verdict(cell) == expected


def test_the_rule_allows_for_the_number_of_cells():
    assert verdict(Cell("", "5.0000", 5.39, 0.1), others=9) == "reproduces"
    assert verdict(Cell("", "5.0000", 5.40, 0.1), others=9) == "differs"


def test_agreement_on_other_data_can_fail():
    printed = pd.DataFrame({"MES": ["1", "2", "3"]})
    errors = pd.DataFrame({"MES": [0.5] * 3})
    close = replication.agreement(
        printed, pd.DataFrame({"MES": [1.1, 2.1, 3.1]}), errors
    )
    assert close.loc["MES"].tolist() == pytest.approx([3, 1, 0.2, 2.2])
    turned = replication.agreement(printed, pd.DataFrame({"MES": [3, 2, 1]}), errors)
    assert turned.loc["MES"].tolist() == pytest.approx([3, -1, 4, 2])


def test_a_correction_must_be_stated():
    with pytest.raises(ValueError, match="needs a note"):
        verdict(Cell("a", "1.0", 2.0, corrected=1.0))


def test_monte_carlo_errors_of_a_normal_sample():
    values = np.random.default_rng(1).standard_normal(10**6)
    assert replication.mean_error(values) == pytest.approx(1e-3, rel=0.01)
    assert replication.sd_error(values) == pytest.approx(1e-3 / np.sqrt(2), rel=0.01)
    assert replication.median_error(values) == pytest.approx(1.2533e-3, rel=0.1)
