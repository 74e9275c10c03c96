"""The stored notebooks are whole, nbval can fail on them, and the lessons follow."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell

from tailgini.show._plotted import plotted
from tools import notebooks
from tools.records import scorecard

ROOT = notebooks.CHAPTERS.parent
every_notebook = pytest.mark.parametrize(
    "path", notebooks.paths(), ids=lambda p: p.stem
)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def shown(notebook, kind):
    return [o.data[kind] for o in outputs(notebook) if kind in o.get("data", {})]


def faults(notebook):
    """Name what nbval would pass in silence, and what a reader should never see."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    text = "\n".join([o.get("text", "") for o in outputs(notebook)])
    text += "\n".join(shown(notebook, "text/plain"))
    everything = nbformat.writes(notebook)
    found = {
        "not executed": [c.execution_count for c in code] != [*range(1, len(code) + 1)],
        "no output": code and not outputs(notebook),
        "truncated": re.search(
            r"(^|[\s\[])\.\.\.?([\s,]|$)|\w\.\.\.|rows x \d+ col", text
        ),
        "unchecked": re.search(
            r"(?i)nbval[-_]|raises-exception|skip-execution", everything
        ),
        "traceback or warning": any(
            o.output_type == "error" or o.get("name") == "stderr"
            for o in outputs(notebook)
        ),
        "machine path": re.search(
            r"site-packages|ipykernel_\d|/(home|root|tmp|Users)/", text
        ),
    }
    return [name for name, is_found in found.items() if is_found]


@every_notebook
def test_notebook_is_fully_executed_and_checked(path):
    assert faults(notebooks.read(path)) == []


@pytest.mark.slow
def test_the_faults_are_found():
    def table(rows, columns):
        source = f"import pandas\npandas.DataFrame(0, range({rows}), range({columns}))"
        return nbformat.v4.new_notebook(cells=[new_code_cell(source)])

    assert faults(table(3, 3)) == ["not executed", "no output"]
    assert faults(notebooks.execute(table(3, 3))) == []
    assert faults(notebooks.execute(table(200, 3))) == ["truncated"]
    assert faults(notebooks.execute(table(3, 200))) == ["truncated"]


PLOT = """
import matplotlib.pyplot as plt, pandas as pd
from tailgini import show
plt.plot([1, 2, 3], [1, {curve}, 9])
plt.bar([1], [{bar}])
plt.scatter([1], [{dot}])
plt.fill_between([1, 2], 0, {band})
show.figure("A caption.", alt="Four things.")
show.table(pd.Series([{cell}]))
"""
STORED = {"curve": 4, "bar": 2, "dot": 3, "band": 1, "cell": 0.123}


@pytest.mark.slow
def test_nbval_reports_a_changed_digit_or_curve_and_not_rounding_error(
    tmp_path, monkeypatch
):
    # The caller's options would change the report that is read below.
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    changes = [
        {},
        {"curve": 4 + 1e-12},
        *({key: 1.01 * v} for key, v in STORED.items()),
    ]
    cells = [new_code_cell(PLOT.format(**STORED)) for _ in changes]
    notebook = notebooks.execute(nbformat.v4.new_notebook(cells=cells))
    for cell, change in zip(notebook.cells, changes, strict=True):
        cell.source = PLOT.format(**STORED | change)
    nbformat.write(notebook, tmp_path / "copy.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-qrN"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.startswith("..FFFFF")
    assert done.stdout.count("mismatch 'text/x-plotted'") == 4


def test_a_long_curves_checksum_ignores_an_optimisers_noise_and_sees_a_change():
    def checksum(curve):
        figure = Figure()
        figure.subplots().plot(curve)
        return plotted(figure)

    curve = np.random.default_rng(0).lognormal(size=5000)
    assert checksum(curve * (1 + 1e-6)) == checksum(curve)
    assert checksum(curve * 1.002) != checksum(curve)
    assert checksum(np.append(curve[:-250], 1.01 * curve[-250:])) != checksum(curve)


@every_notebook
def test_markdown_reads_in_jupyterlab(path):
    for cell in notebooks.read(path).cells:
        if cell.cell_type == "markdown":
            assert not re.search(
                r"```\{|:::|\{\w[\w:]*\}`|^\(.*\)=$", cell.source, re.M
            )


@every_notebook
def test_figures_have_alt_text_and_a_caption(path):
    for cell in notebooks.read(path).cells:
        results = cell.get("outputs", [])
        images = [i for i, o in enumerate(results) if "image/png" in o.get("data", {})]
        # The site takes one alt text from a cell.
        assert len(images) <= 1
        for index in images:
            assert len(results[index].metadata["image/png"]["alt"]) > 20
            assert results[index + 1].data["text/markdown"].startswith("**Figure")


@pytest.mark.parametrize("page", scorecard.PAGES, ids=lambda p: p.stem)
def test_the_verdicts_are_copied_from_the_chapters(page):
    text = page.read_text(encoding="utf-8")
    assert text == scorecard.updated(page), "run `make refresh`"
    assert all(link in text for link in scorecard.headlines()["link"])


def test_every_paper_has_its_verdicts_and_every_table_its_tally():
    found, tallies = scorecard.conclusions(), scorecard.tallies()
    assert found["paper"].value_counts().reindex(range(1, 6)).ge(3).all()
    printed = {path.stem for path in (ROOT / "data" / "printed").glob("*.csv")}
    assert {f"paper{t.paper}-table{t.table}" for t in tallies.itertuples()} == printed


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("released").iterdir()), ids=lambda p: p.stem
)
@pytest.mark.slow
def test_a_saved_copy_of_a_released_lesson_still_runs(path, tmp_path):
    cells = map(new_code_cell, path.read_text(encoding="utf-8").split("\n# %%\n"))
    notebook = notebooks.execute(nbformat.v4.new_notebook(cells=list(cells)), tmp_path)
    assert len(shown(notebook, "image/png")) > 3
    # Chapter 1 takes ES at low levels on purpose, which draws a warning.
    warned = "".join(o.text for o in outputs(notebook) if o.get("name") == "stderr")
    assert set(re.findall(r"\w+Warning", warned)) <= {"TailWarning"}


def test_every_erratum_links_to_its_demonstration():
    text = (notebooks.CHAPTERS / "errata.md").read_text(encoding="utf-8")
    entries = re.findall(r"^- .*", text, re.M)
    assert len(entries) > 20
    assert [entry for entry in entries if ".ipynb#" not in entry] == []
