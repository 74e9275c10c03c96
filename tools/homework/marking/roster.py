"""Who is in the course, and which of them handed in each file."""

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from nbgrader.api import Gradebook, Student

from tools.homework.class_list import ClassList

from .submission import typed_id

# How each names a download: kingmartin_LATE_501_9876_work.ipynb, with the student's ID
# and the file's; and Martin King_77_assignsubmission_file_work.ipynb, or such a folder.
CANVAS = re.compile(r"\w*?_(\d+)_(?:\d+_|(?=text\.|link\.))(.*)")
MOODLE = re.compile(r"(.+)_\d+_assignsubmission_[a-z]+_?(.*)")
LITTER = re.compile(r"(^|/)(\.|__)")


@dataclass
class Roster:
    """Each student is known by the id under which the course enrolled them."""

    enrolled: list[str]
    # Those on the class list, in its order.
    listed: list[str] = field(default_factory=list)
    # Ids are in lower case.
    by_id: dict[str, str] = field(default_factory=dict)
    by_canvas_id: dict[str, str] = field(default_factory=dict)
    by_name: dict[str, set[str]] = field(default_factory=dict)

    def sort(
        self, submitted: Path, assignments: set[str]
    ) -> tuple[dict[str, dict[Path, str]], list[Path]]:
        """Return each student's files, with the names they gave them; and the rest."""
        files: dict[str, dict[Path, str]] = {student: {} for student in self.enrolled}
        strays = []
        for top in sorted(submitted.glob("*")):
            downloads = {
                path: self._download(path, submitted)
                for path in sorted([top, *top.rglob("*")])
                if not LITTER.search(path.relative_to(submitted).as_posix())
                and not path.is_dir()
            }
            student = self.by_id.get(top.name.lower(), top.name)
            is_mixed = top.name in assignments or any(downloads.values())
            is_own = top.is_dir() and (student in self.listed or not is_mixed)
            for path, download in downloads.items():
                owner, name = download or (None, path.name)
                if owner := student if is_own else owner:
                    files.setdefault(owner, {})[path] = name
                else:
                    strays.append(path)
        return files, strays

    def _download(self, path: Path, submitted: Path) -> tuple[str | None, str] | None:
        """Read a name that Canvas or Moodle gave, as the student and their own name for it."""
        for part in path.relative_to(submitted).parts:
            if found := MOODLE.fullmatch(part):
                namesakes = self.by_name.get(_letters(found[1]), set())
                if len(namesakes) > 1:
                    namesakes = namesakes & {self.by_id.get(typed_id(path).lower())}
                return next(iter(namesakes), None), found[2] or path.name
        if found := CANVAS.fullmatch(path.name):
            return self.by_canvas_id.get(found[1]), found[2]
        return None


def _letters(name: str) -> str:
    """Return a name without the accents and punctuation that a file's name may lose."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name))).casefold()


def enrol(gradebook: Gradebook, roll: ClassList | None) -> Roster:
    """Add those who joined after the course was made, and index the class."""
    known = {student.id.lower(): student for student in gradebook.students}
    roster = Roster([])
    for student, details, ids, canvas_id in roll.entries() if roll else ():
        accounts = [known[one] for one in ids if one in known]
        own, *others = accounts or [gradebook.add_student(student, **details)]
        for other in others:
            _merge(gradebook, other, own)
        roster.listed.append(own.id)
        roster.by_id |= dict.fromkeys(ids, own.id)
        roster.by_canvas_id[canvas_id] = own.id
        first, last = details.get("first_name", ""), details.get("last_name", "")
        for name in first + last, last + first:
            roster.by_name.setdefault(_letters(name), set()).add(own.id)
    for student in gradebook.students:
        if roster.by_id.setdefault(student.id.lower(), student.id) == student.id:
            roster.enrolled.append(student.id)
    roster.listed = roster.listed or roster.enrolled
    return roster


def _merge(gradebook: Gradebook, other: Student, own: Student) -> None:
    """Move work that was marked under a student's other id, with any marks by hand."""
    marked = {work.name for work in own.submissions}
    for work in [work for work in other.submissions if work.name not in marked]:
        work.student = own
    gradebook.db.commit()
