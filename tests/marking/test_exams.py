"""The exams' marks add up, their data are the book's, and their schemes are right.

Each function named after a question works its figures out afresh: by the package, by
scipy, or by enumeration, in place of the scheme's own algebra.
"""

import itertools
import re

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import tailgini as tg
from tools import notebooks

NUMBER = re.compile(r"(?<![\d.])[−-]?\d+(?:\.\d+)?")
SCHEME = re.compile(r"<details.*?</details>", re.S)
MARKS = re.compile(r"\*\*\[(\d+)\]\*\*")
PRICES = tg.datasets.us_stock_prices()
LOSSES = -100 * PRICES.pct_change().dropna()
INDEX, N = LOSSES["SP500"].to_numpy(), len(LOSSES)
approx = pytest.approx


def paper(exam):
    return (notebooks.CHAPTERS / f"exam-{exam}.md").read_text(encoding="utf-8")


def questions(exam):
    return paper(exam).split("\n## Question ")[1:]


def numbers(text):
    return [n.lstrip("−-") for n in NUMBER.findall(MARKS.sub("", text))]


def rounds_to(value, printed):
    places = len(printed.partition(".")[2])
    room = 0.5001 * 10**-places if places or value > 100 else 1e-3
    return abs(abs(value) - float(printed)) <= room


def tabulates(text, first_cell, values):
    """Say whether a table's row holds these values, after its first cell."""
    row = re.search(rf"^\| {re.escape(str(first_cell))} \|(.*)", text, re.M)[1]
    return all(rounds_to(*pair) for pair in zip(values, numbers(row), strict=True))


def root(function, low, high):
    return optimize.brentq(function, low, high)


def around(value, margin):
    return value * np.exp([-margin, margin])


def exam_1_question_1(text):
    worst = np.sort(INDEX)[::-1]
    top = worst[:5].round(2)
    assert "{}, {}, {}, {} and {} per cent".format(*top) in text
    assert f"n={N}" in text
    for k in 50, 200, 400, 1600:
        assert tabulates(text, k, [worst[k], tg.hill(INDEX, k).value])
    assert np.log2(stats.fisk(4).isf(1e-9) / stats.fisk(4).isf(2e-9)) == approx(1 / 4)
    figures = [*np.log(top[:4] / top[4]), tg.hill(top, 4).value]
    for k, threshold, gamma in (200, 2.41, 0.325), (1600, 0.66, 0.684):
        d = k / (N * 0.0001)
        figures += [gamma / np.sqrt(k), d, threshold * d**gamma]
    weights = 2 * np.repeat([1, 0], 200) / 200 - 1 / 400
    return [*figures, 2 * 0.325 - 0.377, 200 * weights @ weights]


def exam_1_question_2(text):
    def shortfall(losses, level, loading):
        return tg.extended_gini_shortfall(losses, level, r=2, loading=loading)

    loan = np.repeat([0.0, 10, 50], [900, 80, 20])
    tail = loan[-50:]
    assert shortfall(loan, 0.95, 0.5) == approx(np.maximum.outer(tail, tail).mean())
    # At a loading of 1 the bond costs more than a certain loss, up to w = 1/2.
    for w in 0.1, 0.5:
        bond = np.arange(1000) >= 900 + 100 * w
        assert shortfall(1.0 * bond, 0.9, 1) == approx(1 - w + 2 * w * (1 - w))
    ends = np.array([0.9 + 1e-9, 1 - 1e-9])
    for name, loading in ("A", 0.5), ("C", 1):
        assert tabulates(text, name, tg.egs_weight(ends, 0.9, r=2, loading=loading))
    return [
        tg.value_at_risk(loan, 0.95),
        *(np.mean(tail == loss) for loss in (10, 50)),
        tg.expected_shortfall(loan, 0.95),
        tg.tail_extended_gini(loan, 0.95, r=2),
        shortfall(loan, 0.95, 0.5),
    ]


def exam_1_question_3(text):
    # The copula is that of two maxima with a shared term.
    w, draws = 3 / 4, np.random.default_rng(0).random((3, 400_000))
    u, v = np.maximum(draws[0] ** (1 / w), draws[1:] ** (1 / (1 - w)))
    joint = (u < 0.1) & (v < 0.1)
    assert joint.mean() == approx(0.1 ** (2 - w), rel=0.03)
    assert stats.kendalltau(u[joint], v[joint])[0] == approx(w / (2 - w), abs=0.02)
    x, y = [14, 11, 9, 8, 7], [6, 9, 4, 5, 3]
    assert tabulates(text, "$X$", x)
    assert tabulates(text, "$Y$", y)
    exponent = 1 - (2 - w) + 0.45
    right, wrong = 3 * 100**exponent, 3 * 100**0.45
    return [
        1 / (2 - w),
        exponent,
        right,
        wrong,
        wrong / right,
        stats.kendalltau(x, y)[0],
    ]


