"""Run a student's cells inside the lecturer's copy of the lesson, and check the answers.

First each exercise is run in its place, and the lesson's variables are put back after
it, so that no exercise spoils another. An answer that fails there gets a second try,
with the student's cells in their own order and nothing put back: it may stand
elsewhere, or rest on another cell.
"""

import shutil
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from tools import notebooks

from . import kernel
from .assignment import Assignment, Exercise
from .submission import Unmarkable, Work

# A notebook may take this many times as long as one of its cells.
CELLS_IN_ALL = 5
LOAD = f"""\
import importlib.util as _util, sys as _sys
_spec = _util.spec_from_file_location("_inside", {str(Path(__file__).with_name("inside.py"))!r})
_sys.modules["_inside"] = _util.module_from_spec(_spec)
_spec.loader.exec_module(_sys.modules["_inside"])"""


@dataclass
class Verdict:
    is_right: bool
    remarks: list[str]


@dataclass
class Attempt:
    assignment: Assignment
    work: Work
    student: str
    seconds: float
    # Cells that ran too long or stopped Python, with which. They are not run again.
    stopped: dict[str, str] = field(default_factory=dict)
    lesson_errors: set[str] = field(default_factory=set)

    def verdicts(self) -> dict[str, Verdict]:
        """Return a verdict for each checked exercise, by its grade id."""
        self._end = time.monotonic() + CELLS_IN_ALL * max(self.seconds, 60)
        while True:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                folder = Path(scratch, self.student, self.assignment.name)
                folder.mkdir(parents=True)
                for helper, name in self.work.beside.items():
                    if helper.suffix != ".ipynb":
                        shutil.copyfile(helper, folder / name)
                with kernel.started(folder) as self._kernel:
                    try:
                        return self._in_own_order(self._in_place())
                    except kernel.Lost:
                        continue

    def notes(self) -> list[str]:
        stopped = {f"a cell was stopped: {why}" for why in self.stopped.values()}
        failed = {f"a cell of the lesson failed: {why}" for why in self.lesson_errors}
        return sorted(stopped | failed)

    def _in_place(self) -> dict[str, Verdict]:
        lesson, verdicts = self.assignment.lesson(), {}
        checked = {e.position: e for e in self.assignment.exercises if e.check}
        tagged = (at for at, c in lesson.items() if "parameters" in notebooks.tags(c))
        set_up, waiting = next(tagged, 0) + 1, []
        self._marker(LOAD)
        self._inside("start()")
        for position, cell in lesson.items():
            if cell.cell_type == "code":
                self._lesson(cell.source, is_vital=position <= set_up)
            waiting += self.work.code_at(position)
            if position in checked:
                exercise = checked[position]
                self._inside("save()")
                # A cell that was pasted twice may spoil its own result if it runs twice.
                errors = self._own([exercise.starter, *dict.fromkeys(waiting)])
                # The checks of older courses read the lesson's variables.
                self._inside(f"restore(*{sorted(exercise.names)})")
                verdicts[exercise.grade_id] = self._check(exercise, errors)
            elif waiting and position >= set_up:
                self._inside("save()")
                self._own(waiting)
            else:
                continue
            self._inside("restore()")
            waiting = []
        return verdicts

    def _in_own_order(self, verdicts: dict[str, Verdict]) -> dict[str, Verdict]:
        again = {
            exercise: last
            for exercise in self.assignment.exercises
            if (last := self.work.last_answer(exercise)) is not None
            and not verdicts[exercise.grade_id].is_right
        }
        for index in range(max(again.values(), default=-1) + 1):
            _, code = self.work.code[index]
            errors = self._own([code])
            for exercise in (e for e, last in again.items() if last == index):
                verdict = self._check(exercise, errors)
                if verdict.is_right or not self.work.code_at(exercise.position):
                    verdicts[exercise.grade_id] = verdict
        return verdicts

    def _own(self, cells: list[str]) -> list[str]:
        """Run some of the student's cells, and describe their errors."""
        errors = []
        for code in cells:
            outcome = self._run(code, self.seconds)
            if code in self.stopped:
                errors.append(f"A cell of yours was stopped: {self.stopped[code]}.")
            elif outcome.error:
                errors.append(
                    f"A cell of yours raised {outcome.error}: {outcome.message}"
                )
        return errors

    def _check(self, exercise: Exercise, errors: list[str]) -> Verdict:
        # A check may simulate, so a short limit for the student's cells is not its own.
        outcome = self._run(exercise.check, max(self.seconds, 30))
        remarks = [*errors, *outcome.printed.splitlines()]
        if exercise.check in self.stopped:
            reason = self.stopped[exercise.check]
            return Verdict(False, [*errors, f"Your function was stopped: {reason}."])
        if outcome.error == "AssertionError":
            remarks.append(outcome.message)
        elif outcome.error:
            remarks.append(f"The check stopped with {outcome.error}.")
        return Verdict(not outcome.error, remarks)

    def _lesson(self, code: str, is_vital: bool) -> None:
        outcome = self._run(code, max(self.seconds, 120))
        fault = self.stopped.get(code) or outcome.error
        if fault and is_vital:
            raise Unmarkable(f"the lesson does not start ({fault}: {outcome.message})")
        if fault:
            self.lesson_errors.add(fault)

    def _inside(self, call: str) -> None:
        self._marker(f'__import__("_inside").{call}')

    def _marker(self, code: str) -> None:
        if self._run(code, 60).error or code in self.stopped:
            raise Unmarkable("its code left Python unable to go on")

    def _run(self, code: str, seconds: float) -> kernel.Outcome:
        if code in self.stopped:
            return kernel.Outcome()
        left = self._end - time.monotonic()
        if left <= 0:
            raise Unmarkable("it ran out of time, as with several endless loops")
        try:
            outcome = self._kernel.run(code, min(seconds, left))
        except kernel.Lost as reason:
            self.stopped[code] = str(reason)
            raise
        if outcome.is_stalled and left < seconds:
            raise Unmarkable("it ran out of time, as with several endless loops")
        if outcome.is_stalled:
            self.stopped[code] = f"it ran for more than {seconds:g} seconds"
        return outcome
