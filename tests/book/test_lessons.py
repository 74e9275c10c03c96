"""A class can work in each lesson: change it, copy it, and answer in it."""

import itertools
import re

import nbformat
import pytest

from tools import notebooks, numbering, sweep
from tools.notebooks import tags

every_lesson = pytest.mark.parametrize(
    "path", notebooks.lessons(), ids=lambda p: p.stem
)


def lesson(path):
    return notebooks.lesson(notebooks.read(path))


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in tags(cell)]


def words(cells):
    """Count the prose; a formula or a link's address is at most a word."""
    text = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    text = re.sub(r"\$\$.*?\$\$|\$.*?\$", "x", text, flags=re.S)
    return len([word for word in text.split() if re.search(r"\w", word)])


def printed_by(notebook, changes=""):
    outcome, text = sweep.run(notebook, changes)
    assert outcome == "ran", text
    return text


def marks(text):
    return re.findall(r"^.*?: (correct|not answered yet|.*Hint:)", text, re.M)


@every_lesson
def test_layout(path):
    notebook = notebooks.read(path)
    cells = notebook.cells
    assert len(tagged(notebook, "parameters")) == 1
    assert len(tagged(notebook, "quick-check")) >= 3
    assert "further-reading" in tags(cells[-1])
    assert any("api.md#tailgini." in cell.source for cell in cells)
    assert any("show.slider(" in cell.source for cell in cells)
    assert any("cases=" in cell.source for cell in tagged(notebook, "check"))

    # One letter a cell. In JupyterLab a heading must end each folded solution.
    letters = {"exercise": "E", "answer": "A", "solution": "S", "check": "C"}
    outline = "".join(
        next((letters[t] for t in tags(cell) if t in letters), None)
        or ("#" if cell.source.startswith(("## ", "### ")) else ".")
        for cell in cells
    )
    assert outline.count("E") >= 5
    assert re.fullmatch(r"([#.]|EAS{2,}C?(?=[E#]))*", outline), outline
    assert re.search(r"[SC]#.*\..*E", outline), "no exercise stands in mid-lesson"
    for index in (i for i, letter in enumerate(outline) if letter == "E"):
        assert cells[index].source.startswith("### Exercise")
        assert re.fullmatch("#### Solution.*", cells[index + 2].source)
        assert cells[index + 2].metadata["jp-MarkdownHeadingCollapsed"]


@every_lesson
def test_length(path):
    assert words(notebooks.without(lesson(path), "proof", "solution").cells) <= 5000


@every_lesson
def test_proofs_and_exercises_for_pen_and_paper(path):
    cells = notebooks.read(path).cells
    for before, cell in itertools.pairwise(cells):
        if "proof" in tags(cell):
            assert cell.cell_type == "markdown"
            assert cell.source.startswith("**Proof"), cell.source
        if "pen-and-paper" in tags(cell):
            assert "exercise" in tags(cell)
        if "answer" in tags(cell):
            is_written = "pen-and-paper" in tags(before)
            assert (cell.cell_type == "markdown") == is_written, before.source
        if "exercise" in tags(cell):
            question = cell
        if "check" in tags(cell):
            assert "pen-and-paper" not in tags(question), question.source


@every_lesson
def test_things_are_numbered_in_order(path):
    notebook = notebooks.read(path)
    assert numbering.renumbered(notebooks.read(path), path.name) == notebook
    for cell in notebook.cells:
        labels = numbering.anchors(cell.source)
        if {"solution", "check"} & set(tags(cell)):
            assert not labels, "a worksheet would have a gap in its numbers"
        elif {"definition", "theorem"} & set(tags(cell)):
            assert labels[0].startswith(("definition", "theorem")), cell.source
        else:
            shown = re.findall(r"show\.(?:figure|slider|table)\(", cell.source)
            assert len(labels) >= len(shown), cell.source


def test_a_chapter_may_have_two_digits():
    text = "**Table 10.new.** See [Table 10.new](#table-10-new)."
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    (cell,) = numbering.renumbered(notebook, "10-more.ipynb").cells
    assert cell.source == "**Table 10.1.** See [Table 10.1](#table-10-1)."
    assert numbering.anchors(cell.source) == ["table-10-1"]


@pytest.mark.slow
@every_lesson
def test_visible_cells_run_alone_and_nothing_is_private(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = notebooks.read(path)
    visible = notebooks.without(notebook, "hide-input", "check")
    for cell in notebooks.lesson(notebook).cells + visible.cells:
        if cell.cell_type == "code":
            private = r"(tailgini|tg)\._[a-z]|import _|\breplication\.|\w\._[a-z]+\b"
            assert not re.search(private, cell.source), cell.source
    printed_by(visible)


@every_lesson
def test_each_check_passes_the_solution_and_no_solution_fixes_its_seed(path):
    """test_checks.py runs them at another seed."""
    notebook = lesson(path)
    stored = [o.get("text", "") for c in tagged(notebook, "check") for o in c.outputs]
    assert set(marks("".join(stored))) == {"correct"}
    for cell in tagged(notebook, "solution"):
        fixed = r"\b(seed|rng)=[\d\"']|default_rng\(\d"
        assert not re.search(fixed, cell.source), cell.source


@pytest.mark.slow
@every_lesson
def test_drawn_settings_run_or_stop_at_the_door(path):
    outcomes = []
    for changes in sweep.settings(path, 3, seed=7):
        outcome, text = sweep.run(lesson(path), changes)
        assert outcome != "failed", f"{changes}\n{text}"
        outcomes.append(outcome)
    assert "ran" in outcomes


@pytest.mark.parametrize(
    ("after", "outcome"),
    [
        (["if n < 9: raise ValueError('raise n')"], "stopped"),
        (["pass", "raise ValueError('late')"], "failed"),
        (["import numpy; numpy.log(0)"], "failed"),
        (["plt.plot([5], [5]); plt.xlim(0, 1); show.figure('a', alt='b')"], "failed"),
        (["plt.plot([5], [5]); show.figure('a', alt='b')"], "ran"),
    ],
)
def test_the_sweep_can_fail(after, outcome):
    first = "import matplotlib.pyplot as plt; from tailgini import show; n = 10"
    cells = [nbformat.v4.new_code_cell(source) for source in [first, *after]]
    cells[0].metadata.tags = ["parameters"]
    assert sweep.run(nbformat.v4.new_notebook(cells=cells), "n = 1")[0] == outcome
