"""The book's own homework gives right work full marks, in new courses and in old ones.

released-course.tar.xz is a folder that `make homework` made before it had `make marks`,
for the students ada and 007, with chapters 1 to 5.
"""

import ast
import csv
import tarfile
from pathlib import Path
from unittest import mock

import nbformat
import numpy as np
import pytest

from tools import notebooks, sweep
from tools.homework import homework, marks

pytestmark = pytest.mark.site

UNTIDY = "\nlosses = prices = portfolio = market = x = y = model = seed = k = None"


def places(notebook):
    cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    return [cell for cell in cells if "answer" in notebooks.tags(cell)]


def solutions(course, chapter):
    source = notebooks.read(
        course / "source" / homework.name_of(chapter) / chapter.name
    )
    return [cell.source for cell in places(source)]


def hand_in(course, chapter, student, answers):
    name = homework.name_of(chapter)
    notebook = notebooks.read(course / "release" / name / chapter.name)
    assert "show.check(" not in nbformat.writes(notebook)
    for cell, answer in zip(places(notebook), answers, strict=True):
        cell.source = answer
    (course / "submitted" / student / name).mkdir()
    nbformat.write(notebook, course / "submitted" / student / name / chapter.name)


def shares(course, chapter):
    """Return each student's share of the marks. nbgrader's own file has no quotes."""
    text = (course / "grades.csv").read_text(encoding="utf-8-sig")
    return {
        row["student_id"]: float(row["score"]) / float(row["max_score"])
        for row in csv.DictReader(text.replace("King, Jr", "King").splitlines())
        if row["assignment"] == homework.name_of(chapter)
    }


def by_nbgrader(course, chapter, student):
    notebooks.quieten()
    name = homework.name_of(chapter)
    homework.nbgrader(course, "autograde", name, "--force", f"--student={student}")
    homework.nbgrader(course, "export")
    return shares(course, chapter)[student]


def numbers_for(chapter, student):
    """Return code that gives each numerical answer as the student's own bare number."""
    lesson, answers = notebooks.lesson(notebooks.read(chapter)), []
    with mock.patch(
        "tailgini.show.check", lambda _, answer, *a, **k: answers.append(answer)
    ):
        end, said = sweep.run(lesson, f"seed = {homework.seed_of(chapter, student)}")
    assert end == "ran", said
    code = []
    for cell in (cell for cell in lesson.cells if "check" in notebooks.tags(cell)):
        calls = [n for n in ast.walk(ast.parse(cell.source)) if isinstance(n, ast.Call)]
        lines = []
        for call in (call for call in calls if ast.unparse(call.func) == "show.check"):
            answer = answers.pop(0)
            if not callable(answer) and isinstance(call.args[1], ast.Name):
                numbers = np.asarray(getattr(answer, "value", answer))
                if numbers.dtype.kind == "f":
                    rounded = np.vectorize(lambda v: float(f"{v:.5g}"))(numbers)
                    lines.append(f"{call.args[1].id} = {rounded.tolist()}")
        code.append("\n".join(lines))
    return code


@pytest.mark.parametrize("chapter", homework.CHAPTERS, ids=lambda p: p.stem)
def test_a_new_course(tmp_path, chapter):
    course = tmp_path / "course"
    homework.build(course, {"ada": {}, "007": {}, "bo": {}}, [chapter])
    solved = solutions(course, chapter)
    numbers = zip(solved, numbers_for(chapter, "007"), strict=True)
    by_hand = [f"{code}\n{values}" for code, values in numbers]
    hand_in(course, chapter, "ada", [code + UNTIDY for code in solved])
    hand_in(course, chapter, "007", by_hand)
    hand_in(course, chapter, "bo", by_hand)
    marks.mark_course(course)
    found = shares(course, chapter)
    assert found.pop("bo") < 1
    assert found == {"ada": 1, "007": 1}
    assert by_nbgrader(course, chapter, "007") == 1


@pytest.mark.parametrize("chapter", homework.CHAPTERS[:5], ids=lambda p: p.stem)
def test_a_released_course(tmp_path, chapter):
    with tarfile.open(Path(__file__).with_name("released-course.tar.xz")) as archive:
        archive.extractall(tmp_path)
    course = tmp_path / "course"
    solved = solutions(course, chapter)
    hand_in(course, chapter, "ada", solved)
    assert by_nbgrader(course, chapter, "ada") == 1
    # The first answer is left blank. The old checks read the names that the rest overwrite.
    hand_in(course, chapter, "007", ["", *(code + UNTIDY for code in solved[1:])])
    marks.mark_course(course)
    source = notebooks.read(
        course / "source" / homework.name_of(chapter) / chapter.name
    )
    points = [
        p for c in source.cells if (p := c.metadata.get("nbgrader", {}).get("points"))
    ]
    assert shares(course, chapter) == {"ada": 1, "007": sum(points[1:]) / sum(points)}
