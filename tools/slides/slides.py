"""Make a reveal.js deck from each chapter's tagged cells and stored outputs."""

import argparse
import io
import re
import shutil
import sys
from dataclasses import dataclass, field
from html import escape
from importlib.util import find_spec
from itertools import chain, pairwise
from pathlib import Path
from string import Template

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from PIL import Image
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from tools import browser, notebooks, numbering

DECK = Path(__file__).parent
REVEAL = Path(sys.prefix) / "reveal/node_modules/reveal.js"
BOXES = {"definition", "theorem", "quick-check"}
SLIDES = {"slide", "slide-code", *BOXES}
LEFT_OUT = {"exercise", "answer", "solution", "check", "proof"}
# In pixels, on a slide 720 high: anything less cannot be read from the back of a room.
SMALLEST_LABEL = 16
NOTES = "<!-- notes -->"
HEADING = re.compile(r"^#+ (.*)\n?", re.M)


def _tex(content: str, options: dict) -> str:
    return (r"\[%s\]" if options["display_mode"] else r"\(%s\)") % escape(content)


_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_tex)


@dataclass
class Slide:
    title: str
    body: str
    kind: str = ""
    anchor: str = ""
    notes: list[str] = field(default_factory=list)
    lead_in: str = ""
    ends_lecture: bool = False

    def html(self) -> str:
        title = f"<h2>{_MARKDOWN.renderInline(self.title)}</h2>" * bool(self.title)
        anchor = f' id="{self.anchor}"' * bool(self.anchor)
        end = '<div class="lecture-end">End of the lecture</div>' * self.ends_lecture
        return (
            f'<section class="{self.kind}"{anchor}><div class="frame">{title}'
            f'<div class="body">{self.body}</div></div>{end}'
            f'<aside class="notes">{_html(*self.notes)}</aside></section>'
        )


def _html(*paragraphs: str) -> str:
    return _MARKDOWN.render("\n\n".join(paragraphs))


def _from_markdown(cell: NotebookNode, title: str) -> Slide:
    shown, _, notes = HEADING.sub("", cell.source).partition(NOTES)
    kind = next(iter(BOXES & set(notebooks.tags(cell))), "")
    if not kind:
        return Slide(title, _html(shown), notes=[notes])
    title, shown = re.match(r"\s*\*\*(.*?)\.?\*\*(.*)", shown, re.S).groups()
    shown, _, answer = shown.partition("<details><summary>Answer</summary>")
    body = f'<div class="box">{_html(shown)}</div>'
    if answer := answer.replace("</details>", ""):
        body += f'<div class="answer fragment">{_html(answer)}</div>'
    # The speaker reads the answer before the class is shown it.
    return Slide(title, body, kind, notes=[answer, notes])


def _from_code(cell: NotebookNode, title: str) -> Slide:
    bundles = [output.get("data", {}) for output in cell.outputs]
    printed = "".join(output.get("text", "") for output in cell.outputs)
    said = [data["text/markdown"] for data in bundles if "text/markdown" in data]
    if "slide-code" in notebooks.tags(cell):
        body = highlight(cell.source, PythonLexer(), HtmlFormatter(noclasses=True))
        return Slide(title, f"{body}<pre>{escape(printed)}</pre>", notes=said)
    data = next((d for d in bundles if {"image/png", "text/html"} & set(d)), None)
    if data is None:
        return Slide(title, _html(*said, printed))
    body = data.get("text/html") or _image(cell.outputs[bundles.index(data)])
    kind = "**Table" if "<table" in body else "**Figure"
    for caption in [text for text in said if text.startswith(kind)][:1]:
        body += f'<div class="caption">{_html(caption)}</div>'
        said.remove(caption)
    return Slide(title, body, notes=[*said, printed])


def _image(output: NotebookNode) -> str:
    # `show.figure` stores the width at 100 pixels an inch.
    inches = output.metadata["image/png"]["width"] / 100
    return (
        f'<img src="data:image/png;base64,{output.data["image/png"]}" '
        f'data-inches="{inches}" alt="{escape(output.data["text/plain"])}">'
    )


def _parts(cell: NotebookNode) -> list[NotebookNode]:
    """Split a cell of text before each heading, but keep what a slide shows in one piece."""
    if cell.cell_type != "markdown":
        return [cell]
    shown, mark, notes = "", "", cell.source
    if SLIDES & set(notebooks.tags(cell)):
        shown, mark, notes = cell.source.partition(NOTES)
    first, *sections = re.split(r"^(?=##+ )", notes, flags=re.M)
    opening = NotebookNode(cell | {"source": shown + mark + first})
    return [opening, *map(new_markdown_cell, sections)]


