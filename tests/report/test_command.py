"""The tailgini command."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import tailgini as tg
from tailgini._cli import main

PRICES = tg.datasets.us_stock_prices()[["SP500", "BAC", "KO"]][-2500:]


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(options, table=PRICES, **saving):
        table.to_csv("data.csv", **saving)
        try:
            status = main(options.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("frequency", [None, "W-FRI"])
@pytest.mark.parametrize("kind", ["prices", "returns", "losses"])
def test_every_input_gives_the_functions_answer(run, kind, frequency):
    # The first week is whole only if the prices start on its eve.
    prices = PRICES["2013-02-01":]
    losses = tg.to_losses(prices)
    table = {"prices": prices, "returns": -losses, "losses": losses}[kind]
    weekly = f"--frequency {frequency}" if frequency else ""
    options = (
        f"data.csv --market sp500 --input {kind} -k 40 -p 0.005 --format csv {weekly}"
    )
    status, out, _ = run(options, table)
    ours = pd.read_csv(io.StringIO(out), index_col="firm")
    expected = tg.tail_risk(
        tg.to_losses(prices, frequency=frequency), "SP500", 40, 0.005
    )
    assert status == 0
    assert (ours["convention"] == "losses are positive").all()
    for name in expected.columns.drop(["regime", "notes"]):
        assert ours[name].tolist() == pytest.approx(expected[name].tolist(), abs=1e-5)


def test_gains_can_be_kept(run):
    _, out, _ = run("data.csv --market SP500 -k 100 --negative keep --format json")
    pair = tg.to_losses(PRICES)[["KO", "SP500"]].to_numpy().T
    assert (pair[0, pair[1].argsort()[-100:]] < 0).any()
    expected = tg.tail_gini(*pair, 100, 0.01, negative="keep").value
    assert json.loads(out)[1]["tail_gini_dependent"] == pytest.approx(expected)


def test_json_is_strict_and_warnings_go_to_standard_error(run):
    status, out, err = run(
        "data.csv --market SP500 -k 15 --format json", PRICES.assign(C=5)
    )
    bank, _, constant = json.loads(out, parse_constant=pytest.fail)
    assert (status, bank["firm"], bank["k"], constant["gamma"]) == (0, "BAC", 15, None)
    assert "constant" in constant["notes"]
    assert "warning: BAC: Only 9 observation(s) are extreme in both" in err


def test_the_table_fits_a_terminal(run):
    table = PRICES.assign(C=5).rename(
        columns={"BAC": "Bank \x1b[31m of " + "long " * 30}
    )
    _, out, _ = run("data.csv --market SP500", table)
    assert max(map(len, out.splitlines())) <= 80
    assert "losses are positive" in out
    assert "\x1b" not in out


@pytest.mark.parametrize("name", ["=1+1", "+A", "-A", "@SUM(A1)"])
def test_a_name_is_no_formula_in_the_csv(run, name):
    _, out, _ = run(
        "data.csv --market SP500 --format csv", PRICES.rename(columns={"BAC": name})
    )
    assert out.splitlines()[1].startswith(f"'{name},")


def test_plot_help_and_version(run, tmp_path):
    assert run("data.csv --market SP500 --plot chart.png")[0] == 0
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")
    assert run("--version")[:2] == (0, f"tailgini {tg.__version__}\n")
    assert "--market" in run("--help")[1]


def test_flags_settle_an_ambiguous_file(run):
    table = PRICES[PRICES.index.day <= 12]
    clean = run("data.csv --market SP500", table)
    saving = {"date_format": "%d/%m/%Y", "sep": ";", "decimal": ","}
    assert "--dayfirst" in run("data.csv --market SP500", table, **saving)[2]
    assert (
        run("data.csv --market SP500 --dayfirst --decimal ,", table, **saving) == clean
    )
    assert (
        run("data.csv --market SP500 --monthfirst", table, date_format="%m/%d/%Y")
        == clean
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("data.csv", "--market"),
        ("absent.csv --market SP500", "absent.csv"),
        (". --market SP500", "directory"),
        ("data.csv --market DAX", "'DAX'"),
        ("data.csv --market SP500 -k ten", "'ten'"),
        ("data.csv --market SP500 -k 0", "k = 0"),
        ("data.csv --market SP500 -k 9000", "9001 rows"),
        ("data.csv --market SP500 -p 95", "p = 95"),
        ("data.csv --market SP500 --frequency weekly", "'W-FRI'"),
        ("data.csv --market SP500 --frequency 0D", "'W-FRI'"),
        ("data.csv --market SP500 --frequency 1ns", "'W-FRI'"),
        ("data.csv --market SP500 --format xml", "xml"),
        ("data.csv --market SP500 --plot absent/chart.png", "absent/chart.png"),
        ("data.csv --market SP500 --plot chart.doc", "doc"),
        ("data.csv --market SP500 --timezone Mars", "'Mars'"),
        ("data.csv --market SP500 --timezone=", "timezone = ''"),
        ("data.csv --market SP500 -p 1e-17", "p = 1e-17"),
        ("data.csv --market SP500 --backtest -k ten", "'ten'"),
        ("data.csv --market SP500 --backtest --method clustered", "takes no"),
        ("data.csv --market SP500 --window 500", "need --backtest"),
        ("data.csv --market SP500 --plot ./data.csv", "overwrite an input"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(run, options, cause):
    status, out, err = run(options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_diagnostics_are_saved_in_the_order_of_the_ranking(run, tmp_path):
    table = PRICES.rename(columns={"KO": "../K/O"}).assign(C=5)
    assert run("data.csv --market SP500 --diagnostics out", table)[0] == 0
    assert sorted(path.name for path in tmp_path.glob("out/*")) == [
        "001-BAC.png",
        "002-.._K_O.png",
    ]


def test_csv_is_utf8_on_any_code_page_and_holds_no_formula(tmp_path):
    PRICES.rename(columns={"BAC": "中", "KO": "x;=1+1;"}).to_csv(tmp_path / "a.csv")
    command = [
        sys.executable,
        "-m",
        "tailgini",
        tmp_path / "a.csv",
        "--market",
        "SP500",
    ]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    out = subprocess.check_output(
        [*command, "--format", "csv"], env=environment
    ).decode()
    assert [line.split(",")[0] for line in out.splitlines()[1:]] == ["中", "x;'=1+1;"]


def test_a_plot_that_needs_another_program_gets_one_line(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, _, err = run("data.csv --market SP500 --plot chart.pgf")
    assert (status, err.count("\n")) == (2, 1)


def test_an_interruption_gets_one_line(run, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("tailgini._cli.tail_risk", interrupt)
    assert run("data.csv --market SP500") == (130, "", "tailgini: interrupted\n")


def test_an_interruption_as_the_libraries_load_gets_one_line(tmp_path):
    (tmp_path / "pandas.py").write_text(
        "import signal\nsignal.raise_signal(signal.SIGINT)"
    )
    # A test run in the background starts with the signal ignored.
    start = (
        "import signal, _tailgini_command as command\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "command.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", start], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (130, "tailgini: interrupted\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's full device")
def test_a_full_disk_gets_one_line(tmp_path):
    PRICES.to_csv(tmp_path / "a.csv")
    command = [sys.executable, "-m", "tailgini", tmp_path / "a.csv", "--market=SP500"]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith(
        "tailgini: error: the output: No space"
    )
    assert "Traceback" not in done.stderr


def test_each_kind_of_doubt_is_one_warning(run):
    table = PRICES.assign(C=PRICES["KO"])
    table.iloc[100, 1], table.iloc[200, 2], table.iloc[300, 3] = [float("nan")] * 3
    returns = table.pct_change(fill_method=None)
    _, out, err = run("data.csv --market SP500 --input returns", returns)
    assert out.count("blank(s) taken as missing") == 3
    assert err.count("--blanks closed") == 1
    assert "BAC (and likewise 2 more): If a blank" in err


def test_a_fault_in_days_and_in_weeks_is_one_warning(run):
    returns = PRICES.pct_change()
    returns.iloc[700, 1:] = -0.9
    returns.iloc[[101, 202], [1, 2]] = float("nan")
    _, _, err = run("data.csv --market SP500 --input returns --frequency W", returns)
    assert sum("outlier on" in line for line in err.splitlines()) == 1
    assert f"outlier on {returns.index[700].date()} (a loss of 90.0%)" in err
    assert err.count("--blanks closed") == 1
    assert "periods with a blank in 'BAC' (2, the first ending" in err
