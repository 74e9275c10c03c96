"""A check depends on the answer and the parameters, and on nothing else a student does."""

import ast
import builtins
import dis
import re
import types

import numpy as np
import pytest
from nbformat.v4 import new_code_cell

from tailgini import show
from tools import notebooks, sweep
from tools.notebooks import tags

every_lesson = pytest.mark.parametrize(
    "path", notebooks.lessons(), ids=lambda p: p.stem
)
PROVIDED = {"np", "pd", "stats", "tg", "models", "show", *dir(builtins)}
# Every name but the answers becomes a piece of text, the builtins among them.
SPOILED = """\
exec(
    {source!r},
    dict.fromkeys([*globals(), "max", "min", "sum", "len", "range"], "spoiled")
    | {{"__builtins__": __builtins__}}
    | {{name: globals()[name] for name in {answers}}},
)"""


def lesson(path):
    return notebooks.lesson(notebooks.read(path))


def checks(path):
    return [cell for cell in lesson(path).cells if "check" in tags(cell)]


def answers_of(check):
    function = ast.parse(check.source).body[-1]
    assert isinstance(function, ast.FunctionDef), f"not standalone:\n{check.source}"
    return [argument.arg for argument in function.args.args]


def names(code, *operations):
    """Return the names that compiled code, and the functions in it, use in these ways."""
    found = {i.argval for i in dis.get_instructions(code) if i.opname in operations}
    inner = (c for c in code.co_consts if isinstance(c, types.CodeType))
    return found.union(*(names(c, *operations) for c in inner))


def assigned(cell):
    return names(compile(cell.source, "cell", "exec"), "STORE_NAME")


def head(path):
    """Return the lesson's code, up to the cell that checks its parameters."""
    cells = [cell for cell in lesson(path).cells if cell.cell_type == "code"]
    return cells[: next(i for i, c in enumerate(cells) if "parameters" in tags(c)) + 2]


@every_lesson
def test_a_check_reads_only_its_answers_and_the_parameters(path):
    *_, parameters, after = head(path)
    calls = (n for n in ast.walk(ast.parse(after.source)) if isinstance(n, ast.Call))
    (remember,) = (c for c in calls if ast.unparse(c.func) == "show.remember")
    remembered = {keyword.arg for keyword in remember.keywords}
    assert remembered >= assigned(parameters)
    for cell in lesson(path).cells:
        if cell.cell_type == "code" and {"answer", "solution"} & set(tags(cell)):
            assert not assigned(cell) & remembered, cell.source
            if "answer" in tags(cell):
                asked = assigned(cell)
        if "check" in tags(cell):
            assert set(answers_of(cell)) <= asked, cell.source
            opening, function = ast.parse(cell.source).body
            assert ast.unparse(opening) == "from tailgini import show"
            assert [*map(ast.unparse, function.decorator_list)] == ["show.standalone"]
            used = names(compile(cell.source, "check", "exec"), "LOAD_GLOBAL")
            assert used - PROVIDED - remembered == set(), cell.source


@every_lesson
@pytest.mark.slow
def test_right_answers_pass_whatever_became_of_the_other_names(path):
    cells = [
        new_code_cell(SPOILED.format(source=cell.source, answers=answers_of(cell)))
        if "check" in tags(cell)
        else cell
        for cell in lesson(path).cells
    ]
    outcome, text = sweep.run(notebooks.with_cells(lesson(path), cells), "seed = 97")
    assert outcome == "ran", text
    count = sum(cell.source.count("show.check(") for cell in checks(path))
    assert len(re.findall(r": correct\.$", text, re.M)) == count


@every_lesson
@pytest.mark.slow
def test_in_a_fresh_kernel_nothing_is_answered(path, capsys):
    show.remember()
    for cell in checks(path):
        exec(cell.source, {})
        lines = capsys.readouterr().out.splitlines()
        assert lines
        assert all(": not answered yet." in line for line in lines), lines


def mistyped(*arguments):
    return nmupy.mean(arguments)  # noqa: F821


def interrupted(*arguments):
    raise KeyboardInterrupt


@every_lesson
@pytest.mark.slow
def test_a_broken_answer_gets_a_sentence_and_no_traceback(path, capsys):
    assert sweep.run(notebooks.with_cells(lesson(path), head(path)))[0] == "ran"
    for cell in checks(path):
        for broken in mistyped, interrupted, [[1], [1, "two"]]:
            exec(cell.source, dict.fromkeys(answers_of(cell), broken))
            printed = capsys.readouterr()
            assert printed.out
            assert ": correct." not in printed.out
            # A hint is the author's text. Nothing else may hold a computed number.
            assert not re.search(
                r"\d\.\d{3}", re.sub("(Hint:|takes).*", "", printed.out)
            )
            assert printed.err == ""


def run(check, strict=False, **notebook):
    function = types.FunctionType(check.__code__, notebook)
    show.standalone(function, strict=strict)


def check_total(total):
    show.check("total", total, np.sum(sizes) / n, hint="Add them.")  # noqa: F821


def test_the_parameters_are_kept_as_they_were_set(capsys):
    sizes = [1, 2]
    show.remember(sizes=sizes, n=3)
    sizes.append(9)
    run(check_total, total=1, sizes=sizes, n=4, np=None)
    run(check_total, total=3, sizes=sizes, n=4)
    assert capsys.readouterr().out.splitlines() == [
        "total: correct.",
        "total: not right yet. Hint: Add them.",
        "The check takes n = 3, as set at the top; yours differs.",
    ]


def test_only_a_parameter_that_the_check_reads_is_mentioned(capsys):
    def check(total):
        k = 200
        show.check("total", total, lambda: k * n, hint="Multiply.")  # noqa: F821

    show.remember(n=3, k=100, seed=1)
    run(check, total=1, n=4, k=200)
    assert re.findall(r"takes (\w+)", capsys.readouterr().out) == ["n"]


@pytest.mark.parametrize("notebook", [{}, {"total": 2}, {"total": mistyped}])
def test_marking_withholds_the_mark(notebook):
    show.remember(sizes=[1, 2], n=3)
    run(check_total, strict=True, total=1)
    with pytest.raises(AssertionError):
        run(check_total, strict=True, **notebook)


def test_an_error_in_the_check_itself_is_not_quoted(capsys):
    def check(total):
        raise ValueError("the answer is 1.234")

    run(check, total=1)
    assert capsys.readouterr().out.startswith(
        "total: the check stopped with ValueError."
    )
    with pytest.raises(AssertionError) as caught:
        run(check, strict=True, total=1)
    assert caught.value.__context__ is None


@pytest.mark.parametrize(
    ("answer", "expected", "verdict"),
    [
        (1.2109, 1.210861, "correct"),
        (np.array([1.210861]), 1.210861, "correct"),
        (1.2, 1.210861, "do not round"),
        (0.04, 0.0437, "do not round"),
        ([0.5, 13], [0.5, 13.37], "do not round"),
        (lambda: 0.33, lambda: 1 / 3, "do not round"),
        (1.3, 1.210861, "not right yet"),
        (1, 0.7, "not right yet"),
        (1, 0.98, "not right yet"),
        (0.5, 0.52, "not right yet"),
        (0.01, 0.006, "not right yet"),
        ([2, -1], [2.1, -0.95], "not right yet"),
        (0, 0.0437, "not right yet"),
        (10, 14, "not right yet"),
        ([1.2, 5], [1.210861, 7], "not right yet"),
    ],
)
def test_a_rounded_answer_is_told_so(answer, expected, verdict, capsys):
    show.check("it", answer, expected, hint="")
    assert f"{verdict}." in capsys.readouterr().out