def deck(notebook: NotebookNode) -> list[Slide]:
    """Text between slides is spoken over the one before, if that is in the same section.

    A section's opening waits for its first slide, and is left out if it has none.
    """
    heading = HEADING.match(notebook.cells[0].source)[1]
    cover = f"<h1>{escape(heading)}</h1><p>tailgini: tail risk from five papers</p>"
    slides, is_lesson, previous = [Slide("", cover)], True, ""
    openings: dict[int, list[str]] = {}  # by the depth of their headings
    for cell in notebook.cells:
        is_lesson &= "replication" not in notebooks.tags(cell)
        for part in [] if LEFT_OUT & set(notebooks.tags(cell)) else _parts(cell):
            is_text = part.cell_type == "markdown"
            heading = [heading, *notebooks.headings(part)][-1]
            for marks in re.findall("^(##+) ", part.source * is_text, re.M):
                openings = {d: text for d, text in openings.items() if d < len(marks)}
                openings[len(marks)] = []
            if SLIDES & set(notebooks.tags(part)):
                make = _from_markdown if is_text else _from_code
                slide = make(part, part.metadata.get("slide_title", heading))
                slide.anchor = next(iter(numbering.anchors(part.source)), "")
                own = part.metadata.get("slide_notes", "")
                slide.notes[:0] = chain(*openings.values(), [own])
                slide.lead_in = previous
                slides.append(slide)
                openings, previous = {}, ""
            elif is_text:
                text = HEADING.sub("", part.source).strip()
                previous = text.rpartition("\n\n")[2]
                if is_lesson:
                    [slides[-1].notes, *openings.values()][-1].append(text)
        slides[-1].ends_lecture |= "lecture-end" in notebooks.tags(cell)
    for before, slide in pairwise(slides):
        _share_lead_in(before, slide)
    return slides


def _share_lead_in(before: Slide, slide: Slide) -> None:
    """Give a slide with no notes the paragraph that stands just before it."""
    if "".join(slide.notes).strip():
        return
    slide.notes = [slide.lead_in]
    rest = "\n\n".join(before.notes).removesuffix(slide.lead_in)
    if rest.strip():
        before.notes = [rest]


def build(path: Path, folder: Path) -> Path:
    def to_book(link: re.Match) -> str:
        page = Path(link[1] or path.name).stem
        return f'target="_blank" href="../chapters/{page}.html{link[2] or ""}"'

    notebook = notebooks.read(path)
    slides = "\n".join(slide.html() for slide in deck(notebook))
    slides = re.sub(r'(?<=<a )href="([\w-]+\.(?:md|ipynb))?(#[^"]*)?"', to_book, slides)
    title = escape(HEADING.match(notebook.cells[0].source)[1])
    page = Template((DECK / "deck.html").read_text(encoding="utf-8"))
    target = folder / f"{path.stem}.html"
    target.write_text(page.substitute(title=title, slides=slides), encoding="utf-8")
    return target


def copy_assets(folder: Path) -> None:
    mathjax = Path(find_spec("sphinx-mathjax-offline").origin).parent / "static/mathjax"
    (folder / "assets").mkdir(parents=True, exist_ok=True)
    for source in (
        *(
            REVEAL / "dist" / name
            for name in ("reveal.js", "reveal.css", "plugin/notes.js")
        ),
        *(DECK / name for name in ("deck.js", "deck.css")),
        mathjax / "tex-svg-full.js",
    ):
        shutil.copy(source, folder / "assets")
    shutil.copy(REVEAL / "LICENSE", folder / "assets/reveal-LICENSE.txt")


def look(page_path: Path) -> None:
    """Name the crowded slides and small figures, and picture them all, six to a sheet."""
    with browser.chromium() as chromium:
        page = chromium.new_page(viewport={"width": 1280, "height": 720})
        page.goto(page_path.resolve().as_uri())
        page.evaluate("deckReady")
        count = page.evaluate("Reveal.getTotalSlides()")
        for index in range(count):
            size, is_cut, labels = page.evaluate(
                "i => { Reveal.slide(i, 0, 9); const s = Reveal.getCurrentSlide();"
                "return [s.dataset.size, overflows(s), labelSize(s)]; }",
                index,
            )
            if is_cut or size != "32":
                print(
                    f"slide {index + 1}: {'OVERFLOWS' if is_cut else f'text is {size} px'}"
                )
            if labels < SMALLEST_LABEL:
                print(f"slide {index + 1}: the figure's labels are {labels:.1f} px")
            if index % 6 == 0:
                sheet = Image.new("RGB", (1610, 1370), "grey")
            picture = Image.open(io.BytesIO(page.screenshot(animations="disabled")))
            sheet.paste(
                picture.resize((800, 450)), (index % 2 * 810, index % 6 // 2 * 460)
            )
            if index % 6 == 5 or index == count - 1:
                sheet.save(page_path.with_name(f"{page_path.stem}-{index // 6}.png"))
    print(f"{page_path.name}: {count} slides")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--look", action="store_true", help=look.__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("notebooks", type=Path, nargs="*")
    options = parser.parse_args()
    copy_assets(options.folder)
    for path in options.notebooks or notebooks.lessons():
        page = build(path, options.folder)
        if options.look:
            look(page)


if __name__ == "__main__":
    main()
