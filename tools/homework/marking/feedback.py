"""A student's page of feedback. It shows no solution and no check."""

from html import escape

from nbformat import NotebookNode
from nbgrader.api import SubmittedAssignment

from tools.notebooks import tags

from .assignment import Assignment, by_grade_id
from .records import PROSE
from .submission import PICTURE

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
img {{ max-width: 100% }}
pre, li, p {{ overflow-wrap: anywhere }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _answer(text: str) -> str:
    """Return what a student wrote, as typed, with the pictures that it holds."""
    parts = []
    for index, part in enumerate(PICTURE.split(text)):
        if index % 2 and part.startswith("data:image/"):
            parts.append(f'<img src="{escape(part)}" alt="Your picture">')
        elif index % 2:
            parts.append(_tag("p", f"The picture {part[:200]} was not handed in."))
        elif part.strip():
            parts.append(_tag("pre", part.strip("\n")))
    return "\n".join(parts)


def _marks(score: float, most: float) -> str:
    if score <= most:
        return f"{score:g} out of {most:g}"
    return (
        f"{most:g} out of {most:g}, and {score - most:g} extra"
        if most
        else f"{score:g} extra"
    )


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
    total = _marks(max(0, entry.score - penalty), entry.max_score)
    late = f", after {penalty:g} off for lateness" if penalty else ""
    parts = [_tag("p", f"{total}{late}, for {marked.metadata.marking.file}.")]
    parts += [_tag("p", f"Note: {note}.") for note in notes]
    cells = by_grade_id(marked)
    prose = {at: c.source for at, c in enumerate(marked.cells) if PROSE in tags(c)}
    for exercise in assignment.exercises:
        grade, answer = grades[exercise.grade_id], cells[exercise.answer_id]
        parts.append(_tag("h2", exercise.title))
        if exercise.check or grade.score:
            parts.append(_tag("p", f"Marks: {_marks(grade.score, grade.max_score)}."))
        else:
            parts.append(_tag("p", "This answer is not marked automatically."))
        if exercise.check:
            check = cells[exercise.grade_id]
            remarks = check.outputs[0].text.splitlines()
            parts.append(f"<ul>{''.join(_tag('li', line) for line in remarks)}</ul>")
            parts += [_tag("pre", answer.source)] if answer.source else []
            under = range(marked.cells.index(answer), marked.cells.index(check))
            parts += [_answer(prose.pop(at)) for at in under if at in prose]
        else:
            parts.append(_answer(answer.source))
        if comment := comments.get(exercise.answer_id):
            parts.append(_tag("p", f"Comment: {comment}"))
    if prose:
        parts += [
            _tag("h2", "Elsewhere in your notebook"),
            *map(_answer, prose.values()),
        ]
    title = escape(f"{assignment.name}: {entry.student.id}")
    return PAGE.format(title=title, body="\n".join(parts))
