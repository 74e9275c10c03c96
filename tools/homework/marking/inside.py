"""Runs in a student's kernel, and keeps the lesson's variables from the student's code."""

import builtins
import contextlib
import copy
import sys

import numpy as np
import pandas as pd
from IPython import get_ipython

MEMORY = 4 * 2**30
_notebook = get_ipython().user_ns
_lesson: dict[str, object] = {}
_students: dict[str, object] = {}


def start() -> None:
    # IPython's own would stop the kernel.
    _notebook["exit"] = _notebook["quit"] = sys.exit
    # Windows has no such limit, and macOS may refuse it.
    with contextlib.suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))


def _copied(value: object) -> object:
    if isinstance(value, np.random.Generator):
        return copy.deepcopy(value)
    changeable = np.ndarray | pd.DataFrame | pd.Series | list | dict | set
    return copy.copy(value) if isinstance(value, changeable) else value


def save() -> None:
    """Copy every variable that is not the student's."""
    _lesson.clear()
    for name, value in _notebook.items():
        is_students = name in _students and _students[name] is value
        if not is_students and not name.startswith("_") and name not in ("In", "Out"):
            _lesson[name] = _copied(value)


def restore(*answers: str) -> None:
    """Put back what `save` copied, but for these names. The student's new names stay."""
    for name in _notebook.keys() & vars(builtins).keys() - {*answers}:
        if not name.startswith("_"):
            del _notebook[name]
    _notebook.update({n: _copied(v) for n, v in _lesson.items() if n not in answers})
    _students.clear()
    _students.update({n: v for n, v in _notebook.items() if n not in _lesson})
