"""A slide's notes are about that slide, and short enough to speak from."""

import re

import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from tools import notebooks
from tools.slides import slides


def notes_of(*sources):
    """Return each slide's notes. A source that holds SHOWN is a slide."""
    cells = [new_markdown_cell(source) for source in sources]
    for cell in cells:
        cell.metadata.tags = ["slide"] * ("SHOWN" in cell.source)
    return [" ".join(s.notes).split() for s in slides.deck(new_notebook(cells=cells))]


def test_a_sections_opening_goes_to_its_first_slide():
    assert notes_of(
        "# Title\n\nwelcome",
        "## A\n\nSHOWN <!-- notes --> a1",
        "a2\n\n## B\n\nb1",
        "### B, first part\n\nb2",
        "SHOWN <!-- notes --> b3\n\n## C\n\nc1",
        "SHOWN",
        "c2",
    ) == [["welcome"], ["a1", "a2"], ["b1", "b2", "b3"], ["c1", "c2"]]


def test_a_cell_may_hold_notes_that_the_page_does_not_show():
    cell = new_markdown_cell(
        "SHOWN", metadata={"tags": ["slide"], "slide_notes": "Ask."}
    )
    _, slide = slides.deck(new_notebook(cells=[new_markdown_cell("# Title"), cell]))
    assert "<p>Ask.</p>" in slide.html().partition("<aside")[2]


def test_a_section_without_a_slide_stays_in_the_book():
    found = notes_of("# Title", "## A\n\naside", "## B\n\nb", "SHOWN", "## C\n\nc")
    assert found == [[], ["b"]]


def test_a_slide_without_notes_takes_the_paragraph_that_leads_into_it():
    found = notes_of("# Title", "## A\n\nSHOWN", "after\n\nbefore", "SHOWN")
    assert found == [[], ["after"], ["before"]]


@pytest.mark.parametrize("path", notebooks.lessons(), ids=lambda p: p.stem)
def test_no_notes_are_very_long_and_few_slides_have_none(path):
    words = {}
    for number, slide in enumerate(slides.deck(notebooks.read(path))[1:], 2):
        text = re.sub(r"\$\$.*?\$\$|\$.*?\$", "x", " ".join(slide.notes), flags=re.S)
        words[f"{number}: {slide.title}"] = len(re.findall(r"\S*\w\S*", text))
    too_long = {slide: count for slide, count in words.items() if count > 300}
    silent = [slide for slide, count in words.items() if not count]
    assert not too_long and len(silent) <= len(words) / 10, f"{too_long}\n{silent}"
