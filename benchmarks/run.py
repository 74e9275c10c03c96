"""`make bench`: print the tables of the book's page on speed, in Markdown.

Name parts to run only those: python benchmarks/run.py ratios scaling chapters
"""

import os
import platform
import sys
import warnings
from pathlib import Path

import numpy
import scipy

import tailgini

ROOT = Path(__file__).parents[1]
# The slow reference formulas live with the tests, and the notebook runner in tools.
sys.path += [str(ROOT / "tests"), str(ROOT / "tools")]


def main() -> None:
    warnings.simplefilter("ignore", tailgini.TailWarning)
    print(
        f"{os.cpu_count()} cores, {platform.machine()}; Python {platform.python_version()}, "
        f"numpy {numpy.__version__}, scipy {scipy.__version__}"
    )
    for part in sys.argv[1:] or ("ratios", "scaling", "chapters"):
        rows = __import__(part).rows()
        header = next(rows)
        print("\n| " + " | ".join(header) + " |")
        print("|" + "---|" * len(header))
        for row in rows:
            print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
