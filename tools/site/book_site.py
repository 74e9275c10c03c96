"""The Sphinx extension that turns the notebooks into pages.

It executes every notebook on every build, side by side. The notebooks hold plain
Markdown, so that they read well in JupyterLab; here their tags and links become the
site's boxes, folded solutions and citations.
"""

import os
import re
from itertools import groupby, pairwise
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from tools import notebooks, numbering
from tools.site import addresses
from tools.worksheets import worksheets

BOXES = {"definition": "note", "theorem": "important", "exercise": "seealso"}
BOXES |= {"note": "tip", "warning": "warning", "quick-check": "hint"}
FOLD_TITLES = {
    "solution": re.compile(r"#### (Solution.*)\s*"),
    "proof": re.compile(r"\*\*(Proof.*?)\.?\*\*\s*"),
}
CITATION = re.compile(r"\[[^\[\]]+\]\(references\.md#([\w-]+)\)")
API_LINK = re.compile(r"\[`?([^`\[\]]+)`?\]\(api\.md#(tailgini[\w.]+)\)")
KIT_LINK = re.compile(
    r"\[([^\[\]]+)\]\((\.\./(?:slides|handouts|homework|worksheets)/[^)]+)\)"
)
_executed: dict[Path, NotebookNode] = {}


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", add_buttons)
    app.connect("env-get-outdated", execute)
    app.connect("source-read", to_page)
    app.connect("doctree-read", keep_tags)
    app.connect("doctree-read", move_targets)
    app.connect("doctree-read", addresses.name_headings)
    app.connect("html-page-context", addresses.forward)
    app.connect("html-page-context", launch_worksheets, priority=900)
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True}


def add_buttons(app: Sphinx, config: Config) -> None:
    """Turn on the Binder, Colab and source buttons if the repository's address is given."""
    url = worksheets.repository_url()
    launchers = {
        "binderhub_url": "https://mybinder.org",
        "colab_url": "https://colab.research.google.com",
        "notebook_interface": "jupyterlab",
    }
    config.html_theme_options |= {
        "repository_url": url,
        "use_repository_button": bool(url),
        "use_source_button": bool(url),
        "launch_buttons": launchers if url else {},
    }
    if url and url != worksheets.stored_address():
        print(
            f"Colab cannot install from {url} until the worksheets hold that address: "
            "run `make worksheets` with REPOSITORY_URL set, and commit them."
        )


def launch_worksheets(
    app: Sphinx, page: str, template: str, context: dict, _: object
) -> None:
    """Point a chapter's launch buttons at its worksheet."""
    sheet = f"worksheets/{Path(page).name}.ipynb"
    for group in context.get("header_buttons", []):
        if group["label"] == "launch-buttons" and Path(app.srcdir, sheet).exists():
            for button in group["buttons"]:
                button["url"] = button["url"].replace(f"{page}.ipynb", sheet)


def drop_thebe(app: Sphinx, page: str, template: str, context: dict, _: object) -> None:
    """Jupyter Book adds this unused script twice, which is an error in a browser."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]


def keep_tags(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx wraps a formula of several lines in `split`, which allows no number."""
    for formula in doctree.findall(nodes.math_block):
        if r"\tag" in formula.astext():
            formula["nowrap"] = True
            formula[:] = [nodes.Text(rf"\[{formula.astext()}\]")]


def move_targets(app: Sphinx, doctree: nodes.document) -> None:
    """Move a link's target from the top of its cell to the equation, figure or table."""
    for formula in list(doctree.findall(nodes.math_block)):
        for anchor in numbering.anchors(formula.astext()):
            _move(doctree, anchor, formula)
    for bold in list(doctree.findall(nodes.strong)):
        for anchor in numbering.anchors(f"**{bold.astext()}"):
            if anchor.startswith("table"):
                _move(doctree, anchor, bold.parent)
    for cell in list(doctree.findall(nodes.container)):
        if cell.get("nb_element") != "cell_code_output":
            continue
        for before, output in pairwise([None, *cell.children]):
            # A figure's caption stands under it.
            for anchor in numbering.anchors(output.astext())[:1]:
                if anchor.startswith("figure"):
                    _move(doctree, anchor, before)


