"""Find a student's own work among what they handed in, however untidy it is."""

import base64
import json
import mimetypes
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from tools import notebooks

from .assignment import Assignment, Exercise, assigned

TIMESTAMP = "timestamp.txt"
# The chapters share a few cells, and any notebook may set a name such as `first`.
RECOGNISED = 8
# The address of a picture, in Markdown or HTML.
PICTURE = re.compile(r"""(?:!\[[^\]]*\]\(|<img\b[^>]*?src=["'])([^"')]+)[^)>]*[)>]""")
# What stands in a written answer's cell when it is handed out.
UNANSWERED = "*Your answer. It is not marked automatically.*"


class Unmarkable(Exception):
    """Something was handed in, and this is why it has no mark."""


@dataclass(frozen=True)
class Cell:
    is_code: bool
    source: str
    grade_id: str
    # Each pasted picture as a data address, by the address that the text gives it.
    pictures: dict[str, str]


@dataclass
class Work:
    """A student's own cells, in their order, each with its position in the assignment."""

    path: Path
    # The student's files in the same folder, with the names that they gave them.
    beside: dict[Path, str]
    code: list[tuple[int, str]] = field(default_factory=list)
    text: list[tuple[int, str]] = field(default_factory=list)
    # The cells that are recognisably this assignment's.
    matches: int = 0

    def code_at(self, position: int) -> list[str]:
        return [source for at, source in self.code if at == position]

    def typed_id(self) -> str:
        return _typed_id([source for _, source in self.code])

    def last_answer(self, exercise: Exercise) -> int | None:
        """Return the index in `code` of the last cell to set an answer's name."""
        names = exercise.names
        setting = (i for i, (_, code) in enumerate(self.code) if assigned(code) & names)
        return max(setting, default=None)


def _typed_id(sources: list[str]) -> str:
    found = re.search(r"(?m)^student_id *=([^#;\n]*)", "\n".join(sources))
    return found[1].strip("\"' \t\r") if found else ""


def typed_id(path: Path) -> str:
    try:
        return _typed_id([cell.source for cell in read_cells(path) if cell.is_code])
    except Unmarkable:
        return ""


def read_cells(path: Path) -> list[Cell]:
    """Read the JSON alone, since nbformat refuses faults that spoil no answer."""
    try:
        return [_cell(cell) for cell in json.loads(path.read_bytes())["cells"]]
    except OSError as error:
        raise Unmarkable(f"{path.name} cannot be opened ({error.strerror})") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        fault = (
            "is damaged, or is not a notebook" if path.stat().st_size else "is empty"
        )
        raise Unmarkable(f"{path.name} {fault}") from None


def _cell(cell: dict) -> Cell:
    source = "".join(cell.get("source") or "").encode(errors="replace").decode()
    grading = (cell.get("metadata") or {}).get("nbgrader") or {}
    pictures = {
        f"attachment:{unquote(name)}": f"data:{kind};base64,{''.join(''.join(data).split())}"
        for name, bundle in (cell.get("attachments") or {}).items()
        for kind, data in bundle.items()
    }
    is_code = cell.get("cell_type") == "code"
    return Cell(is_code, source, str(grading.get("grade_id")), pictures)


def _with_pictures(cell: Cell, beside: dict[Path, str]) -> str:
    """Return the text with its pictures inside it, so that it can stand anywhere."""

    def inline(picture: re.Match) -> str:
        address = unquote(picture[1].strip("<> "))
        data, kind = cell.pictures.get(address), mimetypes.guess_type(address)[0]
        for path in (path for path, name in beside.items() if name == address):
            data = f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
        return f"![]({data})" if data else picture[0]

    return PICTURE.sub(inline, cell.source)


def _essence(source: str, is_code: bool) -> str:
    """Return a cell without the comments and spaces that an editor may change."""
    return " ".join(
        (re.sub(r"(?m)^[ \t]*#.*", "", source) if is_code else source).split()
    )


def own_work(
    path: Path, beside: dict[Path, str], cells: list[Cell], assignment: Assignment
) -> Work:
    """Sort out the cells by what they hold; their metadata may be copied or lost."""
    lesson, work, position = assignment.lesson(), Work(path, beside), 0
    given = {_essence(c.source, c.cell_type == "code"): at for at, c in lesson.items()}
    given |= {
        _essence(e.starter, True): e.position for e in assignment.exercises if e.check
    }
    answers = {exercise.answer_id: exercise for exercise in assignment.exercises}
    every_name = set().union(*(exercise.names for exercise in assignment.exercises))
    parameters = [
        assigned(c.source) for c in lesson.values() if "parameters" in notebooks.tags(c)
    ]
    for cell in cells:
        exercise = answers.get(cell.grade_id)
        names = assigned(cell.source) if cell.is_code or exercise else set()
        # An answer cell counts wherever it was moved, and even if turned into text.
        is_answer = exercise is not None and bool(names & exercise.names)
        if is_answer or (exercise and not exercise.check and not cell.is_code):
            position = exercise.position
        essence = _essence(cell.source, cell.is_code or is_answer)
        if not essence:
            continue
        if essence in given:
            position = given[essence]
            work.matches += 1
        elif names in parameters and not names & every_name:
            continue  # The parameters are the lecturer's to set.
        elif cell.is_code or is_answer:
            work.code.append((position, cell.source))
            work.matches += bool(names & every_name)
        elif essence != UNANSWERED:
            work.text.append((position, _with_pictures(cell, beside)))
    return work


def handed_in(
    submitted: Path, files: dict[Path, str], assignments: list[Assignment]
) -> tuple[dict[str, list[Work]], dict[str, str]]:
    """Sort a student's files by assignment, whatever their names and folders.

    Return the notebooks, the one to prefer first; and why any other file is of no use.
    The second has the key "" for files that belong to no assignment.
    """
    found: dict[str, list[Work]] = {}
    faults: dict[str, str] = {}
    for path in (path for path in files if path.name != TIMESTAMP):
        place = path.relative_to(submitted).as_posix().lower()
        beside = {p: name for p, name in files.items() if p.parent == path.parent}
        named = (a for a in assignments if a.name in place or a.path.stem in place)
        meant = next((assignment.name for assignment in named), "")
        try:
            cells = read_cells(path)
            work, best = max(
                ((own_work(path, beside, cells, a), a) for a in assignments),
                key=lambda pair: (pair[0].matches, pair[1].name == meant),
            )
            is_in_place = best.name == meant and any(
                work.last_answer(e) is not None for e in best.exercises
            )
            if work.matches < RECOGNISED and not is_in_place:
                raise Unmarkable(f"{path.name} is not the homework's notebook")
            found.setdefault(best.name, []).append(work)
            if meant and best.name != meant:
                raise Unmarkable(f"{path.name} is the homework of {best.name}")
        except Unmarkable as fault:
            faults[meant] = "; ".join(filter(None, [faults.get(meant), str(fault)]))
    for works in found.values():
        works.sort(key=_preference, reverse=True)
    return found, faults


def _preference(work: Work) -> tuple[bool, float, int]:
    """Of equal scores prefer one with prose, then the latest, then a copy's longer name."""
    return bool(work.text), work.path.stat().st_mtime, len(work.path.name)