def exam_1_question_4(text):
    days = LOSSES.loc["2020"].nlargest(5, "SP500")
    assert " | ".join(f"{day.day} {day.month_name()}" for day in days.index) in text
    assert tabulates(text, "S&P 500", days["SP500"])
    assert tabulates(text, "JPMorgan Chase", days["JPM"])
    bank = days["JPM"].round(1).to_numpy()
    covariance = np.cov(bank, days["SP500"].rank())[0, 1]
    by_pairs = np.mean([a - b for a, b in itertools.combinations(bank, 2)])
    law = stats.pareto(3)
    milder = law.expect(lb=law.isf(0.01), ub=law.isf(0.005), conditional=True)
    limit = milder / law.expect(lb=law.isf(0.01), conditional=True)
    slopes = optimize.approx_fprime([5, 0.35], lambda t: np.log(t[0] * 25 ** t[1]))
    terms = slopes * [0.30, 0.025]
    variance, mes = terms @ [[1, 0.5], [0.5, 1]] @ terms, 5 * 25**0.35
    return [
        *(limit, bank.mean(), 4 * covariance, covariance, by_pairs),
        *(*terms, variance, variance**0.5, mes),
        *around(mes, 1.96 * variance**0.5),
        *around(mes, 2.45 * 0.25),
    ]


def exam_1_question_5(text):
    losses, columns = tg.to_losses(PRICES[["SP500", "JPM"]]), []
    for volatility in None, "garch":
        result = tg.backtest(losses, "SP500", volatility=volatility, k=50)
        hits = result.forecasts.eval("loss > value_at_risk")
        after = hits.rolling(2).sum().eq(2).sum()
        score = 100 * result.tests["quantile_loss"].item()
        columns.append([hits.sum(), after, hits.rolling(250).sum().max(), score])
    names = re.findall(r"^\| (\w.*?) \|", text, re.M)
    for name, *values in zip(names, *columns, strict=True):
        assert tabulates(text, name, values)
    assert f"each of {len(hits)} days" in text
    expected = 7312 * np.array([0.01, 0.99])
    kupiec = stats.power_divergence([79, 7312 - 79], expected, lambda_=0).statistic
    volatility = np.sqrt(0.05 + 0.10 * 9**2 + 0.85)
    tail = stats.pareto(1 / 0.2, scale=2.6 * volatility)
    true, false = (np.r_[np.linspace(0.1, 5.2, 499), loss] for loss in (5, 52.5))
    rise = tg.hill(false, 50).value - tg.hill(true, 50).value
    far = [tg.weissman_quantile(x, 50, 1 / 500).value for x in (true, false)]
    return [
        *(expected[0], kupiec, 100 * 24 / 159, 100 / 79),
        *(volatility, tail.ppf(0), tail.mean()),
        *(0.95, 100 * (1 - 0.95 / 2), 52.5 / 5, rise, far[1] / far[0]),
    ]


def exam_2_question_1(text):
    excesses = INDEX[INDEX > 3] - 3
    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    assert rf"\hat\gamma={shape:.2f}$ and $\hat\sigma={scale:.2f}" in text
    assert f"{N} days" in text
    assert f"on {len(excesses)} days" in text
    maxima = LOSSES["SP500"].groupby(LOSSES.index.year).max()
    assert f"In {(maxima <= 3).sum()} of the {len(maxima)} years" in text
    law, rate, counts = stats.genpareto(0.28, 3, 0.97), 104 / 33, np.arange(60)
    chances = stats.poisson.pmf(counts, rate)
    level = root(lambda x: chances @ law.cdf(x) ** counts - 0.95, 3, 50)
    assert f"is {law.isf(0.001 * N / 104):.2f}%" in text
    shortfall, error = law.expect(lb=6.56, conditional=True), 1.28 / np.sqrt(104)
    return [
        *(0.95, rate, law.sf(level), level),
        *(error, 0.28 - 1.96 * error, 0.28 + 1.96 * error),
        *((shortfall - 6.56) * (1 - 0.28), shortfall, 33 * chances[0]),
        root(lambda index: stats.poisson.pmf(0, index * rate) - 14 / 33, 0.01, 1),
    ]


def exam_2_question_2(text):
    rows = re.findall(r"^\| \d \|(.*)\|$", text.replace("−", "-"), re.M)
    table = np.array([row.split("|") for row in rows], float)
    total = table[:, 3]
    assert (table[:, :3].sum(1) == total).all()
    signs = np.sign(np.subtract.outer(total, total))
    gini = np.array([np.mean(np.subtract.outer(x, x) * signs) for x in table.T])
    assert gini == approx([-3, -1, 1, 3] @ table / 8)
    capital = tg.extended_gini_shortfall(np.r_[[0] * 36, total], 0.9, r=2, loading=0.5)
    return [*table.mean(0), *gini, *(table.mean(0) + gini / 2)[:3], capital]


