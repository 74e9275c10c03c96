"""What each student has handed in for each assignment."""

from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.api import Gradebook

from tools.homework import class_list

from . import submission
from .assignment import Assignment
from .records import ABSENT, FAILED, MARKED
from .roster import Roster
from .submission import Work


@dataclass
class Entry:
    """One student's state in one assignment."""

    assignment: Assignment
    student: str
    works: list[Work] = field(default_factory=list)
    timestamp: Path | None = None
    status: str = ABSENT
    notes: list[str] = field(default_factory=list)
    marked: NotebookNode | None = None

    def row(self, gradebook: Gradebook) -> dict[str, object]:
        """Return the row of grades.csv."""
        name = self.assignment.name
        listed = gradebook.find_assignment(name)
        row = {
            "assignment": name,
            "duedate": listed.duedate,
            "student_id": self.student,
            "max_score": listed.max_score,
            "status": self.status,
            "note": "; ".join(self.notes),
        }
        for student in (s for s in gradebook.students if s.id == self.student):
            row |= {detail: getattr(student, detail) for detail in class_list.DETAILS}
        if self.status == ABSENT:
            row |= dict.fromkeys(("raw_score", "late_submission_penalty", "score"), 0.0)
        elif self.status == MARKED:
            found = gradebook.find_submission(name, self.student)
            row |= {
                "timestamp": found.timestamp,
                "raw_score": found.score,
                "late_submission_penalty": found.late_submission_penalty,
                "score": max(0.0, found.score - found.late_submission_penalty),
            }
        return row


def gather(
    submitted: Path, chosen: list[Assignment], roster: Roster
) -> tuple[list[Entry], list[str]]:
    """Return the entries, and a sentence on each file that belongs to none."""
    files, strays = roster.sort(submitted, {assignment.name for assignment in chosen})
    remarks = [
        f"{path} is not marked: its name fits no one student. Move it to {submitted}/ID/."
        for path in strays
    ]
    entries, unplaced = [], {}
    for student, own in files.items():
        try:
            found, faults = submission.handed_in(submitted, own, chosen)
        except (OSError, MemoryError) as error:
            reason = f"the folder cannot be read ({type(error).__name__})"
            found, faults = {}, {assignment.name: reason for assignment in chosen}
        if "" in faults:
            unplaced[student] = f"{faults['']}, and its folder names no assignment"
            remarks.append(f"{student}: {unplaced[student]}.")
        for assignment in chosen:
            entry = Entry(assignment, student, found.get(assignment.name, []))
            stamp = (assignment.name, submission.TIMESTAMP)
            entry.timestamp = next((p for p in own if p.parts[-2:] == stamp), None)
            fault = faults.get(assignment.name, "")
            if fault and not entry.works:
                entry.status = f"{FAILED}: {fault}"
            elif ".ipynb" in fault:
                entry.notes.append(fault)
            if entry.works or fault or student in roster.enrolled:
                entries.append(entry)
            if (entry.works or fault) and student not in roster.listed:
                entry.notes.append("not on the class list")
    # Such a file may be any homework that is under way, so it must not count as a zero.
    begun = {e.assignment.name for e in entries if e.works or e.status != ABSENT}
    for entry in (e for e in entries if e.student in unplaced and not e.works):
        if entry.status == ABSENT and entry.assignment.name in begun:
            entry.status = f"{FAILED}: {unplaced[entry.student]}"
        else:
            entry.notes.append(unplaced[entry.student])
    return sorted(entries, key=lambda e: (e.assignment.name, e.student)), remarks
