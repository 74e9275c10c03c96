"""A student's page of feedback. It shows no solution and no check."""

from html import escape

from nbformat import NotebookNode
from nbgrader.api import SubmittedAssignment

from .assignment import Assignment

PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 1rem/1.5 system-ui, sans-serif }}
body {{ max-width: 46rem; margin: 2rem auto; padding: 0 1rem }}
h2 {{ font-size: 1.1rem; margin-top: 2rem; border-top: 1px solid #ccc; padding-top: 1rem }}
pre {{ background: #f4f4f4; padding: .75rem; white-space: pre-wrap }}
pre, li, p {{ overflow-wrap: anywhere }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def without_marks(assignment: Assignment, student: str, status: str) -> str:
    title = escape(f"{assignment.name}: {student}")
    return PAGE.format(title=title, body=_tag("p", f"{status[0].upper()}{status[1:]}."))


def with_marks(
    assignment: Assignment,
    marked: NotebookNode,
    entry: SubmittedAssignment,
    notes: list[str],
) -> str:
    (notebook,) = entry.notebooks
    grades = {grade.name: grade for grade in notebook.grades}
    comments = {comment.name: comment.manual_comment for comment in notebook.comments}
    penalty = entry.late_submission_penalty
    total = f"{max(0, entry.score - penalty):g} out of {entry.max_score:g}"
    late = f", after {penalty:g} off for lateness" if penalty else ""
    parts = [_tag("p", f"{total}{late}, for {marked.metadata.marking.file}.")]
    parts += [_tag("p", f"Note: {note}.") for note in notes]
    for exercise in assignment.exercises:
        grade, answer = grades[exercise.grade_id], marked.cells[exercise.position + 1]
        parts.append(_tag("h2", exercise.title))
        if exercise.check or grade.score:
            parts.append(
                _tag("p", f"Marks: {grade.score:g} out of {grade.max_score:g}.")
            )
        else:
            parts.append(_tag("p", "This answer is not marked automatically."))
        if exercise.check:
            remarks = marked.cells[exercise.position + 2].outputs[0].text.splitlines()
            parts.append(f"<ul>{''.join(_tag('li', line) for line in remarks)}</ul>")
        if answer.source:
            parts.append(_tag("pre", answer.source))
        if comment := comments.get(exercise.answer_id):
            parts.append(_tag("p", f"Comment: {comment}"))
    title = escape(f"{assignment.name}: {entry.student.id}")
    return PAGE.format(title=title, body="\n".join(parts))
