"""Mark whatever has been handed in to a course that `make homework` made.

It writes grades.csv, upload.csv and the pages in feedback/, and only reads submitted/.
"""

import argparse
import contextlib
import hashlib
import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.api import Gradebook

from tools import notebooks
from tools.homework import class_list
from tools.homework.marking import assignment as assignments
from tools.homework.marking import feedback, records, submission
from tools.homework.marking.assignment import Assignment
from tools.homework.marking.attempt import Attempt
from tools.homework.marking.records import ABSENT, FAILED, MARKED, Course
from tools.homework.marking.submission import Unmarkable, Work


@dataclass
class Entry:
    """One student's state in one assignment."""

    assignment: Assignment
    student: str
    folder: Path
    work: Work | None = None
    status: str = ABSENT
    notes: list[str] = field(default_factory=list)
    marked: NotebookNode | None = None


def gather(course: Course, chosen: list[Assignment], listed: set[str]) -> list[Entry]:
    folders = sorted(course.folder.glob("submitted/[!._]*"))
    for stray in (path for path in folders if not path.is_dir()):
        print(f"{stray} is in no student's folder, so it is not marked.")
    with course.gradebook() as gradebook:
        enrolled = {student.id.lower(): student.id for student in gradebook.students}
    # A folder's name may differ from the id in its capitals, and so there may be two.
    homes: dict[str, list[Path]] = {student: [] for student in enrolled.values()}
    for folder in filter(Path.is_dir, folders):
        homes.setdefault(enrolled.get(folder.name.lower(), folder.name), []).append(
            folder
        )
    entries, unplaced = [], {}
    for student, own in homes.items():
        try:
            found, faults = submission.handed_in(own, chosen)
        except (OSError, MemoryError) as error:
            reason = f"the folder cannot be read ({type(error).__name__})"
            found, faults = {}, {assignment.name: reason for assignment in chosen}
        if "" in faults:
            unplaced[student] = f"{faults['']}, and its folder names no assignment"
            print(f"{student}: {unplaced[student]}.")
        for assignment in chosen:
            works, fault = (
                found.get(assignment.name, []),
                faults.get(assignment.name, ""),
            )
            entry = Entry(assignment, student, own[0] if own else course.folder)
            if works:
                entry.work, entry.notes = works[0], remarks(student, works, fault)
            elif fault:
                entry.status = f"{FAILED}: {fault}"
            if entry.work or fault or student.lower() in enrolled:
                entries.append(entry)
            if (entry.work or fault) and student.lower() not in (listed or enrolled):
                entry.notes.append("not on the class list")
    # Such a file may be any homework that is under way, so it must not count as a zero.
    begun = {e.assignment.name for e in entries if e.work or e.status != ABSENT}
    for entry in (e for e in entries if e.student in unplaced and not e.work):
        if entry.status == ABSENT and entry.assignment.name in begun:
            entry.status = f"{FAILED}: {unplaced[entry.student]}"
        else:
            entry.notes.append(unplaced[entry.student])
    return entries


def remarks(student: str, works: list[Work], fault: str) -> list[str]:
    notes, typed = [], works[0].typed_id()
    if len(works) > 1:
        notes.append(f"of {len(works)} notebooks, {works[0].path.name} was marked")
    if ".ipynb" in fault:
        notes.append(fault)
    if typed and typed.lower() != student.lower():
        notes.append(f"the notebook gives the id {typed}, and is marked for {student}")
    return notes


def mark(course: Course, entry: Entry, seconds: float) -> NotebookNode:
    """Return the marked notebook, which is the earlier one if no file has changed."""
    assignment, work = entry.assignment, entry.work
    digest = hashlib.sha256(f"{work.path.name} {seconds}".encode(errors="replace"))
    for path in (
        assignment.path,
        *filter(Path.is_file, sorted(work.path.parent.iterdir())),
    ):
        digest.update(path.read_bytes())
    with contextlib.suppress(OSError, ValueError, AttributeError):
        earlier = notebooks.read(course.marked_path(assignment, entry.student))
        record = earlier.metadata.marking
        # A stopped cell or a failed lesson may have been the machine's fault.
        if record.digest == digest.hexdigest() and not record.notes:
            return earlier
    attempt = Attempt(assignment, work, entry.student, seconds)
    marked = records.marked_notebook(assignment, work, attempt.verdicts())
    notes = {f"a cell was stopped: {reason}" for reason in attempt.stopped.values()}
    notes |= {
        f"a cell of the lesson failed: {error}" for error in attempt.lesson_errors
    }
    marked.metadata["marking"] = {
        "file": work.path.name,
        "digest": digest.hexdigest(),
        "notes": sorted(notes),
    }
    return marked


