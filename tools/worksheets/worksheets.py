"""Make the worksheets from the chapters: the lesson, with no solutions and no outputs.

With REPOSITORY_URL set, they install the package from there and link to its site. With
it unset they keep the address that they have; set it to nothing to remove one.
"""

import os
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools import notebooks
from tools.worksheets import worksheet_links

FOLDER = notebooks.CHAPTERS.with_name("worksheets")
INSTALL = """\
# Where tailgini is missing, as on Colab, this installs it.
import importlib
import importlib.util
import os
import subprocess
import sys

address = os.environ.get("REPOSITORY_URL") or "{address}"
if importlib.util.find_spec("tailgini") is None:
    if not address:
        raise ImportError(
            "tailgini is not installed. Put the address of the book's repository "
            "between the empty quotes above, and run this cell again."
        )
    install = [sys.executable, "-m", "pip", "install", "-q", f"git+{{address}}", "arch"]
    subprocess.run(install, check=True)
    importlib.invalidate_caches()"""
HOW_TO = (
    "*This is a worksheet. Run it from the top. Write each answer in the cell under its "
    "exercise, in place of the `...`, and press Shift+Enter twice: the second press runs "
    "the folded check, where there is one. Opening a check may give the answer away. On "
    "Binder and Colab, download a copy to keep your work.*"
)


def repository_url(default: str = "") -> str:
    return os.environ.get("REPOSITORY_URL", default).rstrip("/").removesuffix(".git")


def stored_address() -> str:
    sheets = sorted(FOLDER.glob("*.ipynb"))
    return notebooks.read(sheets[0]).metadata.get("repository", "") if sheets else ""


def worksheet(path: Path, address: str, for_homework: bool = False) -> NotebookNode:
    """Homework keeps the solutions, for nbgrader to take out, and travels alone."""
    notebook = notebooks.lesson(notebooks.read(path))
    if not for_homework:
        notebook = notebooks.without(notebook, "solution")
    for cell in notebook.cells:
        tags = [tag for tag in notebooks.tags(cell) if not tag.startswith("slide")]
        cell.metadata = {"tags": tags} if tags else {}
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            cell.source = cell.source.replace("<!-- notes -->\n\n", "")
    worksheet_links.mend(notebook.cells, path.name, address, is_alone=for_homework)
    install = new_code_cell(INSTALL.format(address=address), id="install")
    install.metadata.tags = ["hide-input"] if address else []
    notebook.cells[1:1] = [new_markdown_cell(HOW_TO, id="how-to"), install]
    notebooks.fold(notebook)
    for cell in notebook.cells:
        if "jupyter" in cell.metadata:
            # Colab folds a cell only as a form, which needs a title.
            title = (
                "Check: run this without opening it"
                if "check" in notebooks.tags(cell)
                else "Code"
            )
            cell.source = f"# @title {title}\n{cell.source}"
            cell.metadata.cellView = "form"
    notebook.metadata.pop("language_info", None)
    notebook.metadata.repository = address
    return notebook


def text(path: Path, address: str) -> str:
    return nbformat.writes(worksheet(path, address)) + "\n"


def files(address: str) -> dict[Path, str]:
    """Return the text of every file in the folder of worksheets."""
    sheets = {FOLDER / path.name: text(path, address) for path in notebooks.lessons()}
    return sheets | {
        FOLDER / worksheet_links.REFERENCE / path.name: worksheet_links.copied(
            path, address
        )
        for path in worksheet_links.reference_pages()
    }


if __name__ == "__main__":
    for file, content in files(repository_url(stored_address())).items():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(content, encoding="utf-8", newline="\n")
