"""The public calls keep the values in frozen.json, so that a rewrite changes no number.

After a deliberate correction, run this file as a script and read the difference.
"""

import json
from functools import partial
from itertools import product
from pathlib import Path

import pytest

import tailgini as tg

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

FILE = Path(__file__).with_name("frozen.json")
BANKS, FIRES = -tg.datasets.us_bank_returns(), tg.datasets.danish_fires()
PAIRS = {
    "banks": (BANKS["GS"], BANKS["SP500"]),
    "hedge": (-BANKS["JPM"], BANKS["SP500"]),
    "fires": (FIRES["building"], FIRES["total"]),
}
P = 0.001
CALLS = {
    "hill": lambda x, y, k: tg.hill(x, k, reduce_bias=True),
    "quantile": lambda x, y, k: tg.weissman_quantile(x, k, P),
    "egs": lambda x, y, k: tg.extreme_shortfall(x, k, P, r=3, loading=None),
    "eta": tg.eta,
    "tau": tg.tail_kendall,
    "mes": partial(tg.mes, p=P, negative="keep"),
    "mes at k/n": partial(tg.mes, negative="drop"),
    "mes by ranks": partial(tg.mes, p=P, k_gamma=45, method="ranks"),
    "mes, independent": partial(tg.mes, p=P, k_eta=80, regime="independent"),
    "gini": partial(tg.tail_gini, p=P),
    "gini, independent": partial(
        tg.tail_gini, p=P, regime="independent", negative="keep"
    ),
    "gini from mes": partial(tg.tail_gini, p=P, method="mes", negative="keep"),
}
CASES = {
    f"{d}: {c}, k = {k}": (d, c, k) for d, c, k in product(PAIRS, CALLS, (61, "auto"))
}


def figures(data, call, k):
    """Return the estimate, its standard error and each interval; nothing if refused."""
    try:
        estimate = CALLS[call](*PAIRS[data], k)
    except ValueError:
        return []
    methods = "normal", "asymptotic", "clustered", "robust"
    ends = [end for m in methods for end in estimate.confidence_interval(method=m)]
    return [estimate.value, estimate.standard_error, *ends]


@pytest.mark.parametrize("case", CASES)
def test_it_keeps_its_values(case):
    frozen = json.loads(FILE.read_text())[case]
    assert figures(*CASES[case]) == pytest.approx(frozen, rel=1e-7)


if __name__ == "__main__":
    rows = {
        name: [float(f"{v:.9g}") for v in figures(*case)]
        for name, case in CASES.items()
    }
    FILE.write_text(json.dumps(rows).replace("], ", "],\n ") + "\n")
