"""Checking a student's answer."""

import copy
import dis
import inspect
import io
import warnings
from collections.abc import Callable, Iterable
from contextlib import redirect_stderr
from types import CodeType, FunctionType

import numpy as np
import pandas as pd
from scipy import stats

import tailgini as tg
from tailgini import models, show

from .._inputs.doubts import collect

_BLANK, _WRONG = "not answered yet", "not right yet"
_parameters: dict[str, object] = {}
_faults: list[str] = []


def remember(**parameters: object) -> None:
    """Keep a copy of a lesson's parameters, for its `standalone` checks.

    Returns
    -------
    None
    """
    _parameters.clear()
    _parameters.update(copy.deepcopy(parameters))


def standalone(checks: Callable[..., object], *, strict: bool = False) -> None:
    """Run a function that calls `check`, apart from the notebook's own names.

    Use it as a decorator. Each argument of the function gets the notebook's value of
    that name, or ``...``. Otherwise the function sees only the parameters given to
    `remember`, and ``np``, ``pd``, ``stats``, ``tg``, ``models`` and ``show``.

    Parameters
    ----------
    strict
        Raise AssertionError unless every answer is right, for marking. Otherwise
        nothing is raised, since a traceback would show the function's code.

    Returns
    -------
    None
        The verdicts are printed.

    Examples
    --------
    >>> from tailgini import show
    >>> show.remember(n=4)
    >>> total, n, np = 6, "changed", "changed"
    >>> @show.standalone
    ... def check_exercise(total):
    ...     show.check("total", total, np.arange(n).sum(), hint="Start from 0.")
    total: correct.
    """
    notebook, names = checks.__globals__, inspect.signature(checks).parameters
    answers = [notebook.get(name, ...) for name in names]
    own: dict[str, object] = {"np": np, "pd": pd, "stats": stats, "tg": tg}
    own |= {"models": models, "show": show} | copy.deepcopy(_parameters)
    own["__builtins__"] = __builtins__  # numpy imports some helpers on first use.
    _faults.clear()
    try:
        # nbgrader gives no mark to a cell that writes to stderr, as a warning does.
        with collect(), redirect_stderr(io.StringIO()), np.errstate(all="ignore"):
            FunctionType(checks.__code__, own)(*answers)
    except BaseException as error:
        # The error's own text could hold the answer.
        reason = f"the check stopped with {type(error).__name__}"
        _faults.append(_BLANK if _is_blank(answers) else reason)
        print(f"{', '.join(names)}: {_faults[-1]}. Did you run all the cells above?")
    read = _globals_read(checks.__code__) if set(_faults) - {_BLANK} else set()
    for name, value in _parameters.items():
        is_number = name in read and isinstance(value, int | float)
        if is_number and repr(notebook.get(name)) != repr(value):
            print(
                f"The check takes {name} = {value}, as set at the top; yours differs."
            )
    if strict and _faults:
        raise AssertionError("Not every part of this answer is right.")


def _globals_read(code: CodeType) -> set[str]:
    names = {i.argval for i in dis.get_instructions(code) if i.opname == "LOAD_GLOBAL"}
    inner = (part for part in code.co_consts if isinstance(part, CodeType))
    return names.union(*map(_globals_read, inner))


def check(
    name: str,
    answer: object,
    expected: object,
    *,
    hint: str,
    cases: Iterable[tuple] = ((),),
    rtol: float = 1e-3,
    strict: bool = False,
) -> None:
    """Say whether an answer is right, with a hint if not, and never the right value.

    Parameters
    ----------
    answer, expected
        Numbers, arrays or text. If `expected` is a function, both are called with each
        tuple of `cases`. An answer of None or ``...`` is not yet given.
    strict
        Raise AssertionError unless the answer is right, for marking.

    Returns
    -------
    None
        The verdict is printed.

    Examples
    --------
    >>> from tailgini import show
    >>> show.check("pair", {"a": 1, "b": 2.0001}, [1, 2], hint="Count again.")
    pair: correct.
    >>> show.check("mean", 2.5, 2, hint="Divide by the number of rows.")
    mean: not right yet. Hint: Divide by the number of rows.
    """
    with collect(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        faults = (_fault(answer, expected, case, rtol) for case in cases)
        fault = next(filter(None, faults), None)
    advice = "" if fault in (None, _BLANK) else f" Hint: {hint}"
    message = f"{name}: {fault or 'correct'}.{advice}"
    _faults.extend([fault] if fault else [])
    if strict and fault:
        raise AssertionError(message)
    print(message)


def _fault(answer: object, expected: object, case: tuple, rtol: float) -> str | None:
    if callable(expected):
        expected = expected(*case)
        if callable(answer):
            try:
                # A copy, so that an answer that sorts in place spoils nothing.
                answer = answer(*copy.deepcopy(case))
            except Exception as error:
                return f"your function raised {type(error).__name__}: {error}"
            if answer is None:
                return "your function returns nothing"
        elif answer is not None and answer is not ...:
            return "this should be a function"
    if isinstance(answer, dict):
        answer = list(answer.values())
    if _is_blank(answer):
        return _BLANK
    if isinstance(expected, str):
        return None if str(answer).strip().lower() == expected.lower() else _WRONG
    return _numerical_fault(answer, expected, rtol)


def _is_blank(answer: object) -> bool:
    if isinstance(answer, tuple | list):
        return any(map(_is_blank, answer))
    return answer is None or answer is ...


def _numerical_fault(answer: object, expected: object, rtol: float) -> str | None:
    try:
        ours = np.asarray(getattr(expected, "value", expected), float).squeeze()
        theirs = np.asarray(getattr(answer, "value", answer), float).squeeze()
    except (TypeError, ValueError):
        return _WRONG
    if ours.shape != theirs.shape:
        return _WRONG
    is_off = ~np.isclose(theirs, ours, rtol, 1e-12, True)
    if not is_off.any():
        return None
    theirs, ours = theirs[is_off], ours[is_off]
    rounded = [np.isclose(theirs, ours.round(places), 1e-12, 0) for places in range(12)]
    is_rounded = np.any(rounded, axis=0).all() and np.allclose(theirs, ours, 0.1, 0)
    # A number such as 0.5, 1 or 20 is more likely a guess.
    is_guess = all(abs(v) >= 0.1 and float(f"{v:.0e}") == v for v in theirs)
    return "this looks rounded; do not round" if is_rounded and not is_guess else _WRONG
