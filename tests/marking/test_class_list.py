"""Class lists are read as people and gradebooks write them.

The layouts follow lib/gradebook_exporter.rb and lib/gradebook_importer.rb in Canvas's
source, and grade/import/csv in Moodle's.
"""

import pytest

from tools.homework import class_list

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (81),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"King, Jr, Martin",501,007,mking,A,9.00,90.00
"Núñez, Zoë",502,,znunez,A,,
"Student, Test",599,,9f3c1e,A,,
"""
MOODLE = """\
"First name",Surname,"ID number",Institution,Department,"Email address",\
"Feedback: Quiz","Last downloaded from this course"
Martin,"King, Jr",007,,,mk@example.org,"Good.
Keep going, please.",1798137600
Zoë,Núñez,,,,zn@example.org,,1798137600
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "class.csv").write_bytes(text.encode(encoding))
        return class_list.read(tmp_path / "class.csv")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_plain_list(read, encoding):
    text = (
        'Student ID;Last name;Email\r\n007;"King; Jr"\r\n\r\nzo;Núñez;z@example.org\r\n'
    )
    assert read(text, encoding).students() == {
        "007": {"last_name": "King; Jr", "email": ""},
        "zo": {"last_name": "Núñez", "email": "z@example.org"},
    }


def test_canvas(read):
    roll = read(CANVAS)
    assert roll.students() == {
        "007": {"last_name": "King, Jr", "first_name": "Martin"},
        "znunez": {"last_name": "Núñez", "first_name": "Zoë"},
    }


def test_canvas_with_names_apart_and_no_sis_ids(read):
    text = (
        "LastName;FirstName;ID;SIS Login ID;Section\n    Points Possible;;;;\n"
        "King;Martin;501;mking;A\nStudent;Test;599;9f3c1e;A\n"
    )
    assert read(text).students() == {
        "mking": {"last_name": "King", "first_name": "Martin"}
    }


def test_an_id_that_two_students_share_belongs_to_the_one_who_goes_by_it(read):
    roll = read(CANVAS.replace("502,,znunez", "007,,znunez"))
    assert [ids for _, _, ids, _ in roll.entries()] == [
        ["007", "mking", "501"],
        ["znunez"],
    ]


def test_an_id_that_cannot_name_a_folder_gives_way_to_the_next(read):
    roll = read("ID number,Email address\n26/034,o'neil@example.org\n")
    assert list(roll.students()) == ["o'neil@example.org"]


def test_moodle(read):
    roll = read(MOODLE)
    assert list(roll.students()) == ["007", "zn@example.org"]
    assert roll.students()["007"] == {
        "first_name": "Martin",
        "last_name": "King, Jr",
        "email": "mk@example.org",
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "headed id"),
        ("id\n", "a row for each"),
        ("name\nAda\n", "headed id"),
        ("id\n../x\n", "letters"),
        ("id,email\n,a@example.org\n", "letters"),
        ("id\nab\nAB\n", "twice"),
        ('id,last_name\na,A\nb,"King\nc,C\n', "line 3 has an unclosed"),
        ('id,last_name\na,"King\nb,B\nc,"C"\n', "line 2 has an unclosed"),
        ('id,last_name\na,"King\nb,B"\nc,C\n', "line 2 has an unclosed"),
        ('id,group\na,"one\nb,two"\nc,one\n', "line 2 has an unclosed"),
        ("id,last_name,email\na,A,\nb,King, Jr,\n", "line 3 has 4 cells under 3"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_bad_list_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)
