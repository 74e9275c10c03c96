"""Run the lessons with settings that a student might try.

    python -m tools.sweep DRAWS [NOTEBOOK ...]

A lesson must run to its end, or stop with a ValueError in the cell of parameters or
the one after it. No figure may leave a result off its axes.
"""

import contextlib
import gc
import io
import sys
import traceback
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from nbformat import NotebookNode

from tools import notebooks

PAIRS = [
    "TransformedCauchy(0.4)", "QuadrantStudent(3)", "SignedCauchy()",
    "ParetoMixture(0.35, 0.3)", "GaussianPareto(0.3, 0.6)", "StudentPareto(0.3, 0.5, 3)",
    "ClaytonPareto(0.3, 2)", "GumbelPareto(0.3, 2.5)", "TransformedCauchy(0.9)",
    "GaussianPareto(0.3, 0)", "GaussianPareto(0.6, -0.5)", "QuadrantStudent(30)",
    "ParetoMixture(0.3, 0.6)", "StudentPareto(0.1, -0.3, 8)", "ClaytonPareto(0.7, 0.1)",
    "GumbelPareto(0.2, 20)", "GaussianPareto(0.6, 0.99)", "QuadrantStudent(1.5)",
]  # fmt: skip
LAWS = [
    "norm()", "t(1.5)", "lognorm(0.7)", "poisson(3)", "uniform(-1, 2)", "pareto(1.2)",
    "bernoulli(0.02)", "norm(-50, 0.01)", "expon(scale=1e6)", "beta(0.5, 0.5)",
    "Normal(mu=1, sigma=2)", "binom(10, 0.5)", "gumbel_l()", "genpareto(0.4)",
]  # fmt: skip
VALUES = {
    "n": [50, 200, 500, 1000, 1000, 2000, 3000, 5000, 20_000],
    "k": [2, 5, 10, 25, 40, 70, 100, 150, 400],
    "p": [0.2, 0.05, 0.01, 0.002, 0.001, 0.0001, 1e-6],
    "level": [0.5, 0.8, 0.9, 0.975, 0.99, 0.999],
    "replications": [5, 20, 40],
}


def settings(path: Path, count: int, seed: int = 0) -> Iterator[str]:
    """Yield lines to add to the cell of parameters. The models come in turn."""
    (cell,) = (
        c for c in notebooks.read(path).cells if "parameters" in notebooks.tags(c)
    )
    names = {line.split(" =")[0] for line in cell.source.splitlines()}
    rng = np.random.default_rng([seed, int(path.name[:2])])
    source, models = (
        ("scipy.stats", LAWS) if path.name[:2] == "01" else ("tailgini.models", PAIRS)
    )
    for draw in range(count):
        # The first round changes only the model, as most students do.
        chosen = {
            name: values[rng.integers(len(values))]
            for name, values in VALUES.items()
            if name == "replications" or (draw + seed >= 8 and rng.random() < 0.7)
        }
        chosen |= {"seed": rng.integers(10**6)}
        chosen |= {"model": f"{source}.{models[(draw + seed) % len(models)]}"}
        lines = [f"{name} = {value}" for name, value in chosen.items() if name in names]
        yield "; ".join(["import scipy.stats, tailgini", *lines])


def clipped(fig: Figure) -> list[str]:
    """Name the lines and bars of which the axes hide more than half."""
    found = []
    for ax in fig.axes:
        box = np.sort([ax.get_xlim(), ax.get_ylim()]).T
        slack = 1e-9 * (box[1] - box[0])
        shapes = [(line.get_label(), line.get_xydata(), line) for line in ax.lines]
        for bars in ax.containers:
            if isinstance(bars, BarContainer) and bars:
                shapes.append(("bars", [bar.get_center() for bar in bars], bars[0]))
        for label, points, artist in shapes:
            points = np.reshape(points, (-1, 2)).astype(float)
            points = points[np.isfinite(points).all(axis=1)]
            # A line across the panel has one of its coordinates in the data's units.
            in_data = {
                id(ax.get_xaxis_transform("grid")): (True, False),
                id(ax.get_yaxis_transform("grid")): (False, True),
                id(ax.transAxes): (False, False),
            }.get(id(artist.get_transform()), (True, True))
            outside = ((points < box[0] - slack) | (points > box[1] + slack)) & in_data
            if len(points) and outside.any(axis=1).mean() > 0.5:
                found.append(f"{label} on {ax.get_xlabel()!r}/{ax.get_ylabel()!r}")
    return found


def run(notebook: NotebookNode, changes: str = "") -> tuple[str, str]:
    """Run the code in this process, drawing no pictures.

    Return "ran", "stopped" or "failed", with what it printed or why it ended.
    """
    matplotlib.use("Agg")
    notebooks.quieten()
    # Garbage from earlier work can warn as it goes, and that is not this lesson's fault.
    gc.collect()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    start = next(i for i, c in enumerate(cells) if "parameters" in notebooks.tags(c))
    names, printed, faults = {"__name__": "__main__"}, io.StringIO(), []

    def inspect(fig: Figure, file: io.IOBase, **_: object) -> None:
        faults.extend(f"cell {index} hides {what}" for what in clipped(fig))
        if isinstance(file, io.StringIO):
            file.write("<svg></svg>")

    with (
        mock.patch.object(Figure, "savefig", inspect),
        contextlib.redirect_stdout(printed),
        warnings.catch_warnings(record=False),
        plt.rc_context(),
    ):
        warnings.resetwarnings()
        for hidden in DeprecationWarning, ResourceWarning:
            warnings.simplefilter("ignore", hidden)
        warnings.showwarning = lambda text, *_: faults.append(f"cell {index}: {text}")
        for index, cell in enumerate(cells):
            source = cell.source + f"\n{changes}" * (index == start)
            try:
                exec(compile(source, f"cell {index}", "exec"), names)
            except Exception as error:
                if type(error) is ValueError and index in (start, start + 1):
                    return "stopped", str(error)
                trace = traceback.format_exc(limit=3)
                return "failed", f"{trace}in: {cell.source[:200]}"
            finally:
                plt.close("all")
    if faults:
        return "failed", "\n".join(dict.fromkeys(faults))
    return "ran", printed.getvalue()


def main(count: int, paths: list[Path]) -> None:
    for path in paths or notebooks.lessons():
        lesson, outcomes = notebooks.lesson(notebooks.read(path)), Counter()
        for changes in settings(path, count):
            outcome, text = run(lesson, changes)
            outcomes[outcome] += 1
            if outcome != "ran":
                print(f"{outcome}: {changes.partition('; ')[2]}\n  {text}", flush=True)
        print(f"{path.name}: {dict(outcomes)}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