def mark_all(course: Course, entries: list[Entry], seconds: float) -> None:
    notebooks.quieten()
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    running = {pool.submit(mark, course, e, seconds): e for e in entries if e.work}
    try:
        for count, future in enumerate(as_completed(running), 1):
            entry = running[future]
            try:
                marked = future.result()
                course.save(marked, entry.assignment, entry.student, entry.folder)
                entry.marked, entry.status = marked, MARKED
                entry.notes += marked.metadata.marking.notes
            except Unmarkable as reason:
                entry.status = f"{FAILED}: {reason}"
            except Exception as error:  # Whatever it was, it costs only this student.
                entry.status = f"{FAILED}: {type(error).__name__}: {error}"
            name = f"{entry.assignment.name} {entry.student}"
            print(f"[{count}/{len(running)}] {name}: {entry.status}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)


def row_of(entry: Entry, gradebook: Gradebook) -> dict[str, object]:
    name = entry.assignment.name
    listed = gradebook.find_assignment(name)
    row = {
        "assignment": name,
        "duedate": listed.duedate,
        "student_id": entry.student,
        "max_score": listed.max_score,
        "status": entry.status,
        "note": "; ".join(entry.notes),
    }
    for student in (s for s in gradebook.students if s.id == entry.student):
        row |= {detail: getattr(student, detail) for detail in class_list.DETAILS}
    if entry.status == ABSENT:
        row |= dict.fromkeys(("raw_score", "late_submission_penalty", "score"), 0.0)
    elif entry.status == MARKED:
        found = gradebook.find_submission(name, entry.student)
        row |= {
            "timestamp": found.timestamp,
            "raw_score": found.score,
            "late_submission_penalty": found.late_submission_penalty,
            "score": max(0.0, found.score - found.late_submission_penalty),
        }
    return row


def write_feedback(course: Course, entry: Entry, gradebook: Gradebook) -> None:
    if entry.marked:
        found = gradebook.find_submission(entry.assignment.name, entry.student)
        page = feedback.with_marks(entry.assignment, entry.marked, found, entry.notes)
    else:
        page = feedback.without_marks(entry.assignment, entry.student, entry.status)
    path = course.folder / "feedback" / entry.student / f"{entry.assignment.name}.html"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(page, encoding="utf-8", errors="replace")


def upload(roll: class_list.ClassList, rows: list[dict[str, object]]) -> bytes:
    """Only work that was marked gets a score; a missing one is the lecturer's to judge."""
    scores: dict[str, dict[str, float | None]] = {}
    for row in rows:
        score = row["score"] if row["status"] == MARKED else None
        scores.setdefault(row["assignment"], {})[row["student_id"]] = score
    return roll.with_marks(
        scores, {row["assignment"]: row["max_score"] for row in rows}
    )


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
    kept, roll, listed = folder / "class.csv", None, set()
    if class_path or kept.exists():
        roll = class_list.read(class_path or kept)
        if class_path:
            kept.write_bytes(class_path.read_bytes())
        listed = enrol(course, roll)
    entries = gather(course, read_assignments(course), listed)
    entries.sort(key=lambda entry: (entry.assignment.name, entry.student))
    mark_all(course, entries, seconds)
    begun = {entry.assignment.name for entry in entries if entry.status != ABSENT}
    with course.gradebook() as gradebook:
        rows = [row_of(entry, gradebook) for entry in entries]
        for entry in (entry for entry in entries if entry.assignment.name in begun):
            write_feedback(course, entry, gradebook)
    (folder / "grades.csv").write_bytes(records.table(rows))
    rows = [row for row in rows if row["assignment"] in begun]
    summarise(rows)
    print(
        f"The marks are in {folder / 'grades.csv'}, the pages in {folder / 'feedback'}."
    )
    if roll:
        (folder / "upload.csv").write_bytes(upload(roll, rows))
        print(f"{folder / 'upload.csv'} is the class list with the marks added.")
    else:
        print("Add CLASS=class.csv to get the class list back with the marks added.")


def enrol(course: Course, roll: class_list.ClassList) -> set[str]:
    """Add those who joined after the course was made. Return every id on the list."""
    with course.gradebook() as gradebook:
        known = {student.id.lower() for student in gradebook.students}
        listed = zip(roll.students().items(), roll.student_rows(), strict=True)
        for (student, details), row in listed:
            if not known & {one.lower() for one in roll.ids(row).values()}:
                gradebook.add_student(student, **details)
    return {
        one.lower() for row in roll.student_rows() for one in roll.ids(row).values()
    }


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
