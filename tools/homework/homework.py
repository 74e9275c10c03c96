"""Turn a class list into an nbgrader course, with homework for chapters 1 to 5 and 9.

The list is a CSV file with a column `id`, and may have first_name, last_name and email.
Or it is the gradebook, exported from Canvas or Moodle.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from nbgrader.api import Gradebook

from tools import notebooks
from tools.homework import class_list
from tools.homework.marking.submission import UNANSWERED
from tools.notebooks import tags
from tools.worksheets import worksheets

CHAPTERS = [p for p in notebooks.lessons() if int(p.name[:2]) in (1, 2, 3, 4, 5, 9)]
CONFIG = f"""\
c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "tailgini"
c.ClearSolutions.code_stub = {{"python": "# Replace each ... above with your answer."}}
c.ClearSolutions.text_stub = "{UNANSWERED}"
# The lesson's simulations run again at marking, on whatever machine that is.
c.Execute.timeout = 600
"""
HOW_TO = (
    "*This is homework. Put your student id between the quotes below: it sets `seed`, and "
    "so your numbers. Leave the other parameters as they are. Write each answer in the "
    "cell under its exercise, in place of the `...`. The marker runs the whole notebook "
    "afresh, and wants a number to five significant digits.*"
)
SEED = """\
import os
import pathlib
import zlib

if os.environ.get("NBGRADER_EXECUTION") == "autograde":
    # The folder says whose work this is, whatever was typed above.
    student_id = pathlib.Path.cwd().parent.name
own_seed = zlib.crc32(f"{name}/{{str(student_id).strip().lower()}}".encode()) >> 2
class_seeds = {seeds}
if not student_id or (class_seeds and own_seed not in class_seeds):
    print(f"{{student_id!r}} is not on the class list. Mend it, and run again from the top.")"""
MARK = """\
### BEGIN HIDDEN TESTS
import functools

{check}
### END HIDDEN TESTS"""
STRICT = "@functools.partial(show.standalone, strict=True)"


def name_of(chapter: Path) -> str:
    return f"chapter{int(chapter.name[:2])}"


def seed_of(chapter: Path, student: str) -> int:
    return zlib.crc32(f"{name_of(chapter)}/{student.lower()}".encode()) >> 2


def assignment(chapter: Path, students: list[str]) -> NotebookNode:
    """Return the lecturer's copy: the lesson, and its checked and written exercises."""
    address = worksheets.repository_url(worksheets.stored_address())
    sheet = worksheets.worksheet(chapter, address, for_homework=True)
    title, how_to, install, *rest = sheet.cells
    how_to.source = HOW_TO
    seeds = sorted(seed_of(chapter, student) for student in students)
    seed = new_code_cell(SEED.format(name=name_of(chapter), seeds=seeds))
    seed.metadata.jupyter = {"source_hidden": True}
    identity = new_code_cell('student_id = ""')
    cells, exercise = [title, how_to, install, identity, seed], []
    for cell in rest:
        if "exercise" in tags(cell):
            exercise = [cell]
        elif "answer" in tags(cell) and "pen-and-paper" in tags(exercise[0]):
            cells += _written(exercise[0], cell)
        elif {"answer", "solution"} & set(tags(cell)):
            exercise.append(cell)
        elif "check" in tags(cell):
            cells += _marked(*exercise, check=cell)
        else:
            if "parameters" in tags(cell):
                cell.source = re.sub(r"(?m)^seed = .*", "seed = own_seed", cell.source)
            cells.append(cell)
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
        # Marking restores a locked cell, so a changed lesson changes no answer.
        if cell is not identity and "nbgrader" not in cell.metadata:
            cell.metadata.nbgrader = _grading(cell.id, locked=True)
    return notebooks.with_cells(sheet, cells)


def _number(question: NotebookNode) -> str:
    return re.search(r"Exercise \d+\.(\d+)", question.source)[1]


def _written(question: NotebookNode, answer: NotebookNode) -> list[NotebookNode]:
    # Worth no points, so the automatic score is whole. A lecturer can add extra credit.
    answer.metadata.nbgrader = _grading(
        f"written-{_number(question)}", solution=True, grade=True, points=0
    )
    return [question, answer]


def _marked(
    question: NotebookNode,
    answer: NotebookNode,
    *solution: NotebookNode,
    check: NotebookNode,
) -> list[NotebookNode]:
    number = _number(question)
    code = "\n\n".join(cell.source for cell in solution if cell.cell_type == "code")
    answer.source += f"\n### BEGIN SOLUTION\n{code}\n### END SOLUTION"
    answer.metadata.nbgrader = _grading(f"answer-{number}", solution=True)
    if "@show.standalone" not in check.source:
        raise ValueError(f"the check of exercise {number} needs @show.standalone.")
    points, tests = check.source.count("show.check("), check.source.partition("\n")[2]
    marks = new_code_cell(
        f"# Marks: {points}, if every part of this answer is right.\n"
        + MARK.format(check=tests.replace("@show.standalone", STRICT))
    )
    marks.metadata.nbgrader = _grading(
        f"marks-{number}", grade=True, locked=True, points=points
    )
    return [question, answer, marks]


def _grading(name: str, **roles: int) -> dict:
    plain = dict.fromkeys(("grade", "locked", "solution", "task"), False)
    return plain | {"grade_id": name, "schema_version": 3} | roles


def nbgrader(course: Path, *arguments: str) -> None:
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=course, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"nbgrader {arguments[0]} failed:\n{done.stderr}")


def build(
    course: Path, students: dict[str, dict[str, str]], chapters: list[Path] = CHAPTERS
) -> None:
    if course.exists() and any(course.iterdir()):
        raise ValueError(
            f"{course} is not empty, and may hold marks; name a new folder."
        )
    # nbgrader runs alembic by name, which an environment that is not active would hide.
    scripts = str(Path(sys.executable).parent)
    os.environ["PATH"] = os.pathsep.join([scripts, os.environ.get("PATH", "")])
    course.mkdir(parents=True, exist_ok=True)
    (course / "nbgrader_config.py").write_text(CONFIG)
    with Gradebook(
        f"sqlite:///{course.resolve() / 'gradebook.db'}", "tailgini"
    ) as marks:
        for student, details in students.items():
            marks.add_student(student, **details)
    for chapter in chapters:
        source = course / "source" / name_of(chapter)
        source.mkdir(parents=True)
        nbformat.write(assignment(chapter, list(students)), source / chapter.name)
        nbgrader(course, "generate_assignment", name_of(chapter))
        for student in students:
            (course / "submitted" / student).mkdir(parents=True, exist_ok=True)


def _say_ids(roll: class_list.ClassList) -> None:
    by_column: dict[str, list[str]] = {}
    for row in roll.student_rows():
        column, student = next(iter(roll.ids(row).items()))
        by_column.setdefault(column, []).append(student)
    usual = max(by_column, key=lambda column: len(by_column[column]))
    print(
        f"Tell the students that their id is their {usual}, such as {by_column[usual][0]}."
    )
    for column in by_column.keys() - {usual}:
        print(f"These use their {column}: {', '.join(by_column[column])}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("class_list", type=Path)
    parser.add_argument("course", type=Path, help="a new folder")
    options = parser.parse_args()
    try:
        roll = class_list.read(options.class_list)
        build(options.course, roll.students())
        shutil.copyfile(options.class_list, options.course / "class.csv")
    except (OSError, ValueError) as error:
        parser.error(str(error))
    _say_ids(roll)
    print(f"Hand out the notebooks in {options.course / 'release'}.")


if __name__ == "__main__":
    main()
