"""Read a class list.

It is a CSV file with a column `id`, or the gradebook as Canvas or Moodle exports it.
"""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# A student's id is the first of these that is filled in. Students seldom know Canvas's ID.
ID_COLUMNS = {
    "Canvas": ("sis_user_id", "sis_login_id", "id"),
    "Moodle": ("id_number", "username", "email_address"),
    "plain": ("id",),
}
# Work is also known by these.
OTHER_IDS = ("email", "email_address", "username", "integration_id")
DETAILS = {
    "first_name": ("first_name", "firstname"),
    "last_name": ("last_name", "lastname", "surname"),
    "email": ("email", "email_address"),
}
# The id becomes a folder's name, and nbgrader reads a + as a separator.
USABLE_ID = re.compile(r"\w[\w.@'-]*")
TEST_STUDENT = {"first_name": "Test", "last_name": "Student"}


@dataclass
class ClassList:
    header: list[str]
    rows: list[list[str]]
    delimiter: str

    @property
    def columns(self) -> list[str]:
        names = (re.sub(r"\W+", "_", name.strip().lower()) for name in self.header)
        return [name.removeprefix("student_") for name in names]

    @property
    def layout(self) -> str:
        if self.columns[0] in ("student", "lastname") and "section" in self.columns:
            return "Canvas"
        is_moodle = "id_number" in self.columns and "id" not in self.columns
        return "Moodle" if is_moodle else "plain"

    def cells(self, row: list[str]) -> dict[str, str]:
        return dict(zip(self.columns, map(str.strip, row), strict=True))

    def ids(self, row: list[str]) -> dict[str, str]:
        """Return the ids that a row gives, by column, the preferred one first."""
        cells = self.cells(row)
        filled = [name for name in ID_COLUMNS[self.layout] if cells.get(name)]
        filled.sort(key=lambda name: not USABLE_ID.fullmatch(cells[name]))
        return {self.header[self.columns.index(name)]: cells[name] for name in filled}

    def student_rows(self) -> Iterator[list[str]]:
        for row in self.rows:
            if self.layout != "Canvas" or _is_enrolled(self.cells(row), row[0].strip()):
                yield row

    def students(self) -> dict[str, dict[str, str]]:
        """Return each student's details by id."""
        students: dict[str, dict[str, str]] = {}
        for row in self.student_rows():
            student = next(iter(self.ids(row).values()), "")
            if not USABLE_ID.fullmatch(student):
                raise ValueError(
                    f"the id {student!r}, in the row that begins {row[:2]}, must be "
                    "letters, digits and . _ @ ' - only."
                )
            if student.lower() in map(str.lower, students):
                raise ValueError(f"the id {student!r} is listed twice.")
            students[student] = _details(self.cells(row))
        return students

    def entries(self) -> Iterator[tuple[str, dict[str, str], list[str], str]]:
        """Yield each student's id, details, every id in lower case, and Canvas's ID.

        The preferred id is first. Any other is left out if a classmate has it too.
        """
        rows = [self.cells(row) for row in self.student_rows()]
        names = (*ID_COLUMNS[self.layout], *OTHER_IDS)
        ids = [[row[n].lower() for n in names if row.get(n)] for row in rows]
        counts = Counter(one for own in ids for one in set(own))
        students = self.students().items()
        for (student, details), row, own in zip(students, rows, ids, strict=True):
            unique = [student.lower(), *(one for one in own if counts[one] == 1)]
            yield student, details, [*dict.fromkeys(unique)], row.get("id", "")


def number(cell: str) -> float | None:
    """Read a grade, with a decimal point or comma. Thousands may be set apart."""
    found = re.fullmatch(r"([-+]?\d[\d,.]*?)(?:[,.](\d+))?", cell.strip())
    return found and float(f"{re.sub('[,.]', '', found[1])}.{found[2] or 0}")


def encoded(text: str) -> bytes:
    """Return UTF-8, with the mark that Excel needs to read letters beyond ASCII."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def _is_enrolled(cells: dict[str, str], name: str) -> bool:
    """Tell Canvas's students from its rows of points and policies, and its test student."""
    is_test = _details(cells) == TEST_STUDENT and not cells.get("sis_user_id")
    return bool(name or cells.get("id")) and name != "Points Possible" and not is_test


def _details(cells: dict[str, str]) -> dict[str, str]:
    details = {}
    if "student" in cells:
        last, comma, first = cells["student"].rpartition(", ")
        details = (
            {"last_name": last, "first_name": first} if comma else {"last_name": first}
        )
    for detail, names in DETAILS.items():
        for name in cells.keys() & names:
            details[detail] = cells[name]
    return details


def _text(content: bytes) -> str:
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeError:
        return content.decode("cp1252", "replace")


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that is not empty, with the line on which it begins."""
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, strict=True
    )
    line = 1
    try:
        for row in reader:
            if any(map(str.strip, row)):
                yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(f"line {line} has an unclosed or stray quote.") from None


def _table(text: str) -> ClassList:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    (_, header), *rows = list(_rows(text, delimiter)) or [(1, [""])]
    table = ClassList(header, [], delimiter)
    one_line = {"student"}.union(*DETAILS.values(), *ID_COLUMNS.values())
    for line, row in rows:
        if len(row) > len(header):
            raise ValueError(
                f"line {line} has {len(row)} cells under {len(header)} headings. "
                f"Put quotes round a cell that holds {delimiter!r}."
            )
        # Two stray quotes pair up, and hide the rows between them in one cell.
        for name, cell in zip(table.columns, row, strict=False):
            hidden = cell.partition("\n")[2].count(delimiter) >= len(header) - 1
            if "\n" in cell and (name in one_line or hidden):
                raise ValueError(f"line {line} has an unclosed quote.")
        table.rows.append(row + [""] * (len(header) - len(row)))
    if not set(ID_COLUMNS[table.layout]) & set(table.columns) or not table.students():
        raise ValueError(
            "it needs a column headed id, and a row for each student. "
            "A gradebook exported from Canvas or Moodle, in English, will also do."
        )
    return table


def read(path: Path) -> ClassList:
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        raise ValueError(f"{path} is a workbook. Save or export it as CSV.")
    try:
        return _table(_text(content))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
