"""One class hands in every kind of mess, for a small lesson, and is marked once."""

import copy
import os
import subprocess
import sys

import pytest
from nbgrader.api import Gradebook
from small_course import (
    DRAWN,
    FILE,
    TOP,
    TOTAL,
    answers,
    code,
    filled,
    grades,
    new_course,
    own_total,
    text,
    write,
)

from tools import notebooks
from tools.homework import homework, marks
from tools.homework.marking import marker

pytestmark = pytest.mark.site


def pasted(cells):
    blank = copy.deepcopy(answers(cells)[0])
    filled(cells)
    return [*cells, blank, copy.deepcopy(answers(cells)[1]), cells[6], cells[10]]


def pasted_twice(cells):
    first = answers(filled(cells, "x = x + 1\ntotal = x.sum() - n", TOP, DRAWN))[0]
    cells.insert(cells.index(first), copy.deepcopy(first))
    return cells


def pasted_as_a_template(cells):
    first, second, *_ = answers(filled(cells))
    second.metadata = first.metadata
    return cells


def stripped(cells):
    return [
        code(c.source) if c.cell_type == "code" else text(c.source)
        for c in filled(cells)
    ]


def turned_into_text(cells):
    answers(filled(cells))[0].cell_type = "markdown"
    return cells


def changed_parameters(cells):
    (cell,) = (cell for cell in cells if "parameters" in notebooks.tags(cell))
    cell.source = f"n = 9\nseed = {homework.seed_of(notebooks.CHAPTERS / FILE, 'tidy')}"
    return filled(cells, own_total("tidy"), TOP, DRAWN)


DEAF = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"
# Each student's cells, from those handed out, and the score that they earn.
WORK = {
    "tidy": (lambda c: filled(c, own_total("tidy"), TOP, DRAWN, "As <b> says."), 3),
    "blank": (lambda c: c, 0),
    "copied": (
        lambda c: [code('student_id = "tidy"'), *filled(c, own_total("tidy"))],
        0,
    ),
    "parameters": (changed_parameters, 2),
    "pasted": (pasted, 3),
    "twice": (pasted_twice, 3),
    "o'neil": (lambda c: [code('student_id = "O\'Neil"'), *filled(c)], 3),
    "template": (pasted_as_a_template, 3),
    "deleted": (lambda c: answers(filled(c)), 3),
    "reversed": (lambda c: filled(c)[::-1], 3),
    "stripped": (stripped, 3),
    "text": (turned_into_text, 3),
    "at-the-end": (lambda c: [*c, code(f"{TOTAL}\n{TOP}"), code(DRAWN)], 3),
    "later-helper": (
        lambda c: filled(c, "total = add(x)", f"add = sum\n{TOP}", DRAWN),
        3,
    ),
    "clobbers": (
        lambda c: filled(
            c, f"{TOTAL}\nx *= 0\nx = n = seed = np = max = 0", TOP, DRAWN
        ),
        3,
    ),
    "rests-on-clobber": (
        lambda c: filled(
            c, f"{TOTAL}\nn = -1", "def top(v): return sorted(v)[n]", DRAWN
        ),
        3,
    ),
    "noisy": (
        lambda c: filled(
            c, f"%%time\n{TOTAL}", f"{TOP} + 0 * (np.log(0) < 0)", f"{DRAWN}\nexit()"
        ),
        3,
    ),
    "typos": (
        lambda c: filled(c, "total = (", "def top(v): return mx(v)", "drawn = input()"),
        0,
    ),
    "loops": (lambda c: filled(c, "while True: print('x' * 999)", TOP, DRAWN), 2),
    "deaf": (lambda c: filled(c, DEAF, TOP, DRAWN), 2),
    "crashes": (
        lambda c: filled(c, TOTAL, "def top(v): __import__('os')._exit(1)", DRAWN),
        2,
    ),
}
OTHERS = [
    "renamed",
    "two-files",
    "loose",
    "lost",
    "truncated",
    "empty",
    "pdf",
    "absent",
]
NAMES = {"tidy": '"King, Jr"', "blank": "=1+1", "copied": "Núñez"}


def contents(folder):
    return {
        p: p.is_file() and (p.read_bytes(), p.stat().st_mtime)
        for p in folder.rglob("*")
    }


