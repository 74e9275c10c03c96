"""Gather the verdicts that the chapters' notebooks hold in their stored outputs."""

import html
import json
import re
from pathlib import Path

import pandas as pd


def tallies(chapters: Path) -> pd.DataFrame:
    """Return one row for each printed table, with the heading above its comparison."""
    rows = []
    for path in sorted(chapters.glob("*.ipynb")):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if cell["cell_type"] == "markdown":
                for heading in re.findall(r"^#+ (.*)", "".join(cell["source"]), re.M):
                    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for output in cell.get("outputs", []):
                text = "".join(output.get("data", {}).get("text/html", ""))
                for found in re.findall(r'data-tally="([^"]*)"', text):
                    tally = json.loads(html.unescape(found))
                    rows.append(tally | {"notebook": path.name, "anchor": anchor})
    return pd.DataFrame(rows).set_index(["paper", "table"]).sort_index()
