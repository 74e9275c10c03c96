"""The class list with the marks added, for a gradebook to import."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from tools.homework.class_list import ClassList, encoded, number

from .records import MARKED, as_text

# By assignment, then by student.
Grades = dict[str, dict[str, float]]
# What follows an assignment's name in a heading: Canvas's number, Moodle's display type.
HEADING = r"(?:assignment: )?{}(?: \((\d+|real|percentage|letter)\))?"
# An import can write these back, so they must stay as they are. They are the lecturer's.
FEEDBACK = re.compile(r"\(Feedback\)$|^Feedback: ")
PLAIN_ID = re.compile(r"[\w.@+-]+")


@dataclass
class Written:
    """The grades that we wrote. Any other grade in an export is the lecturer's."""

    export: str = ""
    # An export cannot hold what we wrote after it came, so it is read against these.
    before_export: Grades = field(default_factory=dict)
    latest: Grades = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> "Written":
        if (path := folder / "written.json").exists():
            try:
                return cls(**json.loads(path.read_bytes()))
            except (ValueError, TypeError):
                raise ValueError(f"{path} is damaged. Delete it.") from None
        # A course marked without this record uploaded the scores of its grades.csv.
        written = cls()
        if (path := folder / "grades.csv").exists():
            text = path.read_text(encoding="utf-8-sig", errors="replace")
            for row in csv.DictReader(io.StringIO(text)):
                if row.get("status") == MARKED:
                    grades = written.latest.setdefault(row["assignment"], {})
                    grades[row["student_id"]] = number(row["score"])
        return written

    def save(self, folder: Path) -> None:
        (folder / "written.json").write_text(json.dumps(asdict(self), indent=1))


class Upload:
    def __init__(self, roll: ClassList, students: list[str], written: Written) -> None:
        """`students` has the course's id for each of the list's students, in order."""
        header, *rows = ([*row] for row in (roll.header, *roll.rows))
        self._table, self._written = ClassList(header, rows, roll.delimiter), written
        self._rows = dict(zip(students, self._table.student_rows(), strict=True))
        export = hashlib.sha256(repr([header, rows]).encode()).hexdigest()
        if export != written.export:
            written.export = export
            written.before_export = {a: {**g} for a, g in written.latest.items()}

    def add(self, name: str, scores: dict[str, float], most: float) -> Iterator[str]:
        """Enter an assignment's scores, and yield what the lecturer must know."""
        column = self._column(name)
        out_of = most
        for row in self._table.rows:
            if row[0].strip() == "Points Possible":
                row[column] = row[column] or f"{most:g}"
                out_of = number(row[column]) or most
                if not number(row[column]):
                    yield f"{name}: it is worth no points in Canvas. Set {most:g} there."
        if out_of != most:
            yield f"{name}: the marks are scaled from {most:g} to Canvas's {out_of:g}."
        if self._table.layout == "Moodle":
            yield (
                f"{name}: the marks are out of {most:g}. Before you import, give Moodle "
                f"a grade item named {name} with a Maximum grade of {most:g}, and map "
                "the column to it. A new item would be out of 100."
            )
        for student, row in self._rows.items():
            theirs = row[column].strip()
            ours = (
                round(scores[student] * out_of / most, 2) if student in scores else None
            )
            earlier = self._written.before_export.get(name, {}).get(student)
            if theirs in ("", "-") or _is_same(theirs, earlier):
                if ours is not None:
                    row[column] = f"{ours:g}"
                    self._written.latest.setdefault(name, {})[student] = ours
            elif not _is_same(theirs, ours):
                other = "" if ours is None else f", in place of the marker's {ours:g}"
                yield f"{name}: {student} keeps your {theirs}{other}."

    def _column(self, name: str) -> int:
        """Return the place of the assignment's points, in a new column if it has none."""
        header, pattern = (
            self._table.header,
            re.compile(HEADING.format(re.escape(name)), re.I),
        )
        found = [m for title in header if (m := pattern.fullmatch(title.strip()))]
        points = [m.string for m in found if m[1] not in ("Percentage", "Letter")]
        if len(points) > 1:
            raise ValueError(
                f"the class list has {len(points)} columns for {name}. Rename or delete "
                "all but one in the gradebook, and export it again."
            )
        if points:
            return [title.strip() for title in header].index(points[0])
        if found:
            raise ValueError(
                f"the class list has {found[0].string!r}, and not the points. "
                "Export it again with the grade display type Real."
            )
        header.append(name)
        for row in self._table.rows:
            # Moodle reads only a dash as no grade in a new item.
            row.append("-" if self._table.layout == "Moodle" else "")
        return len(header) - 1

    def content(self) -> bytes:
        table, text = self._table, io.StringIO()
        # In Canvas the lecturer's columns follow Section, and students are found by ID.
        is_canvas = table.layout == "Canvas"
        end = table.columns.index("section") + 1 if is_canvas else len(table.header)
        names = {i for i in range(end) if not FEEDBACK.search(table.header[i])}
        writer = csv.writer(text, delimiter=table.delimiter)
        writer.writerow(table.header)
        for row in table.rows:
            # An import finds a student by these, so an apostrophe would lose them.
            ids = set(filter(PLAIN_ID.fullmatch, table.ids(row).values()))
            writer.writerow(
                as_text(cell) if i in names and cell not in ids else cell
                for i, cell in enumerate(row)
            )
        # Canvas compares this heading exactly, and a byte order mark would be part of it.
        if table.header[0] == "LastName":
            return text.getvalue().encode()
        return encoded(text.getvalue())


def _is_same(cell: str, grade: float | None) -> bool:
    """Compare to the two decimals that a gradebook exports."""
    value = number(cell)
    return value is not None and grade is not None and abs(value - grade) < 0.006
