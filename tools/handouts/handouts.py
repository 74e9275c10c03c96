"""Print the built pages: a handout of each chapter, and the whole book as one PDF."""

import io
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Page
from pypdf import PdfReader, PdfWriter

from tools import browser, notebooks

TITLE = "tailgini: tail risk from five papers"
PAPER = {
    "format": "A4",
    "margin": {"top": "18mm", "bottom": "20mm", "left": "18mm", "right": "18mm"},
    "print_background": True,
    "scale": 0.85,
}
FOOTER = (
    '<div style="font:9px sans-serif;width:100%;margin:0 18mm 4mm;display:flex;color:#555">'
    f'{TITLE}<span class="pageNumber" style="margin-left:auto"></span></div>'
)
NUMBERED = {
    "display_header_footer": True,
    "header_template": "<i></i>",
    "footer_template": FOOTER,
}
PREPARE = Path(__file__).with_name("handout.js").read_text(encoding="utf-8")


class Entry(NamedTuple):
    title: str
    page: int
    is_section: bool


def page_names() -> list[str]:
    contents = (notebooks.CHAPTERS.parent / "_toc.yml").read_text(encoding="utf-8")
    return re.findall(r"(?:root|file): (\S+)", contents)


def open_for_print(page: Page, url: str, with_solutions: bool) -> list[str]:
    page.goto(url)
    return page.evaluate(PREPARE, with_solutions)


def build(site: Path) -> None:
    folder = site / "handouts"
    folder.mkdir(exist_ok=True)
    with browser.served(site) as root, browser.chromium() as chromium:
        page = chromium.new_page(color_scheme="light")
        for chapter in notebooks.lessons():
            open_for_print(page, f"{root}/chapters/{chapter.stem}.html", False)
            path = folder / f"{chapter.stem}.pdf"
            page.pdf(path=path, outline=True, tagged=True, **PAPER, **NUMBERED)
        _whole_book(page, root).write(folder / "tailgini.pdf")


def _whole_book(page: Page, root: str) -> PdfWriter:
    parts, entries = [], []
    for name in page_names():
        headings = open_for_print(page, f"{root}/{name}.html", True)
        part = _printed(page, outline=True, tagged=True)
        entries += _entries(part, headings, sum(len(p.pages) for p in parts))
        parts.append(part)
    # The contents come first, so their own length moves every number in them.
    page.goto("about:blank")
    start = len(_contents(page, entries, 0).pages)
    book = PdfWriter(clone_from=_contents(page, entries, start))
    book.add_outline_item("Contents", 1)
    for part in parts:
        book.append(part, import_outline=False)
    chapter = None
    for title, number, is_section in entries:
        item = book.add_outline_item(
            title, start + number, chapter if is_section else None, is_open=False
        )
        chapter = chapter if is_section else item

    page.set_content('<p style="break-after:page">&nbsp;</p>' * len(book.pages))
    footers = _printed(page, **NUMBERED, print_background=False)
    for sheet, footer in list(zip(book.pages, footers.pages, strict=False))[1:]:
        sheet.merge_page(footer)
        sheet.compress_content_streams()
    book.add_metadata({"/Title": TITLE})
    book.page_mode = "/UseOutlines"
    return book


def _printed(page: Page, **options: object) -> PdfReader:
    return PdfReader(io.BytesIO(page.pdf(**PAPER | options)))


def _entries(part: PdfReader, headings: list[str], start: int) -> Iterator[Entry]:
    """Chromium's outline gives the pages; its titles lose the spaces at line breaks."""
    sections = part.outline[1] if part.outline[1:] else []
    numbers = [
        part.get_destination_page_number(s) for s in sections if not isinstance(s, list)
    ]
    yield Entry(headings[0], start, False)
    for heading, number in zip(headings[1:], numbers, strict=True):
        yield Entry(heading, start + number, True)


def _contents(page: Page, entries: list[Entry], start: int) -> PdfReader:
    lines = "".join(
        f'<p class="{"section" if is_section else "chapter"}"><span>{escape(title)}</span>'
        f"<i></i>{start + number + 1}</p>"
        for title, number, is_section in entries
    )
    page.set_content(f"""<style>
      body {{ font: 10pt/1.45 sans-serif; margin: 0 }}
      header {{ break-after: page; padding-top: 70mm; font-size: 13pt }}
      h1 {{ font-size: 28pt; line-height: 1.2; color: #0072b2 }}
      p {{ display: flex; align-items: end; margin: 0; break-inside: avoid }}
      i {{ flex: 1; border-bottom: 1px dotted #aaa; margin: 0 .4em .35em }}
      .chapter {{ font-weight: bold; margin-top: .7em; break-after: avoid }}
      .section {{ margin-left: 1.5em }}
    </style><header><h1>{TITLE}</h1>Text under CC BY 4.0, code under MIT; the data keep their
    own terms.</header>
    <h2>Contents</h2><div style="columns:2;column-gap:3em">{lines}</div>""")
    return _printed(page)
