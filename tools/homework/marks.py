"""Mark whatever has been handed in to a course that `make homework` made.

It writes grades.csv, upload.csv and the pages in feedback/, and only reads submitted/.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from nbgrader.api import Gradebook

from tools.homework import class_list
from tools.homework.marking import assignment as assignments
from tools.homework.marking import feedback, records
from tools.homework.marking.assignment import Assignment
from tools.homework.marking.entries import Entry, gather
from tools.homework.marking.marker import Marker
from tools.homework.marking.records import ABSENT, FAILED, MARKED, Course
from tools.homework.marking.roster import enrol
from tools.homework.marking.upload import Upload, Written


def write_feedback(course: Course, entry: Entry, gradebook: Gradebook) -> None:
    if entry.marked:
        found = gradebook.find_submission(entry.assignment.name, entry.student)
        page = feedback.with_marks(entry.assignment, entry.marked, found, entry.notes)
    else:
        page = feedback.without_marks(entry.assignment, entry.student, entry.status)
    path = course.folder / "feedback" / entry.student / f"{entry.assignment.name}.html"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(page, encoding="utf-8", errors="replace")


def write_upload(path: Path, upload: Upload, rows: list[dict[str, object]]) -> None:
    """Only work that was marked gets a score; a missing one is the lecturer's to judge."""
    # If this fails, an earlier file must not be taken for the new one.
    path.unlink(missing_ok=True)
    for name, most in {row["assignment"]: row["max_score"] for row in rows}.items():
        marked = (r for r in rows if (r["assignment"], r["status"]) == (name, MARKED))
        for remark in upload.add(
            name, {r["student_id"]: r["score"] for r in marked}, most
        ):
            print(remark)
    path.write_bytes(upload.content())
    print(f"{path} is the class list with the marks added.")


def read_assignments(course: Course) -> list[Assignment]:
    chosen = []
    for folder in sorted(course.folder.glob("source/[!.]*/")):
        if assignment := assignments.read(folder):
            chosen.append(assignment)
        else:
            print(f"{folder} is not the book's homework. Mark it with nbgrader.")
    if not chosen:
        raise ValueError(f"{course.folder} holds none of the book's homework.")
    return chosen


def mark_course(
    folder: Path, class_path: Path | None = None, seconds: float = 120
) -> None:
    course = Course(folder)
    kept, roll = folder / "class.csv", None
    if class_path or kept.exists():
        roll = class_list.read(class_path or kept)
        if class_path:
            kept.write_bytes(class_path.read_bytes())
    written = Written.read(folder)
    written.save(folder)
    with course.gradebook() as gradebook:
        roster = enrol(gradebook, roll)
    entries, remarks = gather(folder / "submitted", read_assignments(course), roster)
    Marker(course, roster, seconds).mark_all(entries)
    begun = {entry.assignment.name for entry in entries if entry.status != ABSENT}
    with course.gradebook() as gradebook:
        rows = [entry.row(gradebook) for entry in entries]
        for entry in (entry for entry in entries if entry.assignment.name in begun):
            write_feedback(course, entry, gradebook)
    (folder / "grades.csv").write_bytes(records.table(rows))
    rows = [row for row in rows if row["assignment"] in begun]
    summarise(rows)
    for remark in remarks:
        print(remark)
    print(
        f"The marks are in {folder / 'grades.csv'}, the pages in {folder / 'feedback'}."
    )
    if not roll:
        print("Add CLASS=class.csv to get the class list back with the marks added.")
        return
    write_upload(folder / "upload.csv", Upload(roll, roster.listed, written), rows)
    written.save(folder)
    if roll.layout != "plain" and not class_path:
        print(
            f"Importing it would undo any change made in {roll.layout} since your last "
            "export. So export again first, and add CLASS=newer.csv."
        )


def summarise(rows: list[dict[str, object]]) -> None:
    if not rows:
        print("Nothing has been handed in.")
    for name in sorted({row["assignment"] for row in rows}):
        own = [row for row in rows if row["assignment"] == name]
        counts = Counter(row["status"].partition(":")[0] for row in own)
        print(
            f"{name}: "
            + ", ".join(f"{counts[s]} {s}" for s in (MARKED, ABSENT, FAILED))
        )
        for row in own:
            if row["status"].startswith(FAILED) or row["note"]:
                text = "; ".join(filter(None, [row["status"], row["note"]]))
                print(f"  {row['student_id']}: {text}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("course", type=Path)
    parser.add_argument(
        "--class-list", type=Path, help="in place of the one that made the course"
    )
    parser.add_argument(
        "--limit", type=float, default=120, help="seconds for a cell of a student's"
    )
    options = parser.parse_args()
    if not 0 < options.limit < float("inf"):
        parser.error("the limit must be a positive number of seconds.")
    # A file's name may hold what the terminal cannot print.
    sys.stdout.reconfigure(errors="replace")
    try:
        mark_course(options.course, options.class_list, options.limit)
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
