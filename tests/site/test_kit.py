"""The slides, the handouts and the path that Colab takes."""

import os
import re
import subprocess
from bisect import bisect

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tools import kit as kit_tool
from tools import notebooks, numbering
from tools.handouts import handouts
from tools.homework import homework
from tools.slides import slides
from tools.worksheets import worksheets

pytestmark = pytest.mark.site

ROOT = notebooks.CHAPTERS.parent
every_lesson = pytest.mark.parametrize(
    "path", notebooks.lessons(), ids=lambda p: p.stem
)
# Measured from the boxes on the screen, and not by the deck's own test of fit.
OUTSIDE = """index => {
  Reveal.slide(index, 0, 9);
  const slide = Reveal.getCurrentSlide(), frame = slide.querySelector('.frame');
  const title = frame.querySelector('h2')?.getBoundingClientRect();
  const parts = frame.querySelectorAll('.body :is(p, li, table, pre, img, svg, label)');
  return [...parts].filter(part => {
    const box = part.getBoundingClientRect();
    const isOnTitle = title && box.top < title.bottom - 1 && box.left < title.right;
    return box.width && !part.closest('mjx-container[width] svg')
      && (isOnTitle || box.left < 0 || box.right > 1280 || box.bottom > 700);
  }).map(part => part.outerHTML.slice(0, 80));
}"""
RAW_TEXT = """() => {
  const slides = document.querySelector('.slides').cloneNode(true);
  for (const part of slides.querySelectorAll('pre, code, mjx-container')) part.remove();
  return slides.textContent;
}"""


@every_lesson
def test_deck(page, site, kit, stranded, path):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{site}/slides/{path.stem}.html")
    page.evaluate("deckReady")
    count, sliders = page.evaluate("Reveal.getTotalSlides()"), 0
    assert 12 <= count <= 70
    for index in range(count):
        assert page.evaluate(OUTSIDE, index) == [], f"slide {index + 1}"
        assert not page.evaluate("overflows(Reveal.getCurrentSlide())"), index + 1
        assert page.evaluate(stranded) == [], f"slide {index + 1}"
        labels = page.evaluate("labelSize(Reveal.getCurrentSlide())")
        assert labels >= slides.SMALLEST_LABEL, f"slide {index + 1}"
        for slider in page.locator(".present .slider").all():
            before = slider.locator("svg").screenshot()
            slider.locator("input").first.press("Home")
            assert slider.locator("svg").screenshot() != before
            assert page.evaluate("Reveal.getIndices().h") == index
            sliders += 1
    assert sliders
    assert page.locator(".quick-check .fragment").count() >= 3
    assert len(page.locator("aside.notes").all_text_contents()) == count
    cells = notebooks.read(path).cells
    ends = sum("lecture-end" in notebooks.tags(cell) for cell in cells)
    assert page.locator(".lecture-end").count() == ends
    assert page.locator("[data-mjx-error]").count() == 0
    assert not re.findall(
        r"\$(?!\d+ million)\S*|\\[a-zA-Z(\[]+|\*\*|<!--", page.evaluate(RAW_TEXT)
    )
    assert page.problems == []


@pytest.mark.parametrize("is_served", [True, False], ids=["served", "from a file"])
def test_the_speakers_window(browser, site, kit, is_served):
    name = "slides/02-marginal-expected-shortfall.html"
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{site}/{name}" if is_served else (kit / name).as_uri())
        page.evaluate("deckReady")
        with page.expect_popup() as opened:
            page.keyboard.press("s")
        speaker = opened.value
        mirror = speaker.frame_locator("#current-slide iframe")
        expect(mirror.locator(".reveal.ready")).to_be_attached(timeout=60_000)

        def go_to(part):
            slide = f"document.querySelector('section:has({part})')"
            page.evaluate(f"Reveal.slide(Reveal.getIndices({slide}).h)")

        go_to("aside mjx-container")
        notes = speaker.locator(".speaker-controls-notes")
        expect(notes.locator("mjx-container > svg").first).to_be_visible()
        assert notes.locator("math").count() == 0

        go_to(".slider")
        for leader, follower, key in (mirror, page, "Home"), (page, mirror, "End"):
            before = follower.locator(".present output").first.text_content()
            leader.locator(".present .slider input").first.press(key)
            moved = leader.locator(".present output").first.text_content()
            assert moved != before
            expect(follower.locator(".present output").first).to_have_text(moved)


def text_of(pages):
    return " ".join(" ".join(page.extract_text() for page in pages).split())


