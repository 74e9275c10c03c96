"""Keep marks where nbgrader keeps its own, so that its other commands work on them."""

import copy
import csv
import io
import warnings
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output
from nbgrader.api import Gradebook
from nbgrader.preprocessors import AssignLatePenalties, SaveAutoGrades
from nbgrader.utils import parse_utc
from traitlets.config import Config, PyFileConfigLoader

from tools.homework import class_list

from .assignment import Assignment, by_grade_id
from .attempt import Verdict
from .submission import TIMESTAMP, Unmarkable, Work

COLUMNS = (
    "assignment", "duedate", "timestamp", "student_id", "last_name", "first_name",
    "email", "raw_score", "late_submission_penalty", "score", "max_score",
    "status", "note",
)  # fmt: skip
PROSE = "students-prose"
MARKED, ABSENT, FAILED = "marked", "not handed in", "could not be marked"


class Course:
    def __init__(self, folder: Path) -> None:
        if not (folder / "gradebook.db").is_file() or not (folder / "source").is_dir():
            raise ValueError(f"{folder} is not a folder that `make homework` made.")
        self.folder = folder
        self._url = f"sqlite:///{folder.resolve() / 'gradebook.db'}"
        settings = folder / "nbgrader_config.py"
        self._config = (
            PyFileConfigLoader(str(settings)).load_config()
            if settings.exists()
            else Config()
        )

    def gradebook(self) -> Gradebook:
        return Gradebook(
            self._url, self._config.CourseDirectory.get("course_id", "tailgini")
        )

    def marked_path(self, assignment: Assignment, student: str) -> Path:
        return (
            self.folder
            / "autograded"
            / student
            / assignment.name
            / assignment.path.name
        )

    def save(
        self,
        marked: NotebookNode,
        assignment: Assignment,
        student: str,
        stamp: Path | None,
    ) -> None:
        """Enter the marks. Those that a lecturer gave by hand still take their place."""
        try:
            time = parse_utc(stamp.read_text().strip()) if stamp else None
        except (ValueError, OverflowError):
            raise Unmarkable(f"{TIMESTAMP} does not hold a time") from None
        # SQLAlchemy warns of the order in which nbgrader builds a new submission.
        with self.gradebook() as gradebook, warnings.catch_warnings(action="ignore"):
            gradebook.update_or_create_student(student)
            gradebook.update_or_create_submission(
                assignment.name, student, timestamp=time
            )
        names = {"assignment": assignment.name, "notebook": assignment.path.stem}
        resources = {"nbgrader": names | {"student": student, "db_url": self._url}}
        for step in SaveAutoGrades, AssignLatePenalties:
            step(config=self._config).preprocess(marked, resources)
        with self.gradebook() as gradebook:
            (notebook,) = gradebook.find_submission(assignment.name, student).notebooks
            # Until a written answer has a score, nbgrader ignores its extra credit.
            for grade in notebook.grades:
                grade.auto_score = grade.auto_score or 0
            gradebook.db.commit()
        path = self.marked_path(assignment, student)
        path.parent.mkdir(parents=True, exist_ok=True)
        # nbgrader's own command leaves this file read-only.
        if path.exists():
            path.chmod(0o644)
        nbformat.write(marked, path)


def marked_notebook(
    assignment: Assignment, work: Work, verdicts: dict[str, Verdict]
) -> NotebookNode:
    """Return the assignment with the student's answers, and the checks' results."""
    notebook = copy.deepcopy(assignment.notebook)
    for exercise in assignment.exercises:
        answer = notebook.cells[exercise.position + 1]
        cells = work.code if exercise.check else work.text + work.code
        own = [source for at, source in cells if at == exercise.position]
        if not own and (last := work.last_answer(exercise)) is not None:
            own = [work.code[last][1]]
        answer.source = "\n\n".join(dict.fromkeys(own))
        if exercise.check:
            verdict = verdicts[exercise.grade_id]
            outputs = [new_output("stream", text="\n".join(verdict.remarks))]
            if not verdict.is_right:
                outputs.append(new_output("error", ename="AssertionError", evalue=""))
            notebook.cells[exercise.position + 2].outputs = outputs
    # Prose that is no written answer follows the cell under which the student put it.
    written = {e.position for e in assignment.exercises if not e.check}
    checked = {e.position for e in assignment.exercises if e.check}
    own = dict.fromkeys(cell for cell in work.text if cell[0] not in written)
    for at, source in sorted(own, key=lambda cell: cell[0])[::-1]:
        prose = new_markdown_cell(source, metadata={"tags": [PROSE]})
        notebook.cells.insert(at + (2 if at in checked else 1), prose)
    return notebook


def verdicts(assignment: Assignment, marked: NotebookNode) -> dict[str, Verdict]:
    """Read back what `marked_notebook` wrote."""
    cells = by_grade_id(marked)
    outputs = {
        e.grade_id: cells[e.grade_id].outputs for e in assignment.exercises if e.check
    }
    return {
        name: Verdict(is_right=not errors, remarks=printed.text.splitlines())
        for name, (printed, *errors) in outputs.items()
    }


def table(rows: list[dict[str, object]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, quoting=csv.QUOTE_ALL)
    writer.writeheader()
    writer.writerows(
        {name: as_text(cell) for name, cell in row.items()} for row in rows
    )
    return class_list.encoded(text.getvalue())


def as_text(cell: object) -> object:
    """Keep a spreadsheet from reading text as a formula, which quotes alone do not."""
    if not isinstance(cell, str) or cell == "-" or class_list.number(cell) is not None:
        return cell
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