def _move(doctree: nodes.document, anchor: str, to: nodes.Element) -> None:
    # Output may quote a label that is another page's.
    if anchor not in doctree.ids:
        return
    doctree.ids[anchor]["ids"].remove(anchor)
    target = nodes.target(ids=[anchor])
    to.parent.insert(to.parent.index(to), target)
    doctree.ids[anchor] = target


def execute(app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
    """Execute the notebooks, and have every page rebuilt, so that none is stale.

    STORED_OUTPUTS=1 takes the stored outputs, for when nbval has just checked them.
    """
    if not os.environ.get("STORED_OUTPUTS"):
        pages = (Path(env.doc2path(name)) for name in sorted(env.found_docs))
        _executed.update(
            notebooks.execute_all(p for p in pages if p.suffix == ".ipynb")
        )
    return sorted(env.found_docs)


def to_page(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb":
        source[0] = _linked(source[0])
        return
    notebook = _executed.get(path) or nbformat.reads(source[0], as_version=4)
    cells = []
    for fold, run in groupby(
        notebooks.without(notebook, "answer", "check").cells, _fold
    ):
        for title, body in _titled(list(run), fold):
            parts = [part for cell in body for part in (*_targets(cell), _styled(cell))]
            cells += _folded(fold, title, parts) if fold else parts
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def _fold(cell: NotebookNode) -> str:
    return next((tag for tag in FOLD_TITLES if tag in notebooks.tags(cell)), "")


def _titled(
    cells: list[NotebookNode], fold: str
) -> list[tuple[str, list[NotebookNode]]]:
    """Split a run of cells at each title of a fold, and take the title out of its cell."""
    groups: list[tuple[str, list[NotebookNode]]] = []
    for cell in cells:
        title = FOLD_TITLES[fold].match(cell.source) if fold else None
        if title:
            cell.source = cell.source[title.end() :]
        if title or not groups:
            groups.append((title[1] if title else fold.capitalize(), []))
        groups[-1][1].append(cell)
    return groups


def _linked(text: str) -> str:
    """Turn citations, and links to numbered things and to the API, into references."""
    text = CITATION.sub(r"{cite:t}`\1`", text)
    text = KIT_LINK.sub(r'<a data-kit="\2">\1</a>', text)
    text = API_LINK.sub(r"{py:obj}`\1 <\2>`", text)
    return numbering.LINK.sub(_reference, text)


def _reference(link: re.Match) -> str:
    is_numbered = link["anchor"].rpartition("-")[2].isdigit()
    return f"{{ref}}`{link['text']} <{link['anchor']}>`" if is_numbered else link[0]


def _targets(cell: NotebookNode) -> list[NotebookNode]:
    labels = "\n".join(f"({anchor})=" for anchor in numbering.anchors(cell.source))
    return [new_markdown_cell(labels)] if labels else []


def _styled(cell: NotebookNode) -> NotebookNode:
    if cell.cell_type == "code":
        for output in cell.outputs:
            output.get("data", {}).pop("text/x-plotted", None)
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata["mystnb"] = {"image": {"alt": alt}}
        return cell
    cell.source = _linked(cell.source)
    if "quick-check" in notebooks.tags(cell):
        cell.source = cell.source.replace("**Quick check.**", "Quick check\n", 1)
    for tag in BOXES.keys() & notebooks.tags(cell):
        title, _, body = cell.source.partition("\n")
        title = title.strip("#* ")
        if "pen-and-paper" in notebooks.tags(cell):
            title += " (pen and paper)"
        cell.source = (
            f"::::{{admonition}} {title}\n:class: {BOXES[tag]} {tag}\n\n{body}\n::::"
        )
    return cell


def _folded(fold: str, title: str, cells: list[NotebookNode]) -> list[NotebookNode]:
    # Blank lines let the title hold a link or a formula.
    opening = f'<details class="{fold}"><summary>\n\n{_linked(title)}\n\n</summary>'
    return [new_markdown_cell(opening), *cells, new_markdown_cell("</details>")]
