"""The built site, in a browser at desktop and phone widths."""

import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat import v4
from playwright.sync_api import expect

from tools import notebooks, numbering
from tools.handouts import handouts
from tools.site.addresses import RENAMED

pytestmark = pytest.mark.site

ROOT = notebooks.CHAPTERS.parent
PAGES = handouts.page_names()
widths = pytest.mark.parametrize("width", [1280, 390], ids=["desktop", "phone"])
RAW_TEXT = """() => {
  const article = document.querySelector('article').cloneNode(true);
  for (const part of article.querySelectorAll('pre, code, .sig, mjx-container, script'))
    part.remove();
  return article.textContent;
}"""
# Whatever pokes out of the page must sit inside a box that scrolls.
CUT_OFF = """() => [...document
  .querySelectorAll('article :is(table, img, svg, mjx-math, pre, code)')]
  .filter(e => {
    if (!e.checkVisibility()) return false;
    let right = e.getBoundingClientRect().right;
    if (e.tagName === 'PRE' && getComputedStyle(e).overflowX === 'visible')
      right += e.scrollWidth - e.clientWidth;
    for (let box = e.parentElement; box.tagName !== 'ARTICLE'; box = box.parentElement) {
      const edge = box.getBoundingClientRect().right, rule = getComputedStyle(box).overflowX;
      if (rule === 'auto') right = Math.min(right, edge);
      else if (rule !== 'visible' && right > edge + 1) return true;
    }
    return right > innerWidth + 1;
  }).map(e => e.parentElement.textContent.slice(0, 60))"""
# A displayed formula is read at a glance, so it must fit without scrolling.
TOO_WIDE = """() => [...document.querySelectorAll('article div.math')]
  .filter(box => box.scrollWidth > box.clientWidth + 1)
  .map(box => MathJax.startup.document.getMathItemsWithin(box)[0].math)"""
OPEN_FOLDS = """async () => {
  for (const fold of document.querySelectorAll('article details')) fold.open = true;
  for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
}"""
CLIPPED = """() => [...document.querySelectorAll('article :is(table, img, svg, mjx-math, pre)')]
  .filter(e => e.checkVisibility() && (e.getBoundingClientRect().right > innerWidth + 1
    || getComputedStyle(e.parentElement).maxHeight !== 'none'))
  .map(e => e.tagName + e.textContent.slice(0, 60))"""


def visit(page, url, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(url)
    page.evaluate("pageReady")


@widths
@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, stranded, name, width):
    visit(page, f"{site}/{name}.html", width)
    if "/0" in name:
        folds = page.locator("details.proof").all()[:1]
        for fold in [*folds, page.locator("details.solution").first]:
            inside = fold.locator("> :not(summary, span)").first
            expect(inside).to_be_hidden()
            fold.locator("summary").first.click()
            expect(inside).to_be_visible()

        for slider in page.locator(".slider:visible").all():
            before = slider.locator("svg").screenshot()
            slider.locator("input").first.press("Home")
            assert slider.locator("svg").screenshot() != before

    page.evaluate(OPEN_FOLDS)
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.locator("mjx-merror").count() == 0
    assert not re.findall(
        r"\$(?!\d+ million)\S*|\\[a-zA-Z(\[]+|\{\w+[:\w]*\}|:::|\*\*",
        page.evaluate(RAW_TEXT),
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(CUT_OFF) == []
    assert page.evaluate(TOO_WIDE) == []
    assert page.evaluate(stranded) == []
    for image in page.locator("article img").all():
        assert " " in image.get_attribute("alt")
    assert page.problems == []


@pytest.mark.parametrize("name", PAGES)
def test_nothing_is_cut_off_in_print(page, site, name):
    """At the width of A4 within its margins, for the theme's button and for the PDFs."""
    visit(page, f"{site}/{name}.html", 1280)
    page.evaluate(
        "document.querySelectorAll('details.cells').forEach(d => d.open = true)"
    )
    for is_pdf in False, True:
        if is_pdf:
            page.emulate_media(media="screen")
            handouts.open_for_print(page, page.url, with_solutions=True)
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 657, "height": 1000})
        assert page.evaluate(CLIPPED) == []
        assert page.locator("details:not([open], .cells):visible").count() == 0


@widths
@pytest.mark.parametrize("path", notebooks.lessons(), ids=lambda p: p.stem)
def test_a_link_lands_on_the_equation_figure_or_table(page, site, path, width):
    cells = notebooks.read(path).cells
    anchors = [name for cell in cells for name in numbering.anchors(cell.source)]
    last = {anchor.partition("-")[0]: anchor for anchor in anchors}
    things = {
        "equation": "div.math",
        "figure": ":is(img, .slider)",
        "table": "p > strong",
        "exercise": ".admonition-title",
    }
    for kind in sorted(things.keys() & last.keys()):
        page.goto("about:blank")
        visit(page, f"{site}/chapters/{path.stem}.html#{last[kind]}", width)
        thing = page.locator(
            f":is(:target + {things[kind]}, :target + * {things[kind]}, "
            f":target {things[kind]}, :target > strong)"
        ).first
        assert 48 <= thing.bounding_box()["y"] < 200, last[kind]


@pytest.mark.parametrize("path", notebooks.lessons(), ids=lambda p: p.stem)
def test_every_table_has_its_target_at_its_caption(built, path):
    html = (built / f"chapters/{path.stem}.html").read_text("utf-8")
    targets = BeautifulSoup(html, "html.parser").find_all(
        id=re.compile(r"^table-([pd]|\d+)-\d+$")
    )
    assert targets
    for target in targets:
        caption = f"**{target.find_next_sibling().text}"
        assert numbering.anchors(caption)[:1] == [target["id"]]


