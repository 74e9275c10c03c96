"""Numbers for figures, tables, definitions, theorems and equations.

They stand as plain text in the notebook, so everything made from it agrees. An author
may write any word for a new number, as in "Figure 3.errors"; `make refresh` puts the
numbers in order, and mends the links to them within the chapter.
"""

import re
from collections import Counter

from nbformat import NotebookNode

# The chapters before the first, and the appendix, have a letter for a number.
LETTERS = {"00-primer.ipynb": "P", "00-two-losses.ipynb": "D", "adjustments.ipynb": "A"}
LABEL = re.compile(
    r'(?P<start>(?:"|\*\*)(?P<kind>Figure|Table|Definition|Theorem) |\\tag\{)'
    r"(?P<number>(?:[PDA]|\d+)\.\w+)(?=[.:}])"
)
# An exercise keeps the number that its author gave it, since homework names it.
EXERCISE = re.compile(r"^### Exercise ((?:[PDA]|\d+)\.\d+)", re.M)
LINK = re.compile(
    r"\[(?P<text>[^\[\]]+)\]\((?P<page>[\w.-]*)#"
    r"(?P<anchor>(?:figure|table|definition|theorem|equation|exercise)-(?:[pda]|\d+)-[a-z\d_]+)\)"
)


def anchors(source: str) -> list[str]:
    """Return the names to link to, such as figure-3-2, for the labels in a cell."""
    labels = [(label["kind"], label["number"]) for label in LABEL.finditer(source)]
    labels += [("Exercise", number) for number in EXERCISE.findall(source)]
    return [_anchor(kind, number) for kind, number in labels]


def renumbered(notebook: NotebookNode, name: str) -> NotebookNode:
    if not name[0].isdigit() and name not in LETTERS:
        return notebook
    chapter, counts, moved = LETTERS.get(name) or int(name[:2]), Counter(), {}

    def relabel(label: re.Match) -> str:
        counts[label["kind"]] += 1
        old, new = label["number"], f"{chapter}.{counts[label['kind']]}"
        anchor = _anchor(label["kind"], old)
        if anchor in moved:
            raise ValueError(f"{name} has two things labelled {anchor}.")
        moved[anchor] = old, new, _anchor(label["kind"], new)
        return label["start"] + new

    def relink(link: re.Match) -> str:
        # A heading such as "Table 2: results" has an anchor of the same form.
        if link["page"] or link["anchor"] not in moved:
            return link[0]
        old, new, anchor = moved[link["anchor"]]
        return f"[{link['text'].replace(old, new)}](#{anchor})"

    for pattern, mend in (LABEL, relabel), (LINK, relink):
        for cell in notebook.cells:
            cell.source = pattern.sub(mend, cell.source)
    return notebook


def _anchor(kind: str | None, number: str) -> str:
    return f"{kind or 'equation'}-{number.replace('.', '-')}".lower()
