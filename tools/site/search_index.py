"""A Sphinx extension that lists the text of every section, for `_static/search.js`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

from tools import numbering

# Nothing here reads as part of a sentence.
NOT_PROSE = (
    ".headerlink, .viewcode-link, .toctree-wrapper, nav, pre, script, "
    ".slider, details.hide, table.dataframe, details.solution, .docutils.backrefs"
)
SECTIONS = "section[id], dl.py:has(> dt[id]), div.admonition[id], div.citation[id]"
NUMBERED = re.compile(r"(Definition|Theorem|Exercise|Figure|Table) \w+\.\d+")
BLOCKS = "p, li, dt, dd, td, th, summary"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", replace_search)
    app.connect("build-finished", write_index)
    return {"parallel_read_safe": True}


def replace_search(
    app: Sphinx, page: str, template: str, context: dict, _: object
) -> str | None:
    if page != "search":
        return None
    # This brings in MathJax, for the formulas in the snippets.
    app.add_js_file(app.config.mathjax_path, defer="defer")
    return "section-search.html"


def write_index(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    found = []
    for name in sorted(app.env.found_docs):
        html = Path(app.outdir, f"{name}.html").read_text(encoding="utf-8")
        # The glossary's letters have no text of their own.
        found += (s for s in sections(html, f"{name}.html") if len(s["title"]) > 1)
    index = Path(app.outdir, "_static", "sections.js")
    index.write_text(f"const SECTIONS = {json.dumps(found)};", encoding="utf-8")


def sections(html: str, url: str) -> Iterator[dict[str, str | list[str]]]:
    """Yield each section, box, caption, API entry and reference, less those nested in it."""
    article = BeautifulSoup(html, "html.parser").select_one("article.bd-article")
    for part in article.select(NOT_PROSE):
        part.extract()
    for formula in article.select("div.math"):
        formula.replace_with(" … ")
    for block in article.select(BLOCKS):
        block.append(" ")
    parts = [*article.select(SECTIONS), *_captions(article)]
    parts = [part.extract() for part in parts]
    page = _text(parts[0].h1)
    for part in parts:
        if part.name == "dl":
            anchor = title = part.dt.extract()["id"]
        else:
            heading = part.select_one("h1, h2, h3, h4, .admonition-title, .label")
            anchor, title = part["id"], _text((heading or part.strong).extract())
        kind, names = _names(part, title, page)
        yield {
            "url": f"{url}#{anchor}",
            "page": page,
            "title": title.removesuffix("."),
            "text": _text(part),
            "kind": kind,
            "names": names,
        }


def _captions(article: Tag) -> Iterator[Tag]:
    """Yield the caption of each numbered figure and table, with the id of its target."""
    for label in article.select("p > strong:first-child"):
        for anchor in numbering.anchors(f"**{label.text}")[:1]:
            if anchor.startswith(("figure", "table")) and article.find(id=anchor):
                label.parent["id"] = anchor
                yield label.parent


def _names(part: Tag, title: str, page: str) -> tuple[str, list[str]]:
    """Return what kind of thing this is, and the queries that ask for it by name."""
    if part.name == "dl":
        path = title.split(".")
        return "api", [".".join(path[start:]) for start in range(len(path))]
    if page == "Glossary":
        # An entry gives its other names in bold.
        return "term", [title, *map(_text, part.select("strong"))]
    if number := NUMBERED.match(title):
        return number[1].lower(), [number[0]]
    return "section", []


def _text(part: Tag) -> str:
    return re.sub(r"\s+", " ", part.get_text()).strip()