def test_every_function_links_to_its_source(built):
    api = BeautifulSoup((built / "chapters/api.html").read_text("utf-8"), "html.parser")
    entries = api.select("dl.function > dt")
    assert len(entries) > 30
    assert [e["id"] for e in entries if not e.select("a[href*='_modules/']")] == []


@widths
def test_search_and_menu(page, site, width):
    visit(page, f"{site}/chapters/index.html", width)
    if width < 500:
        page.locator(".primary-toggle:visible").first.click()
    page.locator(".bd-links a:visible", has_text="One loss").click()
    expect(page.locator("article h1")).to_contain_text("One loss")
    # The button does nothing until the theme's scripts have loaded.
    page.wait_for_load_state("networkidle")
    page.evaluate("pageReady")

    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("Hill")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results")).to_contain_text("Hill's estimator")
    assert page.problems == []


@pytest.mark.parametrize("query", ["CVaR", "Hill", "tail copulas", "tail_gini"])
def test_search_opens_at_the_section_and_quotes_it(page, site, query):
    page.goto(f"{site}/search.html?q={query}")
    page.evaluate("pageReady")
    results = page.locator("#search-results li")
    text = " ".join(results.all_inner_texts())
    assert not re.findall(r"\\\S+|\$|Contents", text)
    for result in results.all()[:5]:
        assert query.rstrip("s").lower() in result.inner_text().lower()
    results.first.locator("a").click()
    page.wait_for_url("**/chapters/*")
    page.evaluate("pageReady")
    target = page.locator("dl:has(> :target), :target").first
    expect(target).to_contain_text(query.rstrip("s"), ignore_case=True)
    expect(page.locator(":target")).to_be_in_viewport()
    assert page.problems == []


def test_no_link_is_broken(built):
    @cache
    def parsed(path):
        return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")

    broken = []
    for path in [
        *(built / f"{name}.html" for name in PAGES),
        *built.glob("slides/*.html"),
    ]:
        for tag in parsed(path).select("[href], [src]"):
            url = urlsplit(tag.get("href") or tag.get("src") or "")
            if url.scheme or tag.name == "use":
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if not target.exists() or (
                url.fragment and not parsed(target).find(id=unquote(url.fragment))
            ):
                broken.append((path.name, url.geturl()))
    assert broken == []


def test_the_links_in_saved_worksheets_still_lead_somewhere(built):
    links = Path(__file__).with_name("released-links.txt").read_text().split()
    lost = []
    for link in links:
        name, _, anchor = link.partition("#")
        html = (built / "chapters" / name).read_text(encoding="utf-8")
        if anchor and f'id="{anchor}"' not in html:
            lost.append(link)
    assert lost == [], "add these to tools/site/renamed.txt"


@pytest.mark.parametrize("is_same_page", [True, False])
def test_a_former_address_opens_todays_section(page, site, is_same_page):
    former, today = next(
        pair
        for pair in RENAMED.items()
        if (len({address.partition("#")[0] for address in pair}) == 1) == is_same_page
    )
    page.goto(f"{site}/chapters/{former.replace('#', '.html#')}")
    page.wait_for_url(f"**/{today.replace('#', '.html#')}")
    page.evaluate("pageReady")
    expect(page.locator(":target")).to_be_in_viewport()


def test_a_phone_reaches_where_to_start_before_the_verdicts(page, site):
    visit(page, f"{site}/chapters/index.html", 390)
    start = page.locator("#where-to-start").bounding_box()["y"]
    assert start < 1600
    assert start < page.locator("#what-holds-in-each-paper").bounding_box()["y"]


@pytest.mark.parametrize("address", ["", "https://github.com/OWNER/NAME"])
def test_one_setting_turns_on_the_buttons_and_no_page_is_stale(tmp_path, address):
    """Build a book of one notebook, whose stored output is out of date."""
    for name in "tools", "chapters/_static":
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in "_config.yml", "chapters/references.bib":
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "worksheets").mkdir()
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/one\n")
    cells = [
        v4.new_markdown_cell("# One"),
        v4.new_code_cell("import fact; print(fact.text)"),
    ]
    cells[1].outputs = [v4.new_output("stream", text="stored")]
    kernel = notebooks.read(notebooks.LANDING).metadata
    nbformat.write(
        v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "chapters/one.ipynb"
    )

    shutil.copy(tmp_path / "chapters/one.ipynb", tmp_path / "worksheets")

    def build(source):
        (tmp_path / "chapters/fact.py").write_text(source)
        command = (
            Path(sys.executable).with_name("jupyter-book"),
            "build",
            tmp_path,
            "-W",
        )
        environment = os.environ | {"REPOSITORY_URL": address}
        return subprocess.run(command, env=environment, capture_output=True).returncode

    for text in "first", "the second":
        assert build(f"text = {text!r}") == 0
        html = BeautifulSoup(
            (tmp_path / "_build/html/chapters/one.html").read_text(), "html.parser"
        )
        assert html.select_one(".cell_output").text.strip() == text
    assert build("raise ValueError") != 0

    links = {a["href"] for a in html.select("a[href^=http]")}
    expected = {
        "https://mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/worksheets/one.ipynb",
        "https://colab.research.google.com/github/OWNER/NAME/blob/main/worksheets/one.ipynb",
        "https://github.com/OWNER/NAME/blob/main/chapters/one.ipynb?plain=1",
        address,
    }
    assert links == (expected if address else set())