def tool(name, *arguments):
    module = f"tools.homework.{name.removesuffix('.py')}"
    done = subprocess.run(
        [sys.executable, "-m", module, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    course, given = new_course(folder, [])
    lines = [f"{student},{NAMES.get(student, '')}" for student in [*WORK, *OTHERS]]
    (course / "class.csv").write_text("\n".join(["id,last_name", *lines]), "utf-8")
    handed = course / "submitted"
    for student, (change, _) in WORK.items():
        write(handed / student / "chapter1" / FILE, change(given()))
    write(handed / "RENAMED/chapter1/Copy of 01-small (1).ipynb.txt", filled(given()))
    write(handed / "two-files/chapter1/01-small (1).ipynb", filled(given()))
    write(handed / "two-files/chapter1" / FILE, given())
    write(handed / "loose/my homework.ipynb", filled(given()))
    write(handed / "stranger/chapter1" / FILE, filled(given()))
    write(handed / "absent/chapter1/.ipynb_checkpoints" / FILE, filled(given()))
    for student, name, content in [
        ("truncated", FILE, b'{"cells": [{"cell_ty'),
        ("empty", FILE, b""),
        ("pdf", "homework.pdf", b"%PDF-\xff\xfe"),
    ]:
        (handed / student / "chapter1").mkdir(parents=True)
        (handed / student / "chapter1" / name).write_bytes(content)
    (handed / "lost").mkdir()
    (handed / "lost/work.ipynb").write_bytes(b"{")
    before = contents(handed)
    tool("marks.py", course, "--limit", "8")
    assert contents(handed) == before
    return course


def test_each_is_marked_on_their_answers(course):
    scores = {
        s: float(r["score"])
        for s, r in grades(course).items()
        if r["status"] == "marked"
    }
    expected = {student: score for student, (_, score) in WORK.items()}
    assert scores == expected | dict.fromkeys(
        ["renamed", "two-files", "loose", "stranger"], 3
    )


def test_the_status_and_note_give_the_reason(course):
    rows = grades(course)
    assert {
        s: (r["status"], r["score"]) for s, r in rows.items() if r["status"] != "marked"
    } == {
        "absent": ("not handed in", "0.0"),
        "empty": (f"could not be marked: {FILE} is empty", ""),
        "lost": (
            "could not be marked: work.ipynb is damaged, or is not a notebook, "
            "and its folder names no assignment",
            "",
        ),
        "pdf": (
            "could not be marked: homework.pdf is damaged, or is not a notebook",
            "",
        ),
        "truncated": (
            f"could not be marked: {FILE} is damaged, or is not a notebook",
            "",
        ),
    }
    assert {s: r["note"] for s, r in rows.items() if r["note"]} == {
        "copied": "the notebook gives the id tidy, and is marked for copied",
        "crashes": "a cell was stopped: it stopped Python",
        "deaf": "a cell was stopped: it ran on without end",
        "loops": "a cell was stopped: it ran for more than 8 seconds",
        "stranger": "not on the class list",
        "two-files": "of 2 notebooks, 01-small (1).ipynb was marked",
    }


def test_names_stay_text_and_the_list_comes_back(course):
    rows = grades(course)
    assert [rows[s]["last_name"] for s in NAMES] == ["King, Jr", "'=1+1", "Núñez"]
    lines = (course / "upload.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[:3] == ["id,last_name,chapter1", 'tidy,"King, Jr",3', "blank,'=1+1,0"]
    assert lines[-2:] == ["pdf,,", "absent,,"]


def test_nbgrader_exports_the_same_columns_and_marks(course, tmp_path):
    homework.nbgrader(course, "export", f"--to={tmp_path / 'grades.csv'}")
    ours, theirs = grades(course)["loops"], grades(tmp_path)["loops"]
    assert list(ours.items())[:-2] == list(theirs.items())


def test_everyone_has_a_page_and_none_shows_a_solution(course):
    pages = {
        student: (course / "feedback" / student / "chapter1.html").read_text("utf-8")
        for student in grades(course)
    }
    for page in pages.values():
        assert not any(word in page for word in ("secret", "show.check", "Traceback"))
    assert "3 out of 3" in pages["tidy"]
    assert "As &lt;b&gt; says." in pages["tidy"]
    assert "Hint: Think again." in pages["copied"]
    assert "SyntaxError" in pages["typos"]
    assert "name &#x27;mx&#x27; is not defined" in pages["typos"]
    assert "more than 8 seconds" in pages["loops"]
    assert "Not handed in" in pages["absent"]


def test_marking_again_keeps_a_lecturers_marks_and_takes_new_work(
    tmp_path, monkeypatch
):
    course, given = new_course(tmp_path, ["ada", "bo"])
    write(course / "submitted/ada/chapter1" / FILE, filled(given()))
    write(course / "submitted/bo/chapter1" / FILE, given())
    marks.mark_course(course)
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "tailgini") as gradebook:
        gradebook.find_grade(
            "written-4", "01-small", "chapter1", "ada"
        ).extra_credit = 2
        gradebook.db.commit()
    write(course / "submitted/bo/chapter1" / FILE, filled(given(), TOTAL))
    run, attempt = [], marker.Attempt
    monkeypatch.setattr(marker, "Attempt", lambda *a: run.append(a[2]) or attempt(*a))
    marks.mark_course(course)
    assert run == ["bo"]
    assert {s: r["score"] for s, r in grades(course).items()} == {
        "ada": "5.0",
        "bo": "1.0",
    }
    page = (course / "feedback/ada/chapter1.html").read_text("utf-8")
    assert "3 out of 3, and 2 extra" in page
    assert "Marks: 2 extra." in page


def test_a_broken_installation_is_not_a_mark_of_zero(tmp_path, monkeypatch):
    course, given = new_course(tmp_path, ["ada"])
    write(course / "submitted/ada/chapter1" / FILE, filled(given()))
    (tmp_path / "tailgini.py").write_text("raise ImportError('broken')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    marks.mark_course(course)
    assert "the lesson does not start (ImportError" in grades(course)["ada"]["status"]
