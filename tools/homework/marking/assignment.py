"""An assignment, as the lecturer's copy in the course folder lays it out."""

import functools
import re
import symtable
import warnings
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from tools import notebooks


@dataclass(frozen=True)
class Exercise:
    """The question is the cell at `position`. The answer follows it, then any check."""

    position: int
    title: str
    answer_id: str
    grade_id: str
    points: float
    starter: str
    # None for an answer in words.
    check: str | None

    @property
    def names(self) -> set[str]:
        return assigned(self.starter) if self.check else set()


@dataclass(frozen=True)
class Assignment:
    path: Path
    notebook: NotebookNode
    exercises: list[Exercise]

    @property
    def name(self) -> str:
        return self.path.parent.name

    def lesson(self) -> dict[int, NotebookNode]:
        """Return, by position, the cells that are neither answers nor checks."""
        return {
            position: cell
            for position, cell in enumerate(self.notebook.cells)
            if not (_grading(cell).get("solution") or _grading(cell).get("grade"))
        }


@functools.cache
def assigned(code: str) -> set[str]:
    """Return the names that a cell sets, or all its words if it is not Python."""
    plain = re.sub(r"(?m)^([ \t]*)[%!][%\w].*", r"\1pass", code)
    try:
        with warnings.catch_warnings(action="ignore"):
            symbols = symtable.symtable(plain, "cell", "exec").get_symbols()
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return set(re.findall(r"\w+", code))
    return {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}


def by_grade_id(notebook: NotebookNode) -> dict[str, NotebookNode]:
    return {_grading(cell).get("grade_id"): cell for cell in notebook.cells}


def _grading(cell: NotebookNode) -> dict:
    return cell.metadata.get("nbgrader", {})


def read(folder: Path) -> Assignment | None:
    """Return the assignment in a folder of `source`, if `make homework` made it."""
    paths = list(folder.glob("*.ipynb"))
    if len(paths) != 1:
        return None
    notebook, exercises = notebooks.read(paths[0]), []
    cells = notebook.cells
    for index, answer in enumerate(cells):
        if _grading(answer).get("solution"):
            is_written = answer.cell_type == "markdown"
            graded = answer if is_written else cells[min(index + 1, len(cells) - 1)]
            titles = notebooks.headings(cells[index - 1])
            if not titles or not _grading(graded).get("grade"):
                return None
            exercise = Exercise(
                position=index - 1,
                title=titles[0],
                answer_id=_grading(answer)["grade_id"],
                grade_id=_grading(graded)["grade_id"],
                points=_grading(graded)["points"],
                starter=answer.source.partition("### BEGIN SOLUTION")[0],
                check=None if is_written else graded.source,
            )
            exercises.append(exercise)
    graded = {_grading(c)["grade_id"] for c in cells if _grading(c).get("grade")}
    is_ours = exercises and graded == {exercise.grade_id for exercise in exercises}
    return Assignment(paths[0], notebook, exercises) if is_ours else None
