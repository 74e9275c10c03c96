"""The papers' tables are computed where their prices are, and recorded where not."""

import ast
import io

import numpy as np
import pandas as pd
import pytest

import tailgini as tg
from tailgini import _replication as replication
from tailgini._replication import applications, tables
from tools import notebooks
from tools.records import record

# Read before any test changes the folder.
FILES = {paper: tg.datasets.price_file(paper) for paper in applications.PAPERS}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TAILGINI_PRICES", str(tmp_path))
    return tmp_path


@pytest.fixture
def banks(folder):
    """Put shipped stocks in the place of paper 2's."""
    names = {"JPM": "GS", "BAC": "MS", "KO": "TROW", "SP500": "CRSP_VW", "PG": "SP500"}
    prices = tg.datasets.us_stock_prices().loc["2000-06-30":"2010-06-30", list(names)]
    prices = prices.set_axis(list(names.values()), axis="columns")
    prices.to_csv(folder / FILES[2].name)
    return prices


def test_without_the_prices_the_recorded_tables_say_how_to_get_them(folder, capsys):
    found = replication.results(3, weekday="THU", years=(2001, 2016))
    assert set(found) == {"table4", "table5", "errors", "weekdays"}
    pd.testing.assert_frame_equal(found["table4"], tables.recorded("paper3-table4"))
    assert "make prices" in capsys.readouterr().out


@pytest.mark.parametrize("change", [{"k": 30}, {"weekday": "MON"}, {"week": "THU"}])
def test_without_the_prices_a_changed_setting_is_refused(folder, change):
    with pytest.raises(FileNotFoundError, match=r"'weekday': 'THU'.*make prices"):
        replication.results(3, **change)


def test_with_the_prices_the_tables_follow_the_settings(banks, capsys):
    found = replication.results(2, years=(2005, 2009), k=range(40, 41), weekday="TUE")
    assert "your settings" in capsys.readouterr().out
    losses = -np.log(banks.loc["2005":"2009", "MS"]).diff().dropna()
    largest = np.log(np.sort(losses)[-41:])
    assert found["daily"].loc["MS", "n"] == len(losses)
    assert found["daily"].loc["MS", "gamma"] == pytest.approx(
        largest[1:].mean() - largest[0]
    )
    assert found["weekly"]["MES"].equals(found["weekdays"]["Tue"])
    assert not found["weekly"]["MES"].equals(found["weekdays"]["Fri"])


@pytest.mark.parametrize(
    ("change", "message"),
    [({"years": (1990, 2005)}, "2000 to 2010"), ({"weekday": "Sunday"}, "MON")],
)
def test_a_setting_that_the_prices_cannot_serve_is_named(banks, change, message):
    with pytest.raises(ValueError, match=message):
        replication.results(2, **change)


def test_the_exercises_fall_back_on_the_shipped_stocks(banks):
    assert list(tg.datasets.paper_prices(2)) == ["GS", "MS", "TROW", "market"]
    assert "JPM" in tg.datasets.paper_prices(2, shipped=True)
    index = tg.datasets.us_stock_prices().loc["2001":"2016", "SP500"]
    assert tg.datasets.paper_prices(3)["market"].equals(index)


@pytest.mark.slow
@pytest.mark.parametrize("paper", FILES)
def test_recorded_estimates_follow_from_the_prices(paper):
    if not FILES[paper].exists():
        pytest.skip("the papers' prices are not shipped: run `make prices`")
    fresh = record.estimates(FILES[paper].parent, [paper])
    assert set(fresh) == {f.name for f in tables.RECORDED.glob(f"paper{paper}-*.csv")}
    for name, text in fresh.items():
        again, stored = (
            pd.read_csv(file, index_col=0)
            for file in (io.StringIO(text), tables.RECORDED / name)
        )
        # A fitted GEV law is found by a search, whose last digits vary.
        pd.testing.assert_frame_equal(again, stored, rtol=1e-5, atol=1e-7, obj=name)


@pytest.mark.parametrize("paper", FILES)
def test_each_chapter_shows_the_settings_that_were_recorded(folder, paper):
    (path,) = notebooks.CHAPTERS.glob(f"0{paper}-*.ipynb")
    cells = notebooks.read(path).cells
    (cell,) = (cell for cell in cells if "price-settings" in notebooks.tags(cell))
    assert "hide-input" not in notebooks.tags(cell)
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    statements = map(ast.unparse, ast.parse(code).body)
    (call,) = (line for line in statements if "replication.results(" in line)
    # The folder has no prices, so this raises an error at any other settings.
    exec(f"{cell.source}\n{call}", {"replication": replication})
    assert f'recorded("paper{paper}' not in code
