"""Make a chapter's links work in its worksheet.

With the repository's address they lead to the book. Without one they stay inside the
folder of worksheets, since `jupyter lab worksheets` can open nothing above it: they lead
to another worksheet or to a copy of a reference page, or else become plain text.
"""

import functools
import re
from pathlib import Path
from urllib.parse import quote

from nbformat import NotebookNode

from tools import notebooks, numbering

LINK = re.compile(
    r"\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r"\((?P<page>[\w-]+\.(?:md|ipynb))?(?:#(?P<anchor>[^)\s]*))?\)"
)
REFERENCE = "reference"
COPIED = "glossary", "notation", "data", "which-method"
# The bibliography and the API are written by the build, so only the site has them.
BUILT = "references.md", "api.md"


def reference_pages() -> list[Path]:
    return [
        path for path in sorted(notebooks.CHAPTERS.glob("*.md")) if path.stem in COPIED
    ]


def site(address: str) -> str:
    """Return where GitHub Pages serves a repository, or nothing for another host."""
    on_github = re.fullmatch(r"https://github\.com/([^/]+)/([^/]+)", address)
    if not on_github:
        return ""
    host, project = f"{on_github[1].lower()}.github.io", on_github[2]
    return f"https://{host}" if project.lower() == host else f"https://{host}/{project}"


def _anchors(cell: NotebookNode) -> set[str]:
    return {
        *numbering.anchors(cell.source),
        *map(notebooks.slug, notebooks.headings(cell)),
    }


@functools.cache
def _places(page: str) -> dict[str, str]:
    """Return, by anchor, how JupyterLab reaches each place that the folder has of a page."""
    path = notebooks.CHAPTERS / page
    if path in notebooks.lessons():
        sheet = notebooks.without(notebooks.lesson(notebooks.read(path)), "solution")
        return {"": page} | {
            anchor: f"{page}#cell-id={cell.id}"
            for cell in reversed(sheet.cells)
            for anchor in _anchors(cell)
        }
    if path in reference_pages():
        headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
        return {"": f"{REFERENCE}/{page}"} | {
            notebooks.slug(
                heading
            ): f"{REFERENCE}/{page}#{quote(heading.replace(' ', '-'))}"
            for heading in headings
        }
    return {}


def _mended(link: re.Match, own: str, address: str, folder: str | None) -> str:
    """`folder` is the way to the worksheets from where the link stands, if there is one."""
    page, anchor = link["page"] or own, link["anchor"] or ""
    fragment, target = f"#{anchor}" * bool(anchor), None
    if site(address):
        target = f"{site(address)}/chapters/{Path(page).stem}.html{fragment}"
    elif address.startswith("http") and page not in BUILT:
        target = f"{address}/blob/main/chapters/{page}{fragment}"
    elif folder is not None and anchor in _places(page):
        target = folder + _places(page)[anchor]
    return f"[{link['text']}]({target})" if target else link["text"]


def mend(cells: list[NotebookNode], name: str, address: str, is_alone: bool) -> None:
    """Keep a link inside the worksheet if its target is there, and else lead out."""
    links = (link for cell in cells for link in LINK.finditer(cell.source))
    wanted = {link["anchor"] for link in links if not link["page"]}
    present, last = set(), cells[0]
    for cell in cells:
        # An anchor ends the text before its target, where it disturbs no heading.
        for anchor in sorted(_anchors(cell) & wanted - present):
            last.source += f'\n\n<a id="{anchor}" name="{anchor}"></a>'
            present.add(anchor)
        is_fixed = not {"answer", "solution"} & set(notebooks.tags(cell))
        if cell.cell_type == "markdown" and is_fixed:
            last = cell

    def mended(link: re.Match) -> str:
        if not link["page"] and link["anchor"] in present:
            return link[0]
        return _mended(link, name, address, None if is_alone else "")

    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = LINK.sub(mended, cell.source)


def copied(path: Path, address: str) -> str:
    """Return a reference page, as it stands beside the worksheets."""
    text = path.read_text(encoding="utf-8")
    notice = f"<!-- `make worksheets` copies this from chapters/{path.name}. -->\n\n"
    return notice + LINK.sub(
        lambda link: _mended(link, path.name, address, "../"), text
    )
