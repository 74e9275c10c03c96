"""`make coverage`: the intervals' coverage and interval score. Rewrites data/recorded.

The method and its two tuning numbers were chosen on the markets in CHOSEN_ON, and on the same
laws for Hill and like ones for the regime, with other seeds. The cosines are the most
that keep every cell there at a coverage of 0.80. The figures come from MARKETS, whose
worst cell was known when that rule was applied, and is so not a held-out figure.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from math import inf
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from markets import Garch, Student, Volatility, histories, truth

import tailgini as tg
from tailgini import models
from tailgini._intervals import clustered, robust

RECORDED = Path(__file__).parents[1] / "data" / "recorded"
RUNS, VARIANT_RUNS = 500, 200
SIZES, CHANCES, SEED = (2500, 8000), (0.01, 0.001), 2026
CHOSEN_ON = [
    Student(3, 0.6),
    Student(5, 0.5),
    Garch(0.08, 0, 0.90, 6, 0.6),
    Garch(0.06, 0, 0.93, 7, 0.7),
    Garch(0.09, 0, 0.90, inf, 0.7),
    Garch(0.02, 0.12, 0.905, 7, 0.65),
    Garch(0.03, 0.09, 0.915, 6, 0.5),
    Garch(0.08, 0, 0.91, 7, 0.7, "variance"),
    Garch(0.10, 0, 0.89, inf, 0.7, "variance"),
    Garch(0.02, 0.13, 0.90, 7, 0.65, "factor"),
    Volatility(0.98, 0.5, 1, inf, 0.6),
    Volatility(0.99, 0.45, 0.8, 7, 0.65),
]
MARKETS = {
    "Student, 4 df": Student(4, 0.7),
    "Student, 3.5 df": Student(3.5, 0.4),
    "GARCH, two variances": Garch(0.05, 0, 0.94, 8, 0.55),
    "GARCH, one variance": Garch(0.07, 0, 0.92, 6, 0.6, "variance"),
    "GARCH, factor": Garch(0.10, 0, 0.88, 8, 0.6, "factor"),
    "leverage, two variances": Garch(0.01, 0.11, 0.925, 8, 0.6),
    "leverage, one variance": Garch(0.03, 0.10, 0.90, 6, 0.7, "variance"),
    "leverage, factor": Garch(0.04, 0.08, 0.91, 8, 0.6, "factor"),
    "stochastic volatility, Student": Volatility(0.985, 0.4, 1, 6, 0.6),
    "stochastic volatility, normal": Volatility(0.97, 0.55, 0.85, inf, 0.7),
}
LAWS = {f"Student, {df} df": df for df in (2.5, 3, 4, 5)} | {
    "Pareto": models.ClaytonPareto(0.3, 2),
    "Case I": models.TransformedCauchy(),
    "Case II": models.QuadrantStudent(),
    "Case III": models.SignedCauchy(),
    "Model 1(a)": models.ParetoMixture(0.35, 0.3),
    "Model 1(b)": models.ParetoMixture(0.4, 0.35),
    "Model 1(c)": models.ParetoMixture(0.6, 0.5),
    "Model 1(d)": models.ParetoMixture(0.5, 0.4),
    "Model 2": models.GaussianPareto(0.6, 0.9),
}
REGIMES = {
    "dependent": {
        **{name: MARKETS[name] for name in MARKETS if "df" in name or "one" in name},
        "Case I": LAWS["Case I"],
        "Gumbel copula, 1.5": models.GumbelPareto(0.3, 1.5),
    },
    "independent": {
        **{
            f"Gaussian copula, {r}": models.GaussianPareto(0.3, r)
            for r in (0.2, 0.5, 0.8)
        },
        "Model 1(d)": LAWS["Model 1(d)"],
        "stochastic volatility, normal": MARKETS["stochastic volatility, normal"],
    },
}
RUNS_BY_SIZE = {2500: 200, 30_000: 100, 250_000: 50}
MODELS = {
    **{name: ("dependent", LAWS[name]) for name in ("Case I", "Case II", "Case III")},
    "Clayton copula, 2": ("dependent", LAWS["Pareto"]),
    "Gumbel copula, 1.5": ("dependent", models.GumbelPareto(0.3, 1.5)),
    "Student copula, 4 df": ("dependent", models.StudentPareto(0.3, 0.5, 4)),
    "Student pair, 4 df": ("dependent", models.StudentPair(4, 0.5)),
    "Model 1(a)": ("independent", LAWS["Model 1(a)"]),
    "Gaussian copula, 0.5": ("independent", models.GaussianPareto(0.3, 0.5)),
    "Gaussian copula, 0.8": ("independent", models.GaussianPareto(0.3, 0.8)),
}


# The report's column, and the measure that it estimates.
COLUMNS = {
    "mes": "mes",
    "tail_gini": "tail_gini",
    "extreme_var": "value_at_risk",
    "extreme_es": "expected_shortfall",
    "extreme_egs": "egs",
    "value_at_risk": "value_at_risk",
    "expected_shortfall": "expected_shortfall",
    "egs": "egs",
    "sample_mes": "mes",
    "mes_dependent": "mes",
    "tail_gini_dependent": "tail_gini",
}
# An interval's method, its number of cosines, and ρ.
VARIANTS = [
    ("asymptotic", clustered.COSINES, robust.RHO),
    ("clustered", clustered.COSINES, robust.RHO),
    *(("robust", cosines, robust.RHO) for cosines in (4, 6, 8, 12, 16)),
    *(("robust", clustered.COSINES, rho) for rho in (-0.5, -0.75, -2.0)),
]


def interval_score(low, high, exact):
    """Of Gneiting and Raftery (2007), for 95% intervals."""
    return high - low + 40 * np.maximum(np.maximum(low - exact, exact - high), 0)


def score(value, low, high, exact: float) -> dict[str, float]:
    """Every figure is taken over the truth. A missing interval counts as a miss."""
    value, low, high = ratios = np.array([value, low, high], float) / exact
    scaled, one = np.arcsinh(ratios), np.arcsinh(1)
    logs = np.log(ratios[1:]) if np.all(low > 0) else [np.nan, np.nan]
    return {
        "coverage": np.mean((low <= 1) & (high >= 1)),
        "too low": np.mean(high < 1),
        "score": np.nanmean(interval_score(*scaled[1:], one)),
        "log score": np.mean(interval_score(*logs, 0)),
        "error": np.nanmean(np.abs(scaled[0] - one)),
        "median estimate": np.nanmedian(value),
        "median low": np.nanmedian(low),
        "median high": np.nanmedian(high),
    }


def reports(samples, p: float) -> pd.DataFrame:
    tables = (pd.DataFrame({"firm": x, "market": y}) for x, y in samples)
    return pd.concat([tg.tail_risk(table, "market", p=p) for table in tables])


def variant_rows(samples, p: float, exact: dict) -> list[dict]:
    """Each interval about the papers' estimators, with gains kept and an automatic k."""
    rows = []
    for method, cosines, rho in VARIANTS:
        with (
            patch.object(clustered, "COSINES", cosines),
            patch.object(robust, "RHO", rho),
        ):
            for measure in "mes", "tail_gini":
                fits = (
                    getattr(tg, measure)(x, y, k, p, negative="keep")
                    for x, y, k in samples
                )
                ends = [
                    (fit.value, *fit.confidence_interval(method=method)) for fit in fits
                ]
                row = {
                    "measure": measure,
                    "method": method,
                    "cosines": cosines,
                    "rho": rho,
                }
                rows.append(row | score(*np.transpose(ends), exact[measure, p]))
    return rows


