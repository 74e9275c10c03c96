"""Every link and every released address leads somewhere, judged without a build."""

import re
from functools import cache
from pathlib import Path

import pytest
from docutils.nodes import make_id
from nbformat.v4 import new_markdown_cell

from tools import notebooks, numbering
from tools.site.addresses import RENAMED

PAGES = {
    p.stem: p for p in notebooks.CHAPTERS.iterdir() if p.suffix in (".md", ".ipynb")
}
RELEASED = (Path(__file__).parents[1] / "site/released-links.txt").read_text().split()
LINK = re.compile(r"\]\(([\w-]+\.(?:md|ipynb))?(?:#([^)\s]+))?\)")
# The build writes these anchors, and tests/site checks them.
BUILT = re.compile(r"api#tailgini\.|references#")
every_page = pytest.mark.parametrize("name", sorted(PAGES))


@cache
def cells(name):
    if PAGES[name].suffix == ".md":
        return [new_markdown_cell(PAGES[name].read_text(encoding="utf-8"))]
    return notebooks.read(PAGES[name]).cells


@cache
def anchors(name):
    """Return the names of a page's headings, in both spellings, and of its numbered things."""
    found = {""}
    for cell in cells(name):
        found.update(numbering.anchors(cell.source))
        if not {"exercise", "solution"} & set(notebooks.tags(cell)):
            for heading in notebooks.headings(cell):
                text = re.sub(r"\]\(.*?\)", "", heading)
                found |= {notebooks.slug(text), make_id(text)}
    return found


def exists(address):
    name, _, anchor = address.partition("#")
    return name in PAGES and (anchor in anchors(name) or bool(BUILT.match(address)))


def dead_links(text, name):
    links = LINK.findall(text)
    return [
        f"{page}#{anchor}"
        for page, anchor in links
        if (page and not (notebooks.CHAPTERS / page).exists())
        or not exists(f"{Path(page).stem or name}#{anchor}")
    ]


@every_page
def test_no_link_is_dead(name):
    text = "\n".join(c.source for c in cells(name) if c.cell_type == "markdown")
    assert dead_links(text, name) == []


@every_page
def test_a_link_to_an_exercise_leads_to_that_exercise(name):
    text = "\n".join(cell.source for cell in cells(name))
    for chapter, number, to in re.findall(r"\[Exercise (\w+)\.(\d+)\]\((.*?)\)", text):
        assert to.endswith(f"#exercise-{chapter.lower()}-{number}")


def test_each_term_of_the_glossary_leads_to_a_section():
    entries = re.findall(r"^### (.*)\n\n(.*)", cells("glossary")[0].source, re.M)
    assert len(entries) > 90
    assert [
        term for term, text in entries if not re.search(r"ipynb#\S+\.$", text)
    ] == []


def test_a_dead_link_is_found():
    row = (
        "| [a](#heavy-tail) | [b](#theorem-2-99) | [c](00-primer.md) | [d](api.md#no) |"
    )
    assert dead_links(row, "glossary") == [
        "#theorem-2-99",
        "00-primer.md#",
        "api.md#no",
    ]


@pytest.mark.parametrize("name", [n for n in sorted(PAGES) if re.match("0[1-5]", n)])
def test_each_result_of_a_paper_has_a_live_link(name):
    for table in (cell for cell in cells(name) if "results" in notebooks.tags(cell)):
        header, _, *rows = re.findall(r"^\|.*", table.source, re.M)
        assert "| In this book |" in header
        assert rows
        for row in rows:
            assert LINK.search(row) or "not assessed" in row, row
            assert dead_links(row, name) == [], row


@pytest.mark.parametrize("name", sorted({link.partition(".")[0] for link in RELEASED}))
def test_released_addresses_are_kept(name):
    released = [
        a.replace(".html", "") for a in RELEASED if a.startswith(f"{name}.html")
    ]
    lost = [a for a in released if not exists(a) and a not in RENAMED]
    assert lost == [], "add these to tools/site/renamed.txt"


def test_a_former_address_leads_to_one_of_today():
    assert [(old, new) for old, new in RENAMED.items() if not exists(new)] == []
