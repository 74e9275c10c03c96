"""`make bench`: measure the tables of chapters/speed.md, and write them into that page.

Name tables to redo only those: python benchmarks/run.py reports ratios scaling notebooks
"""

import argparse
import os
import platform
import re
import sys
import warnings
from importlib import import_module
from pathlib import Path

import numpy
import scipy

import tailgini

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "chapters" / "speed.md"
# Each table's name on the page, and the module that measures it.
TABLES = {
    "ratios": "ratios",
    "reports": "reports",
    "scaling": "scaling",
    "notebooks": "chapters",
}
# The slow reference formulas live with the tests, and the notebook runner in tools.
sys.path += [str(ROOT / "tests"), str(ROOT)]


def measure(name: str) -> str:
    """Return the table in Markdown, and print each row as it comes."""
    lines = []
    for row in import_module(TABLES[name]).rows():
        lines.append("| " + " | ".join(row) + " |")
        print(lines[-1], flush=True)
    texts = 1 + ("Against" in lines[0])
    lines.insert(1, "|" + "---|" * texts + "--:|" * (len(row) - texts))
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*")
    names = parser.parse_args().tables or TABLES
    if unknown := set(names) - set(TABLES):
        parser.error(f"there is no table {', '.join(unknown)}")
    warnings.simplefilter("ignore", tailgini.TailWarning)
    print(
        f"{os.cpu_count()} cores, {platform.machine()}; Python {platform.python_version()}, "
        f"numpy {numpy.__version__}, scipy {scipy.__version__}"
    )
    for name in names:
        table = measure(name)
        marks = f"(<!-- {name} -->\n).*?(<!-- end of {name} -->)"
        before, start, end, after = re.split(marks, PAGE.read_text("utf-8"), flags=re.S)
        PAGE.write_text(f"{before}{start}{table}\n{end}{after}", "utf-8")


if __name__ == "__main__":
    main()
