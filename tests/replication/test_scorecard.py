"""The scorecard gets its figures as data, and says so when one is missing."""

import nbformat
import pandas as pd
import pytest
from nbformat import v4

from tailgini import _replication as replication
from tailgini._replication import comparison, other_data
from tools import notebooks
from tools.records import scorecard

AGREEMENT = pd.DataFrame(
    [[0.9, 0.111, 0.5], [1.0, 0.3, 0.5], [0.7, None, None]], columns=other_data.MEASURES
)


@pytest.fixture
def chapter(tmp_path, monkeypatch):
    """Return a function that stores what has been shown as the book's one chapter."""
    cell, path = v4.new_code_cell(), tmp_path / "02-a.ipynb"

    def display(bundle, metadata):
        cell.outputs.append(v4.new_output("display_data", bundle, metadata=metadata))

    def store(text="## Banks"):
        heading = v4.new_markdown_cell(text, metadata={"tags": ["verdicts"]})
        nbformat.write(v4.new_notebook(cells=[heading, cell]), path)

    for module in comparison, other_data:
        monkeypatch.setattr(module, "emit", display)
    monkeypatch.setattr(notebooks, "lessons", lambda: [path])
    monkeypatch.setattr(scorecard, "PRINTED", tmp_path)
    return store


def show_a_table_on_other_data():
    cells = [replication.Cell("a", "1.0", 2, other_data=True)]
    cells += [replication.Cell("b", "1.0", ours) for ours in (1, 1, 3)]
    scored = replication.compare(2, "1-journal", cells)
    replication.verdicts(scored.rename(columns={"ours": "renamed"}))


def test_counts_and_ranges_reach_the_scorecard(chapter):
    show_a_table_on_other_data()
    replication.show_agreement(AGREEMENT, "Near.")
    chapter()
    (tally,) = scorecard.tallies().to_dict("records")
    assert [tally[name] for name in comparison.TALLIES.values()] == [2, 0, 1, 1, 0]
    name = "[Paper&nbsp;2, Table&nbsp;1 (journal)](02-a.ipynb#banks)"
    assert scorecard.agreements() == [[name, "0.70 to 1.00", "0.11 to 0.30", "0.50"]]


def test_nothing_drops_out_in_silence(chapter, tmp_path):
    with pytest.raises(KeyError, match="rank correlation"):
        replication.show_agreement(AGREEMENT.rename(columns=str.title), "Near.")
    show_a_table_on_other_data()
    chapter("## Banks\n\n| A | B | C |\n|-|-|-|\n| A claim | hold | [Why](#banks) |")
    with pytest.raises(ValueError, match="show_agreement"):
        scorecard.agreements()
    with pytest.raises(ValueError, match="A claim"):
        scorecard.conclusions()
    (tmp_path / "paper2-table9.csv").touch()
    with pytest.raises(ValueError, match="paper2-table9"):
        scorecard.tallies()


def test_the_front_page_has_the_main_results_and_no_misprint(chapter):
    rows = [
        "| A lemma | fails | [Why](#a) |",
        "| **A theorem** | holds | [Why](#b) |",
        "| **Its sign** | misprint | [Why](#c) |",
    ]
    chapter("\n".join(["## Banks\n\n| A | B | C |\n|-|-|-|", *rows]))
    assert scorecard.conclusions()["verdict"].tolist() == ["fails", "holds", "misprint"]
    assert scorecard.headlines()["link"].tolist() == ["02-a.ipynb#b"]
