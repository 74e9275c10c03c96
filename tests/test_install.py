"""The package works when installed outside the checkout, and keeps its layers."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import tailgini as tg
from tailgini import plots

ROOT = Path(__file__).parents[1]
PINS = ROOT / "tools" / "pins.txt"
USE = """
import importlib.util, pathlib, sys
import tailgini as tg
assert "matplotlib" not in sys.modules
assert pathlib.Path(tg.__file__).is_relative_to(sys.prefix)
assert pathlib.Path(tg.__file__).with_name("py.typed").exists()
for tool in "jupyter_book", "IPython", "sphinx", "arch", "distributed":
    assert importlib.util.find_spec(tool) is None, tool
assert len(tg.datasets.danish_fires()) == 2167
tg.datasets.us_stock_prices()[["SP500", "JPM"]].to_csv("prices.csv")
print(tg.mes(*tg.models.TransformedCauchy().sample(2000, 1), 100, 0.001))
"""


@pytest.mark.slow
def test_the_wheel_works_in_an_empty_environment(tmp_path, empty_python):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    python, pip = empty_python, (sys.executable, "-m", "pip", "-q")
    run(*pip, "wheel", "--no-deps", ROOT)
    (wheel,) = tmp_path.glob("tailgini-*.whl")
    run(*pip, "--python", python, "install", "--no-compile", "-c", PINS, wheel)

    expected = tg.mes(*tg.models.TransformedCauchy().sample(2000, 1), 100, 0.001)
    assert run(python, "-c", USE).strip() == repr(expected)
    command = shutil.which("tailgini", path=python.parent)
    assert "JPM" in run(
        command, "prices.csv", "--market", "sp500", "--plot", "risk.png"
    )


def test_binder_gets_the_same_pins_and_no_tools():
    def pins(path):
        return set(re.findall(r"^[\w-]+==\S+", path.read_text(), re.M))

    binder = pins(ROOT / "binder" / "requirements.txt")
    assert binder < pins(PINS), "run `make pin`"
    names = {pin.partition("==")[0] for pin in binder}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert {re.match(r"[\w-]+", need)[0] for need in project["dependencies"]} < names
    assert not names & {"jupyterlab", "sphinx", "playwright", "ruff", "pytest"}


def test_every_public_name_is_in_the_reference():
    text = (ROOT / "chapters/api.md").read_text(encoding="utf-8")
    assert {*tg.__all__, "plots", "show"} == set(
        re.findall(r"auto\w+:: tailgini\.(\w+)", text, re.M)
    )
    for module in tg.models, plots:
        listed = re.findall(rf"auto\w+:: {module.__name__}\.(\w+)", text)
        assert sorted(listed) == sorted(module.__all__)


def test_every_extra_that_is_named_exists():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pages = ROOT / "README.md", ROOT / "chapters" / "running.md"
    text = "".join(
        f.read_text("utf-8") for f in (*pages, *ROOT.glob("tailgini/**/*.py"))
    )
    named = ",".join(re.findall(r'(?:tailgini|"\.)\[([a-z,]+)\]', text)).split(",")
    assert "garch" in named and set(named) <= set(project["optional-dependencies"])


def test_the_readme_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tg.datasets.us_stock_prices()[["SP500", "JPM"]].rename(
        columns={"SP500": "SPX"}
    ).to_csv("prices.csv")
    names = {}
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for block in re.findall(r"```python\n(.*?)```", readme, re.S):
        exec(block, names)
    assert names["report"].index.tolist() == ["JPM"]