@every_lesson
def test_handout(kit, path):
    text = text_of(PdfReader(kit / "handouts" / f"{path.stem}.pdf").pages)
    assert "Exercise" in text
    assert not re.findall(
        r"Solution to|Show code|cell by cell\.|(?<!show\.)\b[Ss]liders?\b", text
    )
    cells = notebooks.read(path).cells
    # TeX stands as typed only in the code that is shown, and in what it prints.
    tex = re.compile(r"\\(?:frac|gamma|hat|begin)")
    typed = "".join(
        cell.source + "".join(output.get("text", "") for output in cell.outputs)
        for cell in cells
        if cell.cell_type == "code" and "hide-input" not in notebooks.tags(cell)
    )
    assert len(tex.findall(text)) <= len(tex.findall(typed))
    proofs = [cell for cell in cells if cell.source.startswith("**Proof")]
    assert text.count("Proof") >= len(proofs)
    for cell in cells:
        for label in numbering.LABEL.finditer(cell.source):
            assert not label["kind"] or f"{label['kind']} {label['number']}" in text


def test_a_handout_moves_one_slider_at_a_time(kit):
    text = text_of(PdfReader(kit / "handouts" / "05-tail-kendall.pdf").pages)
    stills = re.findall(r"k: (\d+), bandwidth c: (\d(?:\.\d+)?)", text)
    k, bandwidth = stills[1]
    assert len({still for still in stills if still[0] == k}) == 3
    assert len({still for still in stills if still[1] == bandwidth}) == 3


@pytest.mark.parametrize("name", kit_tool.assessments())
def test_a_paper_is_printed_with_its_scheme_and_without(kit, name):
    paper, scheme = (
        text_of(PdfReader(kit / "handouts" / f"{name}{ending}.pdf").pages)
        for ending in ("", "-scheme")
    )
    assert ("Question 5" if name.startswith("exam") else "Rubric") in paper
    assert not re.findall("Marking scheme|for the marker", paper)
    assert re.findall("Marking scheme|for the marker", scheme)
    assert len(scheme) > 1.4 * len(paper)
    assert not re.findall(r"\$|\\[a-z]+|<details", scheme)


def test_the_whole_book_has_contents_numbers_and_bookmarks(kit):
    book = PdfReader(kit / "handouts" / "tailgini.pdf")
    chapters = [item for item in book.outline if not isinstance(item, list)][1:]
    assert len(chapters) == len(handouts.page_names())
    contents = text_of(book.pages[1 : book.get_destination_page_number(chapters[0])])
    for chapter in chapters:
        index = book.get_destination_page_number(chapter)
        text = text_of([book.pages[index]])
        assert chapter.title in text
        assert text.endswith(f" {index + 1}")
        assert f"{chapter.title} {index + 1}" in contents


def test_a_link_in_the_whole_book_stays_in_its_chapter(kit):
    """Only links within a page are printed, and many pages share a heading."""
    book = PdfReader(kit / "handouts" / "tailgini.pdf")
    chapters = [item for item in book.outline if not isinstance(item, list)]
    starts = [book.get_destination_page_number(chapter) for chapter in chapters]
    places = book.named_destinations
    links = [
        (number, book.get_destination_page_number(places[link["/Dest"]]))
        for number, page in enumerate(book.pages)
        for link in (note.get_object() for note in page.annotations or [])
        if "/Dest" in link
    ]
    assert len(links) > 100
    assert [(a, b) for a, b in links if bisect(starts, a) != bisect(starts, b)] == []


def test_the_lecturers_page_links_to_everything(kit):
    page = (kit / "chapters" / "lecturers.html").read_text(encoding="utf-8")
    files = [
        path
        for name in ("slides", "handouts", "worksheets", "homework")
        for path in kit.glob(f"{name}/*.*")
    ]
    taught = 3 * len(notebooks.lessons()) + 1
    assert len(files) == taught + len(homework.CHAPTERS) + 2 * len(
        kit_tool.assessments()
    )
    for path in files:
        assert f'href="../{path.relative_to(kit).as_posix()}"' in page


def test_a_worksheet_installs_the_package_where_it_is_missing(tmp_path, empty_python):
    """As on Colab: one file, an empty environment, and the repository's address."""
    chapter = notebooks.CHAPTERS / "02-marginal-expected-shortfall.ipynb"

    def run(address):
        sheet = worksheets.worksheet(chapter, address)
        code = [cell.source for cell in sheet.cells if cell.cell_type == "code"]
        (tmp_path / "sheet.py").write_text(
            "\n".join([*code, "import arch"]), encoding="utf-8"
        )
        environment = os.environ | {
            "REPOSITORY_URL": "",
            "PIP_CONSTRAINT": str(ROOT / "tools" / "pins.txt"),
            "PYTHONUTF8": "1",
        }
        command = empty_python, "sheet.py"
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    assert "Put the address" in run("").stderr
    done = run(ROOT.as_uri())
    assert done.returncode == 0, done.stderr
    assert "not answered yet" in done.stdout
