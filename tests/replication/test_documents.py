"""The pages that let a researcher cite and check the replication are whole and true."""

import csv
import re
from pathlib import Path

import yaml

import tailgini as tg

ROOT = Path(__file__).parents[2]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def header(name):
    return set(next(csv.reader(read(f"data/{name}").splitlines())))


def test_the_dictionary_has_every_column_and_no_other():
    listed = []
    for section in read("chapters/columns.md").split("\n### ")[1:]:
        files = re.findall(r"`((?:printed|recorded)/[^`]+)`", section)
        first_cells = " ".join(re.findall(r"^\| (.*?) \| \S", section, re.M))
        described = set(re.findall(r"`(.*?)`", first_cells))
        assert described == set().union(*map(header, files)), files
        listed += files
    folders = ROOT / "data" / "printed", ROOT / "data" / "recorded"
    stored = [f"{f.name}/{path.name}" for f in folders for path in f.iterdir()]
    assert sorted(listed) == sorted(stored)


def test_the_citation_names_this_version_and_the_five_papers():
    citation = yaml.safe_load(read("CITATION.cff"))
    assert citation["version"] == tg.__version__
    assert read("chapters/citing.md").count(f"ersion {tg.__version__}") == 2
    titles = [paper["title"] for paper in citation["references"]]
    bibliography = re.sub("[{}]", "", read("chapters/references.bib"))
    assert len([title for title in titles if title in bibliography]) == 5


def test_how_to_cite_names_real_functions():
    names = re.findall(r"^\| `(\w+)`", read("chapters/citing.md"), re.M)
    assert len(names) >= 5
    assert set(names) <= set(tg.__all__)