def exam_2_question_3(text):
    def tail_copula(u, v, w=1 / 8, t=1e-7):
        copula = min(1 - t * u, (1 - t * v) ** w) * (1 - t * v) ** (1 - w)
        return (t * u + t * v - 1 + copula) / t

    for u, v in (1, 1), (0.1, 2), (3, 0.5):
        assert tail_copula(u, v) == approx(min(u, v / 8), rel=1e-4)
    limit = integrate.quad(lambda x: min(x**-3, 1 / 8), 0, np.inf)[0]
    d, figures = 200 / (N * 0.001), []
    for name, firm in ("General Electric", "GE"), ("Best Buy", "BBY"):
        x = LOSSES[firm].to_numpy()
        mean = LOSSES.nlargest(200, "SP500")[firm].mean()
        output = [tg.hill(x, 200).value, tg.eta(x, INDEX, 200).value, mean]
        assert tabulates(text, name, output)
        gamma, eta, mes = np.round(output, 2)
        exponent = 1 - 1 / eta + gamma
        figures += [mes * d**gamma, exponent, mes * d**exponent]
    assert f"lost {LOSSES.nlargest(8, 'SP500')['BBY'].mean():.2f}%" in text
    signs = np.repeat([1, -1], [15, 5])
    multiplier = root(lambda m: np.sum(signs / (1 + m * signs)), -0.9, 0.9)
    weights = 1 / (20 * (1 + multiplier * signs))
    statistic = -2 * np.log(20 * weights).sum()
    return [limit, 16 * limit, d, *figures, *1 / weights[[0, -1]], statistic]


def exam_2_question_4(text):
    normal = stats.norm.cdf
    assert tabulates(text, r"$\Phi(z)$", normal([0.54, 1.13, 1.65, 2.27]))
    grid = (np.arange(2000) + 0.5) / 2000
    influence = 2 * np.abs(np.subtract.outer(grid, grid)).mean(1)
    covariances = np.correlate([1, 1, 1], [1, 1, 1], "full")
    shrink = np.sqrt(covariances[2] / covariances.sum())
    figures = [1 / influence.var(), covariances.sum(), 2 * normal(1.96 * shrink) - 1]
    for k, bias, spread in (100, 0.010, 0.032), (400, 0.040, 0.016):
        assert tabulates(text, k, [bias, spread])
        low, high = normal([-1.96 * spread, 1.96 * spread], bias, spread)
        figures += [np.hypot(bias, spread), bias / spread, high - low]
    for row in re.findall(r"^\| [ABC] \|(.*)", text, re.M):
        low, high = np.array(numbers(row), float).reshape(4, 2).T
        figures.append(np.mean(high - low + 40 * abs(np.clip(10, low, high) - 10)))
    return figures


def exam_2_question_5(text):
    shares, chances = np.array([0.9, 0.1]), np.array([0.002, 0.082])
    after_one = shares * chances / (shares @ chances)
    variance = np.array([1, -1]) @ (0.3**2 * np.array([[1, 0.9], [0.9, 1]])) @ [1, -1]
    pvalues = [0.015, 0.030, 0.040]
    # Holm's method is Bonferroni's test of every set that holds the pair.
    sets = [s for size in (1, 2, 3) for s in itertools.combinations(pvalues, size)]
    holm = [max(len(s) * min(s) for s in sets if p in s) for p in pvalues]
    return [
        *(shares @ chances, after_one @ chances),
        *(2.5, *stats.poisson.cdf(4, [2.5, 5])),
        *(variance, variance**0.5, 9 / 6, *around(9 / 6, 2.78 * variance**0.5), *holm),
    ]


@pytest.mark.filterwarnings("ignore::tailgini.TailWarning")
@pytest.mark.parametrize("number", range(1, 6))
@pytest.mark.parametrize("exam", [1, 2])
def test_the_scheme_holds_the_right_figures_and_no_others(exam, number):
    text = questions(exam)[number - 1]
    asked = SCHEME.sub("", text)
    figures = [float(x) for x in globals()[f"exam_{exam}_question_{number}"](asked)]
    printed = numbers("".join(SCHEME.findall(text)))
    assert [x for x in figures if not any(rounds_to(x, p) for p in printed)] == []
    given = numbers(asked + paper(exam).partition("<details")[0])
    derived = [p for p in printed if "." in p and p not in given]
    assert [p for p in derived if not any(rounds_to(x, p) for x in figures)] == []


@pytest.mark.parametrize("exam", [1, 2])
def test_the_marks_add_up(exam):
    totals = []
    for question in questions(exam):
        parts = [int(m) for m in MARKS.findall(SCHEME.sub("", question))]
        steps = [sum(map(int, MARKS.findall(s))) for s in SCHEME.findall(question)]
        assert steps == parts
        totals.append(sum(parts))
    assert totals == [20] * 5


@pytest.mark.parametrize(("exam", "df"), [(1, 6), (2, 4)])
def test_the_critical_values(exam, df):
    assert f"is {stats.chi2.ppf(0.95, 1):.2f}," in paper(exam)
    normal, student = stats.norm.ppf(0.975), stats.t.ppf(0.975, df)
    assert f"$t_{df}$ are {normal:.2f} and {student:.2f}" in paper(exam)
