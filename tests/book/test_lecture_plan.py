"""The lecturers' plan follows the chapters as they stand."""

import re
from itertools import pairwise

import pytest

from tools import notebooks
from tools.notebooks import tags
from tools.slides import slides

PAGE = (notebooks.CHAPTERS / "lecturers.md").read_text(encoding="utf-8")
PLAN = PAGE.partition("## A plan")[2].partition("\n## ")[0]
LECTURES = [line.split("|")[1:-1] for line in re.findall(r"^\| \d+ \|.*", PLAN, re.M)]


def exercises(text):
    """Spell out a list such as "1.1, 1.3 to 1.5"."""
    return {
        f"{chapter}.{number}"
        for chapter, first, last in re.findall(r"(\w)\.(\d+)(?: to \w\.(\d+))?", text)
        for number in range(int(first), int(last or first) + 1)
    }


@pytest.mark.parametrize("path", notebooks.lessons(), ids=lambda p: p.stem)
def test_it_has_each_lecture_and_sets_exercises_of_the_right_kind(path):
    cells = notebooks.read(path).cells
    lectures = [row for row in LECTURES if f"({path.name}" in row[1]]
    assert len(lectures) == sum("lecture-end" in tags(cell) for cell in cells) > 0

    to_compute, on_paper = set(), set()
    for cell in (cell for cell in cells if "exercise" in tags(cell)):
        kind = on_paper if "pen-and-paper" in tags(cell) else to_compute
        kind.add(re.match(r"### Exercise (\w\.\d+)", cell.source)[1])
    assert set() < exercises(" ".join(row[-2] for row in lectures)) <= to_compute
    assert exercises(" ".join(row[-1] for row in lectures)) == on_paper


@pytest.mark.parametrize("path", notebooks.lessons(), ids=lambda p: p.stem)
def test_each_lecture_has_the_slides_of_its_deck_and_time_for_them(path):
    deck = slides.deck(notebooks.read(path))
    ends = [number for number, slide in enumerate(deck, 1) if slide.ends_lecture]
    counts = [end - start for start, end in pairwise([0, *ends])]
    assert [int(row[2]) for row in LECTURES if f"({path.name}" in row[1]] == counts
    assert 3 * max(counts) <= 90
