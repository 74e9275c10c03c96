"""Forecasts, pictures and files say what they leave out, and lose nothing."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

import tailgini as tg
from tailgini import plots
from tailgini._cli import main

pytestmark = pytest.mark.filterwarnings("ignore::tailgini.TailWarning")

PRICES = tg.datasets.us_stock_prices()["2008":]
THREE = PRICES[["JPM", "KO", "SP500"]]


@pytest.mark.parametrize(
    ("frequency", "last_price", "as_of"),
    [("W-FRI", "2022-12-21", "2022-12-16"), ("W-FRI", "2022-12-23", "2022-12-23")],
)
def test_a_forecast_leaves_out_an_unfinished_period(frequency, last_price, as_of):
    losses = tg.to_losses(THREE[:last_price], frequency=frequency)
    row = tg.tail_risk(losses, "SP500", volatility="garch").loc["JPM"]
    assert row["as_of"] == as_of
    assert ("unfinished period" in row["notes"]) == (as_of != last_price)


def test_a_delisted_firm_is_marked_in_the_picture():
    losses = tg.to_losses(THREE.assign(KO=THREE["KO"][:"2010"]))
    figure = plots.firms(tg.tail_risk(losses, "SP500", volatility="garch"))
    labels = {label.get_text() for label in figure.axes[0].get_yticklabels()}
    assert labels == {"JPM", "KO (as of 2010-12-31)"}


@pytest.mark.parametrize("call", [tg.tail_risk, tg.compare, tg.backtest])
def test_a_confidence_level_given_as_p_is_named(call):
    with pytest.raises(ValueError, match=r"p is a tail probability.*use 0\.01"):
        call(tg.to_losses(THREE), "SP500", p=0.99)


def test_many_firms_share_one_picture_that_fits_a_page():
    result = tg.backtest(tg.to_losses(PRICES[-1300:]), "SP500", volatility=None)
    figure = plots.backtest(result)
    assert len(figure.axes) == 1 and figure.get_figheight() <= 10
    assert len(plots.backtest(result, ["KO", "JPM"]).axes) == 2


def test_a_failed_plot_keeps_the_old_file_and_the_table(tmp_path, monkeypatch, capsys):
    def fail(self, path, **options):
        path.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Figure, "savefig", fail)
    THREE.to_csv("prices.csv")
    (tmp_path / "risk.png").write_bytes(b"old")
    with pytest.raises(SystemExit):
        main(["prices.csv", "--market", "SP500", "--plot", "risk.png"])
    out, err = capsys.readouterr()
    assert "JPM" in out and "No space left" in err
    assert {f.name for f in tmp_path.iterdir()} == {"prices.csv", "risk.png"}
    assert (tmp_path / "risk.png").read_bytes() == b"old"


def test_two_firms_never_print_alike(tmp_path, capsys):
    names = ["Bank of America Corp", "Bank of Montreal Corp", "SP500"]
    THREE.set_axis(names, axis=1).to_csv(tmp_path / "prices.csv")
    main([str(tmp_path / "prices.csv"), "--market", "SP500"])
    out = capsys.readouterr().out
    assert names[0] in out and names[1] in out


def test_days_and_months_that_were_swapped_are_refused(tmp_path):
    days = THREE.index
    written = np.where(days.day <= 12, days.strftime("%Y-%d-%m"), days.strftime("%F"))
    THREE.set_axis(pd.Index(written, name="Date")).to_csv(tmp_path / "prices.csv")
    with pytest.raises(ValueError, match="day and month seem swapped"):
        tg.read_table(tmp_path / "prices.csv")


@pytest.mark.parametrize("row", [1, 5])
def test_cells_beside_a_table_are_refused(tmp_path, row):
    path = tmp_path / "prices.xlsx"
    THREE[:300].to_excel(path)
    book = openpyxl.load_workbook(path)
    for step, cells in enumerate([("Summary", "value"), ("mean", 1.5), ("sd", 0.2)]):
        book.active.cell(row + step, 6, cells[0])
        book.active.cell(row + step, 7, cells[1])
    book.save(path)
    with pytest.raises(ValueError, match="stands beside the table"):
        tg.read_table(path)


def test_a_monthly_table_is_not_told_to_use_weeks():
    with pytest.raises(ValueError, match=r"longer period, such as 'YE'"):
        tg.to_losses(THREE.resample("ME").last(), frequency="W-FRI")
