"""A small lesson, and a course made from it, for the tests of marking."""

import csv
import json

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools import notebooks
from tools.homework import homework

FILE = "01-small.ipynb"
CHECK = """\
from tailgini import show


@show.standalone
def check_exercise({name}):
    x = np.random.default_rng(seed).random(n)
    show.check("{name}", {name}, {expected}, hint="Think again.")"""
TOTAL, TOP = "total = x.sum()", "def top(v):\n    return max(v)"
DRAWN = "drawn = np.random.default_rng(seed).random()"


def code(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


def text(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def exercise(number, name, starter, solution, expected):
    return [
        text(f"### Exercise 1.{number}: {name}", "exercise"),
        code(starter, "answer"),
        code(f"{solution}  # the secret", "solution"),
        code(CHECK.format(name=name, expected=expected), "check"),
    ]


LESSON = [
    text("# A small lesson"),
    code("import numpy as np\n\nfrom tailgini import show"),
    code("n = 9\nseed = 1", "parameters"),
    code("show.remember(n=n, seed=seed)", "hide-input"),
    code("x = np.random.default_rng(seed).random(n)"),
    *exercise(1, "total", "total = ...", TOTAL, "np.sum(x)"),
    code("print(max(x), x[n - 1])"),
    *exercise(2, "top", "def top(v):\n    return ...", TOP, "np.max, cases=[(x,)]"),
    *exercise(3, "drawn", "drawn = ...", DRAWN, "x[0]"),
    text("### Exercise 1.4: why?", "exercise", "pen-and-paper"),
    text("*Your answer.*", "answer"),
    text("Because of the secret.", "solution"),
]


def answers(cells):
    return [cell for cell in cells if "answer" in notebooks.tags(cell)]


def filled(cells, *sources):
    for cell, source in zip(
        answers(cells), sources or (TOTAL, TOP, DRAWN), strict=False
    ):
        cell.source = source
    return cells


def own_total(student):
    seed = homework.seed_of(notebooks.CHAPTERS / FILE, student)
    return f"total = {np.random.default_rng(seed).random(9).sum():.5g}"


def write(path, cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"cells": cells, "nbformat": 4}), encoding="utf-8")


def grades(course):
    with (course / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student_id"]: row for row in csv.DictReader(file)}


def new_course(folder, students):
    nbformat.write(nbformat.v4.new_notebook(cells=LESSON), folder / FILE)
    course = folder / "course"
    homework.build(course, {student: {} for student in students}, [folder / FILE])
    release = course / "release" / "chapter1" / FILE
    assert "secret" not in release.read_text(encoding="utf-8")
    return course, lambda: notebooks.read(release).cells
