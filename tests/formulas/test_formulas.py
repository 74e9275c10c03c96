"""`tailgini.formulas` is small, stands alone, is right, and is the code that runs."""

import ast
import sys
from pathlib import Path

import numpy as np
import printed
import pytest
from printed import KS, close

import tailgini as tg
from tailgini.formulas import extremes, kendall, mes, shortfall, tail_gini

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

FILES = sorted(Path(tg.formulas.__file__).parent.glob("*.py"))
LOSSES = -tg.datasets.us_bank_returns()
X, Y = LOSSES["GS"], LOSSES["SP500"]


def test_they_import_only_numpy_scipy_and_each_other():
    nodes = [node for file in FILES for node in ast.walk(ast.parse(file.read_bytes()))]
    names = {a.name for n in nodes if isinstance(n, ast.Import) for a in n.names}
    froms = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    names |= {node.module.partition(".")[0] for node in froms if not node.level}
    assert {"numpy"} <= names <= {"numpy", "scipy", "math", "typing"}
    assert max(node.level for node in froms) == 1


def test_they_fit_in_500_lines_with_their_docstrings():
    lines = [line for file in FILES for line in file.read_bytes().splitlines()]
    assert sum(map(bool, lines)) <= 500


def test_on_whole_samples_they_give_the_printed_formulas(pair):
    (x, y), (xs, ys), ks = pair, (values.tolist() for values in pair), np.array(KS)
    assert extremes.hill(x, ks) == close([printed.hill(xs, k) for k in KS])
    assert extremes.eta(x, y, ks) == close([printed.eta(xs, ys, k) for k in KS])
    assert mes.tail_mean(x, y, ks) == close([printed.mes(xs, ys, k) for k in KS])
    for negative in "drop", "zero", "keep":
        expected = [printed.tail_gini(xs, ys, k, negative) for k in KS]
        assert tail_gini.tail_gini(x, y, ks, negative) == close(expected)
    assert kendall.tail_kendall(x, y, 40) == close(
        float(printed.tail_kendall(xs, ys, 40))
    )
    assert shortfall.expected_shortfall(x, 0.9) == close(
        printed.expected_shortfall(xs, 0.9)
    )


def test_a_tail_with_no_pair_of_losses_has_a_tail_gini_of_zero():
    x, y = np.array([-1.0, -2, -3, 4, 9, 1]), np.arange(6.0)[::-1]
    assert tail_gini.tail_gini(x, y, np.array([2, 3, 4])).tolist() == [0, 0, 0]


@pytest.mark.parametrize(("law", "gamma"), [("pareto", 0.5), ("uniform", -1)])
def test_the_moment_estimator_finds_an_index_of_either_sign(law, gamma):
    u = (np.arange(100_000) + 0.5) / 100_000
    x = u**-0.5 if law == "pareto" else 2 - u
    assert extremes.moment_estimator(x, 2000) == pytest.approx(gamma, abs=0.02)


def test_mes_with_the_moment_estimator_runs_in_a_study():
    def estimator(x, y, k=300, p=0.001):
        gamma = extremes.moment_estimator(x, k)
        return extremes.extrapolate(mes.tail_mean(x, y, k), k, len(x), p, gamma)

    model = tg.models.TransformedCauchy()
    study = tg.simulate(model, estimator, 5000, 200, seed=1)
    assert np.median(study.values) == pytest.approx(model.mes(0.001), rel=0.1)


@pytest.mark.parametrize(
    ("call", "formulas"),
    [
        (lambda: tg.mes(X, Y, 90, 0.001), [mes.tail_mean, extremes.extrapolate]),
        (lambda: tg.tail_gini(X, Y, 90, 0.001), [tail_gini.tail_gini, extremes.hill]),
        (lambda: tg.eta(X, Y, 90), [extremes.eta]),
        (lambda: tg.weissman_quantile(X, 90, 0.001), [extremes.weissman]),
        (lambda: tg.expected_shortfall(X, 0.95), [shortfall.expected_shortfall]),
        (
            lambda: tg.tail_kendall(X, Y, 90).confidence_interval(),
            [kendall.tail_kendall, kendall.likelihood_ratio],
        ),
        (
            lambda: tg.tail_risk(LOSSES, "SP500"),
            [mes.tail_mean, tail_gini.tail_gini, shortfall.extended_gini_shortfall],
        ),
        (
            lambda: tg.backtest(LOSSES, "SP500", window=3000, volatility=None),
            [mes.tail_mean, tail_gini.tail_gini, extremes.weissman],
        ),
    ],
)
def test_they_are_the_code_that_runs(call, formulas):
    run = set()
    sys.setprofile(lambda frame, *_: run.add(frame.f_code))
    try:
        call()
    finally:
        sys.setprofile(None)
    assert {formula.__code__ for formula in formulas} <= run
