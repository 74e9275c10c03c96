"""The committed worksheets are the chapters' lessons, and run anywhere."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from tools import notebooks
from tools.notebooks import tags
from tools.worksheets import worksheets

CHAPTER = notebooks.CHAPTERS / "03-tail-gini-dependence.ipynb"
every_lesson = pytest.mark.parametrize(
    "path", notebooks.lessons(), ids=lambda p: p.stem
)


def test_there_is_one_for_each_chapter():
    names = [path.name for path in sorted(worksheets.FOLDER.glob("*.ipynb"))]
    assert names == [path.name for path in notebooks.lessons()]


@every_lesson
def test_it_is_not_stale(path):
    stored = (worksheets.FOLDER / path.name).read_text(encoding="utf-8")
    assert stored == worksheets.text(path, worksheets.stored_address()), (
        "run `make worksheets`"
    )


@every_lesson
@pytest.mark.slow
def test_it_runs_unanswered_and_each_check_hints_at_a_wrong_answer(path, tmp_path):
    sheet = notebooks.read(worksheets.FOLDER / path.name)
    found = [tag for cell in sheet.cells for tag in tags(cell)]
    assert found.count("answer") == found.count("exercise") >= 5
    assert not {"solution", "replication"} & set(found)
    assert not any(
        cell.get("outputs") or "wrong" in cell.metadata for cell in sheet.cells
    )
    # Only the chapter on GARCH may need an extra.
    if path.stem != "09-backtest":
        sheet.cells[2].source += "\nsys.modules['arch'] = None"
    checks = [cell for cell in notebooks.read(path).cells if "check" in tags(cell)]
    # The wrong answers come last, so that the worksheet first runs as it is handed out.
    for check in checks:
        sheet.cells += map(new_code_cell, [check.metadata["wrong"], check.source])
    outputs = [
        o
        for cell in notebooks.execute(sheet, tmp_path).cells
        for o in cell.get("outputs", [])
    ]
    printed = "".join(o.get("text", "") for o in outputs)
    marks = re.findall(r"^.*?: (correct|not answered yet|.*Hint:)", printed, re.M)
    count = sum(check.source.count("show.check(") for check in checks)
    assert marks[:count] == ["not answered yet"] * count
    assert [mark.endswith("Hint:") for mark in marks[count:]] == [True] * count
    assert [o.text for o in outputs if o.get("name") == "stderr"] == []
    assert list(tmp_path.iterdir()) == []


@every_lesson
def test_with_an_address_no_link_needs_another_file(path):
    sheet = worksheets.worksheet(path, "https://github.com/OWNER/NAME")
    text = "\n".join(
        cell.source for cell in sheet.cells if cell.cell_type == "markdown"
    )
    links = re.findall(r"\]\(([^)\s]*(?:#|\.ipynb|\.md|\.html)[^)\s]*)\)", text)
    assert any(
        link.startswith("https://owner.github.io/NAME/chapters/") for link in links
    )
    for link in links:
        assert link.startswith("https://") or f'<a id="{link[1:]}"' in text


def test_the_reference_pages_are_not_stale():
    made = worksheets.files(worksheets.stored_address())
    stored = worksheets.FOLDER.glob("*/*.md")
    assert {path: path.read_text(encoding="utf-8") for path in stored} == {
        path: text for path, text in made.items() if path.suffix == ".md"
    }, "run `make worksheets`"


def prose(notebook):
    return "\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")


def links_to_files(text):
    return re.findall(r"\]\((?!http)([^)\s#]+\.\w+)(?:#([^)\s]*))?\)", text)


def test_without_an_address_every_link_stays_in_the_folder():
    made, count = worksheets.files(""), 0
    for path, text in made.items():
        if path.suffix == ".ipynb":
            text = prose(nbformat.reads(text, 4))
        for name, fragment in links_to_files(text):
            target, count = made[Path(os.path.normpath(path.parent / name))], count + 1
            if fragment.startswith("cell-id="):
                assert f'"id": "{fragment.removeprefix("cell-id=")}"' in target
            elif fragment:
                assert f"#-{unquote(fragment)}\n" in target.replace(" ", "-")
    assert count > 100


def test_homework_without_an_address_links_to_no_file():
    sheet = worksheets.worksheet(CHAPTER, "", for_homework=True)
    assert links_to_files(prose(sheet)) == []


@pytest.mark.parametrize(
    ("address", "site"),
    [
        ("https://github.com/Ada/book", "https://ada.github.io/book"),
        ("https://github.com/Ada/Ada.github.io", "https://ada.github.io"),
        ("https://github.com/Ada/bo.github.io", "https://ada.github.io/bo.github.io"),
    ],
)
def test_links_lead_to_the_repositorys_own_site(address, site):
    text = prose(worksheets.worksheet(CHAPTER, address))
    assert set(re.findall(r"\((https://[^)\s]*)/chapters/", text)) == {site}
