"""The marks go into a gradebook's export, and change nothing that the lecturer entered.

The layouts follow lib/gradebook_exporter.rb and lib/gradebook_importer.rb in Canvas's
source, and grade/import/csv in Moodle's.
"""

import csv
import io

import pytest

from tools.homework import class_list
from tools.homework.marking.upload import Upload, Written


def canvas(*grades, most="7.00", title="chapter1 (81)"):
    rows = [f'"S, {i}",50{i},s{i},A,"{grade}",4.00' for i, grade in enumerate(grades)]
    head = f"Student,ID,SIS Login ID,Section,{title},Quiz (82)"
    points = f'    Points Possible,,,,"{most}",5.00'
    return "\n".join([head, ",,,,Manual Posting,", points, *rows])


def moodle(*grades, title="chapter1 (Real)"):
    rows = [f"A,B,s{i},s{i}@example.org,{grade}" for i, grade in enumerate(grades)]
    return "\n".join([f"First name,Last name,ID number,Email address,{title}", *rows])


def rows(text):
    return list(csv.reader(io.StringIO(text)))


@pytest.fixture
def mark(tmp_path):
    """Return the rows to upload and the remarks, for an export and scores out of 7."""

    def mark(export, *scores):
        (tmp_path / "class.csv").write_text(export, encoding="utf-8")
        roll, written = class_list.read(tmp_path / "class.csv"), Written.read(tmp_path)
        students = list(roll.students())
        upload = Upload(roll, students, written)
        remarks = [
            *upload.add("chapter1", dict(zip(students, scores, strict=False)), 7)
        ]
        written.save(tmp_path)
        return rows(upload.content().decode()), remarks

    return mark


def column(result, first=3):
    return [row[4] for row in result[0][first:]]


def test_a_new_assignment_gets_a_column_and_its_points(mark):
    export = canvas("1", "2", title="chapter10 (80)")
    back, remarks = mark(export, 6)
    assert [row[:-1] for row in back] == rows(export)
    assert [row[-1] for row in back] == ["chapter1", "", "7", "6", ""]
    assert remarks == []


def test_only_our_own_grades_are_replaced(mark):
    mark(canvas("", "", "", "", "", ""), 0, 1, 7, 3, 4)
    newer = canvas("EX", "0.00", "9.00", "3.00", "", "2.00")
    for _ in range(2):
        result = mark(newer, 0, 1, 7, 5, 4)
        assert column(result) == ["EX", "0.00", "9.00", "5", "4", "2.00"]
        assert result[1] == [
            "chapter1: s0 keeps your EX, in place of the marker's 0.",
            "chapter1: s1 keeps your 0.00, in place of the marker's 1.",
            "chapter1: s2 keeps your 9.00, in place of the marker's 7.",
            "chapter1: s5 keeps your 2.00.",
        ]
    # The lecturer has since put the fourth grade back to what it first was.
    latest = canvas("EX", "0.00", "9.00", "3.00", "4.00", "2.00")
    assert column(mark(latest, 7, 7, 7, 7, 7, 7)) == [
        "EX",
        "0.00",
        "9.00",
        "3.00",
        "7",
        "2.00",
    ]


def test_marks_are_scaled_to_the_points_that_canvas_has(mark):
    result = mark(canvas("", most="100.00"), 6)
    assert column(result, 2) == ["100.00", "85.71"]
    assert "scaled from 7 to Canvas's 100" in result[1][0]
    assert column(mark(canvas("85,71", most="1.000,00"), 7)) == ["1000"]
    assert "worth no points" in mark(canvas("", most="0.00"), 6)[1][0]


@pytest.mark.parametrize("title", ["chapter1 (Real)", "Assignment: Chapter1 (Real)"])
def test_moodles_own_column_is_filled(mark, title):
    export = moodle("-", "5.00", "-", title=title)
    back, remarks = mark(export, 6)
    assert back == rows(export.replace("-", "6", 1))
    assert "Maximum grade of 7" in remarks[0]
    assert remarks[1:] == ["chapter1: s1 keeps your 5.00."]


def test_a_new_column_for_moodle_has_a_dash_for_no_grade(mark):
    back, _ = mark(moodle("1", "2", title="Quiz: chapter1 (Real)"), 0)
    assert [row[-1] for row in back] == ["chapter1", "0", "-"]


@pytest.mark.parametrize(
    ("export", "advice"),
    [
        (moodle("50.00 %", title="chapter1 (Percentage)"), "display type Real"),
        (moodle("1,2", title="chapter1 (Real),chapter1 (Real)"), "2 columns"),
    ],
)
def test_a_column_that_cannot_be_told_is_refused(mark, export, advice):
    with pytest.raises(ValueError, match=advice):
        mark(export, 6)


def test_a_name_stays_text_and_what_is_imported_stays_as_it_is(mark):
    export = (
        "First name,Last name,ID number,Email address,Quiz (Real),Quiz (Feedback)\n"
        "=1+1,@SUM(A1),s0,+a@example.org,-1.50,- Good."
    )
    _, row = mark(export, 6)[0]
    assert row == [
        "'=1+1",
        "'@SUM(A1)",
        "s0",
        "+a@example.org",
        "-1.50",
        "- Good.",
        "6",
    ]
    export = "LastName,FirstName,ID,Section,Notes\nNúñez,=1+1,502,A,-late"
    # Canvas would take a byte order mark for a part of this first heading.
    assert mark(export, 3)[0] == [
        ["LastName", "FirstName", "ID", "Section", "Notes", "chapter1"],
        ["Núñez", "'=1+1", "502", "A", "-late", "3"],
    ]
