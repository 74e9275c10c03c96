"""Execute the notebooks. As a script, store their new outputs: `make refresh`."""

import base64
import os
import re
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from tools import numbering

CHAPTERS = Path(__file__).parents[1] / "chapters"
# The README shows the landing page's picture.
LANDING, COVER = CHAPTERS / "index.ipynb", CHAPTERS / "_static" / "cover.png"


def paths() -> list[Path]:
    return sorted(CHAPTERS.glob("*.ipynb"))


def lessons() -> list[Path]:
    """Return the numbered notebooks: the chapters, as against the pages around them."""
    return [path for path in paths() if path.name[0].isdigit()]


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def headings(cell: NotebookNode) -> list[str]:
    return re.findall(r"^#+ (.*)", cell.source * (cell.cell_type == "markdown"), re.M)


def slug(heading: str) -> str:
    """Return the name by which a link reaches a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def with_cells(notebook: NotebookNode, cells: Iterable[NotebookNode]) -> NotebookNode:
    return nbformat.from_dict({**notebook, "cells": list(cells)})


def without(notebook: NotebookNode, *unwanted: str) -> NotebookNode:
    kept = (cell for cell in notebook.cells if not set(unwanted) & set(tags(cell)))
    return with_cells(notebook, kept)


def lesson(notebook: NotebookNode) -> NotebookNode:
    """Return the notebook up to its replication, and its further reading."""
    cells = notebook.cells
    end = next((i for i, c in enumerate(cells) if "replication" in tags(c)), len(cells))
    reading = [cell for cell in cells[end:] if "further-reading" in tags(cell)]
    return with_cells(notebook, cells[:end] + reading)


def quieten() -> None:
    """Keep progress bars and matplotlib's first-run notice out of the outputs."""
    import matplotlib.font_manager  # noqa: F401

    os.environ["TQDM_DISABLE"] = "1"
    # Notebooks run side by side, one to a core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def execute(notebook: NotebookNode, folder: Path = CHAPTERS) -> NotebookNode:
    quieten()
    return NotebookClient(
        notebook,
        timeout=900,
        record_timing=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": folder}},
    ).execute()


def execute_all(chosen: Iterable[Path]) -> dict[Path, NotebookNode]:
    def run(path: Path) -> tuple[Path, NotebookNode]:
        start = time.perf_counter()
        notebook = execute(numbering.renumbered(read(path), path.name), path.parent)
        print(
            f"executed {path.name} in {time.perf_counter() - start:.0f} s", flush=True
        )
        return path, notebook

    quieten()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        return dict(pool.map(run, chosen))


def fold(notebook: NotebookNode) -> None:
    """Fold in JupyterLab what the tags fold on the site."""
    for cell in notebook.cells:
        cell.metadata.pop("jupyter", None)
        if {"hide-input", "check"} & set(tags(cell)):
            cell.metadata["jupyter"] = {"source_hidden": True}
        # Run All would open a hidden cell, but leaves a collapsed heading shut.
        if cell.source.startswith("#### Solution"):
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True


def refresh(chosen: list[Path]) -> None:
    for path, notebook in execute_all(chosen).items():
        fold(notebook)
        nbformat.write(notebook, path)
        if path == LANDING:
            figure = next(c.outputs[0] for c in notebook.cells if c.get("outputs"))
            COVER.write_bytes(base64.b64decode(figure.data["image/png"]))


if __name__ == "__main__":
    refresh([Path(name).resolve() for name in sys.argv[1:]] or paths())