def market_rows(name: str) -> dict[str, list[dict]]:
    market, seed = MARKETS[name], [SEED, list(MARKETS).index(name)]
    exact, tables = truth(market, CHANCES, seed), {"report": [], "methods": []}
    for n, p in product(SIZES, CHANCES):
        samples = histories(market, n, RUNS, [*seed, n])
        report, cell = reports(samples, p), {"market": name, "n": n, "p": p}
        for column, measure in COLUMNS.items():
            ends = (report[column + end] for end in ("", "_low", "_high"))
            row = cell | {"column": column}
            tables["report"].append(row | score(*ends, exact[measure, p]))
        with_k = [
            (x, y, int(k)) for (x, y), k in zip(samples, report["k"], strict=True)
        ]
        fewer = with_k[:VARIANT_RUNS]
        tables["methods"] += [cell | row for row in variant_rows(fewer, p, exact)]
    return tables


def hill_rows(name: str) -> dict[str, list[dict]]:
    law, rows = LAWS[name], []
    rng = np.random.default_rng([SEED, 100 + list(LAWS).index(name)])
    is_model = isinstance(law, models.Model)
    for n in SIZES:
        results = []
        for _ in range(2 * RUNS):
            x = law.sample(n, rng)[0] if is_model else rng.standard_t(law, n)
            fit = tg.hill(x, "auto")
            plain = fit.confidence_interval(method="asymptotic")
            results.append([fit.value, *fit.confidence_interval(), *plain])
        value, *ends = np.transpose(results)
        gamma = law.gamma if is_model else 1 / law
        rows.append({"law": name, "n": n} | score(value, *ends[:2], gamma))
        printed = score(value, *ends[2:], gamma)
        rows[-1] |= {"printed": printed["coverage"], "printed score": printed["score"]}
    return {"hill": rows}


