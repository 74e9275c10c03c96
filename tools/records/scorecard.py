"""Copy the chapters' verdicts to the scorecard, the landing page and the README.

Each of those has parts between comments such as <!-- conclusions --> and
<!-- end of conclusions -->, which this rewrites from the stored notebooks.
"""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

import nbformat
import pandas as pd
from nbformat import NotebookNode

from tailgini._replication.comparison import TALLIES
from tailgini._replication.other_data import MEASURES
from tools import notebooks
from tools.notebooks import CHAPTERS

README = CHAPTERS.parent / "README.md"
PRINTED = CHAPTERS.parent / "data" / "printed"
PAGES = README, CHAPTERS / "index.ipynb", CHAPTERS / "scorecard.ipynb"
VERDICTS = (
    "holds",
    "holds in part",
    "not established",
    "fails",
    "misprint",
    "not assessed",
)
VERDICT_ROW = re.compile(
    rf"\| (.+?) \| ({'|'.join(VERDICTS)}) \| \[(.+)\]\(([\w.-]*)(#.+)\) \|"
)


def conclusions() -> pd.DataFrame:
    """Return one row for each line of the cells tagged `verdicts`.

    A claim in bold is one of the paper's main results.
    """
    rows = []
    for path in notebooks.lessons():
        for cell in notebooks.read(path).cells:
            if "verdicts" not in notebooks.tags(cell):
                continue
            # The first two lines of the table are its header.
            for line in re.findall(r"^\|.*", cell.source, re.M)[2:]:
                row = VERDICT_ROW.fullmatch(line)
                if row is None:
                    raise ValueError(
                        f"{path.name}: write | claim | verdict | [reason](#link) |, "
                        f"with a verdict from {VERDICTS}, in place of {line}"
                    )
                claim, verdict, why, page, anchor = row.groups()
                link = (page or path.name) + anchor
                rows.append((int(path.name[:2]), claim, verdict, why, link))
    found = pd.DataFrame(rows, columns=["paper", "claim", "verdict", "why", "link"])
    return found.assign(is_main=found["claim"].str.fullmatch(r"\*\*.+\*\*"))


def headlines() -> pd.DataFrame:
    """Return the main results, for the front page, where a misprint has no place."""
    found = conclusions()
    return found[found["is_main"] & (found["verdict"] != "misprint")]


def _results() -> Iterator[tuple[str, NotebookNode]]:
    """Yield the data beside each output, with a link to the heading above it."""
    for path in notebooks.lessons():
        for cell in notebooks.read(path).cells:
            for heading in notebooks.headings(cell):
                link = f"{path.name}#{notebooks.slug(heading)}"
            for output in cell.get("outputs", []):
                yield link, output.get("metadata", {})


def tallies() -> pd.DataFrame:
    """Return the counts of cells for each printed table, from `replication.verdicts`."""
    rows = [
        data["tally"] | {"link": link} for link, data in _results() if "tally" in data
    ]
    scored = {f"paper{row['paper']}-table{row['table']}" for row in rows}
    if missing := {path.stem for path in PRINTED.glob("*.csv")} - scored:
        raise ValueError(
            f"No stored output of `replication.verdicts` scores {sorted(missing)}."
        )
    return pd.DataFrame(rows)


def agreements() -> list[list[str]]:
    """Return a row for each `replication.show_agreement`, named by the tables before it."""
    rows, waiting = [], []
    for link, data in _results():
        if data.get("tally", {}).get("other data"):
            waiting.append(_table_name(data["tally"]))
        if "agreement" in data:
            ranges = (sorted(set(data["agreement"][name])) for name in MEASURES)
            cells = [" to ".join(f"{end:.2f}" for end in ends) for ends in ranges]
            rows.append([f"[{'; '.join(waiting)}]({link})", *cells])
            waiting = []
    if waiting:
        raise ValueError(f"No `replication.show_agreement` follows {waiting}.")
    return rows


def _table_name(tally: Mapping) -> str:
    number, _, version = tally["table"].partition("-")
    name = f"Paper&nbsp;{tally['paper']}, Table&nbsp;{number}"
    return f"{name} ({version})" if version else name


def _markdown(header: list[str], rows: list[list], align: str = "---") -> str:
    lines = [header, ["---", *[align] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def parts(page: Path) -> dict[str, str]:
    folder = "chapters/" * (page == README)
    found, counts, names = conclusions(), tallies(), list(TALLIES.values())
    header = [name.capitalize() for name in names]
    brief = [
        [
            f"[Paper&nbsp;{r.paper}]({folder}scorecard.ipynb#paper-{r.paper})",
            r.claim.strip("*"),
            f"[{r.verdict}]({folder}{r.link})",
        ]
        for r in headlines().itertuples()
    ]
    in_full = [
        f"### Paper {paper}\n\n"
        + _markdown(
            ["Conclusion", "Verdict", "Why"],
            [
                [r.claim, r.verdict, f"[{r.why}]({r.link})"]
                for r in rows.sort_values(
                    "is_main", ascending=False, kind="stable"
                ).itertuples()
            ],
        )
        for paper, rows in found.groupby("paper")
    ]
    by_table = [
        [f"[{_table_name(row)}]({row['link']})", *row[names]]
        for _, row in counts.iterrows()
    ]
    totals = counts[names].sum()
    return {
        "conclusions": _markdown(["Paper", "Main result", "Verdict"], brief),
        "conclusions in full": "\n\n".join(in_full),
        "totals": _markdown(header, [list(totals)]),
        "tallies": _markdown(
            ["Table", *header], [*by_table, ["**All**", *totals]], "--:"
        ),
        "other data": _markdown(
            ["Comparison", "Rank correlation", "Distance (SE)", "With firms shuffled"],
            agreements(),
        ),
    }


def updated(page: Path) -> str:
    """Return the text that the page's file should hold."""
    new = parts(page)

    def filled(text: str) -> str:
        pattern = r"<!-- ([a-z ]+) -->\n.*?<!-- end of \1 -->"
        template = "<!-- {0} -->\n\n{1}\n\n<!-- end of {0} -->"
        return re.sub(
            pattern, lambda m: template.format(m[1], new[m[1]]), text, flags=re.S
        )

    if page.suffix == ".md":
        return filled(page.read_text(encoding="utf-8"))
    notebook = notebooks.read(page)
    for cell in notebook.cells:
        cell.source = filled(cell.source)
    return nbformat.writes(notebook) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(updated(page), encoding="utf-8", newline="\n")
