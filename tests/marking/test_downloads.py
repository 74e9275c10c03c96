"""Work is found under any of a student's ids, and in a download from Canvas or Moodle.

The names follow lib/content_zipper.rb in Canvas's source, and mod/assign in Moodle's.
"""

import os
import re

import pytest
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
from tools.homework import class_list, marks
from tools.homework.marking import records, roster

pytestmark = pytest.mark.site

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section
"One, Ada",501,001,ada,A
"Two, Bo",502,002,bo,A
"Three, Cy",503,003,cy,A
"Four, Di",504,004,di,A
"""
MOODLE = """\
First name,Last name,ID number,Email address
Zoë,O'Neil,001,zo@example.org
Li,Wei,002,li@example.org
Li,Wei,003,wei@example.org
"""
PHOTO, OTHER_PHOTO = "iVBORw0KGgoAAAAB", "iVBORw0KGgoAAAAC"


def pasted(cell, source, photo):
    cell.source = f"{source}\n\n![image.png](attachment:image.png)"
    cell.attachments = {"image.png": {"image/png": photo}}
    return cell


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course, given = new_course(tmp_path_factory.mktemp("class"), [])
    (course / "class.csv").write_text(CANVAS)
    handed = course / "submitted"
    own = filled(given(), own_total("ada"), TOP, DRAWN)
    write(handed / "Ada" / FILE, [code('student_id = "ada"'), *own])

    cells = filled(given(), "from helper import add\ntotal = add(x)", TOP, DRAWN)
    first, *_, proof = answers(cells)
    pasted(proof, "My proof:", PHOTO)
    cells[cells.index(first) + 1 : cells.index(first) + 1] = [
        pasted(text(""), "I added them.", OTHER_PHOTO),
        text("Then I checked."),
    ]
    cells.insert(1, text("A remark at the top. ![](lost.jpg)"))
    write(handed / "submissions/twobo_LATE_502_9001_work-1.ipynb", cells)
    (handed / "submissions/twobo_LATE_502_9002_helper.py").write_text("add = sum")
    write(handed / "submissions/gone_599_9003_work.ipynb", filled(given()))

    write(handed / "threecy_503_9005_final.ipynb", filled(given(), TOTAL, TOP))
    drafts = {
        "unfilled": ("total = x.sum(...)", "def top(v): ...", "drawn = x[...]"),
        "wrong": ("total = 1", "top = min", "drawn = 2"),
    }
    for name, sources in drafts.items():
        write(handed / f"threecy_503_9004_{name}.ipynb", filled(given(), *sources))
    os.utime(handed / "threecy_503_9004_unfilled.ipynb", (0, 0))
    marks.mark_course(course)
    return course


def test_each_students_best_notebook_reaches_the_upload(course):
    lines = (course / "upload.csv").read_text().splitlines()
    assert [line.rpartition(",")[2] for line in lines[1:]] == ["3", "3", "2", ""]
    assert {student: row["note"] for student, row in grades(course).items()} == {
        "001": "",
        "002": "",
        "003": "of 3 notebooks, threecy_503_9005_final.ipynb was marked",
        "004": "",
    }


def test_a_late_file_is_marked_alone_and_a_stray_one_is_named(
    course, capsys, monkeypatch
):
    before = grades(course)
    (course / "submitted/submissions/fourdi_504_9006_01-small.pdf").write_text("%PDF")
    monkeypatch.delattr("tools.homework.marking.marker.Attempt")
    marks.mark_course(course)
    after = grades(course)
    assert after.pop("004")["status"].startswith("could not be marked")
    assert after.items() <= before.items()
    assert "gone_599_9003_work.ipynb is not marked" in capsys.readouterr().out


def test_prose_and_photographs_reach_the_page_and_the_notebook(course):
    page = (course / "feedback/002/chapter1.html").read_text("utf-8")
    order = ["I added", f'src="data:image/png;base64,{OTHER_PHOTO}"', "Then I", "1.2"]
    order += [
        "My proof",
        f'src="data:image/png;base64,{PHOTO}"',
        "A remark",
        "lost.jpg",
    ]
    assert re.search(".*".join(map(re.escape, order)), page, re.S)
    marked = notebooks.read(course / "autograded/002/chapter1" / FILE)
    prose = " ".join(c.source for c in marked.cells if c.cell_type == "markdown")
    order = ["A remark", "1.1", "I added", OTHER_PHOTO, "Then I", "1.2", PHOTO]
    assert re.search(".*".join(order), prose, re.S)


def test_moodles_names_are_read_in_both_layouts(course, tmp_path):
    (tmp_path / "class.csv").write_text(MOODLE, encoding="utf-8")
    names = {
        "Zoe\u0308 ONeil_71_assignsubmission_file_a.ipynb": "",
        "download/Zoë O'Neil_71_assignsubmission_file/b.ipynb": "002",
        "Li Wei_72_assignsubmission_file_/c.ipynb": "003",
        "Wei Li_73_assignsubmission_file_d.ipynb": "li@example.org",
        "Li Wei_73_assignsubmission_file_e.ipynb": "",
        "chapter1/f.ipynb": "",
    }
    for name, student in names.items():
        write(tmp_path / "in" / name, [code(f"student_id = {student!r}")])
    with records.Course(course).gradebook() as gradebook:
        enrolled = roster.enrol(gradebook, class_list.read(tmp_path / "class.csv"))
    files, strays = enrolled.sort(tmp_path / "in", {"chapter1"})
    assert {student: [*own.values()] for student, own in files.items() if own} == {
        "001": ["a.ipynb", "b.ipynb"],
        "002": ["d.ipynb"],
        "003": ["c.ipynb"],
    }
    assert [path.name[-7:] for path in strays] == ["e.ipynb", "f.ipynb"]
