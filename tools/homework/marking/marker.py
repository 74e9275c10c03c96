"""Mark the entries side by side, and reuse the verdicts on files that have not changed."""

import contextlib
import hashlib
import os
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass

from nbformat import NotebookNode

from tools import notebooks
from tools.homework.class_list import USABLE_ID

from . import records
from .attempt import Attempt, Verdict
from .entries import Entry
from .records import FAILED, MARKED, Course
from .roster import Roster
from .submission import Unmarkable, Work


@dataclass
class Marker:
    course: Course
    roster: Roster
    seconds: float

    def mark_all(self, entries: list[Entry]) -> None:
        notebooks.quieten()
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
        running = {pool.submit(self._mark, e): e for e in entries if e.works}
        try:
            for count, future in enumerate(as_completed(running), 1):
                entry = running[future]
                try:
                    marked = future.result()
                    self.course.save(
                        marked, entry.assignment, entry.student, entry.timestamp
                    )
                    entry.marked, entry.status = marked, MARKED
                except Unmarkable as reason:
                    entry.status = f"{FAILED}: {reason}"
                except (
                    Exception
                ) as error:  # Whatever it was, it costs only this student.
                    entry.status = f"{FAILED}: {type(error).__name__}: {error}"
                name = f"{entry.assignment.name} {entry.student}"
                print(f"[{count}/{len(running)}] {name}: {entry.status}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)

    def _mark(self, entry: Entry) -> NotebookNode:
        digest = self._digest(entry)
        rank, verdicts, notes = self._earlier(entry, digest) or self._best(entry)
        work, student = entry.works[rank], entry.student
        if (count := len(entry.works)) > 1:
            entry.notes.append(f"of {count} notebooks, {work.path.name} was marked")
        typed = work.typed_id()
        if typed and typed.lower() != self._seed_id(entry, work).lower():
            entry.notes.append(
                f"the notebook gives the id {typed}, and is marked for {student}"
            )
        entry.notes += notes
        marked = records.marked_notebook(entry.assignment, work, verdicts)
        marked.metadata["marking"] = {
            "file": work.path.name,
            "rank": rank,
            "digest": digest,
            "notes": notes,
        }
        return marked

    def _seed_id(self, entry: Entry, work: Work) -> str:
        """Return the id that set the student's numbers, which may be any of their own."""
        typed = work.typed_id().lower()
        is_own = self.roster.by_id.get(typed) == entry.student
        is_other = typed != entry.student.lower() and USABLE_ID.fullmatch(typed)
        return typed if is_own and is_other else entry.student

    def _digest(self, entry: Entry) -> str:
        digest = hashlib.sha256()
        for work in entry.works:
            other_id = self._seed_id(entry, work).removeprefix(entry.student)
            settings = f"{work.path.name} {self.seconds}{other_id}"
            digest.update(settings.encode(errors="replace"))
            for path in entry.assignment.path, *work.beside:
                digest.update(path.read_bytes())
        return digest.hexdigest()

    def _earlier(
        self, entry: Entry, digest: str
    ) -> tuple[int, dict[str, Verdict], list[str]] | None:
        with contextlib.suppress(OSError, ValueError, AttributeError, LookupError):
            path = self.course.marked_path(entry.assignment, entry.student)
            earlier = notebooks.read(path)
            record = earlier.metadata.marking
            # A stopped cell or a failed lesson may have been the machine's fault.
            if record.digest == digest and not record.notes:
                verdicts = records.verdicts(entry.assignment, earlier)
                return record.get("rank", 0), verdicts, []
        return None

    def _best(self, entry: Entry) -> tuple[int, dict[str, Verdict], list[str]]:
        """Mark each notebook, since neither names nor dates tell a draft from the rest."""
        results, failures = {}, []
        for rank, work in enumerate(entry.works):
            student = self._seed_id(entry, work)
            attempt = Attempt(entry.assignment, work, student, self.seconds)
            try:
                results[rank] = attempt.verdicts(), attempt.notes()
            except Unmarkable as reason:
                failures.append((work.path.name, reason))
        if not results:
            raise failures[0][1]

        def score(rank: int) -> float:
            verdicts, exercises = results[rank][0], entry.assignment.exercises
            return sum(
                e.points for e in exercises if e.check and verdicts[e.grade_id].is_right
            )

        verdicts, notes = results[best := max(results, key=score)]
        return best, verdicts, notes + [f"{n} {FAILED}: {why}" for n, why in failures]
