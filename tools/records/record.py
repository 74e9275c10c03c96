"""Record the papers' applications: python -m tools.records.record [FOLDER [PAPER ...]]"""

import argparse
from collections.abc import Iterable
from pathlib import Path

from tailgini._replication.applications import PAPERS, computed
from tailgini._replication.tables import RECORDED
from tailgini.datasets import price_file


def estimates(folder: Path, papers: Iterable[int] = PAPERS) -> dict[str, str]:
    """Return the text of every recorded file by name, from the papers' price files."""
    return {
        f"paper{paper}-{name}.csv": text
        for paper in papers
        for name, text in computed(paper, folder / price_file(paper).name).items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=price_file(1).parent)
    parser.add_argument("papers", type=int, nargs="*", help="from 1 to 4; default: all")
    options = parser.parse_args()
    try:
        files = estimates(options.folder, options.papers or PAPERS)
    except (OSError, ValueError) as error:
        parser.error(f"{error} `make prices` builds the four price files.")
    for name, text in files.items():
        (RECORDED / name).write_text(text, encoding="utf-8", newline="")
        print(f"wrote data/recorded/{name}")


if __name__ == "__main__":
    main()