def regime_rows(case: tuple[str, str]) -> dict[str, list[dict]]:
    (regime, name), rows = case, []
    law = REGIMES[regime][name]
    for n in SIZES:
        seed = [SEED, 200 + len(regime), list(REGIMES[regime]).index(name), n]
        if isinstance(law, models.Model):
            rng = np.random.default_rng(seed)
            samples = [law.sample(n, rng) for _ in range(200)]
        else:
            samples = histories(law, n, 200, seed)
        calls = reports(samples, CHANCES[0])["regime"]
        right, unsure = np.mean(calls == regime), np.mean(calls == "cannot tell")
        shares = {
            "right": right,
            "cannot tell": unsure,
            "wrong": abs(1 - right - unsure),
        }
        rows.append({"law": name, "regime": regime, "n": n} | shares)
    return {"regime": rows}


def size_rows(name: str) -> dict[str, list[dict]]:
    """The headline's error as the sample grows, beside that of paper 4's estimator."""
    (regime, model), p, rows = MODELS[name], CHANCES[1], []
    for n, runs in RUNS_BY_SIZE.items():
        rng = np.random.default_rng([SEED, 300 + list(MODELS).index(name), n])
        report = reports((model.sample(n, rng) for _ in range(runs)), p)
        cell = {"model": name, "regime": regime, "n": n, "runs": runs}
        cell["median k"] = report["k"].median()
        for measure, suffix in product(("mes", "tail_gini"), ("", "_independent")):
            if regime == "independent" or not suffix:
                ends = (report[measure + suffix + end] for end in ("", "_low", "_high"))
                exact = getattr(model, measure)(p)
                rows.append(cell | {"column": measure + suffix} | score(*ends, exact))
    return {"sizes": rows}


def main(names: list[str]) -> None:
    cases = [(regime, name) for regime, laws in REGIMES.items() for name in laws]
    studies = {
        "hill": (hill_rows, LAWS),
        "report": (market_rows, MARKETS),
        "regime": (regime_rows, cases),
        "sizes": (size_rows, MODELS),
    }
    quiet = {
        "initializer": warnings.simplefilter,
        "initargs": ("ignore", tg.TailWarning),
    }
    with ProcessPoolExecutor(**quiet) as pool:
        for study, parts in map(studies.get, names or studies):
            results = list(pool.map(study, parts))
            for name in results[0]:
                table = pd.DataFrame([row for each in results for row in each[name]])
                table.round(3).to_csv(RECORDED / f"coverage-{name}.csv", index=False)
                print(f"wrote data/recorded/coverage-{name}.csv", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
