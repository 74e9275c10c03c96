"""A Sphinx extension that lists the text of every section, for `_static/search.js`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

# Nothing here reads as part of a sentence.
NOT_PROSE = (
    ".headerlink, .viewcode-link, .toctree-wrapper, nav, pre, script, "
    ".slider, details.hide, table.dataframe, details.solution, .docutils.backrefs"
)
SECTIONS = "section[id], dl.py:has(> dt[id]), div.admonition[id], div.citation[id]"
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
        found += sections(html, f"{name}.html")
    index = Path(app.outdir, "_static", "sections.js")
    index.write_text(f"const SECTIONS = {json.dumps(found)};", encoding="utf-8")


def sections(html: str, url: str) -> Iterator[dict[str, str]]:
    """Yield each section, box, API entry and reference, less those nested within it."""
    article = BeautifulSoup(html, "html.parser").select_one("article.bd-article")
    for part in article.select(NOT_PROSE):
        part.extract()
    for formula in article.select("div.math"):
        formula.replace_with(" … ")
    for block in article.select(BLOCKS):
        block.append(" ")
    parts = [part.extract() for part in article.select(SECTIONS)]
    page = _text(parts[0].h1)
    for part in parts:
        if part.name == "dl":
            anchor = title = part.dt.extract()["id"]
        else:
            heading = part.select_one("h1, h2, h3, h4, .admonition-title, .label")
            anchor, title = part["id"], _text(heading.extract())
        yield {
            "url": f"{url}#{anchor}",
            "page": page,
            "title": title,
            "text": _text(part),
        }


def _text(part: Tag) -> str:
    return re.sub(r"\s+", " ", part.get_text()).strip()
